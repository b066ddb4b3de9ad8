//! `--exact`, `--method history-deterministic` and `--limit-deterministic`.

use omegakit::limit_deterministic::Parts;

use crate::support::Directory;

fn automaton(text: &str) -> omegakit::Automaton {
    omegakit::parse(text).unwrap()
}

#[test]
fn the_shape_says_what_is_minimal() {
    let directory = Directory::new();
    let states =
        |marks| {
            let shape = ["--deterministic", "--acceptance=buchi", "--marks", marks];
            automaton(&directory.output(
                &[&["reduce", "ltl:G F a & G F b & G F c", "--exact"], &shape[..]].concat(),
            ))
            .state_count()
        };
    assert_eq!([states("edges"), states("states")], [3, 4]);
    directory
        .run(&["reduce", "ltl:F G a", "--exact"])
        .assert_refused("needs a deterministic automaton");
}

#[test]
fn a_limit_leaves_a_result_that_is_not_proved_minimal() {
    let directory = Directory::new();
    directory.output(&["random", "parity", "--states=3000", "-o", "large.hoa"]);
    let ended = directory.run(&["reduce", "large.hoa", "--exact", "--timeout=0"]);
    assert!(ended.status == 0 && ended.stderr.contains("not proved minimal"), "{ended:?}");
}

#[test]
fn a_history_deterministic_automaton_needs_a_co_buchi_language() {
    let directory = Directory::new();
    let method = "--method=history-deterministic";
    let result = automaton(&directory.output(&["reduce", "ltl:F G a | F G b | F G c", method]));
    assert_eq!((result.state_count(), result.acceptance()), (3, &omegakit::Acceptance::co_buchi()));
    directory.run(&["reduce", "ltl:G F a", method]).assert_refused("no co-Büchi automaton");
}

#[test]
fn a_limit_deterministic_automaton_guesses_only_where_it_must() {
    let directory = Directory::new();
    for (formula, initial, accepting) in
        [("F(a & X b)", 0, 3), ("F G a", 1, 1), ("G F a -> G F b", 1, 2)]
    {
        let result = automaton(&directory.output(&["translate", formula, "--limit-deterministic"]));
        let parts = Parts::of(&result, &omegakit::Budget::unlimited()).unwrap().unwrap();
        assert_eq!(
            (parts.initial_part().count(), parts.accepting_part().count()),
            (initial, accepting),
            "{formula}"
        );
        assert_eq!(parts.jumps().count() > 0, initial > 0);
    }
    let asked = ["translate", "a", "--limit-deterministic", "--acceptance=rabin"];
    directory.run(&asked).assert_refused("has Büchi acceptance");
}
