//! Proves inclusion by simulations of growing lookahead, and meanwhile shrinks the pair for the other
//! engines, after Clemente and Mayr, "Efficient reduction of nondeterministic automata with
//! application to language inclusion testing".

use omegakit_automata_core::internal::Journal;
use omegakit_automata_core::internal::explicit::{Lts, Nba, Triple};
use omegakit_automata_core::{Budget, Limit};
use omegakit_simulation::internal::{self as simulation, Reducer, Rule, lookahead};
use omegakit_support::{BitMatrix, Meter, bits};

use super::board::{Board, MOST_MATRIX_BITS, Problem};
use super::shrink;
use crate::pair::{Pair, Verdict};

/// Reducing a smaller side with more states than this for each of the larger costs more than it saves.
const MOST_STATES_PER_STATE: usize = 64;
/// Up to this many states, it is too cheap to skip.
const ALWAYS_REDUCED: usize = 1024;
/// A lookahead is repeated while each round removes one part in so many of the pair.
const LEAST_GAIN: usize = 20;
/// The other engines start again for a larger automaton that has lost one part in so many, or for a
/// smaller one of half the size. A higher figure wastes their progress more often.
const NEWSWORTHY_GAIN: usize = 10;

/// Each lookahead costs several times as much as the one before.
pub(crate) const DEPTHS: [usize; 4] = [1, 4, 12, 24];

pub(super) fn run(board: &Board, budget: &Budget) -> Result<Option<Verdict>, Limit> {
    let mut work = Work { pair: board.latest().pair.clone(), board, budget };
    Ok(work.proves_inclusion()?.then_some(Verdict::Included))
}

struct Work<'a> {
    pair: Pair,
    board: &'a Board,
    budget: &'a Budget,
}

pub(crate) fn fits(one: &Nba, other: &Nba) -> bool {
    one.state_count() * other.state_count() <= MOST_MATRIX_BITS
}

impl Work<'_> {
    fn proves_inclusion(&mut self) -> Result<bool, Limit> {
        if self.is_simulated()? {
            return Ok(true);
        }
        for depth in DEPTHS {
            loop {
                let before = self.pair.size();
                self.pair.larger = reduced(&self.pair.larger, depth, self.budget)?;
                self.publish(depth, None)?;
                let most =
                    ALWAYS_REDUCED.max(MOST_STATES_PER_STATE * self.pair.larger.state_count());
                if self.pair.smaller.state_count() <= most {
                    self.pair.smaller = reduced(&self.pair.smaller, depth, self.budget)?;
                }
                if !fits(&self.pair.smaller, &self.pair.larger) {
                    return Ok(false);
                } else if self.is_simulated()? || self.prune_smaller(depth)? {
                    return Ok(true);
                }
                shrink::drop_unreached(&mut self.pair, self.budget)?;
                if LEAST_GAIN * self.pair.size() > (LEAST_GAIN - 1) * before {
                    break;
                }
            }
        }
        Ok(false)
    }

    /// Direct simulation, forward from the initial states or backward from the accepting ones.
    fn is_simulated(&self) -> Result<bool, Limit> {
        let Pair { smaller, larger } = &self.pair;
        Ok(fits(smaller, larger)
            && (simulation::covers_initial(
                &simulation::forward(smaller, larger, self.budget)?,
                &smaller.initial,
                &larger.initial,
            ) || self.pair.is_simulated_backward(self.budget)?))
    }

    /// Drops each edge of the smaller automaton that the larger one has in a better place: after all
    /// its prefixes, and before all its continuations. Tells whether nothing is left.
    fn prune_smaller(&mut self, depth: usize) -> Result<bool, Limit> {
        let (Pair { smaller, larger }, budget) = (&self.pair, self.budget);
        let jumping = jumping(larger, depth, budget)?;
        let known = lookahead::forward(smaller, &jumping, depth, budget)?;
        let is_covered = |relation: &BitMatrix| {
            simulation::covers_initial(relation, &smaller.initial, &larger.initial)
        };
        if is_covered(&known) {
            return Ok(true);
        }
        let traces = lookahead::traces(smaller, &jumping, depth, budget)?;
        let fair = lookahead::fair([smaller, &jumping], traces, &known, depth, |_| true, budget)?;
        if is_covered(&fair) {
            return Ok(true);
        }
        let (prefix, mut meter) =
            (lookahead::prefix(smaller, larger, depth, budget)?, Meter::new(budget));
        let mut kept = Vec::new();
        for Triple { source, letter, target } in smaller.lts.triples() {
            meter.tick(prefix.width() + 4 * bits::count(prefix.row(source)))?;
            let is_matched = bits::members(prefix.row(source)).any(|other| {
                larger.lts.on(other, letter).iter().any(|step| fair.get(target, step.target))
            });
            kept.extend((!is_matched).then_some(Triple { source, letter, target }));
        }
        // With jumps, a state of the larger automaton may accept more than it does by itself; but only
        // words that the automaton accepts anyway, after any prefix that leads to this state.
        let columns: Vec<u32> = larger.states().collect();
        self.pair.smaller.lts =
            Lts::new(smaller.state_count(), smaller.lts.letters, kept.into_iter());
        let rows = self.pair.smaller.trim(budget)?;
        if self.pair.smaller.initial.is_empty() {
            return Ok(true);
        }
        self.publish(depth, Some(fair.renamed(&rows, &columns, budget)?))?;
        Ok(false)
    }

    /// Offers the pair to the other engines, if it is worth their starting again.
    fn publish(&self, depth: usize, across: Option<BitMatrix>) -> Result<(), Limit> {
        let (current, larger) = (self.board.latest(), &self.pair.larger);
        let has_shrunk = NEWSWORTHY_GAIN * larger.size()
            < (NEWSWORTHY_GAIN - 1) * current.pair.larger.size()
            || 2 * self.pair.smaller.size() < current.pair.smaller.size();
        let knows_more = fits(larger, larger) && current.forward.is_none()
            || across.is_some() && current.across.is_none();
        if has_shrunk || knows_more {
            let mut forward = fits(larger, larger)
                .then(|| lookahead::forward(larger, larger, depth, self.budget))
                .transpose()?;
            forward
                .iter_mut()
                .filter(|_| depth > 1)
                .try_for_each(|order| order.close_transitively(self.budget))?;
            self.board.replace(Problem { pair: self.pair.clone(), forward, across });
        }
        Ok(())
    }
}

/// The reductions with this lookahead, from the cheapest.
pub(crate) fn rules(depth: usize) -> Vec<Rule> {
    let mut rules = vec![
        Rule::Bisimulation,
        Rule::Direct(1),
        Rule::Backward(1),
        Rule::StrictSource(1),
        Rule::StrictTarget(1),
    ];
    if depth > 1 {
        rules.extend([
            Rule::Direct(depth),
            Rule::Backward(depth),
            Rule::Delayed(depth),
            Rule::Fair(depth),
        ]);
    }
    rules
}

fn reduced(nba: &Nba, depth: usize, budget: &Budget) -> Result<Nba, Limit> {
    let mut journal = Journal::new(0);
    let mut reducer = Reducer::new(nba.clone(), &mut journal, budget);
    if fits(nba, nba) {
        reducer.exhaust(&rules(depth))?;
    }
    Ok(reducer.into_nba())
}

/// The automaton in which a state also has the edges of those that simulate it backward. Simulating
/// with it is Clemente and Mayr's jumping simulation.
pub(crate) fn jumping(nba: &Nba, depth: usize, budget: &Budget) -> Result<Nba, Limit> {
    if !fits(nba, nba) {
        return Ok(nba.clone());
    }
    let mut backward = lookahead::backward(nba, nba, depth, budget)?;
    backward.close_transitively(budget)?;
    Ok(Nba {
        lts: simulation::saturated(&nba.lts.reversed(), &backward, budget)?.reversed(),
        ..nba.clone()
    })
}
