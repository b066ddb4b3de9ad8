//! Small automata from the fuzzer's bytes.

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use omegakit::{
    Acceptance, Alphabet, AlternatingAutomaton, AlternatingBuilder, AnyAutomaton, LabelId, Lasso,
    Letter, Parity, StateId,
};

const NAMES: [&str; 2] = ["a", "b"];

/// Two propositions, or two named letters.
pub fn alphabet(bytes: &mut Unstructured) -> Result<Alphabet> {
    let made =
        if bytes.arbitrary()? { Alphabet::letters(NAMES) } else { Alphabet::propositions(NAMES) };
    Ok(made.expect("the names differ"))
}

/// A word with up to three letters in each part.
pub fn lasso(bytes: &mut Unstructured, alphabet: &Alphabet) -> Result<Lasso> {
    let mut part = |least| -> Result<Vec<Letter>> {
        (0..bytes.int_in_range(least..=3)?)
            .map(|_| Ok(bytes.choose(&letters(alphabet))?.clone()))
            .collect()
    };
    Ok(Lasso::new(part(0)?, part(1)?).expect("the cycle has a letter"))
}

fn letters(alphabet: &Alphabet) -> Vec<Letter> {
    if alphabet.is_propositional() {
        [&[], &NAMES[..1], &NAMES[1..], &NAMES[..]].map(Letter::valuation).into()
    } else {
        NAMES.map(Letter::named).into()
    }
}

fn acceptance(bytes: &mut Unstructured) -> Result<Acceptance> {
    let conventions = [Parity::MinEven, Parity::MinOdd, Parity::MaxEven, Parity::MaxOdd];
    Ok(match bytes.int_in_range(0..=7)? {
        0..=2 => Acceptance::buchi(),
        3 => Acceptance::co_buchi(),
        4 => Acceptance::generalized_buchi(bytes.int_in_range(0..=3)?),
        5 | 6 => Acceptance::parity(*bytes.choose(&conventions)?, bytes.int_in_range(1..=5)?),
        _ => formula(bytes, 2)?,
    })
}

fn formula(bytes: &mut Unstructured, depth: u32) -> Result<Acceptance> {
    let set = bytes.int_in_range(0..=2)?;
    Ok(match bytes.int_in_range(0..=if depth == 0 { 3 } else { 7 })? {
        0 => Acceptance::inf(set),
        1 => Acceptance::fin(set),
        2 => Acceptance::inf_outside(set),
        3 => !Acceptance::inf_outside(set),
        4 | 5 => formula(bytes, depth - 1)? & formula(bytes, depth - 1)?,
        _ => formula(bytes, depth - 1)? | formula(bytes, depth - 1)?,
    })
}

/// One label for each letter, and no two overlap.
fn exact_labels(builder: &mut AlternatingBuilder, alphabet: &Alphabet) -> Vec<LabelId> {
    let mut exactly = |letter: &Letter| {
        let literals = NAMES.map(|name| {
            let atom = builder.atom(name);
            if letter.has(name) { atom } else { builder.not(atom) }
        });
        builder.and(literals)
    };
    letters(alphabet).iter().map(&mut exactly).collect()
}

fn marks(bytes: &mut Unstructured, sets: u32) -> Result<Vec<u32>> {
    let chosen: u8 = bytes.arbitrary()?;
    Ok((0..sets).filter(|set| chosen >> set & 1 == 1).collect())
}

/// A deterministic, nondeterministic or alternating automaton with any acceptance.
pub fn automaton(
    bytes: &mut Unstructured,
    alphabet: &Alphabet,
    most_states: u32,
) -> Result<AnyAutomaton> {
    let (most_edges, most_targets, most_states) = *bytes.choose(&[
        (2, 1, most_states),
        (3, 1, most_states),
        (1, 1, most_states),
        (2, 2, 3),
    ])?;
    let (acceptance, marks_on_edges) = (acceptance(bytes)?, bytes.arbitrary::<bool>()?);
    // With alternation, any other condition is so costly that most runs would end at the limit.
    let is_costly = most_targets > 1 && acceptance != Acceptance::buchi();
    let count = bytes.int_in_range(1..=if is_costly { 2 } else { most_states })?;
    let sets = acceptance.sets();
    let mut builder = AlternatingAutomaton::builder(alphabet.clone(), acceptance);
    let states: Vec<StateId> = (0..count).map(|_| builder.add_state()).collect();
    let targets = |bytes: &mut Unstructured| -> Result<Vec<StateId>> {
        (0..bytes.int_in_range(1..=most_targets)?).map(|_| bytes.choose(&states).copied()).collect()
    };
    for _ in 0..bytes.int_in_range(1..=most_edges)? {
        builder.add_initial(targets(bytes)?);
    }
    let labels = exact_labels(&mut builder, alphabet);
    let (state_sets, edge_sets) = if marks_on_edges { (0, sets) } else { (sets, 0) };
    for &state in &states {
        for set in marks(bytes, state_sets)? {
            builder.mark_state(state, set);
        }
        for &label in &labels {
            for _ in 0..most_edges - bytes.int_in_range(0..=most_edges)? {
                builder.add_marked_edge(state, label, targets(bytes)?, marks(bytes, edge_sets)?);
            }
        }
    }
    Ok(builder.build().expect("states and sets are in range").into())
}
