//! The successors of sets of states.

use omegakit_automata_core::Limit;
use omegakit_bdd::{Diagram, Manager, Replacement};

/// Parts of the transition relation are joined up to this many nodes.
const LARGEST_CLUSTER: usize = 1000;

/// The transition relation of some latches. A *move* is a valuation of all the variables that were there before.
pub(crate) struct Images {
    /// The parts of the relation, each with the variables that no later one has.
    clusters: Vec<(Diagram, Diagram)>,
    unprimed: Replacement,
    pub(crate) initial: Diagram,
}

impl Images {
    /// The latches take their `next` values, on the moves that meet all `constraints`.
    pub(crate) fn new(
        manager: &Manager,
        next: &[(u32, Diagram)],
        constraints: &[Diagram],
    ) -> Result<Self, Limit> {
        let count = manager.variable_count();
        let primed =
            manager.add_variables(&Vec::from_iter(next.iter().map(|(latch, _)| Some(*latch))));
        let mut places = vec![0; manager.variable_count()];
        manager.order().into_iter().enumerate().for_each(|(place, it)| places[it as usize] = place);
        let mut parts = Vec::new();
        for constraint in constraints {
            parts.push((
                constraint.support().last().map_or(0, |&it| places[it as usize]),
                constraint.clone(),
            ));
        }
        for ((latch, next), &primed) in next.iter().zip(&primed) {
            parts.push((places[*latch as usize], !&next.xor(&manager.variable(primed)?)?));
        }
        parts.sort_by_key(|part| part.0);
        let mut relations = vec![manager.constant(true)];
        for (_, own) in parts {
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
        let back = next
            .iter()
            .zip(primed)
            .map(|((latch, _), primed)| Ok((primed, manager.variable(*latch)?)));
        Ok(Self {
            clusters: clusters.collect::<Result<_, Limit>>()?,
            unprimed: Replacement::new(back.collect::<Result<Vec<_>, Limit>>()?),
            initial: manager.cube(next.iter().map(|(latch, _)| (*latch, false)))?,
        })
    }

    /// The states that `moves` enter.
    pub(crate) fn image(&self, moves: &Diagram) -> Result<Diagram, Limit> {
        let step = |so_far: Diagram, (relation, finished): &(Diagram, Diagram)| {
            so_far.and_exists(relation, finished)
        };
        self.clusters.iter().try_fold(moves.clone(), step)?.substitute(&self.unprimed)
    }

    /// The states that `moves` reach from `start` without leaving `bound`. `visit` sees those at each distance.
    pub(crate) fn search(
        &self,
        start: &Diagram,
        moves: &Diagram,
        bound: &Diagram,
        mut visit: impl FnMut(&Diagram),
    ) -> Result<Diagram, Limit> {
        let mut frontier = start.and(bound)?;
        let mut reached = frontier.clone();
        while !frontier.is(false) {
            visit(&frontier);
            frontier = self.image(&frontier.and(moves)?)?.and(bound)?.and(&!&reached)?;
            reached = reached.or(&frontier)?;
        }
        Ok(reached)
    }

    /// The states that `moves` reach from the initial one.
    pub(crate) fn reachable(&self, moves: &Diagram) -> Result<Diagram, Limit> {
        self.search(&self.initial, moves, &self.initial.or(&!&self.initial)?, |_| ())
    }
}
