"""Dead ends, and the names in formulas."""

import pytest
from omegakit import Error, Formula, OmegakitWarning, ParseError, included, parse, synthesize


def test_a_deadlock_counts_unless_it_is_ignored():
    system = parse('des (0,2,2)\n(0,"idle",0)\n(0,"Fail",1)\n')
    assert included(system, "G !Fail").counterexample.cycle == ("(deadlock)",)
    assert included(system, "G !Fail", dead_ends="ignore")
    with pytest.raises(Error, match="did you mean `idle`"):
        included(system, "G !idel")
    assert included(system, "G !Fire", absent=["Fire"])


def test_a_doubtful_word_needs_a_known_name(tmp_path):
    with pytest.raises(ParseError, match="F ail"):
        Formula("G !Fail")
    path = tmp_path / "spec.ltl"
    path.write_text("safe: G !Fail  # never\na -> b\n")
    assert Formula.read(path, names=["Fail"]) == Formula('G !"Fail" & (a -> b)')


def test_a_signature_allows_unused_names_and_contradictions_warn():
    assert synthesize("G(Go -> X run)", ["run", "spare"], inputs=["Go"])
    with pytest.warns(OmegakitWarning, match="assumptions"):
        synthesize("(G a & F !a) -> G(g & !g)", ["g"])


def test_a_word_must_fix_the_propositions_that_matter():
    system = parse('HOA: v1 Start: 0 AP: 1 "p" Acceptance: 0 t --BODY-- State: 0 [0] 0 --END--')
    with pytest.raises(Error, match="`p` open"):
        system.accepts("cycle{q}")
