//! What every engine works on and reports.

use omegakit_automata_core::internal::explicit::{Nba, Path};
use omegakit_automata_core::internal::stage;
use omegakit_automata_core::{Budget, Lasso, Limit, Stage};
use omegakit_simulation::internal as simulation;
use omegakit_support::nested;

/// The question whether `larger` accepts every word of `smaller`. Both have the same letters.
#[derive(Clone, Debug)]
pub(crate) struct Pair {
    pub(crate) smaller: Nba,
    pub(crate) larger: Nba,
}

impl Pair {
    pub(crate) fn size(&self) -> usize {
        self.smaller.size() + self.larger.size()
    }

    /// Whether each accepting state of the smaller automaton is backward-simulated by one of the larger.
    /// Then each prefix of an accepting run that ends in an accepting state has a run of the larger with
    /// at least its accepting visits, and König's lemma joins those into one accepting run.
    pub(crate) fn is_simulated_backward(&self, budget: &Budget) -> Result<bool, Limit> {
        let Self { smaller, larger } = self;
        let [left, right] = [smaller, larger].map(|nba| nba.accepting_states().collect::<Vec<_>>());
        Ok(simulation::covers_initial(
            &simulation::backward(smaller, larger, budget)?,
            &left,
            &right,
        ))
    }

    pub(crate) fn trim(&mut self, budget: &Budget) -> Result<(), Limit> {
        self.smaller.trim(budget)?;
        self.larger.trim(budget).map(drop)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Included,
    Counterexample(Path<u32>),
}

/// A verdict on the automata as the caller gave them.
#[derive(Clone, Debug)]
pub(crate) enum Answer {
    Included,
    /// The smaller automaton accepts no word.
    Vacuous,
    Counterexample(Lasso),
}

impl From<Option<Lasso>> for Answer {
    fn from(counterexample: Option<Lasso>) -> Self {
        counterexample.map_or(Self::Included, Self::Counterexample)
    }
}

/// Collects the statistics, with the work that its budget has counted since the last entry.
#[derive(Debug)]
pub(crate) struct Log {
    budget: Budget,
    counted: u64,
    stages: Vec<Stage>,
}

impl Log {
    pub(crate) fn new(outer: &Budget) -> Self {
        // A budget of its own, so that other work under the caller's budget is not counted.
        Self { budget: nested(outer), counted: 0, stages: Vec::new() }
    }

    pub(crate) fn budget(&self) -> &Budget {
        &self.budget
    }

    pub(crate) fn note(&mut self, name: &str, detail: &str) {
        let work =
            self.budget.progress() - std::mem::replace(&mut self.counted, self.budget.progress());
        self.stages.push(stage(name, format!("{work} steps; {detail}")));
    }

    pub(crate) fn sizes(&mut self, name: &str, Pair { smaller, larger }: &Pair) {
        let size =
            |nba: &Nba| format!("{} states, {} edges", nba.state_count(), nba.lts.step_count());
        self.note(
            name,
            &format!(
                "A has {}; B has {}; {} letters",
                size(smaller),
                size(larger),
                smaller.lts.letters
            ),
        );
    }

    /// Leaves the work since the last entry to the entries that follow with their own counts.
    pub(crate) fn skip_work(&mut self) {
        self.counted = self.budget.progress();
    }

    pub(crate) fn engine(&mut self, name: &str, steps: u64, has_decided: bool) {
        self.stages.push(stage(
            name,
            format!("{steps} steps; {}", if has_decided { "decided" } else { "open" }),
        ));
    }

    pub(crate) fn decided<T>(&mut self, name: &str, verdict: T) -> T {
        self.note(name, "decided");
        verdict
    }

    pub(crate) fn into_stages(self) -> Vec<Stage> {
        self.stages
    }
}
