"""Automata for MDPs, and automata with the fewest states."""

import pickle

import omegakit
import pytest


def test_jumps_are_the_only_choices():
    automaton = omegakit.translate("F G a | F G b", limit_deterministic=True)
    parts = automaton.parts()
    assert omegakit.equivalent(automaton, omegakit.Formula("F G a | F G b"))
    assert sorted(parts.initial_part + parts.accepting_part) == list(range(automaton.state_count))
    crossing = [
        edge
        for state in parts.initial_part
        for edge in automaton.edges(state)
        if edge.target in parts.accepting_part
    ]
    assert parts.jumps == crossing != []
    assert pickle.loads(pickle.dumps(parts)) == parts


def test_a_letter_that_is_still_to_come_is_not_guessed():
    guessing = omegakit.Automaton(
        [(0, "true", 0), (0, "a", 1), (1, "b", 2), (2, "true", 2)], accepting=[2]
    )
    assert guessing.parts().initial_part == [0]
    assert guessing.reshape(limit_deterministic=True).is_deterministic()


def test_other_automata_have_no_parts():
    assert omegakit.translate("F G a", deterministic=True).parts() is None
    assert (
        omegakit.Automaton([(0, "true", 0), (0, "a", 1), (1, "a", 0)], accepting=[0]).parts()
        is None
    )


def test_finite_words_have_no_limit():
    with pytest.raises(omegakit.Error, match="finite"):
        omegakit.translate("F a", finite=True, limit_deterministic=True)


def test_exact_reduction_finds_the_fewest_states():
    counter = [(0, "a", 1), (0, "!a", 0), (1, "a", 2), (1, "!a", 1), (2, "a", 0, [0]), (2, "!a", 2)]
    smallest = omegakit.Automaton(counter).reduce("exact")
    assert smallest.state_count == 1
    assert omegakit.equivalent(smallest, omegakit.Formula("G F a"))


def test_a_history_deterministic_automaton_keeps_the_language():
    automaton = omegakit.translate("F G a | F G b", deterministic=True)
    smallest = automaton.reduce("history-deterministic")
    assert smallest.state_count == 2
    assert omegakit.equivalent(smallest, automaton)
