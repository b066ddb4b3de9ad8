//! Fairness as acceptance conditions.
//!
//! A weakly fair process has one set: the steps that are its own, and those from a state where it is not
//! enabled. A strongly fair one has a Streett pair: its own steps, and then the steps from a state where it
//! is enabled.

use omegakit_automata_core::internal::{Atom, Formula, Term};
use omegakit_automata_core::{Error, limits};
use omegakit_support::bits;

/// Tells the process that an action belongs to.
type Owner<'a, A> = Box<dyn Fn(&A) -> Option<usize> + 'a>;

/// Some processes, to one of which an action may belong.
pub(crate) struct Group<'a, A> {
    pub(crate) name: String,
    pub(crate) is_strong: bool,
    pub(crate) processes: usize,
    pub(crate) owner: Owner<'a, A>,
}

impl<A> Group<'_, A> {
    fn sets_per_process(&self) -> usize {
        1 + usize::from(self.is_strong)
    }
}

pub(crate) struct Fairness<'a, A> {
    /// Each group, with its first set.
    groups: Vec<(&'a Group<'a, A>, usize)>,
    pub(crate) sets: u32,
    pub(crate) condition: Formula,
    /// The sets of the weakly fair processes, as a row of bits.
    weak: Vec<u64>,
}

impl<'a, A> Fairness<'a, A> {
    pub(crate) fn new(groups: &'a [Group<'a, A>]) -> Result<Self, Error> {
        let (mut placed, mut parts, mut weak, mut sets) =
            (Vec::new(), Vec::new(), Vec::new(), 0usize);
        let atom = |set: usize| Atom { set: set as u32, negated: false };
        for group in groups {
            let first = sets;
            sets = sets.saturating_add(group.processes.saturating_mul(group.sets_per_process()));
            if sets > limits::ACCEPTANCE_SETS as usize {
                let limit = limits::ACCEPTANCE_SETS;
                return Err(Error::Invalid(format!(
                    "{:?} exceeds the limit of {limit} sets for fairness",
                    group.name
                )));
            }
            for set in (first..sets).step_by(group.sets_per_process()) {
                let unless =
                    [Term::Fin(atom(set + 1)), Term::Or].into_iter().filter(|_| group.is_strong);
                parts.push(Formula([Term::Inf(atom(set))].into_iter().chain(unless).collect()));
                weak.extend((!group.is_strong).then_some(set as u32));
            }
            placed.push((group, first));
        }
        let condition = Formula::joined(Term::And, parts);
        Ok(Self { groups: placed, sets: sets as u32, condition, weak: bits::set_of(sets, weak) })
    }

    /// Sets `shared` to the marks of all steps from a state with these `actions`, and `own` to one row of
    /// further marks for each action.
    pub(crate) fn mark<'b>(
        &self,
        actions: impl Iterator<Item = &'b A>,
        shared: &mut Vec<u64>,
        own: &mut Vec<u64>,
    ) -> Result<(), Error>
    where
        A: 'b,
    {
        shared.clone_from(&self.weak);
        own.clear();
        for action in actions {
            let row = own.len();
            own.resize(row + shared.len(), 0);
            for &(group, first) in &self.groups {
                let Some(process) = (group.owner)(action) else { continue };
                if process >= group.processes {
                    let (name, count) = (&group.name, group.processes);
                    return Err(Error::Invalid(format!(
                        "{name:?} has {count} processes, but an action names number {process}"
                    )));
                }
                let set = (first + process * group.sets_per_process()) as u32;
                bits::insert(&mut own[row..], set);
                if group.is_strong {
                    bits::insert(shared, set + 1)
                } else {
                    bits::remove(shared, set)
                }
            }
        }
        Ok(())
    }
}
