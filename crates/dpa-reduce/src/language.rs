//! Language equivalence and priority-almost equivalence of states.
//!
//! Random words split the states into candidate blocks; a product is then built only inside the
//! blocks, to prove them or split them further.

use omegakit_automata_core::internal::explicit::{MarkedGraph, MarkedStep};
use omegakit_automata_core::internal::{self, Atom, Formula, Term};
use omegakit_automata_core::{Acceptance, Budget, Limit, Parity};
use omegakit_support::{
    Charge, Charged, Csr, Interner, Meter, NONE, Numbering, Partition, Rng, reachable,
};

use crate::dpa::{Dpa, least_members};
use crate::{moore, normalise};

/// Each word costs a pass over the automaton for each letter, and spares products that cost far more.
const RANDOM_WORDS: usize = 12;

/// Comparing each state with one member of its block is usually enough. After this many rounds of it,
/// all pairs are compared.
const LINEAR_ROUNDS: usize = 3;

/// The states with equal languages.
pub(crate) fn language(dpa: &Dpa, budget: &Budget) -> Result<Partition, Limit> {
    // Normalised and merged, the product is smaller and has few priorities.
    let mut small = dpa.clone();
    small.is_state_based = false;
    let least = normalise::least_priorities(&small, budget)?;
    let trivial = trivial_languages(&small, &least);
    small.priorities = least.into_iter().map(|priority| priority.unwrap_or(dpa.lowest)).collect();
    let merged = moore::moore(&small, budget)?;
    let firsts = least_members(&merged, |state| state);
    let mut kinds = vec![None; merged.count];
    let (mut steps, mut priorities) = (Csr::default(), Vec::new());
    for state in small.states().filter(|&state| firsts[state as usize] == state) {
        kinds[steps.len()] = trivial[state as usize];
        steps.push_row(small.from(state).map(|step| internal::explicit::Step {
            letter: step.letter,
            target: merged.block[step.target as usize],
        }));
        priorities.extend(small.from(state).map(|step| step.priority));
    }
    (small.lts.steps, small.priorities) = (steps, priorities);

    let verdicts = random_verdicts(&small, budget)?;
    let candidates =
        small.lts.bisimulation(Partition::by_key(verdicts.into_iter().zip(&kinds)), budget)?;
    let (sets, differ) = verdicts_differ(&small);
    let check = Check {
        dpa: &small,
        formula: internal::formula(&differ),
        marks: &|one, other| vec![one, sets + other],
        settled: &kinds,
    };
    let exact = check.refine(candidates, budget)?;
    Ok(Partition::by_key(merged.block.iter().map(|&block| exact.block[block as usize])))
}

/// The number of priorities, and the condition on a product that exactly one side accepts; the
/// priorities of the right side come after those of the left.
fn verdicts_differ(dpa: &Dpa) -> (u32, Acceptance) {
    let sets = dpa.priorities.iter().max().map_or(1, |highest| highest + 1);
    let left = Acceptance::parity(Parity::MinEven, sets);
    let right = internal::acceptance(2 * sets, internal::formula(&left).shifted(sets));
    (sets, (left.clone() & !right.clone()) | (!left & right))
}

/// The states whose runs on any word differ in finitely many priorities.
pub(crate) fn priority_almost(dpa: &Dpa, budget: &Budget) -> Result<Partition, Limit> {
    let formula = Formula(vec![Term::Inf(Atom { set: 0, negated: false })]);
    let marks = |one: u32, other: u32| Vec::from_iter((one != other).then_some(0));
    Check { dpa, formula: &formula, marks: &marks, settled: &vec![None; dpa.state_count()] }
        .refine(language(dpa, budget)?, budget)
}

/// For the states that reach cycles of one verdict only, that verdict. Within a congruence, two such
/// states have the same language, so they need no product.
fn trivial_languages(dpa: &Dpa, least: &[Option<u32>]) -> Vec<Option<bool>> {
    let reversed = dpa.lts.steps.reversed(dpa.state_count(), |source, step| (step.target, source));
    let [accepts, rejects] = [0, 1].map(|parity| {
        let seeds = dpa
            .transitions()
            .filter(|step| least[step.index].is_some_and(|priority| priority % 2 == parity));
        reachable(dpa.state_count(), seeds.map(|step| step.source), |state| {
            reversed[state].iter().copied()
        })
    });
    (0..dpa.state_count())
        .map(|state| (accepts[state], rejects[state]))
        .map(|(accepts, rejects)| (!accepts || !rejects).then_some(accepts))
        .collect()
}

/// For each state, one bit for each of a few words `v v v …`: whether it is accepted from there.
fn random_verdicts(dpa: &Dpa, budget: &Budget) -> Result<Vec<u32>, Limit> {
    let (mut rng, mut meter, count) = (Rng::new(0), Meter::new(budget), dpa.state_count());
    let mut verdicts = vec![0; count];
    for word in (0..RANDOM_WORDS).filter(|_| dpa.lts.letters > 0) {
        // Where one round of the word leads, and the least priority on the way.
        let mut rounds: Vec<(u32, u32)> = dpa.states().map(|state| (state, u32::MAX)).collect();
        for _ in 0..=word / 2 {
            let letter = rng.below(dpa.lts.letters) as u32;
            meter.tick(4 * count)?;
            for (state, least) in rounds.iter_mut().filter(|(state, _)| *state != NONE) {
                let found = dpa.lts.steps[*state].binary_search_by_key(&letter, |step| step.letter);
                let step = found.ok().and_then(|place| dpa.from(*state).nth(place));
                (*state, *least) =
                    step.map_or((NONE, 1), |step| (step.target, step.priority.min(*least)));
            }
        }
        let (mut accepted, mut place, mut path) =
            (vec![None; count], vec![NONE; count], Vec::new());
        for start in dpa.states() {
            let mut state = start;
            while state != NONE && place[state as usize] == NONE {
                place[state as usize] = path.len() as u32;
                path.push(state);
                state = rounds[state as usize].0;
            }
            let verdict = state != NONE
                && accepted[state as usize].unwrap_or_else(|| {
                    path[place[state as usize] as usize..]
                        .iter()
                        .map(|&member| rounds[member as usize].1)
                        .min()
                        .is_some_and(|least| least % 2 == 0)
                });
            path.drain(..).for_each(|member| accepted[member as usize] = Some(verdict));
            verdicts[start as usize] |= u32::from(verdict) << word;
        }
    }
    Ok(verdicts)
}

/// Two states differ if their product reaches a cycle that satisfies `formula`.
struct Check<'a> {
    dpa: &'a Dpa,
    formula: &'a Formula,
    marks: &'a dyn Fn(u32, u32) -> Vec<u32>,
    /// States with a verdict are known to be equivalent within their blocks.
    settled: &'a [Option<bool>],
}

impl Check<'_> {
    /// Refines a congruence that is at least as coarse as the answer.
    fn refine(&self, mut partition: Partition, budget: &Budget) -> Result<Partition, Limit> {
        for _ in 0..LINEAR_ROUNDS {
            let firsts = least_members(&partition, |state| state);
            let differs = self.differing(&Vec::from_iter(self.dpa.states().zip(firsts)), budget)?;
            if !differs.contains(&true) {
                return Ok(partition);
            }
            partition = self
                .dpa
                .lts
                .bisimulation(Partition::by_key(partition.block.iter().zip(differs)), budget)?;
        }
        let (members, mut meter) = (partition.members(), Meter::new(budget));
        let is_open = |state: u32| self.settled[state as usize].is_none();
        let peers = |state: u32| {
            members[partition.block[state as usize]]
                .iter()
                .copied()
                .take(if is_open(state) { usize::MAX } else { 1 })
                .filter(move |&other| other <= state)
        };
        let mut pairs = Charged::<Vec<_>>::new(budget);
        for state in self.dpa.states() {
            meter.tick(peers(state).count())?;
            pairs.extend(peers(state).map(|other| (state, other)))?;
        }
        let mut firsts: Vec<u32> = self.dpa.states().collect();
        for (&(state, other), _) in
            pairs.iter().zip(self.differing(&pairs, budget)?).filter(|(_, differs)| !differs)
        {
            firsts[state as usize] = firsts[state as usize].min(other);
        }
        Ok(Partition::by_key(firsts))
    }

    fn differing(&self, pairs: &[(u32, u32)], budget: &Budget) -> Result<Vec<bool>, Limit> {
        let mut meter = Meter::new(budget);
        let (mut nodes, mut steps) =
            (Charged::<Numbering<_>>::new(budget), Charged::<Csr<_>>::new(budget));
        let (mut marks, mut kinds, mut marks_of_kind) =
            (Interner::default(), Numbering::default(), Vec::new());
        let roots: Vec<u32> =
            pairs.iter().map(|&pair| nodes.number(pair)).collect::<Result<_, _>>()?;
        while let Some((left, right)) = nodes.key(steps.len()) {
            let is_open =
                |state: u32, other: u32| state != other && self.settled[state as usize].is_none();
            meter.tick(4 + self.dpa.from(left).len())?;
            for (one, other) in self
                .dpa
                .from(left)
                .zip(self.dpa.from(right))
                .filter(|(one, other)| is_open(one.target, other.target))
            {
                meter.tick(48)?;
                let kind = kinds.number((one.priority, other.priority)) as usize;
                if kind == marks_of_kind.len() {
                    marks_of_kind.push(marks.intern(&(self.marks)(one.priority, other.priority)).0);
                }
                let target = nodes.number((one.target, other.target))?;
                steps.push(MarkedStep::new(target, marks_of_kind[kind], 0))?;
            }
            steps.end_row()?;
        }
        drop(nodes);
        let _both_ways = Charge::of::<(MarkedStep, u32)>(steps.items().len(), budget)?;
        let product = MarkedGraph {
            steps: steps.into_inner(),
            initial: roots,
            formula: self.formula,
            marks: &marks,
        };
        let reversed =
            product.steps.reversed(product.steps.len(), |source, step| (step.target, source));
        let differs = reachable(reversed.len(), product.accepting_states(budget)?, |node| {
            reversed[node].iter().copied()
        });
        Ok(product.initial.iter().map(|&root| differs[root as usize]).collect())
    }
}
