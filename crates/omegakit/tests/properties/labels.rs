//! Labels that are arbitrary formulas, and the letter classes that stand for them.

use omegakit::constructions::intersection;
use omegakit::{Acceptance, Alphabet, Automaton, LabelId, accepted_word, is_complete, limits};
use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_testkit::oracle;
use omegakit_testkit::support::{config, everything, propositions, unlimited};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, subsequence};

/// Two states, with labels that are built up from some of four propositions in any order.
fn automaton() -> impl Strategy<Value = Automaton> {
    let names = subsequence(vec!["p", "q", "r", "s"], 1..=4).prop_shuffle();
    let formulas = vec((0..3u8, any::<[Index; 2]>()), 0..12);
    (names, formulas, vec(any::<[Index; 3]>(), 1..7)).prop_map(|(names, formulas, edges)| {
        let mut builder = Automaton::builder(propositions(&names), Acceptance::buchi());
        let mut pool = Vec::from_iter(names.iter().map(|name| builder.atom(name)));
        for (operator, operands) in formulas {
            let operands = operands.map(|index| *index.get(&pool));
            pool.push(match operator {
                0 => builder.not(operands[0]),
                1 => builder.and(operands),
                _ => builder.or(operands),
            });
        }
        let states: [_; 2] = builder.add_states();
        builder.add_initial(states[0]).mark_state(states[1], 0);
        for [source, label, target] in edges {
            builder.add_edge(*source.get(&states), *label.get(&pool), *target.get(&states));
        }
        builder.build().unwrap()
    })
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn inclusion_sees_every_valuation(smaller in automaton(), larger in automaton()) {
        let outcome = omegakit::included(&smaller, &larger)?;
        prop_assert_eq!(outcome.holds(), oracle::included(&smaller, &larger));
        if let Some(word) = outcome.counterexample() {
            prop_assert!(oracle::accepts(&smaller, word) && !oracle::accepts(&larger, word));
        }
    }

    #[test]
    fn classes_turn_back_into_the_same_labels(left in automaton(), right in automaton()) {
        let mut classes = LetterClasses::new(&[left.graph(), right.graph()], &unlimited())?;
        let nba = Nba::new(&right, &classes, 1, &unlimited())?;
        let restored = nba.to_draft(right.graph(), &mut classes)?.into_automaton();
        for letter in oracle::letters(&[left.alphabet(), right.alphabet()]) {
            let steps = |automaton: &Automaton| {
                let edges = automaton.edges().filter(|edge| oracle::reads(automaton, edge.label(), &letter));
                std::collections::BTreeSet::from_iter(edges.map(|edge| (edge.source(), edge.target())))
            };
            prop_assert_eq!(steps(&restored), steps(&right));
        }
    }
}

/// Test threads have the small default stack, as those of a library's caller may.
#[test]
fn the_most_propositions_fit_on_the_stack_of_a_thread() {
    let alphabet =
        Alphabet::propositions((0..limits::PROPOSITIONS).map(|index| format!("p{index}"))).unwrap();
    let always = |is_conjunction: bool| {
        let mut builder = Automaton::builder(alphabet.clone(), Acceptance::all());
        let atoms: Vec<LabelId> = alphabet.names().map(|name| builder.atom(name)).collect();
        let label = if is_conjunction { builder.and(atoms) } else { builder.or(atoms) };
        let state = builder.add_state();
        builder.add_initial(state).add_edge(state, label, state);
        builder.build().unwrap()
    };
    let (all, some) = (always(true), always(false));
    assert!(omegakit::included(&all, &some).unwrap().holds());
    assert!(!omegakit::included(&some, &all).unwrap().holds());
    assert!(!omegakit::included(everything(&alphabet), &some).unwrap().holds());
    assert!(!is_complete(&some, &unlimited()).unwrap());
    let both = intersection(&all, &some, &unlimited()).unwrap();
    let word = accepted_word(&both, &unlimited()).unwrap().unwrap();
    assert_eq!(word.cycle()[0].propositions().count(), limits::PROPOSITIONS);
}
