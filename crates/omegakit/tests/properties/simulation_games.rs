//! Delayed, fair and lookahead simulations against their games.

use std::collections::BTreeSet;

use omegakit::games::Player;
use omegakit::simulation::{Action, Challenge, Kind, relation, relation_between};
use omegakit::{Automaton, Letter, StateId};
use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::support::BitMatrix;
use omegakit_simulation::internal::lookahead;
use proptest::prelude::*;

use crate::game_oracle::Game;
use crate::oracle::{self, Matrix};
use crate::support::{self, config, matrix, started_at, tabulate, unlimited};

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
        for kind in KINDS {
            let related = relation_between(kind, &left, &right, &unlimited())?;
            let is_covered = |state| {
                kind == Kind::Fair && !is_live(&left, state)
                    || right.initial_states().any(|other| related.contains(state, other))
            };
            let outcome = omegakit::simulation::check(kind, &left, &right, &unlimited())?;
            prop_assert_eq!(outcome.holds(), left.initial_states().all(is_covered), "{:?}", kind);
            if outcome.holds() || right.initial_states().len() == 0 {
                prop_assert!(outcome.strategy().is_empty());
            } else {
                check_strategy(kind, &left, &right, outcome.strategy());
            }
        }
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
