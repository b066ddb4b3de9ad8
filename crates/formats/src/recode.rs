//! Rewrites of an automaton into what a format can say.

use omegakit_automata_core::internal::letters::CompiledLabels;
use omegakit_automata_core::internal::{
    AsGraph, Draft, Graph, LabelIndex, LabelNode, Labels, Link, one_hot,
};
use omegakit_automata_core::{
    Acceptance, Alphabet, AnyAutomaton, Automaton, Budget, Error, limits,
};
use omegakit_support::{Charged, Interner, Meter};

const MOST_VALUATIONS: usize = 1 << limits::SPELLED_PROPOSITIONS;

/// An editable copy of `graph`.
fn reopened(graph: &Graph) -> Draft {
    let mut draft = Draft::new(graph.header.clone());
    for state in graph.states() {
        draft.copy_state(graph, state);
    }
    for states in graph.conjunctions.rows() {
        draft.conjunctions.intern(states);
    }
    draft.initial.clone_from(&graph.initial);
    draft.links.extend(
        graph
            .links
            .entries()
            .map(|(source, link)| (source, Link { marks: graph.own_marks(link), ..*link })),
    );
    draft
}

/// Turns each named letter into the valuation in which only the proposition of that name is true.
pub(crate) fn with_propositions(automaton: AnyAutomaton) -> Result<AnyAutomaton, Error> {
    let header = &automaton.graph().header;
    let count = header.alphabet.names().len();
    if header.alphabet.is_propositional() {
        return Ok(automaton);
    } else if count > limits::PROPOSITIONS {
        let most = limits::PROPOSITIONS;
        return Err(Error::Unsupported(format!(
            "HOA needs a proposition for each letter, and {count} letters exceed the limit of {most}"
        )));
    }
    let (mut draft, mut labels) = (reopened(automaton.graph()), Labels::default());
    let mut literals: Vec<LabelIndex> =
        (0..count as u32).map(|letter| labels.literal(letter, false)).collect();
    let cubes: Vec<LabelIndex> = (0..count)
        .map(|letter| {
            let negative = std::mem::replace(&mut literals[letter], labels.atom(letter as u32));
            let cube = labels.and(&literals);
            literals[letter] = negative;
            cube
        })
        .collect();
    for (_, link) in &mut draft.links {
        if let LabelNode::Atom(letter) = header.labels.get(link.label) {
            link.label = cubes[letter];
        }
    }
    (draft.header.alphabet, draft.header.labels) =
        (one_hot(&Alphabet::propositions(header.alphabet.names())?), labels);
    Ok(draft.into_alternating().into())
}

/// Turns each valuation into a letter named by its true propositions. If there are more than
/// [`MOST_VALUATIONS`] in all, only those that an edge reads become letters, and those with at most one
/// true proposition, by which a reader knows the propositions.
pub(crate) fn with_named_letters(
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let (graph, alphabet) = (automaton.graph(), automaton.alphabet());
    if !alphabet.is_propositional() {
        return Ok(automaton.clone());
    }
    let mut compiled = CompiledLabels::new(graph, budget)?;
    let (mut meter, mut draft, mut labels) =
        (Meter::new(budget), reopened(graph), Labels::default());
    let mut valuations = Charged::<Interner<_>>::new(budget);
    let mut links = Charged::<Vec<_>>::new(budget);
    // Where in `links` the first edge with each label was spelled out.
    let mut spelled = vec![None; graph.header.labels.count()];
    for &(source, link) in &draft.links {
        let start = links.len();
        if let Some((first, end)) = spelled[link.label.index()] {
            for index in first..end {
                let (_, Link { label, .. }) = links[index];
                links.push((source, Link { label, ..link }))?;
            }
        } else {
            let all = compiled.valuations(link.label, MOST_VALUATIONS)?.ok_or_else(|| {
                Error::Unsupported(format!(".ba needs a letter for each valuation, and a label has more than {MOST_VALUATIONS}"))
            })?;
            for mut valuation in all {
                valuation.sort_unstable();
                let label = labels.atom(valuations.intern(&valuation)?.0);
                links.push((source, Link { label, ..link }))?;
            }
            spelled[link.label.index()] = Some((start, links.len()));
        }
        meter.tick(links.len() - start + 1)?;
    }
    let count = alphabet.names().len() as u32;
    if count <= MOST_VALUATIONS.ilog2() {
        for bits in 0..1u32 << count {
            valuations
                .intern(&Vec::from_iter((0..count).filter(|index| bits >> index & 1 == 1)))?;
        }
    }
    valuations.intern(&[])?;
    (0..count).try_for_each(|index| valuations.intern(&[index]).map(drop))?;
    draft.links = links.into_inner();
    let names = valuations.slices().rows().map(|valuation| {
        let mut names: Vec<_> =
            valuation.iter().map(|&index| escaped(alphabet.name(index as usize))).collect();
        names.sort_unstable();
        if names.is_empty() { "{}".to_owned() } else { names.join("&") }
    });
    (draft.header.alphabet, draft.header.labels) = (Alphabet::letters(names)?, labels);
    Ok(draft.into_automaton())
}

/// Writes as `$` and a hexadecimal code what has a meaning in a .ba line or in the name of a valuation.
fn escaped(name: &str) -> String {
    let escape = |next: char| match next {
        ',' | '-' | '>' | '&' | '{' | '%' | '$' => format!("${:02X}", next as u32),
        _ if next.is_whitespace() || next.is_control() => format!("${:04X}", next as u32),
        _ => next.to_string(),
    };
    name.chars().map(escape).collect()
}

/// Sends the edges without targets to a new state that accepts every word.
pub(crate) fn without_empty_conjunctions(automaton: AnyAutomaton) -> AnyAutomaton {
    let graph = automaton.graph();
    let is_empty = |target: &u32| graph.targets(target).is_empty();
    if !graph.initial.iter().any(is_empty)
        && !graph.links.items().iter().any(|link| is_empty(&link.target))
    {
        return automaton;
    }
    let mut draft = reopened(graph);
    let acceptance = &mut draft.header.acceptance;
    let sets = acceptance.sets();
    let candidates =
        [vec![], (0..sets).collect()].into_iter().chain((0..sets).map(|set| vec![set]));
    let mut marks =
        { candidates }.find(|marks| acceptance.accepts_cycle(&[marks])).unwrap_or_else(|| {
            *acceptance = acceptance.clone() | Acceptance::inf(sets);
            vec![sets]
        });
    let marks = draft.header.intern_marks(&mut marks);
    let sink = draft.add_state(marks);
    let to_sink = draft.conjunction(&mut vec![sink]);
    let targets =
        draft.initial.iter_mut().chain(draft.links.iter_mut().map(|(_, link)| &mut link.target));
    targets.filter(|target| is_empty(target)).for_each(|target| *target = to_sink);
    draft.links.push((sink, Link::unlabelled(to_sink, 0)));
    draft.into_alternating().into()
}
