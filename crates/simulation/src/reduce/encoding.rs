//! Any acceptance condition as none: the marks of an edge become part of its letter.
//!
//! An edge also gets the letters of all worse marks. Keeping the language of this safety automaton
//! keeps, for every run, a run on the same word with marks at least as good.

use std::cmp::Reverse;

use omegakit_automata_core::internal::explicit::{Lts, Triple};
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::{Draft, Graph, Header, Link, Term};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charge, Charged, Components, Meter, Numbering, effort, sort_unique};

#[derive(Debug)]
pub(super) struct Encoding {
    /// The class and the marks of each letter.
    letters: Numbering<(u32, u32)>,
    /// For each set of marks, the others in use that are worse.
    worse: Vec<Vec<u32>>,
}

impl Encoding {
    /// Without `compares_marks`, or if the worse marks would multiply the steps, only equal marks match.
    /// The targets of the steps are those of the links.
    pub(super) fn new(
        graph: &Graph,
        classes: &LetterClasses,
        compares_marks: bool,
        budget: &Budget,
    ) -> Result<(Self, Lts), Limit> {
        let (mut meter, header) = (Meter::new(budget), &graph.header);
        let mut used: Vec<u32> = graph.links.items().iter().map(|link| link.marks).collect();
        sort_unique(&mut used);
        let links = graph.links.items();
        let compares_marks =
            compares_marks && (used.len() as u64).pow(2) <= effort::PAIRS_OF_MARKS.of(links.len());
        let is_at_most = |one: u32, other: u32| {
            header.formula().0.iter().all(|&term| match term {
                Term::Inf(atom) => {
                    atom.holds(&header.marks[one]) <= atom.holds(&header.marks[other])
                }
                Term::Fin(atom) => {
                    atom.holds(&header.marks[one]) >= atom.holds(&header.marks[other])
                }
                _ => true,
            })
        };
        let _worse =
            Charge::of::<u32>(if compares_marks { used.len().pow(2) / 2 } else { 0 }, budget)?;
        let mut worse = vec![Vec::new(); header.marks.len()];
        for &marks in used.iter().filter(|_| compares_marks) {
            meter.tick(used.len())?;
            // Of marks that are equally good, the first counts as the worse.
            let is_worse = |&other: &u32| {
                is_at_most(other, marks) && (other < marks || !is_at_most(marks, other))
            };
            worse[marks as usize] = used.iter().copied().filter(is_worse).collect();
        }
        let letters_of = |link: &Link| classes.of(0, link.label).len();
        let further: usize =
            links.iter().map(|link| letters_of(link) * worse[link.marks as usize].len()).sum();
        let spells_worse =
            further as u64 <= effort::WORSE_MARKS.of(links.iter().map(letters_of).sum());
        let successors = |state: u32| {
            graph.links[state].iter().flat_map(|link| graph.targets(&link.target)).copied()
        };
        let components = Components::new(graph.state_count(), graph.states(), successors, budget)?;
        let (mut letters, mut triples) = (Numbering::default(), Charged::<Vec<_>>::new(budget));
        for (source, link) in graph.links.entries() {
            // Marks on an edge that lies on no cycle mean nothing.
            let is_transient = graph.header.marks_on_edges
                && !graph
                    .targets(&link.target)
                    .iter()
                    .any(|&target| components.same(source, target));
            let own = if is_transient && worse[link.marks as usize].contains(&0) {
                0
            } else {
                link.marks
            };
            let others = if spells_worse { &worse[own as usize][..] } else { &[] };
            for &marks in others.iter().chain([&own]) {
                meter.tick(classes.of(0, link.label).len())?;
                triples.extend(classes.of(0, link.label).iter().map(|&class| Triple {
                    source,
                    letter: letters.number((class, marks)),
                    target: link.target,
                }))?;
            }
        }
        let lts = Lts::new(graph.state_count(), letters.keys().len(), triples.iter().copied());
        Ok((Self { letters, worse }, lts))
    }

    /// Leaves the maximal marks, in order. `is_beaten` is all false before and after.
    fn keep_best(&self, marks: &mut Vec<u32>, is_beaten: &mut [bool]) {
        let worse = |marks: u32| self.worse[marks as usize].iter().map(|&other| other as usize);
        // The order is transitive, so this puts marks before all those that they beat.
        marks.sort_unstable_by_key(|&marks| Reverse(worse(marks).len()));
        marks.retain(|&marks| {
            let is_best = !is_beaten[marks as usize];
            if is_best {
                worse(marks).for_each(|other| is_beaten[other] = true);
            }
            is_best
        });
        marks.iter().flat_map(|&marks| worse(marks)).for_each(|other| is_beaten[other] = false);
        marks.sort_unstable();
    }

    /// The states and edges of `lts`, under the condition of `like`.
    pub(super) fn decode(
        &self,
        lts: &Lts,
        like: &Graph,
        classes: &mut LetterClasses,
    ) -> Result<Draft, Limit> {
        let mut draft = Draft::new(Header { labels: Default::default(), ..like.header.clone() });
        let (mut steps, mut own) = (Vec::new(), Vec::new());
        let (mut best, mut is_beaten) = (Vec::new(), vec![false; self.worse.len()]);
        for source in lts.states() {
            own.clear();
            own.extend(
                lts.steps[source]
                    .iter()
                    .map(|step| (step.target, self.letters.keys()[step.letter as usize])),
            );
            own.sort_unstable();
            let mut state_marks = 0;
            for parallel in own.chunk_by(|one, other| (one.0, one.1.0) == (other.0, other.1.0)) {
                let (target, (class, _)) = parallel[0];
                best.clear();
                best.extend(parallel.iter().map(|&(_, (_, marks))| marks));
                self.keep_best(&mut best, &mut is_beaten);
                for &marks in &best {
                    // Forward-equivalent states have equally good marks, so any of them will do.
                    state_marks = if like.header.marks_on_edges { 0 } else { marks };
                    steps.push((
                        source,
                        Link::unlabelled(
                            target,
                            if like.header.marks_on_edges { marks } else { 0 },
                        ),
                        class,
                    ));
                }
            }
            draft.add_state(state_marks);
        }
        classes.add_links(&mut draft, steps.into_iter())?;
        Ok(draft)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_best_marks_are_those_that_no_other_contains() {
        // The subsets of three sets, as bits.
        let is_worse = |one: u32, other: u32| one != other && one & !other == 0;
        let worse = (0..8).map(|marks| (0..8).filter(|&it| is_worse(it, marks)).collect());
        let encoding = Encoding { letters: Numbering::default(), worse: worse.collect() };
        let mut is_beaten = [false; 8];
        for choice in 0..256 {
            let mut marks = Vec::from_iter((0..8).filter(|marks| choice >> marks & 1 == 1));
            let mut best = marks.clone();
            best.retain(|&one| !marks.iter().any(|&other| is_worse(one, other)));
            encoding.keep_best(&mut marks, &mut is_beaten);
            assert_eq!(marks, best);
        }
    }
}
