//! Decides language inclusion of ω-automata and makes them smaller.
//!
//! ```
//! let finitely_many_b = omegakit::parse("a,p->p\nb,p->p\na,p->q\na,q->q\nq")?;
//! let infinitely_many_a = omegakit::parse("b,p->p\na,p->q\na,q->q\nb,q->p\nq")?;
//! assert!(omegakit::included(&finitely_many_b, &infinitely_many_a)?.holds());
//!
//! let outcome = omegakit::included(&infinitely_many_a, &finitely_many_b)?;
//! assert!(infinitely_many_a.accepts(outcome.counterexample().unwrap())?);
//! # Ok::<(), omegakit::Error>(())
//! ```
//!
//! [`parse`], [`included`], [`equivalent`] and [`reduced`] use defaults and no limit. The full forms
//! have one shape, `verb(inputs, &Config, &Budget) -> Result<Outcome, Error>`, in these modules:
//!
//! | Module | For |
//! |---|---|
//! | [`inclusion`] | inclusion, equivalence and universality, with counterexamples |
//! | [`ltl`] | formulas and their satisfiability; [`translate`] gives their automata |
//! | [`model_checking`] | a program's own state space against a formula, with fairness |
//! | [`reduction`] | a smaller automaton of any kind |
//! | [`simulation`] | simulation relations, refinement of alternating systems, and their reductions |
//! | [`parity`] | relations and reductions of deterministic parity automata |
//! | [`operations`] | product, union, difference, projection and renaming |
//! | [`shape`] | a result with the acceptance, determinism and marks that another tool needs |
//! | [`limit_deterministic`] | the parts of an automaton for Markov decision processes |
//! | [`constructions`] | products, complements, determinisation, conversion to Büchi |
//! | [`games`] | reachability, Büchi and parity games |
//! | [`synthesis`] | Mealy machines from specifications |
//! | [`requirements`] | conflicts, redundancy and vacuity in a list of formulas, and monitors for logs |
//! | [`formats`] | HOA, `.ba`, `.aut`, `.mata`, PGSolver, dot and lasso words |
//! | [`random`] | seeded random automata |
//! | `testing` | strategies and checks for property tests, with the feature `proptest` |
//!
//! The feature `petgraph` adds conversions of automata and arenas to and from that crate's graphs, and
//! `stateright` lets `model_checking` take that crate's models.
//! `system-memory` adds `memory`, with a budget that ends at the memory of the machine.
//! Items that this documentation does not show are internal, and may change in any release.

mod membership;
#[cfg(feature = "system-memory")]
pub mod memory;
#[cfg(feature = "proptest")]
pub mod testing;

use omegakit_constructions::internal::reduce_by_default;

pub use membership::{accepts, accepts_finite, finite_model};
pub use omegakit_automata_core::{
    Acceptance, AcceptanceKind, AcceptanceView, Alphabet, AlternatingAutomaton, AlternatingBuilder,
    AlternatingEdge, AlternatingSystem, AnyAutomaton, Automaton, AutomatonBuilder, Budget, Circuit,
    DeadEnds, Edge, Error, Label, LabelId, Lasso, Letter, Limit, Parity, Reduction, Relation, Run,
    Stage, StateId, StateMap, SyntaxError, SystemBuilder, accepted_word, accepting_run, is_colored,
    is_complete, is_deterministic, is_empty, limits, random, sccs, trim, with_dead_ends,
};
#[doc(inline)]
pub use omegakit_constructions::{determinize, limit_deterministic, operations, reduction, shape};
pub use omegakit_formats::parse;
pub use omegakit_ltl::{Formula, Operand, Specification, translate, translate_finite};
pub use omegakit_model_checking::assert_ltl;

#[doc(inline)]
pub use {
    omegakit_constructions as constructions, omegakit_dpa_reduce as parity,
    omegakit_formats as formats, omegakit_games as games, omegakit_inclusion as inclusion,
    omegakit_ltl as ltl, omegakit_model_checking as model_checking,
    omegakit_requirements as requirements, omegakit_simulation as simulation,
    omegakit_synthesis as synthesis,
};

/// Whether `larger` accepts every word of `smaller`: [`inclusion::check`] with defaults and no limit.
///
/// # Errors
/// Fails if only one of the two has named letters.
///
/// ```
/// let (only_a, any) = (omegakit::parse("a,p->p")?, omegakit::parse("a,q->q\nb,q->q")?);
/// assert!(omegakit::included(&only_a, &any)?.holds());
/// let outcome = omegakit::included(&any, &only_a)?;
/// assert!(!only_a.accepts(outcome.counterexample().unwrap())?);
/// # Ok::<(), omegakit::Error>(())
/// ```
pub fn included(
    smaller: impl Into<Operand>,
    larger: impl Into<Operand>,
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
    left: impl Into<Operand>,
    right: impl Into<Operand>,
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
    Ok(reduce_by_default(automaton, &Budget::unlimited())?.into_automaton())
}

/// The code blocks of the manual are tests.
#[cfg(doctest)]
#[doc = include_str!(concat!("../", env!("CARGO_PKG_README")))]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../MODEL-CHECKING.md")]
struct ModelChecking;

/// `GUIDE.md` is a link to `docs/library.md`, which packaging replaces by a copy.
#[cfg(all(doctest, feature = "proptest"))]
#[doc = include_str!("../GUIDE.md")]
struct Guide;
