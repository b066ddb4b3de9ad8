"""The package, as installed."""

import doctest
import gzip
import os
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
RING = Automaton([(i, "a", (i + 1) % 200) for i in range(200)], accepting=range(200))
WIDE = Automaton([(0, "true", 0)], accepting=[0], propositions=[f"p{i}" for i in range(16)])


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


def test_a_damaged_archive_names_its_file(tmp_path):
    (tmp_path / "cut.gz").write_bytes(gzip.compress(FEW_B.encode())[:-9])
    with pytest.raises(omegakit.Error, match="cut.gz"):
        omegakit.read(tmp_path / "cut.gz")


def test_the_ending_of_a_file_chooses_its_format(tmp_path):
    automaton = omegakit.parse("a,p->p")
    for ending, format in [("ba", "ba"), ("aut", "aut"), ("dot", "dot"), ("txt", "hoa")]:
        automaton.write(path := tmp_path / f"größe.{ending}")
        assert path.read_text(encoding="utf-8") == automaton.to_text(format)


def test_limits_may_be_huge_or_fractions():
    assert included("G a", "F a", timeout=float("inf"), memory=10**30)
    assert included("G a", "F a", timeout=10**30, memory=100.5)


def test_a_label_may_be_a_proposition_as_it_is():
    automaton = Automaton([(0, "Grant", 0)], accepting=[0], propositions=["Grant"])
    assert automaton.accepted_word() == Word([], [{"Grant"}])
    assert not automaton.is_empty() and not automaton.is_alternating()


def test_values_compare_and_hash():
    for make in [
        lambda: "a" & Formula("b"),
        lambda: Word([{"a"}], [set()]),
        lambda: included("a", "b"),
        lambda: translate("G a").edges()[0],
    ]:
        assert len({make(), make()}) == 1
    assert "a" | Formula("b") == Formula("a | b")
    assert [equivalent(*pair).accepted_by for pair in [("a", "G a"), ("G a", "a"), ("a", "a")]] == [
        "left",
        "right",
        None,
    ]


def test_a_deep_formula_needs_no_stack():
    formula = Formula("X(" * 20_000 + "a" + ")" * 20_000)
    assert Formula(str(formula)) == formula and formula.holds_on(Word([], [{"a"}]))


def test_every_public_name_has_a_docstring():
    for name in set(omegakit.__all__) - {"__version__"}:
        value = getattr(omegakit, name)
        members = (
            [it for key, it in vars(value).items() if key[0] != "_"]
            if isinstance(value, type)
            else []
        )
        assert all(it.__doc__ for it in [value, *members]), name


@pytest.mark.parametrize(
    "error, cause, call",
    [
        (omegakit.ParseError, "expected an operator", lambda: Formula("a b")),
        (omegakit.LimitError, "time", lambda: translate(ENDLESS, deterministic=True, timeout=0.05)),
        (omegakit.LimitError, "memory", lambda: translate(ENDLESS, deterministic=True, memory=1)),
        (omegakit.Error, "named letters", lambda: omegakit.parse(FEW_B) & translate("a")),
        (omegakit.Error, "temporal", lambda: Automaton([(0, "X a", 0)])),
        (omegakit.Error, "limit", lambda: Automaton([(0, "a", 2**31)])),
        (
            omegakit.Error,
            "no certificates",
            lambda: included("a", "a", certify=True, dead_ends="repeat"),
        ),
        (omegakit.Error, "successor", lambda: Game([0], [0], [[]])),
        (ValueError, "one of any, buchi", lambda: translate("a", acceptance="muller")),
        (ValueError, "timeout", lambda: translate("a", timeout=-1)),
        (IndexError, "no state 9", lambda: translate("a").edges(9)),
        (IndexError, "no state -1", lambda: translate("a").edges(-1)),
        (ValueError, "timeout", lambda: translate("a", timeout=float("nan"))),
        (ValueError, "memory", lambda: translate("a", memory=-1)),
        (ValueError, "threads", lambda: included("a", "a", threads=-1)),
        (ValueError, "two files", lambda: omegakit.check_certificate("", "a", equivalent=True)),
        (TypeError, "Automaton, a Formula", lambda: included(1, 2)),
        (TypeError, "str or bytes", lambda: omegakit.parse(Path("a.hoa"))),
        (TypeError, "Spot", lambda: omegakit.from_spot("a")),
        (TypeError, "one string", lambda: Word([], "go")),
        (TypeError, "one string", lambda: omegakit.synthesize("G out", "out")),
        (omegakit.LimitError, "memory", lambda: omegakit.relation("forward", RING, memory=2)),
        (omegakit.LimitError, "memory|time", lambda: WIDE.to_text("ba", memory=1, timeout=0.1)),
        (omegakit.InternalError, "on purpose", lambda: omegakit._omegakit._panic(0)),
        (omegakit.InternalError, "on purpose", lambda: omegakit._omegakit._panic(10**9)),
    ],
)
@pytest.mark.filterwarnings("ignore:the letters are valuations")
def test_errors_have_types_and_causes(error, cause, call):
    with pytest.raises(error, match=cause):
        call()


def test_a_likely_slip_is_refused():
    with pytest.raises(omegakit.ParseError, match="`Grant` may be a name"):
        Formula("F Grant")


def test_ctrl_c_from_another_thread_ends_a_long_call():
    """The timer can only run if the call has released the GIL."""
    # A shell starts its background jobs with the signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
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
    def run(*arguments, text=""):
        command = [Path(sys.executable).with_name("omegakit"), *arguments]
        ended = subprocess.run(command, check=False, input=text, capture_output=True, text=True)
        return ended.returncode, ended.stdout

    status, text = run("include", "ltl:F a", "ltl:a")
    assert (status, text.splitlines()[0]) == (1, "not included")
    assert equivalent(omegakit.parse(run("complement", text=run("translate", "F a")[1])[1]), "G!a")
    assert run("translate", "--deterministic", "--timeout=0.05", ENDLESS)[0] == 3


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
        answers = spread(tmp_path, client, timeout=1)
    assert [answer.split(":")[0] for answer in answers.values()] == [
        "unknown (time)",
        "not included",
        "included",
    ]
