//! Writing files, and names of files in places where a string is a formula or the content of a file.

use std::path::Path;

use omegakit::formats::{format_of_ending, has_gzip_ending};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::errors::Error;

const FORMULA_ENDINGS: [&str; 4] = ["ltl", "pltl", "ltlf", "tlsf"];

/// Fails if `value` is a string that names a file. `reading` is what else it could be, with the way to say so.
pub fn refuse_path(value: &Bound<'_, PyAny>, reading: &str) -> PyResult<()> {
    let Ok(text) = value.cast::<PyString>() else { return Ok(()) };
    let text = text.to_cow()?;
    let path = Path::new(&*text);
    // The ending counts too, or a file that is missing would get an answer.
    let has_ending = format_of_ending(path).is_some()
        || has_gzip_ending(path)
        || FORMULA_ENDINGS.iter().any(|ending| path.extension() == Some(ending.as_ref()));
    let is_one_name = !text.contains(char::is_whitespace) && !text.contains("->");
    if text.contains('\n') || !(has_ending && is_one_name || path.is_file()) {
        return Ok(());
    }
    Err(Error::new_err(format!(
        "{text:?} could be the name of a file, which you must read first, as `read` does for an automaton; or {reading}"
    )))
}

/// [`refuse_path`] where a string is a formula.
pub fn refuse_path_as_formula(value: &Bound<'_, PyAny>) -> PyResult<()> {
    refuse_path(value, "a formula, for which you can pass Formula(text)")
}

/// Writes a file, whole or not at all. The ending `.gz` compresses it.
pub fn replace(py: Python<'_>, path: &Path, bytes: &[u8]) -> PyResult<()> {
    let arguments = (path, bytes, has_gzip_ending(path));
    py.import("omegakit._files")?.call_method1("replace", arguments).map(drop)
}
