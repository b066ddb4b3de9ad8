//! Substitution and simplification, against the meaning on words.

use omegakit_logic::{Formula, Lasso, Letter};
use omegakit_testkit::formulas::{formula, past_formula, patterned, words};
use omegakit_testkit::support::{config, unlimited};
use proptest::prelude::*;

fn size(formula: &Formula) -> usize {
    1 + formula.operands().map(size).sum::<usize>()
}

/// Formulas in which parts repeat, so that rules apply, and with bounds and strong steps.
fn redundant() -> impl Strategy<Value = Formula> {
    let frames = prop::sample::select(vec![
        "a",
        "a & O(a | b)",
        "(a S b) S b",
        "H a & (b T a)",
        "X[!] a | X b",
        "!X[!] !a & X a",
        "O(a T b) | H O c",
        "F[1..4](a & b) | F[0..5] a",
        "a U[0..3!] (b | b)",
        "G(H[0..3] a -> O[1..4](b & c))",
        "a T[2..3] false",
        "G[0..3!] true & O[1..3] true",
        "G F a & F G b",
        "O H a <-> H O b",
        "Z(a & Y b) xor a",
    ]);
    let part = || prop_oneof![formula(1), past_formula(1), formula(2)];
    (frames, part(), part()).prop_map(|(frame, a, b)| {
        let parts = [("a", a), ("b", b)];
        let part = |name: &str| parts.iter().find(|it| it.0 == name).map(|it| it.1.clone());
        frame.parse::<Formula>().unwrap().substitute(part)
    })
}

fn any_formula() -> impl Strategy<Value = Formula> {
    prop_oneof![formula(4), past_formula(4), patterned(), redundant(), redundant()]
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn simplifying_keeps_the_meaning_at_each_position(formula in any_formula(), words in words(10)) {
        let same = formula.clone().iff(formula.simplify(&unlimited())?).always();
        let same_if_finite = formula.clone().iff(formula.simplify_finite(&unlimited())?).always();
        for word in words {
            prop_assert!(same.holds_on(&word), "{same} on {word}");
            let letters = [word.prefix(), word.cycle()].concat();
            prop_assert!(same_if_finite.holds_on_finite(&letters), "{same_if_finite} on {word}");
        }
    }

    #[test]
    fn simplifying_makes_nothing_longer(formula in formula(4)) {
        prop_assert!(size(&formula.simplify(&unlimited())?) <= size(&formula));
    }

    #[test]
    fn substitution_replaces_all_names_at_once(formula in past_formula(3), words in words(3)) {
        let other = |name: &str| match name {
            "a" => Some("b"),
            "b" => Some("a"),
            _ => None,
        };
        let swapped = formula.substitute(|name| other(name).map(Formula::atom));
        let swap = |it: &Letter| Letter::valuation(it.propositions().map(|it| other(it).unwrap_or(it)));
        for word in words {
            let mirrored = Lasso::new(word.prefix().iter().map(swap), word.cycle().iter().map(swap))?;
            prop_assert_eq!(swapped.holds_on(&mirrored), formula.holds_on(&word));
        }
    }
}

#[test]
fn each_kind_of_operator_is_simplified() {
    for (text, infinite, finite) in [
        ("G(a -> F b)", "G(a -> F b)", "G(a -> F b)"),
        ("!(!a & !b) & true", "a | b", "a | b"),
        ("F G F a | (b U (b U c))", "G F a | (b U c)", "G F a | (b U c)"),
        ("X false | b", "b", "X false | b"),
        ("X a & X b", "X(a & b)", "X a & X b"),
        ("G(true S (a S (a S b)))", "G O b", "G O b"),
        ("F(O a & H !a) | !Y !b", "Z b", "Z b"),
        ("c & c & G[0..50](a | a)", "c & G[0..50] a", "c & G[0..50] a"),
        ("O[0..50] false | a S[1..9] (b & true)", "a S[1..9] b", "a S[1..9] b"),
    ] {
        let formula: Formula = text.parse().unwrap();
        let found = [Formula::simplify, Formula::simplify_finite]
            .map(|simplify| format!("{:#}", simplify(&formula, &unlimited()).unwrap()));
        assert_eq!(found, [infinite, finite], "{text}");
    }
}

#[test]
fn deep_and_shared_formulas_need_no_stack_and_little_work() {
    let atom = |number: usize| Formula::atom(&format!("p{number}"));
    let deep = (0..10_000).fold(atom(0), |inner, it| atom(it + 1).until(inner).yesterday());
    let wide = (1..10_000).fold(atom(0), |all, it| all & atom(it));
    for formula in [deep, wide] {
        let budget = unlimited();
        assert!(formula.simplify(&budget).unwrap() == formula);
        assert!(budget.progress() < 30_000_000, "{}", budget.progress());
    }
    let doubled = (0..200).fold(atom(0), |inner, _| inner.clone() & inner);
    assert!(doubled.simplify(&unlimited()).unwrap() == atom(0));
}
