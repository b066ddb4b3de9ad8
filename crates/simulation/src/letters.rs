//! The letters over which two automata are compared: all their letter classes, or a sample.

use omegakit_automata_core::internal::explicit::Lts;
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::{Graph, Link};
use omegakit_automata_core::{Budget, Error, Letter, Limit};
use omegakit_support::{Race, effort, within_steps};

use crate::sample::{Moves, Sample};

/// With no more classes than this beyond one for each label, a sample has little to save.
const FEW_CLASSES: usize = 32;

#[derive(Debug)]
pub(crate) enum Letters {
    Classes(Box<LetterClasses>),
    Sample(Box<Sample>),
}

impl Letters {
    /// Independent labels make exponentially many classes, while a sample costs labels times states
    /// even where the classes are few. So the two take turns.
    pub(crate) fn new(operands: [&Graph; 2], moves: Moves, budget: &Budget) -> Result<Self, Error> {
        let exact = |budget: &Budget| LetterClasses::new(&operands, budget).map(Box::new);
        if operands.iter().any(|graph| !graph.header.alphabet.is_propositional()) {
            return exact(budget).map(Self::Classes);
        }
        let sample = |budget: &Budget| {
            Ok::<_, Error>(Self::Sample(Box::new(Sample::new(operands, moves, budget)?)))
        };
        let labels: usize = operands.iter().map(|graph| graph.header.labels.count()).sum();
        let edges: usize = operands.iter().map(|graph| graph.links.items().len()).sum();
        let first_turn = effort::LETTERS_FIRST_TURN.of(labels);
        let (mut turns, mut last_turn) = (effort::back_off(first_turn), None);
        let mut race = Race::new(budget);
        race.enter("classes", |budget| {
            last_turn = turns.next();
            exact(budget).map(Self::Classes).map(Some)
        });
        race.enter("sample", |budget| sample(budget).map(Some));
        let letters = race.run_in_rounds(first_turn)?.expect("neither gives up");
        drop(race);
        let Self::Classes(mut classes) = letters else { return Ok(letters) };
        classes.set_budget(budget);
        let spelling_out = (classes.count() as u64).saturating_mul(edges as u64);
        let steps = spelling_out.max(last_turn.unwrap_or(0));
        let is_few = classes.count() <= FEW_CLASSES + labels;
        let smaller = if is_few { None } else { within_steps(budget, steps, sample)? };
        Ok(smaller.unwrap_or(Self::Classes(classes)))
    }

    /// The steps of `graph`, which is operand number `operand`.
    pub(crate) fn spell_out(
        &self,
        graph: &Graph,
        operand: usize,
        budget: &Budget,
        target: impl FnMut(&Link) -> u32,
    ) -> Result<Lts, Limit> {
        match self {
            Self::Classes(classes) => classes.spell_out_with(graph, operand, budget, target),
            Self::Sample(sample) => sample.spell_out(graph, operand, budget, target),
        }
    }

    pub(crate) fn letter(&mut self, letter: u32) -> Result<Letter, Limit> {
        match self {
            Self::Classes(classes) => classes.letter(letter, None),
            Self::Sample(sample) => Ok(sample.letter(letter)),
        }
    }
}
