//! Each yes has a certificate that the separate checker accepts.

use omegakit_automata_core::{Automaton, DeadEnds, Error, random, strategies};
use omegakit_checker::{Question, check};
use omegakit_formats::{self as formats, Format};
use omegakit_logic::internal::any_formula;
use omegakit_ltl::Operand;
use omegakit_testkit::support::{self, samples, unlimited};
use proptest::prelude::*;

use crate::{self as inclusion, Config, Outcome};

fn by_route(route: &'static str) -> Config {
    let mut config = Config::default().certify(true);
    config.route = Some(route);
    config
}

/// A file for the automaton, and what is read from it. `.ba` holds only Büchi automata.
fn saved(automaton: &Automaton) -> (String, Automaton) {
    let text = match automaton.alphabet().is_propositional() {
        true => formats::to_hoa(automaton),
        false => omegakit_constructions::to_buchi(automaton, &unlimited())
            .and_then(|it| formats::write(it, Format::Ba, &unlimited())),
    };
    let text = text.unwrap();
    (text.clone(), omegakit_formats::parse(text).unwrap())
}

#[track_caller]
fn assert_valid(question: Question<'_>, outcome: &Outcome, files: [&str; 2]) {
    assert_eq!(outcome.certificate().is_some(), outcome.holds());
    if let Some(text) = outcome.certificate() {
        assert_eq!(check(question, text.as_bytes()), Ok(()), "{}\n{}\n{text}", files[0], files[1]);
    }
}

/// Asserts that `smaller` is included in `larger`, with a certificate that is valid.
#[track_caller]
pub fn assert_certified(smaller: &Automaton, larger: &Automaton) {
    let ((a, left), (b, right)) = (saved(smaller), saved(larger));
    let outcome =
        inclusion::check(left, right, &Config::default().certify(true), &unlimited()).unwrap();
    assert!(outcome.holds());
    assert_valid(Question::Inclusion(a.as_bytes(), b.as_bytes()), &outcome, [&a, &b]);
}

fn pair() -> impl Strategy<Value = (Automaton, Automaton)> {
    let any_condition = support::two_alphabets().prop_flat_map(|(one, other)| {
        support::pair(strategies::automaton(&one, 3), strategies::automaton(&other, 3))
    });
    let itself = support::varied_buchi(2..=6).prop_map(|it| (support::unfolded(&it, 2), it));
    prop_oneof![3 => any_condition, 2 => support::buchi_pair(4), 2 => support::pair(support::layered(2..=6), support::layered(3..=8)), 2 => support::pair(support::tabakov_vardi(2..=5), support::tabakov_vardi(3..=7)), 1 => itself]
}

#[test]
fn each_route_that_applies_gives_a_valid_certificate() {
    let mut applied = Vec::from_iter(super::ROUTES.map(|(route, _)| (route, 0)));
    for (smaller, larger) in samples(pair(), 1200) {
        let ((a, left), (b, right)) = (saved(&smaller), saved(&larger));
        let is_telling = omegakit_testkit::included(&left, &right)
            .is_ok_and(|it| it.holds() && !it.is_vacuous());
        for (route, count) in &mut applied {
            match inclusion::check(&left, &right, &by_route(route), &unlimited()) {
                Err(Error::Unsupported(_)) => continue,
                outcome => assert_valid(
                    Question::Inclusion(a.as_bytes(), b.as_bytes()),
                    &outcome.unwrap(),
                    [&a, &b],
                ),
            }
            *count += usize::from(is_telling);
        }
    }
    assert!(applied.iter().all(|&(_, count)| count >= 15), "{applied:?}");
}

proptest! {
    #![proptest_config(support::config(800))]

    #[test]
    fn all_three_questions_are_certified((left, right) in pair()) {
        let ((a, left), (b, right), config) = (saved(&left), saved(&right), Config::default().certify(true));
        let (files, [one, other]) = ([&a[..], &b], [a.as_bytes(), b.as_bytes()]);
        assert_valid(Question::Inclusion(one, other), &inclusion::check(&left, &right, &config, &unlimited())?, files);
        assert_valid(Question::Equivalence(one, other), &inclusion::equivalence(&left, &right, &config, &unlimited())?, files);
        assert_valid(Question::Universality(other), &inclusion::universality(&right, &config, &unlimited())?, files);
    }
}

/// The text of an operand, and what is read from it.
type Saved = (String, Operand);

fn file(text: String) -> Saved {
    let automaton = formats::read(text.as_bytes(), &unlimited()).unwrap();
    (text, automaton.into())
}

/// Asks all three questions. The checker must accept each certificate, but none for a question whose answer
/// is no. Counts the certificates of inclusions that are not vacuous.
fn certify_all(pairs: &[(Saved, Saved)]) -> usize {
    let (config, mut count) = (Config::default().certify(true), 0);
    let mut proofs = Vec::<String>::new();
    for ((a, left), (b, right)) in pairs {
        let [one, other] = [a.as_bytes(), b.as_bytes()];
        for (question, outcome) in [
            (Question::Inclusion(one, other), inclusion::check(left, right, &config, &unlimited())),
            (
                Question::Equivalence(one, other),
                inclusion::equivalence(left, right, &config, &unlimited()),
            ),
            (Question::Universality(other), inclusion::universality(right, &config, &unlimited())),
        ] {
            let outcome = match outcome {
                Err(Error::Unsupported(_) | Error::Ambiguous(_)) => continue,
                outcome => outcome.unwrap(),
            };
            assert_valid(question, &outcome, [a, b]);
            count += usize::from(
                matches!(question, Question::Inclusion(..))
                    && outcome.holds()
                    && !outcome.is_vacuous(),
            );
            for proof in proofs.iter().rev().take(12).filter(|_| !outcome.holds()) {
                assert!(check(question, proof.as_bytes()).is_err(), "{a}\n{b}\n{proof}");
            }
            proofs.extend(outcome.certificate().map(str::to_owned));
        }
    }
    count
}

fn assert_certified_both_ways<S: Strategy<Value = Saved>, T: Strategy<Value = Saved>>(
    one: S,
    other: T,
) {
    let pairs = samples((one, other), 300);
    let swapped = Vec::from_iter(pairs.iter().cloned().map(|(left, right)| (right, left)));
    let counts = [certify_all(&pairs), certify_all(&swapped)];
    assert!(counts.iter().all(|&count| count >= 10), "{counts:?}");
}

fn formulas() -> impl Strategy<Value = Saved> {
    any_formula(&support::propositions(&["a", "b"]), 3)
        .prop_map(|it| (format!("ltl:{it}"), it.into()))
}

fn automata() -> impl Strategy<Value = Saved> {
    strategies::automaton(&support::propositions(&["a", "b"]), 3).prop_map(|it| file(saved(&it).0))
}

/// Files in the format `.aut`, most of them with a deadlock.
fn systems() -> impl Strategy<Value = Saved> {
    prop::collection::vec((0..3, prop::sample::select(&["a", "b"][..]), 0..4), 1..9).prop_map(
        |edges| {
            let lines = edges
                .iter()
                .map(|(source, letter, target)| format!("({source},{letter},{target})\n"));
            file(format!("des (0,{},4)\n{}", edges.len(), String::from_iter(lines)))
        },
    )
}

#[test]
fn formulas_are_certified_on_either_side() {
    assert_certified_both_ways(formulas(), formulas());
    assert_certified_both_ways(formulas(), automata());
}

#[test]
fn alternating_automata_are_certified_on_either_side() {
    let alphabet = support::propositions(&["a", "b"]);
    let either = prop_oneof![
        strategies::alternating_buchi(&alphabet, 3),
        strategies::alternating(&alphabet, 3)
    ];
    let alternating = either.prop_map(|it| file(formats::to_hoa(it).unwrap()));
    assert_certified_both_ways(alternating.clone(), automata());
    assert_certified_both_ways(alternating.clone(), alternating);
}

#[test]
fn systems_with_deadlocks_are_certified() {
    let buchi =
        strategies::buchi(&support::letters(&["a", "b"]), 3).prop_map(|it| file(saved(&it).0));
    assert_certified_both_ways(systems(), systems());
    assert_certified_both_ways(systems(), prop_oneof![formulas(), buchi]);
}

#[test]
fn an_automaton_and_its_reduction_are_joined_by_lemmas() {
    let mut kinds = ["via", "rule backward", "rule forward"].map(|line| (line, 0));
    for seed in 0..60 {
        let config = random::Config::new(12 + seed as usize / 4, seed)
            .transition_density(1.5)
            .acceptance_density(0.3);
        let automaton = random::tabakov_vardi(&config, &unlimited()).unwrap();
        let reduced =
            omegakit_simulation::reduce(&automaton, &Default::default(), &unlimited()).unwrap();
        let ((a, left), (b, right)) = (saved(&automaton), saved(reduced.automaton()));
        let outcome =
            inclusion::equivalence(left, right, &by_route("reductions"), &unlimited()).unwrap();
        assert_valid(Question::Equivalence(a.as_bytes(), b.as_bytes()), &outcome, [&a, &b]);
        for (line, count) in &mut kinds {
            *count += outcome.certificate().unwrap().matches(*line).count();
        }
    }
    assert!(kinds.iter().all(|&(_, count)| count >= 5), "{kinds:?}");
}

#[test]
fn the_verdict_outlives_a_proof_that_runs_out_of_memory() {
    let config = random::Config::new(120, 3).transition_density(1.6).acceptance_density(0.3);
    let automaton = random::tabakov_vardi(&config, &unlimited()).unwrap();
    let budget = unlimited().with_memory(1 << 19);
    let outcome = inclusion::check(&automaton, &automaton, &by_route("product"), &budget).unwrap();
    assert!(outcome.holds() && outcome.certificate().is_none());
    assert!(outcome.notes()[0].contains("no certificate: the memory limit"));
}

#[test]
fn what_cannot_be_certified_is_refused_by_name() {
    let config = Config::default().certify(true);
    let hoa = |rest: &str| file(format!("HOA: v1 Start: 0 AP: 0 Acceptance: {rest} --END--")).1;
    let co_buchi = hoa("1 Fin(0) --BODY-- State: 0 {0} [t] 0&1 State: 1 [t] 0");
    let (plain, stops) =
        (hoa("0 t --BODY-- State: 0 [t] 0"), file("des (0,1,2)\n(0,a,1)".into()).1);
    let never = Operand::from(!omegakit_ltl::Formula::atom("a"));
    for (left, right, config, cause) in [
        (&co_buchi, &plain, config.clone(), "alternating automaton"),
        (&stops, &stops, config.clone().dead_ends(DeadEnds::Ignore), "deadlocks that are ignored"),
        (&plain, &never, config.absent(["a"]), "declared absent"),
    ] {
        let error = inclusion::check(left, right, &config, &unlimited()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_letter_implies_one_of_the_parallel_edges_of_a_copy() {
    let side = |condition: &str, edges: &str| {
        let header = format!("HOA: v1 States: 1 Start: 0 AP: 1 \"p\" Acceptance: {condition}");
        omegakit_formats::parse(format!("{header} --BODY-- State: 0 {edges} --END--")).unwrap()
    };
    let larger = side("3 (Inf(2) & Inf(1)) | Inf(0)", "[0] 0 {0} [0] 0 {1} [!0] 0 {1 2}");
    assert_certified(&side("0 t", "[t] 0"), &larger);
}

#[test]
fn an_unreachable_state_justifies_no_drop_from_a_macrostate() {
    // State 3 simulates 5. Without its edges it would be simulated by 1, which does not simulate 5.
    let larger = omegakit_formats::parse(
        "HOA: v1 Start: 0 AP: 1 \"p\" Acceptance: 1 Inf(0) --BODY--
         State: 0 [0] 0 [0] 4 [!0] 5  State: 1 [0] 0  State: 2 {0} [0] 5 [!0] 4
         State: 3 [0] 1 [0] 4 [!0] 0 [!0] 1 [!0] 2 [!0] 6
         State: 4 {0} [0] 2 [0] 4 [0] 5 [!0] 1 [!0] 4 [!0] 6
         State: 5 [0] 2 [!0] 2 [!0] 6  State: 6 {0} [0] 1 --END--",
    );
    let (text, larger) = saved(&larger.unwrap());
    let config = by_route("product");
    let outcome = inclusion::check(&larger, &larger, &config, &unlimited()).unwrap();
    assert_valid(Question::Inclusion(text.as_bytes(), text.as_bytes()), &outcome, [&text, &text]);
}

#[test]
fn the_left_side_is_not_merged_if_a_dead_edge_has_a_letter_that_the_right_lacks() {
    let [smaller, larger] = ["p\na,p->p\nb,p->q\np\n", "r\na,r->r\na,r->s\nr\n"];
    let [smaller, larger] = [smaller, larger].map(|text| omegakit_formats::parse(text).unwrap());
    let config = by_route("universal");
    let outcome = inclusion::check(&smaller, &larger, &config, &unlimited());
    assert!(matches!(outcome, Err(Error::Unsupported(_))));
    assert_certified(&smaller, &larger);
}
