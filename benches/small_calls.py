"""Small calls on omegakit's Python package, beside the same calls on Spot's.

Usage: python small_calls.py [TASK...]. Each task is a loop over the same 200 random formulas, or
over their automata. The two packages take turns, and the least CPU time of each counts.
"""

import random
import sys
import time
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import omegakit
import spot

COUNT, ROUNDS = 200, 7


def formula(rng: random.Random, size: int) -> str:
    if size <= 1:
        return rng.choice("abc")
    if size == 2 or rng.random() < 0.45:
        return f"{rng.choice('!XFG')}({formula(rng, size - 1)})"
    left = rng.randrange(1, size - 1)
    operator = rng.choice(["&", "|", "->", "U", "R"])
    return f"({formula(rng, left)}) {operator} ({formula(rng, size - 1 - left)})"


def walk_ours(a: omegakit.Automaton) -> int:
    return sum(edge.target for state in range(a.state_count) for edge in a.edges(state))


def walk_theirs(a: Any) -> int:
    return sum(edge.dst for state in range(a.num_states()) for edge in a.out(state))


Loop = tuple[Callable[..., object], Sequence[tuple[Any, ...]]]


def tasks() -> dict[str, tuple[Loop, Loop]]:
    rng = random.Random(0)
    texts = [(formula(rng, rng.randrange(4, 13)),) for _ in range(COUNT)]
    f, g = ([(read(*text),) for text in texts] for read in (omegakit.Formula, spot.formula))
    # Both get the same automata, as text, so that neither knows more of them than the other.
    hoa = [(str(omegakit.translate(*text)),) for text in texts]
    a, b = ([(read(*text),) for text in hoa] for read in (omegakit.parse, spot.automaton))

    def pairs(items: Sequence[tuple[Any]]) -> list[tuple[Any, Any]]:
        return [items[i - 1] + items[i] for i in range(COUNT)]

    return {
        "parse a formula": ((omegakit.Formula, texts), (spot.formula, texts)),
        "translate": ((omegakit.translate, f), (spot.translate, g)),
        "translate, deterministic": (
            (lambda it: omegakit.translate(it, acceptance="parity", deterministic=True), f),
            (lambda it: spot.translate(it, "parity", "deterministic"), g),
        ),
        "satisfy": (
            (omegakit.satisfy, f),
            (lambda it: spot.translate(it, "low", "any").accepting_word(), g),
        ),
        "formulas included": (
            (omegakit.included, pairs(f)),
            (spot.contains, [it[::-1] for it in pairs(g)]),
        ),
        "formulas equivalent": ((omegakit.equivalent, pairs(f)), (spot.are_equivalent, pairs(g))),
        "parse HOA": ((omegakit.parse, hoa), (spot.automaton, hoa)),
        "write HOA": ((str, a), (lambda it: it.to_str("hoa"), b)),
        "walk the edges": ((walk_ours, a), (walk_theirs, b)),
        "emptiness": ((omegakit.Automaton.is_empty, a), (lambda it: it.is_empty(), b)),
        "accepted word": (
            (omegakit.Automaton.accepted_word, a),
            (lambda it: it.accepting_word(), b),
        ),
        "product": ((omegakit.Automaton.product, pairs(a)), (spot.product, pairs(b))),
        "union": ((omegakit.Automaton.union, pairs(a)), (spot.product_or, pairs(b))),
        "complement": ((omegakit.Automaton.complement, a), (spot.complement, b)),
        "complement, as a small Büchi automaton": (
            (omegakit.Automaton.complement, a),
            (lambda it: spot.complement(it).postprocess("buchi", "sbacc"), b),
        ),
        "reduce": ((omegakit.Automaton.reduce, a), (lambda it: it.postprocess("small"), b)),
        "automata included": (
            (omegakit.included, pairs(a)),
            (spot.contains, [it[::-1] for it in pairs(b)]),
        ),
    }


def seconds(loop: Loop) -> float:
    call, inputs = loop
    start = time.process_time()
    for arguments in inputs:
        call(*arguments)
    return time.process_time() - start


if __name__ == "__main__":
    warnings.simplefilter("ignore", omegakit.OmegakitWarning)
    print("| Call | omegakit, µs | Spot, µs | Spot ÷ omegakit |\n|---|--:|--:|--:|")
    for name, loops in tasks().items():
        if name in sys.argv[1:] or len(sys.argv) == 1:
            turns = [[seconds(loop) for loop in loops] for _ in range(ROUNDS)]
            ours, theirs = (1e6 * min(times) / COUNT for times in zip(*turns, strict=True))
            print(f"| {name} | {ours:.1f} | {theirs:.1f} | {theirs / ours:.1f} |")
