use std::num::NonZeroUsize;

use omegakit_automata_core::DeadEnds;
use omegakit_support::Budget;

/// The way in which inclusion is decided.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// A portfolio of quick tests and complete engines.
    #[default]
    Auto,
    /// The metagraph search of Abdulla et al., "Advanced Ramsey-based Büchi automata inclusion
    /// testing", alone.
    Ramsey,
    /// One engine of the portfolio, to time it or to get a second opinion. An engine that only proves,
    /// only refutes or does not apply may give up with [`Error::Unsupported`](crate::Error::Unsupported).
    Alone(Engine),
}

/// An engine of the portfolio. Which ones there are may change with any release.
///
/// ```
/// use omegakit_inclusion::{Algorithm, Budget, Config, Engine, check, random};
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(5, 1), &budget)?;
/// let config = Config::default().algorithm(Algorithm::Alone(Engine::named("prefix antichain").unwrap()));
/// assert!(check(&automaton, &automaton, &config, &budget)?.holds());
/// # Ok::<(), omegakit_inclusion::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Engine(&'static str);

impl Engine {
    /// The engine with this name, if it is one of [`engine_names`](crate::engine_names).
    #[must_use]
    pub fn named(name: &str) -> Option<Self> {
        crate::engine_names().find(|&own| own == name).map(Self)
    }
}

/// Which metagraph the Ramsey engine extends next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Order {
    /// The oldest, which finds short counterexamples.
    BreadthFirst,
    /// The newest.
    DepthFirst,
    /// The one with the smallest graph, which subsumes the most.
    #[default]
    SmallestFirst,
}

/// A part of the Ramsey engine that can be switched off, to test or measure it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Optimisation {
    /// Remove the states that no accepting run visits.
    DeadStates,
    /// Quotient by forward and backward simulation in turn, until nothing changes.
    Quotienting,
    /// While quotienting, drop the edges that have a strictly better sibling.
    Pruning,
    /// Stop before the search if a forward or backward simulation proves inclusion.
    SimulationProofs,
    /// Subsume and minimise with forward simulation.
    ForwardSubsumption,
    /// Subsume and minimise with backward simulation, and jump along it.
    BackwardSubsumption,
    /// Drop the prefixes after which the larger automaton simulates the smaller (condition C).
    ConditionC,
    /// Let forward simulation accept one step late.
    ExtendedSimulation,
    /// Compare signatures before graphs.
    Signatures,
}

impl Optimisation {
    /// Every optimisation.
    pub const ALL: &[Self] = &[
        Self::DeadStates,
        Self::Quotienting,
        Self::Pruning,
        Self::SimulationProofs,
        Self::ForwardSubsumption,
        Self::BackwardSubsumption,
        Self::ConditionC,
        Self::ExtendedSimulation,
        Self::Signatures,
    ];
}

/// Options for [`check`](crate::check). All but [`finite`](Self::finite), [`weak`](Self::weak),
/// [`dead_ends`](Self::dead_ends) and [`absent`](Self::absent) affect speed and the witness,
/// never the verdict.
#[derive(Clone, Debug, Default)]
pub struct Config {
    pub(crate) algorithm: Algorithm,
    pub(crate) order: Order,
    threads: Option<NonZeroUsize>,
    pub(crate) certifies: bool,
    pub(crate) is_finite: bool,
    pub(crate) is_weak: bool,
    pub(crate) absent: Vec<String>,
    pub(crate) dead_ends: Option<DeadEnds>,
    /// The one route to a certificate that is tried. Only tests set it.
    pub(crate) route: Option<&'static str>,
    disabled: u32,
}

impl Config {
    /// Chooses the engine.
    #[must_use]
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.algorithm = algorithm;
        self
    }

    /// Lets at most `limit` threads work at a time. The default is [`Budget::threads`], and
    /// a lower limit of [`Budget::with_threads`] holds too.
    #[must_use]
    pub fn threads(mut self, limit: NonZeroUsize) -> Self {
        self.threads = Some(limit);
        self
    }

    /// `budget` with this limit on threads.
    pub(crate) fn within(&self, budget: &Budget) -> Budget {
        self.threads.map_or_else(|| budget.clone(), |limit| budget.with_threads(limit))
    }

    /// Says what becomes of the runs that reach a dead end, on both sides. By default transition systems
    /// compare by their traces, and it is an error where the answer depends on this choice.
    #[must_use]
    pub fn dead_ends(mut self, choice: DeadEnds) -> Self {
        self.dead_ends = Some(choice);
        self
    }

    /// Reads both operands as languages of finite words: a formula as LTLf, and an automaton as
    /// [`to_finite`](crate::Automaton::to_finite) does. A formula beside an automaton of finite words is read so anyway.
    #[must_use]
    pub fn finite(mut self, is_finite: bool) -> Self {
        self.is_finite = is_finite;
        self
    }

    /// Hides the actions `tau` and `i`. Two transition systems then compare by their weak traces, and a
    /// counterexample is a finite word of visible actions.
    #[must_use]
    pub fn weak(mut self, is_weak: bool) -> Self {
        self.is_weak = is_weak;
        self
    }

    /// Declares names that a formula mentions and that never occur in the system beside it. Without this,
    /// they are taken for misspelt.
    #[must_use]
    pub fn absent(mut self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.absent = names.into_iter().map(Into::into).collect();
        self
    }

    /// Chooses the search order of the Ramsey engine.
    #[must_use]
    pub fn order(mut self, order: Order) -> Self {
        self.order = order;
        self
    }

    /// Gives each yes a [certificate](crate::Outcome::certificate), which takes a second search. If only
    /// that runs out of time or memory, the yes comes without one, and with a [note](crate::Outcome::notes).
    #[must_use]
    pub fn certify(mut self, certifies: bool) -> Self {
        self.certifies = certifies;
        self
    }

    /// Switches one part of the Ramsey engine. All are on by default.
    #[must_use]
    pub fn optimisation(mut self, optimisation: Optimisation, enabled: bool) -> Self {
        let bit = 1 << optimisation as u32;
        self.disabled = if enabled { self.disabled & !bit } else { self.disabled | bit };
        self
    }

    /// The name of the engine that runs alone, if one does.
    pub(crate) fn only(&self) -> Option<&'static str> {
        if let Algorithm::Alone(engine) = self.algorithm { Some(engine.0) } else { None }
    }

    pub(crate) fn uses(&self, optimisation: Optimisation) -> bool {
        self.disabled >> optimisation as u32 & 1 == 0
    }
}
