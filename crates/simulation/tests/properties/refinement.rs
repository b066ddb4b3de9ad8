//! Alternating and fair alternating simulation against their definitions.

use std::collections::BTreeSet;

use omegakit_automata_core::strategies::system;
use omegakit_automata_core::{AlternatingSystem, StateId};
use omegakit_games::Player;
use omegakit_simulation::refinement::{Algorithm, Config, check, relation_between};
use omegakit_simulation::{Action, Challenge};
use omegakit_support::Rng;
use omegakit_testkit::game_oracle::Game;
use omegakit_testkit::oracle::Matrix;
use omegakit_testkit::support::{config, greatest, matrix, tabulate, unlimited};
use proptest::prelude::*;

fn id(index: usize) -> StateId {
    StateId::new(index as u32)
}

fn actions(system: &AlternatingSystem, state: StateId) -> Vec<Vec<StateId>> {
    system.actions(state).map(Iterator::collect).collect()
}

#[derive(Clone, Debug)]
struct Pair(AlternatingSystem, AlternatingSystem);

fn pair(max_states: usize) -> impl Strategy<Value = Pair> {
    (1..=3usize, 1..=3usize).prop_flat_map(move |(lefts, rights)| {
        (system(max_states, lefts), system(max_states, rights), 0..4u8).prop_map(
            |(left, right, kind)| Pair(left.clone(), if kind == 0 { left } else { right }),
        )
    })
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Turn {
    LeftAction(StateId, StateId),
    RightAction(Vec<StateId>, StateId),
    RightReply(Vec<StateId>, Vec<StateId>),
    LeftReply(Vec<StateId>, StateId),
}

impl Pair {
    fn alike(&self, left: StateId, right: StateId) -> bool {
        self.0.observation(left) == self.1.observation(right)
    }

    fn tabulate(&self, holds: impl Fn(StateId, StateId) -> bool) -> Matrix {
        tabulate(self.0.state_count(), self.1.state_count(), |left, right| {
            holds(id(left), id(right))
        })
    }

    fn computed(&self, config: &Config) -> Matrix {
        let found = relation_between(&self.0, &self.1, config, &unlimited()).unwrap();
        matrix(&found, self.0.state_count(), self.1.state_count())
    }

    fn by_definition(&self) -> Matrix {
        greatest(self.tabulate(|left, right| self.alike(left, right)), |related, left, right| {
            self.0.actions(id(left)).all(|action| {
                self.1.actions(id(right)).any(|mut answer| {
                    answer
                        .all(|reply| action.clone().any(|own| related[own.index()][reply.index()]))
                })
            })
        })
    }

    fn priority(&self, left: StateId, right: StateId, has_differed: bool) -> u32 {
        if self.1.is_fair(right) && !has_differed { 2 } else { u32::from(self.0.is_fair(left)) }
    }

    /// Play goes on after a mismatch, and then the simulator wins only if the left run is unfair.
    fn by_fair_game(&self) -> Matrix {
        let start = |left, right| (Turn::LeftAction(left, right), false);
        let roots =
            self.0.states().flat_map(|left| self.1.states().map(move |right| start(left, right)));
        let wins = Game::new(roots, |(turn, differed)| {
            let (owner, priority, turns): (_, _, Vec<Turn>) = match turn {
                &Turn::LeftAction(left, right) => {
                    let turns =
                        actions(&self.0, left).into_iter().map(|set| Turn::RightAction(set, right));
                    (Player::Odd, self.priority(left, right, *differed), turns.collect())
                }
                Turn::RightAction(set, right) => {
                    let answers = actions(&self.1, *right).into_iter();
                    (
                        Player::Even,
                        0,
                        answers.map(|answer| Turn::RightReply(set.clone(), answer)).collect(),
                    )
                }
                Turn::RightReply(set, answer) => (
                    Player::Odd,
                    0,
                    answer.iter().map(|&reply| Turn::LeftReply(set.clone(), reply)).collect(),
                ),
                Turn::LeftReply(set, reply) => {
                    let moves = set.iter().map(|&own| {
                        (Turn::LeftAction(own, *reply), *differed || !self.alike(own, *reply))
                    });
                    return (Player::Even, 0, moves.collect());
                }
            };
            (owner, priority, turns.into_iter().map(|turn| (turn, *differed)).collect())
        })
        .parity();
        self.tabulate(|left, right| self.alike(left, right) && wins(&start(left, right)))
    }

    /// Whether Agent 1 can force a fair run on the left after taking an action.
    fn can_be_fair(&self, action: &[StateId]) -> bool {
        let root = Err(action.to_vec());
        Game::new([root.clone()], |position: &Result<StateId, Vec<StateId>>| match position {
            Ok(state) => {
                let moves = actions(&self.0, *state).into_iter().map(Err).collect();
                (Player::Even, 1 + u32::from(self.0.is_fair(*state)), moves)
            }
            Err(set) => (Player::Odd, 0, set.iter().copied().map(Ok).collect()),
        })
        .parity()(&root)
    }

    /// The moves are legal, every answer is foreseen, and the simulator wins no play.
    fn check_strategy(&self, strategy: &[Challenge], fair: bool) {
        assert_eq!(strategy[0].pair(), (self.0.initial_state(), self.1.initial_state()));
        for challenge in strategy {
            let (left, right) = challenge.pair();
            let Action::Choice { successors: action, replies, .. } = challenge.action() else {
                assert!(!self.alike(left, right) && challenge.next().is_empty());
                continue;
            };
            assert!(actions(&self.0, left).contains(action));
            assert!(!fair || self.can_be_fair(action));
            let offers = BTreeSet::from_iter(replies.iter().map(|reply| reply.offer().to_vec()));
            assert_eq!(offers, BTreeSet::from_iter(actions(&self.1, right)));
            assert!(replies.iter().all(|reply| reply.offer().contains(&reply.pick())));
            let pairs =
                replies.iter().flat_map(|reply| action.iter().map(|&own| (own, reply.pick())));
            assert_eq!(
                BTreeSet::from_iter(challenge.next().iter().map(|&next| strategy[next].pair())),
                BTreeSet::from_iter(pairs.filter(|&(own, pick)| self.alike(own, pick)))
            );
        }
        let game = Game::new([0], |&index: &usize| {
            let (left, right) = strategy[index].pair();
            let priority = if fair { self.priority(left, right, false) } else { 0 };
            (Player::Even, priority, strategy[index].next().to_vec())
        });
        assert!(!game.parity()(&0));
    }
}

proptest! {
    #![proptest_config(config(1000))]

    #[test]
    fn three_algorithms_give_the_greatest_simulation(pair in pair(9)) {
        let expected = pair.by_definition();
        for algorithm in [Algorithm::Auto, Algorithm::Basic, Algorithm::Game, Algorithm::Iterative] {
            prop_assert_eq!(&pair.computed(&Config::default().algorithm(algorithm)), &expected, "{:?}", algorithm);
        }
    }

    #[test]
    fn fairness_agrees_with_the_unprepared_game(pair in pair(5)) {
        prop_assert_eq!(pair.computed(&Config::default().fair(true)), pair.by_fair_game());
    }

    #[test]
    fn a_no_comes_with_a_winning_strategy(pair in pair(7), fair: bool) {
        let config = Config::default().fair(fair);
        let outcome = check(&pair.0, &pair.1, &config, &unlimited())?;
        prop_assert_eq!(outcome.holds(), pair.computed(&config)[0][0]);
        prop_assert_eq!(outcome.holds(), outcome.strategy().is_empty());
        if !outcome.holds() {
            pair.check_strategy(outcome.strategy(), fair);
        }
    }
}

#[test]
fn relations_on_rows_of_several_words() {
    for pair in omegakit_testkit::support::samples(pair(150), 8) {
        let expected = pair.by_definition();
        for algorithm in [Algorithm::Auto, Algorithm::Basic, Algorithm::Game, Algorithm::Iterative]
        {
            assert_eq!(pair.computed(&Config::default().algorithm(algorithm)), expected);
        }
    }
}

/// Agent 2 moves a random walk along a line, at whose end the observation changes. The initial pair
/// reaches too much for the game, and a difference at the end takes many rounds to get back.
fn walk(length: usize, seed: u64) -> AlternatingSystem {
    let (mut rng, mut builder) = (Rng::new(seed), AlternatingSystem::builder());
    for state in 0..=length {
        builder.add_state(if state == length { "end" } else { "on" });
    }
    for state in 0..=length {
        let ahead = id(length.min(state + 1));
        builder.add_action(id(state), [id(rng.below(state + 1)), id(rng.below(state + 1))]);
        builder.add_action(id(state), [ahead]).add_action(id(state), [ahead, id(state / 2)]);
    }
    builder.build().unwrap()
}

#[test]
fn checks_whose_games_are_large() {
    for (seed, lengths) in (0..).zip([[40, 40], [40, 41], [41, 40], [70, 66], [66, 70], [70, 20]]) {
        let pair = Pair(walk(lengths[0], seed), walk(lengths[1], seed));
        let outcome = check(&pair.0, &pair.1, &Config::default(), &unlimited()).unwrap();
        assert_eq!(outcome.holds(), pair.by_definition()[0][0]);
        if !outcome.holds() {
            pair.check_strategy(outcome.strategy(), false);
        }
    }
}

#[test]
fn the_builder_refuses_broken_systems() {
    let mut builder = AlternatingSystem::builder();
    let state = builder.add_state("on");
    let cause = |builder: &omegakit_automata_core::SystemBuilder| {
        builder.clone().build().unwrap_err().to_string()
    };
    assert!(cause(&builder).contains("no action"));
    assert!(cause(builder.clone().add_action(state, [])).contains("no successor"));
    assert!(cause(builder.add_action(state, [id(1)])).contains("not been added"));
}

#[test]
fn a_strategy_is_told_with_the_names_of_states_and_actions() {
    let [left, right] = [("brew", "coffee"), ("steep\n", "tea")].map(|(action, drink)| {
        let mut builder = AlternatingSystem::builder();
        let (idle, done) = (builder.add_state("idle"), builder.add_state(drink));
        builder.add_action(done, [done]).add_named_action(idle, action, [done]);
        builder.set_state_name(done, drink);
        builder.build().unwrap()
    });
    let told = |right| check(&left, right, &Config::default(), &unlimited()).unwrap().to_string();
    assert_eq!(told(&left), "B simulates A.");
    assert_eq!(
        Vec::from_iter(told(&right).lines().skip(1)),
        [
            r"  1. A in 0, B in 0: A takes brew {coffee}; if B takes steep\u{a} {tea}, it is sent to tea. There is no answer.",
        ]
    );
}

#[test]
fn states_look_alike_exactly_when_they_agree_on_what_is_observed() {
    let names = ["q", "p", "r"];
    let chosen = |bits: usize| (0..3).filter(move |at| bits >> at & 1 == 1).map(|at| names[at]);
    let word = omegakit_automata_core::Lasso::new(
        [],
        (0..8).map(|bits| omegakit_automata_core::Letter::valuation(chosen(bits))),
    );
    let alphabet = omegakit_testkit::support::propositions(&names);
    let automaton =
        omegakit_automata_core::Automaton::from_lasso(&alphabet, &word.unwrap()).unwrap();
    for mask in 0..8 {
        let system =
            AlternatingSystem::from_automaton_observing(&automaton, chosen(mask), &unlimited())
                .unwrap();
        assert_eq!(
            tabulate(8, 8, |one, other| system.observation(id(one))
                == system.observation(id(other))),
            tabulate(8, 8, |one, other| one & mask == other & mask)
        );
    }
    assert!(AlternatingSystem::from_automaton_observing(&automaton, ["s"], &unlimited()).is_err());
}
