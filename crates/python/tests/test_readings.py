"""Ordinary input gets the answer that was meant, or none."""

import gzip
import subprocess
import sys
import warnings

import omegakit
import pytest
from omegakit import Automaton, Formula, Game, Word, equivalent, included, translate

RESPONSE = Formula("G(req -> F grant)")


def test_a_dict_gives_values():
    word = Word([], [{"req": True, "grant": 0}])
    assert not RESPONSE.holds_on(word) and str(word) == "cycle{req & !grant}"
    with pytest.raises(ValueError, match="True or False"):
        Word([], [{"grant": "false"}])


@pytest.mark.parametrize("letter", [{"req", "grant"}, {"req": False}])
def test_one_letter_is_no_cycle(letter):
    with pytest.raises(TypeError, match="list of letters"):
        Word([], letter)


def test_a_text_letter_is_refused_where_its_readings_differ():
    with pytest.raises(omegakit.Error, match="req & !grant"):
        RESPONSE.holds_on(Word([], ["req & !grant"]))
    assert RESPONSE.holds_on(Word(["req"], ["grant", "req & grant", "send(1)"]))
    assert RESPONSE.holds_on(Word([], ["req|grant"]))
    assert Formula.atom("a & b").holds_on(Word([], ["a & b"]))


def test_an_automaton_must_say_what_accepts():
    with pytest.raises(omegakit.Error, match='acceptance="t"'):
        Automaton([(0, "err", 0)])
    assert not included(Automaton([(0, "err", 0)], acceptance="t"), "G !err")
    assert Automaton([(0, "err", 0)], accepting=[]).is_empty()
    assert not Automaton([(0, "err", 0, [0])]).is_empty()


@pytest.mark.parametrize("flags", [[False, True], {0: False, 1: True}])
def test_flags_are_no_states(flags):
    with pytest.raises(TypeError, match="list of numbers"):
        Automaton([(0, "a", 0), (0, "b", 1)], accepting=flags)


@pytest.mark.parametrize("name", ["missing.hoa", "spec.ltl", "system"])
@pytest.mark.parametrize(
    "call",
    [
        lambda name: equivalent(name, "a"),
        lambda name: omegakit.synthesize(name, []),
        lambda name: omegakit.check_certificate(name, "system"),
        omegakit.satisfy,
        omegakit.parse,
        translate,
    ],
)
def test_the_name_of_a_file_is_no_text(call, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    translate("a").write("system")
    with pytest.raises(omegakit.Error, match=f'"{name}" could be the name of a file'):
        call(name)
    assert omegakit.satisfy(Formula(name).always()).cycle[0] == {name}


def test_only_answers_have_truth_values():
    for value in RESPONSE, translate("a"), Game([0], [1], [[0]]).solve():
        with pytest.raises(TypeError, match="neither true nor false"):
            bool(value)
    assert omegakit.synthesize(RESPONSE, ["grant"]) and omegakit.satisfy(RESPONSE)


def test_notes_are_warnings():
    nothing, ring = translate("false"), translate("G(a -> X[6] b)")
    for note, call in [
        ("accepts no word", lambda: included(nothing, "false")),
        ("both sides", lambda: equivalent(nothing, nothing)),
        ("smallest sound one", lambda: ring.reduce(timeout=0)),
    ]:
        with pytest.warns(omegakit.OmegakitWarning, match=note) as caught:
            call()
        assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert included(ring.reduce(), ring)


@pytest.mark.skipif(sys.platform != "linux", reason="needs ulimit -v")
def test_memory_has_a_limit_by_default():
    program = """import omegakit, resource
resource.setrlimit(resource.RLIMIT_AS, (300 << 20, 300 << 20))
try:
    text = "HOA: v1 Start: 0 Acceptance: 0 t --BODY-- State: 0 [t] 20000000 --END--"
    omegakit.parse(text).complement()
except omegakit.LimitError as error:
    print(error.limit)"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "memory\n"


def test_a_file_is_written_whole_and_packed_as_its_name_says(tmp_path):
    automaton, path = omegakit.parse("a,p->p"), tmp_path / "a.ba.gz"
    automaton.write(path)
    with path.open("rb") as reader:
        translate("a").write(path, "hoa")
        assert gzip.decompress(reader.read()).decode() == automaton.to_text("ba")
    assert equivalent(omegakit.read(path), "a") and list(tmp_path.iterdir()) == [path]
    with pytest.raises(FileNotFoundError, match="a.hoa"):
        automaton.write(tmp_path / "missing" / "a.hoa")
