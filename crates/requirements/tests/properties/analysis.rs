use omegakit_ltl::Formula;
use omegakit_requirements::{Config, Doubt, Error, Requirements, Syntax};
use omegakit_support::{Limit, Pacer, paced};
use omegakit_testkit::support::{samples, unlimited};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{is_satisfiable, parsed};

/// A trigger, and a requirement that may have it.
fn requirement() -> impl Strategy<Value = (String, String)> {
    let patterns = [
        "G(# -> F %)",
        "G(# -> %)",
        "G(# -> X %)",
        "G(# -> F[0..3] %)",
        "G(# -> G[0..2] %)",
        "G(# -> O %)",
        "G(# -> H[0..3] %)",
        "G F #",
        "F #",
    ];
    let literal = || prop::sample::select(&["a", "!a", "b", "!b", "c", "!c", "x < 1", "x > 2"][..]);
    (prop::sample::select(patterns.to_vec()), literal(), literal()).prop_map(
        |(pattern, one, other)| (one.to_owned(), pattern.replace('#', one).replace('%', other)),
    )
}

#[test]
fn each_finding_is_that_of_the_definition() {
    let mut counts = [0; 3];
    for (list, is_finite) in samples((vec(requirement(), 2..8), prop::bool::weighted(0.2)), 400) {
        let text = Vec::from_iter(list.iter().map(|it| it.1.as_str())).join("\n");
        let analysis =
            parsed(&text).finite(is_finite).analyze(&Config::default(), &unlimited()).unwrap();
        let names = Vec::from_iter((1..=list.len()).map(|it| it.to_string()));
        let own = |name: &str| &list[name.parse::<usize>().unwrap() - 1];
        let refute = |names: &[String], more: &str| {
            let parts = names.iter().map(|it| own(it).1.as_str()).chain([more]);
            !is_satisfiable(
                &Vec::from_iter(parts).join(" & ").parse::<Formula>().unwrap(),
                is_finite,
            )
        };
        let without = |names: &[String], left: &str| {
            Vec::from_iter(names.iter().filter(|&it| it != left).cloned())
        };
        let is_minimal = |core: &[String], more: &str| {
            refute(core, more) && core.iter().all(|it| !refute(&without(core, it), more))
        };
        assert_eq!(analysis.is_consistent(), !refute(&names, "true"), "{text}");
        assert!(analysis.doubts().is_empty());
        if !analysis.is_consistent() {
            assert!(is_minimal(analysis.conflict(), "true"), "{text}");
            counts[0] += 1;
            continue;
        }
        let negation = |name: &str| format!("!({})", own(name).1);
        let redundant = names.iter().filter(|it| refute(&without(&names, it), &negation(it)));
        assert!(redundant.eq(analysis.redundant().iter().map(|it| it.name())), "{text}");
        assert!(
            analysis.redundant().iter().all(|it| is_minimal(it.implied_by(), &negation(it.name()))),
            "{text}"
        );
        let vacuous = names
            .iter()
            .filter(|it| own(it).1.contains("->") && refute(&names, &format!("F {}", own(it).0)));
        assert!(vacuous.eq(analysis.vacuous().iter().map(|it| it.name())), "{text}");
        counts[1] += analysis.redundant().len();
        counts[2] += analysis.vacuous().len();
    }
    assert!(counts.iter().all(|&it| it > 10), "{counts:?}");
}

#[test]
fn a_controller_is_looked_for_and_its_absence_explained() {
    let analyze = |text: &str, outputs: &[&str]| {
        parsed(text).analyze(&Config::default().outputs(outputs.to_vec()), &unlimited())
    };
    let text = "hot: G(temp > 30 -> fan)\ncold: G(temp < 10 -> !fan)\nnight: G(dark -> !fan)\nlamp: G(dark -> lit)";
    let analysis = analyze(text, &["fan", "lit"]).unwrap();
    assert_eq!((analysis.is_consistent(), analysis.is_realizable()), (true, Some(false)));
    assert_eq!(analysis.blamed(), ["hot", "night"]);
    assert_eq!(analyze(text, &["fan", "lit", "dark"]).unwrap().is_realizable(), Some(true));
    assert_eq!(analyze("G(x > 3) & G(y -> x < 2)", &["x"]).unwrap().is_realizable(), Some(false));
    assert!(analyze(text, &["fna"]).unwrap_err().to_string().contains("did you mean `fan`"));
}

/// The time runs out after so many steps.
#[derive(Debug)]
struct Deadline(u64);

impl Pacer for Deadline {
    fn pace(&self, steps: u64) -> Result<(), Limit> {
        if steps <= self.0 { Ok(()) } else { Err(Limit::Time) }
    }
}

#[test]
fn what_is_open_at_the_limit_leaves_the_rest_standing() {
    let housed = (0..14).map(|it| {
        format!("({})", Vec::from_iter((0..13).map(|hole| format!("p{it}_{hole}"))).join(" | "))
    });
    let pairs = (0..14).flat_map(|it| {
        (0..it).flat_map(move |other| {
            (0..13).map(move |hole| format!("!(p{it}_{hole} & p{other}_{hole})"))
        })
    });
    let text = format!(
        "hard: G(go -> {})\nweak: F a\nstrong: G a",
        Vec::from_iter(housed.chain(pairs)).join(" & ")
    );
    let analysis =
        parsed(&text).analyze(&Config::default(), &paced(&unlimited(), Deadline(1 << 26))).unwrap();
    assert_eq!(analysis.doubts(), [Doubt::Vacuity("hard".into())]);
    assert_eq!(analysis.redundant()[0].implied_by(), ["strong"]);
}

#[test]
fn a_requirement_about_the_past_alone_has_two_readings() {
    let error = Requirements::parse("r: G a & H(b -> O[0..9] c)", &Syntax::default(), &unlimited())
        .unwrap_err();
    assert!(
        matches!(&error, Error::Ambiguous(text) if text.contains("H(b -> O[0..9] c)")),
        "{error}"
    );
}

#[test]
fn the_report_is_in_plain_words() {
    let analysis =
        parsed("one: G(call -> X open)\ntwo: G(call -> F open)\nG(opne & !opne -> call)")
            .analyze(&Config::default(), &unlimited())
            .unwrap();
    let report = analysis.to_string();
    for line in [
        "the 3 requirements can",
        "two is redundant: it follows from one.",
        "3 is redundant: it always holds.",
        "3 is vacuous: opne & !opne can never",
        "\n  call  1",
    ] {
        assert!(report.contains(line), "{report}");
    }
    assert_eq!(analysis.notes(), ["only 3 has the signal `opne`; did you mean `open`?"]);
}

#[test]
fn the_last_position_of_fret_makes_the_words_finite() {
    let text =
        "LAST V (req -> (F[0,2] ack | F[0,1] LAST))\nLAST V !ack\n(! LAST) U req\nspeed <= 100";
    let requirements = parsed(text).finite(false);
    assert!(requirements.analyze(&Config::default(), &unlimited()).unwrap().is_consistent());
    assert_eq!(
        requirements.notes(),
        ["4 speaks of the first step alone; put it in G(...) for every step"]
    );
}
