"""Pickles, which are a stored format."""

import pickle
from pathlib import Path

import omegakit
import pytest
from omegakit import Automaton, Formula, Game, Word, included, translate

ALTERNATING = """HOA: v1 Start: 0 AP: 1 "a" Acceptance: 1 Inf(0)
    --BODY-- State: 0 {0} [t] 0&1 State: 1 [!0] 1 [0] 2 State: 2 {0} [t] 2 --END--"""
NAMES = ['a,"b"->', "größe", "F\n", "\0", "true", "\\"]


def copy(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize(
    "automaton",
    [
        translate("a U b"),
        omegakit.parse(ALTERNATING),
        omegakit.parse("p\na,p->p\nb,p->q\nq"),
        omegakit.parse("a,p->p\nb,p->q").determinize(),
        Automaton([], initial=[], letters=[]),
        Automaton([(0, name, 0, [1]) for name in NAMES[1:]], acceptance="Inf(1)", letters=NAMES),
        Automaton([(0, name, 0) for name in NAMES[:3]], accepting=[0], propositions=NAMES[:3]),
    ],
)
def test_an_automaton_survives(automaton):
    def parts(it):
        return str(it), it.alphabet, it.has_named_letters, it.edges()

    assert parts(copy(automaton)) == parts(automaton)


def test_more_letters_than_hoa_can_hold_survive():
    many = Automaton([(0, "4999", 0)], accepting=[0], letters=[str(i) for i in range(5000)])
    assert (copy(many).alphabet, copy(many).edges()) == (many.alphabet, many.edges())


def test_a_pickle_that_would_not_open_is_refused():
    with pytest.raises(omegakit.Error, match="null character"):
        pickle.dumps(translate(Formula.atom("\0")))


def test_other_values_survive():
    proved = included(translate("G a"), translate("FG a"), certify=True)
    assert proved.certificate
    formulas = [Formula.atom(name).until("b & (c & d)") for name in NAMES]
    for value in proved, included("G!b", "a"), Word(NAMES, NAMES), *formulas:
        assert (copy(value), repr(copy(value))) == (value, repr(value))
    assert copy(copy(Game([0], [1], [[0]])).solve()).winners == {0: 1}


def test_edges_survive():
    edges = [*omegakit.parse(ALTERNATING).edges(), *omegakit.parse("Go on,p->p").edges()]
    assert copy(edges) == edges


def test_exceptions_keep_their_details():
    with pytest.raises(omegakit.LimitError) as limit:
        translate("F(a & X[40] b)", deterministic=True, timeout=0)
    with pytest.raises(omegakit.ParseError) as syntax:
        Formula("a U")
    assert (copy(limit.value).limit, copy(syntax.value).column) == ("time", 4)


def test_the_pickles_of_release_0_2_open():
    """The file must never be made again: users hold pickles like it."""
    stored = pickle.loads(Path(__file__).with_name("0.2.pickle").read_bytes())
    assert omegakit.equivalent(stored["automaton"], "a U b")
    assert stored["lettered"].accepts(Word(["go"], ["stop"]))
    assert stored["lettered"].state_name(0) == "p"
    assert stored["formula"] == Formula("G(a -> F b)")
    no = stored["no"]
    assert (bool(no), no.accepted_by, str(no.counterexample)) == (False, "left", "cycle{a & !b}")
    assert stored["yes"] and stored["yes"].certificate
    assert stored["game"].solve().strategy == stored["solution"].strategy == {0: 1}
    assert stored["error"].limit == "time"
