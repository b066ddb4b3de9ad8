//! Plain simulations between the two sides. Of a relation, a proof has only the pairs that one strategy needs.

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::letters::{
    Classes, JointLabels, LetterClasses, LocalLetters,
};
use omegakit_automata_core::internal::{AsGraph, Graph};
use omegakit_automata_core::{Budget, Error};
use omegakit_constructions::internal::over_labels;
use omegakit_simulation::internal as simulation;
use omegakit_support::{Charged, Meter, Numbering};

use super::Route;
use super::goal::{Left, Right};
use super::text::Text;
use super::traces::{Direction, Traces};

/// Tells whether the relation of `route` shows inclusion.
pub(super) fn prove(
    route: Route,
    left: &Left,
    right: &Right,
    text: &mut Text,
    budget: &Budget,
) -> Result<bool, Error> {
    let graphs = [left.graph(), right.automaton.graph()];
    text.goals += &right.lines;
    match route {
        Route::Bisimulation => return by_bisimulation(graphs, text, budget),
        Route::SymbolicSimulation => return on_labels(graphs, text, budget),
        _ => {}
    }
    let classes = LetterClasses::for_inclusion(graphs[0], graphs[1], budget)?;
    let one = Nba::new(left.automaton(), &classes, 0, budget)?;
    let other = Nba::new(&right.automaton, &classes, 1, budget)?;
    let (direction, relation) = match route {
        Route::Simulation => (Direction::Forward, simulation::forward(&one, &other, budget)?),
        _ => (Direction::Backward, simulation::backward(&one, &other, budget)?),
    };
    let traces = Traces::new(direction, [&one, &other], |p, q| relation.get(p, q), budget)?;
    Ok(traces.by_relation(text, budget)?)
}

fn by_bisimulation(graphs: [&Graph; 2], text: &mut Text, budget: &Budget) -> Result<bool, Error> {
    let mut letters = LocalLetters::new(&graphs, Classes::Weakest, budget)?;
    let mut one = over_labels(graphs[0], &mut letters, 0)?;
    let mut other = over_labels(graphs[1], &mut letters, 1)?;
    // The left side has lost its dead ends too.
    other.drop_dead_steps(budget)?;
    one.lts.letters = letters.count();
    let classes = simulation::bisimulation(&one.beside(&other), budget)?;
    let (lefts, rights) = classes.block.split_at(one.state_count());
    let is_related = |p: u32, q: u32| lefts[p as usize] == rights[q as usize];
    let traces = Traces::new(Direction::Forward, [&one, &other], is_related, budget)?;
    Ok(traces.by_relation(text, budget)?)
}

fn on_labels([left, right]: [&Graph; 2], text: &mut Text, budget: &Budget) -> Result<bool, Error> {
    if !left.header.alphabet.is_propositional() {
        return Ok(false);
    }
    let relation = simulation::forward_on_labels(left, right, budget)?;
    let (mut labels, mut meter) = (JointLabels::new(&[left, right], budget)?, Meter::new(budget));
    let mut pairs = Charged::<Numbering<(u32, u32)>>::new(budget);
    for &p in &left.initial {
        meter.tick(right.initial.len())?;
        let Some(&q) = right.initial.iter().find(|&&q| relation.get(p, q)) else {
            return Ok(false);
        };
        pairs.number((p, q))?;
    }
    text.line("rule simulation", [])?;
    let mut next = 0;
    while let Some((p, q)) = pairs.key(next) {
        next += 1;
        text.line("pair", [p, q])?;
        for link in &left.links[p] {
            meter.tick(8 + 4 * right.links[q].len())?;
            let mut unanswered = Some(labels.meaning(0, link.label));
            for reply in right.links[q].iter().filter(|it| relation.get(link.target, it.target)) {
                let Some(before) = unanswered else { break };
                unanswered = labels.remainder(before, labels.meaning(1, reply.label))?;
                if unanswered != Some(before) {
                    pairs.number((link.target, reply.target))?;
                }
            }
        }
    }
    Ok(true)
}
