//! What other crates rely on: the testing helpers, the petgraph conversions and the auto traits.

#![cfg(all(feature = "proptest", feature = "petgraph"))]

use omegakit_testkit::oracle;

use omegakit::formats::to_hoa;
use omegakit::games::Arena;
use omegakit::testing::{self, proptest::prelude::*};
use omegakit::{Alphabet, Automaton, parse};

fn alphabet() -> impl Strategy<Value = Alphabet> {
    prop::sample::select(vec![
        Alphabet::letters(["a"]).unwrap(),
        Alphabet::letters(["a", "b"]).unwrap(),
        Alphabet::propositions([""; 0]).unwrap(),
        Alphabet::propositions(["p"]).unwrap(),
    ])
}

proptest! {
    #![proptest_config(ProptestConfig { failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn an_included_pair_is_included(
        (smaller, larger) in alphabet().prop_flat_map(|over| testing::included_pair(&over, 2))
    ) {
        prop_assert!(oracle::included(&smaller, &larger));
        testing::included(&smaller, &larger)?;
    }

    #[test]
    fn an_equivalent_pair_is_equivalent(
        (left, right) in alphabet().prop_flat_map(|over| testing::equivalent_pair(&over, 2))
    ) {
        prop_assert!(left.state_count() <= 2 && right.state_count() <= 4);
        prop_assert!(oracle::equivalent(&left, &right));
        testing::same_language(&left, &right)?;
    }

    #[test]
    fn a_differing_pair_differs_on_its_word_alone(
        ((with, without, word), other) in alphabet().prop_flat_map(|over| {
            (testing::differing_pair(&over, 4), testing::lasso(&over, 3))
        })
    ) {
        prop_assert!(with.state_count().min(without.state_count()) <= 4);
        prop_assert!(oracle::accepts(&with, &word) && !oracle::accepts(&without, &word));
        // Two lassos that agree this far are one word.
        let is_the_word = |lasso: &omegakit::Lasso| lasso.letters().take(500).eq(word.letters().take(500));
        let differs = oracle::accepts(&with, &other) != oracle::accepts(&without, &other);
        prop_assert_eq!(differs, is_the_word(&other));
        prop_assert!(is_the_word(omegakit::included(&with, &without)?.counterexample().unwrap()));
        testing::included(&without, &with)?;
    }

    #[test]
    fn an_automaton_survives_petgraph(
        automaton in alphabet().prop_flat_map(|over| testing::automaton(&over, 6))
    ) {
        let graph = automaton.to_petgraph();
        prop_assert!(graph.node_weights().copied().eq(automaton.states()));
        let mut builder = automaton.derive();
        builder.add_petgraph(
            &graph,
            |builder, state, &old| {
                for &set in automaton.state_marks(old) {
                    builder.mark_state(state, set);
                }
            },
            |builder, source, target, edge| {
                let marks = if automaton.is_state_based() { &[] } else { edge.marks() };
                builder.add_marked_edge(source, edge.label(), target, marks.to_vec());
            },
        );
        automaton.initial_states().for_each(|state| _ = builder.add_initial(state));
        prop_assert_eq!(to_hoa(builder.build()?)?, to_hoa(&automaton)?);
    }

    #[test]
    fn an_arena_survives_petgraph(arena in testing::arena(8, 4)) {
        let graph = arena.to_petgraph();
        prop_assert_eq!(graph.edge_count(), arena.edge_count());
        prop_assert_eq!(Arena::from_petgraph(&graph, |&node| node)?, arena);
    }
}

/// The two differ on `cycle{b}` alone.
fn only_a_and_either() -> [Automaton; 2] {
    ["a,p->p", "a,s->p\na,p->p\nb,s->q\nb,q->q"].map(|text| parse(text).unwrap())
}

#[test]
fn a_failure_shows_the_word_the_side_and_both_automata() {
    let [only_a, either] = &only_a_and_either();
    for (result, accepts, rejects, left, right) in [
        (testing::same_language(only_a, either), "right", "left", only_a, either),
        (testing::same_language(either, only_a), "left", "right", either, only_a),
        (testing::included(either, only_a), "left", "right", either, only_a),
    ] {
        let (left, right) = (to_hoa(left).unwrap(), to_hoa(right).unwrap());
        let expected = format!(
            "the {accepts} automaton accepts cycle{{b}} but the {rejects} one rejects it\n\
             left:\n{left}right:\n{right}"
        );
        let text = result.unwrap_err().to_string();
        assert!(text.contains(&expected), "{text}");
    }
}

#[test]
fn a_failure_shows_the_word_even_if_hoa_cannot_hold_the_letters() {
    let many: String =
        (0..=omegakit::limits::PROPOSITIONS).map(|i| format!("l{i},p->p\n")).collect();
    let failure = testing::included(&only_a_and_either()[0], parse(many).unwrap()).unwrap_err();
    assert!(failure.to_string().contains("accepts cycle{a}"), "{failure}");
}

#[test]
#[should_panic(expected = "the right automaton accepts cycle{b}")]
fn the_assertion_of_equality_panics() {
    let [only_a, either] = only_a_and_either();
    testing::assert_same_language(only_a, either);
}

#[test]
#[should_panic(expected = "the left automaton accepts cycle{b}")]
fn the_assertion_of_inclusion_panics() {
    let [only_a, either] = only_a_and_either();
    testing::assert_included(either, only_a);
}

const fn shareable<T: Send + Sync + std::fmt::Debug>() {}

macro_rules! assert_shareable {
    ($($kind:ty),* $(,)?) => { const _: () = { use omegakit::*; $(shareable::<$kind>();)* }; };
}

assert_shareable! {
    Acceptance, Alphabet, AlternatingAutomaton, AlternatingBuilder, AlternatingEdge,
    AlternatingSystem, AnyAutomaton, Automaton, AutomatonBuilder, Budget, Edge, Error, Label,
    LabelId, Lasso, Letter, Limit, Parity, Reduction, Reduction<AnyAutomaton>, Relation, Run, Stage,
    StateId, StateMap, SyntaxError, SystemBuilder, random::Config,
    constructions::Config, constructions::Quotient, constructions::Algorithm,
    formats::Format, formats::Game, formats::Reader,
    games::Arena, games::ArenaBuilder, games::Config, games::Flaw, games::Objective, games::Player,
    games::Solution, games::Algorithm, games::VertexId,
    inclusion::Config, inclusion::Algorithm, inclusion::Optimisation, inclusion::Order,
    inclusion::Outcome, inclusion::Side,
    parity::Config, parity::Equivalence, parity::Kind, parity::Method,
    reduction::Config, reduction::Method,
    simulation::Action, simulation::Challenge, simulation::Config, simulation::Kind,
    simulation::Method, simulation::Outcome,
    simulation::Reply, simulation::refinement::Algorithm, simulation::refinement::Config,
}
