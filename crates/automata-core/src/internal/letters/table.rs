//! The labels that the letters of a word satisfy.

use std::collections::HashMap;

use crate::internal::{Graph, LabelIndex, LabelNode};
use crate::{Budget, Error, Lasso};
use omegakit_support::Charge;

/// Which labels of an automaton hold at each position of a word.
#[derive(Debug)]
pub struct LetterTable<'a> {
    graph: &'a Graph,
    /// For each position: its named letter in the alphabet, or the number of its valuation.
    letters: Vec<usize>,
    /// For each group of 64 valuations, the truth of every label.
    truth: Vec<Vec<u64>>,
    _charge: Charge,
}

impl<'a> LetterTable<'a> {
    pub fn new(graph: &'a Graph, word: &Lasso, budget: &Budget) -> Result<Self, Error> {
        let alphabet = &graph.header.alphabet;
        crate::finite::require_same_words(graph.header.is_finite, word.is_finite())?;
        word.require_letters_of(alphabet)?;
        let (mut valuations, mut numbers) = (Vec::new(), HashMap::new());
        let letters =
            word.letters().take(word.prefix().len() + word.cycle().len()).map(
                |letter| match letter.name() {
                    Some(name) => alphabet.index_of(name).unwrap_or(usize::MAX),
                    None => *numbers.entry(letter).or_insert_with(|| {
                        valuations.push(letter);
                        valuations.len() - 1
                    }),
                },
            );
        let letters = letters.collect();
        let labels = &graph.header.labels;
        let words = valuations.len().div_ceil(64).saturating_mul(labels.count());
        let (mut truth, charge) = (Vec::new(), Charge::of::<u64>(words, budget)?);
        for group in valuations.chunks(64) {
            budget.check()?;
            truth.push(labels.evaluate(|atom| {
                let has = group.iter().rev().map(|letter| letter.has(alphabet.name(atom)));
                has.fold(0, |bits, has| bits << 1 | u64::from(has))
            }));
        }
        Ok(Self { graph, letters, truth, _charge: charge })
    }

    pub fn reads(&self, position: u32, label: LabelIndex) -> bool {
        let letter = self.letters[position as usize];
        if self.truth.is_empty() {
            self.graph.header.labels.get(label) == LabelNode::Atom(letter)
        } else {
            self.truth[letter / 64][label.index()] >> (letter % 64) & 1 == 1
        }
    }
}
