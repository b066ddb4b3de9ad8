//! Pairs of Büchi automata whose answer follows from how they are made, not from any checker.

use proptest::collection::vec;
use proptest::prelude::*;

use super::{buchi, lasso};
use crate::{
    Acceptance, Alphabet, Automaton, Budget, Error, LabelId, Lasso, StateId, constructions,
};

const VALID: &str = "the parts share one alphabet, and there is no limit";

/// Two copies of each state. Each edge of each copy leads to the copies that its choice names: 1 for
/// the first, 2 for the second, 3 for both, 0 for neither. Without a 0 the language stays.
fn doubled(automaton: &Automaton, choices: &[u8]) -> Automaton {
    let mut builder = automaton.derive();
    let copy = |state: StateId, side: usize| {
        StateId::new((side * automaton.state_count() + state.index()) as u32)
    };
    (0..2 * automaton.state_count()).for_each(|_| _ = builder.add_state());
    automaton.initial_states().for_each(|state| _ = builder.add_initial(state));
    let mut choices = choices.iter().cycle();
    for side in 0..2 {
        for state in automaton.states().filter(|&state| !automaton.state_marks(state).is_empty()) {
            builder.mark_state(copy(state, side), 0);
        }
        for (edge, choice) in automaton.edges().zip(&mut choices) {
            for target in (0..2).filter(|target| choice >> target & 1 == 1) {
                builder.add_edge(
                    copy(edge.source(), side),
                    edge.label(),
                    copy(edge.target(), target),
                );
            }
        }
    }
    crate::trim(&builder.build().expect(VALID), &Budget::unlimited()).expect(VALID).into_automaton()
}

/// Pairs `(smaller, larger)` in which `larger` accepts every word of `smaller`. Both are different
/// unfoldings of one automaton of at most `max_states` states, so they have up to twice as many.
pub fn included_pair(
    alphabet: &Alphabet,
    max_states: usize,
) -> impl Strategy<Value = (Automaton, Automaton)> + use<> {
    (buchi(alphabet, max_states), vec(0..4u8, 1..16), vec(1..4u8, 1..16))
        .prop_map(|(model, fewer, all)| (doubled(&model, &fewer), doubled(&model, &all)))
}

/// Pairs with the same language. The first has at most `max_states` states, the second twice as many.
pub fn equivalent_pair(
    alphabet: &Alphabet,
    max_states: usize,
) -> impl Strategy<Value = (Automaton, Automaton)> + use<> {
    (buchi(alphabet, max_states), vec(1..4u8, 1..16)).prop_map(|(model, choices)| {
        let other = doubled(&model, &choices);
        (model, other)
    })
}

/// Triples `(with, without, word)`: the first automaton accepts `word`, the second rejects it, and
/// they agree on every other word. One of the two has at most `max_states` states.
///
/// # Panics
/// Panics if the alphabet is of named letters and has none.
pub fn differing_pair(
    alphabet: &Alphabet,
    max_states: usize,
) -> impl Strategy<Value = (Automaton, Automaton, Lasso)> + use<> {
    (buchi(alphabet, max_states), lasso(alphabet, 3))
        .prop_map(|(model, word)| differ_on(model, word).expect(VALID))
}

fn differ_on(model: Automaton, word: Lasso) -> Result<(Automaton, Automaton, Lasso), Error> {
    let (budget, is_accepted) = (Budget::unlimited(), model.accepts(&word)?);
    let other = follower(model.alphabet(), &word, is_accepted)?;
    Ok(if is_accepted {
        let without = constructions::to_buchi(
            constructions::intersection(&model, &other, &budget)?,
            &budget,
        )?;
        (model, without, word)
    } else {
        (constructions::union(&model, &other, &budget)?, model, word)
    })
}

/// The automaton of `word` alone, or if `negated`, of all other words.
fn follower(alphabet: &Alphabet, word: &Lasso, negated: bool) -> Result<Automaton, Error> {
    let mut builder = Automaton::builder(alphabet.clone(), Acceptance::buchi());
    let places: Vec<StateId> =
        (0..word.prefix().len() + word.cycle().len()).map(|_| builder.add_state()).collect();
    let astray = builder.add_state();
    builder
        .add_initial(places[0])
        .add_edge(astray, LabelId::TRUE, astray)
        .mark_state(if negated { astray } else { places[places.len() - 1] }, 0);
    for (position, letter) in word.letters().take(places.len()).enumerate() {
        let literals: Vec<LabelId> = alphabet
            .names()
            .map(|name| {
                let atom = builder.atom(name);
                if letter.has(name) { atom } else { builder.not(atom) }
            })
            .collect();
        let exactly = builder.and(literals);
        let (otherwise, next) = (
            builder.not(exactly),
            *places.get(position + 1).unwrap_or(&places[word.prefix().len()]),
        );
        builder.add_edge(places[position], exactly, next).add_edge(
            places[position],
            otherwise,
            astray,
        );
    }
    builder.build()
}
