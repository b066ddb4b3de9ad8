//! `reduce`.

use std::fs;

use crate::support::{ALWAYS_P, Directory, FINITELY_MANY_B, data, parsed, random_hoa, table};

const BUCHI_METHODS: [&str; 6] =
    ["auto", "bisimulation", "forward", "backward", "lookahead", "mediated"];
const PARITY_METHODS: [&str; 11] = [
    "auto",
    "normalise",
    "moore",
    "skip",
    "delayed",
    "iterated-moore",
    "path-refinement",
    "threshold-moore",
    "lsf",
    "schewe",
    "schewe,moore",
];

/// The result, which must have the language and the condition of `file`, and no more states.
#[track_caller]
fn reduced(directory: &Directory, file: &str, method: &str) -> String {
    let text = directory.output(&["reduce", file, "--method", method]);
    directory.assert_equivalent(file, &text);
    let (old, new) = (parsed(&fs::read_to_string(file).unwrap()), parsed(&text));
    assert!(new.state_count() <= old.state_count(), "{file}, {method}");
    assert_eq!(new.acceptance(), old.acceptance(), "{file}, {method}");
    text
}

#[test]
fn alternating_traps() {
    let (mut rows, directory) = (table("traps/simulation/expected.tsv"), Directory::new());
    rows.retain(|row| row[1] == "aba-reduction");
    assert!(!rows.is_empty());
    for row in rows {
        let file = data(&format!("traps/simulation/{}.hoa", row[0]));
        let (claim, detail) =
            row[2].strip_prefix("same language; ").unwrap().split_once(' ').unwrap();
        for method in ["auto", "forward", "mediated"] {
            let text = reduced(&directory, &file, method);
            if let Some(states) = detail.strip_prefix("left: ") {
                let is_reached = parsed(&text).state_count().to_string() == states;
                assert_eq!(is_reached, method != "forward", "{file}, {method}");
            } else {
                let status = directory.pipe(&["accepts", "-", detail], text).answer().0;
                assert_eq!(status, i32::from(claim == "rejects"), "{file}, {method}");
            }
        }
    }
}

#[test]
fn parity_traps() {
    let (rows, directory) = (table("traps/dpa/expected.tsv"), Directory::new());
    assert!(!rows.is_empty());
    for row in rows {
        for method in PARITY_METHODS {
            let text = reduced(&directory, &data(&format!("traps/dpa/{}", row[0])), method);
            let result = omegakit::parse(&text).unwrap();
            assert_eq!(
                omegakit::is_deterministic(&result, &omegakit::Budget::unlimited()),
                Ok(true)
            );
        }
    }
}

#[test]
fn buchi_methods_keep_the_format() {
    let directory = Directory::new();
    directory.write("twice.ba", "p\na,p->q\na,p->r\nb,q->p\nb,r->p\np\n");
    for method in BUCHI_METHODS {
        let text = directory.output(&["reduce", "twice.ba", "--method", method, "--verify"]);
        assert!(text.contains("->") && parsed(&text).state_count() == 2, "{method}: {text}");
        directory.assert_equivalent("twice.ba", &text);
    }
}

#[test]
fn stats_show_each_step_and_the_proof() {
    let ended = Directory::new()
        .pipe(&["reduce", "-", "--stats", "--verify"], "p\na,p->q\na,q->p\na,p->p\n");
    assert_eq!((ended.status, parsed(&ended.stdout).state_count()), (0, 1));
    for part in ["2 -> 1 states, 3 -> 1 edges", "verify: equivalent"] {
        assert!(ended.stderr.contains(part), "{ended:?}");
    }
}

#[test]
fn low_effort_is_bisimulation_alone() {
    let (directory, input) = (Directory::new(), random_hoa(30, 1));
    let with = |flags: &[&str]| directory.pipe(&[&["reduce", "-"], flags].concat(), &input).stdout;
    let (low, default) = (with(&["--effort", "low"]), with(&[]));
    assert_eq!(low, with(&["--method", "bisimulation"]));
    assert_eq!(default, with(&["--effort", "high"]));
    assert!(parsed(&default).state_count() < parsed(&low).state_count());
}

#[test]
fn without_time_the_result_is_still_sound() {
    let directory = Directory::new();
    directory.write("in.hoa", random_hoa(6, 1));
    for flags in [&[][..], &["--verify"], &["--effort", "low"], &["--effort", "medium"]] {
        let ended = directory.run(&[&["reduce", "in.hoa", "--timeout", "0"], flags].concat());
        assert_eq!(ended.status, 0, "{ended:?}");
        directory.assert_equivalent("in.hoa", &ended.stdout);
    }
}

#[test]
fn without_memory_the_result_is_still_sound() {
    let (directory, input) = (Directory::new(), random_hoa(20_000, 1));
    let ended = directory.pipe(&["reduce", "-", "--method", "forward", "--memory", "40"], &input);
    assert_eq!(ended.status, 0, "{}", ended.stderr);
    assert!(ended.stderr.contains("memory") && ended.stderr.contains("so far"), "{}", ended.stderr);
    let [old, new] = [input, ended.stdout].map(|text| omegakit::parse(text).unwrap());
    let word = omegakit::accepted_word(&new, &omegakit::Budget::unlimited()).unwrap().unwrap();
    assert!(new.state_count() <= old.state_count() && old.accepts(&word) == Ok(true));
}

#[test]
fn a_method_that_does_not_apply_is_refused() {
    let directory = Directory::new();
    for method in &PARITY_METHODS[1..] {
        let ended =
            directory.pipe(&["reduce", "-", "--method", method, "-o", "out"], FINITELY_MANY_B);
        ended.assert_refused("not deterministic: state 0 (\"p\") has two edges on the letter a");
    }
    assert_eq!(directory.file_count(), Directory::new().file_count());
    let alternating = data("traps/simulation/aba-example-f1.hoa");
    for method in ["moore", "backward"] {
        directory.run(&["reduce", &alternating, "--method", method]).assert_refused("alternating");
    }
}

#[test]
fn each_automaton_of_a_stream_is_reduced() {
    let (directory, inputs) =
        (Directory::new(), [random_hoa(8, 1), ALWAYS_P.to_owned(), random_hoa(8, 2)]);
    let singly = String::from_iter(
        inputs.iter().map(|input| directory.pipe(&["reduce", "-"], input).stdout),
    );
    assert_eq!(singly.matches("--END--").count(), 3);
    assert_eq!(directory.pipe(&["reduce", "-"], inputs.concat()).answer(), (0, singly.as_str()));
}
