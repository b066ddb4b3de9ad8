//! Language inclusion and reduction of ω-automata.

pub mod reduction;

pub use omegakit_automata_core::{
    Acceptance, Alphabet, AlternatingAutomaton, AlternatingBuilder, AlternatingEdge,
    AlternatingSystem, AnyAutomaton, Automaton, AutomatonBuilder, Budget, Edge, Error, Label,
    LabelId, Lasso, Letter, Limit, Parity, Reduction, Relation, Run, Stage, StateId, StateMap,
    SyntaxError, SystemBuilder, accepted_word, accepting_run, is_complete, is_deterministic,
    limits, random, sccs, trim,
};
pub use omegakit_formats::parse;
pub use reduction::determinize;

#[doc(inline)]
pub use {
    omegakit_constructions as constructions, omegakit_dpa_reduce as parity,
    omegakit_formats as formats, omegakit_games as games, omegakit_inclusion as inclusion,
    omegakit_simulation as simulation,
};

/// Whether `larger` accepts every word of `smaller`: [`inclusion::check`] with defaults and no limit.
///
/// # Errors
/// Fails if only one of the two has named letters.
///
/// ```
/// let (only_a, any) = (omegakit::parse("a,p->p")?, omegakit::parse("a,q->q\nb,q->q")?);
/// assert!(omegakit::included(&only_a, &any)?.holds());
/// assert_eq!(omegakit::included(&any, &only_a)?.counterexample().unwrap().to_string(), "cycle{b}");
/// # Ok::<(), omegakit::Error>(())
/// ```
pub fn included(
    smaller: impl Into<AnyAutomaton>,
    larger: impl Into<AnyAutomaton>,
) -> Result<inclusion::Outcome, Error> {
    inclusion::check(smaller, larger, &inclusion::Config::default(), &Budget::unlimited())
}

/// Whether the two accept the same words: [`inclusion::equivalence`] with defaults and no limit.
///
/// # Errors
/// Fails if only one of the two has named letters.
///
/// ```
/// assert!(omegakit::equivalent(omegakit::parse("a,p->p")?, omegakit::parse("a,p->q\na,q->p")?)?.holds());
/// # Ok::<(), omegakit::Error>(())
/// ```
pub fn equivalent(
    left: impl Into<AnyAutomaton>,
    right: impl Into<AnyAutomaton>,
) -> Result<inclusion::Outcome, Error> {
    inclusion::equivalence(left, right, &inclusion::Config::default(), &Budget::unlimited())
}

/// A smaller automaton with the same language: [`reduction::reduce`] with defaults and no limit.
///
/// # Errors
/// Fails only if the result would exceed the [`limits`].
///
/// ```
/// assert_eq!(omegakit::reduced(&omegakit::parse("a,p->q\na,q->p")?)?.state_count(), 1);
/// # Ok::<(), omegakit::Error>(())
/// ```
pub fn reduced(automaton: &Automaton) -> Result<Automaton, Error> {
    Ok(reduction::auto(automaton, &Budget::unlimited())?.into_automaton())
}
