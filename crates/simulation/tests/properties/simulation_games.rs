//! Delayed, fair and lookahead simulations against their games.

use std::collections::BTreeSet;

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::{
    Acceptance, Alphabet, AlternatingAutomaton, AnyAutomaton, Automaton, LabelId, Letter, StateId,
};
use omegakit_games::Player;
use omegakit_simulation::internal::lookahead;
use omegakit_simulation::{Action, Challenge, Kind, relation, relation_between};
use omegakit_support::{BitMatrix, Rng};
use omegakit_testkit::game_oracle::Game;
use omegakit_testkit::oracle::{self, Matrix};
use omegakit_testkit::support::{self, config, matrix, started_at, tabulate, unlimited};
use proptest::prelude::*;

const KINDS: [Kind; 3] = [Kind::Forward, Kind::Delayed, Kind::Fair];

fn accepts(automaton: &Automaton, state: StateId) -> bool {
    automaton.state_marks(state) == [0]
}

fn is_live(automaton: &Automaton, state: StateId) -> bool {
    !oracle::is_empty(&started_at(automaton, state))
}

fn successors(automaton: &Automaton, state: StateId, letter: &Letter) -> BTreeSet<StateId> {
    let edges =
        automaton.edges_from(state).filter(|edge| oracle::reads(automaton, edge.label(), letter));
    edges.map(|edge| edge.target()).collect()
}

/// The `(letter, target)` steps of each state, and the flags that the other side must match: 1 for
/// accepting and 2 for initial.
#[derive(Clone)]
struct Side {
    steps: Vec<Vec<(usize, usize)>>,
    flags: Vec<u8>,
}

impl Side {
    fn new(automaton: &Automaton, is_backward: bool, mask: u8) -> Self {
        let mut steps = vec![Vec::new(); automaton.state_count()];
        for (index, letter) in oracle::letters(&[automaton.alphabet()]).iter().enumerate() {
            for source in automaton.states() {
                for target in successors(automaton, source, letter) {
                    let (from, to) = if is_backward { (target, source) } else { (source, target) };
                    steps[from.index()].push((index, to.index()));
                }
            }
        }
        let flags = automaton.states().map(|state| {
            let is_initial = automaton.initial_states().any(|other| other == state);
            (u8::from(accepts(automaton, state)) | u8::from(is_initial) << 1) & mask
        });
        Self { steps, flags: flags.collect() }
    }

    /// The paths of `depth` steps, and the shorter ones that cannot go on.
    fn paths(&self, state: usize, depth: usize) -> Vec<Vec<(usize, usize)>> {
        if depth == 0 || self.steps[state].is_empty() {
            return vec![Vec::new()];
        }
        let longer = |&step: &(usize, usize)| {
            self.paths(step.1, depth - 1).into_iter().map(move |rest| [vec![step], rest].concat())
        };
        self.steps[state].iter().flat_map(longer).collect()
    }
}

/// A pair of states, with what the round has shown: for `Fair` the highest priority, and otherwise
/// 1 if a flag of the left is unanswered.
type Place = (usize, usize, u32);

/// Each round, the challenger shows a path and the simulator answers a non-empty prefix of it. For
/// `Delayed`, infinitely many rounds must end with nothing unanswered.
fn game(kind: Kind, one: &Side, other: &Side, depth: usize) -> Matrix {
    let arrive = |left: usize, right: usize, shown: u32| {
        let (own, answer) = (one.flags[left], other.flags[right]);
        let shown = match kind {
            Kind::Fair => shown.max(own.into()).max((2 * answer).into()),
            Kind::Delayed => u32::from((shown == 1 || own == 1) && answer == 0),
            _ => shown.max(u32::from(own & !answer != 0)),
        };
        (left, right, shown)
    };
    let start = |left, right| (arrive(left, right, 0), Vec::new());
    let (rows, columns) = (one.steps.len(), other.steps.len());
    let roots = (0..rows).flat_map(|left| (0..columns).map(move |right| start(left, right)));
    let wins =
        Game::new(roots, |(place @ (left, right, shown), path): &(Place, Vec<(usize, usize)>)| {
            if path.is_empty() {
                let kept = if kind == Kind::Fair { (*left, *right, 0) } else { *place };
                let paths = one.paths(*left, depth).into_iter().filter(|path| !path.is_empty());
                return match kind {
                    Kind::Forward if *shown == 1 => (Player::Even, 0, Vec::new()),
                    Kind::Fair => (Player::Odd, *shown, paths.map(|path| (kept, path)).collect()),
                    _ => (Player::Odd, 2 - shown, paths.map(|path| (kept, path)).collect()),
                };
            }
            let (mut reached, mut stops) = (BTreeSet::from([*place]), BTreeSet::new());
            for &(letter, target) in path {
                let answers = |&(_, right, shown): &Place| {
                    let steps = other.steps[right].iter().filter(|step| step.0 == letter);
                    Vec::from_iter(steps.map(|step| arrive(target, step.1, shown)))
                };
                reached = reached.iter().flat_map(answers).collect();
                stops.extend(&reached);
            }
            (Player::Even, 0, stops.into_iter().map(|stop| (stop, Vec::new())).collect())
        })
        .parity();
    tabulate(rows, columns, |left, right| wins(&start(left, right)))
}

fn table(relation: &BitMatrix) -> Matrix {
    tabulate(relation.rows(), relation.columns(), |left, right| {
        relation.get(left as u32, right as u32)
    })
}

fn check_lookahead(left: &Automaton, right: &Automaton, depth: usize) {
    let budget = &unlimited();
    let classes = LetterClasses::new(&[left.graph(), right.graph()], budget).unwrap();
    let [a, b] =
        [(left, 0), (right, 1)].map(|(side, at)| Nba::new(side, &classes, at, budget).unwrap());
    let expected = |kind, right: &Automaton, is_backward, mask| {
        game(kind, &Side::new(left, is_backward, mask), &Side::new(right, is_backward, mask), depth)
    };
    let [forward, traces, backward, prefix] =
        [lookahead::forward, lookahead::traces, lookahead::backward, lookahead::prefix]
            .map(|compute| compute(&a, &b, depth, budget).unwrap());
    assert_eq!(table(&forward), expected(Kind::Forward, right, false, 1), "forward");
    assert_eq!(table(&traces), expected(Kind::Forward, right, false, 0), "traces");
    assert_eq!(table(&backward), expected(Kind::Forward, right, true, 3), "backward");
    assert_eq!(table(&prefix), expected(Kind::Forward, right, true, 2), "prefix");
    let fair = lookahead::fair([&a, &b], traces, &forward, depth, |_| true, budget).unwrap();
    assert_eq!(table(&fair), expected(Kind::Fair, right, false, 1), "fair");

    let [forward, traces] = [lookahead::forward, lookahead::traces]
        .map(|compute| compute(&a, &a, depth, budget).unwrap());
    let delayed = lookahead::delayed(&a, traces, &forward, depth, budget).unwrap();
    assert_eq!(table(&delayed), expected(Kind::Delayed, left, false, 1), "delayed");
}

/// The moves are legal, every answer is foreseen, and the simulator wins no play.
fn check_strategy(kind: Kind, left: &Automaton, right: &Automaton, strategy: &[Challenge]) {
    let (start, starts) = (strategy[0].pair().0, 0..right.initial_states().len());
    assert!(left.initial_states().any(|state| state == start));
    let pairs = strategy[starts.clone()].iter().map(Challenge::pair);
    assert!(pairs.eq(right.initial_states().map(|state| (start, state))));
    for challenge in strategy {
        let (own, other) = challenge.pair();
        let Action::Step { letter, target, .. } = challenge.action() else {
            assert!(kind == Kind::Forward && accepts(left, own) && !accepts(right, other));
            continue;
        };
        assert!(successors(left, own, letter).contains(target));
        assert!(kind != Kind::Fair || is_live(left, *target));
        assert_eq!(
            BTreeSet::from_iter(challenge.next().iter().map(|&next| strategy[next].pair())),
            BTreeSet::from_iter(
                successors(right, other, letter).iter().map(|&next| (*target, next))
            )
        );
    }
    let wins = Game::new(starts.clone().map(|index| (index, false)), |&(index, owed)| {
        let (own, other) = strategy[index].pair();
        let owes = (owed || accepts(left, own)) && !accepts(right, other);
        let priority = match kind {
            Kind::Delayed => 2 - u32::from(owes),
            Kind::Fair if !accepts(right, other) => u32::from(accepts(left, own)),
            _ => 2,
        };
        (Player::Even, priority, strategy[index].next().iter().map(|&next| (next, owes)).collect())
    })
    .parity();
    assert!(starts.into_iter().all(|index| !wins(&(index, false))));
}

/// The same against the edges, where every play must end.
fn check_backward_strategy(left: &Automaton, right: &Automaton, strategy: &[Challenge]) {
    let [own_flags, other_flags] = [left, right].map(|side| Side::new(side, true, 3).flags);
    for challenge in strategy {
        let (own, other) = challenge.pair();
        let Action::StepBack { letter, source, .. } = challenge.action() else {
            assert_ne!(own_flags[own.index()] & !other_flags[other.index()], 0);
            continue;
        };
        assert!(successors(left, *source, letter).contains(&own));
        let answers = right.states().filter(|&it| successors(right, it, letter).contains(&other));
        assert_eq!(
            BTreeSet::from_iter(challenge.next().iter().map(|&next| strategy[next].pair())),
            BTreeSet::from_iter(answers.map(|answer| (*source, answer)))
        );
    }
    let moves = |&index: &usize| (Player::Even, 0, strategy[index].next().to_vec());
    let wins = Game::new(0..strategy.len(), moves).parity();
    assert!((0..strategy.len()).all(|index| !wins(&index)));
}

fn check_outcomes(left: &Automaton, right: &Automaton) {
    for kind in KINDS.into_iter().chain([Kind::Backward]) {
        let related = relation_between(kind, left, right, &unlimited()).unwrap();
        let is_covered = |state| {
            kind == Kind::Fair && !is_live(left, state)
                || right.initial_states().any(|other| related.contains(state, other))
        };
        let outcome = omegakit_simulation::check(kind, left, right, &unlimited()).unwrap();
        assert_eq!(outcome.holds(), left.initial_states().all(is_covered), "{kind:?}");
        if outcome.holds() || right.initial_states().len() == 0 {
            assert!(outcome.strategy().is_empty());
        } else if kind == Kind::Backward {
            check_backward_strategy(left, right, outcome.strategy());
        } else {
            check_strategy(kind, left, right, outcome.strategy());
        }
    }
}

fn pair(max_states: usize) -> impl Strategy<Value = (Automaton, Automaton)> {
    let layered = || support::layered(1..=max_states);
    prop_oneof![support::buchi_pair(max_states), (layered(), layered())]
}

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn relations_equal_their_games((left, right) in pair(5)) {
        let (one, other) = (Side::new(&left, false, 1), Side::new(&right, false, 1));
        let (mut live, rows) = (one.clone(), left.state_count());
        let alive = Vec::from_iter(left.states().map(|state| is_live(&left, state)));
        live.steps.iter_mut().for_each(|steps| steps.retain(|step| alive[step.1]));
        for (kind, one) in KINDS.into_iter().zip([&one, &one, &live]) {
            let found = relation_between(kind, &left, &right, &unlimited())?;
            prop_assert_eq!(matrix(&found, rows, right.state_count()), game(kind, one, &other, 1), "{:?}", kind);
        }
    }

    #[test]
    fn each_relation_lies_in_the_next_and_in_inclusion(automaton in support::varied_buchi(1..=4)) {
        let [forward, delayed, fair] = KINDS.map(|kind| relation(kind, &automaton, &unlimited()).unwrap());
        prop_assert!(forward.is_subset(&delayed) && delayed.is_subset(&fair));
        for (left, right) in fair.pairs().filter(|&(left, right)| !forward.contains(left, right)) {
            prop_assert!(oracle::included(&started_at(&automaton, left), &started_at(&automaton, right)));
        }
    }

    #[test]
    fn a_no_comes_with_a_winning_strategy((left, right) in pair(6)) {
        check_outcomes(&left, &right);
    }

    #[test]
    fn lookahead_relations_equal_their_games(
        (left, right) in prop_oneof![
            (support::tabakov_vardi(2..=6), support::tabakov_vardi(2..=8)),
            (support::layered(2..=6), support::layered(2..=8)),
        ],
        depth in 1..=3usize,
    ) {
        check_lookahead(&left, &right, depth);
    }
}

/// Each state may wait or go on, so the initial pair reaches about half of all pairs.
fn line(length: usize, seed: u64) -> Automaton {
    let mut builder = Automaton::builder(support::letters(&["a", "b"]), Acceptance::buchi());
    let (mut rng, letters) = (Rng::new(seed), ["a", "b"].map(|name| builder.atom(name)));
    let states = Vec::from_iter((0..length).map(|_| builder.add_state()));
    builder.add_initial(states[0]).mark_state(states[length - 1], 0);
    for (place, &state) in states.iter().enumerate() {
        builder.add_edge(state, *rng.pick(&letters), state);
        builder.add_edge(state, *rng.pick(&letters), states[rng.below(place + 1)]);
        builder.add_edge(state, LabelId::TRUE, states[(place + 1).min(length - 1)]);
    }
    builder.build().unwrap()
}

#[test]
fn checks_whose_games_are_large() {
    for (seed, [left, right]) in (0..).zip([[40, 40], [40, 41], [41, 40], [66, 70], [70, 66]]) {
        check_outcomes(&line(left, seed), &line(right, seed));
    }
}

/// A ring with two random chords at each state. With `has_detour`, one far state has a further edge.
fn chords(length: usize, has_detour: bool) -> Automaton {
    let names = ["a", "b", "c", "d", "e", "f"];
    let mut builder = Automaton::builder(support::letters(&names), Acceptance::all());
    let (mut rng, letters) = (Rng::new(1), names.map(|name| builder.atom(name)));
    let states = Vec::from_iter((0..length).map(|_| builder.add_state()));
    builder.add_initial(states[0]);
    for (place, &state) in states.iter().enumerate() {
        for target in [(place + 1) % length, rng.below(length), rng.below(length)] {
            builder.add_edge(state, *rng.pick(&letters), states[target]);
        }
    }
    if has_detour {
        builder.add_edge(states[length / 2], LabelId::TRUE, states[1]);
    }
    builder.build().unwrap()
}

#[test]
fn systems_too_large_for_a_matrix() {
    let [plain, wider] = [false, true].map(|has_detour| chords(20_000, has_detour));
    let budget = unlimited().with_memory(20_000 * 20_000 / 8);
    for kind in [Kind::Forward, Kind::Backward] {
        let related = relation_between(kind, &plain, &wider, &budget).unwrap();
        assert!(plain.states().all(|state| related.contains(state, state)));
        assert!(omegakit_simulation::check(kind, &plain, &wider, &budget).unwrap().holds());
    }
    assert!(omegakit_simulation::check(Kind::Fair, &plain, &wider, &budget).unwrap().holds());
    let forward = omegakit_simulation::check(Kind::Forward, &wider, &plain, &budget).unwrap();
    check_strategy(Kind::Forward, &wider, &plain, forward.strategy());
}

const PROPOSITIONS: [&str; 8] = ["p", "q", "r", "s", "t", "u", "v", "w"];

/// A random automaton whose labels each look at two propositions, so that the letter classes are many.
/// If `is_spelt_out`, the same with a named letter for each valuation.
fn sparsely_labelled(seed: u64, width: usize, is_spelt_out: bool) -> AnyAutomaton {
    let names = Vec::from_iter((0..1 << PROPOSITIONS.len()).map(|bits| format!("l{bits}")));
    let alphabet = match is_spelt_out {
        true => Alphabet::letters(names.iter().map(String::as_str)).unwrap(),
        false => support::propositions(&PROPOSITIONS),
    };
    // The two builders share no trait.
    macro_rules! build {
        ($automaton:ty, $target:expr) => {{
            let mut builder = <$automaton>::builder(alphabet, Acceptance::buchi());
            let (mut rng, states) = (Rng::new(seed), builder.add_states::<5>());
            builder.add_initial($target(&states[..1]));
            for state in states {
                if rng.below(4) > 0 {
                    builder.mark_state(state, 0);
                }
                for _ in 0..1 + rng.below(6) {
                    let literals = [(); 2].map(|()| (rng.below(PROPOSITIONS.len()), rng.below(2)));
                    let label = if is_spelt_out {
                        let holds = |bits: &usize| {
                            literals.iter().any(|&(at, sign)| bits >> at & 1 == sign)
                        };
                        let letters =
                            (0..names.len()).filter(holds).map(|bits| builder.atom(&names[bits]));
                        let letters = Vec::from_iter(letters);
                        builder.or(letters)
                    } else {
                        let literals = literals.map(|(at, sign)| {
                            let atom = builder.atom(PROPOSITIONS[at]);
                            if sign == 1 { atom } else { builder.not(atom) }
                        });
                        builder.or(literals)
                    };
                    let targets = Vec::from_iter((0..width).map(|_| *rng.pick(&states)));
                    builder.add_edge(state, label, $target(&targets));
                }
            }
            builder.build().unwrap().into()
        }};
    }
    let first = |states: &[StateId]| states[0];
    if width == 1 { build!(Automaton, first) } else { build!(AlternatingAutomaton, <[_]>::to_vec) }
}

#[test]
fn a_sample_of_the_letters_gives_the_relations_of_all() {
    let kinds = [Kind::Forward, Kind::Backward, Kind::Mediated, Kind::Delayed, Kind::Fair];
    for (seed, width) in (0..24).zip([1, 1, 1, 2].into_iter().cycle()) {
        let [symbolic, spelt_out] = [false, true].map(|is_spelt_out| {
            [seed, seed + seed % 3].map(|seed| sparsely_labelled(seed, width, is_spelt_out))
        });
        // Delayed and fair simulation take no alternating automata.
        for &kind in &kinds[..if width == 1 { 5 } else { 3 }] {
            let [found, expected] = [&symbolic, &spelt_out].map(|[left, right]| {
                matrix(&relation_between(kind, left, right, &unlimited()).unwrap(), 5, 5)
            });
            assert_eq!(found, expected, "{kind:?}, seed {seed}");
        }
        if let [AnyAutomaton::Nondeterministic(left), AnyAutomaton::Nondeterministic(right)] =
            &symbolic
        {
            check_outcomes(left, right);
        }
    }
}

#[test]
fn independent_propositions_are_not_multiplied_out() {
    let names = Vec::from_iter((0..40).map(|index| format!("p{index}")));
    let alphabet = Alphabet::propositions(names.iter().map(String::as_str)).unwrap();
    let mut builder = Automaton::builder(alphabet, Acceptance::buchi());
    let states = builder.add_states::<40>();
    builder.add_initial(states[0]).mark_state(states[0], 0);
    for (place, name) in names.iter().enumerate() {
        let seen = builder.atom(name);
        let unseen = builder.not(seen);
        builder.add_edge(states[place], unseen, states[place]);
        builder.add_edge(states[place], seen, states[(place + 1) % states.len()]);
    }
    let automaton = builder.build().unwrap();
    for kind in [Kind::Forward, Kind::Backward, Kind::Mediated, Kind::Delayed, Kind::Fair] {
        let found = relation(kind, &automaton, &unlimited()).unwrap();
        assert!(states.iter().all(|&state| found.contains(state, state)));
        assert!(kind != Kind::Forward || found.pairs().count() == states.len());
    }
}
