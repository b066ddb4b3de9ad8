//! Path refinement: states of one language class are alike if, on every way back into the class,
//! they meet the same least priority and arrive at states that are alike.

use omegakit_automata_core::internal::explicit::{Lts, Step};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charged, Components, Csr, Meter, Numbering, Partition};

use crate::dpa::Dpa;

/// The SCCs of the automaton of the language classes. A path that leaves one never returns.
pub(crate) fn class_components(
    dpa: &Dpa,
    language: &Partition,
    budget: &Budget,
) -> Result<Components, Limit> {
    let members = language.members();
    let successors = |class: u32| {
        dpa.lts.targets(members[class][0]).map(|target| language.block[target as usize])
    };
    Components::new(language.count, 0..language.count as u32, successors, budget)
}

/// The blocks of `members`, which are one class of `language`, by their places in that list.
///
/// With `counts_arrival`, the priority of the state in which a path ends is among those that it
/// meets, as in the definition for priorities on states.
pub(crate) fn refine(
    dpa: &Dpa,
    language: &Partition,
    regions: &Components,
    members: &[u32],
    counts_arrival: bool,
    budget: &Budget,
) -> Result<Partition, Limit> {
    let class = language.block[members[0] as usize];
    // A node is a state and the least priority since the class was left.
    let (mut nodes, mut meter) = (Charged::<Numbering<_>>::new(budget), Meter::new(budget));
    members.iter().try_for_each(|&state| nodes.number((state, u32::MAX)).map(drop))?;
    let (mut steps, mut outputs) =
        (Charged::<Csr<Step>>::new(budget), Charged::<Csr<u32>>::new(budget));
    while let Some((state, least)) = nodes.key(steps.len()) {
        meter.tick(8 + 4 * dpa.from(state).len())?;
        for step in
            dpa.from(state).filter(|step| regions.same(class, language.block[step.target as usize]))
        {
            let (least, is_back) =
                (least.min(step.priority), language.block[step.target as usize] == class);
            if is_back {
                outputs.push(if counts_arrival {
                    least.min(dpa.priority(step.target))
                } else {
                    least
                })?;
            }
            steps.push(Step {
                letter: step.letter,
                target: nodes.number((step.target, if is_back { u32::MAX } else { least }))?,
            })?;
        }
        steps.end_row()?;
        outputs.end_row()?;
    }
    let keys =
        nodes.keys().iter().map(|&(state, _)| language.block[state as usize]).zip(outputs.rows());
    let refined = Lts { steps: steps.into_inner(), letters: dpa.lts.letters }
        .bisimulation(Partition::by_key(keys), budget)?;
    Ok(Partition::by_key(&refined.block[..members.len()]))
}
