//! One step of a formula's tableau as clauses.
//!
//! Each subformula has a literal that implies its expansion. A state is a sorted set of *obligations*: the
//! subformulas that a step can ask of the next one.

use omegakit_automata_core::Limit;
use omegakit_support::{Charged, NONE};

use rustc_hash::FxHashMap;

use super::cone::Cone;
use super::strength::Strength;
use omegakit_support::sat::{Literal, Solver};

#[derive(Clone, Copy, Debug)]
pub(super) struct Obligation {
    /// The literals that say that the formula is asked for in this step, and in the next.
    pub(super) now: Literal,
    pub(super) next: Literal,
    /// Says that it or a stronger one is asked for in the next step. It exists once a lemma has needed it.
    pub(super) implied: Option<Literal>,
    /// Whether it is a window of `G`, which gets weaker with each step.
    pub(super) runs_out: bool,
}

/// Obligations that allow no step, and the selector that this depends on, or else [`Literal::TRUE`].
#[derive(Debug)]
pub(super) struct Core {
    pub(super) obligations: Vec<u32>,
    pub(super) selector: Literal,
}

#[derive(Debug)]
pub(super) struct Encoding {
    pub(super) solver: Solver,
    pub(super) obligations: Charged<Vec<Obligation>>,
    pub(super) strength: Strength,
    /// For each eventuality, the literal that puts it off.
    pub(super) promises: Charged<Vec<Literal>>,
    pub(super) propositions: Vec<Literal>,
    /// How many of them are not hidden.
    pub(super) visible: usize,
    /// What the facts ask of the first step, and what each option does.
    pub(super) initial: Vec<u32>,
    pub(super) options: Vec<Vec<u32>>,
    /// For a window of `F`, the sorted obligations of itself and of its negation, if all of those exist.
    pub(super) clashes: FxHashMap<u32, Vec<u32>>,
    /// Without it, each call gives all variables a value.
    pub(super) cone: Option<Cone>,
    /// For each variable of the formula, the obligation of which it is the `next`, or [`NONE`].
    pub(super) passed_on: Vec<u32>,
    /// The sorted obligations that the last call could pass on.
    pub(super) within_reach: Vec<u32>,
}

impl Encoding {
    /// Whether a step leads from `state` on which `selector` holds.
    pub(super) fn has_step(&mut self, state: &[u32], selector: Literal) -> Result<bool, Limit> {
        self.solve(state, selector, None)
    }

    /// The same, for the step that fulfils the `pending` eventualities in their order, then makes few
    /// promises, and then asks for little.
    pub(super) fn has_best_step(
        &mut self,
        state: &[u32],
        selector: Literal,
        pending: impl Iterator<Item = u32>,
    ) -> Result<bool, Limit> {
        let pending = pending.map(|it| self.promises[it as usize]);
        let wishes = pending.chain(self.promises.iter().rev().copied()).map(|it| !it).collect();
        self.solve(state, selector, Some(wishes))
    }

    fn solve(
        &mut self,
        state: &[u32],
        selector: Literal,
        wishes: Option<Vec<Literal>>,
    ) -> Result<bool, Limit> {
        let asked = state.iter().map(|&it| self.obligations[it as usize].now);
        let mut variables = &[][..];
        if let Some(cone) = &mut self.cone {
            cone.spread(asked.clone())?;
            variables = cone.members();
            self.solver.meter.tick(16 + 4 * variables.len())?;
            let passed_on = variables.iter().map(|it| self.passed_on[it.variable()]);
            self.within_reach.clear();
            self.within_reach.extend(passed_on.filter(|&it| it != NONE));
            self.within_reach.sort_unstable();
        }
        let wishes_suffice = !variables.is_empty();
        let mut wishes = wishes.or_else(|| wishes_suffice.then(Vec::new));
        if let Some(wishes) = &mut wishes {
            let next = self.within_reach.iter().rev().map(|&it| self.obligations[it as usize].next);
            wishes.extend(next.chain(variables.iter().copied()).map(|it| !it));
        }
        // The selector comes last, so that it is in a core only if the state alone has no plain conflict.
        let assumptions = Vec::from_iter(asked.chain([selector]));
        self.solver.solve(&assumptions, &wishes.unwrap_or_default(), wishes_suffice)
    }

    /// After a call has failed: a minimal part of `state` for which it fails.
    pub(super) fn minimal_core(&mut self, state: &[u32], selector: Literal) -> Result<Core, Limit> {
        let mut core = self.blamed(state.to_vec(), selector);
        for obligation in core.obligations.clone() {
            let mut rest = core.obligations.clone();
            rest.retain(|&it| it != obligation);
            if rest.len() < core.obligations.len() && !self.has_step(&rest, core.selector)? {
                core = self.blamed(rest, core.selector);
            }
        }
        Ok(core)
    }

    /// Replaces each window of `core` by the weakest that still allows no step. A lemma then speaks of all
    /// the times that a window may have left, and not just of the one that the search has met.
    pub(super) fn weaken(&mut self, core: &mut Core) -> Result<(), Limit> {
        for place in 0..core.obligations.len() {
            let mut enough = core.obligations[place];
            let mut least = self.strength.family(enough);
            // Most windows are needed in full, which the first call shows.
            let mut tried = enough.saturating_sub(1);
            while least < enough {
                core.obligations[place] = tried;
                match self.has_step(&core.obligations, core.selector)? {
                    true => least = tried + 1,
                    false => enough = tried,
                }
                tried = least.midpoint(enough);
            }
            core.obligations[place] = enough;
        }
        Ok(())
    }

    fn blamed(&self, mut obligations: Vec<u32>, selector: Literal) -> Core {
        let is_blamed = |literal| self.solver.core().binary_search(&literal).is_ok();
        obligations.retain(|&it| is_blamed(self.obligations[it as usize].now));
        Core { obligations, selector: if is_blamed(selector) { selector } else { Literal::TRUE } }
    }

    /// Forbids the steps into states that cover `core`, except those on which one of `excuses` holds.
    pub(super) fn avoid(&mut self, core: &[u32], excuses: &[Literal]) -> Result<(), Limit> {
        let dropped = core.iter().map(|&it| Ok(!self.implied(it)?));
        let dropped = dropped.collect::<Result<Vec<_>, Limit>>()?;
        self.solver.add(dropped.into_iter().chain(excuses.iter().copied()))
    }

    /// The ladder of a family slows down each call in which a member is open, so it is built late.
    fn implied(&mut self, obligation: u32) -> Result<Literal, Limit> {
        if let Some(known) = self.obligations[obligation as usize].implied {
            return Ok(known);
        }
        let mut stronger = None::<Literal>;
        for member in self.strength.members(obligation).rev() {
            let member = &mut self.obligations[member as usize];
            let mut rung = member.next;
            if let Some(stronger) = stronger {
                rung = self.solver.selector()?;
                self.solver.add([!member.next, rung])?;
                self.solver.add([!stronger, rung])?;
            }
            (member.implied, stronger) = (Some(rung), Some(rung));
        }
        Ok(self.obligations[obligation as usize].implied.expect("it is a member"))
    }

    /// The true propositions of the step that was found.
    pub(super) fn letter(&self) -> Vec<u32> {
        self.holding(&self.propositions[..self.visible])
    }

    /// The eventualities that this step puts off.
    pub(super) fn postponed(&self) -> Vec<u32> {
        self.holding(&self.promises)
    }

    /// The state that this step leads to.
    pub(super) fn successor(&self) -> Vec<u32> {
        let is_asked = |&it: &u32| self.solver.holds(self.obligations[it as usize].next);
        let mut state = self.within_reach.iter().copied().filter(is_asked).collect();
        self.strength.keep_strongest(&mut state);
        state
    }

    fn holding(&self, literals: &[Literal]) -> Vec<u32> {
        (0..).zip(literals).filter(|it| self.solver.holds(*it.1)).map(|it| it.0).collect()
    }
}
