//! The form that a result must have, and the pipeline that gives it that form.
//!
//! ```
//! # use omegakit_automata_core::*;
//! # use omegakit_constructions::shape::{Condition, Marks, Shape, reshape};
//! # use omegakit_formats::parse;
//! let budget = Budget::unlimited();
//! let finitely_many_b = parse("a,p->p\nb,p->p\na,p->q\na,q->q\nq")?;
//! let shape = Shape::default().deterministic(true).complete(true).marks(Marks::States);
//! let rabin = reshape(&finitely_many_b, &shape.clone().acceptance(Condition::Rabin), &budget)?;
//! assert_eq!(rabin.acceptance(), &Acceptance::rabin(1));
//! let buchi = reshape(&finitely_many_b, &shape.acceptance(Condition::Buchi), &budget);
//! assert!(matches!(buchi, Err(Error::NoDeterministicBuchi)));
//! # Ok::<(), Error>(())
//! ```

pub(crate) mod route;

pub(crate) use route::own_convention;

use omegakit_automata_core::{AnyAutomaton, Automaton, Budget, Error, Parity};

/// The kind of acceptance condition that a result must have, numbered as HOA does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Condition {
    /// Whatever is cheapest.
    #[default]
    Any,
    /// `Inf(0)`.
    Buchi,
    /// Each set recurs.
    GeneralizedBuchi,
    /// Any of the four parity conventions. Each state or edge has exactly one colour.
    AnyParity,
    /// This parity convention. Each state or edge has exactly one colour.
    Parity(Parity),
    /// [`Acceptance::rabin`](omegakit_automata_core::Acceptance::rabin).
    Rabin,
    /// [`Acceptance::streett`](omegakit_automata_core::Acceptance::streett).
    Streett,
}

/// Where the acceptance marks are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Marks {
    /// On states.
    States,
    /// On edges.
    Edges,
}

/// How much work goes into making a result small. It never affects the language or the form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Effort {
    /// Merge bisimilar states.
    Low,
    /// Reduce, for work in proportion to the size.
    Medium,
    /// All that [`reduce`](crate::reduction::reduce) does.
    High,
}

/// What a result must be like. The default asks only for an automaton without alternation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Shape {
    condition: Condition,
    is_deterministic: bool,
    is_limit_deterministic: bool,
    is_complete: bool,
    is_monitor: bool,
    marks: Option<Marks>,
    effort: Option<Effort>,
}

impl Shape {
    /// Asks for this kind of condition.
    #[must_use]
    pub fn acceptance(self, condition: Condition) -> Self {
        Self { condition, ..self }
    }

    /// Asks for at most one run on each word. No two edges of a state then share a valuation.
    #[must_use]
    pub fn deterministic(self, is_deterministic: bool) -> Self {
        Self { is_deterministic, ..self }
    }

    /// Asks for a [limit-deterministic](crate::limit_deterministic) Büchi automaton that is good for Markov decision
    /// processes. Reducing the result in any other way can lose that.
    #[must_use]
    pub fn limit_deterministic(self, is_limit_deterministic: bool) -> Self {
        Self { is_limit_deterministic, ..self }
    }

    /// Asks for at least one run on each word.
    #[must_use]
    pub fn complete(self, is_complete: bool) -> Self {
        Self { is_complete, ..self }
    }

    /// Asks for the safety closure: the words whose every prefix starts an accepted word. This is the
    /// only part of a shape that changes the language.
    #[must_use]
    pub fn monitor(self, is_monitor: bool) -> Self {
        Self { is_monitor, ..self }
    }

    /// Asks for marks in this place. By default they stay where the route leaves them.
    #[must_use]
    pub fn marks(self, marks: Marks) -> Self {
        Self { marks: Some(marks), ..self }
    }

    /// Reduces the result. By default only one that has gained states is reduced, with medium effort.
    #[must_use]
    pub fn effort(self, effort: Effort) -> Self {
        Self { effort: Some(effort), ..self }
    }

    /// The kind of condition that it asks for.
    #[must_use]
    pub fn get_acceptance(&self) -> Condition {
        self.condition
    }

    /// The place that it asks for the marks, if any.
    #[must_use]
    pub fn get_marks(&self) -> Option<Marks> {
        self.marks
    }

    /// The effort that it asks for, if any.
    #[must_use]
    pub fn get_effort(&self) -> Option<Effort> {
        self.effort
    }

    /// Whether it asks for at most one run on each word.
    #[must_use]
    pub fn is_deterministic(&self) -> bool {
        self.is_deterministic
    }

    /// Whether it asks for a limit-deterministic automaton.
    #[must_use]
    pub fn is_limit_deterministic(&self) -> bool {
        self.is_limit_deterministic
    }

    /// Whether it asks for the safety closure.
    #[must_use]
    pub fn is_monitor(&self) -> bool {
        self.is_monitor
    }
}

/// An automaton of this `shape` for the language of `automaton`.
///
/// # Errors
/// Fails if `budget` runs out. It gives [`Error::NoDeterministicBuchi`] if the shape asks for such an
/// automaton and the language has none. An automaton of finite words can only be made deterministic,
/// complete or smaller.
///
/// # Complexity
/// Linear where only marks change. Exponential in the condition where that changes its kind, and in the
/// states only to determinise or to remove alternation.
pub fn reshape(
    automaton: impl Into<AnyAutomaton>,
    shape: &Shape,
    budget: &Budget,
) -> Result<Automaton, Error> {
    route::follow(automaton.into(), shape, budget)
}
