//! The labels of several automata as sets of letters over one alphabet, without splitting any.

use rustc_hash::FxHashMap;

use super::classes::joint_alphabet;
use super::compiled::{named_letter, valuation};
use super::cover;
use super::functions::compile;
use super::quantify::exists;
use crate::internal::{Graph, LabelIndex, LabelNode, Labels};
use crate::{Alphabet, Budget, Error, Letter, Limit};
use omegakit_bdd::{Bdd, FALSE, Implied, Node, Operator};
use omegakit_support::{Charged, NONE};

/// A *meaning* is a Boolean function, or the position of a named letter in the joint alphabet.
#[derive(Debug)]
pub struct JointLabels {
    alphabet: Alphabet,
    pub(super) bdd: Bdd,
    /// For each operand, the meaning of each label that is on an edge.
    meanings: Vec<Vec<u32>>,
    /// What each of those meanings implies.
    implied: Vec<Implied>,
    letters: FxHashMap<u32, Letter>,
    written: Charged<FxHashMap<u32, LabelIndex>>,
}

impl JointLabels {
    pub fn new(operands: &[&Graph], budget: &Budget) -> Result<Self, Error> {
        Ok(Self::over(joint_alphabet(operands)?, operands, budget)?)
    }

    /// The labels of one automaton, as operand 0.
    pub fn of(graph: &Graph, budget: &Budget) -> Result<Self, Limit> {
        Self::over(graph.header.alphabet.clone(), &[graph], budget)
    }

    fn over(alphabet: Alphabet, operands: &[&Graph], budget: &Budget) -> Result<Self, Limit> {
        let mut bdd = Bdd::new(budget);
        let meanings = operands.iter().map(|graph| {
            if alphabet.is_propositional() {
                return compile(&mut bdd, graph, &alphabet);
            }
            let (labels, positions) =
                (&graph.header.labels, graph.header.alphabet.positions_in(&alphabet));
            let position = |id| {
                if let LabelNode::Atom(letter) = labels.get(id) { positions[letter] } else { NONE }
            };
            Ok(labels.ids().map(position).collect())
        });
        let meanings = meanings.collect::<Result<_, _>>()?;
        let (letters, written) = (FxHashMap::default(), Charged::new(budget));
        Ok(Self { alphabet, implied: bdd.implied(), bdd, meanings, letters, written })
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    #[inline]
    pub fn meaning(&self, operand: usize, label: LabelIndex) -> u32 {
        self.meanings[operand][label.index()]
    }

    /// The root of a function.
    pub fn node(&self, function: u32) -> Node {
        self.bdd.node(function)
    }

    /// The letters that the functions of two labels share, if there are any.
    #[inline]
    pub fn overlap(&mut self, one: u32, other: u32) -> Result<Option<u32>, Limit> {
        if self.implied[one as usize].contradicts(self.implied[other as usize]) {
            return Ok(None);
        }
        Ok(Some(self.bdd.apply(Operator::And, one, other)?).filter(|&both| both != FALSE))
    }

    /// The letters of the function `one` that `other` lacks, if there are any.
    pub fn remainder(&mut self, one: u32, other: u32) -> Result<Option<u32>, Limit> {
        Ok(Some(self.bdd.apply(Operator::Minus, one, other)?).filter(|&rest| rest != FALSE))
    }

    /// Whether the function of a label lies within `other`.
    #[inline]
    pub fn implies(&mut self, one: u32, other: u32) -> Result<bool, Limit> {
        Ok(self.remainder(one, other)?.is_none())
    }

    pub fn union(&mut self, functions: &mut Vec<u32>) -> Result<u32, Limit> {
        self.bdd.fold(Operator::Or, functions)
    }

    /// Quantifies these propositions existentially in the meaning of every label.
    pub fn hide(&mut self, is_hidden: &[bool]) -> Result<(), Limit> {
        let mut known = FxHashMap::default();
        for meaning in self.meanings.iter_mut().flatten().filter(|meaning| **meaning != NONE) {
            *meaning = match known.get(meaning) {
                Some(&hidden) => hidden,
                None => {
                    let hidden = exists(&mut self.bdd, *meaning, |variable| is_hidden[variable])?;
                    *known.entry(*meaning).or_insert(hidden)
                }
            };
        }
        self.implied = self.bdd.implied();
        Ok(())
    }

    /// A letter of a meaning that has one.
    pub fn letter(&mut self, meaning: u32) -> Letter {
        let letter = self.letters.entry(meaning).or_insert_with(|| {
            if self.alphabet.is_propositional() {
                valuation(&self.alphabet, &self.bdd.witness(meaning))
            } else {
                named_letter(&self.alphabet, meaning)
            }
        });
        letter.clone()
    }

    /// The label of a meaning in `labels`, which must be the same in every call.
    #[inline]
    pub fn label(&mut self, meaning: u32, labels: &mut Labels) -> Result<LabelIndex, Limit> {
        if let Some(&label) = self.written.get(&meaning) {
            return Ok(label);
        }
        let label = if self.alphabet.is_propositional() {
            cover::label_of(&mut self.bdd, meaning, labels)?
        } else {
            labels.atom(meaning)
        };
        self.written.insert(meaning, label).map(|()| label)
    }
}
