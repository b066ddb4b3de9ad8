//! The least priorities that keep the verdict of every cycle, after Carton and Maceiras,
//! "Computing the Rabin index of a parity automaton".

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Components, Meter};

use crate::dpa::Dpa;

/// One priority for each step; `None` for a step, or the steps of a state, on no cycle.
///
/// All SCCs of one nesting depth are handled together, so each depth costs one linear pass.
///
/// # Errors
/// Fails if `budget` runs out.
pub fn least_priorities(dpa: &Dpa, budget: &Budget) -> Result<Vec<Option<u32>>, Limit> {
    let mut meter = Meter::new(budget);
    let mut new: Vec<Option<u32>> = vec![None; dpa.priorities.len()];
    let (mut is_open, mut active) = (vec![true; new.len()], Vec::from_iter(dpa.states()));
    while !active.is_empty() {
        let successors =
            |state: u32| dpa.from(state).filter(|step| is_open[step.index]).map(|step| step.target);
        let components =
            Components::new(dpa.state_count(), active.iter().copied(), successors, budget)?;
        meter.tick(dpa.state_count() / 8 + active.len())?;
        let mut least = vec![u32::MAX; components.count()];
        for step in active.iter().flat_map(|&state| dpa.from(state)) {
            is_open[step.index] &= components.same(step.source, step.target);
            if is_open[step.index] {
                let least = &mut least[components.of[step.source as usize] as usize];
                *least = step.priority.min(*least);
            }
        }
        active.retain(|&state| components.is_on_cycle(state));
        for step in active.iter().flat_map(|&state| dpa.from(state)) {
            if is_open[step.index] || dpa.is_state_based {
                let (least, floor) = (
                    least[components.of[step.source as usize] as usize],
                    new[step.index].unwrap_or(dpa.lowest),
                );
                new[step.index] = Some(floor + (floor ^ least) % 2);
                is_open[step.index] &= step.priority > least;
            }
        }
    }
    Ok(new)
}

/// What lies on no cycle gets the lowest priority.
pub(crate) fn normalise(dpa: &mut Dpa, budget: &Budget) -> Result<(), Limit> {
    dpa.priorities = least_priorities(dpa, budget)?
        .into_iter()
        .map(|priority| priority.unwrap_or(dpa.lowest))
        .collect();
    Ok(())
}
