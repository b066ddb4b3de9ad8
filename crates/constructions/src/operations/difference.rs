//! The product with a complement that is built only as far as the product needs it.

use omegakit_automata_core::internal::letters::{Classes, LocalLetters};
use omegakit_automata_core::internal::{self, AsGraph, Draft, Header};
use omegakit_automata_core::{Acceptance, AnyAutomaton, Automaton, Budget, Error, trim};
use omegakit_support::{Charged, NONE, Numbering, effort};

use crate::determinize::{Deterministic, Prepared, over_labels, set_parity_condition};
use crate::lazy::{Lazy, Unfolding, add_joined};
use crate::matching::Matcher;
use crate::product::{Pairs, explore};
use crate::to_buchi;
use crate::union::{require_sets, shifted};

pub(super) fn with_deterministic(
    left: &Automaton,
    right: &Automaton,
    budget: &Budget,
) -> Result<Pairs, Error> {
    let accepts = shifted(left.graph(), right.graph());
    let rejects = Acceptance::inf(accepts.sets()) | !accepts;
    let matcher = Matcher::new(left.graph(), right.graph(), true, budget)?;
    explore(matcher, [left.graph(), right.graph()], &(left.acceptance().clone() & rejects), budget)
}

pub(super) fn with_any(
    left: &Automaton,
    right: AnyAutomaton,
    budget: &Budget,
) -> Result<Pairs, Error> {
    let (useful, buchi) = (trim(left, budget)?, to_buchi(right, budget)?);
    let graph = useful.automaton().graph();
    let steps = effort::SIMULATION_BEFORE_PRODUCT.of(left.edge_count() + buchi.edge_count());
    let prepared = Prepared::new(&buchi, steps, budget)?;
    let mut letters =
        LocalLetters::new(&[graph, prepared.automaton.graph()], Classes::All, budget)?;
    let nba = over_labels(prepared.automaton.graph(), &mut letters, 1)?;
    let header = Header::joint(&graph.header, &buchi.graph().header, Acceptance::all())?;
    let lazy = Deterministic::new(&nba, &prepared, true, budget)?;
    let mut right = Unfolding::new(lazy, letters, budget);

    // Until all priorities are known, the marks of an edge number its left marks and its priority.
    let (mut colours, mut edges) = (Charged::<Numbering<_>>::new(budget), Vec::new());
    let start = right.automaton.initial()?[0];
    let initial = graph.initial.iter().map(|&state| (state, start));
    let (mut draft, states) = Draft::explore(header, initial, budget, |(one, other), next| {
        edges.clear();
        for link in &graph.links[one] {
            let care = right.letters.labels.meaning(0, link.label);
            right.edges_within(other, care, |meaning, (target, priority)| {
                let colour = colours.number((link.marks, priority))?;
                edges.push((((link.target, target), colour), meaning));
                Ok(())
            })?;
        }
        add_joined(&mut edges, &mut right.letters.labels, next)
    })?;

    let header = &mut draft.header;
    let priorities = Vec::from_iter(colours.keys().iter().map(|colour| colour.1));
    let (parity, shift) = (set_parity_condition(header, &priorities)?, left.acceptance().sets());
    let rejects =
        internal::acceptance(shift + header.acceptance.sets(), header.formula().shifted(shift));
    header.acceptance = require_sets(left.acceptance().clone() & rejects)?;
    let own = std::mem::take(&mut header.marks);
    header.marks.intern(&[]);
    let marks = colours.keys().iter().zip(parity).map(|(&(marks, _), parity)| {
        header
            .intern_marks(&mut [&graph.header.marks[marks], &[own[parity][0] + shift][..]].concat())
    });
    let marks: Vec<u32> = marks.collect();
    draft.links.iter_mut().for_each(|(_, link)| link.marks = marks[link.marks as usize]);
    let originals = Vec::from_iter(useful.state_map().iter().map(|(old, _)| old.index() as u32));
    let origins = states.into_iter().map(|(state, _)| (originals[state as usize], NONE));
    Ok((draft.into_automaton(), origins.collect()))
}
