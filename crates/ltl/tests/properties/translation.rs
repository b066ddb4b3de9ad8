//! Translation, against the meaning of formulas on lassos.

use omegakit_automata_core::{Automaton, Lasso, Letter};
use omegakit_constructions::shape::{Condition, Effort, Marks, Shape};
use omegakit_logic::Formula;
use omegakit_ltl::translate;
use omegakit_testkit::formulas::{formula, words};
use omegakit_testkit::support::{config, unlimited};
use proptest::prelude::*;

#[track_caller]
fn assert_language(automaton: &Automaton, formula: &Formula, words: &[Lasso]) {
    for word in words {
        assert_eq!(automaton.accepts(word).unwrap(), formula.holds_on(word), "{formula} on {word}");
    }
}

/// Several windows on one body, which other operators open again and again.
fn windowed() -> impl Strategy<Value = Formula> {
    let window = || (prop::sample::select(&["F", "G"][..]), 0..2u8, 1..4u8);
    let frames = prop::sample::select(
        &[
            "G(a -> #) & %",
            "G(# | c) & G(a | %)",
            "GF(a & #) & %",
            "(# U c) & G %",
            "G(a -> X %) R #",
        ][..],
    );
    let body = prop::sample::select(&["b", "!b & c", "b | c", "F b", "b U c", "X b", "G b"][..]);
    (frames, body, window(), window()).prop_map(|(frame, body, one, other)| {
        let [one, other] = [one, other]
            .map(|(operator, from, span)| format!("{operator}[{from}..{}]({body})", from + span));
        frame.replace('#', &one).replace('%', &other).parse().unwrap()
    })
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn nondeterministic_shapes_have_the_language(formula in formula(4), words in words(25)) {
        let buchi = Shape::default().acceptance(Condition::Buchi).marks(Marks::States);
        for shape in [Shape::default(), Shape::default().effort(Effort::Low), buchi] {
            assert_language(&translate(&formula, &shape, &unlimited())?, &formula, &words);
        }
    }

    #[test]
    fn windows_have_the_language(formula in windowed(), words in words(60)) {
        let shape = Shape::default().effort(Effort::Low);
        assert_language(&translate(&formula, &shape, &unlimited())?, &formula, &words);
    }
}

#[test]
fn well_known_formulas_get_their_least_automata() {
    let states = |text: &str, is_deterministic: bool| {
        let shape = Shape::default().deterministic(is_deterministic);
        translate(&text.parse().unwrap(), &shape, &unlimited()).unwrap().state_count()
    };
    let cases = [
        ("GFa & GFb & GFc", 1, 3),
        ("FGa & FGb", 2, 1),
        ("(a U b) | G a", 2, 2),
        ("Fa & Fb", 4, 4),
        ("FGa & (b U c)", 3, 2),
        ("G(a -> F[1..60] b)", 61, 61),
        ("G(a -> G[1..60] b)", 61, 61),
        ("G(a -> F[0..60](b | c))", 61, 61),
    ];
    for (text, least, deterministic) in cases {
        assert_eq!((states(text, false), states(text, true)), (least, deterministic), "{text}");
    }
}

#[test]
fn a_formula_may_be_nested_very_deeply() {
    const DEPTH: usize = 100_000;
    let word = Lasso::new([], [Letter::valuation(["a"])]).unwrap();
    for (before, after, states) in [
        ("(", ")", 2),
        ("!!", "", 2),
        ("F", "", 2),
        ("GF", "", 1),
        ("a & (b | ", ")", 2),
        ("b U ", "", 2),
        ("X", "", DEPTH + 2),
    ] {
        let formula: Formula = (before.repeat(DEPTH) + "a" + &after.repeat(DEPTH)).parse().unwrap();
        assert!(formula.holds_on(&word) && formula.to_string().parse() == Ok(formula.clone()));
        let shape = Shape::default().effort(Effort::Low);
        assert_eq!(
            translate(&formula, &shape, &unlimited()).unwrap().state_count(),
            states,
            "{before}"
        );
    }
}
