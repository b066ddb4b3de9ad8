//! Each yes has a certificate that the separate checker accepts.

use omegakit_automata_core::{Automaton, Error, strategies};
use omegakit_checker::{Question, check};
use omegakit_formats::{self as formats, Format};
use omegakit_logic::Formula;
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

#[test]
fn what_cannot_be_certified_is_refused_by_name() {
    let config = Config::default().certify(true);
    let alternating = omegakit_automata_core::random::alternating(
        &omegakit_automata_core::random::Config::new(3, 1),
        &unlimited(),
    )
    .unwrap();
    let errors = [
        inclusion::universality(Formula::constant(false), &config, &unlimited()),
        inclusion::check(&alternating, &alternating, &config, &unlimited()),
    ];
    let [formula, alternation] = errors.map(|it| it.unwrap_err().to_string());
    assert!(
        formula.contains("for a formula") && alternation.contains("for an alternating automaton")
    );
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
