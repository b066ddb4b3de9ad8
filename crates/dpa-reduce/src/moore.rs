//! Moore equivalence and its variants. With priorities on edges it is Mealy equivalence.

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Interner, Meter, Partition};

use crate::dpa::Dpa;

/// The coarsest congruence inside `within` whose equivalent states give each letter the same output.
pub(crate) fn by_outputs(
    dpa: &Dpa,
    outputs: &[u32],
    within: Option<&Partition>,
    budget: &Budget,
) -> Result<Partition, Limit> {
    let keys = dpa.states().map(|state| {
        (
            within.map(|partition| partition.block[state as usize]),
            &outputs[dpa.lts.steps.range(state)],
        )
    });
    dpa.lts.bisimulation(Partition::by_key(keys), budget)
}

pub(crate) fn moore(dpa: &Dpa, budget: &Budget) -> Result<Partition, Limit> {
    by_outputs(dpa, &dpa.priorities, None, budget)
}

/// Equal languages, and Moore equivalence when all priorities above `threshold` count as one.
pub(crate) fn up_to(
    dpa: &Dpa,
    threshold: Option<u32>,
    language: &Partition,
    budget: &Budget,
) -> Result<Partition, Limit> {
    let Some(threshold) = threshold else { return Ok(language.clone()) };
    let capped: Vec<u32> =
        dpa.priorities.iter().map(|&priority| priority.min(threshold + 1)).collect();
    by_outputs(dpa, &capped, Some(language), budget)
}

/// Adjusts the priorities that cannot recur so that more states are Moore-equivalent, and returns
/// that equivalence.
pub(crate) fn iterated(dpa: &mut Dpa, budget: &Budget) -> Result<Partition, Limit> {
    let components = dpa.components_above(None, budget)?;
    if !dpa.is_state_based {
        let leaving: Vec<usize> = dpa
            .transitions()
            .filter(|step| !components.same(step.source, step.target))
            .map(|step| step.index)
            .collect();
        leaving.into_iter().for_each(|index| dpa.priorities[index] = dpa.lowest);
        return moore(dpa, budget);
    }
    let (members, mut meter) = (components.members(), Meter::new(budget));
    let mut done = 0;
    'refining: loop {
        // From the last SCC to the first. The classes stay right for a state until one that it
        // reaches changes; transient states are then classified by their successors.
        let partition = moore(dpa, budget)?;
        let (mut class, mut is_stale) = (partition.block.clone(), vec![false; dpa.state_count()]);
        let (mut shapes, mut shape, mut next_class) =
            (Interner::default(), Vec::new(), partition.count as u32);
        // For each list of successor classes, the priority and class of the states that have it.
        let mut models: Vec<Vec<(u32, u32)>> = Vec::new();
        for (component, states) in (0..).zip(members.rows()) {
            let is_cyclic = components.cyclic[component];
            let reaches_change = states
                .iter()
                .flat_map(|&state| dpa.lts.targets(state))
                .any(|target| is_stale[target as usize]);
            if is_cyclic && reaches_change {
                done = component;
                continue 'refining;
            }
            for &state in states {
                shape.clear();
                shape
                    .extend(dpa.from(state).map(|step| (step.letter, class[step.target as usize])));
                meter.tick(8 + 2 * shape.len())?;
                let id = shapes.intern(&shape).0 as usize;
                models.resize(shapes.len(), Vec::new());
                let (own, known) = (dpa.priority(state), &mut models[id]);
                let equal = known.iter().find(|&&(priority, _)| priority == own);
                match equal.or(known.first().filter(|_| !is_cyclic && component >= done)).copied() {
                    Some((priority, model)) if !is_cyclic => {
                        dpa.set_priority(state, priority);
                        (class[state as usize], is_stale[state as usize]) =
                            (model, reaches_change || priority != own);
                    }
                    Some(_) => {}
                    None => {
                        if reaches_change {
                            (class[state as usize], is_stale[state as usize]) = (next_class, true);
                            next_class += 1;
                        }
                        known.push((own, class[state as usize]));
                    }
                }
            }
        }
        return Ok(Partition::by_key(class));
    }
}
