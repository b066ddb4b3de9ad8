//! Pictures of automata for Graphviz.

use std::collections::HashSet;

use omegakit_automata_core::internal::{self, AsGraph, Graph, LabelIndex, LabelNode, LabelText};
use omegakit_automata_core::{Acceptance, Alphabet, AnyAutomaton, Automaton, Run};

use crate::encoding::quoted;

const HIGHLIGHT: &str = ", color=\"#d62728\", penwidth=2.5";

/// A line of a label is broken at the first blank past this many characters, and at twice as many
/// in any case. Graphviz cannot lay out very wide labels, nor read a string of more than 16 kB.
const LINE_WIDTH: usize = 120;

/// The automaton in Graphviz's dot language. The edges of a Mealy machine read `inputs / outputs`.
///
/// ```
/// let automaton = omegakit_formats::parse("a,p->p")?;
/// assert!(omegakit_formats::to_dot(&automaton).starts_with("digraph"));
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
#[must_use]
pub fn to_dot(automaton: impl Into<AnyAutomaton>) -> String {
    picture(automaton.into().graph(), &HashSet::new())
}

/// Like [`to_dot`], with the states and edges of `run`, a run of `automaton`, in red.
///
/// ```
/// # use omegakit_automata_core::*;
/// # use omegakit_formats::*;
/// let automaton = parse("a,p->p")?;
/// let word = parse_lasso("cycle{a}", automaton.alphabet())?;
/// let run = accepting_run(&automaton, &word, &Budget::unlimited())?.unwrap();
/// assert!(run_to_dot(&automaton, &run).contains("penwidth"));
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
#[must_use]
pub fn run_to_dot(automaton: &Automaton, run: &Run) -> String {
    picture(
        automaton.graph(),
        &internal::run_links(run).iter().map(|&link| link as usize).collect(),
    )
}

/// A label in which Graphviz finds neither an escape nor an entity, and a terminal no command.
pub(crate) fn literal(text: &str) -> String {
    let is_entity =
        |piece: &str| piece.split_once(';').is_some_and(|(name, _)| !name.contains(' '));
    let ampersand = if text.split('&').skip(1).any(is_entity) { "&amp;" } else { "&" };
    let (mut out, mut width, mut length) = (String::from('"'), 0, 0);
    for next in text.chars() {
        if width >= 2 * LINE_WIDTH || width >= LINE_WIDTH && next == ' ' {
            out += "\\n";
            width = 0;
        }
        if length == 2 * LINE_WIDTH {
            out += "\" + \"";
            length = 0;
        }
        match next {
            '\n' => out += "\\n",
            '\r' => {}
            '&' => out += ampersand,
            '"' | '\\' => out.extend(['\\', next]),
            _ if next.is_control() => out += &format!("\\{}", next.escape_default()),
            _ => out.push(next),
        }
        (width, length) = (if next == '\n' { 0 } else { width + 1 }, length + 1);
    }
    out + "\""
}

/// A proposition is quoted if it could be taken for a formula.
fn atom(alphabet: &Alphabet, index: usize) -> String {
    let name = alphabet.name(index);
    let is_word = name.chars().all(|next| next.is_alphanumeric() || "_.".contains(next));
    let is_plain = !alphabet.is_propositional() || is_word && !matches!(name, "" | "t" | "f");
    if is_plain { name.to_owned() } else { quoted(name) }
}

const INPUT: u8 = 1;
const OUTPUT: u8 = 2;

/// For a Mealy machine, whether each label mentions inputs, outputs or both.
fn sides(graph: &Graph) -> Option<Vec<u8>> {
    let header = &graph.header;
    header.controllable.as_ref().filter(|_| header.acceptance == Acceptance::all())?;
    let (outputs, mut sides) = (header.controllable_positions(), Vec::<u8>::new());
    for id in header.labels.ids() {
        sides.push(match header.labels.get(id) {
            LabelNode::Atom(it) if outputs.binary_search(&(it as u32)).is_ok() => OUTPUT,
            LabelNode::Atom(_) => INPUT,
            _ => header.labels.operands(id).iter().fold(0, |all, it| all | sides[it.index()]),
        });
    }
    Some(sides)
}

/// A line `inputs / outputs` for each case of `label`, if each is a conjunction of the two.
fn as_moves(
    label: LabelIndex,
    graph: &Graph,
    sides: &[u8],
    text: &LabelText<'_>,
) -> Option<String> {
    let labels = &graph.header.labels;
    let is_mixed = |it: &LabelIndex| sides[it.index()] == INPUT | OUTPUT;
    let line = |case: &LabelIndex| {
        let parts = match labels.get(*case) {
            LabelNode::And(parts) => parts,
            _ => std::slice::from_ref(case),
        };
        let [inputs, outputs] = [INPUT, OUTPUT].map(|side| {
            let own = Vec::from_iter(parts.iter().filter(|it| sides[it.index()] == side));
            let written = own.iter().map(|&&it| match labels.get(it) {
                LabelNode::Or(_) if own.len() > 1 => format!("({})", text.shortest(it)),
                _ => text.shortest(it),
            });
            written.reduce(|all, it| all + "&" + &it).unwrap_or_else(|| "t".into())
        });
        let is_split = *case != LabelIndex::FALSE && !parts.iter().any(is_mixed);
        is_split.then(|| format!("{inputs} / {outputs}"))
    };
    match labels.get(label) {
        LabelNode::Or(cases) if is_mixed(&label) => {
            Some(cases.iter().map(line).collect::<Option<Vec<_>>>()?.join("\n"))
        }
        _ => line(&label),
    }
}

fn picture(graph: &Graph, highlighted: &HashSet<usize>) -> String {
    let header = &graph.header;
    let text = LabelText::new(&header.labels, |index| atom(&header.alphabet, index));
    let accepting = graph.accepting_states();
    let marks = |id: u32| match &header.marks[id] {
        marks if marks.is_empty() || accepting.is_some() => String::new(),
        marks => {
            format!("\n{{{}}}", marks.iter().map(u32::to_string).collect::<Vec<_>>().join(", "))
        }
    };
    let sides = sides(graph);
    let condition =
        if header.is_finite { "finite words".into() } else { header.acceptance.to_string() };
    let mut title: Vec<String> = header.name.iter().cloned().chain([condition]).collect();
    title.extend(text.aliases().map(|(alias, label)| format!("{alias} = {label}")));
    let mut out = format!(
        "digraph automaton {{\n  rankdir=LR\n  labelloc=t\n  label={}\n",
        literal(&title.join("\n"))
    );

    // A conjunction is drawn as a dot from which its arrows fan out.
    let node = |target: &u32| match graph.targets(target) {
        [state] => state.to_string(),
        _ => format!("all{target}"),
    };
    for (number, states) in
        (0..).zip(graph.conjunctions.rows()).filter(|(_, states)| states.len() != 1)
    {
        out += &format!("  {} [shape=point]\n", node(&number));
        out.extend(states.iter().map(|state| format!("  {} -> {state}\n", node(&number))));
    }
    for (number, start) in graph.initial.iter().enumerate() {
        out += &format!(
            "  start{number} [style=invis, label=\"\", width=0]\n  start{number} -> {}\n",
            node(start)
        );
    }
    for state in graph.states() {
        let name = graph.state_name(state).map_or_else(|| state.to_string(), str::to_owned);
        let label = literal(&(name + &marks(graph.state_marks[state as usize])));
        let rings = if accepting.as_ref().is_some_and(|accepts| accepts[state as usize]) {
            ", peripheries=2"
        } else {
            ""
        };
        let style = |is_on_run: bool| if is_on_run { HIGHLIGHT } else { "" };
        let is_visited = graph.links.range(state).any(|index| highlighted.contains(&index));
        out += &format!("  {state} [label={label}{rings}{}]\n", style(is_visited));
        for (index, link) in graph.links.range(state).zip(&graph.links[state]) {
            let moves = sides.as_ref().and_then(|it| as_moves(link.label, graph, it, &text));
            let label = moves.unwrap_or_else(|| text.of(link.label));
            let label = literal(&(label + &marks(graph.own_marks(link))));
            out += &format!(
                "  {state} -> {} [label={label}{}]\n",
                node(&link.target),
                style(highlighted.contains(&index))
            );
        }
    }
    out + "}\n"
}
