//! The states that a strategy reaches. All others are free to a circuit.

use omegakit_automata_core::Limit;
use omegakit_bdd::{Diagram, Replacement};

use super::strategy::Strategy;

/// Parts of the transition relation are joined up to this many nodes.
const LARGEST_CLUSTER: usize = 1000;

/// The transition relation of the latches, in parts, each with the variables that no later one has.
pub(crate) struct Images {
    clusters: Vec<(Diagram, Diagram)>,
    unprimed: Replacement,
    initial: Diagram,
}

impl Images {
    pub(crate) fn new(strategy: &Strategy) -> Result<Self, Limit> {
        let manager = &strategy.manager;
        let (count, order) = (manager.variable_count(), manager.order());
        let mut latches = Vec::from_iter(&strategy.next);
        latches.sort_by_cached_key(|(latch, _)| order.iter().position(|it| it == latch));
        let primed =
            manager.add_variables(&Vec::from_iter(latches.iter().map(|(latch, _)| Some(*latch))));
        let mut relations = vec![manager.constant(true)];
        for ((_, next), &primed) in latches.iter().zip(&primed) {
            let own = !&next.xor(&manager.variable(primed)?)?;
            let last = relations.len() - 1;
            let is_small = relations[last].size() + own.size() <= LARGEST_CLUSTER;
            match is_small.then(|| relations[last].and(&own)).transpose()? {
                Some(both) if both.size() <= LARGEST_CLUSTER => relations[last] = both,
                _ => relations.push(own),
            }
        }
        let mut last_uses = vec![0; count];
        for (position, relation) in relations.iter().enumerate() {
            relation
                .support()
                .into_iter()
                .filter(|&it| (it as usize) < count)
                .for_each(|it| last_uses[it as usize] = position);
        }
        let finished = |position| {
            manager.set(&Vec::from_iter(
                (0..count as u32).filter(|&it| last_uses[it as usize] == position),
            ))
        };
        let clusters = relations
            .into_iter()
            .enumerate()
            .map(|(position, relation)| Ok((relation, finished(position)?)));
        let back = latches
            .iter()
            .zip(primed)
            .map(|((latch, _), primed)| Ok((primed, manager.variable(*latch)?)));
        Ok(Self {
            clusters: clusters.collect::<Result<_, Limit>>()?,
            unprimed: Replacement::new(back.collect::<Result<Vec<_>, Limit>>()?),
            initial: manager.cube(latches.iter().map(|(latch, _)| (*latch, false)))?,
        })
    }

    /// The states that `moves` reach from the initial one.
    pub(crate) fn reachable(&self, moves: &Diagram) -> Result<Diagram, Limit> {
        let (mut reached, mut frontier) = (self.initial.clone(), self.initial.clone());
        while !frontier.is(false) {
            let made = frontier.and(moves)?;
            let image = self.clusters.iter().try_fold(made, |so_far, (relation, finished)| {
                so_far.and_exists(relation, finished)
            })?;
            frontier = image.substitute(&self.unprimed)?.and(&!&reached)?;
            reached = reached.or(&frontier)?;
        }
        Ok(reached)
    }
}
