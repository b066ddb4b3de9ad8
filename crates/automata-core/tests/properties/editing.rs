//! Operations on labels, and steps on letters, against truth tables.

use omegakit_automata_core::strategies::lasso;
use omegakit_automata_core::{Acceptance, Automaton, AutomatonBuilder, LabelId, Letter, StateId};
use omegakit_testkit::oracle;
use omegakit_testkit::support::{
    alphabet, automaton, config, letters, propositions, unlimited, with_words,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

const NAMES: [&str; 3] = ["a", "b", "c"];

/// A builder and a label in it, whose subformulas are shared.
fn formula() -> impl Strategy<Value = (AutomatonBuilder, LabelId)> {
    vec((0..3u8, any::<[Index; 3]>()), 0..12).prop_map(|steps| {
        let mut builder = Automaton::builder(propositions(&NAMES), Acceptance::all());
        let mut all = NAMES.map(|name| builder.atom(name)).to_vec();
        for (operator, operands) in steps {
            let [first, second, third] = operands.map(|at| *at.get(&all));
            let negated = builder.not(first);
            all.push(match operator {
                0 => negated,
                1 => builder.and([negated, second, third]),
                _ => builder.or([negated, second]),
            });
        }
        (builder, all[all.len() - 1])
    })
}

fn looping(
    builder: &AutomatonBuilder,
    label: LabelId,
) -> Result<Automaton, omegakit_automata_core::Error> {
    let mut builder = builder.clone();
    let state = builder.add_state();
    builder.add_initial(state).add_edge(state, label, state);
    builder.build()
}

fn valuation(bits: usize) -> Letter {
    Letter::valuation((0..3).filter(|at| bits >> at & 1 == 1).map(|at| NAMES[at]))
}

fn table(builder: &AutomatonBuilder, label: LabelId) -> [bool; 8] {
    let automaton = looping(builder, label).unwrap();
    std::array::from_fn(|bits| {
        automaton.edges().any(|edge| oracle::reads(&automaton, edge.label(), &valuation(bits)))
    })
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn operations_on_labels_follow_truth_tables((mut builder, label) in formula(), bound in 0..8usize) {
        let (truth, budget) = (table(&builder, label), unlimited());
        let source = looping(&builder, label).unwrap();
        for (bits, holds) in truth.into_iter().enumerate() {
            prop_assert_eq!(source.matches(label, &valuation(bits)), holds);
            prop_assert_eq!(source.edges_on(StateId::new(0), &valuation(bits)).count(), usize::from(holds));
        }
        prop_assert_eq!(builder.is_satisfiable(label, &budget)?, truth.contains(&true));
        for value in [false, true] {
            let fixed = builder.cofactor(label, "b", value);
            let expected = std::array::from_fn(|bits| truth[bits & !2 | usize::from(value) << 1]);
            prop_assert_eq!(table(&builder, fixed), expected);
        }

        let mut other = Automaton::builder(propositions(&["c", "d", "a", "b"]), Acceptance::all());
        let copy = other.import_label(&source, label);
        prop_assert_eq!(table(&other, copy), truth);

        let some = builder.exists(label, valuation(bound).propositions(), &budget)?;
        builder.set_alphabet(propositions(&Vec::from_iter(valuation(!bound).propositions())));
        let expected = |bits: usize| (0..8).any(|any| truth[bits & !bound | any & bound]);
        prop_assert_eq!(table(&builder, some), std::array::from_fn(expected));
    }

    #[test]
    fn steps_and_runs_take_edges_that_read_the_word((automaton, words) in with_words(automaton(4), 3)) {
        for letter in oracle::letters(&[automaton.alphabet()]) {
            for state in automaton.states() {
                let all = automaton.edges_from(state);
                let expected = all.filter(|edge| oracle::reads(&automaton, edge.label(), &letter));
                prop_assert!(automaton.edges_on(state, &letter).eq(expected));
            }
        }
        for word in words {
            let Some(run) = omegakit_automata_core::accepting_run(&automaton, &word, &unlimited())? else { continue };
            let (edges, steps) = (run.edges(&automaton)?, [run.prefix(), run.cycle()].concat());
            prop_assert!(edges.iter().map(|edge| edge.source()).eq(steps.iter().map(|step| step.0)));
            let marks = Vec::from_iter(edges[run.prefix().len()..].iter().map(|edge| edge.marks()));
            prop_assert!(oracle::satisfies(automaton.acceptance(), &marks));
            prop_assert!(run.edges(&automaton.derive().build()?).is_err());
        }
    }

    #[test]
    fn the_automaton_of_a_lasso_accepts_no_other_word(
        (alphabet, word, other) in alphabet().prop_flat_map(|all| (Just(all.clone()), lasso(&all, 2), lasso(&all, 2))),
    ) {
        let automaton = Automaton::from_lasso(&alphabet, &word)?;
        prop_assert!(oracle::accepts(&automaton, &word));
        let is_same = word.letters().take(8).eq(other.letters().take(8));
        prop_assert_eq!(oracle::accepts(&automaton, &other), is_same);
    }
}

#[test]
fn changes_that_do_not_fit_are_refused() {
    let mut builder = Automaton::builder(letters(&["a", "b"]), Acceptance::buchi());
    let (state, a) = (builder.add_state(), builder.atom("a"));
    builder.add_marked_edge(state, a, state, [0]);
    let after = |change: &dyn Fn(&mut AutomatonBuilder)| {
        let mut builder = builder.clone();
        change(&mut builder);
        builder.build()
    };
    let rabin = after(&|builder| _ = builder.set_acceptance(Acceptance::rabin(1))).unwrap();
    assert_eq!(rabin.acceptance(), &Acceptance::rabin(1));
    assert!(after(&|builder| _ = builder.set_acceptance(Acceptance::all())).is_err());
    assert!(after(&|builder| _ = builder.set_alphabet(letters(&["b"]))).is_err());
    assert!(after(&|builder| _ = builder.set_alphabet(propositions(&["a"]))).is_err());
    assert!(after(&|builder| _ = builder.cofactor(a, "a", true)).is_err());
    let mut narrow = Automaton::builder(letters(&["b"]), Acceptance::all());
    narrow.import_label(&rabin, a);
    assert!(narrow.build().is_err());

    let others = builder.not(a);
    assert_eq!(builder.is_satisfiable(others, &unlimited()), Ok(true));
    builder.set_alphabet(letters(&["a"]));
    assert_eq!(builder.is_satisfiable(others, &unlimited()), Ok(false));
}
