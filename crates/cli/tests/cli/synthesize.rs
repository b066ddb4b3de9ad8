//! `synthesize`, and the files of other tools for games.

use crate::support::{Directory, Ended};

const REALIZABLE: [&str; 4] = ["synthesize", "ltl:G(r <-> X g)", "--outputs", "g"];
const UNREALIZABLE: [&str; 4] = ["synthesize", "ltl:G(g <-> X r)", "--outputs", "g"];

fn game(headers: &str, edges: &str) -> String {
    format!("HOA: v1 Start: 0 AP: 1 \"a\"\n{headers}\n--BODY-- State: 0 {edges} --END--\n")
}

fn with(directory: &Directory, command: [&str; 4], options: &[&str]) -> Ended {
    directory.run(&[&command[..], options].concat())
}

#[test]
fn a_name_that_contradicts_the_condition_is_refused_in_a_game() {
    let directory = Directory::new();
    let torn = "acc-name: parity max even 1 Acceptance: 1 f";
    directory.write("game", game(&format!("controllable-AP: 0 {torn}"), "[t] 0 {0}"));
    directory.write("plain", game(torn, "[t] 0 {0}"));
    for arguments in [
        &["synthesize", "game"][..],
        &["convert", "game"],
        &["synthesize", "plain", "--outputs", "a"],
    ] {
        let ended = directory.run(arguments);
        ended.assert_refused(&format!("{}:2:", arguments[1]));
        ended.assert_refused(
            "`acc-name: parity max even 1` means `Inf(0)`, but `Acceptance:` says `f`",
        );
    }
    assert_eq!(directory.run(&["empty", "plain"]).answer(), (0, "empty\n"));
}

#[test]
fn a_name_must_agree_only_on_the_marks_that_occur() {
    let (directory, colored) = (Directory::new(), "[0] 0 {0} [!0] 0 {1}");
    for (name, condition, edges, status) in [
        ("parity max even 2", "2 Fin(1)", colored, 0),
        ("parity max even 2", "2 Fin(1)", "[0] 0 {0} [!0] 0", 2),
        ("parity max even 5", "2 Fin(1) & Inf(0)", colored, 0),
        ("parity max even 2", "2 Inf(0) | Fin(1)", colored, 2),
        ("parity max even", "2 Inf(0) | Fin(1)", colored, 2),
        ("Buchi", "2 Inf(0) & Inf(1) | Inf(0) & Fin(1)", colored, 0),
        ("Buchi", "2 Inf(!1)", "[t] 0 {0}", 0),
        ("Streett 1", "2 Fin(0) & Inf(1)", "[0] 0 {0} [!0] 0 {0 1}", 2),
        ("generalized-Rabin 1 1", "2 Inf(0)", colored, 2),
        ("our-own 2", "2 Inf(0)", colored, 0),
    ] {
        let text =
            game(&format!("controllable-AP: 0 acc-name: {name} Acceptance: {condition}"), edges);
        assert_eq!(directory.pipe(&["synthesize"], &text).status, status, "{text}");
    }
}

#[test]
fn a_controller_may_have_no_outputs() {
    let directory = Directory::new();
    for (edges, status) in [("[t] 0 {0}", 0), ("[0] 0 {0} [!0] 0", 1)] {
        let text = game("controllable-AP: Acceptance: 1 Inf(0)", edges);
        for text in [directory.pipe(&["reduce"], &text).stdout, text] {
            assert_eq!(directory.pipe(&["synthesize"], text).answer().0, status);
        }
    }
}

#[test]
fn the_verdict_before_a_machine_is_read() {
    let directory = Directory::new();
    let machine = with(&directory, REALIZABLE, &[]).stdout;
    let announced = format!("REALIZABLE\r\n{machine}");
    let included = ["include", "-", REALIZABLE[1]];
    assert_eq!(directory.pipe(&included, &announced).answer(), (0, "included\n"));
    assert_eq!(
        directory.pipe(&["convert"], announced.repeat(2)).answer(),
        (0, &*machine.repeat(2))
    );
    for (text, cause) in [
        ("UNREALIZABLE\n", "unrealizable"),
        (&format!("UNREALIZABLE\n{machine}"), "unrealizable"),
        ("REALIZABLE\n", "no machine in HOA"),
        ("UNREALIZABLE\naag 0 0 0 0 0\n", "no controller"),
    ] {
        directory.pipe(&included, text).assert_refused(cause);
        directory.pipe(&["empty"], text).assert_refused(cause);
    }
    assert_eq!(directory.pipe(&["empty"], "REALIZABLE\na,REALIZABLE->REALIZABLE\n").status, 1);
}

#[test]
fn a_no_removes_an_old_machine() {
    let directory = Directory::new();
    for options in
        [&["-o", "m.hoa"][..], &["-o", "m.dot"], &["-o", "m.hoa.gz"], &["-o", "m", "--json"]]
    {
        assert_eq!(with(&directory, REALIZABLE, options).answer(), (0, ""));
        assert_eq!(with(&directory, UNREALIZABLE, options).status, 1);
        assert!(!directory.path(options[1]).exists(), "{options:?}");
    }
}

#[test]
fn a_no_keeps_inputs_and_foreign_files() {
    let directory = Directory::new();
    let machine = with(&directory, REALIZABLE, &[]).stdout;
    let lost = game("controllable-AP: Acceptance: 0 t", "[0] 0");
    let commented = machine.replacen('\n', " /* mine */\n", 1);
    for text in ["notes", "digraph {}", &directory.pipe(&["convert"], lost).stdout, &commented] {
        directory.write("kept", text);
        let ended = with(&directory, UNREALIZABLE, &["-o", "kept"]);
        assert!(ended.status == 1 && ended.stderr.contains("left as it was"), "{ended:?}");
        assert_eq!(directory.read("kept"), text);
    }
    directory.write("kept", &machine);
    assert_eq!(directory.pipe(&["synthesize", "--outputs", "", "-o", "kept"], &machine).status, 1);
    assert_eq!(directory.read("kept"), machine);
}

#[test]
fn the_result_is_a_machine_or_refused() {
    let directory = Directory::new();
    for option in ["--complete", "--acceptance=buchi", "--to=ba", "-om.aut"] {
        with(&directory, REALIZABLE, &[option]).assert_refused("no Mealy machine");
    }
    for option in ["--deterministic", "--monitor", "--marks=edges", "--effort=high"] {
        assert_eq!(with(&directory, REALIZABLE, &[option]), with(&directory, REALIZABLE, &[]));
    }
}
