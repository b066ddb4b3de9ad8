//! Automata of any size that are hard for one algorithm or another.

use omegakit::{Acceptance, Alphabet, Automaton, AutomatonBuilder, LabelId, StateId};

const VALID: &str = "the family uses only what it declares";

/// A builder with the propositions `p0`, `p1`, …, its states, and the first of them initial.
fn start(
    propositions: usize,
    states: usize,
    acceptance: Acceptance,
) -> (AutomatonBuilder, Vec<StateId>, Vec<LabelId>) {
    let names: Vec<String> = (0..propositions).map(|index| format!("p{index}")).collect();
    let mut builder = Automaton::builder(Alphabet::propositions(&names).expect(VALID), acceptance);
    let states: Vec<StateId> = (0..states).map(|_| builder.add_state()).collect();
    builder.add_initial(states[0]);
    let atoms = names.iter().map(|name| builder.atom(name)).collect();
    (builder, states, atoms)
}

/// All words.
#[must_use]
pub fn everything(alphabet: &Alphabet) -> Automaton {
    let mut builder = Automaton::builder(alphabet.clone(), Acceptance::all());
    let state = builder.add_state();
    builder.add_initial(state).add_edge(state, LabelId::TRUE, state);
    builder.build().expect(VALID)
}

/// A deterministic cycle that advances when `p0` is false, and accepts once a round.
#[must_use]
pub fn ring(states: usize) -> Automaton {
    let (mut builder, states, atoms) = start(1, states, Acceptance::buchi());
    let onwards = builder.not(atoms[0]);
    for (index, &state) in states.iter().enumerate() {
        builder.add_edge(state, atoms[0], state).add_edge(
            state,
            onwards,
            states[(index + 1) % states.len()],
        );
    }
    builder.mark_state(states[0], 0);
    builder.build().expect(VALID)
}

/// Waits for each of the propositions in turn, again and again, in a cycle of `states`.
#[must_use]
pub fn each_in_turn(propositions: usize, states: usize) -> Automaton {
    let (mut builder, states, atoms) = start(propositions, states, Acceptance::buchi());
    for (index, (&state, &atom)) in states.iter().zip(atoms.iter().cycle()).enumerate() {
        let waiting = builder.not(atom);
        builder.add_edge(state, waiting, state).add_edge(
            state,
            atom,
            states[(index + 1) % states.len()],
        );
    }
    builder.mark_state(states[0], 0);
    builder.build().expect(VALID)
}

/// From some point on, one of the propositions holds forever.
#[must_use]
pub fn some_forever(propositions: usize) -> Automaton {
    let (mut builder, states, atoms) = start(propositions, propositions + 1, Acceptance::buchi());
    builder.add_edge(states[0], LabelId::TRUE, states[0]);
    for (&state, &atom) in states[1..].iter().zip(&atoms) {
        builder.add_edge(states[0], atom, state).add_edge(state, atom, state).mark_state(state, 0);
    }
    builder.build().expect(VALID)
}

/// Counts the steps modulo each of the first primes, and accepts unless `p0` is first false at a
/// positive multiple of them all. Every word that it rejects is as long as their product.
#[must_use]
pub fn counters(primes: usize) -> Automaton {
    let (mut builder, states, atoms) = start(1, 2, Acceptance::all());
    let (stop, [first, rest]) = (builder.not(atoms[0]), [states[0], states[1]]);
    builder.add_edge(first, stop, rest).add_edge(rest, LabelId::TRUE, rest);
    for prime in
        (2usize..).filter(|number| (2..*number).all(|other| number % other != 0)).take(primes)
    {
        let cycle: Vec<StateId> = (0..prime).map(|_| builder.add_state()).collect();
        builder.add_edge(first, atoms[0], cycle[1]);
        for (count, &state) in cycle.iter().enumerate() {
            builder.add_edge(state, atoms[0], cycle[(count + 1) % prime]);
            if count > 0 {
                builder.add_edge(state, stop, rest);
            }
        }
    }
    builder.build().expect(VALID)
}

/// One deterministic state with a named letter for each set of `acceptance`.
#[must_use]
pub fn fairness(acceptance: Acceptance) -> Automaton {
    let names: Vec<String> = (0..acceptance.sets()).map(|set| format!("set{set}")).collect();
    let mut builder = Automaton::builder(Alphabet::letters(&names).expect(VALID), acceptance);
    let state = builder.add_state();
    builder.add_initial(state);
    for (set, name) in (0..).zip(&names) {
        let letter = builder.atom(name);
        builder.add_marked_edge(state, letter, state, [set]);
    }
    builder.build().expect(VALID)
}
