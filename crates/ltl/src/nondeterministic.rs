//! The whole tableau, as a generalised Büchi automaton.

#![allow(clippy::missing_errors_doc)]

use omegakit_automata_core::internal::letters::label_of;
use omegakit_automata_core::internal::{
    AsGraph, Draft, Header, Link, has_fewest_states, makes_true,
};
use omegakit_automata_core::{Alphabet, Automaton, Budget, Error, is_deterministic};
use omegakit_bdd::Function;
use omegakit_constructions::internal::{by_simulation, by_zones};
use omegakit_support::{Charged, Meter, effort, nested};
use rustc_hash::FxHashMap;

use crate::tableau::Tableau;
use omegakit_logic::internal::{Id, Pool};

/// A generalised Büchi automaton with marks on edges, over all propositions of the pool. It has only
/// useful states, and no more sets than one of its SCCs needs.
pub fn generalized_buchi(pool: &Pool, root: Id, budget: &Budget) -> Result<Automaton, Error> {
    let mut tableau = Tableau::new(pool, &[root], budget)?;
    let header =
        Header { marks_on_edges: true, ..Header::new(pool.alphabet.clone(), tableau.acceptance()) };
    let (mut moves, mut functions, mut written) = (Vec::new(), Vec::new(), FxHashMap::default());
    let (mut draft, _) = Draft::explore(header, [0], budget, |state, next| {
        moves.clear();
        tableau.moves(state, Function::TRUE, &mut moves)?;
        moves.sort_unstable_by_key(|it| (it.target, it.promises));
        for alike in moves
            .chunk_by(|one, other| (one.target, one.promises) == (other.target, other.promises))
        {
            functions.extend(alike.iter().map(|it| it.label));
            let function = tableau.bdd.any(&mut functions)?;
            let label = match written.get(&function) {
                Some(&label) => label,
                None => label_of(&mut tableau.bdd, function, &mut next.header.labels)?,
            };
            written.insert(function, label);
            next.add_link(label, alike[0].target, alike[0].promises)?;
        }
        Ok(())
    })?;
    draft.header.marks = tableau.promises.into_inner();
    by_zones(&draft.into_automaton(), budget)
}

/// [`generalized_buchi`], reduced by simulation for work in proportion to it.
pub fn reduced_generalized_buchi(
    pool: &Pool,
    root: Id,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let counted = nested(budget);
    let built = generalized_buchi(pool, root, &counted)?;
    if built.state_count() <= 1 || has_fewest_states(&built) && is_deterministic(&built, budget)? {
        return Ok(built);
    }
    let reduced = by_simulation(&built, effort::grant_after(counted.progress()), budget)?;
    by_zones(reduced.automaton(), budget)
}

/// The automaton of a formula over named `letters`, each of which makes just the propositions of its
/// actions true. The propositions that none of them makes true become letters too.
///
/// # Errors
/// Fails if `budget` runs out, or `letters` are propositions.
pub fn over_letters(
    automaton: &Automaton,
    letters: &Alphabet,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let (graph, propositions) = (automaton.graph(), automaton.alphabet());
    let alphabet = letters.union(&Alphabet::letters(
        propositions.names().filter(|name| !letters.names().any(|letter| makes_true(letter, name))),
    )?)?;
    let mut draft = Draft::copy_of(graph);
    (draft.header.alphabet, draft.header.labels) = (alphabet.clone(), Default::default());
    let (mut links, mut meter) = (Charged::<Vec<_>>::new(budget), Meter::new(budget));
    for (letter, name) in (0..).zip(alphabet.names()) {
        meter.tick(draft.links.len() + 4 * graph.header.labels.count())?;
        let label = draft.header.labels.atom(letter);
        let truths = graph
            .header
            .labels
            .evaluate(|atom| u64::from(makes_true(name, propositions.name(atom))));
        let reading = draft.links.iter().filter(|(_, link)| truths[link.label.index()] & 1 == 1);
        links.extend(reading.map(|&(source, link)| (source, Link { label, ..link })))?;
    }
    Ok(Draft { links: links.into_inner(), ..draft }.into_automaton())
}
