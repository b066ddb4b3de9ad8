//! `relation`, and transition systems in Aldebaran's format.

use serde_json::json;

use crate::support::{Directory, data, table};

/// The choice between tea and coffee, made with the coin or after it.
const EARLY: &str =
    "des (0, 4, 3)\n(0, coin, 1)\n(0, coin, 2)\n(1, \"tea\", 0)\n(2, \"coffee\", 0)\n";
const LATE: &str = "des (0, 3, 2)\n(0, coin, 1)\n(1, tea, 0)\n(1, coffee, 0)\n";

#[track_caller]
fn is_simulated(directory: &Directory, kind: &str, a: &str, b: &str) -> bool {
    let ended = directory.run(&["relation", kind, a, b]);
    match (ended.answer().0, ended.stdout.lines().next()) {
        (0, Some("simulated")) => true,
        (1, Some("not simulated")) => false,
        _ => panic!("{kind} {a} {b}: {ended:?}"),
    }
}

#[test]
fn refinement_traps() {
    let (mut rows, directory) = (table("traps/simulation/expected.tsv"), Directory::new());
    rows.retain(|row| row[0].starts_with("ats-"));
    assert!(!rows.is_empty());
    for row in rows {
        let [a, b] =
            ["A", "B"].map(|side| data(&format!("traps/simulation/{}.{side}.hoa", row[0])));
        let kind = row[1].strip_suffix("-simulation").unwrap();
        assert_eq!(is_simulated(&directory, kind, &a, &b), row[2] == "simulated", "{}", row[0]);
        let json = directory.run(&["relation", kind, &a, &b, "--json"]).json();
        assert_eq!(json["strategy"].is_array(), row[2] != "simulated", "{json}");
        assert!(directory.output(&["relation", kind, &a]).starts_with("0\t0\n"));
    }
}

/// For each state of an example of Abdulla et al., the states that simulate it.
fn rows(kind: &str, example: &str) -> Vec<String> {
    let file = data(&format!("traps/simulation/aba-example-{example}.hoa"));
    let text = Directory::new().output(&["relation", kind, &file]);
    let pairs = Vec::from_iter(text.lines().map(|line| line.split_once('\t').unwrap()));
    let rows = pairs.chunk_by(|one, other| one.0 == other.0);
    rows.map(|row| row.iter().map(|pair| pair.1).collect()).collect()
}

#[test]
fn backward_equivalence_is_not_mediated_equivalence() {
    assert_eq!(rows("forward", "f1"), ["0", "015", "01245", "36", "01245", "05", "36"]);
    assert_eq!(rows("backward", "f1"), ["0", "14", "2", "3", "14", "2356", "2356"]);
    let mediated = rows("mediated", "f1");
    let is_below = |one: usize, other: usize| mediated[one].contains(&other.to_string());
    let pairs = (0..7).flat_map(|one| (one + 1..7).map(move |other| (one, other)));
    let merged = pairs.filter(|&(one, other)| is_below(one, other) && is_below(other, one));
    // Removing ambiguity leaves no edge into state 5, so it may join another.
    assert_eq!(Vec::from_iter(merged), [(0, 5), (2, 4), (3, 6)]);
}

#[test]
fn ambiguity_is_removed_before_mediating() {
    assert_eq!(rows("forward", "f2"), ["03", "123", "123", "3", "4"]);
    assert_eq!(rows("backward", "f2"), ["0", "123", "123", "123", "4"]);
    assert!(!rows("mediated", "f2")[3].contains('1'));
}

#[test]
fn the_kinds_differ_in_when_b_must_accept() {
    let directory = Directory::new();
    directory.write("always.ba", "p\na,p->p\np\n").write("later.ba", "p\na,p->q\na,q->q\nq\n");
    directory.write("once.ba", "p\na,p->q\na,q->q\nb,q->r\nb,r->r\np\nr\n");
    directory.write("never.ba", "p\na,p->p\nb,p->r\nb,r->r\nr\n");
    for (a, b, expected) in [
        ("later.ba", "always.ba", [true, true, true]),
        ("always.ba", "later.ba", [false, true, true]),
        ("once.ba", "never.ba", [false, false, true]),
        ("always.ba", "never.ba", [false, false, false]),
    ] {
        let found = ["forward", "delayed", "fair"].map(|kind| is_simulated(&directory, kind, a, b));
        assert_eq!(found, expected, "{a} {b}");
    }
    for kind in ["backward", "mediated"] {
        assert!(is_simulated(&directory, kind, "later.ba", "later.ba"));
    }
    assert!(!is_simulated(&directory, "backward", "always.ba", "never.ba"));
    assert_eq!(directory.output(&["relation", "forward", "later.ba"]), "p\tp\np\tq\nq\tq\n");
    let expected = json!({ "pairs": [[0, 0], [0, 1], [1, 0], [1, 1]], "names": ["p", "q"] });
    assert_eq!(directory.run(&["relation", "delayed", "later.ba", "--json"]).json(), expected);
}

#[test]
fn transition_systems_with_equal_traces_need_not_simulate() {
    let directory = Directory::new();
    directory.write("early.aut", EARLY).write("late.aut", LATE);
    assert!(is_simulated(&directory, "forward", "early.aut", "late.aut"));
    assert!(!is_simulated(&directory, "forward", "late.aut", "early.aut"));
    assert_eq!(directory.output(&["include", "late.aut", "early.aut"]), "included\n");
    let text = directory.run(&["relation", "forward", "late.aut", "early.aut"]).stdout;
    for part in
        ["1. A in 0, B in 0: A reads coin and enters 1. Go on at 2 or 3.", "There is no answer."]
    {
        assert!(text.contains(part), "{text}");
    }
    let json = directory.run(&["relation", "forward", "late.aut", "early.aut", "--json"]).json();
    let first =
        json!({ "a": 0, "b": 0, "move": { "letter": "coin", "target": 1 }, "next": [1, 2] });
    assert_eq!(json["strategy"][0], first);
    directory.assert_equivalent("early.aut", &directory.output(&["reduce", "early.aut"]));
    directory.pipe(&["info", "-"], EARLY.replace("(2,", "(3,")).assert_refused("<stdin>:5:");
}

#[test]
fn unsuitable_automata_are_refused() {
    let directory = Directory::new();
    let alternating = data("traps/simulation/aba-example-f1.hoa");
    directory.run(&["relation", "fair", &alternating]).assert_refused("nondeterministic");
    directory.run(&["relation", "alternating", &alternating]).assert_refused("different labels");
    directory.run(&["relation", "alternating", "nothing.hoa"]).assert_refused("one initial state");
    directory.run(&["relation", "forward", "a.ba", "always.hoa"]).assert_refused("named letters");
}

#[test]
fn a_no_from_backward_simulation_comes_with_a_play() {
    let directory = Directory::new();
    directory.write("one", "a,p->q\na,q->q\nb,q->p\n").write("other", "a,r->s\nb,s->r\n");
    let ended = directory.run(&["relation", "backward", "one", "other"]);
    let play = "1. A in p, B in r: A goes back over b to q. Go on at 2.\n  \
                2. A in q, B in s: A goes back over a to q. Go on at 3.\n  \
                3. A in q, B in r: A goes back over a to p. There is no answer.\n";
    assert!(ended.answer().0 == 1 && ended.stdout.ends_with(play), "{ended:?}");
    let ended = directory.run(&["relation", "mediated", "ab.ba", "a.ba"]);
    assert!(ended.answer().0 == 1 && ended.stdout.lines().count() > 1, "{ended:?}");
}
