//! What each question prints, as text and as JSON, and the exit status.

use serde_json::json;

use crate::support::Directory;

#[test]
fn the_answer_is_the_first_line_and_the_status() {
    let directory = Directory::new();
    for (arguments, status, text) in [
        (&["include", "always.hoa", "anything.hoa"][..], 0, "included\n"),
        (&["include", "always.hoa", "nothing.hoa"], 1, "not included\ncounterexample: cycle{p}\n"),
        (&["include", "ab.ba", "a.ba"], 1, "not included\ncounterexample: a; cycle{b}\n"),
        (&["equiv", "a.ba", "a.ba"], 0, "equivalent\n"),
        (
            &["equiv", "always.hoa", "nothing.hoa"],
            1,
            "not equivalent\ncounterexample: cycle{p}\naccepted by: A\n",
        ),
        (
            &["equiv", "nothing.hoa", "always.hoa"],
            1,
            "not equivalent\ncounterexample: cycle{p}\naccepted by: B\n",
        ),
        (&["universal", "anything.hoa"], 0, "universal\n"),
        (&["universal", "nothing.hoa"], 1, "not universal\ncounterexample: cycle{1}\n"),
        (&["empty", "nothing.hoa"], 0, "empty\n"),
        (&["empty", "ab.ba"], 1, "not empty\ncounterexample: a; cycle{b}\n"),
        (&["accepts", "always.hoa", "p & q; cycle{p}"], 0, "accepted\n"),
        (&["accepts", "always.hoa", "p; cycle{p; !p}"], 1, "rejected\n"),
        (&["accepts", "a.ba", "cycle{unheard_of}"], 1, "rejected\n"),
    ] {
        assert_eq!(directory.run(arguments).answer(), (status, text), "{arguments:?}");
    }
}

#[test]
fn json_has_the_verdict_and_a_counterexample_only_for_no() {
    let directory = Directory::new();
    let include = |a, b| {
        let ended = directory.run(&["include", a, b, "--json"]);
        (ended.answer().0, ended.json())
    };
    let refuted = |word| (1, json!({ "verdict": "not-included", "counterexample": word }));
    assert_eq!(include("a.ba", "a.ba"), (0, json!({ "verdict": "included" })));
    let named = json!({ "prefix": ["a"], "cycle": ["b"], "text": "a; cycle{b}" });
    assert_eq!(include("ab.ba", "a.ba"), refuted(named));
    let valuations = json!({ "prefix": [], "cycle": [["p"]], "text": "cycle{p}" });
    assert_eq!(include("always.hoa", "nothing.hoa"), refuted(valuations));
    let ended = directory.run(&["equiv", "nothing.hoa", "always.hoa", "--json"]);
    assert_eq!(ended.json()["accepted_by"], "B");
}

#[test]
fn a_counterexample_fixes_the_propositions_of_both_files() {
    let no_word = "HOA: v1 AP: 1 \"x y\" Acceptance: 0 f --BODY-- --END--";
    let ended = Directory::new().pipe(&["include", "always.hoa", "-"], no_word);
    assert_eq!(ended.answer(), (1, "not included\ncounterexample: cycle{p & !\"x y\"}\n"));
}

#[test]
fn flags_go_before_between_or_after_the_files() {
    let directory = Directory::new();
    let flags = ["--json", "--timeout", "600", "--memory", "500", "--threads", "2"];
    let words = ["include", "a.ba", "a.ba"];
    for position in 0..=words.len() {
        let ended = directory.run(&[&words[..position], &flags, &words[position..]].concat());
        assert_eq!((ended.answer().0, ended.json()), (0, json!({ "verdict": "included" })));
    }
}

#[test]
fn statistics_go_to_standard_error() {
    let ended = Directory::new().run(&["include", "a.ba", "a.ba", "--stats"]);
    assert_eq!((ended.status, ended.stdout.as_str()), (0, "included\n"));
    assert!(ended.stderr.contains("total: "), "{ended:?}");
}

#[test]
fn explain_shows_the_run_with_the_names_of_the_states() {
    let directory = Directory::new();
    let text = "not included\ncounterexample: a; cycle{b}\n\
        accepting run of A:\n  start  reads  a\nthen forever:\n  rest  reads  b\n";
    assert_eq!(directory.run(&["include", "ab.ba", "a.ba", "--explain"]).answer(), (1, text));
    let run = json!({
        "prefix": [{ "state": 0, "name": "start", "letter": "a" }],
        "cycle": [{ "state": 1, "name": "rest", "letter": "b" }],
    });
    assert_eq!(
        directory.run(&["include", "ab.ba", "a.ba", "--explain", "--json"]).json()["run"],
        run
    );
    assert_eq!(
        directory.run(&["include", "a.ba", "a.ba", "--explain"]).answer(),
        (0, "included\n")
    );
}

#[test]
fn info_describes_the_automaton() {
    let directory = Directory::new();
    let facts = directory.run(&["info", "ab.ba", "--json"]).json();
    let keys = ["format", "states", "edges", "letters", "deterministic", "complete", "sccs"];
    let expected = json!(["ba", 2, 2, ["a", "b"], true, false, 2]);
    assert_eq!(json!(keys.map(|key| &facts[key])), expected);
    assert!(directory.run(&["info", "ab.ba"]).answer().1.contains("\nstates: 2\n"));
}

#[test]
fn bad_usage_is_refused() {
    let directory = Directory::new();
    for (arguments, cause) in [
        (&[][..], "Usage"),
        (&["contains"], "contains"),
        (&["include", "a.ba"], "required"),
        (&["include", "a.ba", "a.ba", "--engine", "guess"], "guess"),
        (&["include", "a.ba", "a.ba", "--timeout", "nan"], "seconds"),
        (&["include", "a.ba", "a.ba", "--threads", "0"], "--threads"),
        (&["include", "-", "-"], "only one"),
        (&["accepts", "a.ba", "a; b"], "WORD:1:5"),
    ] {
        directory.run(arguments).assert_refused(cause);
    }
}

#[test]
fn completion_scripts_know_the_commands() {
    let directory = Directory::new();
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let ended = directory.run(&["completions", shell]);
        assert!(ended.answer().0 == 0 && ended.stdout.contains("universal"), "{shell}");
    }
}
