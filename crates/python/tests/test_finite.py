"""Finite words and weak traces."""

import itertools
import pickle
import shutil

import omegakit
import pytest
from omegakit import Automaton, Formula, Specification, Word, equivalent, included, translate

ENDS_IN_A = "@NFA-explicit\n%Initial p\n%Final q\np a p\np b p\np a q\n"


def copy(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("strong_next", [False, True])
@pytest.mark.parametrize("text", ["G(a -> F b)", "G(a -> X b)", "a U (b & X a)", "G F a"])
def test_steps_agree_with_the_formula(text, strong_next):
    dfa = translate(text, finite=True, strong_next=strong_next)
    formula = Formula(text, strong_next=strong_next)
    letters = [set(), {"a"}, {"b": True, "a": False}, ["a", "b"]]
    for length in range(4):
        for word in itertools.product(letters, repeat=length):
            state = dfa.initial_states[0]
            for letter in word:
                state = None if state is None else dfa.step(state, letter)
            is_accepted = state is not None and dfa.is_final(state)
            assert is_accepted == formula.holds_on(Word(word)) == dfa.accepts(Word(word))


def test_a_step_needs_one_successor_and_the_right_kind_of_letter():
    nfa = omegakit.parse(ENDS_IN_A)
    assert (nfa.step(0, "b"), nfa.step(1, "a")) == (0, None)
    for letter, cause in [("a", "several"), ({"a"}, "named letters")]:
        with pytest.raises(omegakit.Error, match=cause):
            nfa.step(0, letter)
    with pytest.raises(IndexError):
        nfa.step(2, "a")
    with pytest.raises(omegakit.Error, match="finite"):
        translate("G a").is_final(0)


def test_questions_have_finite_counterexamples():
    assert equivalent("G F a", "F G a", finite=True)
    assert not equivalent("G F a", "F G a")
    assert omegakit.universal("F !X[!] true", finite=True)
    assert omegakit.satisfy("G X[!] a", finite=True) is None
    assert str(omegakit.satisfy("!a & X[!] a", finite=True)) == "!a; a"
    dfa = translate("F a", finite=True)
    word = included(dfa, "G F a").counterexample
    assert word.is_finite()
    assert dfa.accepts(word)
    assert not (dfa & translate("G !a", finite=True)).accepted_word()
    assert (dfa.accepts("!a; a"), (~dfa).accepts("")) == (True, True)
    with pytest.raises(omegakit.Error, match="infinite"):
        included(dfa, translate("F a"))


def test_files_and_certificates(tmp_path):
    once, ends, last = (tmp_path / name for name in ["once.ba", "ends.mata", "last.ltlf"])
    once.write_text("p\na,p->q\nq")
    last.write_text("F a\nG(a -> X a)\n")
    omegakit.parse(ENDS_IN_A).write(ends)
    assert omegakit.read(once).is_empty()
    assert omegakit.read(once, finite=True).accepts(Word(["a"]))
    assert omegakit.read(last).accepts("a")
    assert omegakit.read(last, strong_next=True).is_empty()
    proof = included(
        omegakit.read(once), omegakit.read(ends), finite=True, certify=True
    ).certificate
    assert omegakit.check_certificate(proof, once, ends, finite=True)
    assert not omegakit.check_certificate(proof, ends, once, finite=True)


@pytest.mark.parametrize(
    "automaton",
    [
        translate("a U b", finite=True),
        omegakit.parse(ENDS_IN_A),
        Automaton([(0, "a", 1)], accepting=[1], letters=["a"], finite=True),
        Automaton([(0, "a", 1)], acceptance="t").to_finite(),
    ],
)
def test_pickles_stay_finite(automaton):
    assert copy(automaton).is_finite()
    assert equivalent(copy(automaton), automaton)
    assert copy(automaton.accepted_word()) == automaton.accepted_word()


@pytest.mark.skipif(shutil.which("dot") is None, reason="needs Graphviz")
def test_the_picture_says_that_the_words_are_finite():
    assert "finite words" in translate("a U b", finite=True)._repr_svg_()


def test_weak_traces():
    slow = omegakit.parse("des (0,3,3)\n(0,tau,1)\n(1,a,2)\n(2,b,0)")
    once = omegakit.parse("des (0,1,2)\n(0,a,1)")
    assert not included(once, slow)
    assert included(once, slow, weak=True)
    assert equivalent(once, slow, weak=True).counterexample == Word(["a", "b"])
    assert slow.reduce(weak=True).state_count == 2


def test_synthesis(tmp_path):
    assert omegakit.synthesize("b & X a", ["b"]) is None
    assert omegakit.synthesize("b & X a", ["b"], finite=True)
    (tmp_path / "next.ltlf").write_text("b & X a")
    (tmp_path / "next.part").write_text(".inputs: a\n.outputs: b\n")
    assert not omegakit.realize(Specification.read(tmp_path / "next.ltlf", strong_next=True))
    specification = copy(Specification.read(tmp_path / "next.ltlf"))
    assert specification.is_finite()
    circuit = omegakit.realize(specification).circuit
    assert included(circuit, specification)
    assert included(circuit, "b & X a", finite=True)
    assert not included(circuit, Specification("b & X[!] a", ["b"], finite=True))
    with pytest.raises(omegakit.Error, match="finite"):
        omegakit.synthesize(translate("F b", finite=True), ["b"])
