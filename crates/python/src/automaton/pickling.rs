//! Automata in pickles.
//!
//! One over propositions is its HOA. HOA cannot name letters, so one over those is the HOA of its states alone,
//! with lists of its letters and edges.

use omegakit::{Alphabet, AnyAutomaton, AutomatonBuilder, Error, Label, StateId, formats};
use pyo3::prelude::*;

use super::{Automaton, parse};
use crate::errors::raised;
use crate::limits::Limits;
use crate::{Pickled, restorer};

/// A source, the position of a letter, a target, and the marks that the source does not give it.
type Row = (u32, usize, u32, Vec<u32>);

pub fn pickled<'py>(py: Python<'py>, automaton: &Automaton) -> Pickled<'py> {
    let own = match &automaton.0 {
        AnyAutomaton::Nondeterministic(own) if automaton.has_named_letters() => own.clone(),
        _ => {
            let text = readable(automaton.__str__(py)?).map_err(raised)?;
            return Ok((restorer(py, "_restore")?, (text,).into_pyobject(py)?));
        }
    };
    let arguments = Limits::default().run(py, own.edge_count(), move |_| {
        let states = states_of(&own, Alphabet::propositions([""; 0])?, own.is_state_based());
        let rows = Vec::from_iter(own.edges().map(|edge| {
            let Label::Atom(letter) = own.label(edge.label()) else {
                unreachable!("over named letters every label is an atom")
            };
            let marks = if own.is_state_based() { &[] } else { edge.marks() };
            (edge.source().index(), letter, edge.target().index(), marks.to_vec())
        }));
        let letters = Vec::from_iter(own.alphabet().names().map(str::to_owned));
        Ok((
            readable(formats::to_hoa(with_words_of(&own, states)?)?)?,
            own.is_state_based(),
            letters,
            rows,
        ))
    })?;
    Ok((restorer(py, "_restore_lettered")?, arguments.into_pyobject(py)?))
}

/// A pickle that could not be opened must not be made.
fn readable(hoa: String) -> Result<String, Error> {
    if hoa.contains('\0') {
        return Err(Error::Unsupported("a name holds a null character".into()));
    }
    Ok(hoa)
}

#[pyfunction]
pub fn _restore(text: &Bound<'_, PyAny>) -> PyResult<Automaton> {
    parse(text, false, None, None)
}

#[pyfunction]
pub fn _restore_lettered(
    py: Python<'_>,
    states: &str,
    is_state_based: bool,
    letters: Vec<String>,
    rows: Vec<Row>,
) -> PyResult<Automaton> {
    let restored = || -> Result<_, Error> {
        let alphabet = Alphabet::letters(&letters)?;
        let states = formats::parse(states)?;
        let mut builder = states_of(&states, alphabet, is_state_based);
        let labels = Vec::from_iter(letters.iter().map(|letter| builder.atom(letter)));
        for (source, letter, target, marks) in rows {
            let unknown = || Error::Invalid(format!("there is no letter {letter}"));
            let label = *labels.get(letter).ok_or_else(unknown)?;
            builder.add_marked_edge(StateId::new(source), label, StateId::new(target), marks);
        }
        Ok(Automaton(with_words_of(&states, builder)?.into()))
    };
    py.detach(restored).map_err(raised)
}

/// What `builder` holds, over finite words if `old` is.
fn with_words_of(
    old: &omegakit::Automaton,
    builder: AutomatonBuilder,
) -> Result<omegakit::Automaton, Error> {
    let built = builder.build()?;
    if old.is_finite() { built.to_finite() } else { Ok(built) }
}

/// All of `old` but its alphabet, its edges and its kind of words.
fn states_of(
    old: &omegakit::Automaton,
    alphabet: Alphabet,
    is_state_based: bool,
) -> AutomatonBuilder {
    let mut builder = omegakit::Automaton::builder(alphabet, old.acceptance().clone());
    old.name().into_iter().for_each(|name| _ = builder.set_name(name));
    if !is_state_based {
        builder.put_marks_on_edges();
    }
    for state in old.states() {
        builder.add_state();
        old.state_name(state).into_iter().for_each(|name| _ = builder.set_state_name(state, name));
        old.state_marks(state).iter().for_each(|&set| _ = builder.mark_state(state, set));
    }
    old.initial_states().for_each(|state| _ = builder.add_initial(state));
    builder
}
