//! Checks of a caller's state space, against inclusion of automata.

use std::cell::Cell;
use std::fmt;

use omegakit_automata_core::{Acceptance, Automaton, Budget, Error, Limit, strategies};
use omegakit_constructions::shape::Shape;
use omegakit_logic::Formula;
use omegakit_ltl::translate;
use omegakit_testkit::formulas::formula;
use omegakit_testkit::oracle;
use omegakit_testkit::support::{self, config, unlimited};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::{CheckError, ModelCheck, StateSpace, assert_ltl};

const NAMES: [&str; 3] = ["a", "b", "c"];

/// Each state has its propositions as bits, and its steps as a process and a target.
#[derive(Clone, Debug)]
struct Table {
    initial: Vec<usize>,
    states: Vec<(u8, Vec<(usize, usize)>)>,
}

impl StateSpace for Table {
    type State = usize;
    type Action = usize;
    type Error = fmt::Error;

    fn initial(&self, out: &mut Vec<usize>) -> Result<(), fmt::Error> {
        out.extend(&self.initial);
        Ok(())
    }

    fn successors(&self, state: &usize, out: &mut Vec<(usize, usize)>) -> Result<(), fmt::Error> {
        out.extend(&self.states.get(*state).ok_or(fmt::Error)?.1);
        Ok(())
    }
}

/// For each of three processes, whether it is strongly fair, if it is fair at all.
#[derive(Clone, Debug)]
struct Case {
    table: Table,
    fairness: [Option<bool>; 3],
    ignores_deadlocks: bool,
}

fn case() -> impl Strategy<Value = Case> {
    let table = (1..=7usize).prop_flat_map(|count| {
        let steps = prop_oneof![1 => Just(vec![]), 8 => vec((0..3usize, 0..count), 1..=4)];
        let initial = prop_oneof![1 => Just(vec![]), 20 => vec(0..count, 1..=2)];
        (initial, vec((0..8u8, steps), count))
            .prop_map(|(initial, states)| Table { initial, states })
    });
    (table, any::<[Option<bool>; 3]>(), any::<bool>()).prop_map(
        |(table, fairness, ignores_deadlocks)| Case { table, fairness, ignores_deadlocks },
    )
}

fn labelled(table: &Table) -> ModelCheck<'_, &Table> {
    (0..3).fold(ModelCheck::new(table), |check, bit| {
        check.proposition(NAMES[bit], move |&state| {
            table.states.get(state).is_some_and(|it| it.0 >> bit & 1 == 1)
        })
    })
}

impl Case {
    fn check(&self) -> ModelCheck<'_, &Table> {
        let check = labelled(&self.table).ignore_deadlocks(self.ignores_deadlocks);
        (0..3).fold(check, |check, process| match self.fairness[process] {
            Some(true) => check.strongly_fair("process", move |&it| it == process),
            Some(false) => check.weakly_fair("process", move |&it| it == process),
            None => check,
        })
    }

    /// The fair runs, from the definitions. Set `3p` has the steps of process p, the next those from where it
    /// is enabled, and the next all others.
    fn automaton(&self) -> Automaton {
        let condition =
            (0..3).fold(Acceptance::inf(9), |all, process| match self.fairness[process as usize] {
                Some(true) => {
                    all & (Acceptance::inf(3 * process) | Acceptance::fin(3 * process + 1))
                }
                Some(false) => {
                    all & (Acceptance::inf(3 * process) | Acceptance::inf(3 * process + 2))
                }
                None => all,
            });
        let mut builder = Automaton::builder(support::propositions(&NAMES), condition);
        let states = Vec::from_iter(self.table.states.iter().map(|_| builder.add_state()));
        self.table.initial.iter().for_each(|&state| _ = builder.add_initial(states[state]));
        for (source, (bits, steps)) in self.table.states.iter().enumerate() {
            let literals = [0, 1, 2].map(|bit| {
                let atom = builder.atom(NAMES[bit]);
                if bits >> bit & 1 == 1 { atom } else { builder.not(atom) }
            });
            let label = builder.and(literals);
            let ability = [0, 1, 2]
                .map(|it| 3 * it + 2 - u32::from(steps.iter().any(|step| step.0 == it as usize)));
            let stutter = (steps.is_empty() && !self.ignores_deadlocks).then_some((3, source));
            for (process, target) in steps.iter().copied().chain(stutter) {
                builder.add_marked_edge(
                    states[source],
                    label,
                    states[target],
                    ability.into_iter().chain([3 * process as u32, 9]),
                );
            }
        }
        builder.build().unwrap()
    }

    /// The fewest states of a path to one that `is_bad`.
    fn shortest(&self, is_bad: impl Fn(usize) -> bool) -> Option<usize> {
        let after = |layer: &Vec<usize>| {
            Some(Vec::from_iter((0..8).filter(|&it| {
                layer.iter().any(|&from| self.table.states[from].1.iter().any(|step| step.1 == it))
            })))
        };
        let mut layers = std::iter::successors(Some(self.table.initial.clone()), after).take(8);
        layers.position(|layer| layer.into_iter().any(&is_bad)).map(|depth| depth + 1)
    }
}

/// The size of the first ball, where 0 leaves all to the depth-first search, and whether the tableau is lazy.
const ROUTES: [(usize, bool); 4] = [(2048, false), (0, false), (1, true), (0, true)];

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn a_check_agrees_with_inclusion(case in case(), formula in formula(3)) {
        let (runs, export) = (case.automaton(), case.check().export(&unlimited())?);
        let expected = omegakit_testkit::included(&runs, translate(&formula, &Shape::default(), &unlimited())?)?.holds();
        prop_assert_eq!(omegakit_testkit::included(export.automaton(), &formula)?.holds(), expected);
        for (first_ball, is_lazy) in ROUTES {
            let outcome = ModelCheck { first_ball, is_lazy, ..case.check() }.check(&formula, &unlimited())?;
            prop_assert_eq!((outcome.holds(), outcome.is_vacuous()), (expected, omegakit_automata_core::is_empty(&runs, &unlimited())?));
            if let Some(trace) = outcome.counterexample() {
                prop_assert!(!formula.holds_on(&trace.word()) && (trace.cycle().is_empty() || runs.accepts(&trace.word())?));
            }
        }
    }

    #[test]
    fn an_automaton_of_bad_runs_may_have_any_condition(case in case(), bad in strategies::automaton(&support::propositions(&["c", "a"]), 3)) {
        let both = omegakit_constructions::intersection(&case.automaton(), &bad, &unlimited())?;
        for first_ball in [2048, 0] {
            let outcome = ModelCheck { first_ball, ..case.check() }.check_never(&bad, &unlimited())?;
            prop_assert_eq!(outcome.holds(), omegakit_automata_core::is_empty(&both, &unlimited())?);
            prop_assert!(outcome.counterexample().is_none_or(|trace| oracle::accepts(&bad, &trace.word())));
        }
    }

    #[test]
    fn a_broken_invariant_gets_a_shortest_trace(case in case()) {
        let outcome = case.check().ignore_deadlocks(false).check(&"G(a | b)".parse()?, &unlimited())?;
        let lengths = outcome.counterexample().map(|trace| (trace.prefix().len(), trace.cycle().len()));
        prop_assert_eq!(lengths, case.shortest(|state| case.table.states[state].0 & 3 == 0).map(|it| (it, 0)));
    }
}

/// Two endless branches, of which only the second has a cycle.
struct Naturals;

impl StateSpace for Naturals {
    type State = u64;
    type Action = &'static str;
    type Error = fmt::Error;

    fn initial(&self, out: &mut Vec<u64>) -> Result<(), fmt::Error> {
        out.push(0);
        Ok(())
    }

    fn successors(&self, &n: &u64, out: &mut Vec<(&'static str, u64)>) -> Result<(), fmt::Error> {
        out.extend(
            [("on", if n == 0 { 10_000 } else { n + 1 })]
                .into_iter()
                .chain((n == 0).then_some(("off", 1))),
        );
        out.extend((n == 5_000).then_some(("stay", n)));
        Ok(())
    }
}

fn parsed(text: &str) -> Formula {
    text.parse().unwrap()
}

#[test]
fn a_cycle_is_found_beside_an_infinite_branch() {
    let check = ModelCheck::new(Naturals).proposition("odd", |n| n % 2 == 1);
    let outcome = check.check(&parsed("G F odd"), &unlimited().with_memory(1 << 28)).unwrap();
    let trace = outcome.counterexample().unwrap();
    assert_eq!(
        (trace.prefix().len(), trace.cycle().len(), trace.cycle()[0].action()),
        (5_000, 1, Some(&"stay"))
    );
}

#[test]
fn limits_and_the_callback_end_an_endless_check() {
    let endless = || ModelCheck::new(Naturals).proposition("p", |_| true);
    let stopped = |check: ModelCheck<'_, Naturals>, budget: &Budget| {
        check.check(&parsed("G p"), budget).unwrap_err()
    };
    assert_eq!(stopped(endless(), &unlimited().with_memory(1 << 20)), Limit::Memory.into());
    assert_eq!(
        stopped(endless().heap_size(|_| 1 << 30), &unlimited().with_memory(1 << 32)),
        Limit::Memory.into()
    );
    let (budget, seen) = (unlimited(), Cell::new(0));
    let cancelling =
        endless().on_progress(|progress| _ = (seen.set(progress.states()), budget.cancel()));
    assert_eq!((stopped(cancelling, &budget), seen.get() > 1000), (Limit::Cancelled.into(), true));
}

#[test]
fn errors_name_their_cause() {
    let table = Table { initial: vec![0], states: vec![(7, vec![(2, 1)])] };
    assert_eq!(
        labelled(&table).check(&parsed("G F a"), &unlimited()).unwrap_err(),
        CheckError::Space(fmt::Error)
    );
    assert_eq!(labelled(&table).export(&unlimited()).unwrap_err(), CheckError::Space(fmt::Error));
    let unknown = labelled(&table).check(&parsed("d | true"), &unlimited());
    assert!(
        matches!(unknown, Err(CheckError::Check(Error::Invalid(it))) if it.contains("\"d\" is not defined"))
    );
    let too_few =
        labelled(&table).weakly_fair_each("worker", 2, |&it| Some(it)).export(&unlimited());
    assert!(too_few.unwrap_err().to_string().contains("\"worker\" has 2 processes"));
}

#[test]
fn a_trace_names_its_deadlock() {
    let table = Table { initial: vec![0], states: vec![(3, vec![(2, 1)]), (2, vec![])] };
    let outcome = labelled(&table)
        .proposition("\"q\"\n", |&it| it == 1)
        .check(&parsed("G F a"), &unlimited())
        .unwrap();
    let trace = outcome.counterexample().unwrap();
    assert_eq!(
        trace.to_string(),
        "  0  {a, b}\n    -> 2\ndeadlock, for ever:\n  1  {\"q\"\\n, b}\n"
    );
    assert!(trace.to_dot().contains(
        "1 [label=\"1\\n{\\\"q\\\"\\\\n, b}\", color=red]\n  1 -> 1 [label=\"deadlock\""
    ));
    assert_ltl!(labelled(&table), "a U G !a");
}

#[test]
#[should_panic = "there is no fair run"]
fn an_assertion_about_no_run_fails() {
    let table = Table { initial: vec![0], states: vec![(0, vec![])] };
    assert_ltl!(labelled(&table).ignore_deadlocks(true), "G a", &unlimited());
}

proptest! {
    #![proptest_config(config(300))]

    /// The space fails at the state that has no entry, whether or not the search needs it.
    #[test]
    fn threads_change_nothing_of_the_outcome(
        mut case in case(),
        property in formula(3),
        fails: bool,
    ) {
        case.table.states.truncate(case.table.states.len() - usize::from(fails));
        let [one, three] = [1, 3].map(|threads| {
            let budget = unlimited().with_threads(threads.try_into().unwrap());
            format!("{:?}", case.check().parallel().check(&property, &budget))
        });
        prop_assert_eq!(one, three);
    }
}
