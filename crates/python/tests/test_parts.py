"""Formulas, conditions and automata, taken apart and put together."""

import gzip
import io
import itertools
import os
import pickle

import omegakit
import pytest
from omegakit import Acceptance, Automaton, Builder, Formula, Word, equivalent, translate

ALTERNATING = """HOA: v1 Start: 0&1 AP: 1 "a" Acceptance: 0 t
    --BODY-- State: 0 [t] 0&1 State: 1 [0] 1 --END--"""


def copy(value):
    return pickle.loads(pickle.dumps(value))


def test_a_formula_is_its_kind_over_its_children():
    kinds = set()

    def rebuilt(formula):
        kinds.add(formula.kind)
        children = [rebuilt(child) for child in formula.children]
        if formula.kind == "atom":
            return Formula.atom(formula.name)
        if children and hasattr(Formula, formula.kind):
            return getattr(Formula, formula.kind)(*children)
        return formula.with_children(children)

    text = "X X[!] F G Y Z O H !((true & false) | (a xor (b -> (c <-> (d U (e W (f R (g M h))))))))"
    formula = Formula(text).since("a T b")
    assert rebuilt(formula) == formula and len(kinds) == 23 and formula.has_past()
    assert Formula("a U b").with_children(["c", Formula("G d")]) == Formula("c U G d")


def test_substitution_is_simultaneous():
    formula = Formula('G(a -> F b) & "Fail" & level > 3')
    found = formula.substitute({"a": "b & !Fail", "b": Formula("a"), "level > 3": True, "z": "a"})
    assert found == Formula('G((b & !"Fail") -> F a) & "Fail" & true')


def test_simplifying_minds_the_kind_of_words():
    formula = Formula("G(X false | O O b) & G[0..9](c & c)")
    assert repr(formula.simplify()) == "Formula('G O b & G[0..9] c')"
    assert f"{formula.simplify(finite=True):#}" == "G(X false | O b) & G[0..9] c"
    assert f"{formula}" == str(formula) and eval(repr(formula)) == formula


def test_a_condition_is_its_text_and_more():
    rabin = translate("GFa -> GFb", acceptance="rabin", deterministic=True).acceptance
    assert isinstance(rabin, str) and rabin.is_a("rabin") and not rabin.is_a("buchi")
    pairs = Acceptance.standard("streett", 2)
    assert (pairs, pairs.name, pairs.kind, pairs.sets) == (
        "(Fin(0) | Inf(1)) & (Fin(2) | Inf(3))",
        "Streett 2",
        "streett",
        4,
    )
    assert [(it.operator, it.set) for it in pairs.children[1].children] == [("fin", 2), ("inf", 3)]
    for marks in itertools.product([[], [0], [1, 2], [3]], repeat=2):
        seen = set().union(*marks)
        holds = all(2 * pair not in seen or 2 * pair + 1 in seen for pair in range(2))
        assert pairs.accepts_cycle(*marks) == holds != (~pairs).accepts_cycle(*marks)
        assert (pairs & "Inf(!3)").accepts_cycle(*marks) == (holds and marks != ([3], [3]))
        assert (pairs | "Inf(0)").accepts_cycle(*marks) == (holds or 0 in seen)


@pytest.mark.parametrize(
    "condition",
    [
        Acceptance.standard("parity-min-odd", 2),
        Acceptance.standard("rabin", 1),
        Acceptance.standard("rabin", 2).children[0],
        Acceptance("Inf(1) & Inf(0)"),
    ],
)
def test_a_condition_keeps_its_name_and_its_sets(condition):
    for other in copy(condition), Automaton([(0, "a", 0, [1])], acceptance=condition).acceptance:
        assert (other, other.name, other.sets) == (condition, condition.name, condition.sets)


def test_an_automaton_is_built_edge_by_edge():
    builder = Builder(name="few b")
    sure, waiting = builder.add_state(accepting=True), builder.add_state("wait", initial=True)
    builder.add_edge(waiting, "true", waiting)
    assert builder.build().is_empty()
    builder.add_edge(waiting, "!b", sure)
    builder.add_edge(sure, Formula("!b"), sure)
    built = builder.build()
    assert equivalent(built, "FG !b") and built.initial_states == [waiting]
    assert (built.name, built.state_name(waiting), built.state_marks(sure)) == (
        "few b",
        "wait",
        [0],
    )
    assert [built.successors(waiting, it) for it in (set(), {"b": True})] == [[0, 1], [1]]
    assert built.sccs() == [[sure], [waiting]]
    builder.add_edge(sure, "b", builder.add_state())
    assert (builder.build().state_count, builder.build().trim().state_count) == (3, 2)

    builder = Builder(acceptance="Fin(1)", letters=["go", "stop"])
    only = builder.add_state()
    builder.add_edge(only, "go", only, {1})
    builder.add_edge(only, "stop", only)
    assert [builder.build().accepts(Word([], [it])) for it in ("go", "stop")] == [False, True]


@pytest.mark.parametrize("text", [ALTERNATING, "a,p->q\nb,q->p", str(translate("a U b"))])
def test_names_change_in_a_copy_and_survive_a_pickle(text):
    old = omegakit.parse(text)
    new = copy(old.with_state_names(["x", 'y"']).with_name("both").with_state_names({0: None}))
    assert (new.name, new.state_name(0), new.state_name(1)) == ("both", None, 'y"')
    assert old.name is new.with_name(None).name is None and equivalent(old, new)


@pytest.mark.parametrize("finite", [False, True])
def test_a_shared_word_is_in_both(finite):
    a, b, c = (translate(it, finite=finite) for it in ["a U b", "!b & G(b -> a)", "G !b"])
    word = a.shared_word(b)
    assert a.accepts(word) and b.accepts(word) and a.shared_word(c) is None
    assert omegakit.included(word.to_automaton(), a & b) and not word.to_automaton().is_empty()
    assert Word(["go"], ["stop"]).to_automaton().accepted_word() == Word(["go"], ["stop"])


def test_a_stream_gives_each_automaton_up_to_its_first_error(tmp_path):
    texts = [str(translate(f"X[{steps}] größe").with_name("x" * 40_000)) for steps in range(4)]
    (tmp_path / "all.gz").write_bytes(gzip.compress("".join(texts).encode()))
    for source in tmp_path / "all.gz", io.StringIO("".join(texts)):
        assert [str(it) for it in omegakit.read_all(source)] == texts
    assert list(omegakit.read_all(io.BytesIO(b""))) == []
    assert next(omegakit.read_all(io.StringIO("a,p->q\nq"), finite=True)).is_finite()
    (tmp_path / "bad.hoa").write_text(texts[0] + "HOA: v1\nStates: x\n--END--\n" + texts[1])
    stream = omegakit.read_all(str(tmp_path / "bad.hoa"))
    assert str(next(stream)) == texts[0]
    with pytest.raises(omegakit.ParseError, match="bad.hoa") as caught:
        next(stream)
    assert caught.value.line == texts[0].count("\n") + 2 and list(stream) == []


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_a_pipe_gives_an_automaton_before_it_ends(mode):
    ends, text = os.pipe(), str(translate("G(a -> F b)"))
    with open(ends[0], mode) as source, open(ends[1], "w") as sink:
        print(text, file=sink, flush=True)
        assert str(next(omegakit.read_all(source))) == text


def unmarked():
    builder = Builder()
    builder.add_edge(builder.add_state(), "a", 0)
    return builder.build()


@pytest.mark.parametrize(
    "error, cause, call",
    [
        (ValueError, "'until' takes 2", lambda: Formula("a U b").with_children(["a"])),
        (omegakit.ParseError, "expected", lambda: Formula("a").substitute({"a": "b U"})),
        (TypeError, "Formula or its text", lambda: Formula("a").substitute({"a": 1})),
        (ValueError, "only format", lambda: f"{Formula('a'):>9}"),
        (omegakit.ParseError, "column 8", lambda: Acceptance("Inf(0) Fin(1)")),
        (TypeError, "Acceptance or its text", lambda: Builder(acceptance=1)),
        (ValueError, "one of all", lambda: Acceptance("t").is_a("muller")),
        (ValueError, "limit", lambda: Acceptance.standard("rabin", 2**31)),
        (IndexError, "no state 0", lambda: Builder().add_edge(0, "a", 0)),
        (omegakit.Error, "which runs accept", unmarked),
        (ValueError, "1 names for 2", lambda: translate("F a").with_state_names(["p"])),
        (IndexError, "no state 2", lambda: translate("F a").with_state_names({2: "p"})),
        (TypeError, "one string", lambda: translate("F a").with_state_names("pq")),
        (omegakit.Error, "alternating", lambda: omegakit.parse(ALTERNATING).successors(0, set())),
        (omegakit.Error, "finite", lambda: translate("a").shared_word(translate("a", finite=True))),
        (FileNotFoundError, "missing", lambda: omegakit.read_all("missing")),
    ],
)
def test_errors_have_types_and_causes(error, cause, call):
    with pytest.raises(error, match=cause):
        call()
