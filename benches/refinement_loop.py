"""A refinement loop on omegakit's Python package, beside the same loop on Spot's.

The loop covers a random automaton: while it has a word outside the cover, it adds a set of words
like that one. Usage: python refinement_loop.py. It also times one call on small automata.
"""

import random
import time
import timeit
from collections.abc import Callable
from typing import TypeVar

import omegakit
import spot

A = TypeVar("A")
NAMES = ["a", "b", "c"]
LETTERS = [
    " & ".join("!" * (bits >> i & 1) + name for i, name in enumerate(NAMES)) for bits in range(8)
]


def system(states: int, seed: int) -> omegakit.Automaton:
    rng = random.Random(seed)
    edges = [(i // 3, rng.choice(LETTERS), rng.randrange(states)) for i in range(3 * states)]
    return omegakit.Automaton(edges, accepting=range(0, states, 4), propositions=NAMES)


def like(word: object) -> str:
    """The words in which the first letter of this one's cycle recurs."""
    return "GF(" + str(word).split("cycle{")[1].rstrip("}").split(";")[0] + ")"


def ours(a: omegakit.Automaton) -> int:
    cover, rounds = omegakit.translate("false"), 0
    while (word := omegakit.included(a, cover).counterexample) is not None:
        cover, rounds = (cover | omegakit.translate(like(word))).reduce(), rounds + 1
    return rounds


def theirs(a: "spot.twa_graph") -> int:
    cover, rounds = spot.translate("false"), 0
    while (word := a.intersecting_word(spot.complement(cover))) is not None:
        cover = spot.product_or(cover, spot.translate(like(word))).postprocess("small")
        rounds += 1
    return rounds


def timed(loop: Callable[[A], int], inputs: list[A]) -> str:
    start = time.process_time()
    rounds = sum(map(loop, inputs))
    return f"{1000 * (time.process_time() - start):.0f} ms in {rounds} rounds"


if __name__ == "__main__":
    print("| States | omegakit | Spot |\n|--:|--:|--:|")
    for size in 10, 100, 1000, 10_000:
        systems = [system(size, seed) for seed in range(10)]
        print(
            f"| {size} | {timed(ours, systems)} | {timed(theirs, [a.to_spot() for a in systems])} |"
        )
    small = omegakit.translate("G a")
    # The check itself is nearly free here, so this bounds what Python adds to any call.
    seconds = min(timeit.repeat(lambda: small.accepted_word(timeout=1), number=10_000, repeat=5))
    print(f"accepted_word on one state: {100 * seconds:.1f} µs")
