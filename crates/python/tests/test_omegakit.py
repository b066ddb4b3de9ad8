"""The package, as installed."""

import doctest
import gzip
import os
import pickle
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import omegakit
import pytest
from omegakit import Automaton, Formula, Game, Word, equivalent, included, translate

ROOT = Path(__file__).resolve().parents[3]
FEW_B = "p\na,p->p\nb,p->p\na,p->q\na,q->q\nq\n"
ALTERNATING = """HOA: v1 Start: 0 AP: 1 "a" Acceptance: 1 Inf(0)
    --BODY-- State: 0 {0} [t] 0&1 State: 1 [!0] 1 [0] 2 State: 2 {0} [t] 2 --END--"""
ENDLESS = "F(a & X[40] b)"


def test_the_manual():
    result = doctest.testfile(str(ROOT / "docs/python.md"), module_relative=False)
    assert result.attempted > 10 and result.failed == 0


def test_operations_mean_what_their_formulas_do():
    a, b = translate("FGa"), translate("GFb")
    rabin = a.reshape(acceptance="rabin", deterministic=True, complete=True, marks="states")
    assert rabin.is_deterministic() and rabin.is_complete() and not a.is_deterministic()
    for automaton, formula in [
        (a & b, "FGa & GFb"),
        (a | b, "FGa | GFb"),
        (a - b, "FGa & FG!b"),
        (~a, "GF!a"),
        (rabin, "FGa"),
        (a.determinize().reduce("moore", "auto"), "FGa"),
        ((a & b).project("a").rename({"b": "c"}), "GFc"),
        (omegakit.parse(ALTERNATING) & b, "GFa & GFb"),
    ]:
        assert equivalent(automaton, formula), formula


@pytest.mark.parametrize("source", [translate("G(a -> F(b xor c))"), omegakit.parse(FEW_B)])
def test_the_edges_of_an_automaton_rebuild_it(source):
    edges = [(edge.source, edge.label, edge.target, edge.marks) for edge in source.edges()]
    names = {"letters" if source.has_named_letters else "propositions": source.alphabet}
    copy = Automaton(edges, initial=source.initial_states, acceptance=source.acceptance, **names)
    assert equivalent(source, copy) and copy.edge_count == len(edges)


def test_values_survive_pickling():
    def copy(value):
        return pickle.loads(pickle.dumps(value))

    odd = Automaton([(0, 'a,"b"->', 0, [1])], acceptance="Inf(1)", letters=['a,"b"->', "unused"])
    for automaton in translate("a U b"), omegakit.parse(FEW_B), omegakit.parse(ALTERNATING), odd:
        assert (str(copy(automaton)), copy(automaton).alphabet) == (
            str(automaton),
            automaton.alphabet,
        )
        assert copy(automaton).has_named_letters == automaton.has_named_letters
    assert copy(Formula.atom("F\n").until("b")) == Formula.atom("F\n").until("b")
    no = included("G!b", "a")
    assert not copy(no) and str(copy(no).counterexample) == str(no.counterexample)
    assert copy(copy(Game([0], [1], [[0]])).solve()).winners == {0: 1}
    with pytest.raises(omegakit.LimitError) as caught:
        translate(ENDLESS, deterministic=True, timeout=0)
    assert copy(caught.value).limit == "time"


def test_a_stored_pickle_opens():
    text = 'HOA: v1 Start: 0 AP: 1 "go" Acceptance: 0 t --BODY-- State: 0 [0] 0 --END--'
    stored = b"comegakit._omegakit\n_restore\n(V" + text.encode() + b"\nI01\ntR."
    assert pickle.loads(stored).accepts(Word([], ["go"]))


def test_files_as_people_save_them(tmp_path):
    (tmp_path / "wide.ba").write_text(FEW_B.replace("\n", "\r\n"), encoding="utf-16")
    (tmp_path / "packed.gz").write_bytes(gzip.compress(FEW_B.encode()))
    omegakit.read(tmp_path / "wide.ba").write(tmp_path / "plain.ba", "ba")
    assert equivalent(
        omegakit.read(str(tmp_path / "plain.ba")), omegakit.read(tmp_path / "packed.gz")
    )
    with pytest.raises(FileNotFoundError):
        omegakit.read(tmp_path / "missing")
    (tmp_path / "bad.hoa").write_text("HOA: v1\nStates: x")
    with pytest.raises(omegakit.ParseError, match="bad.hoa: line 2") as caught:
        omegakit.read(tmp_path / "bad.hoa")
    assert (caught.value.line, caught.value.column) == (2, 9)


@pytest.mark.parametrize(
    "error, cause, call",
    [
        (omegakit.ParseError, "past operator", lambda: Formula("a S b")),
        (omegakit.LimitError, "time", lambda: translate(ENDLESS, deterministic=True, timeout=0.05)),
        (omegakit.LimitError, "memory", lambda: translate(ENDLESS, deterministic=True, memory=1)),
        (omegakit.Error, "named letters", lambda: omegakit.parse(FEW_B) & translate("a")),
        (omegakit.Error, "temporal", lambda: Automaton([(0, "X a", 0)])),
        (omegakit.Error, "limit", lambda: Automaton([(0, "a", 2**31)])),
        (omegakit.Error, "a formula", lambda: included("a", "a", certify=True)),
        (omegakit.Error, "successor", lambda: Game([0], [0], [[]])),
        (ValueError, "one of any, buchi", lambda: translate("a", acceptance="muller")),
        (ValueError, "timeout", lambda: translate("a", timeout=-1)),
        (IndexError, "no state 9", lambda: translate("a").edges(9)),
        (TypeError, "Formula", lambda: included(1, 2)),
    ],
)
def test_errors_have_types_and_causes(error, cause, call):
    with pytest.raises(error, match=cause):
        call()


def test_a_likely_slip_is_a_warning():
    with pytest.warns(UserWarning, match="`Grant` means"):
        Formula("F Grant")


def test_ctrl_c_from_another_thread_ends_a_long_call():
    """The timer can only run if the call has released the GIL."""
    timer = threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        translate(ENDLESS, deterministic=True, timeout=60)


def test_a_certificate_is_checked_against_the_files(tmp_path):
    a, b = tmp_path / "a.hoa", tmp_path / "b.hoa"
    translate("G a").write(a)
    translate("FG a").write(b)
    proof = included(omegakit.read(a), omegakit.read(b), certify=True).certificate
    assert omegakit.check_certificate(proof, a, b)
    assert not omegakit.check_certificate(proof, b, a)
    assert not omegakit.check_certificate(proof, a, b, equivalent=True)


def test_relations_and_games():
    assert omegakit.relation("forward", omegakit.parse("a,p->q\nb,q->q\na,q->q")) == [
        (0, 0),
        (0, 1),
        (1, 1),
    ]
    solution = omegakit.parse_game("parity 7; 3 1 0 3,7; 7 2 1 7;").solve()
    assert (solution.winners, solution.strategy) == ({3: 0, 7: 0}, {3: 7})
    assert omegakit.synthesize("G(o <-> X i)", ["o"]) is None


def test_the_command_is_installed():
    command = [Path(sys.executable).with_name("omegakit"), "include", "ltl:F a", "ltl:a"]
    ended = subprocess.run(command, check=False, capture_output=True, text=True)
    assert (ended.returncode, ended.stdout.splitlines()[0]) == (1, "not included")


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_an_automaton_draws_itself(monkeypatch):
    automaton = translate('F "<b>"')
    assert "&lt;b&gt;" in automaton._repr_svg_()
    monkeypatch.setenv("PATH", "")
    assert automaton._repr_svg_() is None


def test_automata_go_to_spot_and_back():
    spot = pytest.importorskip("spot")
    assert spot.are_equivalent(translate("a U Gb").to_spot(), spot.formula("a U Gb"))
    assert equivalent(omegakit.from_spot(spot.translate("GFa -> GFb")), "GFa -> GFb")


def test_a_pair_at_its_limit_does_not_stop_the_others(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.syspath_prepend(ROOT / "crates/python/examples")
    from spread import spread

    # The first word that the cycles of all these lengths reject has 10^18 letters.
    primes = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53]
    edges, starts = [(0, "true", 0)], []
    for length in primes:
        starts.append(first := len(edges) + 1)
        edges += [(first + i, "!b", first + (i + 1) % length) for i in range(length)]
        edges += [(first + i, "b", 0) for i in range(length - 1)]
    pairs = {
        "hard": (translate("true"), Automaton(edges, initial=starts, acceptance="t")),
        "no": (translate("F a"), translate("a")),
        "yes": (translate("a"), translate("F a")),
    }
    for name, (a, b) in pairs.items():
        a.write(tmp_path / f"{name}.A.hoa")
        b.write(tmp_path / f"{name}.B.hoa")
    options = {"n_workers": 2, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        answers = spread(tmp_path, client, timeout=0.5)
    assert [answer.split(":")[0] for answer in answers.values()] == [
        "unknown (time)",
        "not included",
        "included",
    ]
