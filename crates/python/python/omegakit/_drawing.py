"""Pictures for Jupyter."""

import shutil
import subprocess
from dataclasses import dataclass

from ._omegakit import Automaton, Circuit, Error, Game, LimitError, Realization, Solution

# Graphviz would take long for more, and the picture would show nothing.
MOST_EDGES = 500
# The machine of a circuit can be far larger than the circuit, and nobody has asked for it.
MACHINE_SECONDS = 1


@dataclass(frozen=True, repr=False)
class Picture:
    """What `show` gives. A notebook draws it, and `dot` is its text for Graphviz."""

    dot: str

    def svg(self) -> str:
        """The drawing. It raises `Error` if Graphviz is not installed."""
        program = shutil.which("dot")
        if program is None:
            raise Error(
                "Graphviz's program `dot` is not on the path; install it with "
                "`apt install graphviz`, `brew install graphviz` or `conda install graphviz` "
                "(the package of pip lacks the program)"
            )
        drawn = subprocess.run(
            [program, "-Tsvg"], check=False, input=self.dot, capture_output=True, encoding="utf-8"
        )
        if drawn.returncode != 0:
            raise Error(f"Graphviz has failed: {drawn.stderr.strip()}")
        return drawn.stdout

    def __repr__(self) -> str:
        return "<Picture>"

    def _repr_mimebundle_(self, **options: object) -> dict[str, str]:
        return bundle(self)


Drawable = Picture | Automaton | Circuit | Game | Solution | Realization


def _unasked(value: Drawable) -> Picture:
    """The picture of a value, if it is small enough to draw without being asked to."""
    if isinstance(value, Picture):
        return value
    if isinstance(value, Realization):
        parts = value.circuit, value.machine, value.counter_strategy
        strategy = next((it for it in parts if it is not None), None)
        if strategy is None:
            raise Error("it has no strategy; `form` and `counter_strategy` ask for one")
        value = strategy
    if isinstance(value, Circuit):
        try:
            value = value.to_automaton(timeout=MACHINE_SECONDS)
        except LimitError:
            raise Error("its machine is too large") from None
    graph = value.game if isinstance(value, Solution) else value
    states = graph.state_count if isinstance(graph, Automaton) else 0
    if graph is not None and max(graph.edge_count, states) > MOST_EDGES:
        raise Error(f"it has over {MOST_EDGES} edges or states; `show()` draws it all the same")
    return value.show()


def bundle(value: Drawable) -> dict[str, str]:
    """What a notebook shows: the picture, or why there is none."""
    try:
        return {"text/plain": repr(value), "image/svg+xml": _unasked(value).svg()}
    except Error as error:
        return {"text/plain": f"{value!r}\nNo picture: {error}."}
