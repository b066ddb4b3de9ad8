//! The rules `simulation` and `backward`: of a relation, only the pairs that one strategy needs.

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::explicit::{Lts, Nba};
use omegakit_automata_core::internal::letters::{Classes, LetterClasses, LocalLetters};
use omegakit_automata_core::{Budget, Error};
use omegakit_constructions::internal::over_labels;
use omegakit_simulation::internal as simulation;
use omegakit_support::{Charged, Meter, Numbering};

use super::Route;
use super::goal::{Left, Right};
use super::text::Text;

/// Tells whether the relation of `route` shows inclusion.
pub(super) fn prove(
    route: Route,
    left: &Left,
    right: &Right,
    text: &mut Text,
    budget: &Budget,
) -> Result<bool, Error> {
    let graphs = [left.graph(), right.automaton.graph()];
    if route == Route::Bisimulation {
        let mut letters = LocalLetters::new(&graphs, Classes::Weakest, budget)?;
        let (mut one, mut other) =
            (over_labels(graphs[0], &mut letters, 0)?, over_labels(graphs[1], &mut letters, 1)?);
        // The left side has lost its dead ends too.
        other.drop_dead_steps(budget)?;
        one.lts.letters = letters.count();
        let classes = simulation::bisimulation(&one.beside(&other), budget)?;
        let is_related = |p: u32, q: u32| {
            classes.block[p as usize] == classes.block[one.state_count() + q as usize]
        };
        return write(
            "simulation",
            [&one.lts, &other.lts],
            [&one.initial, &other.initial],
            is_related,
            text,
            budget,
        );
    }
    let classes = LetterClasses::for_inclusion(graphs[0], graphs[1], budget)?;
    let (one, other) = (
        Nba::new(left.automaton(), &classes, 0, budget)?,
        Nba::new(&right.automaton, &classes, 1, budget)?,
    );
    if route == Route::Simulation {
        let relation = simulation::forward(&one, &other, budget)?;
        return write(
            "simulation",
            [&one.lts, &other.lts],
            [&one.initial, &other.initial],
            |p, q| relation.get(p, q),
            text,
            budget,
        );
    }
    let relation = simulation::backward(&one, &other, budget)?;
    let anchors = Vec::from_iter(one.states().filter(|&state| left.is_anchor[state as usize]));
    let (sides, ends) =
        ([&one.lts.reversed(), &other.lts.reversed()], Vec::from_iter(other.accepting_states()));
    write("backward", sides, [&anchors, &ends], |p, q| relation.get(p, q), text, budget)
}

/// Pairs each of the left `roots` with a right one, and goes on by steps. Tells whether all have a partner.
fn write(
    rule: &str,
    [left, right]: [&Lts; 2],
    roots: [&[u32]; 2],
    is_related: impl Fn(u32, u32) -> bool,
    text: &mut Text,
    budget: &Budget,
) -> Result<bool, Error> {
    let (mut pairs, mut meter) =
        (Charged::<Numbering<(u32, u32)>>::new(budget), Meter::new(budget));
    for &p in roots[0] {
        meter.tick(roots[1].len())?;
        let Some(&q) = roots[1].iter().find(|&&q| is_related(p, q)) else { return Ok(false) };
        pairs.number((p, q))?;
    }
    text.fields("rule ", []).line(rule, [])?;
    let mut next = 0;
    while let Some((p, q)) = pairs.key(next) {
        next += 1;
        text.line("pair", [p, q])?;
        for step in &left.steps[p] {
            let replies = right.on(q, step.letter).iter().map(|reply| (step.target, reply.target));
            meter.tick(8 + 4 * replies.len())?;
            // A pair that is there already adds nothing to the proof.
            let reply = replies
                .filter(|&(p, q)| is_related(p, q))
                .min_by_key(|&pair| pairs.find(pair).is_none());
            pairs.number(
                reply.ok_or_else(|| Error::Internal("a simulation lacks a reply".into()))?,
            )?;
        }
    }
    Ok(true)
}
