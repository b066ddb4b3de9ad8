//! Exact and history-deterministic minimisation, against a search through all smaller automata.

use omegakit_automata_core::{
    Acceptance, Automaton, Error, Letter, Parity, is_deterministic, trim,
};
use omegakit_constructions::reduction::{Config, Method, reduce};
use omegakit_testkit::support::{letters, samples, unlimited};
use omegakit_testkit::{equivalent, oracle};
use proptest::collection::vec;
use proptest::prelude::*;

/// For each state and each of the letters `a` and `b`, a target and the bits of its marks.
fn built(table: &[(usize, u32)], condition: &Acceptance, is_state_based: bool) -> Automaton {
    let mut builder = Automaton::builder(letters(&["a", "b"]), condition.clone());
    let states = Vec::from_iter((0..table.len() / 2).map(|_| builder.add_state()));
    builder.add_initial(states[0]);
    for (index, &(target, bits)) in table.iter().enumerate().filter(|it| it.1.0 < states.len()) {
        let (source, label) = (states[index / 2], builder.atom(["a", "b"][index % 2]));
        let marks = |bits: u32| (0..condition.sets()).filter(move |it| bits >> it & 1 == 1);
        if is_state_based {
            builder.add_edge(source, label, states[target]);
            marks(table[index & !1].1).for_each(|it| _ = builder.mark_state(source, it));
        } else {
            builder.add_marked_edge(source, label, states[target], marks(bits));
        }
    }
    builder.build().unwrap()
}

fn minimised(automaton: &Automaton, method: Method) -> Result<Automaton, Error> {
    let result = reduce(automaton, &Config::default().methods([method]), &unlimited())?;
    assert_eq!(result.interrupted(), None);
    omegakit_constructions::without_alternation(result.into_automaton(), &unlimited())
}

/// Its verdicts on some short words.
fn fingerprint(automaton: &Automaton) -> Vec<bool> {
    let word = |code: u32| {
        (0..code.ilog2()).map(move |it| Letter::named(["a", "b"][code as usize >> it & 1]))
    };
    let lassos = (1..4).flat_map(|prefix| {
        (2..12).map(move |cycle| omegakit_automata_core::Lasso::new(word(prefix), word(cycle)))
    });
    lassos.map(|it| automaton.accepts(&it.unwrap()).unwrap()).collect()
}

#[test]
fn no_automaton_of_up_to_two_states_is_overlooked() {
    let parity = Acceptance::parity(Parity::MaxOdd, 2);
    for (condition, is_state_based) in [
        (Acceptance::buchi(), false),
        (Acceptance::co_buchi(), false),
        (Acceptance::generalized_buchi(2), true),
        (Acceptance::rabin(1), true),
        (parity, true),
    ] {
        let choices = 3usize << condition.sets();
        let table = |code: usize, length| {
            Vec::from_iter(
                (0..length)
                    .map(|it| code / choices.pow(it) % choices)
                    .map(|it| (it % 3, it as u32 / 3)),
            )
        };
        let all = [2, 4]
            .into_iter()
            .flat_map(|length| (0..choices.pow(length)).map(move |it| table(it, length)));
        let all =
            all.filter(|it| !is_state_based || it.chunks(2).all(|pair| pair[0].1 == pair[1].1));
        let small = Vec::from_iter(
            all.map(|it| built(&it, &condition, is_state_based)).map(|it| (fingerprint(&it), it)),
        );
        for table in samples(vec((0..5usize, 0..4u32), 8), 150) {
            let automaton = built(&table, &condition, is_state_based);
            let (result, print) =
                (minimised(&automaton, Method::Exact).unwrap(), fingerprint(&automaton));
            assert!(
                is_deterministic(&result, &unlimited()).unwrap()
                    && result.acceptance() == &condition
            );
            assert!(
                equivalent(&result, &automaton).unwrap().holds()
                    && (result.is_state_based() || !is_state_based)
            );
            let mut smaller = small
                .iter()
                .filter(|it| it.0 == print && it.1.state_count() < result.state_count());
            assert!(
                !smaller.any(|it| equivalent(&it.1, &automaton).unwrap().holds()),
                "{table:?} under {condition}"
            );
        }
    }
}

/// A run that counts its accepting edges modulo three, and accepts only each third, needs three copies that no merge removes.
fn counted(
    table: &[(usize, u32)],
    is_counted: impl Fn(u32) -> bool,
    otherwise: u32,
) -> Vec<(usize, u32)> {
    let states = table.len() / 2;
    let step = |copy: usize, &(target, bits): &(usize, u32)| match is_counted(bits) {
        true => ((copy + 1) % 3 * states + target, if copy == 0 { bits } else { otherwise }),
        false => (copy * states + target, bits),
    };
    (0..3).flat_map(|copy| table.iter().map(move |it| step(copy, it))).collect()
}

#[test]
fn a_disguised_automaton_gets_the_size_of_the_original() {
    let mut gains = 0;
    for condition in
        [Acceptance::buchi(), Acceptance::parity(Parity::MinOdd, 2), Acceptance::rabin(2)]
    {
        for table in samples(vec((0..3usize, 0..1u32 << condition.sets()), 6), 100) {
            let last = 1 << (condition.sets() - 1);
            let tables = [table.clone(), counted(&table, |bits| bits == last, 0)];
            let [original, disguised] = tables.map(|it| built(&it, &condition, false));
            let [one, other] =
                [&original, &disguised].map(|it| minimised(it, Method::Exact).unwrap());
            assert_eq!(one.state_count(), other.state_count(), "{table:?} under {condition}");
            assert!(equivalent(&other, &original).unwrap().holds());
            gains += usize::from(
                other.state_count() < minimised(&disguised, Method::Auto).unwrap().state_count(),
            );
        }
    }
    assert!(gains > 10, "{gains}");
}

#[test]
fn the_history_deterministic_automaton_is_canonical_and_no_larger() {
    for table in samples(vec((0..4usize, prop::bool::weighted(0.3).prop_map(u32::from)), 8), 300) {
        let condition = Acceptance::co_buchi();
        let [original, disguised] = [table.clone(), counted(&table, |it| it == 1, 0)]
            .map(|it| built(&it, &condition, false));
        let [one, other] =
            [&original, &disguised].map(|it| minimised(it, Method::HistoryDeterministic).unwrap());
        assert!(oracle::equivalent(&one, &original) && one.acceptance() == &condition, "{table:?}");
        assert_eq!(
            (one.state_count(), one.edge_count()),
            (other.state_count(), other.edge_count()),
            "{table:?}"
        );
        assert!(one.state_count() <= minimised(&original, Method::Exact).unwrap().state_count());
        // It is history-deterministic just if it simulates a deterministic automaton of its language.
        let deterministic = trim(&original, &unlimited()).unwrap().into_automaton();
        assert!(fairly_simulates(&one, &deterministic), "{table:?}");
    }
    let often = built(&[(0, 1), (0, 0)], &Acceptance::buchi(), false);
    assert!(
        minimised(&often, Method::HistoryDeterministic)
            .unwrap_err()
            .to_string()
            .contains("no co-Büchi automaton")
    );
}

/// The parity game in which `chooser` answers each edge of `deterministic`. Its own marks are bad, and those of the other good.
fn fairly_simulates(chooser: &Automaton, deterministic: &Automaton) -> bool {
    let pairs = Vec::from_iter(
        deterministic.states().flat_map(|it| chooser.states().map(move |other| (it, other))),
    );
    let force = |goals: [&Vec<bool>; 3]| {
        let wins = |&(own, other): &(_, _)| {
            deterministic.edges_from(own).all(|edge| {
                let letter = ["a", "b"]
                    .map(Letter::named)
                    .into_iter()
                    .find(|it| deterministic.matches(edge.label(), it))
                    .unwrap();
                chooser.edges_from(other).filter(|it| chooser.matches(it.label(), &letter)).any(
                    |answer| {
                        let priority = if edge.marks().is_empty() {
                            1 + usize::from(answer.marks().is_empty())
                        } else {
                            0
                        };
                        goals[priority][edge.target().index() * chooser.state_count()
                            + answer.target().index()]
                    },
                )
            })
        };
        pairs.iter().map(wins).collect()
    };
    let fixpoint = |start: bool, step: &dyn Fn(&Vec<bool>) -> Vec<bool>| {
        std::iter::successors(Some(vec![start; pairs.len()]), |it| {
            Some(step(it)).filter(|next| next != it)
        })
        .last()
        .unwrap()
    };
    let won = fixpoint(true, &|x| fixpoint(false, &|y| fixpoint(true, &|z| force([x, y, z]))));
    let starts = deterministic.initial_states().zip(chooser.initial_states());
    starts.into_iter().all(|(own, other)| won[own.index() * chooser.state_count() + other.index()])
}
