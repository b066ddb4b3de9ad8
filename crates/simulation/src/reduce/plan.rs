//! The order in which the rules of Büchi reduction run: the cheap ones first, and again after
//! every gain.

#![allow(clippy::missing_errors_doc)]

use omegakit_automata_core::internal::Journal;
use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::Credit;

use super::Method;
use super::rules::{Relations, Rule};

/// A rule that is not plain takes at least this many times the work of forward simulation.
const COST_OF_A_GAME: u64 = 8;

/// This lookahead finds most of what the greatest does, at a fraction of its cost.
const MIDDLE_LOOKAHEAD: usize = 4;

/// Reduces one automaton, which is sound at every moment.
#[derive(Debug)]
pub struct Reducer<'a> {
    nba: Nba,
    relations: Relations,
    /// The rules that are known to leave the automaton as it is.
    idle: Vec<Rule>,
    /// The rules that ran out of their allowance, and the number of states at the time.
    costly: Vec<(Rule, usize)>,
    /// Without it, every rule runs to its end.
    credit: Option<Credit>,
    /// The work that plain forward simulation took last.
    plain_steps: u64,
    journal: &'a mut Journal,
    budget: Budget,
}

impl<'a> Reducer<'a> {
    /// Starts on `nba`, and writes what happens to `journal`.
    pub fn new(nba: Nba, journal: &'a mut Journal, budget: &Budget) -> Self {
        Self {
            nba,
            relations: Relations::default(),
            idle: vec![],
            costly: vec![],
            credit: None,
            plain_steps: 0,
            journal,
            budget: budget.clone(),
        }
    }

    /// The rules other than bisimulation share a grant of so many steps, which their gains renew.
    #[must_use]
    pub fn allowing(mut self, steps: u64) -> Self {
        self.credit = Some(Credit::new(steps, self.nba.state_count()));
        self
    }

    /// The automaton as it is now.
    pub fn into_nba(self) -> Nba {
        self.nba
    }

    /// Runs a method to its fixpoint, with a lookahead of at most `most`. A `grant` is as for
    /// [`allowing`](Self::allowing).
    pub fn run(&mut self, method: Method, most: usize, grant: Option<u64>) -> Result<(), Limit> {
        self.trim()?;
        self.credit = grant.map(|steps| Credit::new(steps, self.nba.state_count()));
        match method {
            Method::Bisimulation => self.exhaust(&[Rule::Bisimulation]),
            Method::Forward => self.exhaust(&[Rule::Bisimulation, Rule::Direct(1)]),
            Method::Backward => self.exhaust(&[Rule::BackwardBisimulation, Rule::Backward(1)]),
            Method::Mediated => self.exhaust(&[Rule::Bisimulation, Rule::Mediated]),
            Method::Lookahead => self.exhaust(&ladder(most)),
            Method::Auto => self.explore(most),
        }
    }

    /// Removes the states that no accepting run visits.
    pub fn trim(&mut self) -> Result<(), Limit> {
        let before = self.sizes();
        self.journal.rename(&self.nba.trim(&self.budget)?);
        if self.sizes() != before {
            self.forget();
            self.journal.record("trim", before, self.sizes());
        }
        Ok(())
    }

    /// Applies the first rule that changes something, until none does.
    pub fn exhaust(&mut self, rules: &[Rule]) -> Result<(), Limit> {
        let mut next = 0;
        while let Some(&rule) = rules.get(next) {
            next = if self.apply(rule)? { 0 } else { next + 1 };
        }
        Ok(())
    }

    /// After the fixpoint, tries detours that first make the automaton no smaller, and keeps those
    /// that end with fewer states.
    fn explore(&mut self, most: usize) -> Result<(), Limit> {
        let mut rules = ladder(most);
        rules.push(Rule::Mediated);
        self.exhaust(&rules)?;
        let detours: [&[Rule]; 4] = [
            &[Rule::MoreAccepting],
            &[Rule::FewerAccepting],
            &[Rule::SaturateTargets(most), Rule::Backward(most)],
            &[Rule::SaturateSources(most), Rule::Direct(most), Rule::Delayed(most)],
        ];
        let mut failures = 0;
        for detour in detours.into_iter().cycle() {
            let is_costly = !self.costly.is_empty();
            if failures == detours.len() || self.nba.state_count() <= 1 || is_costly {
                break;
            }
            let (kept, mark) = (self.nba.clone(), self.journal.clone());
            let mut result = Ok(());
            for (position, &rule) in detour.iter().enumerate() {
                match self.apply(rule) {
                    Ok(false) if position == 0 => break,
                    Ok(_) => {}
                    Err(limit) => result = Err(limit),
                }
            }
            if detour.len() == 1 || self.nba.state_count() < kept.state_count() {
                result = result.and_then(|()| self.exhaust(&rules));
            }
            failures += 1;
            if self.sizes() < (kept.state_count(), kept.lts.step_count()) {
                failures = 0;
            } else if self.nba != kept {
                (self.nba, *self.journal) = (kept, mark);
                self.forget();
            }
            result?;
        }

        Ok(())
    }

    /// Applies one rule and trims. Tells whether the automaton changed.
    pub fn apply(&mut self, rule: Rule) -> Result<bool, Limit> {
        let states = self.nba.state_count();
        let is_linear = matches!(rule, Rule::Bisimulation | Rule::BackwardBisimulation);
        if self.idle.contains(&rule)
            || self.costly.iter().any(|&(costly, size)| costly == rule && 2 * states > size)
        {
            return Ok(false);
        }
        let mut step = |budget: &Budget| rule.apply(&self.nba, &mut self.relations, budget);
        let least = (states as u64).pow(2) / 8;
        let least =
            if rule.is_plain() { least } else { least.max(COST_OF_A_GAME * self.plain_steps) };
        let result = match self.credit.as_mut().filter(|_| !is_linear) {
            None => Some(step(&self.budget)?),
            Some(credit) if least > credit.available() => None,
            Some(credit) => credit.spend(&self.budget, |budget| {
                let result = step(budget);
                self.plain_steps =
                    if rule == Rule::Direct(1) { budget.progress() } else { self.plain_steps };
                result
            })?,
        };
        let Some((mut nba, merged)) = result else {
            self.costly.push((rule, states));
            self.journal.skip(&rule.to_string());
            return Ok(false);
        };
        if let Some(partition) = merged.filter(|partition| !partition.is_discrete()) {
            nba = nba.quotient(&partition);
            self.journal.rename(&partition.block);
        } else if nba == self.nba {
            self.idle.push(rule);
            return Ok(false);
        }
        let before = self.sizes();
        self.nba = nba;
        self.forget();
        self.journal.rename(&self.nba.trim(&self.budget)?);
        self.journal.record(&rule.to_string(), before, self.sizes());
        self.credit.iter_mut().for_each(|credit| credit.earn(self.nba.state_count()));
        Ok(true)
    }

    fn sizes(&self) -> (usize, usize) {
        (self.nba.state_count(), self.nba.lts.step_count())
    }

    fn forget(&mut self) {
        self.relations = Relations::default();
        self.idle.clear();
    }
}

/// All rules at lookahead 1, then at ever larger ones: a level runs only when those below it gain
/// nothing more.
fn ladder(most: usize) -> Vec<Rule> {
    let mut depths = vec![1, most.min(MIDDLE_LOOKAHEAD), most];
    depths.dedup();
    let levels = depths.into_iter().flat_map(|depth| {
        [
            Rule::Direct,
            Rule::Backward,
            Rule::StrictSource,
            Rule::StrictTarget,
            Rule::Delayed,
            Rule::Fair,
        ]
        .map(|rule| rule(depth))
    });
    [Rule::Bisimulation, Rule::BackwardBisimulation].into_iter().chain(levels).collect()
}
