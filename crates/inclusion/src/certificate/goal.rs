//! The two sides of a goal, as the checker sees them.

use std::fmt::Write;

use omegakit_automata_core::internal::letters::CompiledLabels;
use omegakit_automata_core::internal::{AsGraph, Draft, Graph, Link, Term};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Error, Limit};
use omegakit_constructions::internal::buchi_copies;
use omegakit_support::{Components, reachable, sort_unique};

use super::text::Text;

/// The left automaton, with the same states but only the live edges. It is Büchi on states, and accepts
/// where the original may.
pub(super) struct Left {
    automaton: Automaton,
    pub(super) components: Components,
    pub(super) is_anchor: Vec<bool>,
}

impl Left {
    pub(super) fn new(graph: &Graph, budget: &Budget) -> Result<Self, Limit> {
        Self::ending_in(graph, |_| true, budget)
    }

    /// The part in which only the states that pass `is_wanted` may accept.
    pub(super) fn ending_in(
        graph: &Graph,
        is_wanted: impl Fn(u32) -> bool,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let labels = CompiledLabels::new(graph, budget)?;
        let links =
            |state: u32| graph.links[state].iter().filter(|link| labels.is_satisfiable(link.label));
        let may_accept = |state: u32| match graph.header.formula().0[..] {
            _ if !is_wanted(state) => false,
            [Term::Inf(atom)] if !atom.negated => {
                links(state).any(|it| atom.holds(&graph.header.marks[it.marks]))
            }
            _ => true,
        };
        let (count, targets) =
            (graph.state_count(), |state: u32| links(state).map(|link| link.target));
        let (is_reached, components) = (
            reachable(count, graph.initial.iter().copied(), targets),
            Components::new(count, graph.states(), targets, budget)?,
        );
        let is_anchor = Vec::from_iter(
            graph
                .states()
                .map(|it| is_reached[it as usize] && components.is_on_cycle(it) && may_accept(it)),
        );
        let edges = graph.links.reversed(count, |source, link| (link.target, (source, link.label)));
        let sources = |state: u32| {
            edges[state]
                .iter()
                .filter(|it| is_reached[it.0 as usize] && labels.is_satisfiable(it.1))
                .map(|it| it.0)
        };
        let is_live =
            reachable(count, graph.states().filter(|&it| is_anchor[it as usize]), sources);

        let mut draft = Draft::new(graph.header.with_acceptance(Acceptance::buchi()));
        let marked = draft.header.intern_marks(&mut vec![0]);
        draft.initial.extend(graph.initial.iter().filter(|&&it| is_live[it as usize]));
        for state in graph.states() {
            draft.add_state(if may_accept(state) { marked } else { 0 });
            let live = links(state)
                .filter(|link| is_live[state as usize] && is_live[link.target as usize]);
            draft.links.extend(live.map(|&link| (state, Link { marks: 0, ..link })));
        }
        Ok(Self { automaton: draft.into_automaton(), components, is_anchor })
    }

    pub(super) fn automaton(&self) -> &Automaton {
        &self.automaton
    }

    pub(super) fn graph(&self) -> &Graph {
        self.automaton.graph()
    }

    /// Writes the step that gives all states one class, and gives its result.
    pub(super) fn merged_into_one(
        original: &Graph,
        text: &mut Text,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        text.line("merge", original.states().map(|_| 0))?;
        let mut draft = Draft::new(original.header.clone());
        draft.initial = vec![draft.add_state(0)];
        draft
            .links
            .extend(original.links.items().iter().map(|&link| (0, Link { target: 0, ..link })));
        Self::new(draft.into_automaton().graph(), budget)
    }
}

/// All words whose letters are on some edge. They include those of any merge of `graph`.
pub(super) fn over_its_letters(graph: &Graph) -> Automaton {
    let mut labels = Vec::from_iter(graph.links.items().iter().map(|link| link.label));
    sort_unique(&mut labels);
    let mut draft = Draft::new(graph.header.with_acceptance(Acceptance::all()));
    draft.initial = vec![draft.add_state(0)];
    draft.links.extend(labels.into_iter().map(|label| (0, Link { label, target: 0, marks: 0 })));
    draft.into_automaton()
}

/// The right automaton with Büchi acceptance on states.
pub(super) struct Right {
    pub(super) automaton: Automaton,
    /// The step that gives it that form, if it needs one.
    pub(super) lines: String,
    /// After such a step, the state that each is a copy of.
    pub(super) originals: Option<Vec<u32>>,
}

impl Right {
    pub(super) fn new(automaton: &Automaton, budget: &Budget) -> Result<Self, Error> {
        let graph = automaton.graph();
        let is_buchi = match graph.header.formula().0[..] {
            [Term::Inf(atom)] => !atom.negated && automaton.is_state_based(),
            [term] => term == Term::Constant(true),
            _ => false,
        };
        if is_buchi {
            return Ok(Self {
                automaton: automaton.clone(),
                lines: String::new(),
                originals: None,
            });
        }
        let (copies, mut lines) = (buchi_copies(automaton, budget)?, String::new());
        let buchi = copies.automaton.graph();
        for (copy, state) in (0..).zip(&copies.originals) {
            let flags =
                [buchi.state_marks[copy as usize] != 0, buchi.initial.binary_search(&copy).is_ok()];
            _ = writeln!(lines, "copy {state} {} {}", u8::from(flags[0]), u8::from(flags[1]));
        }
        for [source, target, marks] in copies.moves {
            _ = write!(lines, "move {source} {target}");
            graph.header.marks[marks].iter().for_each(|set| _ = write!(lines, " {set}"));
            lines.push('\n');
        }
        Ok(Self { automaton: copies.automaton, lines, originals: Some(copies.originals) })
    }
}
