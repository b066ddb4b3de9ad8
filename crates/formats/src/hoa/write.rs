//! Writing HOA.

use std::collections::HashMap;
use std::fmt::{self, Display};

use omegakit_automata_core::internal::letters::CompiledLabels;
use omegakit_automata_core::internal::{AsGraph, Graph, LabelText};
use omegakit_automata_core::{AnyAutomaton, Budget, Error};

use crate::encoding::quoted;
use crate::recode;

/// The automaton in HOA, with explicit labels.
///
/// HOA has no named letters, so each becomes a proposition that is true alone, and the header
/// `named-letters:` says so, as `finite-words:` marks an automaton of finite words. It has no empty
/// conjunction either, so those lead to an added accepting sink.
///
/// # Errors
/// Fails if there are more named letters than
/// [`PROPOSITIONS`](omegakit_automata_core::limits::PROPOSITIONS).
///
/// ```
/// let automaton = omegakit_formats::parse("a,p->p")?;
/// assert!(omegakit_formats::to_hoa(&automaton)?.contains("AP: 1 \"a\""));
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn to_hoa(automaton: impl Into<AnyAutomaton>) -> Result<String, Error> {
    let automaton =
        recode::without_empty_conjunctions(recode::with_propositions(automaton.into())?);
    Ok(Hoa(automaton.graph()).to_string())
}

/// Those of `colored`, `complete` and `deterministic` that hold of the edges as they are written.
///
/// The last two are NP-hard and writing has no budget, so they are left out where the decision
/// diagrams outgrow a multiple of the automaton.
fn properties(graph: &Graph) -> impl Iterator<Item = &'static str> {
    let formulas = &graph.header.labels;
    let size = graph.links.items().len()
        + formulas.ids().map(|id| 1 + formulas.operands(id).len()).sum::<usize>();
    let budget = Budget::unlimited().with_memory(size.saturating_mul(1 << 10).max(1 << 24));
    let (mut complete, mut deterministic) = (false, false);
    if let Ok(mut labels) = CompiledLabels::new(graph, &budget) {
        deterministic = graph.initial.len() <= 1 && labels.are_disjoint(graph) == Ok(true);
        complete = !graph.initial.is_empty() && labels.covers_every_letter(graph) == Ok(true);
    }
    [("colored", graph.is_colored()), ("complete", complete), ("deterministic", deterministic)]
        .into_iter()
        .filter_map(|(name, holds)| holds.then_some(name))
}

struct Hoa<'a>(&'a Graph);

/// Numbers between fixed pieces of text; nothing at all if there are none.
struct Numbers<'a>(&'a [u32], [&'a str; 3]);

impl Display for Numbers<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [before, between, after] = self.1;
        for (position, number) in self.0.iter().enumerate() {
            f.write_str(if position == 0 { before } else { between })?;
            number.fmt(f)?;
        }
        f.write_str(if self.0.is_empty() { "" } else { after })
    }
}

impl Display for Hoa<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (graph, header) = (self.0, &self.0.header);
        let marks = |id: u32| Numbers(&header.marks[id], [" {", " ", "}"]);
        let targets = |target| Numbers(graph.targets(target), ["", "&", ""]);
        writeln!(f, "HOA: v1")?;
        if let Some(name) = &header.name {
            writeln!(f, "name: {}", quoted(name))?;
        }
        writeln!(f, "States: {}", graph.state_count())?;
        graph.initial.iter().try_for_each(|start| writeln!(f, "Start: {}", targets(start)))?;
        write!(f, "AP: {}", header.alphabet.names().len())?;
        header.alphabet.names().try_for_each(|name| write!(f, " {}", quoted(name)))?;
        if let Some(name) = header.acceptance.name() {
            write!(f, "\nacc-name: {name}")?;
        }
        writeln!(f, "\nAcceptance: {} {}", header.acceptance.sets(), header.acceptance)?;
        let place = if graph.header.marks_on_edges { "trans-acc" } else { "state-acc" };
        let branching = if graph.conjunctions.rows().any(|states| states.len() > 1) {
            " univ-branch"
        } else {
            ""
        };
        let labelled = if graph.dead_end_labels.is_empty() { " trans-labels" } else { "" };
        write!(f, "properties:{labelled} explicit-labels {place}{branching}")?;
        properties(graph).try_for_each(|property| write!(f, " {property}"))?;
        writeln!(f)?;
        if header.alphabet.is_one_hot() {
            writeln!(f, "named-letters:")?;
        }
        if header.is_finite {
            writeln!(f, "finite-words:")?;
        }
        if header.controllable.is_some() {
            let positions = header.controllable_positions();
            writeln!(f, "controllable-AP:{}", Numbers(&positions, [" ", " ", ""]))?;
        }
        let on_edges = graph.states().flat_map(|state| &graph.links[state]).map(|it| it.label);
        let used = on_edges.chain(graph.dead_end_labels.iter().map(|it| it.1));
        let text = LabelText::for_edges(&header.labels, used, |atom| atom.to_string());
        text.aliases().try_for_each(|(alias, label)| writeln!(f, "Alias: {alias} {label}"))?;

        writeln!(f, "--BODY--")?;
        let mut labels: Vec<Option<String>> = vec![None; header.labels.count()];
        let own: HashMap<_, _> = graph.dead_end_labels.iter().copied().collect();
        for state in graph.states() {
            let name = graph
                .state_name(state)
                .map(|name| format!(" {}", quoted(name)))
                .unwrap_or_default();
            let own = own
                .get(&state)
                .map(|&label| format!("[{}] ", text.shortest(label)))
                .unwrap_or_default();
            writeln!(f, "State: {own}{state}{name}{}", marks(graph.state_marks[state as usize]))?;
            for link in &graph.links[state] {
                let label =
                    labels[link.label.index()].get_or_insert_with(|| text.shortest(link.label));
                writeln!(f, "[{label}] {}{}", targets(&link.target), marks(graph.own_marks(link)))?;
            }
        }
        writeln!(f, "--END--")
    }
}
