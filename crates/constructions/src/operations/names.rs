//! Hiding and renaming propositions or letters.

use omegakit_automata_core::internal::letters::JointLabels;
use omegakit_automata_core::internal::support::{Charged, Meter, NONE, Numbering};
use omegakit_automata_core::internal::{self, AsGraph, Atom, Draft, LabelNode, Labels, Link};
use omegakit_automata_core::{Alphabet, Automaton, Budget, Error, Limit};

use crate::conditions::remarked;

fn position(alphabet: &Alphabet, name: &str) -> Result<usize, Error> {
    let kind = if alphabet.is_propositional() { "proposition" } else { "letter" };
    let unknown = || Error::Invalid(format!("the automaton has no {kind} {name:?}"));
    alphabet.index_of(name).ok_or_else(unknown)
}

/// Puts `draft` over `alphabet`, in which its names have these `positions`. No label on an edge may
/// mention a name without one.
pub(super) fn respell(draft: &mut Draft, alphabet: Alphabet, positions: &[u32]) {
    let mut labels = Labels::default();
    let new = labels.import(&draft.header.labels, |labels, atom| match positions[atom] {
        NONE => labels.or(&[]),
        position => labels.atom(position),
    });
    draft.links.iter_mut().for_each(|(_, link)| link.label = new[link.label.index()]);
    (draft.header.alphabet, draft.header.labels) = (alphabet, labels);
}

/// Gives each name of `draft` its new one, or drops it.
fn finish(mut draft: Draft, names: &[Option<&str>]) -> Result<Automaton, Error> {
    let mut distinct = Numbering::default();
    let positions = names.iter().map(|name| name.map_or(NONE, |name| distinct.number(name)));
    let positions: Vec<u32> = positions.collect();

    let alphabet = match draft.header.alphabet.is_propositional() {
        true => Alphabet::propositions(distinct.keys())?,
        false => Alphabet::letters(distinct.keys())?,
    };
    let controllable = draft.header.controllable_positions().into_iter();
    draft.header.controllable =
        controllable.filter_map(|old| Some(names[old as usize]?.to_owned())).collect();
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
    let mut names = vec![None; alphabet.names().len()];
    for (old, new) in pairs.iter().map(|(old, new)| (old.as_ref(), new.as_ref())) {
        if names[position(alphabet, old)?].replace(new).is_some_and(|earlier| earlier != new) {
            return Err(Error::Invalid(format!("{old:?} gets two new names")));
        }
    }
    names.iter_mut().zip(alphabet.names()).for_each(|(new, old)| _ = new.get_or_insert(old));
    finish(Draft::copy_of(automaton.graph()), &names)
}

/// An automaton without the `hidden` names. States keep their numbers.
///
/// It accepts the words that some values of the hidden propositions extend to a word of `automaton`.
/// Hidden letters are erased from each word, and a word with only finitely many others is lost.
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
    let mut names: Vec<Option<&str>> = alphabet.names().map(Some).collect();
    for name in hidden {
        names[position(alphabet, name.as_ref())?] = None;
    }
    let is_hidden: Vec<bool> = names.iter().map(Option::is_none).collect();
    let draft = match alphabet.is_propositional() {
        true => quantified(automaton, &is_hidden, budget)?,
        false => erased(automaton, &is_hidden, budget)?,
    };
    finish(draft, &names)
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
    let automaton = remarked(automaton.graph(), acceptance, marks, budget)?;

    let (graph, mut meter) = (automaton.graph(), Meter::new(budget));
    let (mut draft, mut links) = (Draft::copy_of(graph), Charged::<Vec<_>>::new(budget));
    draft.header.marks_on_edges = true;
    for source in graph.states() {
        let (mut reached, mut done) = (Charged::<Numbering<(u32, u32)>>::new(budget), 0);
        reached.number((source, 0))?;
        while let Some((state, so_far)) = reached.key(done) {
            done += 1;
            for &link in &graph.links[state] {
                meter.tick(16)?;
                let mut marks = [so_far, link.marks].map(|id| &draft.header.marks[id]).concat();
                let marks = draft.header.intern_marks(&mut marks);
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
