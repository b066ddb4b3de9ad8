//! Direct simulations and bisimulations against their definitions.

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::{Automaton, random, strategies};
use omegakit_simulation::internal as simulation;
use omegakit_support::{BitMatrix, Partition};
use omegakit_testkit::oracle::{self, Direction, Matrix};
use omegakit_testkit::support::{self, config, unlimited};
use proptest::prelude::*;

fn spelled_out(left: &Automaton, right: &Automaton) -> [Nba; 2] {
    let classes = LetterClasses::new(&[left.graph(), right.graph()], &unlimited()).unwrap();
    [(left, 0), (right, 1)]
        .map(|(automaton, operand)| Nba::new(automaton, &classes, operand, &unlimited()).unwrap())
}

fn table(relation: &BitMatrix) -> Matrix {
    let row =
        |row| (0..relation.columns() as u32).map(|column| relation.get(row, column)).collect();
    (0..relation.rows() as u32).map(row).collect()
}

fn same_block(Partition { block, .. }: &Partition) -> Matrix {
    block.iter().map(|one| block.iter().map(|other| one == other).collect()).collect()
}

fn check_simulations(left: &Automaton, right: &Automaton) {
    let [a, b] = spelled_out(left, right);
    let forward = simulation::forward(&a, &b, &unlimited()).unwrap();
    assert_eq!(table(&forward), oracle::simulation(left, right, Direction::Forward));
    let backward = simulation::backward(&a, &b, &unlimited()).unwrap();
    assert_eq!(table(&backward), oracle::simulation(left, right, Direction::Backward));
}

fn check_bisimulations(automaton: &Automaton) {
    let [nba, _] = spelled_out(automaton, automaton);
    let forward = simulation::bisimulation(&nba, &unlimited()).unwrap();
    assert_eq!(same_block(&forward), oracle::bisimulation(automaton, Direction::Forward));
    let backward = simulation::backward_bisimulation(&nba, &unlimited()).unwrap();
    assert_eq!(same_block(&backward), oracle::bisimulation(automaton, Direction::Backward));
}

proptest! {
    #![proptest_config(config(800))]

    #[test]
    fn simulations_within_an_automaton(automaton in support::buchi(9)) {
        check_simulations(&automaton, &automaton);
    }

    #[test]
    fn simulations_between_automata(
        (left, right) in support::two_alphabets()
            .prop_flat_map(|(left, right)| (strategies::buchi(&left, 6), strategies::buchi(&right, 6)))
    ) {
        check_simulations(&left, &right);
    }

    #[test]
    fn bisimulations(automaton in support::buchi(9), copies in 1..4usize) {
        check_bisimulations(&support::unfolded(&automaton, copies));
    }
}

#[test]
fn relations_on_rows_of_several_words() {
    let shapes =
        [(63, 1.0, 0.9), (65, 3.0, 0.9), (130, 0.8, 1.0), (200, 4.0, 0.8), (300, 1.5, 0.5)];
    for (states, density, accepting) in shapes {
        let automaton = |states, seed| {
            let config = random::Config::new(states, seed).transition_density(density);
            random::tabakov_vardi(&config.acceptance_density(accepting), &unlimited()).unwrap()
        };
        let wide = automaton(states, 1);
        check_simulations(&wide, &wide);
        check_simulations(&automaton(20, 2), &automaton(4 * states, 3));
        check_bisimulations(&wide);
    }
}
