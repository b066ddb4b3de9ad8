"""Specifications, circuits and the outcome of synthesis."""

import pickle
from pathlib import Path

import omegakit
import pytest
from omegakit import Circuit, Specification

DELAY = """
INFO { TITLE: "Delay" DESCRIPTION: "" SEMANTICS: Moore TARGET: Moore }
GLOBAL { PARAMETERS { n = 1; } }
MAIN {
  INPUTS { Req[n]; }
  OUTPUTS { g[n]; }
  GUARANTEE { &&[0 <= i < n] G (Req[i] <-> X g[i]); }
}
"""


def test_a_tlsf_file_gives_a_circuit_that_meets_it(tmp_path: Path) -> None:
    (tmp_path / "delay.tlsf").write_text(DELAY)
    specification = Specification.read(tmp_path / "delay.tlsf", parameters={"n": 2})
    assert (specification.inputs, specification.outputs) == (["Req_0", "Req_1"], ["g_0", "g_1"])
    outcome = pickle.loads(pickle.dumps(omegakit.realize(specification, verify=True)))
    circuit = outcome.circuit
    assert outcome and outcome.is_verified and outcome.machine is None and circuit.is_moore()
    _, latches = circuit.step([True, False])
    assert circuit.step([False, False], latches)[0] == [True, False]
    for name in ["delay.aag", "delay.aig", "delay.aig.gz"]:
        circuit.write(tmp_path / name)
        assert omegakit.included(Circuit.read(tmp_path / name), specification)
        assert omegakit.equivalent(omegakit.read(tmp_path / name), circuit)
    assert (tmp_path / "delay.aig").read_bytes().startswith(b"aig ")
    assert omegakit.included(omegakit.synthesize(specification), specification)


def test_a_specification_survives_a_pickle() -> None:
    for original in [
        Specification.parse(DELAY, parameters={"n": 3}),
        Specification("G(a -> F b) & GF !b", ["b"], inputs=["a", "idle"], moore=True),
    ]:
        copy = pickle.loads(pickle.dumps(original))
        assert (copy.formula, copy.guarantees) == (original.formula, original.guarantees)
        assert (copy.inputs, copy.outputs) == (original.inputs, original.outputs)
        assert copy.is_moore()


def test_a_no_has_a_core_and_a_counter_strategy() -> None:
    specification = Specification("G(r -> g) & GF h & G(s -> !g)", ["g", "h"])
    outcome = omegakit.realize(specification, counter_strategy=True, core=True)
    assert not outcome and outcome.circuit is None
    assert [name for name, _ in outcome.core] == ["conjunct 1", "conjunct 3"]
    assert omegakit.included(outcome.counter_strategy, ~specification.formula)
    assert omegakit.realize(specification, form="verdict").counter_strategy is None


def test_a_machine_has_a_circuit() -> None:
    machine = omegakit.synthesize("G(a <-> X b)", ["b"])
    circuit = Circuit(machine.to_text("aiger"))
    assert (circuit.inputs, circuit.outputs) == (["a"], ["b"])
    assert omegakit.included(circuit, machine)
    word = omegakit.included(circuit, "G(a -> b)").counterexample
    assert machine.accepts(word) and not omegakit.Formula("G(a -> b)").holds_on(word)
    with pytest.raises(omegakit.Error, match="only a machine"):
        omegakit.translate("G a").to_text("aiger")


def test_what_does_not_fit_is_refused() -> None:
    copy = Circuit("aag 1 1 0 1 0\n2\n2\ni0 a\no0 b\n")
    with pytest.raises(omegakit.Error, match="Moore"):
        omegakit.included(copy, Specification("G(a <-> b)", ["b"], moore=True))
    with pytest.raises(omegakit.Error, match="an output of the circuit"):
        omegakit.included(copy, Specification("G(a <-> b)", ["a"]))
    with pytest.raises(ValueError, match="needs 1"):
        copy.step([])
    with pytest.raises(omegakit.ParseError, match="cycle"):
        Circuit("aag 1 0 0 0 1\n2 2 1\n")
    with pytest.raises(TypeError, match="already"):
        omegakit.synthesize(Specification.parse(DELAY), ["g_0"])
