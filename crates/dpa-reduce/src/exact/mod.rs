//! The fewest states of a deterministic automaton under a given condition, by SAT, after Ehlers, "Minimising
//! deterministic Büchi automata precisely using SAT solving", and Baarir and Duret-Lutz, "SAT-based minimization of
//! deterministic ω-automata".
//!
//! Each state has one of the [residual languages](crate::residuals), and each of those needs a state. An edge that
//! leaves an SCC of the residuals may enter any state of the right language. So each such SCC is a [`Part`] that is
//! minimised alone, and only the states beyond one for each language are in question.

mod encoding;
mod machine;
mod part;

use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::{AsGraph, Draft, Header, Link};
use omegakit_automata_core::{Automaton, Budget, Error, Limit};
use omegakit_support::{Components, NONE, effort, overtime};

use crate::dpa::Dpa;
use crate::residuals::{Residuals, steps_of};
use machine::{Condition, Machine, Marks, Regions};
use part::Part;

/// A minimal automaton with the language, the condition and the place of marks of the deterministic `automaton`, or the
/// best so far and the limit that came first. `parity` has the same language. Neither has useless states.
///
/// # Errors
/// Fails if the condition has more than 64 sets, or `budget` runs out before the search starts.
pub fn minimal(
    automaton: &Automaton,
    parity: &Automaton,
    budget: &Budget,
) -> Result<(Automaton, Option<Limit>), Error> {
    let graph = automaton.graph();
    if automaton.acceptance().sets() > Marks::BITS {
        return Err(Error::Unsupported(
            "exact minimisation takes at most 64 acceptance sets".into(),
        ));
    } else if automaton.state_count() <= 1 {
        return Ok((automaton.clone(), None));
    }
    let mut letters = LetterClasses::new(&[graph, parity.graph()], budget)?;
    let dpa = Dpa::of(parity, &letters, 1, budget)?;
    let (residuals, (lts, marks)) =
        (Residuals::of(&dpa, budget)?, steps_of(automaton, &letters, 0, budget)?);
    let (mut classes, mut open) =
        (vec![NONE; lts.state_count()], vec![(graph.initial[0], parity.graph().initial[0])]);
    while let Some((own, twin)) = open.pop() {
        if std::mem::replace(&mut classes[own as usize], residuals.classes.block[twin as usize])
            == NONE
        {
            open.extend(lts.targets(own).zip(dpa.lts.targets(twin)));
        }
    }
    let bits = |set: &u32| graph.header.marks[*set].iter().fold(0, |all: Marks, it| all | 1 << it);
    let given = Machine { lts, classes, marks: marks.iter().map(bits).collect() };
    let priorities = dpa.priorities.iter().map(|&it| Marks::from(it)).collect();
    let reference = Machine {
        lts: dpa.lts.clone(),
        classes: residuals.classes.block.clone(),
        marks: priorities,
    };

    let count = residuals.classes.count;
    let sccs = Components::new(count, 0..count as u32, |it| residuals.lts.targets(it), budget)?;
    let (regions, condition) = (Regions::new(&sccs), Condition::new(automaton, budget)?);
    let (given_parts, references) =
        (given.split(&regions, budget)?, reference.split(&regions, budget)?);
    let parts = given_parts
        .into_iter()
        .zip(references)
        .map(|(best, it)| Part::new(best, it, &condition, budget));
    let mut parts = parts.collect::<Result<Vec<_>, _>>()?;
    let limit = search(&mut parts, budget).err();

    letters.set_budget(&overtime(budget, given.lts.step_count()));
    let like = &graph.header;
    let header = Header {
        marks_on_edges: like.marks_on_edges,
        ..like.blank(like.alphabet.clone(), like.acceptance.clone())
    };
    let mut draft = Draft::new(header);
    let (mut entries, mut firsts) = (vec![NONE; count], Vec::new());
    for (region, part) in parts.iter().enumerate() {
        firsts.push(draft.state_count() as u32);
        for &class in &part.best.classes {
            entries[regions.members[region as u32][class as usize] as usize] = draft.add_state(0);
        }
    }
    let mut links = Vec::new();
    for (region, (Part { best, .. }, first)) in parts.iter().zip(firsts).enumerate() {
        for state in best.lts.states() {
            let class = regions.members[region as u32][best.classes[state as usize] as usize];
            // The marks of a step that leaves the part decide nothing, so it borrows some.
            let borrowed =
                best.marks[best.lts.steps.range(state)].first().copied().unwrap_or(given.marks[0]);
            let mut inner = best.lts.steps.range(state);
            for step in &residuals.lts.steps[class] {
                let own = sccs.same(class, step.target).then(|| inner.next()).flatten();
                let (target, bits) = own.map_or((entries[step.target as usize], borrowed), |it| {
                    (first + best.lts.steps.items()[it].target, best.marks[it])
                });
                let mut marks = draft
                    .header
                    .intern_marks(&mut (0..Marks::BITS).filter(|it| bits >> it & 1 == 1).collect());
                if !like.marks_on_edges {
                    draft.state_marks[(first + state) as usize] = std::mem::take(&mut marks);
                }
                links.push((first + state, Link::unlabelled(target, marks), step.letter));
            }
        }
    }
    draft.initial.push(entries[given.classes[graph.initial[0] as usize] as usize]);
    letters.add_links(&mut draft, links.into_iter())?;
    Ok((draft.into_automaton(), limit))
}

/// The parts take turns, so that a hard one keeps no other from its gain.
fn search(parts: &mut [Part<'_>], budget: &Budget) -> Result<(), Limit> {
    for steps in effort::back_off(effort::EXACT_FIRST_TURN) {
        let mut has_work = false;
        for part in parts.iter_mut() {
            has_work |= part.improve(steps, budget)?;
        }
        if !has_work {
            break;
        }
    }
    if parts.iter().all(Part::is_minimal) { Ok(()) } else { Err(Limit::Memory) }
}
