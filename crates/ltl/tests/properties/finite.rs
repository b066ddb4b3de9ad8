//! Formulas over finite words, against their meaning on each word.

use omegakit_automata_core::{Automaton, StateId};
use omegakit_ltl::{
    Budget, Error, Formula, Letter, Limit, Syntax, parse, satisfy_finite, translate_finite,
};
use omegakit_support::Partition;
use omegakit_testkit::formulas::{formula, past_formula, patterned};
use proptest::collection::vec;
use proptest::prelude::*;

fn letter(bits: usize) -> Letter {
    Letter::valuation((0..3).filter(|it| bits >> it & 1 == 1).map(|it| ["a", "b", "c"][it]))
}

fn words(length: u32) -> impl Iterator<Item = Vec<Letter>> {
    (0..8usize.pow(length))
        .map(move |bits| (0..length).map(|at| letter(bits >> (3 * at))).collect())
}

fn step(automaton: &Automaton, state: Option<StateId>, letter: &Letter) -> Option<StateId> {
    let mut edges = automaton.edges_from(state?).filter(|it| automaton.matches(it.label(), letter));
    let target = edges.next().map(|it| it.target());
    assert!(edges.next().is_none(), "two edges read {letter:?}");
    target
}

fn is_final(automaton: &Automaton, state: Option<StateId>) -> bool {
    state.is_some_and(|it| automaton.state_marks(it) == [0])
}

fn accepts(automaton: &Automaton, word: &[Letter]) -> bool {
    let start = automaton.initial_states().next();
    is_final(automaton, word.iter().fold(start, |state, letter| step(automaton, state, letter)))
}

/// The number of languages among the states and a rejecting sink.
fn languages(automaton: &Automaton) -> usize {
    let states = Vec::from_iter([None].into_iter().chain(automaton.states().map(Some)));
    let mut blocks = Partition::by_key(states.iter().map(|&it| is_final(automaton, it)));
    loop {
        let block = |state: Option<StateId>| blocks.block[state.map_or(0, |it| it.index() + 1)];
        let row =
            |state| Vec::from_iter((0..8).map(|it| block(step(automaton, state, &letter(it)))));
        let finer = Partition::by_key(states.iter().map(|&it| (block(it), row(it))));
        if finer.count == blocks.count {
            return finer.count;
        }
        blocks = finer;
    }
}

/// Boolean combinations of temporal parts, in which about half of the `X` are strong.
fn finite_formula() -> impl Strategy<Value = Formula> {
    let joints = vec(prop::sample::select(&["&", "&", "|", "xor", "U", "& X[!]"][..]), 2);
    let first = prop_oneof![formula(3), past_formula(3)];
    (first, patterned(), formula(2), joints, 0..3usize).prop_map(|(f, g, h, joints, strong)| {
        let text = format!("(({f}) {} ({g})) {} G({h})", joints[0], joints[1]);
        text.replacen("X ", "X[!] ", strong).replacen("X(", "X[!](", strong).parse().unwrap()
    })
}

proptest! {
    #[test]
    fn the_automaton_is_minimal_and_has_the_models(
        formula in finite_formula(),
        long in vec(vec((0..8usize).prop_map(letter), 3..9), 40),
    ) {
        let automaton = translate_finite(&formula, &Budget::unlimited())?;
        for word in (0..3).flat_map(words).chain(long) {
            prop_assert_eq!(accepts(&automaton, &word), formula.holds_on_finite(&word), "{:?}", word);
        }
        let expected = if automaton.edge_count() == 0 { 1 } else { automaton.state_count() + 1 };
        prop_assert_eq!(languages(&automaton), expected);
    }

    #[test]
    fn a_model_is_a_shortest_one(formula in finite_formula()) {
        let automaton = translate_finite(&formula, &Budget::unlimited())?;
        let model = satisfy_finite(&formula, &Budget::unlimited())?;
        prop_assert_eq!(model.is_some(), automaton.edge_count() > 0);
        if let Some(model) = model {
            prop_assert!(formula.holds_on_finite(&model));
            let mut shorter = (1..model.len().min(4) as u32).flat_map(words);
            prop_assert!(!shorter.any(|word| formula.holds_on_finite(&word)));
        }
    }
}

#[test]
fn each_spelling_of_next_has_its_strength() {
    let holds_at_the_end = |text: &str, strong: bool| {
        let formula = parse(text, &Syntax::default().strong_next(strong), &Budget::unlimited());
        formula.unwrap().holds_on_finite(&[letter(0)])
    };
    for (texts, expected) in [
        (&["X a", "Xa", "X[2] a", "() a"][..], [true, false]),
        (&["WX a", "WX(a)", "N !a", "N N a", "G[1..2] a"], [true, true]),
        (&["X[!] a", "N", "N U WX"], [false, false]),
    ] {
        for text in texts {
            assert_eq!([false, true].map(|it| holds_at_the_end(text, it)), expected, "{text}");
        }
    }
}

#[test]
fn independent_goals_are_satisfied_without_their_automaton() {
    let goals = (0..200).map(|it| format!("F(p{it} & X[!] !p{it})"));
    let formula: Formula = Vec::from_iter(goals).join(" & ").parse().unwrap();
    let budget = Budget::unlimited().with_memory(1 << 23);
    assert_eq!(satisfy_finite(&formula, &budget).unwrap().map(|it| it.len()), Some(2));
    let error = translate_finite(&formula, &budget).unwrap_err();
    assert_eq!(error.to_string(), Error::from(Limit::Memory).to_string());
}

#[test]
fn nested_untils_have_a_state_for_each_level() {
    let formula = Vec::from_iter((0..60).map(|it| format!("p{it}"))).join(" U ").parse().unwrap();
    let automaton = translate_finite(&formula, &Budget::unlimited().with_memory(1 << 26)).unwrap();
    assert_eq!(automaton.state_count(), 60);
}
