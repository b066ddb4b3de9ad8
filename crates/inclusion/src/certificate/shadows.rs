//! The rule `forward` over numbered letters, where a macrostate may keep only the shadows of the left state.

use omegakit_automata_core::internal::explicit::{Nba, Step};
use omegakit_automata_core::{Automaton, Budget, Error, Limit};
use omegakit_constructions::internal::Determinizer;
use omegakit_simulation::internal as simulation;
use omegakit_support::{BitMatrix, Charged, Meter, NONE, Numbering};

use super::chain::{Chain, Letters};
use super::goal::{Left, Right};
use super::text::{Lines, Text};
use crate::pair::{Pair, Verdict};
use crate::portfolio::shadow::search_with_shadows;

/// Tells whether the engine's guesses at the shadows show inclusion.
pub(super) fn prove(
    smaller: &Automaton,
    left: &Left,
    right: &Right,
    text: &mut Text,
    budget: &Budget,
) -> Result<bool, Error> {
    let chain = Chain::new(smaller, left, right, text, budget)?;
    let Some((Verdict::Included, shadows)) = search_with_shadows(&chain.pair, budget)? else {
        return Ok(false);
    };
    let Pair { smaller, larger } = &chain.pair;
    let proof = product([smaller, larger], Some(&shadows), &chain.letters, budget)?;
    Ok(chain.close(proof, text).map(|()| true)?)
}

/// The right side must accept each word of the left one, by a run within the `shadows` if they are given.
pub(super) fn product(
    [left, right]: [&Nba; 2],
    shadows: Option<&BitMatrix>,
    letters: &Letters,
    budget: &Budget,
) -> Result<Lines, Limit> {
    // A state that simulates a shadow need not stay among the shadows.
    let simulators =
        shadows.is_none().then(|| simulation::forward(right, right, budget)).transpose()?;
    let mut determinizer = Determinizer::new(right, simulators.as_ref(), budget)?;
    let (mut nodes, mut meter) =
        (Charged::<Numbering<(u32, u32)>>::new(budget), Meter::new(budget));
    let (mut questions, mut answers) =
        (Charged::<Numbering<[u32; 3]>>::new(budget), Charged::<Vec<u32>>::new(budget));
    let (mut lines, start) = (Lines::new(budget), determinizer.start(&right.initial)?);
    for &state in &left.initial {
        nodes.number((state, start))?;
        lines.line("start", [state, start])?;
    }
    let mut next = 0;
    while let Some((state, macrostate)) = nodes.key(next) {
        next += 1;
        for &Step { letter, target } in &left.lts.steps[state] {
            meter.tick(32)?;
            let end = if shadows.is_some() { target } else { NONE };
            let question = questions.number([end, macrostate, letter])? as usize;
            if question == answers.len() {
                let (answer, _) = match shadows {
                    Some(it) => {
                        determinizer.successor_within(macrostate, letter, it.row(target))?
                    }
                    None => determinizer.successor(macrostate, letter)?,
                };
                match shadows {
                    Some(_) => lines.fields("answer", [target]),
                    None => lines.fields("step", []),
                }
                .line("", [macrostate, letters.label(letter), answer])?;
                answers.push(answer)?;
            }
            nodes.number((target, answers[question]))?;
        }
    }
    let mut text = Lines::new(budget);
    letters.start_forward(&mut text)?;
    for macrostate in 0..determinizer.count() as u32 {
        text.macrostate(0, determinizer.states(macrostate), determinizer.slots(macrostate))?;
    }
    text.append(&lines).map(|()| text)
}
