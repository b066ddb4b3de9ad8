//! The order in which the rules of Büchi reduction run.
//!
//! Each [`Rule`] keeps the language, so any order is sound and the work may stop at any time. The
//! order decides only the cost and the size of the result:
//!
//! - The rules form a *ladder*, from cheap to costly. After every change the climb starts again at
//!   the bottom, so a costly rule sees only automata that the cheap ones cannot shrink.
//! - At the top, `Auto` tries *detours*. A detour adds edges or changes which states accept. That
//!   gains nothing by itself but may let the ladder go on, and it is undone if it does not.
//! - The rules may share a [`Credit`] of work. A rule that it does not cover is skipped, and is not
//!   tried again until half of the states are gone.
//! - With a credit, a *large* automaton gets the rules that need no matrix first, and the others only
//!   if a matrix is in proportion to it. A rule that has run on it rests until a part of it has gone,
//!   so that a long series of tiny gains cannot take quadratic time.
//!
//! An error always means that the budget ran out. The automaton is still right then.

#![allow(clippy::missing_errors_doc)]

use omegakit_automata_core::internal::Journal;
use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Credit, Partition, effort};

use super::Method;
use super::rules::{Relations, Rule};

/// What a rule makes of the automaton: new edges or accepting states, and perhaps states to merge.
type Proposal = (Nba, Option<Partition>);

/// Applies rules to one automaton, which has the original language at every moment.
#[derive(Debug)]
pub struct Reducer<'a> {
    nba: Nba,
    /// The simulations on `nba` that rules have computed so far.
    relations: Relations,
    /// The rules that are known to leave `nba` as it is.
    idle: Vec<Rule>,
    /// The rules that the credit did not cover, each with the number of states at the time.
    skipped: Vec<(Rule, usize)>,
    /// The rules that have run on a large automaton, each with the size that it left.
    resting: Vec<(Rule, usize)>,
    /// Without it, every rule runs to its end.
    credit: Option<Credit>,
    /// A credit of its own for the one rule that [deserves it](Self::deserves_reserve).
    reserve: Option<Credit>,
    /// The work that plain forward simulation took last, from which that of other rules is guessed.
    forward_steps: u64,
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
            skipped: vec![],
            resting: vec![],
            credit: None,
            reserve: None,
            forward_steps: 0,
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

    /// Delayed simulation with deep lookahead may get so many steps of its own.
    #[must_use]
    pub(super) fn reserving(mut self, steps: Option<u64>) -> Self {
        self.reserve = steps.map(|steps| Credit::new(steps, self.nba.state_count()));
        self
    }

    /// The automaton as it is now.
    pub fn into_nba(self) -> Nba {
        self.nba
    }

    /// Runs a method until it gains nothing more, with lookaheads up to `depth`. A `grant` is as for
    /// [`allowing`](Self::allowing).
    pub fn run(&mut self, method: Method, depth: usize, grant: Option<u64>) -> Result<(), Limit> {
        self.trim()?;
        self.credit = grant.map(|steps| Credit::new(steps, self.nba.state_count()));
        self.resting.clear();
        match method {
            Method::Bisimulation => self.exhaust(&[Rule::Bisimulation]),
            Method::Forward => {
                self.exhaust(&[Rule::Bisimulation, Rule::SiblingTargets, Rule::Direct(1)])
            }
            Method::Backward => self.exhaust(&[Rule::BackwardBisimulation, Rule::Backward(1)]),
            Method::Mediated => self.exhaust(&[Rule::Bisimulation, Rule::Mediated]),
            Method::Lookahead => self.exhaust(&ladder(depth)),
            Method::Auto => {
                let ladder = [ladder(depth), vec![Rule::Mediated]].concat();
                self.exhaust(&ladder)?;
                self.reserve = None;
                self.try_detours(&ladder, depth)
            }
        }
    }

    /// Removes the states that no accepting run visits.
    pub fn trim(&mut self) -> Result<(), Limit> {
        let before = size(&self.nba);
        self.journal.rename(&self.nba.trim(&self.budget)?);
        if size(&self.nba) != before {
            self.forget_relations();
            self.journal.record("trim", before, size(&self.nba));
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

    /// Tries the detours in turn until all have failed in a row, or a rule has been skipped: then
    /// the credit is too low for what is only a gamble.
    fn try_detours(&mut self, ladder: &[Rule], depth: usize) -> Result<(), Limit> {
        // The rule that opens each detour, and the rules that may profit from it.
        let detours: [(Rule, &[Rule]); 4] = [
            (Rule::MoreAccepting, &[]),
            (Rule::FewerAccepting, &[]),
            (Rule::SaturateTargets(depth), &[Rule::Backward(depth)]),
            (Rule::SaturateSources(depth), &[Rule::Direct(depth), Rule::Delayed(depth)]),
        ];
        let mut failures = 0;
        for (opening, sequel) in detours.into_iter().cycle() {
            if failures == detours.len() || self.nba.state_count() <= 1 || !self.skipped.is_empty()
            {
                break;
            }
            let (old_nba, old_journal) = (self.nba.clone(), self.journal.clone());
            // A limit waits until the detour is undone, or the result could be larger than before.
            let ended = self.take_detour(opening, sequel, ladder);
            let has_gained = size(&self.nba) < size(&old_nba);
            failures = if has_gained { 0 } else { failures + 1 };
            if !has_gained && self.nba != old_nba {
                (self.nba, *self.journal) = (old_nba, old_journal);
                self.forget_relations();
            }
            ended?;
        }
        Ok(())
    }

    fn take_detour(
        &mut self,
        opening: Rule,
        sequel: &[Rule],
        ladder: &[Rule],
    ) -> Result<(), Limit> {
        let states = self.nba.state_count();
        if self.apply(opening)? {
            self.resting.clear();
            sequel.iter().try_for_each(|&rule| self.apply(rule).map(drop))?;
        }
        // After a sequel that merged nothing, the ladder would mostly prune the added edges again.
        if sequel.is_empty() || self.nba.state_count() < states {
            self.exhaust(ladder)?;
        }
        Ok(())
    }

    /// Applies one rule and trims. Tells whether the automaton changed.
    pub fn apply(&mut self, rule: Rule) -> Result<bool, Limit> {
        let states = self.nba.state_count();
        let is_too_early = |&(skipped, then): &(Rule, usize)| skipped == rule && 2 * states > then;
        if self.idle.contains(&rule) || self.skipped.iter().any(is_too_early) {
            return Ok(false);
        }
        if !self.is_large() {
            // The whole relation is cheap then, and finds more.
            return match rule {
                Rule::SiblingTargets | Rule::SiblingSources => Ok(false),
                _ => self.carry_out(rule),
            };
        }
        let now = self.nba.size();
        let rests = |&(resting, then): &(Rule, usize)| {
            resting == rule && now.abs_diff(then) < then / effort::RESTING_PART
        };
        if self.resting.iter().any(rests) {
            return Ok(false);
        }
        let has_changed = self.carry_out(rule)?;
        // One pruned step can make whole parts bisimilar.
        let wakes = |other: Rule| has_changed && other.is_bisimulation() && !rule.is_bisimulation();
        self.resting.retain(|&(other, _)| other != rule && !wakes(other));
        self.resting.push((rule, self.nba.size()));
        Ok(has_changed)
    }

    fn is_large(&self) -> bool {
        self.credit.is_some() && self.nba.state_count() > effort::LARGE_AUTOMATON
    }

    fn carry_out(&mut self, rule: Rule) -> Result<bool, Limit> {
        let states = self.nba.state_count();
        let Some((mut nba, merged)) = self.propose(rule)? else {
            self.skipped.push((rule, states));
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
        let before = size(&std::mem::replace(&mut self.nba, nba));
        self.forget_relations();
        self.journal.rename(&self.nba.trim(&self.budget)?);
        self.journal.record(&rule.to_string(), before, size(&self.nba));
        for credit in self.credit.iter_mut().chain(&mut self.reserve) {
            credit.earn(self.nba.state_count());
        }
        Ok(true)
    }

    /// Runs a rule without changing the automaton, or gives `None` if the credit does not cover it.
    fn propose(&mut self, rule: Rule) -> Result<Option<Proposal>, Limit> {
        let least_steps = self.least_steps(rule);
        let cells = (self.nba.state_count() as u64).pow(2);
        let is_oversize = cells > effort::MATRIX_CELLS.of(self.nba.size());
        let is_reserved = self.deserves_reserve(rule);
        let credit = if is_reserved { self.reserve.as_mut() } else { self.credit.as_mut() };
        match credit.filter(|_| !rule.is_linear()) {
            None => rule.apply(&self.nba, &mut self.relations, &self.budget).map(Some),
            Some(credit) if is_oversize || least_steps > credit.available() => Ok(None),
            Some(credit) => credit.spend(&self.budget, |budget| {
                let proposal = rule.apply(&self.nba, &mut self.relations, budget);
                if rule == Rule::Direct(1) {
                    self.forward_steps = budget.progress();
                }
                proposal
            }),
        }
    }

    /// Where the middle lookahead relates hardly any states, every other rule has had nothing to work
    /// with. Deep delayed simulation is costly there, but often removes most of the states at one stroke.
    fn deserves_reserve(&self, rule: Rule) -> bool {
        let is_sparse = |pairs: usize| pairs <= effort::SPARSE_RELATION * self.nba.state_count();
        matches!(rule, Rule::Delayed(depth) if depth > effort::MIDDLE_LOOKAHEAD)
            && self.credit.is_some()
            && self.reserve.is_some()
            && self.skipped.is_empty()
            && self.relations.trace_pairs(effort::MIDDLE_LOOKAHEAD).is_some_and(is_sparse)
    }

    /// A low guess at the work of a rule, so that no credit goes to one that cannot finish.
    fn least_steps(&self, rule: Rule) -> u64 {
        let game = if rule.is_plain() { 0 } else { effort::COST_OF_A_GAME * self.forward_steps };
        effort::least_simulation(self.nba.state_count()).max(game)
    }

    /// Drops what was known of the automaton before it changed.
    fn forget_relations(&mut self) {
        self.relations = Relations::default();
        self.idle.clear();
    }
}

/// States and steps. The pairs compare by their states first.
fn size(nba: &Nba) -> (usize, usize) {
    (nba.state_count(), nba.lts.step_count())
}

/// The linear rules, then all other rules at lookahead 1, at a middle one, and at `depth`.
fn ladder(depth: usize) -> Vec<Rule> {
    let mut depths = vec![1, depth.min(effort::MIDDLE_LOOKAHEAD), depth];
    depths.dedup();
    let mut rules = vec![
        Rule::Bisimulation,
        Rule::BackwardBisimulation,
        Rule::SiblingTargets,
        Rule::SiblingSources,
    ];
    for depth in depths {
        rules.extend([
            Rule::Direct(depth),
            Rule::Backward(depth),
            Rule::StrictSource(depth),
            Rule::StrictTarget(depth),
            Rule::Delayed(depth),
            Rule::Fair(depth),
        ]);
    }
    rules
}
