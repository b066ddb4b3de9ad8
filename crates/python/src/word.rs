//! Words.

use std::collections::{BTreeSet, HashMap};
use std::hash::{Hash, Hasher};

use omegakit::formats::parse_lasso;
use omegakit::{Alphabet, Formula, Lasso, Letter};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyFrozenSet, PyMapping, PySet, PyString, PyTuple, PyType};

use crate::automaton::Automaton;
use crate::errors::{Error, raised};
use crate::options::{items, names};

/// A word: a prefix, and a cycle that repeats for ever. Without a cycle it is finite.
///
/// A letter is the collection of the propositions that hold, a dict of their values, or a string for a named
/// letter. The text of the word also mentions the `propositions` that are false throughout.
/// `==` compares prefixes and cycles.
#[pyclass(module = "omegakit", frozen, eq, hash)]
#[derive(Clone, PartialEq)]
pub struct Word(pub Lasso);

impl Hash for Word {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (self.0.prefix(), self.0.cycle()).hash(state);
    }
}

/// `mentioned` gains the names that a dict gives a value.
fn letters_of(letters: &Bound<'_, PyAny>, mentioned: &mut Vec<String>) -> PyResult<Vec<Letter>> {
    if letters.cast::<PyMapping>().is_ok()
        || letters.is_instance_of::<PySet>()
        || letters.is_instance_of::<PyFrozenSet>()
    {
        return Err(PyTypeError::new_err(
            "expected a list of letters; a set or a dict is one letter, so put it in a list",
        ));
    }
    items(letters)?.map(|value| letter_of(&value?, mentioned)).collect()
}

pub fn letter_of(value: &Bound<'_, PyAny>, mentioned: &mut Vec<String>) -> PyResult<Letter> {
    if let Ok(name) = value.cast::<PyString>() {
        return Ok(Letter::named(&name.to_cow()?));
    } else if !value.hasattr("items")? {
        return names(value).map(Letter::valuation);
    }
    let mut holding = Vec::new();
    for item in value.call_method0("items")?.try_iter()? {
        let (name, truth): (String, Bound<'_, PyAny>) = item?.extract()?;
        // Python would take "false" and "0" for true.
        if truth.eq(true)? {
            holding.push(name.clone());
        } else if !truth.eq(false)? {
            return Err(PyValueError::new_err(format!(
                "{name:?} must be True or False, not {}",
                truth.repr()?
            )));
        }
        if !mentioned.contains(&name) {
            mentioned.push(name);
        }
    }
    Ok(Letter::valuation(holding))
}

impl Word {
    /// Fails where that depends on whether a letter such as "a & !b" is a name or gives values. Files do
    /// have such names, so a word cannot refuse them when it is made.
    pub fn satisfies(&self, formula: &Formula) -> PyResult<bool> {
        let holds = formula.holds_on(&self.0);
        if self.0.letters().next().and_then(Letter::name).is_none() {
            return Ok(holds);
        }
        let alphabet = Alphabet::letters(formula.propositions()).map_err(raised)?;
        let nothing = Alphabet::propositions([""; 0]).map_err(raised)?;
        let (mut doubtful, mut readings) = (None, HashMap::new());
        let mut reread = |letter: &Letter| {
            let reading = readings.entry(letter.clone()).or_insert_with(|| {
                let holding = |it: &Letter| {
                    Letter::valuation(alphabet.names().filter(|name| it.makes_true(name)))
                };
                let text = letter.name().filter(|name| alphabet.index_of(name).is_none());
                let word =
                    text.and_then(|text| parse_lasso(&format!("cycle{{{text}}}"), &nothing).ok());
                let values = holding(word.as_ref().map_or(letter, |word| &word.cycle()[0]));
                if values != holding(letter) {
                    doubtful.get_or_insert_with(|| letter.to_string());
                }
                values
            });
            reading.clone()
        };
        let [prefix, cycle] = [self.0.prefix(), self.0.cycle()]
            .map(|part| Vec::from_iter(part.iter().map(&mut reread)));
        let as_values =
            if cycle.is_empty() { Lasso::finite(prefix) } else { Lasso::new(prefix, cycle) };
        match doubtful {
            Some(text) if formula.holds_on(&as_values.map_err(raised)?) != holds => {
                Err(Error::new_err(format!(
                    "the letter {text:?} could give values to propositions, or be one name, and the answer depends on which; \
                     write each letter as a dict of values, or as the set of the names that hold"
                )))
            }
            _ => Ok(holds),
        }
    }
}

fn tuple_of<'py>(py: Python<'py>, letters: &[Letter]) -> PyResult<Bound<'py, PyTuple>> {
    let value = |letter: &Letter| match letter.name() {
        Some(name) => Ok(PyString::new(py, name).into_any()),
        None => PyFrozenSet::new(py, letter.propositions()).map(Bound::into_any),
    };
    PyTuple::new(py, letters.iter().map(value).collect::<PyResult<Vec<_>>>()?)
}

#[pymethods]
impl Word {
    #[new]
    #[pyo3(signature = (prefix, cycle=None, propositions=None))]
    fn new(
        prefix: &Bound<'_, PyAny>,
        cycle: Option<&Bound<'_, PyAny>>,
        propositions: Option<Vec<String>>,
    ) -> PyResult<Self> {
        let mut mentioned = propositions.unwrap_or_default();
        let prefix = letters_of(prefix, &mut mentioned)?;
        let word = match cycle {
            Some(cycle) => Lasso::new(prefix, letters_of(cycle, &mut mentioned)?),
            None => Lasso::finite(prefix),
        };
        let word = word.map_err(raised)?;
        Ok(Self(word.over(&Alphabet::propositions(mentioned).map_err(raised)?)))
    }

    /// The letters before the cycle.
    #[getter]
    fn prefix<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        tuple_of(py, self.0.prefix())
    }

    /// The letters that repeat.
    #[getter]
    fn cycle<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        tuple_of(py, self.0.cycle())
    }

    /// Whether it ends. Then its prefix is all of it.
    fn is_finite(&self) -> bool {
        self.0.is_finite()
    }

    /// The automaton of this word alone. It leaves open the propositions that the word does not mention.
    fn to_automaton(&self) -> PyResult<Automaton> {
        let letters = self.0.prefix().iter().chain(self.0.cycle());
        let named = BTreeSet::from_iter(letters.filter_map(Letter::name));
        let alphabet = match named.is_empty() {
            true => Alphabet::propositions(self.0.propositions()),
            false => Alphabet::letters(named),
        };
        let made = alphabet.and_then(|it| omegakit::Automaton::from_lasso(&it, &self.0));
        Ok(Automaton(made.map_err(raised)?.into()))
    }

    fn __str__(&self) -> String {
        self.0.to_string()
    }

    fn __repr__(&self) -> String {
        format!("<Word {}>", self.0)
    }

    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyType>, Bound<'py, PyTuple>)> {
        let cycle = Some(self.cycle(py)?).filter(|_| !self.is_finite());
        let arguments = (self.prefix(py)?, cycle, Vec::from_iter(self.0.propositions()));
        Ok((py.get_type::<Self>(), arguments.into_pyobject(py)?))
    }
}
