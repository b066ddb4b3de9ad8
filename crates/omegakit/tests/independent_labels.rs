//! Automata whose states each test their own propositions have exponentially many letter classes.

use omegakit::inclusion::{self, Algorithm, Config};
use omegakit::{Acceptance, Alphabet, Automaton, Budget, StateId};

const STATES: u32 = 40;

/// A ring that state `i` leaves on `p{i}`, and where it waits otherwise. If `is_strict`, leaving also
/// needs `q{i}`. The state `impatient` cannot wait. The ring is laid out `rounds` times.
fn ring(is_strict: bool, impatient: Option<u32>, rounds: u32) -> Automaton {
    let names = (0..STATES).flat_map(|index| [format!("p{index}"), format!("q{index}")]);
    let mut builder =
        Automaton::builder(Alphabet::propositions(names).unwrap(), Acceptance::buchi());
    let states: Vec<StateId> = (0..STATES * rounds).map(|_| builder.add_state()).collect();
    builder.add_initial(states[0]);
    for (place, &state) in states.iter().enumerate() {
        let index = place as u32 % STATES;
        let (p, q) = (builder.atom(&format!("p{index}")), builder.atom(&format!("q{index}")));
        let (leave, wait) = (if is_strict { builder.and([p, q]) } else { p }, builder.not(p));
        builder.add_edge(state, leave, states[(place + 1) % states.len()]);
        if impatient != Some(index) {
            builder.add_edge(state, wait, state);
        }
        if index == 0 {
            builder.mark_state(state, 0);
        }
    }
    builder.build().unwrap()
}

#[test]
fn inclusion_splits_letters_locally() {
    let budget = Budget::unlimited().with_memory(1 << 28);
    let (strict, lax, impatient) =
        (ring(true, None, 1), ring(false, None, 1), ring(false, Some(17), 1));
    for engine in [Algorithm::Auto, Algorithm::Ramsey] {
        let holds = |smaller, larger| {
            inclusion::check(smaller, larger, &Config::default().algorithm(engine), &budget)
                .unwrap()
                .holds()
        };
        assert!(holds(&strict, &lax) && holds(&impatient, &lax));
        assert!(!holds(&lax, &strict) && !holds(&strict, &impatient));
    }
}

#[test]
fn reduction_treats_labels_as_letters() {
    let doubled = ring(true, Some(3), 2);
    let reduced = omegakit::reduced(&doubled).unwrap();
    assert_eq!(reduced.state_count(), STATES as usize);
    assert!(omegakit::equivalent(&doubled, &reduced).unwrap().holds());
}
