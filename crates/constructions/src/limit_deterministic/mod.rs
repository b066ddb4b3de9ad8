//! Limit-deterministic Büchi automata that are good for Markov decision processes.
//!
//! Such an automaton follows the word in its *initial part*, and at some point *jumps* into its deterministic *accepting
//! part*. It is *good for MDPs* if a choice of that jump, made without knowing the later letters, loses no probability:
//! the best strategy in its product with any finite MDP is as good as the best for the language. Ask for one with
//! [`Shape::limit_deterministic`](crate::shape::Shape::limit_deterministic).

mod breakpoints;
mod parity;
mod sketch;

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::letters::CompiledLabels;
use omegakit_automata_core::{
    AcceptanceKind, Automaton, Budget, Edge, Error, StateId, is_deterministic, trim,
};
use omegakit_simulation as simulation;
use omegakit_support::{Components, FixedBitSet, Race, effort, reachable, within_steps};

/// The two parts of a limit-deterministic Büchi automaton.
#[derive(Clone, Debug)]
pub struct Parts {
    automaton: Automaton,
    is_initial: FixedBitSet,
}

impl Parts {
    /// The parts of `automaton`, or `None` unless it has Büchi acceptance and no choice after an accepting cycle. That
    /// does not tell whether it is good for MDPs.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn of(automaton: &Automaton, budget: &Budget) -> Result<Option<Self>, Error> {
        let graph = automaton.graph();
        let choosing = CompiledLabels::new(graph, budget)?.states_with_choice(graph)?;
        let sources =
            graph.links.reversed(graph.state_count(), |source, link| (link.target, source));
        let is_initial = reachable(graph.state_count(), choosing, |it| sources[it].iter().copied());
        let targets = |state: u32| graph.links[state].iter().map(|it| it.target);
        let components = Components::new(graph.state_count(), graph.states(), targets, budget)?;
        let accepts_early = graph.links.entries().any(|(source, link)| {
            let marks = &graph.header.marks[link.marks];
            is_initial[source as usize]
                && components.same(source, link.target)
                && automaton.acceptance().accepts_cycle(&[marks])
        });
        let is_buchi = automaton.acceptance().is(AcceptanceKind::Buchi) && !automaton.is_finite();
        Ok((is_buchi && !accepts_early).then(|| Self { automaton: automaton.clone(), is_initial }))
    }

    /// The states from which a choice can be reached. A deterministic automaton has none.
    pub fn initial_part(&self) -> impl Iterator<Item = StateId> {
        self.automaton.states().filter(|it| self.is_initial[it.index()])
    }

    /// The other states.
    pub fn accepting_part(&self) -> impl Iterator<Item = StateId> {
        self.automaton.states().filter(|it| !self.is_initial[it.index()])
    }

    /// The edges from the initial part into the accepting part. Each reads a letter.
    pub fn jumps(&self) -> impl Iterator<Item = Edge<'_>> {
        self.automaton.edges().filter(|it| {
            self.is_initial[it.source().index()] && !self.is_initial[it.target().index()]
        })
    }
}

/// Makes an automaton for the language within a budget.
pub(crate) type Source<'a> = dyn Fn(&Budget) -> Result<Automaton, Error> + Sync + 'a;

/// The smaller of the automata that come from a `deterministic` parity automaton and from any `nondeterministic` one,
/// unless one takes far longer. It has marks on edges.
pub(crate) fn good_for_mdps(
    deterministic: &Source<'_>,
    nondeterministic: &Source<'_>,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let mut race = Race::new(budget);
    race.enter("parity", |turn| parity::build(&deterministic(turn)?, turn).map(Some));
    race.enter("breakpoints", |turn| breakpoints::build(&nondeterministic(turn)?, turn));
    let mut best = None::<Automaton>;
    race.compare_in_rounds(effort::LIMIT_DETERMINISTIC_FIRST_TURN, |built| {
        let result = simplified(&built, budget)?;
        best = best.take().into_iter().chain([result]).min_by_key(Automaton::state_count);
        Ok::<_, Error>(best.as_ref().is_some_and(|it| it.state_count() <= 1))
    })?;
    Ok(best.expect("the route through parity never gives up"))
}

/// An automaton that simulates one that is good for MDPs, and has its language, is good too (Hahn et al., "Good-for-MDPs
/// automata for probabilistic analysis and reinforcement learning"). That allows forward simulation, and no other.
fn simplified(built: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let trimmed = trim(built, budget)?.into_automaton();
    if is_deterministic(&trimmed, budget)? {
        return Ok(trimmed);
    }
    let config = simulation::Config::default().methods([simulation::Method::Forward]);
    let steps = effort::MEDIUM_EFFORT.of(trimmed.edge_count());
    let reduced =
        within_steps(budget, steps, |budget| simulation::reduce(&trimmed, &config, budget))?;
    Ok(match reduced.map(|it| it.into_automaton()) {
        Some(reduced) if Parts::of(&reduced, budget)?.is_some() => reduced,
        _ => trimmed,
    })
}

#[cfg(test)]
mod tests;
