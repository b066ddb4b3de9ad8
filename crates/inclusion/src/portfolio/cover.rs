//! For a larger automaton with many accepting SCCs, as the translation of a formula has for each way
//! to satisfy it.
//!
//! Its complement follows all of them at once. Here each accepting SCC of the smaller automaton is
//! compared with only a few. A word that those reject names the SCCs that do accept it, and the next
//! few are chosen to meet all such lists so far. No choice comes twice, so this ends. Where one SCC
//! does not do, the runs of the smaller automaton are first split by whether they meet one of its
//! acceptance sets infinitely often.

use omegakit_automata_core::internal::{self, AsGraph, Atom, Formula, Term};
use omegakit_automata_core::{Automaton, Budget, Error, Lasso, Limit, accepting_run};
use omegakit_constructions::internal::{Preparation, word_outside_buchi};
use omegakit_support::{Meter, sort_unique};

use super::sccs::Sccs;
use crate::pair::Answer;

/// A word of the smaller automaton that the larger accepts.
#[derive(Clone, Debug)]
struct Sample {
    /// The SCCs of the larger automaton that accept it, in order.
    sccs: Vec<u32>,
    /// The atoms that its run in the smaller automaton meets infinitely often.
    recurring: Vec<Atom>,
}

/// The runs of one SCC of the smaller automaton that satisfy `condition`, and some of their words.
#[derive(Debug)]
struct Case {
    condition: Formula,
    samples: Vec<Sample>,
}

/// What the search does, in its order. States are sorted.
#[derive(Debug)]
pub(crate) enum Move {
    /// It turns to the runs that end in the SCC of these states.
    Enter(Vec<u32>),
    /// It splits the case, and turns first to the runs that meet the atom infinitely often.
    Split(Atom),
    /// The larger automaton accepts the words of the case within the SCCs of these states.
    Close(Vec<u32>),
}

/// `smaller` may have any condition, and `larger` is a Büchi automaton.
pub(super) fn search(
    smaller: &Automaton,
    larger: &Automaton,
    budget: &Budget,
) -> Result<Option<Answer>, Error> {
    search_noting(smaller, larger, drop, budget)
}

/// [`search`], which tells `note` of each move.
pub(crate) fn search_noting(
    smaller: &Automaton,
    larger: &Automaton,
    mut note: impl FnMut(Move),
    budget: &Budget,
) -> Result<Option<Answer>, Error> {
    let (right, mut meter) = (Sccs::new(larger.graph(), budget)?, Meter::new(budget));
    let accepts = larger.graph().require_accepting_states()?;
    if right.with_cycles(|state| accepts[state as usize]).len() < 2 {
        return Ok(None);
    }
    let (left, formula) = (Sccs::new(smaller.graph(), budget)?, smaller.graph().header.formula());
    let can_accept = smaller.graph().accepting_states();
    for scc in
        left.with_cycles(|state| can_accept.as_ref().is_none_or(|accepts| accepts[state as usize]))
    {
        note(Move::Enter(left.states(&[scc])));
        let mut cases = vec![Case { condition: formula.clone(), samples: Vec::new() }];
        while let Some(mut case) = cases.pop() {
            let chosen = hitting_set(&case.samples, right.count(), &mut meter)?;
            if let Some(atom) = best_split(&case.samples, &chosen, right.count(), &mut meter)? {
                note(Move::Split(atom));
                cases.extend(case.split(atom));
                continue;
            }
            let part = left.part(&[scc], &case.condition, &mut meter)?;
            let others = right.buchi_part(&chosen, &accepts, &mut meter)?;
            let Some(word) = word_outside_buchi(&part, &others, Preparation::Light, budget)? else {
                note(Move::Close(right.states(&chosen)));
                continue;
            };
            let sccs = right.accepting_on(&word, &accepts, &mut meter)?;
            if sccs.is_empty() {
                return Ok(Some(Answer::Counterexample(word)));
            }
            case.samples
                .push(Sample { sccs, recurring: recurring_atoms(&part, &word, formula, budget)? });
            cases.push(case);
        }
    }
    Ok(Some(Answer::Included))
}

impl Case {
    fn split(self, atom: Atom) -> [Self; 2] {
        [(false, Term::Fin(atom)), (true, Term::Inf(atom))].map(|(recurs, term)| {
            let rest = self.condition.assuming(|other| (other == atom).then_some(recurs));
            let samples =
                self.samples.iter().filter(|sample| sample.recurring.contains(&atom) == recurs);
            Self {
                condition: Formula::joined(Term::And, [rest, Formula(vec![term])]),
                samples: samples.cloned().collect(),
            }
        })
    }
}

fn recurring_atoms(
    automaton: &Automaton,
    word: &Lasso,
    formula: &Formula,
    budget: &Budget,
) -> Result<Vec<Atom>, Error> {
    let run = accepting_run(automaton, word, budget)?
        .ok_or_else(|| Error::Internal("a part rejects its own word".into()))?;
    let (graph, cycle) = (automaton.graph(), &internal::run_links(&run)[run.prefix().len()..]);
    let marks = |link: &u32| &graph.header.marks[graph.links.items()[*link as usize].marks];
    Ok(formula
        .atoms()
        .into_iter()
        .filter(|atom| cycle.iter().any(|link| atom.holds(marks(link))))
        .collect())
}

/// If more than one SCC is `chosen`: the atom on which the samples disagree, and whose two cases need
/// the fewest.
fn best_split(
    samples: &[Sample],
    chosen: &[u32],
    sccs: usize,
    meter: &mut Meter,
) -> Result<Option<Atom>, Limit> {
    let mut atoms: Vec<Atom> = samples
        .iter()
        .filter(|_| chosen.len() > 1)
        .flat_map(|sample| &sample.recurring)
        .copied()
        .collect();
    sort_unique(&mut atoms);
    let mut costs = Vec::new();
    for atom in atoms {
        let (with, without): (Vec<_>, Vec<_>) =
            samples.iter().cloned().partition(|sample| sample.recurring.contains(&atom));
        if !without.is_empty() {
            costs.push((
                hitting_set(&with, sccs, meter)?.len() + hitting_set(&without, sccs, meter)?.len(),
                atom,
            ));
        }
    }
    Ok(costs.into_iter().min().map(|(_, atom)| atom))
}

/// A few of so many SCCs, with one that accepts each of the `samples`, by the greedy method.
fn hitting_set(samples: &[Sample], sccs: usize, meter: &mut Meter) -> Result<Vec<u32>, Limit> {
    let (mut open, mut chosen) =
        (Vec::from_iter(samples.iter().map(|sample| &sample.sccs)), Vec::new());
    while !open.is_empty() {
        let mut hits = vec![0u32; sccs];
        meter.tick(sccs + open.iter().map(|list| list.len()).sum::<usize>())?;
        open.iter().copied().flatten().for_each(|&scc| hits[scc as usize] += 1);
        let best = (0..sccs as u32).max_by_key(|&scc| hits[scc as usize]).unwrap_or_default();
        open.retain(|list| list.binary_search(&best).is_err());
        chosen.push(best);
    }
    Ok(chosen)
}
