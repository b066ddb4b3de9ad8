//! Alternating automata: membership, removal of alternation, simulations and reduction.

use omegakit_automata_core::{
    Acceptance, AlternatingAutomaton, Automaton, Budget, Error, LabelId, Lasso, Limit, StateId,
    random, strategies,
};
use omegakit_constructions::{accepted_word, accepted_word_among, intersection, to_buchi};
use omegakit_simulation::{Config, Kind, Method, reduce_alternating, relation};
use omegakit_support::within_steps;
use omegakit_testkit::game_oracle;
use omegakit_testkit::oracle::{self, Matrix};
use omegakit_testkit::support::{
    self, Allowance, config, greatest, matrix, tabulate, unlimited, with_words,
};
use proptest::collection::vec;
use proptest::prelude::*;

fn buchi(max_states: usize) -> impl Strategy<Value = AlternatingAutomaton> {
    let any = support::alphabet()
        .prop_flat_map(move |alphabet| strategies::alternating_buchi(&alphabet, max_states));
    prop_oneof![any, with_one_start(max_states)]
}

fn with_one_start(max_states: usize) -> impl Strategy<Value = AlternatingAutomaton> {
    (1..=max_states, any::<u64>(), 1..=2usize, 0.8..2.5, 0.3..=1.0).prop_map(
        |(states, seed, letters, edges, accepting)| {
            let config =
                random::Config::new(states, seed).letters(letters).transition_density(edges);
            random::alternating(&config.acceptance_density(accepting), &unlimited()).unwrap()
        },
    )
}

fn any_acceptance(max_states: usize) -> impl Strategy<Value = AlternatingAutomaton> {
    support::alphabet()
        .prop_flat_map(move |alphabet| strategies::alternating(&alphabet, max_states))
}

/// An automaton that starts in state 0, as `(source, letter, targets)` steps.
struct Explicit {
    accepting: Vec<bool>,
    steps: Vec<(usize, usize, Vec<usize>)>,
}

/// Every state of `larger` is above some state of `smaller`.
fn is_below(order: &Matrix, smaller: &[usize], larger: &[usize]) -> bool {
    larger.iter().all(|&upper| smaller.iter().any(|&lower| order[lower][upper]))
}

impl Explicit {
    fn new(automaton: &AlternatingAutomaton) -> Self {
        let mut steps = Vec::new();
        for (index, letter) in oracle::letters(&[automaton.alphabet()]).iter().enumerate() {
            let edges = automaton.edges().filter(|edge| automaton.matches(edge.label(), letter));
            steps.extend(edges.map(|edge| {
                (edge.source().index(), index, edge.targets().map(StateId::index).collect())
            }));
        }
        let accepting = automaton.states().map(|state| automaton.state_marks(state) == [0]);
        Self { accepting: accepting.collect(), steps }
    }

    fn tabulate(&self, holds: impl Fn(usize, usize) -> bool) -> Matrix {
        tabulate(self.accepting.len(), self.accepting.len(), holds)
    }

    fn forward(&self) -> Matrix {
        let from = |state| self.steps.iter().filter(move |step| step.0 == state);
        greatest(self.tabulate(|p, r| self.accepting[p] <= self.accepting[r]), |related, p, r| {
            from(p).all(|own| {
                from(r).any(|other| own.1 == other.1 && is_below(related, &own.2, &other.2))
            })
        })
    }

    fn backward(&self, forward: &Matrix) -> Matrix {
        let into = |state| self.steps.iter().filter(move |step| step.2.contains(&state));
        let siblings = |targets: &[usize], state| {
            Vec::from_iter(targets.iter().copied().filter(|&other| other != state))
        };
        let allowed =
            self.tabulate(|p, r| self.accepting[p] <= self.accepting[r] && (p != 0 || r == 0));
        greatest(allowed, |related, p, r| {
            into(p).all(|own| {
                into(r).any(|other| {
                    own.1 == other.1
                        && related[own.0][other.0]
                        && is_below(forward, &siblings(&own.2, p), &siblings(&other.2, r))
                })
            })
        })
    }

    /// Each conjunction first loses all but the first state of each of its minimal classes.
    fn mediated(mut self, forward: &Matrix) -> Matrix {
        for (.., targets) in &mut self.steps {
            let all = targets.clone();
            targets.retain(|&upper| {
                !all.iter().any(|&lower| {
                    forward[lower][upper] && (lower < upper || !forward[upper][lower])
                })
            });
        }
        let (backward, states) = (self.backward(forward), 0..self.accepting.len());
        let has_mediator =
            |q: usize, r: usize| states.clone().any(|s| forward[q][s] && backward[r][s]);
        self.tabulate(|q, r| states.clone().all(|z| !forward[r][z] || has_mediator(q, z)))
    }
}

proptest! {
    #![proptest_config(config(4000))]

    #[test]
    fn simulations_equal_their_definitions(automaton in with_one_start(7)) {
        let (explicit, states) = (Explicit::new(&automaton), automaton.state_count());
        let found = |kind| matrix(&relation(kind, &automaton, &unlimited()).unwrap(), states, states);
        let forward = explicit.forward();
        prop_assert_eq!(&found(Kind::Forward), &forward);
        prop_assert_eq!(found(Kind::Backward), explicit.backward(&forward));
        prop_assert_eq!(found(Kind::Mediated), explicit.mediated(&forward));
        prop_assert!(support::is_subset(&forward, &found(Kind::Mediated)));
    }

    #[test]
    fn membership_is_the_acceptance_game((automaton, words) in with_words(prop_oneof![buchi(6), any_acceptance(5)], 4)) {
        for word in words {
            match automaton.accepts(&word) {
                Err(Error::Unsupported(_)) => prop_assert!(automaton.acceptance().to_string().contains(['&', '|'])),
                verdict => prop_assert_eq!(verdict?, game_oracle::accepts(&automaton, &word), "{}", word),
            }
        }
    }

    #[test]
    fn each_method_on_buchi_automata((automaton, words) in with_words(buchi(7), 24), allowance in Allowance::any()) {
        let verdicts = |automaton: &AlternatingAutomaton| Vec::from_iter(words.iter().map(|word| automaton.accepts(word)));
        for method in [Method::Auto, Method::Bisimulation, Method::Forward, Method::Mediated] {
            let reduction = reduce_alternating(&automaton, &Config::default().methods([method]), &allowance.budget())?;
            allowance.check(automaton.state_count(), &reduction);
            let result = reduction.automaton();
            prop_assert!(result.is_state_based() && *result.acceptance() == Acceptance::buchi());
            prop_assert_eq!(verdicts(result), verdicts(&automaton), "{:?}", method);
        }
    }

    #[test]
    fn forward_simulation_implies_inclusion((left, words) in with_words(with_one_start(3), 8), seed: u64) {
        let config = random::Config::new(3, seed).letters(1 << left.alphabet().names().len());
        let right = random::alternating(&config.transition_density(4.0), &unlimited())?;
        let holds = omegakit_simulation::check(Kind::Forward, &left, &right, &unlimited())?.holds();
        for word in words.iter().filter(|_| holds) {
            prop_assert!(left.accepts(word)? <= right.accepts(word)?, "{}", word);
        }
        prop_assert!(omegakit_simulation::check(Kind::Forward, &left, &left, &unlimited())?.holds());
    }
}

proptest! {
    #![proptest_config(config(1500))]

    #[test]
    fn each_method_under_any_acceptance((automaton, words) in with_words(any_acceptance(5), 5), allowance in Allowance::any()) {
        let verdicts = |automaton| Vec::from_iter(words.iter().map(|word| game_oracle::accepts(automaton, word)));
        let reductions = [Method::Auto, Method::Bisimulation, Method::Forward].map(|method| {
            reduce_alternating(&automaton, &Config::default().methods([method]), &allowance.budget()).unwrap()
        });
        let expected = verdicts(&automaton);
        for reduction in &reductions {
            allowance.check(automaton.state_count(), reduction);
            prop_assert!(reduction.automaton().is_state_based() || !automaton.is_state_based());
            prop_assert_eq!(&verdicts(reduction.automaton()), &expected);
        }
    }

    #[test]
    fn removing_alternation_keeps_each_word((automaton, words) in with_words(prop_oneof![1 => buchi(6), 2 => any_acceptance(3)], 8)) {
        let allowed = within_steps(&unlimited(), 1 << 22, |budget| to_buchi(&automaton, budget));
        // Ranks on top of appearance records can be astronomic even here.
        let Some(result) = allowed? else { return Err(TestCaseError::reject("too large")) };
        prop_assert!(result.is_state_based() && *result.acceptance() == Acceptance::buchi());
        for word in words {
            prop_assert_eq!(result.accepts(&word)?, game_oracle::accepts(&automaton, &word), "{}", word);
        }
    }
}

/// Twenty branches with two choices each have a million combinations on the first letter.
#[test]
fn combinations_of_choices_are_charged_to_the_budget() {
    let names = Vec::from_iter((0..40).map(|index| format!("p{index}")));
    let alphabet = omegakit_automata_core::Alphabet::letters(&names).unwrap();
    let mut builder = AlternatingAutomaton::builder(alphabet, Acceptance::all());
    let branches = Vec::from_iter((0..20).map(|_| builder.add_state()));
    for (index, name) in names.iter().enumerate() {
        let (choice, first, own) = (builder.add_state(), builder.atom("p0"), builder.atom(name));
        builder.add_edge(branches[index / 2], first, [choice]).add_edge(choice, own, [choice]);
    }
    builder.add_initial(branches);
    let budget = unlimited().with_memory(1 << 20);
    assert_eq!(
        to_buchi(builder.build().unwrap(), &budget).err(),
        Some(Error::Limit(Limit::Memory))
    );
    assert!(
        budget.progress() < 1 << 24,
        "the limit was noticed only after {} steps",
        budget.progress()
    );
}

#[test]
fn an_interrupted_reduction_is_sound() {
    let source = support::samples(with_words(support::tabakov_vardi(5..=5), 20), 2);
    for ((buchi, words), method) in source.iter().zip([Method::Auto, Method::Mediated]) {
        let automaton = omegakit_constructions::rank_complement(buchi, &unlimited()).unwrap();
        support::interrupt_everywhere(|allowance| {
            let config = Config::default().methods([method]);
            let reduction = reduce_alternating(&automaton, &config, &allowance.budget()).unwrap();
            allowance.check(automaton.state_count(), &reduction);
            for word in words {
                assert_ne!(
                    reduction.automaton().accepts(word).unwrap(),
                    buchi.accepts(word).unwrap()
                );
            }
            reduction.interrupted()
        });
    }
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn membership_under_any_condition_is_the_game((automaton, words) in with_words(prop_oneof![any_acceptance(4), many_pairs()], 4)) {
        for word in words {
            let found = omegakit_constructions::accepts(&automaton, &word, &unlimited())?;
            prop_assert_eq!(found, game_oracle::accepts(&automaton, &word), "{}", word);
        }
    }
}

/// Dense in conjunctions and marks, so that the condition often decides.
fn many_pairs() -> impl Strategy<Value = AlternatingAutomaton> {
    let alphabet = support::letters(&["a", "b"]);
    let edge = (0..4usize, any::<bool>(), vec(0..4usize, 1..=2), vec(0..4u32, 0..=2));
    let conditions = prop_oneof![Just(Acceptance::streett(2)), Just(Acceptance::rabin(2))];
    (conditions, vec(edge, 8..16)).prop_map(move |(condition, edges)| {
        let mut builder = AlternatingAutomaton::builder(alphabet.clone(), condition);
        let states: [StateId; 4] = builder.add_states();
        builder.add_initial([states[0]]);
        for (source, is_first, targets, marks) in edges {
            let label = builder.atom(if is_first { "a" } else { "b" });
            let targets = targets.into_iter().map(|target| states[target]);
            builder.add_marked_edge(states[source], label, targets, marks);
        }
        builder.build().unwrap()
    })
}

/// A word that was found must be accepted; otherwise no word is, as far as one can tell.
fn check_search(
    automaton: &AlternatingAutomaton,
    among: &Automaton,
    words: &[Lasso],
    search: impl FnOnce(&Budget) -> Result<Option<Lasso>, Error>,
) -> Result<(), TestCaseError> {
    let is_shared = |word| oracle::accepts(among, word) && game_oracle::accepts(automaton, word);
    match within_steps(&unlimited(), 1 << 24, search)? {
        None => return Err(TestCaseError::reject("too large")),
        Some(Some(word)) => prop_assert!(is_shared(&word), "{}", word),
        Some(None) => {
            prop_assert_eq!(words.iter().find(|word| is_shared(word)), None);
            let whole =
                |budget: &Budget| intersection(&to_buchi(automaton, budget)?, among, budget);
            if let Some(whole) = within_steps(&unlimited(), 1 << 19, whole)? {
                prop_assert!(omegakit_automata_core::is_empty(&whole, &unlimited())?);
            }
        }
    }
    Ok(())
}

proptest! {
    #![proptest_config(config(1000))]

    #[test]
    fn the_search_finds_a_word_if_there_is_one(
        (automaton, words) in with_words(prop_oneof![buchi(6), any_acceptance(4), many_pairs()], 12),
    ) {
        let everything = support::everything(automaton.alphabet());
        check_search(&automaton, &everything, &words, |budget| accepted_word(&automaton, budget))?;
    }

    #[test]
    fn the_search_keeps_to_the_given_words(
        ((automaton, words), among) in support::alphabet().prop_flat_map(|alphabet| {
            (with_words(strategies::alternating(&alphabet, 4), 12), strategies::automaton(&alphabet, 4))
        }),
    ) {
        check_search(&automaton, &among, &words, |budget| accepted_word_among(&automaton, &among, budget))?;
    }
}

/// Each place in a round of 40 letters demands its own letter, so a random word will not do.
#[test]
fn the_search_finds_a_word_that_is_long_and_rare() {
    let alphabet = support::letters(&["a", "b"]);
    let mut builder = AlternatingAutomaton::builder(alphabet, Acceptance::streett(1));
    let round = Vec::from_iter((0..40).map(|_| builder.add_state()));
    let ([missed], letters) = (builder.add_states(), [builder.atom("a"), builder.atom("b")]);
    builder.add_initial([round[0]]).add_marked_edge(missed, LabelId::TRUE, [missed], [0]);
    for (place, &state) in round.iter().enumerate() {
        let (next, wanted) = (round[(place + 1) % 40], place.count_ones() as usize % 2);
        builder.add_edge(state, letters[wanted], [next]);
        builder.add_edge(state, letters[1 - wanted], [next, missed]);
    }
    let automaton = builder.build().unwrap();
    let word = accepted_word(&automaton, &unlimited()).unwrap().unwrap();
    assert!(game_oracle::accepts(&automaton, &word), "{word}");
}
