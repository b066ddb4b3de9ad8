//! A budget that runs out gives an error that names the limit, never a verdict.

use std::time::Duration;

use omegakit::constructions::intersection;
use omegakit::inclusion::{self, Algorithm, Config};
use omegakit::{Automaton, Budget, Error, Limit, accepted_word, formats, random, sccs, trim};

use crate::support::unlimited;

/// Large enough that every operation looks at its budget.
fn large() -> Automaton {
    random::tabakov_vardi(&random::Config::new(20_000, 1), &unlimited()).unwrap()
}

fn ramsey() -> Config {
    Config::default().algorithm(Algorithm::Ramsey)
}

#[test]
fn a_spent_budget_stops_every_operation() {
    let (automaton, cancelled) = (large(), unlimited());
    let text = formats::to_hoa(&automaton).unwrap();
    cancelled.cancel();
    let expired = unlimited().with_timeout(Duration::ZERO);
    for (budget, limit) in [(cancelled, Limit::Cancelled), (expired, Limit::Time)] {
        let errors = [
            ("read", formats::read(text.as_bytes(), &budget).err()),
            ("to_ba", formats::to_ba(&automaton, &budget).err()),
            ("accepted_word", accepted_word(&automaton, &budget).err()),
            ("trim", trim(&automaton, &budget).err()),
            ("sccs", sccs(&automaton, &budget).err()),
            ("intersection", intersection(&automaton, &automaton, &budget).err()),
            ("check", inclusion::check(&automaton, &automaton, &ramsey(), &budget).err()),
            (
                "universality",
                inclusion::universality(&automaton, &Config::default(), &budget).err(),
            ),
        ];
        for (operation, error) in errors {
            assert_eq!(error, Some(Error::Limit(limit)), "{operation}");
        }
    }
}

#[test]
fn memory_is_refused_and_then_given_back() {
    let (automaton, budget) = (large(), unlimited().with_memory(8 << 20));
    let smaller = random::tabakov_vardi(&random::Config::new(1500, 1), &unlimited()).unwrap();
    let refused = intersection(&automaton, &automaton, &budget);
    assert_eq!(refused.err(), Some(Error::Limit(Limit::Memory)));
    let refused = inclusion::check(&automaton, &automaton, &ramsey(), &budget);
    assert_eq!(refused.err(), Some(Error::Limit(Limit::Memory)));
    assert!(inclusion::check(&smaller, &smaller, &ramsey(), &budget).unwrap().holds());
}

#[test]
fn an_inner_budget_ends_with_the_outer_one_but_not_the_reverse() {
    let outer = unlimited();
    let [first, second] = [outer.with_memory(1), outer.with_timeout(Duration::MAX)];
    first.cancel();
    assert_eq!(
        [&first, &second, &outer].map(Budget::check),
        [Err(Limit::Cancelled), Ok(()), Ok(())]
    );
    outer.clone().cancel();
    assert_eq!(second.check(), Err(Limit::Cancelled));
}

#[test]
fn progress_reaches_the_outer_budget() {
    let outer = unlimited();
    let inner = outer.with_memory(1 << 30);
    sccs(&large(), &inner).unwrap();
    assert!(inner.progress() > 0);
    assert_eq!(outer.progress(), inner.progress());
}
