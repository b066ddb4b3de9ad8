//! A budget that runs out gives an error that names the limit, never a verdict.

use std::time::Duration;

use omegakit::constructions::internal::complement_with_report;
use omegakit::constructions::intersection;
use omegakit::inclusion::{self, Algorithm, Config};
use omegakit::{Automaton, Budget, Error, Limit, accepted_word, formats, random, sccs, trim};
use omegakit_testkit::support::{self, Allowance, unlimited};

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

#[test]
fn a_reduction_names_every_deadline_that_cuts_it_short() {
    for automaton in support::samples(support::tabakov_vardi(8..=14), 12) {
        let reduce = |budget: &Budget| {
            omegakit::reduction::reduce(&automaton, &Default::default(), budget).unwrap()
        };
        let whole = reduce(&unlimited());
        for polls in 0..400 {
            let reduction = reduce(&Allowance::Polls(polls).budget());
            if reduction.interrupted().is_none() {
                assert_eq!(reduction.stages(), whole.stages(), "{polls} polls");
                break;
            }
        }
    }
}

#[test]
fn a_deadline_does_not_take_back_a_confirmed_counterexample() {
    // The word has four letters, none of which can go.
    let smaller = omegakit::parse("a,p->q\nb,q->r\na,r->s\nc,s->p").unwrap();
    let larger = omegakit::parse("a,p->p\nb,p->p\nc,p->p\na,p->q\na,q->q\nb,q->q\nq").unwrap();
    let outcome =
        inclusion::check(smaller, larger, &Config::default(), &Allowance::Polls(1).budget());
    assert_eq!(outcome.unwrap().counterexample().unwrap().cycle().len(), 4);
}

#[test]
fn writing_labels_back_outlasts_a_deadline_but_not_a_cancellation() {
    use omegakit_automata_core::internal::AsGraph;
    use omegakit_automata_core::internal::explicit::Nba;
    use omegakit_automata_core::internal::letters::LetterClasses;
    use omegakit_support::overtime;
    let (automaton, expired) = (large(), unlimited().with_timeout(Duration::ZERO));
    let mut classes = LetterClasses::new(&[automaton.graph()], &unlimited()).unwrap();
    let nba = Nba::new(&automaton, &classes, 0, &unlimited()).unwrap();
    classes.set_budget(&overtime(&expired, nba.size()));
    assert!(nba.to_draft(automaton.graph(), &mut classes).is_ok());
    expired.cancel();
    assert_eq!(nba.to_draft(automaton.graph(), &mut classes).err(), Some(Limit::Cancelled));
}

#[test]
fn a_deterministic_right_side_costs_no_states_times_letters() {
    let names = Vec::from_iter((0..5000).map(|letter| format!("l{letter}")));
    let alphabet = omegakit::Alphabet::letters(&names).unwrap();
    let mut builder = Automaton::builder(alphabet, omegakit::Acceptance::co_buchi());
    let states = Vec::from_iter(names.iter().map(|_| builder.add_state()));
    for (index, name) in names.iter().enumerate() {
        let letter = builder.atom(name);
        builder.add_edge(states[index], letter, states[(index + 1) % states.len()]);
    }
    builder.add_initial(states[0]);
    let (ring, budget) = (builder.build().unwrap(), unlimited().with_memory(4 << 20));
    assert!(inclusion::check(&ring, &ring, &Config::default(), &budget).unwrap().holds());
    assert!(budget.progress() < 5_000_000, "{}", budget.progress());
}

#[test]
fn a_complement_at_its_deadline_is_right_and_says_so_or_is_no_result() {
    // Many random automata are universal, and their complement is done before the first poll.
    let mut drawn = (0..).map(|seed| {
        let config = random::Config::new(8, seed).transition_density(1.3).acceptance_density(0.2);
        random::tabakov_vardi(&config, &unlimited()).unwrap()
    });
    let automaton = drawn
        .find(|drawn| {
            let whole = complement_with_report(&drawn.into(), &Default::default(), &unlimited());
            whole.unwrap().automaton().state_count() >= 12
        })
        .unwrap();
    let complement =
        |budget: &Budget| complement_with_report(&(&automaton).into(), &Default::default(), budget);
    let whole = complement(&unlimited()).unwrap();
    let mut ends = std::collections::BTreeSet::new();
    for polls in (0..12).chain([30]).map(|power| (1 << power) - 1) {
        ends.insert(match complement(&Allowance::Polls(polls).budget()) {
            Ok(cut) if cut.interrupted() == Some(Limit::Time) => {
                assert!(omegakit::equivalent(cut.automaton(), whole.automaton()).unwrap().holds());
                "cut short"
            }
            Ok(done) => {
                assert_eq!(done.automaton().state_count(), whole.automaton().state_count());
                "done"
            }
            Err(error) => {
                assert_eq!(error, Limit::Time.into());
                "no result"
            }
        });
    }
    assert!(ends.contains("cut short") && ends.contains("done"), "{ends:?}");
}
