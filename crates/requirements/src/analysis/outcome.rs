//! What an analysis has found.

use omegakit_automata_core::Lasso;
use omegakit_logic::Formula;
use omegakit_logic::internal::variables;

use crate::Requirements;

/// The answer of [`Requirements::analyze`]. It displays as a report in plain words.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub(super) count: usize,
    /// The propositions, by their variables.
    pub(super) signals: Vec<String>,
    pub(super) example: Option<Lasso>,
    pub(super) conflict: Vec<String>,
    pub(super) redundant: Vec<Redundancy>,
    pub(super) vacuous: Vec<Vacuity>,
    pub(super) is_realizable: Option<bool>,
    pub(super) blamed: Vec<String>,
    pub(super) doubts: Vec<Doubt>,
    notes: Vec<String>,
}

/// A requirement that others imply. Of two that imply each other, both are listed, and one must stay.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Redundancy {
    pub(super) name: String,
    pub(super) implied_by: Vec<String>,
}

/// A requirement `G(p -> …)` whose trigger `p` the requirements together exclude.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Vacuity {
    pub(super) name: String,
    pub(super) never: Formula,
}

/// A question that was still open at a limit. It displays as a clause that starts with "whether" or "which".
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Doubt {
    /// Whether a part of the conflict would be one too.
    MinimalConflict,
    /// Whether others imply the requirement of this name.
    Redundancy(String),
    /// Whether fewer than those listed imply it.
    MinimalImplication(String),
    /// Whether its trigger can occur.
    Vacuity(String),
    /// Whether there is a controller.
    Controller,
    /// Which requirements are to blame that there is none.
    Blame,
}

impl Analysis {
    pub(super) fn new(requirements: &Requirements) -> Self {
        let names = requirements.list.iter().flat_map(|it| it.formula().propositions());
        let mut signals = Vec::new();
        for variable in variables(names.collect::<std::collections::BTreeSet<_>>()).values() {
            signals.extend(variable.comparisons.iter().map(|it| it.0.to_owned()));
        }
        Self {
            count: requirements.list.len(),
            signals,
            example: None,
            conflict: Vec::new(),
            redundant: Vec::new(),
            vacuous: Vec::new(),
            is_realizable: None,
            blamed: Vec::new(),
            doubts: Vec::new(),
            notes: requirements.notes(),
        }
    }

    /// Whether some run satisfies all requirements.
    #[must_use]
    pub fn is_consistent(&self) -> bool {
        self.example.is_some()
    }

    /// Such a run. Where a short one is easy to find, many of the triggers occur in it.
    #[must_use]
    pub fn example(&self) -> Option<&Lasso> {
        self.example.as_ref()
    }

    /// If there is none: requirements that cannot hold together, and of which none can be left out.
    #[must_use]
    pub fn conflict(&self) -> &[String] {
        &self.conflict
    }

    /// The redundant requirements of a consistent list, in order.
    #[must_use]
    pub fn redundant(&self) -> &[Redundancy] {
        &self.redundant
    }

    /// The vacuous requirements of a consistent list, in order, once for each trigger.
    #[must_use]
    pub fn vacuous(&self) -> &[Vacuity] {
        &self.vacuous
    }

    /// Whether there is a controller, if the [outputs](crate::Config::outputs) were given and that is known.
    #[must_use]
    pub fn is_realizable(&self) -> Option<bool> {
        self.is_realizable
    }

    /// If there is none: requirements that no controller meets together, and of which none can be left out. For an
    /// inconsistent list this is the conflict, of which a part may be enough.
    #[must_use]
    pub fn blamed(&self) -> &[String] {
        if self.is_realizable.is_some() && !self.is_consistent() {
            &self.conflict
        } else {
            &self.blamed
        }
    }

    /// What was still open when time or memory ran out. Everything else stands.
    #[must_use]
    pub fn doubts(&self) -> &[Doubt] {
        &self.doubts
    }

    /// The [notes](Requirements::notes) on the requirements.
    #[must_use]
    pub fn notes(&self) -> &[String] {
        &self.notes
    }
}

impl Redundancy {
    /// The name of the requirement.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Others that imply it, of which none can be left out. There are none if it always holds.
    #[must_use]
    pub fn implied_by(&self) -> &[String] {
        &self.implied_by
    }
}

impl Vacuity {
    /// The name of the requirement.
    #[must_use]
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its trigger.
    #[must_use]
    pub fn never(&self) -> &Formula {
        &self.never
    }
}
