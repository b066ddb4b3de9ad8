//! Letter classes: the coarsest split of the alphabet that the labels of an operation respect.

use rustc_hash::FxHashMap;

use super::compiled::{named_letter, valuation};
use super::cover;
use super::functions::compile;
use super::splitter::Splitter;
use crate::internal::{Draft, Graph, LabelIndex, LabelNode, Labels, Link};
use crate::{Alphabet, Budget, Error, Letter, Limit};
use omegakit_bdd::{Bdd, Function};
use omegakit_support::{
    Charge, Charged, Csr, Meter, Numbering, effort, is_sorted_subset, sort_unique, within_steps,
};

/// Exact classes reduce better than whole labels do, and may multiply the edges by this much.
const MOST_STEPS_PER_EDGE: usize = 64;

/// Comparing the classes of one label is quadratic, so larger lists are left as they are.
const MOST_COMPARED: usize = 512;

/// Numbered classes of letters, and the classes that each label of some operands consists of.
#[derive(Debug)]
pub struct LetterClasses {
    alphabet: Alphabet,
    count: usize,
    /// For each operand, the classes of each of its labels.
    of_label: Vec<Csr<u32>>,
    /// Absent over named letters, where each letter is a class.
    symbolic: Option<Symbolic>,
    /// Where whole labels stand in for classes: their formulas, and the label of each class.
    opaque: Option<(Labels, Vec<LabelIndex>)>,
}

#[derive(Debug)]
struct Symbolic {
    bdd: Bdd,
    splitter: Splitter,
    /// The function of each label of the first operand.
    functions: Vec<Function>,
}

impl LetterClasses {
    /// Classes that cover the joint alphabet, such that every label is a union of classes.
    pub fn new(operands: &[&Graph], budget: &Budget) -> Result<Self, Error> {
        let alphabet = joint_alphabet(operands)?;
        if !alphabet.is_propositional() {
            return Ok(Self::named(alphabet, operands));
        }
        let mut bdd = Bdd::new(budget);
        let functions: Vec<_> = operands
            .iter()
            .map(|graph| compile(&mut bdd, graph, &alphabet))
            .collect::<Result<_, _>>()?;
        let distinct = distinct(functions.iter().flatten());
        let splitter = Splitter::new(&mut bdd, distinct.keys(), Function::TRUE, None)?;
        let of_label = functions
            .iter()
            .map(|functions| splitter.classes_inside(functions, &distinct))
            .collect();
        let (count, functions) =
            (splitter.class_count(), functions.into_iter().next().unwrap_or_default());
        Ok(Self {
            alphabet,
            count,
            of_label,
            symbolic: Some(Symbolic { bdd, splitter, functions }),
            opaque: None,
        })
    }

    /// Classes that are enough to decide whether `larger` accepts every word of `smaller`.
    ///
    /// Only the labels of `larger` split letters, and only those letters that `smaller` reads. A
    /// label of `smaller` gets the classes that it meets, except where another of them enables
    /// fewer edges of `larger`: a counterexample can always use that one.
    pub fn for_inclusion(smaller: &Graph, larger: &Graph, budget: &Budget) -> Result<Self, Error> {
        let alphabet = joint_alphabet(&[smaller, larger])?;
        if !alphabet.is_propositional() {
            return Ok(Self::named(alphabet, &[smaller, larger]));
        }
        let mut bdd = Bdd::new(budget);
        let (functions, splitting) =
            (compile(&mut bdd, smaller, &alphabet)?, compile(&mut bdd, larger, &alphabet)?);
        let (read, distinct) = (distinct(&functions), distinct(&splitting));
        let care = bdd.any(&mut read.keys().to_vec())?;
        let support = bdd.support(read.keys().iter().copied(), alphabet.names().len());
        let splitter = Splitter::new(&mut bdd, distinct.keys(), care, Some(&support))?;

        let mut met = Charged::<Csr<u32>>::new(budget);
        for &function in read.keys() {
            let mut classes = splitter.classes_meeting(&mut bdd, function)?;
            if classes.len() <= MOST_COMPARED {
                bdd.meter.tick(classes.len() * classes.len())?;
                let all = classes.clone();
                let is_below = |one: u32, other: u32| {
                    is_sorted_subset(splitter.signature(one), splitter.signature(other))
                };
                classes.retain(|&class| {
                    !all.iter().any(|&other| other != class && is_below(other, class))
                });
            }
            met.push_row(classes)?;
        }
        let mut of_smaller = Csr::default();
        for &function in &functions {
            of_smaller.push_row(read.find(function).into_iter().flat_map(|row| &met[row]).copied());
        }
        let of_label = vec![of_smaller, splitter.classes_inside(&splitting, &distinct)];
        Ok(Self {
            alphabet,
            count: splitter.class_count(),
            of_label,
            symbolic: Some(Symbolic { bdd, splitter, functions }),
            opaque: None,
        })
    }

    /// The classes that `split` makes of `operands`, unless that takes too much work for their labels.
    pub fn if_few(
        operands: &[&Graph],
        budget: &Budget,
        split: impl FnOnce(&Budget) -> Result<Self, Error>,
    ) -> Result<Option<Self>, Error> {
        let labels: usize = operands.iter().map(|graph| graph.header.labels.count()).sum();
        let allowance = effort::LETTER_CLASSES.of(labels);
        let mut classes = within_steps(budget, allowance, split)?;
        classes.iter_mut().for_each(|classes| classes.set_budget(budget));
        Ok(classes)
    }

    /// The classes of one automaton if they are few. Otherwise each label is a letter of its own: an
    /// automaton with the same words of labels has the same language, which is all that a reduction needs.
    pub fn for_reduction(graph: &Graph, budget: &Budget) -> Result<Self, Error> {
        if let Some(classes) = Self::if_few(&[graph], budget, |budget| Self::new(&[graph], budget))?
        {
            let steps: usize =
                graph.links.items().iter().map(|link| classes.of(0, link.label).len()).sum();
            if steps
                <= effort::LETTER_CLASSES.of(0) as usize
                    + MOST_STEPS_PER_EDGE * graph.links.items().len()
            {
                return Ok(classes);
            }
        }
        Ok(Self::whole_labels(graph, budget)?)
    }

    /// Each label as a letter of its own, unless the letters have names.
    pub fn whole_labels(graph: &Graph, budget: &Budget) -> Result<Self, Limit> {
        let header = &graph.header;
        if !header.alphabet.is_propositional() {
            return Ok(Self::named(header.alphabet.clone(), &[graph]));
        }
        let functions = compile(&mut Bdd::new(budget), graph, &header.alphabet)?;
        let (distinct, mut of_label) = (distinct(&functions), Csr::default());
        let mut labels = vec![LabelIndex::FALSE; distinct.keys().len()];
        for (label, &function) in header.labels.ids().zip(&functions) {
            of_label
                .push_row(distinct.find(function).inspect(|&class| labels[class as usize] = label));
        }
        let (alphabet, count) = (header.alphabet.clone(), labels.len());
        Ok(Self {
            alphabet,
            count,
            of_label: vec![of_label],
            symbolic: None,
            opaque: Some((header.labels.clone(), labels)),
        })
    }

    fn named(alphabet: Alphabet, operands: &[&Graph]) -> Self {
        let of_label = operands.iter().map(|graph| {
            let (labels, positions) =
                (&graph.header.labels, graph.header.alphabet.positions_in(&alphabet));
            let mut classes = Csr::default();
            for id in labels.ids() {
                classes.push_row(if let LabelNode::Atom(letter) = labels.get(id) {
                    Some(positions[letter])
                } else {
                    None
                });
            }
            classes
        });
        let count = alphabet.names().len();
        Self { of_label: of_label.collect(), count, alphabet, symbolic: None, opaque: None }
    }

    /// Moves further work, such as writing labels back, to another budget.
    pub fn set_budget(&mut self, budget: &Budget) {
        if let Some(symbolic) = &mut self.symbolic {
            symbolic.bdd.meter = Meter::new(budget);
        }
    }

    /// Whether its letters are disjoint, and so two automata with the same words have the same letters.
    pub fn is_exact(&self) -> bool {
        self.opaque.is_none()
    }

    /// The joint alphabet of the operands.
    pub fn alphabet(&self) -> &Alphabet {
        &self.alphabet
    }

    /// The number of classes.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The classes of a label on an edge of an operand, in order.
    #[inline]
    pub fn of(&self, operand: usize, label: LabelIndex) -> &[u32] {
        &self.of_label[operand][label.0]
    }

    /// A letter of `class`, which also satisfies `label` of the first operand if one is given.
    pub fn letter(&mut self, class: u32, label: Option<LabelIndex>) -> Result<Letter, Limit> {
        let Some(Symbolic { bdd, splitter, functions }) = &mut self.symbolic else {
            return Ok(named_letter(&self.alphabet, class));
        };
        let mut function = splitter.union_of(bdd, &[class])?;
        if let Some(label) = label {
            function = bdd.and(function, functions[label.index()])?;
        }
        Ok(valuation(&self.alphabet, &bdd.witness(function)))
    }

    /// Labels `(source, link, class)` steps, sorted by source, and adds them to `draft`. Steps
    /// that differ only in their class become one edge.
    pub fn add_links(
        &mut self,
        draft: &mut Draft,
        steps: impl Iterator<Item = (u32, Link, u32)>,
    ) -> Result<(), Limit> {
        let labels = &mut draft.header.labels;
        let Some(Symbolic { bdd, splitter, .. }) = &mut self.symbolic else {
            let atoms: Vec<LabelIndex> = match &self.opaque {
                Some((pool, of_class)) => {
                    labels.clone_from(pool);
                    of_class.clone()
                }
                None => (0..self.count as u32).map(|letter| labels.atom(letter)).collect(),
            };
            draft.links.extend(steps.map(|(source, link, class)| {
                (source, Link { label: atoms[class as usize], ..link })
            }));
            return Ok(());
        };
        let mut known: FxHashMap<Vec<u32>, LabelIndex> = FxHashMap::default();
        let mut charge = Charge::new(bdd.meter.budget());
        let (mut steps, mut row, mut classes) = (steps.peekable(), Vec::new(), Vec::new());
        while let Some(&(source, ..)) = steps.peek() {
            row.clear();
            row.extend(
                std::iter::from_fn(|| steps.next_if(|step| step.0 == source))
                    .map(|(_, link, class)| (link, class)),
            );
            bdd.meter.tick(8 * row.len())?;
            charge.set(labels.bytes())?;
            sort_unique(&mut row);
            for alike in row.chunk_by(|one, other| one.0 == other.0) {
                classes.clear();
                classes.extend(alike.iter().map(|&(_, class)| class));
                if !known.contains_key(&classes) {
                    let function = splitter.union_of(bdd, &classes)?;
                    known.insert(classes.clone(), cover::label_of(bdd, function, labels)?);
                }
                draft.links.push((source, Link { label: known[&classes], ..alike[0].0 }));
            }
        }
        Ok(())
    }
}

pub(super) fn joint_alphabet(operands: &[&Graph]) -> Result<Alphabet, Error> {
    let first = operands[0].header.alphabet.clone();
    operands[1..].iter().try_fold(first, |joint, graph| joint.union(&graph.header.alphabet))
}

/// Numbers the satisfiable functions that are on edges.
fn distinct<'a>(functions: impl IntoIterator<Item = &'a Function>) -> Numbering<Function> {
    let mut distinct = Numbering::default();
    for &function in functions.into_iter().filter(|&&function| function != Function::FALSE) {
        distinct.number(function);
    }
    distinct
}
