//! The safety game of alternating simulation, and the parity game of its fair variant.

use omegakit_automata_core::{Budget, Error, Limit, StateId};
use omegakit_games::{Player, VertexId};
use omegakit_support::{BitMatrix, Numbering};

use super::{Systems, ids};
use crate::game::{Rules, Solved, Table};
use crate::outcome::{Action, Challenge, Outcome, Reply};

/// The four stages of a round. Each holds a state or a set of the left, then one of the right.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Stage {
    /// The challenger picks an action on the left.
    States,
    /// The simulator picks an action on the right.
    LeftAction,
    /// The challenger picks a successor on the right.
    Actions,
    /// The simulator picks a successor on the left that looks the same.
    RightReply,
}

type Position = (Stage, u32, u32);

impl Rules for Systems {
    type Position = Position;

    fn moves(&self, (stage, left, right): Position, out: &mut Vec<Position>) -> (Player, u32) {
        match stage {
            Stage::States if !self.look_alike(left, right) => {}
            Stage::States => {
                out.extend(
                    self.left.actions[left].iter().map(|&set| (Stage::LeftAction, set, right)),
                );
                let priority = if self.right.fair[right as usize] {
                    2
                } else {
                    u32::from(self.left.fair[left as usize])
                };
                return (Player::Odd, if self.is_fair { priority } else { 0 });
            }
            Stage::LeftAction => {
                out.extend(self.right.actions[right].iter().map(|&set| (Stage::Actions, left, set)))
            }
            Stage::Actions => {
                out.extend(
                    self.right.members[right].iter().map(|&reply| (Stage::RightReply, left, reply)),
                );
                return (Player::Odd, 0);
            }
            Stage::RightReply => {
                let alike =
                    self.left.members[left].iter().filter(|&&reply| self.look_alike(reply, right));
                out.extend(alike.map(|&reply| (Stage::States, reply, right)));
            }
        }
        (Player::Even, 0)
    }

    fn is_safety(&self) -> bool {
        !self.is_fair
    }
}

/// Solves the whole game, whose positions are numbered by arithmetic.
pub(super) fn relation(systems: &Systems, budget: &Budget) -> Result<BitMatrix, Error> {
    let Systems { left, right, .. } = systems;
    let (states, sets) =
        ((left.state_count(), right.state_count()), (left.members.len(), right.members.len()));
    let shapes = [
        (Stage::States, states),
        (Stage::LeftAction, (sets.0, states.1)),
        (Stage::Actions, sets),
        (Stage::RightReply, (sets.0, states.1)),
    ];
    let mut total = 0;
    let starts = shapes.map(|(_, (rows, columns))| {
        total += rows * columns;
        total - rows * columns
    });
    if total >= i32::MAX as usize {
        return Err(Limit::Memory.into());
    }
    let number = |(stage, one, other): Position| {
        (starts[stage as usize] + one as usize * shapes[stage as usize].1.1) as u32 + other
    };
    let mut table = Table::new(budget);
    for (stage, (rows, columns)) in shapes {
        for (one, other) in
            (0..rows as u32).flat_map(|one| (0..columns as u32).map(move |other| (one, other)))
        {
            table.push(systems, (stage, one, other), |next| Ok(number(next)))?;
        }
    }
    let (_, solution) = table.solve(systems.is_safety())?;
    let wins = |one: u32, other: u32| {
        solution.winner(VertexId::new(number((Stage::States, one, other)))) == Player::Even
    };
    Ok(BitMatrix::from_rows(states.0, states.1, budget, |one, row| {
        right
            .states()
            .filter(|&other| wins(one, other))
            .for_each(|other| omegakit_support::bits::insert(row, other));
    })?)
}

/// Solves the part of the game that the `initial` pair reaches.
pub(super) fn outcome(
    systems: &Systems,
    initial: [u32; 2],
    budget: &Budget,
) -> Result<Outcome, Error> {
    let start = (Stage::States, initial[0], initial[1]);
    let solved = Solved::new(systems, std::iter::once(start), budget)?;
    let (holds, mut visited, mut strategy) =
        (solved.simulator_wins(start), Numbering::default(), Vec::new());
    visited.number(start);
    while let Some(position @ (_, left, right)) = visited.key(strategy.len()).filter(|_| !holds) {
        budget.check()?;
        let (mut action, mut next) = (Action::Mismatch, Vec::new());
        if let [chosen @ (_, set, _)] = solved.continuations(position)[..] {
            let mut replies = Vec::new();
            for offer in solved.continuations(chosen) {
                for reply in solved.continuations(offer) {
                    replies.push(Reply {
                        offer: ids(&systems.right.members[offer.2]),
                        pick: StateId::new(reply.2),
                    });
                    next.extend(
                        solved
                            .continuations(reply)
                            .into_iter()
                            .map(|pair| visited.number(pair) as usize),
                    );
                }
            }
            action = Action::Choice { successors: ids(&systems.left.members[set]), replies };
        }
        omegakit_support::sort_unique(&mut next);
        strategy.push(Challenge { pair: (StateId::new(left), StateId::new(right)), action, next });
    }
    Ok(Outcome::new(holds, strategy))
}
