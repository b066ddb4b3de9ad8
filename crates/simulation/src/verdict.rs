//! Whether one Büchi automaton simulates another from the initial states, by the cheapest means that tells.

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_support::{bits, effort, within_steps};

use crate::approximants::Approximants;
use crate::buchi_game::{BuchiGame, Condition};
use crate::letters::Letters;
use crate::quotient::Quotient;
use crate::removals::Removals;
use crate::{Kind, Outcome, direct_strategy};

/// Bisimulation first. Then the game from the initial pairs, which suits deep automata with little choice,
/// takes turns with the approximants, which suit shallow ones. The matrix of all classes comes last.
pub(crate) fn decide(
    kind: Kind,
    sides: [&Nba; 2],
    letters: &mut Letters,
    budget: &Budget,
) -> Result<Outcome, Error> {
    let quotient = Quotient::new(sides, kind == Kind::Backward, budget)?;
    if quotient.matches(&sides[0].initial, &sides[1].initial) {
        return Ok(Outcome::new(true, Vec::new()));
    }
    let (merged, shape) = (quotient.merged(), quotient.shape());
    let mut approximants = Approximants::new(&merged, budget)?;
    let mut question = Question { kind, sides, quotient: &quotient, letters };
    let size = sides[0].size() + sides[1].size();
    let most = effort::simulation_game(size, shape);
    for steps in effort::back_off(effort::SIMULATION_FIRST_TURN.of(size)) {
        if kind != Kind::Backward
            && let Some(outcome) =
                within_steps(budget, steps.min(most), |budget| question.play(budget))?
        {
            return Ok(outcome);
        }
        let allowance = steps.saturating_mul(effort::APPROXIMANTS_WEIGHT);
        let allowance = allowance.min(effort::sparse_simulation(shape));
        if let Some(outcome) = question.by_approximants(&mut approximants, allowance, budget)? {
            return Ok(outcome);
        } else if steps >= most {
            break;
        }
    }
    match question.by_matrix(budget) {
        Err(Error::Limit(Limit::Memory)) => question
            .by_approximants(&mut approximants, u64::MAX, budget)?
            .ok_or(Limit::Memory.into()),
        outcome => outcome,
    }
}

struct Question<'a> {
    kind: Kind,
    sides: [&'a Nba; 2],
    quotient: &'a Quotient,
    letters: &'a mut Letters,
}

impl Question<'_> {
    fn condition(&self) -> Condition {
        match self.kind {
            Kind::Delayed => Condition::Delayed,
            Kind::Fair => Condition::Fair,
            _ => Condition::Direct,
        }
    }

    fn play(&mut self, budget: &Budget) -> Result<Outcome, Error> {
        let [left, right] = self.sides;
        BuchiGame::new(left, right, self.condition(), budget)?.outcome(self.letters, budget)
    }

    /// The delayed or the fair game to its end. Only the strategy for a no needs the states themselves.
    fn play_out(&mut self, budget: &Budget) -> Result<Outcome, Error> {
        let [left, right] = [0, 1].map(|it| self.sides[it].quotient(&self.quotient.partitions[it]));
        if 2 * left.size() * right.size() <= self.sides[0].size() * self.sides[1].size() {
            let game = BuchiGame::new(&left, &right, self.condition(), budget)?;
            if game.outcome(self.letters, budget)?.holds() {
                return Ok(Outcome::new(true, Vec::new()));
            }
        }
        self.play(budget)
    }

    fn refute(
        &mut self,
        start: u32,
        rank: impl Fn(u32, u32) -> u64,
        budget: &Budget,
    ) -> Result<Outcome, Error> {
        let starts = self.sides[1].initial.iter().map(|&other| (start, other));
        let (sides, is_backward) = (&self.quotient.sides, self.kind == Kind::Backward);
        let strategy =
            direct_strategy::strategy(sides, is_backward, starts, rank, self.letters, budget)?;
        Ok(Outcome::new(false, strategy))
    }

    fn by_approximants(
        &mut self,
        approximants: &mut Approximants<'_>,
        allowance: u64,
        budget: &Budget,
    ) -> Result<Option<Outcome>, Error> {
        let ([left, right], [lefts, rights]) = (self.sides, self.quotient.classes());
        while approximants.refine(allowance, budget)? {
            let is_lost = |&one: &u32| {
                let class = lefts[one as usize];
                !right.initial.iter().any(|&it| approximants.relates(class, rights[it as usize]))
            };
            let rank = |one, other| approximants.rank(lefts[one as usize], rights[other as usize]);
            // Forward simulation lies within the delayed and the fair one, so only its yes is theirs too.
            match left.initial.iter().copied().find(is_lost) {
                Some(_) if self.condition() != Condition::Direct => {
                    return self.play_out(budget).map(Some);
                }
                Some(start) => return self.refute(start, rank, budget).map(Some),
                None => {}
            }
        }
        Ok(approximants.is_exact().then(|| Outcome::new(true, Vec::new())))
    }

    fn by_matrix(&mut self, budget: &Budget) -> Result<Outcome, Error> {
        let ([left, right], quotient) = (self.sides, self.quotient);
        let [lefts, rights] = quotient.partitions.each_ref().map(|partition| &partition.block);
        let (order, [rows, columns]) = (quotient.matrix(None, budget)?, quotient.shape());
        let starts = bits::set_of(columns, right.initial.iter().map(|&it| rights[it as usize]));
        let is_lost = |&one: &u32| !bits::intersects(order.row(lefts[one as usize]), &starts);
        let Some(start) = left.initial.iter().copied().find(is_lost) else {
            return Ok(Outcome::new(true, Vec::new()));
        };
        drop(order);
        if self.condition() != Condition::Direct {
            return self.play_out(budget);
        }
        let mut removals = Removals::new(rows, columns, budget)?;
        quotient.matrix(Some(&mut removals), budget)?;
        let rank = |one, other| removals.rank(lefts[one as usize], rights[other as usize]);
        self.refute(start, rank, budget)
    }
}
