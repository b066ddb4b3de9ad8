//! Boolean operations and changes of the alphabet, against membership of lassos.

use omegakit_automata_core::{Automaton, Lasso, Letter, is_deterministic, strategies};
use omegakit_constructions as constructions;
use omegakit_constructions::operations::{Config, difference, product, project, rename, union};
use omegakit_testkit::oracle::{self, accepts};
use omegakit_testkit::support::{
    automaton, config, letters, propositions, two_alphabets, unlimited, with_words,
};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;

/// Two automata with any acceptance, and words over the names of both.
fn operands() -> impl Strategy<Value = (Automaton, Automaton, Vec<Lasso>)> {
    two_alphabets().prop_flat_map(|(left, right)| {
        let all = oracle::letters(&[&left, &right]);
        let part = |least| vec(any::<Index>(), least..=3);
        let word = (part(0), part(1)).prop_map(move |(prefix, cycle)| {
            let spell =
                |part: Vec<Index>| Vec::from_iter(part.iter().map(|at| at.get(&all).clone()));
            Lasso::new(spell(prefix), spell(cycle)).unwrap()
        });
        (strategies::automaton(&left, 3), strategies::automaton(&right, 3), vec(word, 12))
    })
}

fn spelled(word: &Lasso, letter: impl Fn(&Letter) -> Option<Letter>) -> Option<Lasso> {
    Lasso::new(word.prefix().iter().filter_map(&letter), word.cycle().iter().filter_map(&letter))
        .ok()
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn boolean_operations_agree_with_their_operands(
        (left, right, words) in operands(), simplifies: bool, in_step: bool, determinised: bool,
    ) {
        let [left, right] = [left, right].map(|operand| match determinised {
            true => omegakit_constructions::determinize(operand, &unlimited()).unwrap().into_automaton(),
            false => operand,
        });
        let config = Config::default().simplify_acceptance(simplifies).keep_determinism(in_step);
        let outcomes = [
            product(&left, &right, &config, &unlimited()).unwrap(),
            union(&left, &right, &config, &unlimited()).unwrap(),
            difference(&left, &right, &config, &unlimited()).unwrap(),
        ];
        for word in &words {
            let (one, other) = (accepts(&left, word), accepts(&right, word));
            let found = outcomes.each_ref().map(|outcome| accepts(outcome.automaton(), word));
            prop_assert_eq!(found, [one && other, one || other, one && !other], "{}", word);
        }
        for outcome in &outcomes {
            let result = outcome.automaton();
            prop_assert!(!(determinised && in_step) || is_deterministic(result, &unlimited()).unwrap());
            for edge in result.edges() {
                let ends = [edge.source(), edge.target()];
                let sides = [(&left, ends.map(|it| outcome.left_state(it))), (&right, ends.map(|it| outcome.right_state(it)))];
                prop_assert!(in_step || sides.iter().any(|side| side.1[0].is_some()));
                for (operand, ends) in sides {
                    if let [Some(source), Some(target)] = ends {
                        prop_assert!(operand.edges_from(source).any(|edge| edge.target() == target));
                    }
                }
            }
        }
    }

    #[test]
    fn simplified_acceptance_keeps_every_word((automaton, words) in with_words(automaton(4), 12)) {
        let simpler = constructions::simplify_acceptance(&automaton, &unlimited()).unwrap();
        let square = constructions::intersection(&automaton, &automaton, &unlimited()).unwrap();
        let square = constructions::simplify_acceptance(&square, &unlimited()).unwrap();
        prop_assert!(simpler.acceptance().sets() <= automaton.acceptance().sets());
        for word in &words {
            prop_assert_eq!([&simpler, &square].map(|it| accepts(it, word)), [accepts(&automaton, word); 2]);
        }
    }

    #[test]
    fn a_projection_accepts_the_words_that_some_values_extend(
        (automaton, words) in with_words(strategies::automaton(&propositions(&["a", "b"]), 4), 8),
    ) {
        let result = project(&automaton, &["a"], &unlimited()).unwrap();
        prop_assert!(result.alphabet().names().eq(["b"]));
        for word in &words {
            // A pattern that leaves `a` open stands for all extensions.
            let text = |part: &[Letter]| Vec::from_iter(part.iter().map(|it| if it.has("b") { "b" } else { "!b" }));
            let mut pieces = text(word.prefix());
            let cycle = format!("cycle{{{}}}", text(word.cycle()).join(";"));
            pieces.push(&cycle);
            let pattern = omegakit_formats::parse_word_pattern(&pieces.join(";"), automaton.alphabet()).unwrap();
            let extended = constructions::intersection(&automaton, &pattern, &unlimited()).unwrap();
            prop_assert_eq!(accepts(&result, word), !oracle::is_empty(&extended));
        }
    }

    #[test]
    fn erasing_a_letter_leaves_the_others(
        (automaton, words) in with_words(strategies::automaton(&letters(&["a", "b", "c"]), 3), 12),
    ) {
        let result = project(&automaton, &["a"], &unlimited()).unwrap();
        for word in words.iter().filter(|word| accepts(&automaton, word)) {
            let rest = spelled(word, |letter| (*letter != Letter::named("a")).then(|| letter.clone()));
            prop_assert!(rest.is_none_or(|rest| accepts(&result, &rest)));
        }
        let visible = omegakit_formats::parse("p\na,p->p\nb,p->q\nc,p->q\na,q->p\nb,q->q\nc,q->q\nq").unwrap();
        let endless = constructions::intersection(&automaton, &visible, &unlimited()).unwrap();
        prop_assert_eq!(oracle::is_empty(&result), oracle::is_empty(&endless));
    }

    #[test]
    fn renaming_swaps_names(
        (automaton, words) in with_words(strategies::automaton(&propositions(&["a", "b"]), 4), 8),
    ) {
        let result = rename(&automaton, &[("a", "b"), ("b", "a")], &unlimited()).unwrap();
        let swap = |letter: &Letter| {
            let pairs = [("a", "b"), ("b", "a")].into_iter().filter(|pair| letter.has(pair.0));
            Some(Letter::valuation(pairs.map(|pair| pair.1)))
        };
        for word in &words {
            prop_assert_eq!(accepts(&result, &spelled(word, swap).unwrap()), accepts(&automaton, word));
        }
    }
}
