//! The challenger's strategy against backward simulation.

use omegakit_automata_core::internal::explicit::{Nba, Step};
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::support::{BitMatrix, Charged, Csr, Meter, Numbering};
use omegakit_automata_core::{Budget, Limit, StateId};

use crate::{Action, Challenge};

/// The pairs outside a backward simulation that the challenger can keep the play in.
pub(crate) struct BackwardGame {
    /// The first `starts` of them are the initial ones.
    pairs: Charged<Numbering<(u32, u32)>>,
    starts: usize,
    mismatched: Charged<Vec<u32>>,
    /// The pair and the step of each move whose answers all stay outside the simulation.
    moves: Charged<Vec<(u32, Step)>>,
    /// For each move, the pairs that the answers lead to.
    answers: Charged<Csr<u32>>,
}

impl BackwardGame {
    pub(crate) fn new(
        left: &Nba,
        right: &Nba,
        order: &BitMatrix,
        start: u32,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let mut game = Self {
            pairs: Charged::new(budget),
            starts: right.initial.len(),
            mismatched: Charged::new(budget),
            moves: Charged::new(budget),
            answers: Charged::new(budget),
        };
        let (left_flags, right_flags) = (left.backward_flags(), right.backward_flags());
        let (left_steps, right_steps) = (left.lts.reversed(), right.lts.reversed());
        right.initial.iter().try_for_each(|&other| game.pairs.number((start, other)).map(drop))?;
        let mut meter = Meter::new(budget);
        for pair in 0u32.. {
            let Some(&(one, other)) = game.pairs.keys().get(pair as usize) else { break };
            if left_flags[one as usize] & !right_flags[other as usize] != 0 {
                game.mismatched.push(pair)?;
                continue;
            }
            for &step in &left_steps.steps[one] {
                let answers = right_steps.on(other, step.letter);
                meter.tick(answers.len() + 1)?;
                if answers.iter().all(|answer| !order.get(step.target, answer.target)) {
                    for answer in answers {
                        game.answers.push(game.pairs.number((step.target, answer.target))?)?;
                    }
                    game.answers.end_row()?;
                    game.moves.push((pair, step))?;
                }
            }
        }
        Ok(game)
    }

    /// For each pair but the mismatched, a move whose answers were all won before: so no play circles.
    fn winning_moves(&self, budget: &Budget) -> Result<Vec<Option<u32>>, Limit> {
        let (count, mut meter) = (self.pairs.keys().len(), Meter::new(budget));
        let askers =
            Charged::adopt(self.answers.reversed(count, |play, &pair| (pair, play)), budget)?;
        let mut open: Vec<usize> = self.answers.rows().map(<[u32]>::len).collect();
        let mut chosen = vec![None; count];
        let unanswered =
            (0u32..).zip(&open).filter(|&(_, &answers)| answers == 0).map(|(play, _)| play);
        let mut ready: std::collections::VecDeque<u32> = unanswered.collect();
        let mut won = self.mismatched.to_vec();
        loop {
            for pair in won.drain(..) {
                meter.tick(askers[pair].len() + 1)?;
                for &play in &askers[pair] {
                    open[play as usize] -= 1;
                    ready.extend((open[play as usize] == 0).then_some(play));
                }
            }
            let Some(play) = ready.pop_front() else { return Ok(chosen) };
            let (pair, _) = self.moves[play as usize];
            if chosen[pair as usize].is_none() {
                chosen[pair as usize] = Some(play);
                won.push(pair);
            }
        }
    }

    pub(crate) fn strategy(
        &self,
        classes: &mut LetterClasses,
        budget: &Budget,
    ) -> Result<Vec<Challenge>, Limit> {
        let chosen = self.winning_moves(budget)?;
        let (mut reached, mut strategy) = (Charged::<Numbering<u32>>::new(budget), Vec::new());
        (0..self.starts as u32).try_for_each(|pair| reached.number(pair).map(drop))?;
        while let Some(&pair) = reached.keys().get(strategy.len()) {
            let (mut action, mut next) = (Action::Mismatch, Vec::new());
            if let Some(play) = chosen[pair as usize] {
                let (_, step) = self.moves[play as usize];
                let (letter, source) =
                    (classes.letter(step.letter, None)?, StateId::new(step.target));
                action = Action::StepBack { letter, source };
                for &answer in &self.answers[play] {
                    next.push(reached.number(answer)? as usize);
                }
            }
            let (left, right) = self.pairs.keys()[pair as usize];
            strategy.push(Challenge {
                pair: (StateId::new(left), StateId::new(right)),
                action,
                next,
            });
        }
        Ok(strategy)
    }
}
