//! Hiding and renaming propositions or letters.

use std::borrow::Cow;
use std::collections::HashMap;

use omegakit_automata_core::internal::letters::JointLabels;
use omegakit_automata_core::internal::{
    self, AsGraph, Atom, Draft, LabelNode, Labels, Link, actions_of, add_deadlock_loops,
    deadlock_label, sorted_actions, suggestion,
};
use omegakit_automata_core::{Alphabet, Automaton, Budget, Error, Limit};
use omegakit_support::{Charged, Components, Meter, NONE, Numbering, reachable};

use crate::conditions::remarked;

/// The name as `alphabet` spells it. Over named letters it may also be one action of a multi-action.
fn known<'a>(alphabet: &Alphabet, name: &'a str) -> Result<Cow<'a, str>, Error> {
    let sorted = sorted_actions(name.into());
    if alphabet.index_of(name).is_some() || names_in(alphabet).any(|it| it == name) {
        return Ok(name.into());
    } else if !alphabet.is_propositional() && alphabet.index_of(&sorted).is_some() {
        return Ok(sorted);
    }
    let kind = if alphabet.is_propositional() { "proposition" } else { "letter" };
    let hint = suggestion(name, names_in(alphabet));
    Err(Error::Invalid(format!("the automaton has no {kind} {name:?}{hint}")))
}

fn parts_of<'a>(alphabet: &Alphabet, name: &'a str) -> Vec<&'a str> {
    if alphabet.is_propositional() { vec![name] } else { actions_of(name) }
}

fn names_in(alphabet: &Alphabet) -> impl Iterator<Item = &str> {
    alphabet.names().flat_map(|name| parts_of(alphabet, name))
}

/// What `changes` make of each name, or of its actions. `None` drops it.
fn changed(
    alphabet: &Alphabet,
    changes: &HashMap<Cow<'_, str>, Option<&str>>,
) -> Vec<Option<String>> {
    let new = |name: &str| {
        let parts = if changes.contains_key(name) { vec![name] } else { parts_of(alphabet, name) };
        if !parts.iter().any(|&part| changes.contains_key(part)) {
            return Some(name.to_owned());
        }
        let kept = parts.into_iter().filter_map(|part| *changes.get(part).unwrap_or(&Some(part)));
        let mut kept: Vec<&str> = kept.collect();
        kept.sort_unstable();
        (!kept.is_empty()).then(|| kept.join("|"))
    };
    alphabet.names().map(new).collect()
}

/// Puts `draft` over `alphabet`, in which its names have these `positions`. No label on an edge may
/// mention a name without one.
pub(crate) fn respell(draft: &mut Draft, alphabet: Alphabet, positions: &[u32]) {
    let mut labels = Labels::default();
    let new = labels.import(&draft.header.labels, |labels, atom| match positions[atom] {
        NONE => labels.or(&[]),
        position => labels.atom(position),
    });
    draft.links.iter_mut().for_each(|(_, link)| link.label = new[link.label.index()]);
    (draft.header.alphabet, draft.header.labels) = (alphabet, labels);
}

/// Gives each name of `draft` its new one, or drops it.
fn finish(mut draft: Draft, names: &[Option<String>]) -> Result<Automaton, Error> {
    let mut distinct = Numbering::default();
    let positions =
        names.iter().map(|name| name.as_deref().map_or(NONE, |name| distinct.number(name)));
    let positions: Vec<u32> = positions.collect();

    let alphabet = match draft.header.alphabet.is_propositional() {
        true => Alphabet::propositions(distinct.keys())?,
        false => Alphabet::letters(distinct.keys())?,
    };
    let controllable = draft.header.controllable_positions().into_iter();
    if let Some(list) = &mut draft.header.controllable {
        *list = controllable.filter_map(|old| names[old as usize].clone()).collect();
    }
    respell(&mut draft, alphabet, &positions);
    Ok(draft.into_automaton())
}

/// The same automaton with each first name of `pairs` replaced by the second, all at once, so names may
/// swap. Names that end up equal become one. States keep their numbers.
///
/// # Errors
/// Fails if `budget` has run out, or an old name is unknown or comes twice.
///
/// # Complexity
/// Linear.
pub fn rename(
    automaton: &Automaton,
    pairs: &[(impl AsRef<str>, impl AsRef<str>)],
    budget: &Budget,
) -> Result<Automaton, Error> {
    budget.check()?;
    let alphabet = automaton.alphabet();
    let mut changes = HashMap::new();
    for (old, new) in pairs.iter().map(|(old, new)| (old.as_ref(), Some(new.as_ref()))) {
        if changes.insert(known(alphabet, old)?, new).is_some_and(|earlier| earlier != new) {
            return Err(Error::Invalid(format!("{old:?} gets two new names")));
        }
    }
    finish(Draft::copy_of(automaton.graph()), &changed(alphabet, &changes))
}

/// The same automaton with these `names` in its alphabet too. Those that are new never occur: no edge reads
/// such a letter, and such a proposition is always false. This tells a check against a formula that the
/// names are not misspelt.
///
/// # Errors
/// Fails if there would be too many propositions.
pub fn with_absent(automaton: &Automaton, names: &[impl AsRef<str>]) -> Result<Automaton, Error> {
    let (own, mut draft) = (automaton.alphabet(), Draft::copy_of(automaton.graph()));
    let mut all = Numbering::default();
    own.names().chain(names.iter().map(AsRef::as_ref)).for_each(|name| _ = all.number(name));
    if !own.is_propositional() {
        draft.header.alphabet = Alphabet::letters(all.keys())?;
        return Ok(draft.into_automaton());
    }
    let Draft { header, links, dead_end_labels, .. } = &mut draft;
    header.alphabet = Alphabet::propositions(all.keys())?;
    let new = own.names().len() as u32..all.keys().len() as u32;
    let never = Vec::from_iter(new.map(|position| header.labels.literal(position, false)));
    let never = header.labels.and(&never);
    dead_end_labels.clone_from(&automaton.graph().dead_end_labels);
    let labels = links
        .iter_mut()
        .map(|it| &mut it.1.label)
        .chain(dead_end_labels.iter_mut().map(|it| &mut it.1));
    labels.for_each(|label| *label = header.labels.and(&[*label, never]));
    Ok(draft.into_automaton())
}

/// An automaton without the `hidden` names. States keep their numbers.
///
/// It accepts the words that some values of the hidden propositions extend to a word of `automaton`.
/// Hidden letters are erased from each word, and hidden actions from each multi-action. If every run accepts,
/// a run that ends in hidden letters alone (a divergence) becomes one that ends in a deadlock, which is
/// one more state. In any other automaton such a word is lost.
///
/// # Errors
/// Fails if `budget` runs out, or a name is unknown.
///
/// # Complexity
/// One operation for each label. Over named letters, a search of the hidden edges from each state.
pub fn project(
    automaton: &Automaton,
    hidden: &[impl AsRef<str>],
    budget: &Budget,
) -> Result<Automaton, Error> {
    let alphabet = automaton.alphabet();
    let changes = hidden.iter().map(|name| Ok((known(alphabet, name.as_ref())?, None)));
    let mut names = changed(alphabet, &changes.collect::<Result<_, Error>>()?);
    let is_hidden: Vec<bool> = names.iter().map(Option::is_none).collect();
    if alphabet.is_propositional() {
        return finish(quantified(automaton, &is_hidden, budget)?, &names);
    }
    let mut draft = erased(automaton, &is_hidden, budget)?;
    if automaton.graph().accepts_every_run() {
        keep_divergences(&mut draft, automaton, &is_hidden, budget)?;
        names.extend(draft.header.alphabet.names().skip(names.len()).map(|it| Some(it.to_owned())));
    }
    finish(draft, &names)
}

/// Lets each state of `system` from which hidden letters can go on for ever step into a deadlock of `draft`.
fn keep_divergences(
    draft: &mut Draft,
    system: &Automaton,
    is_hidden: &[bool],
    budget: &Budget,
) -> Result<(), Error> {
    let graph = system.graph();
    let is_silent = |link: &Link| matches!(graph.header.labels.get(link.label), LabelNode::Atom(it) if is_hidden[it]);
    let silent =
        |state: u32| graph.links[state].iter().filter(|it| is_silent(it)).map(|it| it.target);
    let components = Components::new(graph.state_count(), graph.states(), silent, budget)?;
    let sources = graph.links.reversed(graph.state_count(), |source, link| {
        (link.target, is_silent(link).then_some(source))
    });
    let on_cycles = graph.states().filter(|&state| components.is_on_cycle(state));
    let diverging =
        reachable(graph.state_count(), on_cycles, |state| sources[state].iter().flatten().copied());
    if let Some(first) = diverging.minimum() {
        let (stuck, label) = (draft.add_state(draft.state_marks[first]), deadlock_label(draft)?);
        let stop = Link { label, target: stuck, marks: 0 };
        draft.links.extend(diverging.ones().map(|state| (state as u32, stop)));
        add_deadlock_loops(draft, [stuck])?;
    }
    Ok(())
}

fn quantified(automaton: &Automaton, is_hidden: &[bool], budget: &Budget) -> Result<Draft, Limit> {
    let graph = automaton.graph();
    let (mut compiled, mut labels) = (JointLabels::of(graph, budget)?, Labels::default());
    compiled.hide(is_hidden)?;
    let mut draft = Draft::copy_of(graph);
    for (_, link) in &mut draft.links {
        link.label = compiled.label(compiled.meaning(0, link.label), &mut labels)?;
    }
    draft.header.labels = labels;
    Ok(draft)
}

/// Each path of hidden edges and one other becomes an edge, with the marks of all of them.
fn erased(automaton: &Automaton, is_hidden: &[bool], budget: &Budget) -> Result<Draft, Limit> {
    // The marks of a path are the union of those of its edges only if no set is negated.
    let header = &automaton.graph().header;
    let atoms = header.formula().atoms();
    let number = |atom| atoms.partition_point(|&other| other < atom) as u32;
    let positive = header.formula().renamed(|atom| Atom { set: number(atom), negated: false });
    let marks = |old: u32| {
        atoms
            .iter()
            .filter(|atom| atom.holds(&header.marks[old]))
            .map(|&atom| number(atom))
            .collect()
    };
    let acceptance = internal::acceptance(atoms.len() as u32, positive);
    // A transition system needs no marks on its edges, and stays recognisable without them.
    let is_system = automaton.graph().accepts_every_run() || automaton.is_finite();
    let automaton = match is_system {
        true => automaton.clone(),
        false => remarked(automaton.graph(), acceptance, marks, budget)?,
    };

    let (graph, mut meter) = (automaton.graph(), Meter::new(budget));
    let (mut draft, mut links) = (Draft::copy_of(graph), Charged::<Vec<_>>::new(budget));
    draft.header.marks_on_edges |= !is_system;
    for source in graph.states() {
        let (mut reached, mut done) = (Charged::<Numbering<(u32, u32)>>::new(budget), 0);
        reached.number((source, 0))?;
        while let Some((state, so_far)) = reached.key(done) {
            done += 1;
            if graph.header.is_finite && graph.is_final(state) {
                draft.state_marks[source as usize] = graph.state_marks[state as usize];
            }
            for &link in &graph.links[state] {
                meter.tick(16)?;
                let mut marks = [so_far, link.marks].map(|id| &draft.header.marks[id]).concat();
                let marks = if is_system { 0 } else { draft.header.intern_marks(&mut marks) };
                match graph.header.labels.get(link.label) {
                    LabelNode::Atom(letter) if is_hidden[letter] => {
                        reached.number((link.target, marks))?;
                    }
                    _ => links.push((source, Link { marks, ..link }))?,
                }
            }
        }
    }
    Ok(Draft { links: links.into_inner(), ..draft })
}
