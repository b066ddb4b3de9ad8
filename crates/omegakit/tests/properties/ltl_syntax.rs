//! Formulas as text.

use omegakit::ltl::parse_with_warnings;
use omegakit::{Error, Formula};
use proptest::prelude::*;

use crate::ltl::formula;
use crate::support::config;

fn parsed(text: &str) -> Formula {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn formulas_as_people_type_them() {
    let rows = include_str!("../data/ltl-syntax.tsv").lines().skip(1);
    let more = [
        ("□(a → ◇b) ∧ ¬○c", "G(a -> F b) & !X c"),
        ("G[1:2] a", "X a & X X a"),
        ("F[2..] a", "X X F a"),
        ("X[!] a Ub", "(X a) U b"),
        ("a\r\n  && X[0]\tb\n", "a & b"),
        ("GF1", "G \"F1\""),
        ("F[]a", "F G a"),
        ("False | xor", "xor"),
    ];
    for (text, meaning) in rows.map(|row| row.split_once('\t').unwrap()).chain(more) {
        match meaning {
            "error" => assert!(matches!(text.parse::<Formula>(), Err(Error::Syntax(_))), "{text}"),
            _ => assert!(
                omegakit::equivalent(parsed(text), parsed(meaning)).unwrap().holds(),
                "{text}"
            ),
        }
    }
}

#[test]
fn an_error_has_its_place_and_names_its_cause() {
    for (text, column, cause) in [
        ("G(a S b)", 5, "since"),
        ("G(b -> O a)", 8, "once"),
        ("Y(a)", 1, "yesterday"),
        ("AG a", 1, "CTL"),
        ("{a;b}[]-> c", 1, "PSL"),
        ("G x > 3", 5, "double quotes"),
        ("G “a”", 3, "plain double quotes"),
        ("F[3..1] a", 1, "reversed"),
        ("X[99999999999] a", 1, "limit"),
        ("F[18446744073709551614..18446744073709551615] a", 1, "limit"),
        ("a U", 4, "expected an operand"),
        ("(a", 3, "expected `)`"),
        ("a)", 2, "closes nothing"),
        ("\"a", 1, "never closed"),
        ("", 1, "expected an operand"),
    ] {
        let Err(Error::Syntax(error)) = text.parse::<Formula>() else { panic!("{text}") };
        assert!(error.column() == column && error.cause().contains(cause), "{text}: {error}");
    }
}

#[test]
fn only_a_likely_slip_gets_a_warning() {
    let texts = [
        "F Grant & G Grant",
        "G !Fail",
        "GFa & Gp0 & Fok",
        "G(ready -> Xready)",
        "F \"Grant\" U Ready",
        "FAIL | Flag1 | Gate_open | FIFO_full",
        "GFready | Fp10 | XXXXa",
    ];
    assert_eq!(texts.map(|text| parse_with_warnings(text).unwrap().1.len()), [1, 1, 0, 0, 0, 4, 0]);
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn the_text_of_a_formula_reads_back(formula in formula(5), name in "[FGXUa1\"\\\\ u{}\n]{0,4}|true|xor") {
        let named = formula.until(Formula::atom(&name).next());
        prop_assert_eq!(parsed(&named.to_string()), named);
    }

    #[test]
    fn any_text_is_a_formula_or_a_syntax_error(text in "([FGXUa1é \"()!&\\[\\]\\\\]|->|\\.\\.){0,12}") {
        prop_assert!(matches!(text.parse::<Formula>(), Ok(_) | Err(Error::Syntax(_))));
    }
}
