//! Synthesis.

use omegakit::synthesis::{self, Config, Form};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::automaton::Automaton;
use crate::circuit::Circuit;
use crate::errors::warn;
use crate::limits::Limits;
use crate::operands::{Given, size_of};
use crate::specification::{Specification, named};
use crate::{Pickled, drawing, options, restorer};

const FORMS: [(&str, Form); 3] =
    [("circuit", Form::Circuit), ("machine", Form::Machine), ("verdict", Form::Verdict)];

/// The answer of `realize`. It is true if there is a controller.
#[pyclass(module = "omegakit", frozen, get_all)]
pub struct Realization {
    /// Whether there is a controller.
    is_realizable: bool,
    /// The controller, if it was asked for as a circuit.
    circuit: Py<PyAny>,
    /// The controller, if it was asked for as a machine.
    machine: Py<PyAny>,
    /// For a no with `counter_strategy=True`, the environment's winning circuit or machine.
    counter_strategy: Py<PyAny>,
    /// For a no, guarantees that are unrealizable together and of which none can be left out, as pairs of a
    /// name and a formula. Without `core=True`, it is None where that would cost more than the verdict.
    core: Py<PyAny>,
    /// Whether a model checker has confirmed that the strategy wins.
    is_verified: bool,
}

#[pymethods]
impl Realization {
    fn __bool__(&self) -> bool {
        self.is_realizable
    }

    fn __repr__(&self) -> &str {
        if self.is_realizable { "<Realization yes>" } else { "<Realization no>" }
    }

    #[pyo3(signature = (**_options))]
    fn _repr_mimebundle_<'py>(
        this: &Bound<'py, Self>,
        _options: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        drawing::bundle(this)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Pickled<'py> {
        let Self { is_realizable, circuit, machine, counter_strategy, core, is_verified } = self;
        let fields = (is_realizable, circuit, machine, counter_strategy, core, is_verified);
        Ok((restorer(py, "_restore_realization")?, fields.into_pyobject(py)?))
    }
}

#[pyfunction]
pub fn _restore_realization(
    is_realizable: bool,
    circuit: Py<PyAny>,
    machine: Py<PyAny>,
    counter_strategy: Py<PyAny>,
    core: Py<PyAny>,
    is_verified: bool,
) -> Realization {
    Realization { is_realizable, circuit, machine, counter_strategy, core, is_verified }
}

/// Whichever of the two there is, or None.
fn strategy(
    py: Python<'_>,
    circuit: Option<&omegakit::Circuit>,
    machine: Option<&omegakit::Automaton>,
) -> PyResult<Py<PyAny>> {
    Ok(match (circuit, machine) {
        (Some(circuit), _) => Py::new(py, Circuit(circuit.clone()))?.into_any(),
        (_, Some(machine)) => Py::new(py, Automaton(machine.into()))?.into_any(),
        _ => py.None(),
    })
}

/// Whether a specification has a controller, with that controller or the reasons why not.
///
/// `form` is 'circuit', 'machine' or 'verdict'. `core` and `verify` insist on the unrealizable core and on the
/// check of the result, which otherwise end once they have cost as much as the synthesis.
#[pyfunction]
#[pyo3(signature = (specification, *, form="circuit", counter_strategy=false, core=false, verify=false, timeout=None, memory=None))]
pub fn realize(
    specification: &Bound<'_, Specification>,
    form: &str,
    counter_strategy: bool,
    core: bool,
    verify: bool,
    timeout: Option<f64>,
    memory: Option<f64>,
) -> PyResult<Realization> {
    let (py, own) = (specification.py(), specification.get().inside.clone());
    let config = Config::default().form(options::chosen("form", form, &FORMS)?);
    let config = config.counter_strategy(counter_strategy).core(core).verify(verify);
    let outcome = Limits(timeout, memory)
        .run(py, 0, move |budget| synthesis::realize(&own, &config, budget))?;
    outcome.notes().iter().try_for_each(|note| warn(py, note))?;
    Ok(Realization {
        is_realizable: outcome.is_realizable(),
        circuit: strategy(py, outcome.circuit(), None)?,
        machine: strategy(py, None, outcome.machine())?,
        counter_strategy: strategy(py, outcome.counter_circuit(), outcome.counter_machine())?,
        core: outcome.unrealizable_core().map(named).into_pyobject(py)?.unbind(),
        is_verified: outcome.is_verified(),
    })
}

/// A Mealy machine that sets the `outputs` so that the specification holds whatever the inputs are, or None if
/// there is none. With `inputs`, each name must be in one of the two lists, and a listed one may be unused.
/// A `Specification` has both lists already. With `finite`, the machine wins as soon as the word so far satisfies the formula.
#[pyfunction]
#[pyo3(signature = (specification, outputs=None, *, inputs=None, finite=false, timeout=None, memory=None))]
pub fn synthesize(
    specification: &Bound<'_, PyAny>,
    outputs: Option<&Bound<'_, PyAny>>,
    inputs: Option<&Bound<'_, PyAny>>,
    finite: bool,
    timeout: Option<f64>,
    memory: Option<f64>,
) -> PyResult<Option<Automaton>> {
    let operand = Given::of(specification)?;
    let outputs = match (&operand, outputs, inputs) {
        (Given::Specification(_), None, None) => Vec::new(),
        (Given::Specification(_), ..) => {
            return Err(PyTypeError::new_err("a Specification has its inputs and outputs already"));
        }
        (_, Some(outputs), _) => options::names(outputs)?,
        (_, None, _) => {
            return Err(PyTypeError::new_err("name the outputs that the controller sets"));
        }
    };
    let inputs = inputs.map(options::names).transpose()?;
    let syntax =
        omegakit::ltl::Syntax::default().names(outputs.iter().chain(inputs.iter().flatten()));
    let config = inputs.into_iter().fold(Config::default(), Config::inputs);
    let outcome =
        Limits(timeout, memory).run(specification.py(), size_of(specification), move |budget| {
            if let Given::Specification(whole) = &operand {
                return synthesis::realize(
                    &whole.clone().finite(finite || whole.is_finite()),
                    &config,
                    budget,
                );
            } else if finite {
                let Given::Formula(formula) = &operand else {
                    return Err(omegakit::Error::Unsupported(
                        "synthesis for finite words needs a formula, not an automaton".into(),
                    ));
                };
                let whole = omegakit::Specification::new(formula.parse(&syntax, budget)?, &outputs);
                return synthesis::realize(&whole.finite(true), &config, budget);
            }
            let outputs = Vec::from_iter(outputs.iter().map(String::as_str));
            synthesis::synthesize(operand.parse(&syntax, budget)?, &outputs, &config, budget)
        })?;
    outcome.notes().iter().try_for_each(|note| warn(specification.py(), note))?;
    Ok(outcome.machine().map(|machine| Automaton(machine.into())))
}
