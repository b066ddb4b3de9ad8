//! The detour through determinisation in the reduction of Büchi automata.

use omegakit::inclusion::{self, Algorithm};
use omegakit::{Acceptance, random, reduction};

use crate::support::unlimited;

#[test]
fn the_detour_keeps_the_language_and_the_kind() {
    let (ramsey, mut taken) = (inclusion::Config::default().algorithm(Algorithm::Ramsey), 0);
    for seed in 0..400 {
        let shape = random::Config::new(7, seed).transition_density(1.6).acceptance_density(0.7);
        let automaton = random::tabakov_vardi(&shape, &unlimited()).unwrap();
        let reduced =
            reduction::reduce(&automaton, &reduction::Config::default(), &unlimited()).unwrap();
        if reduced.stages().iter().any(|stage| stage.name() == "determinisation") {
            let result = reduced.automaton().to_alternating();
            assert!(result.is_state_based() && result.state_count() < automaton.state_count());
            assert_eq!(result.acceptance(), &Acceptance::buchi());
            assert!(
                inclusion::equivalence(&automaton, reduced.automaton(), &ramsey, &unlimited())
                    .unwrap()
                    .holds()
            );
            taken += 1;
        }
    }
    assert!(taken > 0);
}
