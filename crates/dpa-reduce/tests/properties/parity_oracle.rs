//! The relations of deterministic parity automata, from their definitions.

use omegakit_automata_core::{Acceptance, Automaton, Parity};
use omegakit_testkit::oracle::{self, Matrix};
use omegakit_testkit::support::{greatest, tabulate};

/// A complete "parity min even" automaton with a priority for each state and letter.
#[derive(Clone)]
pub struct Table {
    /// The target and the priority. The last state is a rejecting sink.
    steps: Vec<Vec<(usize, u32)>>,
    pub initial: usize,
    is_state_based: bool,
    lowest: u32,
}

/// A step of two runs on one letter.
type Joint = [(usize, u32); 2];

impl Table {
    pub fn new(automaton: &Automaton) -> Self {
        let (acceptance, sink) = (automaton.acceptance(), automaton.state_count());
        let sets = acceptance.sets();
        let is_max = [Parity::MaxEven, Parity::MaxOdd]
            .map(|max| Acceptance::parity(max, sets))
            .contains(acceptance);
        let rank = |set: u32| if is_max { sets - 1 - set } else { set };
        let lowest = u32::from(!oracle::satisfies(acceptance, &[&[rank(0)]]));
        let priority =
            |marks: &[u32]| lowest + marks.iter().map(|&set| rank(set)).min().unwrap_or(sets);
        let (letters, rejecting) = (oracle::letters(&[automaton.alphabet()]), priority(&[]) | 1);
        let is_state_based = automaton.is_state_based();
        let row = |state| {
            let missing =
                if is_state_based { priority(automaton.state_marks(state)) } else { rejecting };
            Vec::from_iter(letters.iter().map(|letter| {
                let edge = automaton
                    .edges_from(state)
                    .find(|edge| oracle::reads(automaton, edge.label(), letter));
                edge.map_or((sink, missing), |edge| (edge.target().index(), priority(edge.marks())))
            }))
        };
        let steps =
            automaton.states().map(row).chain([vec![(sink, rejecting); letters.len()]]).collect();
        let initial = automaton.initial_states().next().map_or(sink, |state| state.index());
        Self { steps, initial, is_state_based, lowest }
    }

    /// This automaton followed by `other`, and the number that its states are shifted by.
    pub fn beside(mut self, other: &Self) -> (Self, usize) {
        let shift = self.steps.len();
        let shifted = |row: &Vec<(usize, u32)>| {
            row.iter().map(|&(target, priority)| (target + shift, priority)).collect()
        };
        self.steps.extend(other.steps.iter().map(shifted));
        (self, shift)
    }

    pub fn tabulate(&self, holds: impl Fn(usize, usize) -> bool) -> Matrix {
        tabulate(self.steps.len(), self.steps.len(), holds)
    }

    pub fn joint(&self, left: usize, right: usize) -> impl Iterator<Item = Joint> {
        self.steps[left].iter().zip(&self.steps[right]).map(|(&one, &other)| [one, other])
    }

    /// The pairs from which only pairs of `good` are reached.
    fn always(&self, good: Matrix) -> Matrix {
        greatest(good, |related, left, right| {
            self.joint(left, right).all(|[one, other]| related[one.0][other.0])
        })
    }

    /// The pairs with an infinite path of `allowed` steps that takes each sort of `needed` step
    /// infinitely often.
    fn recurring(
        &self,
        allowed: impl Fn(usize, usize, Joint) -> bool,
        needed: &[&dyn Fn(Joint) -> bool],
    ) -> Matrix {
        let steps = |left, right| {
            self.joint(left, right).filter({
                let allowed = &allowed;
                move |&step| allowed(left, right, step)
            })
        };
        let mut set = self.tabulate(|_, _| true);
        loop {
            let before = set.clone();
            for is_needed in needed {
                let avoiding = greatest(self.tabulate(|_, _| true), |avoids, left, right| {
                    steps(left, right).all(|step @ [(one, _), (other, _)]| {
                        avoids[one][other] && !(is_needed(step) && set[one][other])
                    })
                });
                set = self.tabulate(|left, right| set[left][right] && !avoiding[left][right]);
            }
            if set == before {
                return set;
            }
        }
    }

    fn priorities(&self) -> std::collections::BTreeSet<u32> {
        self.steps.iter().flatten().map(|step| step.1).collect()
    }

    fn avoiding(&self, bad: &[Matrix]) -> Matrix {
        self.always(self.tabulate(|left, right| !bad.iter().any(|pairs| pairs[left][right])))
    }

    pub fn both_ways(&self, order: &Matrix) -> Matrix {
        self.tabulate(|left, right| order[left][right] && order[right][left])
    }

    /// No word makes the least recurring priority even on the left and odd on the right.
    pub fn inclusion(&self) -> Matrix {
        let mut bad = Vec::new();
        for even in self.priorities().into_iter().filter(|priority| priority % 2 == 0) {
            for odd in self.priorities().into_iter().filter(|priority| priority % 2 == 1) {
                let allowed = |_, _, [one, other]: Joint| one.1 >= even && other.1 >= odd;
                bad.push(
                    self.recurring(allowed, &[&|step| step[0].1 == even, &|step| step[1].1 == odd]),
                );
            }
        }
        self.avoiding(&bad)
    }

    pub fn language(&self) -> Matrix {
        self.both_ways(&self.inclusion())
    }

    pub fn priority_almost(&self) -> Matrix {
        self.avoiding(&[self.recurring(|_, _, _| true, &[&|[one, other]| one.1 != other.1])])
    }

    /// Moore equivalence when the priorities from `cap` on count as one.
    pub fn moore(&self, cap: u32) -> Matrix {
        self.always(self.tabulate(|left, right| {
            self.joint(left, right).all(|[one, other]| one.1.min(cap) == other.1.min(cap))
        }))
    }

    fn same_scc(&self) -> Matrix {
        let arcs = self
            .steps
            .iter()
            .enumerate()
            .flat_map(|(source, row)| row.iter().map(move |step| (source, step.0)));
        self.both_ways(&oracle::reachability(self.steps.len(), arcs))
    }

    /// The lesser priority of each step is answered, then or later, by an odd one on the left or an
    /// even one on the right that is at most as high. With `resets`, so does a change of SCC.
    pub fn delayed(&self, resets: bool) -> Matrix {
        let same = self.same_scc();
        let unanswered = |bound: u32| {
            let is_silent = |left: usize, right: usize, [one, other]: Joint| {
                !(one.1 % 2 == 1 && one.1 <= bound || other.1 % 2 == 0 && other.1 <= bound)
                    && (!resets || same[left][one.0] && same[right][other.0])
            };
            let endless = self.recurring(is_silent, &[&|_| true]);
            self.tabulate(|left, right| {
                self.joint(left, right).any(|step @ [one, other]| {
                    one.1.min(other.1) == bound
                        && is_silent(left, right, step)
                        && endless[one.0][other.0]
                })
            })
        };
        self.avoiding(&Vec::from_iter(self.priorities().into_iter().map(unanswered)))
    }

    /// Moore equivalence when every step between SCCs has the lowest priority.
    pub fn moore_within_sccs(&self) -> Matrix {
        let (same, mut adjusted) = (self.same_scc(), self.clone());
        for (source, row) in adjusted.steps.iter_mut().enumerate() {
            row.iter_mut()
                .filter(|step| !same[source][step.0])
                .for_each(|step| step.1 = self.lowest);
        }
        adjusted.moore(u32::MAX)
    }

    pub fn is_on_cycle(&self, state: usize) -> bool {
        let same = self.same_scc();
        self.steps[state].iter().any(|step| same[state][step.0])
    }

    /// The priority of a state; with priorities on edges, the highest that enters it.
    pub fn own(&self, state: usize) -> u32 {
        if self.is_state_based {
            return self.steps[state][0].1;
        }
        let entering = self.steps.iter().flatten().filter(|step| step.0 == state);
        entering.map(|step| step.1).max().unwrap_or(self.lowest)
    }

    pub fn threshold_moore(&self, language: &Matrix) -> Matrix {
        let highest = self.priorities().last().copied().unwrap().max(self.lowest);
        let up_to = Vec::from_iter((0..=highest).map(|bound| self.moore(bound + 1)));
        self.tabulate(|left, right| {
            language[left][right]
                && self.own(left) == self.own(right)
                && up_to[self.own(left) as usize][left][right]
        })
    }

    /// Every return to `class` meets the same least priority in both runs, and ends in such a pair.
    pub fn path_refinement(&self, class: &[bool]) -> Matrix {
        let inside = self.tabulate(|left, right| class[left] && class[right]);
        let refined = greatest(inside, |related, left, right| {
            let onward = |[left, right]: Joint| {
                self.joint(left.0, right.0).map(move |[one, other]| {
                    [(one.0, one.1.min(left.1)), (other.0, other.1.min(right.1))]
                })
            };
            let reached = oracle::closure(onward([(left, u32::MAX), (right, u32::MAX)]), |&step| {
                Vec::from_iter(onward(step).filter(|_| !class[step[0].0]))
            });
            let least = |(state, met): (usize, u32)| {
                if self.is_state_based { met.min(self.own(state)) } else { met }
            };
            let mut returns = reached.into_iter().filter(|step| class[step[0].0]);
            returns.all(|[one, other]| least(one) == least(other) && related[one.0][other.0])
        });
        self.tabulate(|left, right| left == right || refined[left][right])
    }
}
