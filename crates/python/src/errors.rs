//! The library's errors as exceptions.

use omegakit::Limit;
use pyo3::create_exception;
use pyo3::exceptions::{PyException, PyTypeError, PyUserWarning};
use pyo3::prelude::*;

create_exception!(omegakit, Error, PyException, "Any failure of omegakit.");
create_exception!(
    omegakit,
    ParseError,
    Error,
    "A text could not be read. It has `line` and `column`."
);
create_exception!(
    omegakit,
    LimitError,
    Error,
    "A limit was reached. `limit` is 'time' or 'memory'."
);
create_exception!(omegakit, InternalError, Error, "A bug in omegakit.");
create_exception!(
    omegakit,
    OmegakitWarning,
    PyUserWarning,
    "A note on a result that is right, but may not be what was meant."
);

pub fn warn(py: Python<'_>, warning: &str) -> PyResult<()> {
    py.import("warnings")?
        .call_method1("warn", (warning, py.get_type::<OmegakitWarning>()))
        .map(drop)
}

/// For `__bool__`. Python takes any object for true, so `a and b` would silently be `b`.
pub fn no_truth_value(what: &str, instead: &str) -> PyErr {
    PyTypeError::new_err(format!("{what} is neither true nor false; {instead}"))
}

pub fn raised(error: omegakit::Error) -> PyErr {
    raised_in("", error)
}

/// `place` starts the message.
pub fn raised_in(place: &str, error: omegakit::Error) -> PyErr {
    let message = format!("{place}{error}");
    let with_details = |py: Python<'_>| -> PyResult<PyErr> {
        Ok(match error {
            omegakit::Error::Syntax(syntax) => {
                let raised = ParseError::new_err(message);
                raised.value(py).setattr("line", syntax.line())?;
                raised.value(py).setattr("column", syntax.column())?;
                raised
            }
            omegakit::Error::Limit(limit) => {
                let raised = LimitError::new_err(message);
                raised
                    .value(py)
                    .setattr("limit", if limit == Limit::Memory { "memory" } else { "time" })?;
                raised
            }
            omegakit::Error::Internal(_) => InternalError::new_err(message),
            _ => Error::new_err(message),
        })
    };
    Python::attach(with_details).unwrap_or_else(|failure| failure)
}
