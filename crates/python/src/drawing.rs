//! The way to `_drawing.py`.

use pyo3::prelude::*;

/// The `Picture` of a text in Graphviz's language.
pub fn picture(py: Python<'_>, dot: String) -> PyResult<Bound<'_, PyAny>> {
    py.import("omegakit._drawing")?.call_method1("Picture", (dot,))
}

/// For `_repr_mimebundle_`.
pub fn bundle<'py>(value: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    value.py().import("omegakit._drawing")?.call_method1("bundle", (value,))
}
