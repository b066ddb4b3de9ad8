//! Direct, delayed and fair simulation of Büchi automata as games, after Etessami, Wilke and
//! Schuller, "Fair simulation relations, parity games, and state space reduction for Büchi automata".

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{Budget, Error, Limit, StateId};
use omegakit_games::Player;
use omegakit_support::{BitMatrix, Numbering, reachable};

use crate::engine::greatest_simulation;
use crate::game::{Rules, Solved};
use crate::letters::Letters;
use crate::outcome::{Action, Challenge, Outcome};

/// When the right side must accept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// Whenever the left does.
    Direct,
    /// Whenever the left does, or later.
    Delayed,
    /// Infinitely often if the left does.
    Fair,
}

/// `owes` says that an accepting visit on the left is still unanswered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Position {
    Challenge { left: u32, right: u32, owes: bool },
    Answer { left: u32, right: u32, owes: bool, letter: u32 },
}

pub(crate) struct BuchiGame<'a> {
    left: Nba,
    right: &'a Nba,
    condition: Condition,
    /// Pairs outside are known to be lost.
    candidates: Option<BitMatrix>,
}

impl Rules for BuchiGame<'_> {
    type Position = Position;

    fn moves(&self, position: Position, out: &mut Vec<Position>) -> (Player, u32) {
        match position {
            Position::Challenge { owes: true, .. } if self.condition == Condition::Direct => {
                (Player::Even, 0)
            }
            Position::Challenge { left, right, owes } => {
                out.extend(self.left.lts.steps[left].iter().map(|step| Position::Answer {
                    left: step.target,
                    right,
                    owes,
                    letter: step.letter,
                }));
                let priority = match self.condition {
                    Condition::Direct => 0,
                    Condition::Delayed => 2 - u32::from(owes),
                    Condition::Fair if self.right.accepts_at(right) => 2,
                    Condition::Fair => u32::from(self.left.accepts_at(left)),
                };
                (Player::Odd, priority)
            }
            Position::Answer { left, right, owes, letter } => {
                let targets = self.right.lts.on(right, letter).iter().map(|step| step.target);
                let hopeful = targets.filter(|&target| {
                    self.candidates.as_ref().is_none_or(|pairs| pairs.get(left, target))
                });
                out.extend(hopeful.map(|target| self.arrival(left, target, owes)));
                (Player::Even, 0)
            }
        }
    }

    fn is_safety(&self) -> bool {
        self.condition == Condition::Direct
    }
}

impl<'a> BuchiGame<'a> {
    pub(crate) fn new(
        left: &Nba,
        right: &'a Nba,
        condition: Condition,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut left = left.clone();
        // Where the left can no longer accept, the simulator has won the fair game, even if stuck.
        if condition == Condition::Fair {
            let (components, reversed) = (left.lts.components(budget)?, left.lts.reversed());
            let seeds = left.accepting_states().filter(|&state| components.is_on_cycle(state));
            let live = reachable(left.state_count(), seeds, |state| reversed.targets(state));
            left.lts = left.lts.filtered(|step| live[step.target as usize]);
        }
        Ok(Self { left, right, condition, candidates: None })
    }

    fn arrival(&self, left: u32, right: u32, owed: bool) -> Position {
        let owes = self.condition != Condition::Fair
            && (owed || self.left.accepts_at(left))
            && !self.right.accepts_at(right);
        Position::Challenge { left, right, owes }
    }

    /// All pairs from which the simulator wins.
    pub(crate) fn relation(mut self, budget: &Budget) -> Result<BitMatrix, Error> {
        let everything = BitMatrix::implying(
            &vec![0; self.left.state_count()],
            &vec![0; self.right.state_count()],
            budget,
        )?;
        let candidates = greatest_simulation(&self.left.lts, &self.right.lts, everything, budget)?;
        let mut relation = candidates.copy(budget)?;
        self.candidates = Some(candidates);
        let solved = Solved::new(
            &self,
            relation.pairs().map(|(left, right)| self.arrival(left, right, false)),
            budget,
        )?;
        for (left, right) in self.candidates.iter().flat_map(BitMatrix::pairs) {
            if !solved.simulator_wins(self.arrival(left, right, false)) {
                relation.remove(left, right);
            }
        }
        Ok(relation)
    }

    /// Solves the part of the game that the initial pairs reach.
    pub(crate) fn outcome(&self, letters: &mut Letters, budget: &Budget) -> Result<Outcome, Error> {
        let starts = |left: u32| {
            self.right.initial.iter().map(move |&right| self.arrival(left, right, false))
        };
        let needs_answer = |&left: &u32| {
            self.condition != Condition::Fair || !self.left.lts.steps[left].is_empty()
        };
        let mut challengers = self.left.initial.iter().copied().filter(needs_answer);
        let solved = Solved::new(self, challengers.clone().flat_map(starts), budget)?;
        let Some(winning) =
            challengers.find(|&left| !starts(left).any(|start| solved.simulator_wins(start)))
        else {
            return Ok(Outcome::new(true, Vec::new()));
        };
        let (mut visited, mut strategy) = (Numbering::default(), Vec::new());
        starts(winning).for_each(|start| _ = visited.number(start));
        while let Some(position @ Position::Challenge { left, right, .. }) =
            visited.key(strategy.len())
        {
            budget.check()?;
            let (action, next) = match solved.continuations(position)[..] {
                [answer @ Position::Answer { left, letter, .. }] => {
                    let next = solved
                        .continuations(answer)
                        .into_iter()
                        .map(|next| visited.number(next) as usize)
                        .collect();
                    let letter = letters.letter(letter)?;
                    (Action::Step { letter, target: StateId::new(left) }, next)
                }
                _ => (Action::Mismatch, Vec::new()),
            };
            strategy.push(Challenge {
                pair: (StateId::new(left), StateId::new(right)),
                action,
                next,
            });
        }
        Ok(Outcome::new(false, strategy))
    }
}
