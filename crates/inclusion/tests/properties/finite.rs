//! Finite words and weak traces, against the subset construction.

use std::collections::BTreeSet;

use omegakit_automata_core::{Budget, is_deterministic, trim};
use omegakit_checker::{Limits, Question, check_finite};
use omegakit_constructions::shape::{Shape, reshape};
use omegakit_constructions::{complement, determinize, operations, reduction};
use omegakit_formats::{Format, parse, parse_finite_word, write};
use omegakit_inclusion::*;
use omegakit_support::Rng;
use omegakit_testkit::support::unlimited;

type Set = BTreeSet<StateId>;

const SILENT: [&str; 2] = ["tau", "i"];

/// With named letters for an even `seed`, and otherwise with overlapping labels.
fn nfa(seed: u64, rng: &mut Rng) -> Automaton {
    let names = ["a", "b"];
    let is_named = seed.is_multiple_of(2);
    let alphabet = if is_named { Alphabet::letters(names) } else { Alphabet::propositions(names) };
    let mut builder = Automaton::builder(alphabet.unwrap(), Acceptance::buchi());
    let states = Vec::from_iter((0..=rng.below(5)).map(|_| builder.add_state()));
    let [a, b] = names.map(|name| builder.atom(name));
    let labels = [a, b, builder.not(a), builder.or([a, b]), builder.and([a, b]), LabelId::TRUE];
    for _ in 0..rng.below(4 * states.len()) {
        builder.add_edge(*rng.pick(&states), *rng.pick(&labels), *rng.pick(&states));
    }
    for _ in 0..rng.below(6).div_ceil(2) {
        builder.add_initial(*rng.pick(&states)).mark_state(*rng.pick(&states), 0);
    }
    builder.build().unwrap().to_finite().unwrap()
}

fn pairs(count: u64) -> impl Iterator<Item = (Automaton, Automaton)> {
    let mut rng = Rng::new(1);
    (0..count).map(move |seed| (nfa(seed, &mut rng), nfa(seed, &mut rng)))
}

fn letters(automaton: &Automaton) -> Vec<Letter> {
    match automaton.alphabet().is_propositional() {
        true => [&[][..], &["a"], &["b"], &["a", "b"]].map(Letter::valuation).into(),
        false => ["a", "b"].map(Letter::named).into(),
    }
}

/// The states after `letter`, and after any silent steps from those.
fn after(automaton: &Automaton, set: &Set, letter: Option<&Letter>) -> Set {
    let step = |set: &Set, letter: &Letter| {
        Set::from_iter(
            set.iter().flat_map(|&it| automaton.edges_on(it, letter)).map(|it| it.target()),
        )
    };
    let mut next = letter.map_or_else(|| set.clone(), |letter| step(set, letter));
    for _ in automaton.states().filter(|_| !automaton.alphabet().is_propositional()) {
        SILENT.iter().for_each(|name| next.extend(step(&next, &Letter::named(name))));
    }
    next
}

/// Each combination of verdicts that some word gets from the automata.
fn verdicts<const N: usize>(automata: [&Automaton; N]) -> BTreeSet<[bool; N]> {
    let start = automata.map(|it| after(it, &it.initial_states().collect(), None));
    let (mut seen, mut stack) = (BTreeSet::from([start.clone()]), vec![start]);
    while let Some(sets) = stack.pop() {
        for letter in letters(automata[0]) {
            let next = std::array::from_fn(|at| after(automata[at], &sets[at], Some(&letter)));
            stack.extend(seen.insert(next.clone()).then_some(next));
        }
    }
    let accepts = |it: &Automaton, set: &Set| {
        set.iter().any(|&state| !it.is_finite() || it.state_marks(state) == [0])
    };
    seen.iter().map(|sets| std::array::from_fn(|at| accepts(automata[at], &sets[at]))).collect()
}

fn are_equivalent(left: &Automaton, right: &Automaton) -> bool {
    verdicts([left, right]).iter().all(|[one, other]| one == other)
}

fn plain(automaton: AnyAutomaton) -> Automaton {
    let AnyAutomaton::Nondeterministic(plain) = automaton else { panic!("it is alternating") };
    plain
}

#[test]
fn the_questions_get_the_answers_of_the_subset_construction() {
    let (config, budget, mut included) = (Config::default(), unlimited(), 0);
    for (left, right) in pairs(600) {
        let all = verdicts([&left, &right]);
        let outcome = check(&left, &right, &config, &budget).unwrap();
        assert_eq!(outcome.holds(), !all.contains(&[true, false]), "{left:?} {right:?}");
        included += usize::from(outcome.holds());
        if let Some(word) = outcome.counterexample() {
            assert_eq!(parse_finite_word(&word.to_string(), left.alphabet()).as_ref(), Ok(word));
            assert_eq!([&left, &right].map(|it| it.accepts(word)), [Ok(true), Ok(false)]);
        }
        let same = equivalence(&left, &right, &config, &budget).unwrap();
        assert_eq!(same.holds(), are_equivalent(&left, &right));
        let universal = universality(&left, &config, &budget).unwrap();
        assert_eq!(universal.holds(), all.iter().all(|it| it[0]), "{left:?}");
        let word = omegakit_automata_core::accepted_word(&left, &budget).unwrap();
        assert_eq!(word.is_some(), all.iter().any(|it| it[0]));
    }
    assert!((100..500).contains(&included), "{included}");
}

#[test]
fn the_boolean_operations_combine_the_verdicts() {
    let budget = unlimited();
    for ((left, right), in_step) in pairs(200).zip([false, false, true].into_iter().cycle()) {
        let config = operations::Config::default().keep_determinism(in_step);
        let right =
            if in_step { determinize(&right, &budget).unwrap().into_automaton() } else { right };
        let [both, either, only] = [
            operations::product(&left, &right, &config, &budget),
            operations::union(&left, &right, &config, &budget),
            operations::difference(&left, &right, &config, &budget),
        ]
        .map(|outcome| outcome.unwrap().into_automaton());
        let others = complement(&left, &Default::default(), &budget).unwrap();
        assert!([&both, &either, &only, &others].iter().all(|it| it.is_finite()));
        for [a, b, results @ ..] in verdicts([&left, &right, &both, &either, &only, &others]) {
            assert_eq!(results, [a && b, a || b, a && !b, !a], "{left:?} {right:?}");
        }
    }
}

#[test]
fn reductions_keep_the_language_and_determinisation_is_minimal() {
    let budget = unlimited();
    for (input, _) in pairs(200) {
        let reduced = reduction::reduce(&input, &Default::default(), &budget).unwrap();
        let reduced = plain(reduced.into_automaton());
        assert!(reduced.is_finite() && reduced.state_count() <= input.state_count());
        let shape = Shape::default().deterministic(true).complete(true);
        let complete = reshape(&input, &shape, &budget).unwrap();
        let minimal = determinize(&input, &budget).unwrap().into_automaton();
        assert!(
            [reduced, complete, minimal.clone()].iter().all(|it| are_equivalent(&input, it)),
            "{input:?}"
        );
        assert_eq!(is_deterministic(&minimal, &budget), Ok(true));
        assert_eq!(
            trim(&minimal, &budget).unwrap().automaton().state_count(),
            minimal.state_count()
        );
        let text = write(&minimal, Format::Hoa, &budget).unwrap();
        let from = |state: StateId| {
            let start = format!("Start: {}", minimal.initial_states().next().unwrap());
            parse(text.replace(&start, &format!("Start: {state}"))).unwrap()
        };
        for (one, other) in minimal.states().flat_map(|p| minimal.states().map(move |q| (p, q))) {
            assert!(one >= other || !are_equivalent(&from(one), &from(other)), "{minimal:?}");
        }
    }
}

#[test]
fn an_erased_letter_is_a_silent_step() {
    let budget = unlimited();
    for (input, _) in pairs(200).step_by(2) {
        let silent = operations::rename(&input, &[("b", "tau")], &budget).unwrap();
        assert!(are_equivalent(&silent, &operations::project(&input, &["b"], &budget).unwrap()));
    }
}

#[test]
fn files_read_back_and_their_certificates_are_valid() {
    let (config, budget, mut proved) = (Config::default().certify(true), unlimited(), 0);
    let is_valid = |question, outcome: &Outcome| {
        check_finite(question, outcome.certificate().unwrap().as_bytes(), &Limits::default())
    };
    for (left, right) in pairs(120) {
        let other = if left.alphabet().is_propositional() { Format::Hoa } else { Format::Ba };
        for format in [Format::Mata, other] {
            let texts = [&left, &right].map(|it| write(it, format, &budget).unwrap());
            let [a, b] = texts.each_ref().map(|text| parse(text).unwrap());
            assert_eq!(a.is_finite(), format != Format::Ba);
            let [a, b] = [a, b].map(|it| it.to_finite().unwrap());
            assert!(are_equivalent(&left, &a), "{left:?} {}", texts[0]);
            let [one, other] = texts.each_ref().map(|text| text.clone().leak().as_bytes());
            if let outcome = check(&a, &b, &config, &budget).unwrap()
                && outcome.holds()
            {
                assert_eq!(
                    is_valid(Question::Inclusion(one, other), &outcome),
                    Ok(()),
                    "{texts:?}"
                );
                let converse = is_valid(Question::Inclusion(other, one), &outcome);
                assert!(converse.is_err() || are_equivalent(&a, &b), "{texts:?}");
                proved += 1;
            }
            if let outcome = universality(&a, &config, &budget).unwrap()
                && outcome.holds()
            {
                assert_eq!(is_valid(Question::Universality(one), &outcome), Ok(()), "{texts:?}");
            }
        }
    }
    assert!(proved > 40, "{proved}");
}

#[test]
fn weak_traces_are_those_of_the_subset_construction() {
    let (mut rng, budget, mut included) = (Rng::new(2), unlimited(), 0);
    let mut system = || {
        let count = rng.below(14);
        let steps = (0..count).map(|_| {
            let action = *rng.pick(&["a", "b", "tau", "tau", "i"]);
            format!("({},{action},{})\n", rng.below(5), rng.below(5))
        });
        parse(format!("des (0,{count},5)\n{}", String::from_iter(steps))).unwrap()
    };
    for _ in 0..400 {
        let (left, right, config) = (system(), system(), Config::default().weak(true));
        let outcome = check(&left, &right, &config, &budget).unwrap();
        assert_eq!(outcome.holds(), !verdicts([&left, &right]).contains(&[true, false]));
        included += usize::from(outcome.holds());
        let same = equivalence(&left, &right, &config, &budget).unwrap();
        assert_eq!(same.holds(), are_equivalent(&left, &right));
        let reduced = reduction::reduce(&left, &reduction::Config::default().weak(true), &budget);
        let text = write(reduced.unwrap().automaton(), Format::Aldebaran, &budget).unwrap();
        assert!(are_equivalent(&left, &parse(&text).unwrap()), "{left:?} {text}");
    }
    assert!((80..320).contains(&included), "{included}");
}

#[test]
fn a_formula_beside_a_finite_automaton_is_finite() {
    let ends_in_a = parse("@NFA-bits\n%Initial p\n%Final q\np \\true p\np a q").unwrap();
    let same = |left: Operand, right: &str, config: Config| {
        let right: Formula = right.parse().unwrap();
        equivalence(left, right, &config, &Budget::unlimited()).unwrap().holds()
    };
    assert!(same((&ends_in_a).into(), "G F a", Config::default()));
    assert!(!same(ends_in_a.into(), "F a", Config::default()));
    let recurs = Operand::from("G F a".parse::<Formula>().unwrap());
    assert_eq!(
        [false, true].map(|it| same(recurs.clone(), "F G a", Config::default().finite(it))),
        [false, true]
    );
}

#[test]
fn nothing_takes_a_finite_automaton_for_buchi() {
    let (buchi, budget) = (parse("a,p->p").unwrap(), &unlimited());
    let (finite, options) = (buchi.to_finite().unwrap(), operations::Config::default());
    let forever = Lasso::new([], [Letter::named("a")]).unwrap();
    let kind = omegakit_simulation::Kind::Forward;
    let errors = [
        check(&finite, &buchi, &Config::default(), budget).err(),
        equivalence(&buchi, &finite, &Config::default(), budget).err(),
        finite.accepts(&forever).err(),
        buchi.accepts(&Lasso::finite([]).unwrap()).err(),
        operations::product(&finite, &buchi, &options, budget).err(),
        operations::union(&buchi, &finite, &options, budget).err(),
        operations::difference(&buchi, &finite, &options, budget).err(),
        omegakit_constructions::to_buchi(&finite, budget).err(),
        omegakit_constructions::to_parity(&finite, budget).err(),
        omegakit_constructions::rank_complement(&finite, budget).err(),
        reshape(&finite, &Shape::default().monitor(true), budget).err(),
        omegakit_simulation::relation(kind, &finite, budget).err(),
        omegakit_simulation::reduce(&finite, &Default::default(), budget).err(),
        omegakit_automata_core::with_dead_ends(&finite, DeadEnds::Ignore, budget).err(),
        write(&finite, Format::Aldebaran, budget).err(),
        write(&buchi, Format::Mata, budget).err(),
    ];
    for (position, error) in errors.into_iter().enumerate() {
        assert!(error.is_some_and(|it| it.to_string().contains("finite")), "{position}");
    }
}
