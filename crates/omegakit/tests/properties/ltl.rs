//! Rewriting, translation and the questions about formulas, against their meaning on lassos.

use omegakit::ltl::internal::{Route, model_among, parity_by};
use omegakit::ltl::{Binary, Unary, View};
use omegakit::shape::{Condition, Effort, Marks, Shape};
use omegakit::{Alphabet, Automaton, Formula, Lasso, Letter, is_deterministic, translate};
use omegakit_automata_core::strategies;
use omegakit_logic::internal::{Pool, rewritten, rule_names};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::oracle;
use crate::support::{self, config, samples, unlimited};

fn alphabet() -> Alphabet {
    support::propositions(&["a", "b", "c"])
}

pub fn formula(depth: u32) -> impl Strategy<Value = Formula> {
    omegakit_logic::internal::any_formula(&alphabet(), depth)
}

pub fn words(count: usize) -> impl Strategy<Value = Vec<Lasso>> {
    vec(strategies::lasso(&alphabet(), 4), count)
}

/// The textbook's clauses. After `horizon` more positions, the word has nothing new.
fn holds_at(formula: &Formula, word: &Lasso, now: usize) -> bool {
    let horizon = word.prefix().len() + word.cycle().len();
    let later = now..=now + horizon;
    let at = |formula: &Formula, position: usize| holds_at(formula, word, position);
    match formula.view() {
        View::Constant(value) => value,
        View::Atom(name) => word.letters().nth(now).unwrap().has(name),
        View::Unary(Unary::Not, f) => !at(f, now),
        View::Unary(Unary::Next, f) => at(f, now + 1),
        View::Unary(Unary::Eventually, f) => { later }.any(|position| at(f, position)),
        View::Unary(_, f) => { later }.all(|position| at(f, position)),
        View::Binary(operator, f, g) => {
            let until = || later.clone().any(|end| at(g, end) && (now..end).all(|it| at(f, it)));
            let ends = || later.clone().any(|end| at(f, end) && (now..=end).all(|it| at(g, it)));
            match operator {
                Binary::And => at(f, now) && at(g, now),
                Binary::Or => at(f, now) || at(g, now),
                Binary::Xor => at(f, now) != at(g, now),
                Binary::Implies => at(f, now) <= at(g, now),
                Binary::Iff => at(f, now) == at(g, now),
                Binary::Until => until(),
                Binary::WeakUntil => until() || later.clone().all(|it| at(f, it)),
                Binary::StrongRelease => ends(),
                _ => ends() || later.clone().all(|it| at(g, it)),
            }
        }
        _ => unreachable!(),
    }
}

#[track_caller]
fn assert_language(automaton: &Automaton, formula: &Formula, words: &[Lasso]) {
    for word in words {
        assert_eq!(automaton.accepts(word).unwrap(), formula.holds_on(word), "{formula} on {word}");
    }
}

/// Random formulas rarely repeat a subformula, which most rules need. These put them in patterns.
fn patterned() -> impl Strategy<Value = Formula> {
    let operator = || prop::sample::select(&["U", "W", "R", "M", "&", "|"][..]);
    let prefix = || prop::sample::select(&["", "", "!", "X", "F", "G", "FG", "GF", "XG"][..]);
    (vec(operator(), 3), vec(prefix(), 7), vec(formula(1), 3), vec(0..3usize, 4), 0..5u8).prop_map(
        |(o, p, f, pick, form)| {
            let [w, x, y, z] = [0, 1, 2, 3].map(|at| format!("{}({})", p[at], f[pick[at]]));
            let text = match form {
                0 => format!("{}({w} {} {x})", p[4], o[0]),
                1 => format!("{}({w} {} {}({x} {} {y}))", p[4], o[0], p[5], o[1]),
                2 => format!("({w} {} {x}) {} {}({w} {} {y})", o[0], o[1], p[4], o[2]),
                3 => format!("({x} {} {w}) {} {}({y} {} {w})", o[0], o[1], p[4], o[2]),
                _ => format!(
                    "{}({}({w} {} {x}) {} {}({y} {} {z}))",
                    p[4], p[5], o[0], o[1], p[6], o[2]
                ),
            };
            text.parse().unwrap()
        },
    )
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

#[test]
fn each_rule_of_rewriting_keeps_the_meaning() {
    let (formulas, words) = (samples(patterned(), 12_000), samples(words(80), 1).remove(0));
    for (index, name) in rule_names().enumerate() {
        let changed = formulas.iter().filter_map(|formula| {
            let (result, applied) = rewritten(formula, 1 << index, &unlimited()).unwrap();
            (applied != 0).then_some((formula, result))
        });
        let checked = changed.take(150).inspect(|(formula, result)| {
            for word in &words {
                assert_eq!(
                    result.holds_on(word),
                    formula.holds_on(word),
                    "{name}: {formula} on {word}"
                );
            }
        });
        assert!(checked.count() >= 3, "{name} hardly applied");
    }
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn the_meaning_is_that_of_the_definition(formula in formula(3), words in words(3)) {
        for word in words {
            prop_assert_eq!(formula.holds_on(&word), holds_at(&formula, &word, 0), "{}", word);
        }
    }

    #[test]
    fn all_rules_together_keep_the_meaning(formula in prop_oneof![formula(5), patterned()], words in words(20)) {
        for rules in [0, !0] {
            let (result, _) = rewritten(&formula, rules, &unlimited())?;
            for word in &words {
                prop_assert_eq!(result.holds_on(word), formula.holds_on(word), "{} on {}", result, word);
            }
        }
    }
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

    #[test]
    fn each_deterministic_route_has_the_language(formula in prop_oneof![formula(3), patterned()], words in words(25)) {
        for route in [Route::Parts, Route::Whole, Route::Negation] {
            let (mut pool, root) = Pool::of(&formula, &unlimited())?;
            let automaton = parity_by(route, &mut pool, root, &unlimited())?;
            prop_assert!(is_deterministic(&automaton, &unlimited())?);
            assert_language(&automaton, &formula, &words);
        }
    }

    #[test]
    fn a_system_satisfies_a_formula_if_its_automaton_includes_it(
        system in strategies::automaton(&support::propositions(&["b", "d", "a"]), 4),
        formula in formula(3),
    ) {
        let expected = omegakit::included(&system, translate(&formula, &Shape::default(), &unlimited())?)?;
        let outcome = omegakit::included(&system, &formula)?;
        let (pool, root) = Pool::of(&!formula.clone(), &unlimited())?;
        let lazily = model_among(&system, &pool, root, &unlimited())?;
        prop_assert_eq!([outcome.holds(), lazily.is_none()], [expected.holds(); 2]);
        prop_assert_eq!(outcome.is_vacuous(), oracle::is_empty(&system));
        for word in outcome.counterexample().into_iter().chain(&lazily) {
            prop_assert!(oracle::accepts(&system, word) && !holds_at(&formula, word, 0));
        }
    }

    #[test]
    fn a_formula_is_equivalent_to_its_automaton_and_its_rewriting(formula in formula(3)) {
        let automaton = translate(&formula, &Shape::default().deterministic(true), &unlimited())?;
        prop_assert!(omegakit::equivalent(&formula, automaton)?.holds());
        prop_assert!(omegakit::equivalent(&formula, rewritten(&formula, !0, &unlimited())?.0)?.holds());
    }
}

#[test]
fn a_named_letter_makes_only_its_own_proposition_true() {
    let system = omegakit::parse("ask,p->q\nwait,q->q\nanswer,q->p").unwrap();
    let check = |text: &str| omegakit::included(&system, text.parse::<Formula>().unwrap()).unwrap();
    assert!(check("G(ask -> !wait & X(wait W answer))").holds());
    let outcome = check("G(ask -> F answer)");
    assert_eq!(outcome.counterexample().unwrap().cycle(), [Letter::named("wait")]);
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
