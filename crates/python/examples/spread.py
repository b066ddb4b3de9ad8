"""Checks every NAME.A.* against its NAME.B.* in a folder, spread over a Dask cluster.

Usage: python spread.py FOLDER [SCHEDULER]. Without a scheduler it starts a local cluster.
"""

import sys
from pathlib import Path

import omegakit
from distributed import Client


def verdict(a: omegakit.Automaton, b: omegakit.Automaton, timeout: float) -> str:
    try:
        outcome = omegakit.included(a, b, timeout=timeout, memory=1000)
    except omegakit.LimitError as error:
        return f"unknown ({error.limit})"
    return "included" if outcome else f"not included: {outcome.counterexample}"


def spread(folder: Path, client: Client, timeout: float = 10) -> dict[str, str]:
    """Automata pickle, so the workers need not see the folder."""
    futures = {}
    for a in sorted(folder.glob("*.A.*")):
        name, _, ending = a.name.rpartition(".A.")
        pair = omegakit.read(a), omegakit.read(a.with_name(f"{name}.B.{ending}"))
        futures[name] = client.submit(verdict, *pair, timeout, pure=False)
    return {name: future.result() for name, future in futures.items()}


if __name__ == "__main__":
    with Client(*sys.argv[2:3]) as cluster:
        for name, answer in spread(Path(sys.argv[1]), cluster).items():
            print(f"{name}\t{answer}")
