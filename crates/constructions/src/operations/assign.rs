//! Giving propositions fixed values.

use omegakit_automata_core::internal::{AsGraph, Draft, LabelIndex, Labels};
use omegakit_automata_core::{Automaton, Budget, Error};

use super::project;

/// An automaton without the propositions of `values`, for the words that `automaton` accepts when each
/// of those always has its value. States keep their numbers, and edges that need another value go.
///
/// # Errors
/// Fails if `budget` runs out, a name is unknown or gets both values, or the letters are named.
///
/// # Complexity
/// One operation for each label.
pub fn assign(
    automaton: &Automaton,
    values: &[(impl AsRef<str>, bool)],
    budget: &Budget,
) -> Result<Automaton, Error> {
    let alphabet = automaton.alphabet();
    if !alphabet.is_propositional() {
        return Err(Error::Unsupported("only propositions have values, not named letters".into()));
    }
    let mut fixed = vec![None; alphabet.names().len()];
    for (name, value) in values.iter().map(|(name, value)| (name.as_ref(), *value)) {
        // An unknown name is left to `project`, which suggests the nearest.
        if alphabet.index_of(name).is_some_and(|at| fixed[at].replace(value) == Some(!value)) {
            return Err(Error::Invalid(format!("{name:?} cannot be both true and false")));
        }
    }

    let (mut draft, mut labels) = (Draft::copy_of(automaton.graph()), Labels::default());
    let new = labels.import(&draft.header.labels, |labels, atom| match fixed[atom] {
        Some(true) => LabelIndex::TRUE,
        Some(false) => LabelIndex::FALSE,
        None => labels.atom(atom as u32),
    });
    draft.links.iter_mut().for_each(|(_, link)| link.label = new[link.label.index()]);
    draft.header.labels = labels;

    // Hiding rewrites each label from its meaning, so one without letters becomes the constant.
    let names = Vec::from_iter(values.iter().map(|(name, _)| name));
    let mut draft = Draft::copy_of(project(&draft.into_automaton(), &names, budget)?.graph());
    draft.links.retain(|(_, link)| link.label != LabelIndex::FALSE);
    Ok(draft.into_automaton())
}

#[cfg(test)]
mod tests {
    use omegakit_automata_core::{Acceptance, Alphabet};

    use super::*;

    #[test]
    fn edges_that_need_another_value_go() {
        let mut builder =
            Automaton::builder(Alphabet::propositions(["a", "b"]).unwrap(), Acceptance::buchi());
        let state = builder.add_state();
        let a = builder.atom("a");
        builder.add_initial(state).add_edge(state, a, state);
        let (only_a, budget) = (builder.build().unwrap(), Budget::unlimited());
        for value in [false, true] {
            let result = assign(&only_a, &[("a", value), ("a", value)], &budget).unwrap();
            assert_eq!((result.state_count(), result.edge_count()), (1, usize::from(value)));
            assert!(result.alphabet().names().eq(["b"]));
        }
        assert!(assign(&only_a, &[("a", true), ("a", false)], &budget).is_err());
        assert!(assign(&only_a, &[("c", true)], &budget).is_err());
        let named = Automaton::builder(Alphabet::letters(["a"]).unwrap(), Acceptance::buchi());
        let refusal = assign(&named.build().unwrap(), &[("a", true)], &budget);
        assert!(matches!(refusal, Err(Error::Unsupported(_))));
    }
}
