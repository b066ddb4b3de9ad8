//! From a deterministic parity automaton.
//!
//! The initial part follows the residual language, and a jump guesses the state and the least priority that will recur.
//! A strategy can wait until its Markov chain has entered a bottom SCC, where both are known. Languages that have a
//! deterministic Büchi automaton here need no guess, and belong to the accepting part as they are.

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::explicit::{Step, Triple};
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::{Automaton, Budget, Error, trim};
use omegakit_dpa_reduce::internal::{Dpa, Residuals, least_priorities};
use omegakit_support::{NONE, number_flagged, reachable};

use super::sketch::Sketch;
use crate::conditions::{as_buchi, marks_on_edges};

pub(super) fn build(parity: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let parity = trim(parity, budget)?.into_automaton();
    if let Some(buchi) = as_buchi(&marks_on_edges(&parity), budget)? {
        return Ok(buchi);
    }
    let (graph, letters) = (parity.graph(), LetterClasses::for_reduction(parity.graph(), budget)?);
    let mut dpa = Dpa::of(&parity, &letters, 0, budget)?;
    dpa.priorities =
        least_priorities(&dpa, budget)?.into_iter().map(|it| it.unwrap_or(1)).collect();
    let Some(initial) = dpa.initial else { return Ok(Sketch::nothing(&graph.header)) };
    let Residuals { classes, lts } = Residuals::of(&dpa, budget)?;
    let class = |state: u32| classes.block[state as usize];

    let sources = dpa.lts.steps.reversed(dpa.state_count(), |source, step| (step.target, source));
    let beyond_buchi = dpa.transitions().filter(|it| it.priority > 1).map(|it| it.source);
    let mut is_buchi = reachable(dpa.state_count(), beyond_buchi, |it| sources[it].iter().copied());
    is_buchi.toggle_range(..);
    let ((copies, _), mut settled) = (number_flagged(&is_buchi), vec![NONE; classes.count]);
    is_buchi.ones().for_each(|state| settled[class(state as u32) as usize] = copies[state]);
    let entry = |class: u32| Some(settled[class as usize]).filter(|&it| it != NONE);

    let mut sketch =
        Sketch::new(lts.filtered(|it| entry(it.target).is_none()), class(initial), budget);
    sketch.start = entry(class(initial)).map_or(sketch.start, Err);
    for steps in is_buchi.ones().map(|it| dpa.from(it as u32)) {
        let Dpa { lts, priorities, .. } = &mut sketch.accepting;
        lts.steps.push_row(
            steps.clone().map(|it| Step { letter: it.letter, target: copies[it.target as usize] }),
        );
        priorities.extend(steps.map(|it| it.priority));
    }
    let leaving = lts.triples().filter(|it| entry(it.source).is_none());
    sketch
        .jumps
        .extend(leaving.filter_map(|it| Some(Triple { target: entry(it.target)?, ..it })))?;
    for priority in dpa.distinct_priorities().into_iter().filter(|it| it % 2 == 0) {
        let entries =
            sketch.add_components(&dpa, priority, |it| entry(class(it)).is_none(), budget)?;
        sketch
            .jumps
            .extend(entries.into_iter().map(|(it, _)| Triple { source: class(it.source), ..it }))?;
    }
    Ok(sketch.finish(&graph.header, letters, budget)?)
}
