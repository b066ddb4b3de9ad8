//! Satisfiability of many subsets of one list of formulas, by one solver that keeps what it learns.
//!
//! A formula that may be left out is an obligation like any other, even if it starts with `G`. So its literal is
//! its selector, each lemma names the formulas that it rests on, and the lemma that refutes the initial state is a
//! core.

use omegakit_automata_core::internal::stage;
use omegakit_automata_core::{Budget, Error, Lasso, Limit, Stage};
use omegakit_logic::internal::{Id, Pool};
use omegakit_support::{Race, Report, effort};

use super::Engine;
use super::search::Search;
use crate::product;

const SAT_SEARCH: &str = "SAT-based search";

/// Whether some formulas can hold together.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// This word satisfies them all.
    Model(Lasso),
    /// Not even those at these positions can. They need not be minimal.
    Core(Vec<usize>),
}

/// The solver for the subsets of some formulas.
#[derive(Debug)]
pub struct Subsets<'a> {
    pool: &'a Pool,
    fact: Id,
    options: &'a [Id],
    /// The search, and the subset that it is at.
    paused: Option<(Search<'a>, Vec<usize>)>,
    pub(super) only: Option<Engine>,
    pub(super) stages: Vec<Stage>,
    /// What its tables are charged to, since they outlast a call.
    budget: Budget,
}

impl<'a> Subsets<'a> {
    /// The solver for `fact` together with any of the `options`.
    #[must_use]
    pub fn new(pool: &'a Pool, fact: Id, options: &'a [Id], budget: &Budget) -> Self {
        let (stages, budget) = (Vec::new(), budget.clone());
        Self { pool, fact, options, paused: None, only: None, stages, budget }
    }

    /// Decides the options at the `chosen` positions. The SAT-based search goes on where its last turn ended, and
    /// the tableau search starts anew.
    ///
    /// # Errors
    /// Fails if `budget` runs out. It may be called again all the same.
    pub fn solve(&mut self, chosen: &[usize], budget: &Budget) -> Result<Answer, Error> {
        let (pool, fact, options, only) = (self.pool, self.fact, self.options, self.only);
        let mut summary = String::new();
        let by_sat = |turn: &Budget| {
            let answer = self.search(chosen, turn);
            summary.clear();
            summary.extend(self.paused.as_ref().map(|it| format!("; {}", it.0.summary())));
            // Its memory is better left to the tableau search.
            self.paused.take_if(|_| answer == Err(Limit::Memory.into()));
            answer.map(Some)
        };
        let by_tableau = |turn: &Budget| {
            let roots = Vec::from_iter(chosen.iter().map(|&it| options[it]).chain([fact]));
            let model = product::model(pool, &roots, turn)?;
            Ok(Some(model.map_or_else(|| Answer::Core(chosen.to_vec()), Answer::Model)))
        };
        let mut race = Race::new(budget);
        if only != Some(Engine::Tableau) {
            race.enter(SAT_SEARCH, by_sat).weight(effort::SAT_WEIGHT);
        }
        if only != Some(Engine::Sat) {
            race.enter("tableau search", by_tableau);
        }
        let steps = effort::satisfiability_first_turn(pool.count());
        let answer = race.run_in_rounds(steps)?.expect("neither gives up");
        let stages = race.into_reports().into_iter().map(|Report { name, status, steps }| {
            let more = if name == SAT_SEARCH { &summary } else { "" };
            stage(name, format!("{status} after {steps} steps{more}"))
        });
        self.stages = stages.collect();
        Ok(answer)
    }

    fn search(&mut self, chosen: &[usize], turn: &Budget) -> Result<Answer, Error> {
        let (search, current) = match &mut self.paused {
            Some(paused) => paused,
            None => {
                let search = Search::new(self.pool, self.fact, self.options, &self.budget)?;
                self.paused.insert((search, Vec::new()))
            }
        };
        if current != chosen || !search.is_under_way() {
            search.start(chosen, &self.budget)?;
            *current = chosen.to_vec();
        }
        Ok(search.resume(turn)?.map_or_else(|| Answer::Core(search.blamed(chosen)), Answer::Model))
    }
}
