//! The product of an automaton and the positions of a lasso.

use std::collections::HashMap;

use super::{Csr, Graph, MarkedGraph, MarkedStep, Meter, Numbering, Path};
use crate::{Budget, Error, Label, LabelId, Lasso, Limit};

/// One step of a run: from `state` at `position` of the word, along the edge number `link`.
#[derive(Clone, Copy, Debug)]
pub struct Visit {
    pub state: u32,
    pub position: u32,
    pub link: u32,
}

/// A nondeterministic automaton, and the lengths of the two parts of a word.
#[derive(Debug)]
pub struct WordProduct<'a> {
    pub graph: &'a Graph,
    pub prefix: usize,
    pub cycle: usize,
}

impl WordProduct<'_> {
    pub fn next_position(&self, position: u32) -> u32 {
        if position as usize + 1 == self.prefix + self.cycle {
            self.prefix as u32
        } else {
            position + 1
        }
    }

    /// An accepting run, where `reads` tells whether a label holds at a position.
    pub fn accepting_path(
        &self,
        reads: impl Fn(u32, LabelId) -> bool,
        budget: &Budget,
    ) -> Result<Option<Path<Visit>>, Limit> {
        let graph = self.graph;
        let mut meter = Meter::new(budget);
        let mut nodes = Numbering::default();
        let initial = graph.initial.iter().map(|&state| nodes.number((state, 0))).collect();
        let (mut steps, mut visits) = (Csr::default(), Vec::new());
        while let Some((state, position)) = nodes.key(steps.len()) {
            meter.tick(4 + graph.links[state].len())?;
            for (index, link) in graph.links.range(state).zip(&graph.links[state]) {
                if reads(position, link.label) {
                    meter.grow::<u32>(12)?;
                    let target = nodes.number((link.target, self.next_position(position)));
                    steps.push(MarkedStep {
                        target,
                        marks: link.marks,
                        origin: visits.len() as u32,
                    });
                    visits.push(Visit { state, position, link: index as u32 });
                }
            }
            steps.end_row();
        }
        drop(nodes);
        let product = MarkedGraph {
            steps,
            initial,
            formula: graph.header.formula(),
            marks: &graph.header.marks,
        };
        Ok(product
            .accepting_lasso(budget)?
            .map(|path| path.map(|step| visits[step.origin as usize])))
    }
}

/// Which labels of an automaton hold at each position of a word.
#[derive(Debug)]
pub struct LetterTable<'a> {
    graph: &'a Graph,
    /// For each position: its named letter in the alphabet, or the number of its valuation.
    letters: Vec<usize>,
    /// For each group of 64 valuations, the truth of every label.
    truth: Vec<Vec<u64>>,
}

impl<'a> LetterTable<'a> {
    pub fn new(graph: &'a Graph, word: &Lasso, budget: &Budget) -> Result<Self, Error> {
        let alphabet = &graph.header.alphabet;
        if alphabet.is_propositional() == word.cycle()[0].name().is_some() {
            return Err(Error::AlphabetMismatch);
        }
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
        let mut truth = Vec::new();
        for group in valuations.chunks(64) {
            budget.check()?;
            truth.push(graph.header.labels.evaluate(|atom| {
                let has = group.iter().rev().map(|letter| letter.has(alphabet.name(atom)));
                has.fold(0, |bits, has| bits << 1 | u64::from(has))
            }));
        }
        Ok(Self { graph, letters, truth })
    }

    pub fn reads(&self, position: u32, label: LabelId) -> bool {
        let letter = self.letters[position as usize];
        if self.truth.is_empty() {
            self.graph.header.labels.get(label) == Label::Atom(letter)
        } else {
            self.truth[letter / 64][label.index()] >> (letter % 64) & 1 == 1
        }
    }
}
