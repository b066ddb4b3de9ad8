//! Letter classes for a few labels at a time.
//!
//! One table of classes for a whole automaton is exponential in its independent labels. A state of a
//! subset construction looks at only some of them, and in a product only within the label of one edge.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::JointLabels;
use super::splitter::Splitter;
use crate::internal::{Graph, LabelIndex};
use crate::{Budget, Error, Limit};
use omegakit_bdd::Function;
use omegakit_support::{Charged, Interner, NONE, Numbering, sort_unique};

/// Which classes a split gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Classes {
    /// Every set of labels that some letter satisfies.
    All,
    /// Those on which a minimal set of labels holds. To find a word that an automaton rejects, no
    /// other letter is needed.
    Weakest,
}

/// Letters on which the same labels hold.
#[derive(Clone, Copy, Debug)]
pub struct Class {
    /// As in [`JointLabels`].
    pub meaning: u32,
    /// The number of the set of those labels.
    pub holding: u32,
}

/// Numbers the labels by their meanings, and sets of those numbers. Each split is made once.
#[derive(Debug)]
pub struct LocalLetters {
    /// The labels that it splits.
    pub labels: JointLabels,
    wanted: Classes,
    has_unread_letters: bool,
    meanings: Numbering<u32>,
    sets: Charged<Interner<u32>>,
    classes: Charged<Vec<Class>>,
    splits: Charged<FxHashMap<(u32, u32), Range<u32>>>,
}

impl LocalLetters {
    /// Fails if the alphabets of `operands` cannot be aligned.
    pub fn new(operands: &[&Graph], wanted: Classes, budget: &Budget) -> Result<Self, Error> {
        let (sets, classes, splits) =
            (Charged::new(budget), Charged::new(budget), Charged::new(budget));
        let labels = JointLabels::new(operands, budget)?;
        let meanings = Numbering::default();
        Ok(Self { labels, wanted, has_unread_letters: false, meanings, sets, classes, splits })
    }

    /// Makes every split cover the named letters that none of its labels reads, as a complement needs.
    #[must_use]
    pub fn with_unread_letters(self) -> Self {
        Self { has_unread_letters: true, ..self }
    }

    /// The number of a label on an edge of an operand, unless no letter satisfies it.
    pub fn number(&mut self, operand: usize, label: LabelIndex) -> Option<u32> {
        let meaning = self.labels.meaning(operand, label);
        (meaning != Function::FALSE.index() || !self.labels.alphabet().is_propositional())
            .then(|| self.meanings.number(meaning))
    }

    /// How many labels have a number.
    pub fn count(&self) -> usize {
        self.meanings.keys().len()
    }

    /// The number of a set of numbered labels, which it sorts.
    pub fn set_of(&mut self, labels: &mut Vec<u32>) -> Result<u32, Limit> {
        self.labels.bdd.meter.tick(8 + 2 * labels.len())?;
        sort_unique(labels);
        Ok(self.sets.intern(labels)?.0)
    }

    /// The labels of a set, in order.
    #[inline]
    pub fn members(&self, set: u32) -> &[u32] {
        &self.sets[set]
    }

    /// The class at an index that [`split`](Self::split) gave.
    #[inline]
    pub fn class(&self, index: u32) -> Class {
        self.classes[index as usize]
    }

    /// The indices of the classes that the labels in `set` make of the letters of the meaning `care`.
    ///
    /// Without `care` it splits all letters, but of named ones only those in `set`, unless that is empty.
    #[inline]
    pub fn split(&mut self, set: u32, care: Option<u32>) -> Result<Range<u32>, Limit> {
        let key = (set, care.unwrap_or(NONE));
        if let Some(known) = self.splits.get(&key) {
            return Ok(known.clone());
        }
        let first = self.classes.len() as u32;
        match (self.labels.alphabet().is_propositional(), self.wanted) {
            (false, _) => self.add_named(set, care)?,
            (true, Classes::All) => {
                self.add_all(set, care.map_or(Function::TRUE, Function::from_index))?
            }
            (true, Classes::Weakest) => {
                self.add_weakest(set, care.map_or(Function::TRUE, Function::from_index))?
            }
        }
        let classes = first..self.classes.len() as u32;
        self.splits.insert(key, classes.clone()).map(|()| classes)
    }

    /// What [`split`](Self::split) gives without `care`, if that takes no work.
    #[inline]
    pub fn known_split(&self, set: u32) -> Option<Range<u32>> {
        self.splits.get(&(set, NONE)).cloned()
    }

    fn add(&mut self, meaning: u32, holding: &[u32]) -> Result<(), Limit> {
        self.labels.bdd.meter.tick(16 + holding.len())?;
        self.classes.push(Class { meaning, holding: self.sets.intern(holding)?.0 })
    }

    fn add_named(&mut self, set: u32, care: Option<u32>) -> Result<(), Limit> {
        let letters: Vec<u32> = match (care, self.members(set)) {
            (Some(letter), _) => vec![letter],
            (None, labels) if labels.is_empty() || self.has_unread_letters => {
                (0..self.labels.alphabet().names().len() as u32).collect()
            }
            (None, labels) => {
                labels.iter().map(|&label| self.meanings.keys()[label as usize]).collect()
            }
        };
        letters.into_iter().try_for_each(|letter| {
            let label = self
                .meanings
                .find(letter)
                .filter(|label| self.members(set).binary_search(label).is_ok());
            self.add(letter, label.as_slice())
        })
    }

    /// The function of the letters on which all labels of `set` hold.
    pub fn conjunction(&mut self, set: u32) -> Result<u32, Limit> {
        let mut functions = self.functions(set);
        self.labels.bdd.all(&mut functions).map(Function::index)
    }

    fn functions(&self, set: u32) -> Vec<Function> {
        self.members(set)
            .iter()
            .map(|&label| Function::from_index(self.meanings.keys()[label as usize]))
            .collect()
    }

    fn add_all(&mut self, set: u32, care: Function) -> Result<(), Limit> {
        let functions = self.functions(set);
        let splitter = Splitter::new(&mut self.labels.bdd, &functions, care, None)?;
        for class in 0..splitter.class_count() as u32 {
            let members = splitter.union_of(&mut self.labels.bdd, &[class])?;
            let meaning = self.labels.bdd.and(members, care)?;
            let holding =
                splitter.signature(class).iter().map(|&place| self.members(set)[place as usize]);
            self.add(meaning.index(), &holding.collect::<Vec<_>>())?;
        }
        Ok(())
    }

    /// Avoiding each label in turn, where that is still possible, leaves a minimal set. The letters on
    /// which all of that set hold are then done with.
    fn add_weakest(&mut self, set: u32, mut open: Function) -> Result<(), Limit> {
        let (functions, mut holding) = (self.functions(set), Vec::new());
        while open != Function::FALSE {
            let bdd = &mut self.labels.bdd;
            let (mut class, mut covered) = (open, Function::TRUE);
            bdd.meter.tick(4 * functions.len())?;
            holding.clear();
            for (&label, &function) in self.sets[set].iter().zip(&functions) {
                match bdd.and(class, !function)? {
                    Function::FALSE => {
                        holding.push(label);
                        covered = bdd.and(covered, function)?;
                    }
                    without => class = without,
                }
            }
            open = bdd.and(open, !covered)?;
            self.add(class.index(), &holding)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::{Acceptance, Alphabet, Automaton, Letter};
    use omegakit_support::Rng;

    const NAMES: [&str; 4] = ["a", "b", "c", "d"];

    /// One state for each of some sums of products.
    fn random_labels(rng: &mut Rng) -> Automaton {
        let mut builder =
            Automaton::builder(Alphabet::propositions(NAMES).unwrap(), Acceptance::all());
        let atoms = NAMES.map(|name| builder.atom(name));
        let literals = [atoms, atoms.map(|atom| builder.not(atom))].concat();
        for _ in 0..6 {
            let cubes = Vec::from_iter(
                (0..=rng.below(3)).map(|_| builder.and((0..2).map(|_| *rng.pick(&literals)))),
            );
            let (state, label) = (builder.add_state(), builder.or(cubes));
            builder.add_edge(state, label, state);
        }
        builder.build().unwrap()
    }

    #[test]
    fn the_classes_are_the_sets_of_labels_that_some_letter_satisfies() {
        let mut rng = Rng::new(1);
        for wanted in [Classes::All, Classes::Weakest].repeat(200) {
            let automaton = random_labels(&mut rng);
            let mut letters =
                LocalLetters::new(&[&automaton.0], wanted, &Budget::unlimited()).unwrap();
            let labels = Vec::from_iter(automaton.edges().map(|edge| edge.label()));
            let numbered = Vec::from_iter(
                labels[1..]
                    .iter()
                    .filter_map(|&label| Some((letters.number(0, label.index)?, label))),
            );
            let holding = |letter: &Letter| {
                BTreeSet::from_iter(
                    numbered
                        .iter()
                        .filter(|(_, label)| automaton.matches(*label, letter))
                        .map(|pair| pair.0),
                )
            };
            let valuations = (0..16).map(|bits| {
                Letter::valuation((0..4).filter(|bit| bits >> bit & 1 == 1).map(|bit| NAMES[bit]))
            });
            let all = BTreeSet::from_iter(
                valuations
                    .filter(|letter| automaton.matches(labels[0], letter))
                    .map(|letter| holding(&letter)),
            );
            let is_wanted = |set: &&BTreeSet<u32>| {
                wanted == Classes::All
                    || !all.iter().any(|other| other != *set && other.is_subset(set))
            };

            let set = letters.set_of(&mut numbered.iter().map(|pair| pair.0).collect()).unwrap();
            let care = letters.labels.meaning(0, labels[0].index);
            let mut found = Vec::from_iter(letters.split(set, Some(care)).unwrap().map(|index| {
                let class = letters.class(index);
                let letter = letters.labels.letter(class.meaning);
                assert!(
                    automaton.matches(labels[0], &letter)
                        && holding(&letter).iter().eq(letters.members(class.holding))
                );
                holding(&letter)
            }));
            found.sort();
            assert!(found.iter().eq(all.iter().filter(is_wanted)), "{wanted:?} {automaton:?}");
        }
    }
}
