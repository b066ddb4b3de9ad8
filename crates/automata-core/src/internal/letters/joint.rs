//! The labels of several automata as sets of letters over one alphabet, without splitting any.

use rustc_hash::FxHashMap;

use super::classes::joint_alphabet;
use super::compiled::{named_letter, valuation};
use super::cover;
use super::functions::compile;
use crate::internal::{Graph, LabelIndex, LabelNode, Labels};
use crate::{Alphabet, Budget, Error, Letter, Limit};
use omegakit_bdd::{Bdd, Function, Implied};
use omegakit_support::{Charged, NONE};

/// The labels of some operands over their joint alphabet. A *meaning* is the index of a Boolean function, or
/// the position of a named letter in the joint alphabet.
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
    /// Fails if the alphabets of `operands` cannot be aligned.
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
                return Ok(compile(&mut bdd, graph, &alphabet)?
                    .into_iter()
                    .map(Function::index)
                    .collect());
            }
            let (labels, positions) =
                (&graph.header.labels, graph.header.alphabet.positions_in(&alphabet));
            let position = |id| {
                if let LabelNode::Atom(letter) = labels.get(id) { positions[letter] } else { NONE }
            };
            Ok(labels.ids().map(position).collect())
        });
        let meanings = meanings.collect::<Result<_, Limit>>()?;
        let (letters, written) = (FxHashMap::default(), Charged::new(budget));
        Ok(Self { alphabet, implied: bdd.implied(), bdd, meanings, letters, written })
    }

    /// The joint alphabet.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The meaning of a label on an edge of an operand.
    #[inline]
    pub fn meaning(&self, operand: usize, label: LabelIndex) -> u32 {
        self.meanings[operand][label.index()]
    }

    /// The diagram of the functions.
    pub fn bdd(&self) -> &Bdd {
        &self.bdd
    }

    /// The letters that the functions of two labels share, if there are any.
    #[inline]
    pub fn overlap(&mut self, one: u32, other: u32) -> Result<Option<u32>, Limit> {
        if self.implied[one as usize].contradicts(self.implied[other as usize]) {
            return Ok(None);
        }
        self.bdd.and(Function::from_index(one), Function::from_index(other)).map(satisfiable)
    }

    /// The letters of the function `one` that `other` lacks, if there are any.
    pub fn remainder(&mut self, one: u32, other: u32) -> Result<Option<u32>, Limit> {
        self.bdd.and(Function::from_index(one), !Function::from_index(other)).map(satisfiable)
    }

    /// Whether the function of a label lies within `other`.
    #[inline]
    pub fn implies(&mut self, one: u32, other: u32) -> Result<bool, Limit> {
        self.bdd.implies(Function::from_index(one), Function::from_index(other))
    }

    /// The letters of any of `functions`, which it uses up.
    pub fn union(&mut self, functions: &mut Vec<u32>) -> Result<u32, Limit> {
        if let [only] = functions[..] {
            functions.clear();
            return Ok(only);
        }
        self.bdd
            .any(&mut functions.drain(..).map(Function::from_index).collect())
            .map(Function::index)
    }

    /// Quantifies these propositions existentially in the meaning of every label.
    pub fn hide(&mut self, is_hidden: &[bool]) -> Result<(), Limit> {
        let hidden = self.bdd.cube((0..).zip(is_hidden.iter().copied()).filter(|it| it.1))?;
        for meaning in self.meanings.iter_mut().flatten() {
            *meaning = self.bdd.exists(Function::from_index(*meaning), hidden)?.index();
        }
        self.implied = self.bdd.implied();
        Ok(())
    }

    /// A letter of a meaning that has one.
    pub fn letter(&mut self, meaning: u32) -> Letter {
        let letter = self.letters.entry(meaning).or_insert_with(|| {
            if self.alphabet.is_propositional() {
                valuation(&self.alphabet, &self.bdd.witness(Function::from_index(meaning)))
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
            cover::label_of(&mut self.bdd, Function::from_index(meaning), labels)?
        } else {
            labels.atom(meaning)
        };
        self.written.insert(meaning, label).map(|()| label)
    }
}

fn satisfiable(function: Function) -> Option<u32> {
    (function != Function::FALSE).then_some(function.index())
}
