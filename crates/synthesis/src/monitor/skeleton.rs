//! The automaton of a part that has no simpler form.
//!
//! Its *skeleton* is the part with a fresh proposition, an *atom*, for each largest subformula that the history can
//! tell. Specifications repeat a few skeletons many times, and each is translated once.

use std::rc::Rc;

use omegakit_automata_core::{Automaton, Budget, Error, Limit};
use omegakit_bdd::Function;
use omegakit_logic::internal::{Id, Node, Pool};
use omegakit_logic::{Binary, Formula};
use omegakit_ltl::internal::{parity, reduced_generalized_buchi};
use omegakit_support::{Numbering, effort, within_steps};
use rustc_hash::FxHashMap;

use super::condition::Conditions;
use super::encoded::Encoded;
use super::label_wires;
use super::split::Splitter;
use super::subsets::Subsets;
use omegakit_automata_core::internal::{Gates, Wire};

/// A skeleton keeps its `X` if it has no more atoms than this, none of them under more than so many. Its
/// automaton then needs fewer latches than the history would, and knows its verdicts earlier.
const MOST_ATOMS_UNDER_NEXT: usize = 4;
const MOST_LOOKAHEAD_KEPT: u32 = 1;

#[derive(Debug, Default)]
pub(crate) struct Skeletons(FxHashMap<Formula, Rc<Skeleton>>);

/// The propositions of its automaton are named by the numbers of the atoms.
#[derive(Debug)]
pub(super) enum Skeleton {
    Deterministic(Encoded),
    /// The automaton of the skeleton, or of its negation if the flag is set.
    Weak(Subsets, bool),
}

impl Skeletons {
    /// The skeleton of `id`, and the formula of each atom.
    pub(super) fn of(
        &mut self,
        splitter: &mut Splitter<'_>,
        id: Id,
        budget: &Budget,
    ) -> Result<(Rc<Skeleton>, Vec<Id>), Error> {
        let (mut formula, mut atoms) = abstraction(splitter, id, u32::MAX)?;
        if atoms.iter().all(|&atom| splitter.lookahead(atom) <= Some(MOST_LOOKAHEAD_KEPT)) {
            let finer = abstraction(splitter, id, 0)?;
            if finer.1.len() <= MOST_ATOMS_UNDER_NEXT {
                (formula, atoms) = finer;
            }
        }
        if !self.0.contains_key(&formula) {
            self.0.insert(formula.clone(), Rc::new(Skeleton::new(&formula, budget)?));
        }
        Ok((self.0[&formula].clone(), atoms))
    }
}

/// `root` with an atom for each largest subformula of at most this `lookahead`.
fn abstraction(
    splitter: &mut Splitter<'_>,
    root: Id,
    lookahead: u32,
) -> Result<(Formula, Vec<Id>), Limit> {
    let (mut atoms, mut built) = (Numbering::<Id>::default(), FxHashMap::<Id, Formula>::default());
    // An atom and its negation share a name, whose first use is positive. So more skeletons coincide.
    let mut atom = |id: Id| match atoms.find(!id) {
        Some(number) => !Formula::atom(&number.to_string()),
        None => Formula::atom(&atoms.number(id).to_string()),
    };
    let mut stack = vec![root];
    while let Some(&top) = stack.last() {
        let node = splitter.pool.node(top);
        let mut is_atom = |id: &Id| splitter.lookahead(*id).is_some_and(|own| own <= lookahead);
        let (plain, temporal): (Vec<Id>, Vec<Id>) =
            node.clone().operands().into_iter().partition(&mut is_atom);
        if let Some(&missing) = temporal.iter().find(|it| !built.contains_key(it)) {
            stack.push(missing);
            continue;
        }
        let mut of = |id: Id| match id {
            Id::TRUE | Id::FALSE => Formula::constant(id == Id::TRUE),
            _ => built.get(&id).cloned().unwrap_or_else(|| atom(id)),
        };
        let mut chain = |operator: Binary, joined: Id| {
            let operands =
                (!plain.is_empty()).then_some(joined).into_iter().chain(temporal.iter().copied());
            operands.map(&mut of).reduce(|all, it| Formula::binary(operator, all, it))
        };
        let formula = match node {
            Node::And(_) => chain(Binary::And, splitter.pool.and(&plain)?),
            Node::Or(_) => chain(Binary::Or, splitter.pool.or(&plain)?),
            Node::Next(f) => Some(of(f).next()),
            Node::Until(f, g) => Some(of(f).until(of(g))),
            Node::WeakUntil(f, g) => Some(of(f).weak_until(of(g))),
            Node::Release(f, g) => Some(of(f).release(of(g))),
            Node::StrongRelease(f, g) => Some(of(f).strong_release(of(g))),
            Node::Constant(_) | Node::Literal(..) => None,
        };
        built.insert(top, formula.expect("only formulas with temporal operators are on the stack"));
        stack.pop();
    }
    Ok((built[&root].clone(), atoms.into_keys()))
}

impl Skeleton {
    /// A minimal deterministic automaton has the fewest latches, but can take long to find.
    fn new(formula: &Formula, budget: &Budget) -> Result<Self, Error> {
        let (mut pool, root) = Pool::of(formula, budget)?;
        let mut steps = effort::SKELETON_FIRST_TURN;
        loop {
            if let Some(automaton) =
                within_steps(budget, steps, |budget| parity(&mut pool, root, budget))?
            {
                return Ok(Self::Deterministic(Encoded::new(automaton, budget)?));
            }
            let safety_first =
                if pool.class(root).is_safety { [true, false] } else { [false, true] };
            for is_negated in safety_first {
                let translated = within_steps(budget, 4 * steps, |budget| {
                    reduced_generalized_buchi(&pool, root.negated_if(is_negated), budget)
                })?;
                // Many latches cost more than a longer search for a few.
                let small = translated.filter(|it| (it.state_count() as u64).pow(4) <= 4 * steps);
                if let Some(weak) = small.map(|it| Subsets::new(it, budget)).transpose()?.flatten()
                {
                    return Ok(Self::Weak(weak, is_negated));
                }
            }
            steps = steps.checked_mul(16).ok_or(Limit::Memory)?;
        }
    }

    /// Adds its latches to `gates`, and gives its condition. It reads the `atoms` while it `is_running`.
    pub(super) fn build(
        &self,
        atoms: &[Wire],
        is_running: Wire,
        gates: &mut Gates,
        conditions: &mut Conditions,
    ) -> Result<Function, Limit> {
        match self {
            Self::Deterministic(encoded) => encoded.build(
                &labels(&encoded.automaton, atoms, gates),
                is_running,
                gates,
                conditions,
            ),
            Self::Weak(subsets, is_negated) => Ok(subsets
                .build(&labels(&subsets.automaton, atoms, gates), is_running, gates, conditions)?
                .negated_if(*is_negated)),
        }
    }
}

/// The wire of each label of a skeleton's automaton.
pub(super) fn labels(automaton: &Automaton, atoms: &[Wire], gates: &mut Gates) -> Vec<Wire> {
    let wire = |name: &str| atoms[name.parse::<usize>().expect("an atom is named by its number")];
    label_wires(automaton, &Vec::from_iter(automaton.alphabet().names().map(wire)), gates)
}
