//! Questions about the labels of one automaton that need no letter classes.

use rustc_hash::FxHashMap;

use super::functions::compile;
use crate::internal::{Graph, LabelIndex, LabelNode, LabelText, Labels, Link};
use crate::lasso::Content;
use crate::{Alphabet, Budget, Error, Letter, Limit};
use omegakit_bdd::{Bdd, Function};
use omegakit_support::Charge;

/// The meaning of each label on an edge: a Boolean function, or the number of a named letter.
#[derive(Debug)]
pub struct CompiledLabels {
    alphabet: Alphabet,
    bdd: Bdd,
    meanings: Vec<u32>,
    letters: FxHashMap<u32, Letter>,
}

/// The named letter at `index`.
pub(super) fn named_letter(alphabet: &Alphabet, index: u32) -> Letter {
    Letter(Content::Named(alphabet.shared_name(index)))
}

/// The valuation in which the propositions at `indices` are true.
pub(super) fn valuation(alphabet: &Alphabet, indices: &[u32]) -> Letter {
    Letter::valuation(indices.iter().map(|&index| alphabet.name(index as usize)))
}

impl CompiledLabels {
    /// The labels of `graph`, over its own alphabet.
    pub fn new(graph: &Graph, budget: &Budget) -> Result<Self, Limit> {
        Self::over(graph.header.alphabet.clone(), graph, budget)
    }

    /// Orders the propositions by name, which makes [`canonical_text`](Self::canonical_text) so.
    pub fn in_name_order(graph: &Graph, budget: &Budget) -> Result<Self, Error> {
        let alphabet = &graph.header.alphabet;
        let mut names: Vec<&str> = alphabet.names().collect();
        names.sort_unstable();
        let sorted = if alphabet.is_propositional() {
            Alphabet::propositions(names)?
        } else {
            alphabet.clone()
        };
        Ok(Self::over(sorted, graph, budget)?)
    }

    /// Quantifies the other propositions out of every label.
    pub fn keep_only(&mut self, is_kept: impl Fn(&str) -> bool) -> Result<(), Limit> {
        let hidden = (0..).zip(self.alphabet.names()).filter(|(_, name)| !is_kept(name));
        let hidden = self.bdd.cube(hidden.map(|(variable, _)| (variable, true)))?;
        for meaning in self.meanings.iter_mut().filter(|_| hidden != Function::TRUE) {
            *meaning = self.bdd.exists(Function::from_index(*meaning), hidden)?.index();
        }
        Ok(())
    }

    /// A text that depends only on the meaning of `label` and the order of the propositions.
    pub fn canonical_text(&mut self, label: LabelIndex) -> Result<String, Limit> {
        let meaning = self.meaning(label);
        if !self.alphabet.is_propositional() {
            return Ok(self.alphabet.name(meaning as usize).to_owned());
        }
        let mut labels = Labels::default();
        let label =
            super::cover::label_of(&mut self.bdd, Function::from_index(meaning), &mut labels)?;
        let text = LabelText::new(&labels, |atom| format!("{:?}", self.alphabet.name(atom)));
        Ok(text
            .aliases()
            .fold(text.of(label), |all, (alias, part)| format!("{all}; {alias} = {part}")))
    }

    fn over(alphabet: Alphabet, graph: &Graph, budget: &Budget) -> Result<Self, Limit> {
        let labels = &graph.header.labels;
        let mut bdd = Bdd::new(budget);
        let meanings =
            if alphabet.is_propositional() {
                compile(&mut bdd, graph, &alphabet)?.into_iter().map(Function::index).collect()
            } else {
                labels
                    .ids()
                    .map(|id| {
                        if let LabelNode::Atom(letter) = labels.get(id) { letter as u32 } else { 0 }
                    })
                    .collect()
            };
        Ok(Self { alphabet, bdd, meanings, letters: FxHashMap::default() })
    }

    /// Whether some letter satisfies a label on an edge.
    #[inline]
    pub fn is_satisfiable(&self, label: LabelIndex) -> bool {
        !self.alphabet.is_propositional() || self.function(label) != Function::FALSE
    }

    /// A number that two labels share exactly when they have the same letters.
    pub fn meaning(&self, label: LabelIndex) -> u32 {
        self.meanings[label.index()]
    }

    fn function(&self, label: LabelIndex) -> Function {
        Function::from_index(self.meaning(label))
    }

    /// A letter of a satisfiable label.
    pub fn letter(&mut self, label: LabelIndex) -> Letter {
        self.letter_of(self.meaning(label))
    }

    /// A letter of a meaning that has one.
    fn letter_of(&mut self, meaning: u32) -> Letter {
        if !self.alphabet.is_propositional() {
            return named_letter(&self.alphabet, meaning);
        }
        let letter = self.letters.entry(meaning);
        letter
            .or_insert_with(|| {
                valuation(&self.alphabet, &self.bdd.witness(Function::from_index(meaning)))
            })
            .clone()
    }

    /// Every valuation of a label, as its true propositions; `None` if there are more than `most`.
    pub fn valuations(
        &mut self,
        label: LabelIndex,
        most: usize,
    ) -> Result<Option<Vec<Vec<u32>>>, Limit> {
        let (mut found, mut charge) = (Vec::new(), Charge::new(self.bdd.meter.budget()));
        let (mut bytes, variables) = (0, self.alphabet.names().len() as u32);
        let mut stack = vec![(self.function(label), 0, Vec::new())];
        while let Some((function, variable, chosen)) = stack.pop().filter(|_| found.len() <= most) {
            self.bdd.meter.tick(8)?;
            if function != Function::FALSE && variable == variables {
                bytes += size_of::<Vec<u32>>() + size_of_val(&chosen[..]);
                charge.set(bytes)?;
                found.push(chosen);
            } else if function != Function::FALSE {
                let [low, high] = self.bdd.cofactors(function, variable);
                stack.extend([
                    (high, variable + 1, [&chosen[..], &[variable]].concat()),
                    (low, variable + 1, chosen),
                ]);
            }
        }
        Ok((found.len() <= most).then_some(found))
    }

    /// The first state with two edges that share a letter but differ in target or marks.
    pub fn first_choice(&mut self, graph: &Graph) -> Result<Option<(u32, Letter)>, Limit> {
        let mut edges = Vec::new();
        for state in graph.states() {
            if let Some(letter) = self.choice(&graph.links[state], &mut edges)? {
                return Ok(Some((state, letter)));
            }
        }
        Ok(None)
    }

    /// All such states.
    pub fn states_with_choice(&mut self, graph: &Graph) -> Result<Vec<u32>, Limit> {
        let mut edges = Vec::new();
        let choice = |it: u32| Ok(self.choice(&graph.links[it], &mut edges)?.map(|_| it));
        graph.states().map(choice).filter_map(Result::transpose).collect()
    }

    /// `edges` is scratch space.
    #[inline]
    fn choice(
        &mut self,
        links: &[Link],
        edges: &mut Vec<((u32, u32), Function)>,
    ) -> Result<Option<Letter>, Limit> {
        self.bdd.meter.tick(1 + links.len())?;
        if !self.alphabet.is_propositional() {
            let shared = links.windows(2).find(|pair| pair[0].label == pair[1].label);
            return Ok(shared.map(|pair| self.letter(pair[0].label)));
        }
        edges.clear();
        edges.extend(
            links.iter().map(|link| ((link.target, link.marks), self.function(link.label))),
        );
        edges.sort_unstable();
        let mut taken = Function::FALSE;
        for alike in edges.chunk_by(|one, other| one.0 == other.0) {
            let earlier = taken;
            for &(_, function) in alike {
                let shared = self.bdd.and(earlier, function)?;
                if shared != Function::FALSE {
                    return Ok(Some(self.letter_of(shared.index())));
                }
                taken = self.bdd.or(taken, function)?;
            }
        }
        Ok(None)
    }

    /// Whether no two edges of a state share a letter, even if they agree in all else.
    pub fn are_disjoint(&mut self, graph: &Graph) -> Result<bool, Limit> {
        if !self.alphabet.is_propositional() {
            return Ok(self.first_choice(graph)?.is_none());
        }
        for links in graph.links.rows() {
            self.bdd.meter.tick(1 + links.len())?;
            let mut taken = Function::FALSE;
            for link in links {
                let function = self.function(link.label);
                if self.bdd.meets(taken, function)? {
                    return Ok(false);
                }
                taken = self.bdd.or(taken, function)?;
            }
        }
        Ok(true)
    }

    /// Whether every state has an edge for every letter.
    pub fn covers_every_letter(&mut self, graph: &Graph) -> Result<bool, Limit> {
        for links in graph.links.rows() {
            self.bdd.meter.tick(1 + links.len())?;
            let mut meanings = Vec::from_iter(links.iter().map(|link| self.function(link.label)));
            meanings.dedup();
            let is_covered = if self.alphabet.is_propositional() {
                self.bdd.any(&mut meanings)? == Function::TRUE
            } else {
                meanings.len() == self.alphabet.names().len()
            };
            if !is_covered {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
