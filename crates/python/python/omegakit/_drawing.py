"""Pictures for Jupyter."""

import shutil
import subprocess

from ._omegakit import Automaton

# Graphviz would take long for more, and the picture would show nothing.
MOST_EDGES = 500


def svg(automaton: Automaton) -> str | None:
    """The picture of an automaton, or None to let Jupyter show its text."""
    dot = shutil.which("dot")
    if dot is None or max(automaton.edge_count, automaton.state_count) > MOST_EDGES:
        return None
    text = automaton.to_text("dot")
    drawn = subprocess.run(
        [dot, "-Tsvg"], check=False, input=text, capture_output=True, encoding="utf-8"
    )
    return drawn.stdout if drawn.returncode == 0 else None
