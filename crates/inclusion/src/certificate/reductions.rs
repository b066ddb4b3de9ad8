//! The proof of the engine `simulations`. Each reduction of either side becomes a lemma, until a simulation
//! joins the two. The step to a lemma is proved like any inclusion, so a wrong reduction could not pass.

use omegakit_automata_core::internal::Journal;
use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{Automaton, Budget, Error};
use omegakit_simulation::internal::{Reducer, Rule, lookahead};
use omegakit_support::{BitMatrix, effort, within_steps};

use super::chain::{Chain, Letters};
use super::goal::{Left, Right};
use super::text::{Lines, Text};
use super::traces::{Direction, Traces};
use super::{rounds, shadows};
use crate::Side;
use crate::pair::Pair;
use crate::portfolio::simulations::{DEPTHS, fits, jumping, rules};

/// Tells whether the automata are small enough for simulations. The route has so many `steps`.
pub(super) fn prove(
    smaller: &Automaton,
    left: &Left,
    right: &Right,
    steps: u64,
    text: &mut Text,
    budget: &Budget,
) -> Result<bool, Error> {
    let mut chain = Chain::new(smaller, left, right, text, budget)?;
    let Pair { smaller, larger } = &chain.pair;
    if !fits(smaller, larger) || !fits(larger, larger) {
        return Ok(false);
    }
    let steps = steps / effort::CERTIFICATE_SIMULATION_SHARE;
    for depth in DEPTHS {
        if let Some(proof) = (Prover { depth, steps, budget }).join(&mut chain)? {
            return Ok(chain.close(proof, text).map(|()| true)?);
        }
    }
    let Pair { smaller, larger } = &chain.pair;
    let proof = shadows::product([smaller, larger], None, &chain.letters, budget)?;
    Ok(chain.close(proof, text).map(|()| true)?)
}

/// The work with one lookahead.
struct Prover<'a> {
    depth: usize,
    /// For each search that may take exponential time.
    steps: u64,
    budget: &'a Budget,
}

impl Prover<'_> {
    /// Reduces both sides until it finds a rule for what is left.
    fn join(&self, chain: &mut Chain) -> Result<Option<Lines>, Error> {
        let simulated = |Chain { pair, letters, .. }: &Chain| {
            self.by_simulation([&pair.smaller, &pair.larger], letters)
        };
        if let Some(proof) = simulated(chain)? {
            return Ok(Some(proof));
        }
        for side in [Side::Right, Side::Left] {
            if self.reduce(chain, side)?
                && let Some(proof) = simulated(chain)?
            {
                return Ok(Some(proof));
            }
        }
        let Chain { pair: Pair { smaller, larger }, letters, .. } = &*chain;
        let jumping = jumping(larger, self.depth, self.budget)?;
        if jumping != *larger
            && let Some(proof) = self.by_simulation([smaller, &jumping], letters)?
            && let Some(step) = self.by_any_means([&jumping, larger], letters)?
        {
            return Ok(chain.replace_larger(jumping, step).map(|()| Some(proof))?);
        }
        self.by_search([smaller, larger], letters)
    }

    /// Applies the rules until none changes `side`, and tells whether any did. A rule whose step finds no
    /// proof is left out from then on.
    fn reduce(&self, chain: &mut Chain, side: Side) -> Result<bool, Error> {
        let (mut rules, mut next, mut has_changed) = (rules(self.depth), 0, false);
        while let Some(&rule) = rules.get(next) {
            let old = if side == Side::Left { &chain.pair.smaller } else { &chain.pair.larger };
            let Some(new) = self.applied(rule, old)? else {
                next += 1;
                continue;
            };
            let sides = if side == Side::Left { [old, &new] } else { [&new, old] };
            match (self.by_any_means(sides, &chain.letters)?, side) {
                (Some(proof), Side::Left) => chain.replace_smaller(new, proof)?,
                (Some(proof), Side::Right) => chain.replace_larger(new, proof)?,
                (None, _) => {
                    rules.remove(next);
                    continue;
                }
            }
            (next, has_changed) = (0, true);
        }
        Ok(has_changed)
    }

    fn applied(&self, rule: Rule, nba: &Nba) -> Result<Option<Nba>, Error> {
        let mut journal = Journal::new(0);
        let mut reducer = Reducer::new(nba.clone(), &mut journal, self.budget);
        Ok((fits(nba, nba) && reducer.apply(rule)?).then(|| reducer.into_nba()))
    }

    /// The inclusion must hold.
    fn by_any_means(&self, sides: [&Nba; 2], letters: &Letters) -> Result<Option<Lines>, Error> {
        match self.by_simulation(sides, letters)? {
            None => self.by_search(sides, letters),
            proof => Ok(proof),
        }
    }

    fn by_simulation(&self, sides: [&Nba; 2], letters: &Letters) -> Result<Option<Lines>, Error> {
        let (budget, mut text) = (self.budget, Lines::new(self.budget));
        for depth in DEPTHS.into_iter().filter(|&depth| depth == 1 || depth == self.depth) {
            let mut direct = None;
            for direction in [Direction::Forward, Direction::Backward] {
                let relation = relation(direction, sides, depth, budget)?;
                let traces = Traces::new(direction, sides, |p, q| relation.get(p, q), budget)?;
                if traces.by_relation(&mut text, budget)? {
                    return Ok(Some(text));
                }
                direct.get_or_insert(relation);
            }
            if let Some(direct) = direct.filter(|_| depth == self.depth) {
                return rounds::prove(sides, &direct, depth, letters, budget);
            }
        }
        Ok(None)
    }

    /// The closure of a lookahead simulation is none itself, and pruning by two relations at once needs
    /// none to exist. Such steps still keep the traces, or else the language.
    fn by_search(&self, sides: [&Nba; 2], letters: &Letters) -> Result<Option<Lines>, Error> {
        for direction in [Direction::Forward, Direction::Backward] {
            let relation = relation(direction, sides, self.depth, self.budget)?;
            let traces = Traces::new(direction, sides, |p, q| relation.get(p, q), self.budget)?;
            let mut text = Lines::new(self.budget);
            match within_steps(self.budget, self.steps, |budget| {
                traces.by_search(&mut text, budget)
            })? {
                Some(true) => return Ok(Some(text)),
                Some(false) => break,
                None => {}
            }
        }
        let product = |budget: &Budget| shadows::product(sides, None, letters, budget);
        Ok(within_steps(self.budget, self.steps, product)?)
    }
}

fn relation(
    direction: Direction,
    [left, right]: [&Nba; 2],
    depth: usize,
    budget: &Budget,
) -> Result<BitMatrix, Error> {
    Ok(match direction {
        Direction::Forward => lookahead::forward(left, right, depth, budget)?,
        Direction::Backward => lookahead::backward(left, right, depth, budget)?,
    })
}
