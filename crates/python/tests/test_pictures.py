"""What a notebook shows."""

import pickle
import shutil

import omegakit
import pytest
from IPython.core.formatters import DisplayFormatter
from omegakit import Automaton, Game, Specification, Word, realize, translate

GAME = Game(owners=[0, 1, 1], priorities=[1, 2, 3], successors=[[1, 2], [1], [2]])
DELAY = Specification("G(r <-> X g)", ["g"])
VALUES = [
    translate("a U b"),
    translate("a U b").show(),
    GAME,
    GAME.solve(),
    realize(DELAY),
    realize(DELAY).circuit,
    realize(Specification("G(g <-> X r)", ["g"]), counter_strategy=True),
]


def shown(value):
    return DisplayFormatter().format(value)[0]


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
@pytest.mark.parametrize("value", VALUES)
def test_a_value_draws_itself(value):
    assert "<svg" in shown(value)["image/svg+xml"]


@pytest.mark.parametrize("value", VALUES)
def test_without_graphviz_a_notebook_says_what_is_missing(value, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert list(shown(value)) == ["text/plain"]
    assert shown(value)["text/plain"].startswith(f"{value!r}\nNo picture: Graphviz's program `dot`")


def test_a_large_value_is_drawn_only_on_request():
    ring = Automaton([(i, "a", (i + 1) % 600) for i in range(600)], acceptance="t")
    assert "`show()` draws it" in shown(ring)["text/plain"] and "599 -> 0" in ring.show().dot
    assert "no strategy" in shown(realize(DELAY, form="verdict"))["text/plain"]


def test_strategies_and_runs_stand_out():
    dot = pickle.loads(pickle.dumps(GAME.solve())).show().dot
    assert "0 -> 1 [penwidth=3]" in dot and "0 -> 2\n" in dot and "penwidth" not in GAME.show().dot
    machine = omegakit.synthesize("G(g <-> !r) & G h", ["g", "h"]).show().dot
    assert "r / !g&h" in machine and "!r / g&h" in machine
    waiting = translate("a U b")
    assert [waiting.show(Word(it, [{"b"}])).dot.count("penwidth") for it in ([], [{"a"}])] == [4, 5]
    with pytest.raises(omegakit.Error, match="no run accepts"):
        waiting.show(Word([], [{"a"}]))
