//! Systems with deadlocks, against their traces and runs as the definitions give them.

use std::collections::BTreeSet;

use omegakit::formats::{self, Format};
use omegakit::{Automaton, Budget, DeadEnds, Error, Formula, Lasso, Letter, inclusion, operations};
use omegakit_testkit::oracle::closure;
use omegakit_testkit::support::config;
use proptest::prelude::*;

const STATES: usize = 4;
type Steps = Vec<(usize, &'static str, usize)>;

fn system() -> impl Strategy<Value = Steps> {
    let action = prop::sample::select(&["a", "b", "tau"][..]);
    prop::collection::vec((0..STATES, action, 0..STATES), 0..8)
}

fn read(steps: &Steps) -> Automaton {
    let lines =
        steps.iter().map(|(source, action, target)| format!("({source},{action},{target})\n"));
    let text = format!("des (0,{},{STATES})\n{}", steps.len(), String::from_iter(lines));
    operations::with_absent(&omegakit::parse(text).unwrap(), &["a", "b", "tau"]).unwrap()
}

fn through_a_file(automaton: &Automaton, format: Format) -> Automaton {
    omegakit::parse(formats::write(automaton, format, &Budget::unlimited()).unwrap()).unwrap()
}

fn after(steps: &Steps, states: &BTreeSet<usize>, action: &str) -> BTreeSet<usize> {
    steps.iter().filter(|it| states.contains(&it.0) && it.1 == action).map(|it| it.2).collect()
}

fn has_traces_of(larger: &Steps, smaller: &Steps) -> bool {
    let start = BTreeSet::from([0]);
    let pairs = closure([(start.clone(), start)], |(one, other): &(BTreeSet<_>, BTreeSet<_>)| {
        ["a", "b", "tau"].map(|action| (after(smaller, one, action), after(larger, other, action)))
    });
    pairs.into_iter().all(|(one, other)| one.is_empty() || !other.is_empty())
}

/// The words of the runs that close a loop or get stuck within six steps, without the `hidden` action.
fn runs(steps: &Steps, hidden: &str) -> Vec<Lasso> {
    let (mut words, mut paths) = (Vec::new(), vec![(vec![0], Vec::<&str>::new())]);
    let visible = |actions: &[&str]| {
        Vec::from_iter(actions.iter().filter(|&&it| it != hidden).map(|it| Letter::named(it)))
    };
    while let Some((states, actions)) = paths.pop() {
        let last = states[actions.len()];
        let is_stuck = steps.iter().all(|step| step.0 != last);
        for start in
            (0..states.len()).filter(|&at| states[at] == last && (at < actions.len() || is_stuck))
        {
            let mut cycle = visible(&actions[start..]);
            cycle.resize(cycle.len().max(1), Letter::deadlock());
            words.push(Lasso::new(visible(&actions[..start]), cycle).unwrap());
        }
        for step in steps.iter().filter(|step| step.0 == last && actions.len() < 6) {
            paths.push(([&states[..], &[step.2]].concat(), [&actions[..], &[step.1]].concat()));
        }
    }
    words
}

fn property() -> impl Strategy<Value = Formula> {
    let texts = ["G !a", "G F a", "F b", "G(a -> F b)", "G(a -> X !b)", "F G !b", "a U b"];
    prop::sample::select(texts.to_vec()).prop_map(|text| text.parse().unwrap())
}

fn satisfies(system: &Automaton, formula: &Formula) -> bool {
    let system = operations::with_absent(system, &["a", "b"]).unwrap();
    omegakit::included(system, formula).unwrap().holds()
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn systems_compare_by_traces_in_any_file(one in system(), other in system()) {
        let (smaller, larger) = (read(&one), read(&other));
        let outcome = omegakit::included(&smaller, &larger).unwrap();
        prop_assert_eq!(outcome.holds(), has_traces_of(&other, &one));
        prop_assert!(outcome.counterexample().is_none_or(|word| smaller.accepts(word).unwrap()));
        for format in [Format::Aldebaran, Format::Ba, Format::Hoa] {
            match omegakit::included(through_a_file(&smaller, format), through_a_file(&larger, format)) {
                Err(Error::Ambiguous(_)) => prop_assert_eq!(format, Format::Hoa),
                converted => prop_assert_eq!(converted.unwrap().holds(), outcome.holds()),
            }
        }
    }

    #[test]
    fn a_deadlock_goes_on_with_no_action(steps in system(), formula in property()) {
        let (system, words) = (read(&steps), runs(&steps, ""));
        let reduced = through_a_file(&omegakit::reduced(&system).unwrap(), Format::Aldebaran);
        let expected = words.iter().all(|word| formula.holds_on(word));
        prop_assert_eq!([&system, &reduced].map(|it| satisfies(it, &formula)), [expected; 2]);
        prop_assert!(omegakit::equivalent(&system, &reduced).unwrap().holds());

        let ignoring = inclusion::Config::default().dead_ends(DeadEnds::Ignore);
        let outcome = inclusion::check(&system, &formula, &ignoring, &Budget::unlimited()).unwrap();
        prop_assert_eq!(outcome.holds(), words.iter().all(|it| it.ends_in_deadlock() || formula.holds_on(it)));
    }

    #[test]
    fn hiding_keeps_a_divergence(steps in system(), formula in property()) {
        let hidden = operations::project(&read(&steps), &["tau"], &Budget::unlimited()).unwrap();
        let expected = runs(&steps, "tau").iter().all(|word| formula.holds_on(word));
        for system in [through_a_file(&hidden, Format::Aldebaran), hidden] {
            prop_assert_eq!(satisfies(&system, &formula), expected);
        }
    }
}
