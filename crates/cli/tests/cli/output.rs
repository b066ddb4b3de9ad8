//! `convert`, `-o`, and readers that go away.

use crate::support::{ALWAYS_P, Directory, Ended, NOTHING};

#[test]
fn convert_keeps_the_format_unless_told_otherwise() {
    let directory = Directory::new();
    for (arguments, start) in [
        (&["convert", "a.ba"][..], "p\na,p->p\n"),
        (&["convert", "always.hoa"], "HOA: v1\n"),
        (&["convert", "a.ba", "--to", "hoa"], "HOA: v1\n"),
        (&["convert", "a.ba", "--to", "dot"], "digraph"),
    ] {
        let ended = directory.run(arguments);
        assert!(ended.answer().0 == 0 && ended.stdout.starts_with(start), "{ended:?}");
    }
}

#[test]
fn convert_to_buchi_keeps_the_language() {
    let directory = Directory::new();
    let buchi = directory.run(&["convert", "anything.hoa", "--buchi"]).stdout;
    assert!(buchi.contains("Acceptance: 1 Inf(0)\n"), "{buchi}");
    assert_eq!(
        directory.pipe(&["equiv", "-", "anything.hoa"], buchi).answer(),
        (0, "equivalent\n")
    );
}

#[test]
fn only_an_accepted_word_can_be_highlighted() {
    let directory = Directory::new();
    let draw = |word| directory.run(&["convert", "ab.ba", "--to", "dot", "--highlight", word]);
    let plain = directory.run(&["convert", "ab.ba", "--to", "dot"]);
    let colours = |ended: &Ended| ended.answer().1.matches("color").count();
    assert!(colours(&draw("a; cycle{b}")) > colours(&plain));
    draw("cycle{a}").assert_refused("rejects the word");
}

#[test]
fn a_file_gets_what_standard_output_would_even_if_it_is_the_input() {
    let directory = Directory::new();
    let (files, expected) =
        (directory.file_count(), directory.run(&["convert", "ab.ba", "--to", "hoa"]));
    assert_eq!(
        directory.run(&["convert", "ab.ba", "--to", "hoa", "-o", "ab.ba"]).answer(),
        (0, "")
    );
    assert_eq!((directory.read("ab.ba"), directory.file_count()), (expected.stdout, files));
}

#[test]
fn a_failure_leaves_the_output_file_as_it_was() {
    let directory = Directory::new();
    directory.write("old", "precious").write("cut.hoa", [ALWAYS_P, "HOA: v1\nStates:"].concat());
    let files = directory.file_count();
    for file in ["old", "new"] {
        directory.run(&["convert", "cut.hoa", "-o", file]).assert_refused("cut.hoa:11:");
        assert_eq!(directory.run(&["convert", "a.ba", "-o", file, "--timeout", "0"]).status, 3);
    }
    directory.run(&["convert", "a.ba", "-o", "missing/new"]).assert_refused("missing/new");
    assert_eq!((directory.read("old").as_str(), directory.file_count()), ("precious", files));
}

/// Runs with a standard output that nobody reads.
fn unheard(directory: &Directory, arguments: &[&str]) -> Ended {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    directory.command(arguments).stdout(writer).output().unwrap().into()
}

#[test]
fn a_closed_pipe_is_quiet_and_keeps_the_verdict() {
    let directory = Directory::new();
    directory.write("stream.hoa", ALWAYS_P.repeat(5));
    assert_eq!(unheard(&directory, &["include", "a.ba", "a.ba"]).answer(), (0, ""));
    assert_eq!(unheard(&directory, &["include", "ab.ba", "a.ba"]).answer(), (1, ""));
    assert_eq!(unheard(&directory, &["convert", "stream.hoa"]).answer(), (0, ""));
}

#[test]
fn a_closed_pipe_never_turns_no_into_yes() {
    let directory = Directory::new();
    directory.write("stream.hoa", [ALWAYS_P, NOTHING, NOTHING].concat());
    directory.write("list", "ab.ba a.ba\na.ba a.ba\na.ba a.ba\n");
    for arguments in [&["empty", "stream.hoa"][..], &["include", "--batch", "list"]] {
        let ended = unheard(&directory, arguments);
        assert!(matches!(ended.answer(), (1 | 3, "")), "{arguments:?}: {ended:?}");
    }
}

#[test]
fn having_no_result_empties_no_file() {
    let directory = Directory::new();
    directory.write("none.ltl", "# no formula\n");
    for command in
        [&["reduce"][..], &["convert"], &["complement"], &["translate", "-F", "none.ltl"]]
    {
        directory.run(&[command, &["-o", "always.hoa"]].concat()).assert_refused("no ");
    }
    for (filter, status) in [("--is-empty", 1), ("-q", 0)] {
        let ended = directory.run(&["autfilt", filter, "always.hoa", "-o", "always.hoa"]);
        assert_eq!(ended.answer(), (status, ""));
    }
    assert_eq!(directory.read("always.hoa"), ALWAYS_P);
    directory.output(&["reduce", "-o", "new.hoa"]);
    assert_eq!(directory.read("new.hoa"), "");
}

#[test]
fn the_ending_chooses_the_format() {
    let directory = Directory::new();
    directory.write("game.pg", "0 0 0 0;");
    for (command, file, start) in [
        (&["convert", "a.ba"][..], "x.hoa", "HOA: v1"),
        (&["convert", "a.ba"], "x.aut", "des (0,1,1)"),
        (&["convert", "a.ba"], "x.txt", "p\na,p->p"),
        (&["convert", "a.ba", "--to", "aut"], "x.dot", "des (0,1,1)"),
        (&["convert", "a.ba", "--highlight", "cycle{a}"], "x.DOT", "digraph"),
        (&["reduce", "x.aut"], "x.gv", "digraph"),
        (&["translate", "G a"], "x.dot", "digraph"),
        (&["determinize", "a.ba"], "x.dot", "digraph"),
        (&["solve", "game.pg"], "x.dot", "digraph"),
        (&["solve", "game.pg", "--to", "pgsolver"], "x.dot", "paritysol"),
        (&["ltl2tgba", "G a"], "x.dot.gz", "HOA: v1"),
    ] {
        directory.output(&[command, &["-o", file]].concat());
        assert!(directory.read(file).starts_with(start), "{command:?}: {}", directory.read(file));
    }
    directory.output(&["convert", "x.hoa", "--to", "hoa", "-o", "y"]);
    directory.output(&["convert", "a.ba", "-o", "x.hoa.gz"]);
    assert!(std::fs::read(directory.path("x.hoa.gz")).unwrap().starts_with(&[0x1f, 0x8b]));
    assert_eq!(directory.output(&["convert", "x.hoa.gz"]), directory.read("y"));
    directory.run(&["translate", "a", "b", "-o", "x.ba"]).assert_refused("only one");
}

#[test]
fn a_no_removes_an_old_certificate_and_nothing_else() {
    let directory = Directory::new();
    directory.output(&["include", "a.ba", "a.ba", "--certificate", "proof"]);
    for file in ["proof", "always.hoa"] {
        assert_eq!(directory.run(&["include", "ab.ba", "a.ba", "--certificate", file]).status, 1);
    }
    assert!(!directory.path("proof").exists());
    assert_eq!(directory.read("always.hoa"), ALWAYS_P);
}
