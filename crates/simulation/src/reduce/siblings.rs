//! Pruning by direct simulation without a matrix over the states.
//!
//! Pruning compares only *siblings*: the targets of one state on one letter. So this plays the
//! simulation game from those pairs alone, by the local algorithm of Liu and Smolka, "Simple linear-time
//! algorithms for minimal fixed points". Merging needs no relation either: once no sibling is below
//! another, states that simulate each other are bisimilar.

use std::collections::hash_map::Entry;

use omegakit_automata_core::internal::explicit::{Lts, Nba};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charge, Csr, Meter, NONE, effort};
use rustc_hash::FxHashMap;

/// The steps that a look-up of a pair counts as.
const LOOKUP: usize = 8;

/// Drops steps and initial states beside which a sibling simulates the target, for about so many `steps`.
pub(super) fn prune_targets(nba: &mut Nba, steps: u64, budget: &Budget) -> Result<(), Limit> {
    let flags = nba.forward_flags();
    let mut game = Game::new(&nba.lts, &flags, steps, budget)?;
    let (lts, initial) = game.without_little_siblings(&nba.initial)?;
    drop(game);
    (nba.lts, nba.initial) = (lts, initial);
    Ok(())
}

/// The same for sources, by backward simulation.
pub(super) fn prune_sources(nba: &mut Nba, steps: u64, budget: &Budget) -> Result<(), Limit> {
    let (reversed, flags) = (nba.lts.reversed(), nba.backward_flags());
    let (lts, _) = Game::new(&reversed, &flags, steps, budget)?.without_little_siblings(&[])?;
    if lts.step_count() < reversed.step_count() {
        nba.lts = lts.reversed();
    }
    Ok(())
}

/// For a few lengths, the traces of a state hashed to bits. A state that simulates it has all of them.
type Fingerprint = [u64; 4];

fn fingerprints(lts: &Lts, flags: &[u8], meter: &mut Meter) -> Result<Vec<Fingerprint>, Limit> {
    let own = |state: u32| u64::from(flags[state as usize]) << 1 | 1;
    let mut prints = vec![Fingerprint::default(); lts.state_count()];
    let mut shorter = Vec::from_iter(lts.states().map(own));
    for length in 0..Fingerprint::default().len() {
        for state in lts.states() {
            meter.tick(1 + lts.steps[state].len())?;
            prints[state as usize][length] = lts.steps[state].iter().fold(0, |print, step| {
                let hash = (4 * u64::from(step.letter) + length as u64 + 1).wrapping_pow(2);
                let turn = hash.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 58;
                print | shorter[step.target as usize].rotate_left(turn as u32)
            });
        }
        shorter.iter_mut().zip(&prints).for_each(|(bits, print)| *bits = print[length]);
    }
    Ok(prints)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Status {
    Won,
    Lost,
    /// Taken as won for now. The number is its place in `Game::open`.
    Open(u32),
}

/// A pair that the current game has reached.
#[derive(Clone, Copy, Debug)]
struct Position {
    pair: (u32, u32),
    is_lost: bool,
    /// The latest challenge whose answer leads here.
    answered: u32,
}

/// A step of the left state of a position, and how far the search for its answer has come.
#[derive(Clone, Copy, Debug)]
struct Challenge {
    position: u32,
    step: u32,
    failed_answers: u32,
    /// The challenge before it whose answer leads to the same position.
    previous: u32,
}

struct Game<'a> {
    lts: &'a Lts,
    flags: &'a [u8],
    prints: Vec<Fingerprint>,
    status: FxHashMap<(u32, u32), Status>,
    open: Vec<Position>,
    challenges: Vec<Challenge>,
    /// The challenges that need an answer.
    pending: Vec<u32>,
    spent: u64,
    allowance: u64,
    meter: Meter,
    charge: Charge,
}

impl<'a> Game<'a> {
    fn new(lts: &'a Lts, flags: &'a [u8], allowance: u64, budget: &Budget) -> Result<Self, Limit> {
        let mut meter = Meter::new(budget);
        Ok(Self {
            lts,
            flags,
            prints: fingerprints(lts, flags, &mut meter)?,
            status: FxHashMap::default(),
            open: vec![],
            challenges: vec![],
            pending: vec![],
            spent: 0,
            allowance,
            meter,
            charge: Charge::new(budget),
        })
    }

    /// The steps and the `initial` states that are left. Short games go first, so that a few long ones
    /// cannot take the whole allowance.
    fn without_little_siblings(&mut self, initial: &[u32]) -> Result<(Lts, Vec<u32>), Limit> {
        let (mut lts, mut initial, mut targets) = (self.lts.clone(), initial.to_vec(), Vec::new());
        for length in effort::back_off(effort::SIBLING_FIRST_GAME).step_by(2) {
            let (mut kept, mut is_decided) =
                (Csr::default(), self.keep_greatest(&mut initial, length)?);
            for siblings in lts.states().map(|state| lts.by_letter(state)) {
                for steps in siblings {
                    targets.clear();
                    targets.extend(steps.iter().map(|step| step.target));
                    is_decided &= self.keep_greatest(&mut targets, length)?;
                    let is_kept = |target: u32| targets.binary_search(&target).is_ok();
                    steps.iter().filter(|step| is_kept(step.target)).for_each(|&it| kept.push(it));
                }
                kept.end_row();
            }
            lts.steps = kept;
            if is_decided || self.spent >= self.allowance {
                break;
            }
        }
        Ok((lts, initial))
    }

    /// Drops each state that one of those left simulates. Tells whether all games ended within `length`.
    fn keep_greatest(&mut self, states: &mut Vec<u32>, length: u64) -> Result<bool, Limit> {
        let mut is_decided = true;
        // From the back, so that of equivalent states all sources keep the same one.
        for index in (0..states.len()).rev() {
            for other in (0..states.len()).filter(|&other| other != index) {
                if self.spent >= self.allowance {
                    return Ok(false);
                }
                let is_won = self.play((states[index], states[other]), length)?;
                is_decided &= is_won.is_some();
                if is_won == Some(true) {
                    states.remove(index);
                    break;
                }
            }
        }
        Ok(is_decided)
    }

    fn tick(&mut self, steps: usize) -> Result<(), Limit> {
        self.spent += steps as u64;
        self.meter.tick(steps)
    }

    /// Whether the right state simulates the left one, unless that takes more steps than `length`.
    fn play(&mut self, pair: (u32, u32), length: u64) -> Result<Option<bool>, Limit> {
        let end = self.spent.saturating_add(length).min(self.allowance);
        if let status @ (Status::Won | Status::Lost) = self.reach(pair)? {
            return Ok(Some(status == Status::Won));
        }
        // Breadth first, since most games are lost in a few steps.
        let mut explored = 0;
        while explored < self.open.len() && !self.open[0].is_lost && self.spent < end {
            self.explore(explored as u32)?;
            explored += 1;
        }
        let is_lost = self.open[0].is_lost;
        // Then every challenge has an answer, so the open pairs are a simulation.
        let is_closed = explored == self.open.len();
        for position in self.open.drain(..).filter(|position| !position.is_lost) {
            match is_closed {
                true => self.status.insert(position.pair, Status::Won),
                false => self.status.remove(&position.pair),
            };
        }
        self.challenges.clear();
        Ok((is_lost || is_closed).then_some(!is_lost))
    }

    /// What is known of a pair. A new one is opened.
    fn reach(&mut self, pair @ (left, right): (u32, u32)) -> Result<Status, Limit> {
        self.tick(2)?;
        let (left, right) = (left as usize, right as usize);
        let mut prints = self.prints[left].iter().zip(&self.prints[right]);
        if left == right {
            return Ok(Status::Won);
        } else if self.flags[left] & !self.flags[right] != 0 || prints.any(|(a, b)| a & !b != 0) {
            return Ok(Status::Lost);
        }
        self.tick(LOOKUP)?;
        Ok(match self.status.entry(pair) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(new) => {
                self.open.push(Position { pair, is_lost: false, answered: NONE });
                *new.insert(Status::Open(self.open.len() as u32 - 1))
            }
        })
    }

    /// Answers each step from a position, and answers anew those whose answer turns out to lose.
    fn explore(&mut self, position: u32) -> Result<(), Limit> {
        let steps = self.lts.steps[self.open[position as usize].pair.0].len();
        // The tables grow by doubling.
        let bytes = (self.status.len() + steps) * size_of::<((u32, u32), Status, Position)>()
            + (self.challenges.len() + steps) * size_of::<Challenge>();
        self.charge.set(2 * bytes.next_power_of_two())?;
        for step in 0..steps as u32 {
            if self.open[position as usize].is_lost {
                break;
            }
            self.pending.push(self.challenges.len() as u32);
            self.challenges.push(Challenge { position, step, failed_answers: 0, previous: NONE });
            while let Some(challenge) = self.pending.pop() {
                self.answer(challenge)?;
            }
        }
        Ok(())
    }

    /// Finds the next answer that is not known to lose. Without one, the position is lost.
    fn answer(&mut self, number: u32) -> Result<(), Limit> {
        let (lts, challenge) = (self.lts, self.challenges[number as usize]);
        let Position { pair, is_lost, .. } = self.open[challenge.position as usize];
        self.tick(4)?;
        let step = lts.steps[pair.0][challenge.step as usize];
        let answers = lts.on(pair.1, step.letter);
        if is_lost || answers.binary_search(&step).is_ok() {
            return Ok(());
        }
        for (index, answer) in answers.iter().enumerate().skip(challenge.failed_answers as usize) {
            match self.reach((step.target, answer.target))? {
                Status::Lost => continue,
                Status::Won => {}
                Status::Open(next) => {
                    let previous =
                        std::mem::replace(&mut self.open[next as usize].answered, number);
                    self.challenges[number as usize] =
                        Challenge { failed_answers: index as u32, previous, ..challenge };
                }
            }
            return Ok(());
        }
        self.status.insert(pair, Status::Lost);
        let position = &mut self.open[challenge.position as usize];
        position.is_lost = true;
        let mut waiting = position.answered;
        while waiting != NONE {
            self.pending.push(waiting);
            waiting = self.challenges[waiting as usize].previous;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use omegakit_automata_core::internal::explicit::Triple;

    use super::*;
    use crate::direct;

    /// Two copies of a random automaton, the second with further steps, so that many pairs are related.
    fn sample(seed: u64) -> Nba {
        let mut state = seed;
        let mut below = |bound: u32| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (state >> 33) as u32 % bound
        };
        let (half, mut triples) = (2 + below(8), vec![]);
        for _ in 0..2 * half {
            let (source, letter, target) = (below(half), below(2), below(half));
            triples.push(Triple { source, letter, target });
            triples.push(Triple { source: source + half, letter, target: target + half });
            if below(3) == 0 {
                let (source, target) = (below(2 * half), below(2 * half));
                triples.push(Triple { source, letter, target });
            }
        }
        let accepting = Vec::from_iter((0..half).map(|_| below(4) > 0)).repeat(2);
        let lts = Lts::new(2 * half as usize, 2, triples.into_iter());
        Nba { lts, initial: vec![0, half], accepting }
    }

    #[test]
    fn games_agree_with_the_whole_relation_even_after_some_were_cut_short() {
        let budget = Budget::unlimited();
        for nba in (0..300).map(sample) {
            let (order, flags) =
                (direct::forward(&nba, &nba, &budget).unwrap(), nba.forward_flags());
            let mut game = Game::new(&nba.lts, &flags, u64::MAX, &budget).unwrap();
            for length in [30, 100, u64::MAX] {
                for (p, q) in nba.states().flat_map(|p| nba.states().map(move |q| (p, q))) {
                    let is_won = game.play((p, q), length).unwrap();
                    assert!(
                        is_won.map_or(length < u64::MAX, |it| it == order.get(p, q)),
                        "{nba:?}"
                    );
                }
            }
        }
    }

    #[test]
    fn each_state_stays_equivalent_at_any_allowance_and_the_full_one_leaves_only_bisimilar_ones() {
        let budget = Budget::unlimited();
        for (nba, steps) in (0..900).map(sample).zip([60, 400, u64::MAX].into_iter().cycle()) {
            let (mut forward, mut backward) = (nba.clone(), nba.clone());
            prune_targets(&mut forward, steps, &budget).unwrap();
            prune_sources(&mut backward, steps, &budget).unwrap();
            let after = direct::forward(&nba, &forward, &budget).unwrap();
            let before = direct::backward(&nba, &backward, &budget).unwrap();
            assert!(nba.states().all(|it| after.get(it, it) && before.get(it, it)), "{nba:?}");
            assert!(direct::covers_initial(&after, &nba.initial, &forward.initial));
            if steps == u64::MAX {
                let classes = direct::forward(&nba, &nba, &budget).unwrap().equivalence();
                assert_eq!(direct::bisimulation(&forward, &budget), Ok(classes));
            }
        }
    }
}
