use omegakit_ltl::{Formula, Letter, Unary};
use omegakit_requirements::{Budget, Requirement, Requirements, Value, Verdict};
use omegakit_testkit::formulas::{formula, past_formula};
use omegakit_testkit::support::{samples, unlimited};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{is_satisfiable, parsed};

const NAMES: [&str; 3] = ["a", "b", "c"];

fn windowed() -> impl Strategy<Value = Formula> {
    let window = || {
        let operators = ["F", "G", "O", "H", "a U", "!b R", "b S", "c T"];
        let goal = prop::sample::select(&["a", "!a", "b", "!c", "X b", "Y c", "F c"][..]);
        (prop::sample::select(operators.to_vec()), 0..3, 0..5, goal).prop_map(
            |(name, from, span, goal)| format!("({name}[{from}..{}] {goal})", from + span),
        )
    };
    let frames = [
        "G(a -> #)",
        "G(# <-> %)",
        "G(c -> # | %)",
        "F(# & %)",
        "G # & G F %",
        "X X(# U %)",
        "G H(# | c)",
        "G(a -> F[0..6] #) & G F !%",
    ];
    (prop::sample::select(frames.to_vec()), window(), window()).prop_map(|(frame, one, other)| {
        frame.replace('#', &one).replace('%', &other).parse().unwrap()
    })
}

fn expected(formula: &Formula, rows: &[[bool; 3]], is_finite: bool) -> Verdict {
    let literal = |(name, value): (&str, bool)| {
        if value { Formula::atom(name) } else { !Formula::atom(name) }
    };
    let letter = |row: &[bool; 3]| {
        NAMES.into_iter().zip(*row).map(literal).reduce(|all, it| all & it).unwrap()
    };
    let prefix = rows
        .iter()
        .rev()
        .map(letter)
        .reduce(|rest, it| it & Formula::unary(Unary::StrongNext, rest));
    let word = rows
        .iter()
        .map(|row| Letter::valuation(NAMES.iter().zip(row).filter(|it| *it.1).map(|it| it.0)));
    match is_satisfiable(&(formula.clone() & prefix.unwrap()), is_finite) {
        false => Verdict::Violated,
        true if formula.holds_on_finite(&Vec::from_iter(word)) => Verdict::Holds,
        true => Verdict::Pending,
    }
}

#[test]
fn each_row_gets_the_verdict_of_the_definition() {
    let formulas = prop_oneof![formula(4), past_formula(3), windowed(), windowed()];
    let mut counts = std::collections::HashMap::new();
    for (formula, rows, is_finite) in
        samples((formulas, vec(any::<[bool; 3]>(), 9), prop::bool::weighted(0.2)), 2500)
    {
        let Ok(requirements) = Requirements::new([Requirement::new("r", formula.clone())]) else {
            continue;
        };
        let requirements = requirements.finite(is_finite);
        let (mut monitor, is_finite) =
            (requirements.monitor(&unlimited()).unwrap(), requirements.is_finite());
        for length in 1..=rows.len() {
            let is_news = monitor.step(NAMES.into_iter().zip(rows[length - 1])).unwrap();
            let (report, expected) =
                (&monitor.reports()[0], expected(&formula, &rows[..length], is_finite));
            assert_eq!(
                report.verdict(),
                expected,
                "{formula:#} on {:?}, finite: {is_finite}",
                &rows[..length]
            );
            *counts.entry(expected).or_insert(0) += 1;
            if expected == Verdict::Violated {
                assert!(is_news && report.row() == Some(length as u64));
                break;
            }
        }
    }
    assert!(counts.len() == 3 && counts.values().all(|&it| it > 500), "{counts:?}");
}

#[test]
fn memory_does_not_grow_with_the_rows() {
    let text = "G(a -> F[20..30] (b | c))\nG(c <-> O[0..5000] c)\nG(a -> F[0..50000] !c)\nG H(b -> O[0..900] a)";
    let mut monitor = parsed(text).monitor(&Budget::unlimited().with_memory(6 << 20)).unwrap();
    let mut rng = omegakit_support::Rng::new(1);
    for row in 0..60_000 {
        monitor
            .step([("a", row == 0 || rng.below(2) == 0), ("b", rng.below(2) == 0), ("c", true)])
            .unwrap();
    }
    assert_eq!(
        Vec::from_iter(monitor.reports().iter().map(|it| it.row())),
        [None, None, Some(50_001), None]
    );
}

#[test]
fn a_bad_row_does_not_count() {
    let mut monitor =
        parsed("low: G(pump -> level <= 3 & mode != \"off\")").monitor(&unlimited()).unwrap();
    let row = |pump: Value<'static>, level: Value<'static>| {
        [("pump", pump), ("level", level), ("mode", "on".into())]
    };
    for (row, cause) in [
        (
            row(2.into(), 1.into()),
            "row 1, column `pump`: expected 0, 1, true or false, but found `2`",
        ),
        (row(true.into(), f64::NAN.into()), "column `level`: expected a number"),
        (
            [("pump", 1.into()), ("level", 1.into()), ("mode", "OFF".into())],
            "may be the value \"off\"",
        ),
        (row(true.into(), "1,500".into()), "may be a decimal one or group the digits of 1500"),
        (
            [("pump", 1.into()), ("Level", 1.into()), ("mode", "on".into())],
            "no `level`; did you mean `Level`?",
        ),
    ] {
        let error = monitor.step(row).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(monitor.step(row("TRUE".into(), 3.5.into())), Ok(true));
    assert_eq!(
        monitor.reports()[0].to_string(),
        "low: violated at row 1, where level = 3.5, mode = on, pump = TRUE"
    );
}

#[test]
fn a_wait_for_a_long_stable_stretch_needs_no_solver() {
    let budget = unlimited();
    let mut monitor = parsed("G(a -> F[0..900] H[0..300] b)").monitor(&budget).unwrap();
    (0..1000).for_each(|row| _ = monitor.step([("a", row == 0), ("b", row % 200 != 0)]).unwrap());
    assert_eq!(monitor.reports()[0].row(), Some(601));
    assert!(budget.progress() < 1 << 27, "{}", budget.progress());
}
