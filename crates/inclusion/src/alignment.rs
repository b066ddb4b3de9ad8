//! From two symbolic automata to a [`Pair`] over few letters, and back for counterexamples.

use omegakit_automata_core::internal::explicit::{Lts, Nba, Path, Triple, WordProduct};
use omegakit_automata_core::internal::letters::{LetterClasses, representatives};
use omegakit_automata_core::internal::{AsGraph, LabelIndex};
use omegakit_automata_core::{AnyAutomaton, Automaton, Budget, Error, Lasso, Letter};
use omegakit_constructions::to_buchi;
use omegakit_support::{FixedBitSet, Interner, NONE};
use rustc_hash::FxHashMap;

use crate::pair::{Answer, Pair, Verdict};

#[derive(Debug)]
pub(crate) struct Alignment {
    smaller: Automaton,
    classes: LetterClasses,
    /// The letter of the pair for each class, or [`NONE`].
    letters: Vec<u32>,
}

/// Any state-based Büchi condition will do, however it is written.
pub(crate) fn as_buchi(automaton: &AnyAutomaton, budget: &Budget) -> Result<Automaton, Error> {
    match automaton {
        AnyAutomaton::Nondeterministic(plain) if plain.graph().accepting_states().is_some() => {
            Ok(plain.clone())
        }
        _ => to_buchi(automaton, budget),
    }
}

/// The classes of the whole pair if they are few, or else those of a part of `smaller` that will do.
fn with_classes(
    smaller: Automaton,
    larger: &Automaton,
    budget: &Budget,
) -> Result<(Automaton, LetterClasses), Error> {
    let classes_of = |smaller: &Automaton, budget: &Budget| {
        LetterClasses::for_inclusion(smaller.graph(), larger.graph(), budget)
    };
    let operands = [smaller.graph(), larger.graph()];
    if let Some(classes) =
        LetterClasses::if_few(&operands, budget, |budget| classes_of(&smaller, budget))?
    {
        return Ok((smaller, classes));
    }
    let part = representatives(smaller.graph(), larger.graph(), budget)?;
    classes_of(&part, budget).map(|classes| (part, classes))
}

impl Alignment {
    pub(crate) fn new(
        smaller: &AnyAutomaton,
        larger: &AnyAutomaton,
        trim: bool,
        budget: &Budget,
    ) -> Result<(Self, Pair), Error> {
        let (smaller, larger) = (as_buchi(smaller, budget)?, as_buchi(larger, budget)?);
        let (smaller, classes) = with_classes(smaller, &larger, budget)?;
        let mut pair = Pair {
            smaller: Nba::new(&smaller, &classes, 0, budget)?,
            larger: Nba::new(&larger, &classes, 1, budget)?,
        };
        if trim {
            pair.trim(budget)?;
        }
        let letters = merge_letters(&mut pair);
        Ok((Self { smaller, classes, letters }, pair))
    }

    pub(crate) fn answer(&mut self, verdict: Verdict, budget: &Budget) -> Result<Answer, Error> {
        // The classes may have been made within an allowance, or in a race that is over.
        self.classes.set_budget(budget);
        match verdict {
            Verdict::Included => Ok(Answer::Included),
            Verdict::Counterexample(word) => self.lift(&word, budget).map(Answer::Counterexample),
        }
    }

    /// A word of the smaller automaton whose letters stand for those of `word`.
    fn lift(&mut self, word: &Path<u32>, budget: &Budget) -> Result<Lasso, Error> {
        let (graph, wanted) = (self.smaller.graph(), [&word.prefix[..], &word.cycle].concat());
        let class_at = |position: u32, label: LabelIndex| {
            self.classes
                .of(0, label)
                .iter()
                .copied()
                .find(|&class| self.letters[class as usize] == wanted[position as usize])
        };
        let product = WordProduct { graph, prefix: word.prefix.len(), cycle: word.cycle.len() };
        let run = product
            .accepting_path(|position, label| class_at(position, label).is_some(), budget)?;
        let run = run.ok_or_else(|| {
            Error::Internal("the smaller automaton rejects the counterexample".into())
        })?;
        let choices = run.map(|visit| {
            let label = graph.links.items()[visit.link as usize].label;
            (class_at(visit.position, label).unwrap_or(NONE), label)
        });
        let mut known: FxHashMap<(u32, LabelIndex), Letter> = FxHashMap::default();
        for &(class, label) in choices.prefix.iter().chain(&choices.cycle) {
            if let std::collections::hash_map::Entry::Vacant(entry) = known.entry((class, label)) {
                entry.insert(self.classes.letter(class, Some(label))?);
            }
        }
        let letters = choices.map(|choice| known[&choice].clone());
        Lasso::new(letters.prefix, letters.cycle)
    }
}

/// Keeps the letters that the smaller automaton reads, and merges those that the larger one cannot
/// tell apart: it accepts a word exactly if it accepts the merged one. Returns the new letters.
fn merge_letters(pair: &mut Pair) -> Vec<u32> {
    let is_read = letters_read(&pair.smaller.lts);
    let mut behaviours = Interner::default();
    let edges = pair.larger.lts.pairs_by_letter();
    let letters: Vec<u32> = edges
        .rows()
        .enumerate()
        .map(|(letter, edges)| if is_read[letter] { behaviours.intern(edges).0 } else { NONE })
        .collect();
    if behaviours.len() < letters.len() {
        let renamed = pair
            .smaller
            .lts
            .triples()
            .map(|it| Triple { letter: letters[it.letter as usize], ..it });
        pair.smaller.lts = Lts::new(pair.smaller.state_count(), behaviours.len(), renamed);
        let kept = behaviours.slices().entries().map(|(letter, &(source, target))| Triple {
            source,
            letter,
            target,
        });
        pair.larger.lts = Lts::new(pair.larger.state_count(), behaviours.len(), kept);
    }
    letters
}

fn letters_read(lts: &Lts) -> FixedBitSet {
    let mut is_read = FixedBitSet::with_capacity(lts.letters);
    is_read.extend(lts.steps.items().iter().map(|step| step.letter as usize));
    is_read
}

/// Drops the edges of the larger automaton on letters that the smaller one no longer reads.
pub(crate) fn drop_unread_letters(Pair { smaller, larger }: &mut Pair) {
    let is_read = letters_read(&smaller.lts);
    if !is_read.is_full() {
        larger.lts = larger.lts.filtered(|step| is_read[step.letter as usize]);
    }
}
