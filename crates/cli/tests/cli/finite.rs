//! `--finite`, `--weak` and `.mata`.

use crate::support::Directory;

const ENDS_IN_A: &str =
    "@NFA-explicit\n%Alphabet-auto\n%Initial p\n%Final q\np a p\np b p\np a q\n";

#[test]
fn finite_words_are_not_read_as_infinite_ones() {
    let directory = Directory::new();
    directory.write("once.ba", "p\na,p->q\nq").write("twice.ba", "p\na,p->q\na,q->r\nr");
    let include =
        |options: &[&str]| directory.run(&[&["include", "once.ba", "twice.ba"], options].concat());
    assert_eq!(include(&[]).verdict(), (0, "included\n"));
    assert_eq!(include(&["--finite"]).answer(), (1, "not included\ncounterexample: a\n"));
    assert_eq!(directory.output(&["rabit", "once.ba", "twice.ba", "-finite"]), "Not included.\n");
    directory.write("ends.mata", ENDS_IN_A);
    assert_eq!(directory.run(&["include", "twice.ba", "ends.mata"]).answer(), (0, "included\n"));
    assert_eq!(
        directory.run(&["universal", "ends.mata"]).answer().1,
        "not universal\ncounterexample: ε\n"
    );
    assert_eq!(directory.run(&["accepts", "ends.mata", "b; a"]).answer(), (0, "accepted\n"));
    directory.run(&["accepts", "ends.mata", "cycle{a}"]).assert_refused("no cycle");
    directory.run(&["convert", "ends.mata", "--buchi"]).assert_refused("finite");
    directory.run(&["relation", "forward", "ends.mata"]).assert_refused("infinite");
}

#[test]
fn results_stay_finite() {
    let directory = Directory::new();
    directory.write("ends.mata", ENDS_IN_A);
    directory.output(&["complement", "ends.mata", "-o", "others"]);
    assert!(directory.read("others").starts_with("@NFA-explicit"));
    directory.output(&["union", "ends.mata", "others", "-o", "all.mata"]);
    assert_eq!(directory.run(&["universal", "all.mata"]).answer(), (0, "universal\n"));
    directory.output(&["determinize", "all.mata", "-o", "all.hoa"]);
    let facts = directory.run(&["info", "all.hoa", "--json"]).json();
    assert_eq!((&facts["finite"], &facts["states"]), (&true.into(), &1.into()));
}

#[test]
fn formulas_follow_their_file_and_their_neighbour() {
    let directory = Directory::new();
    directory
        .write("last.ltlf", "G F a")
        .write("last.mata", "@NFA-bits\n%Initial p\n%Final !p\np (a | !a) p\np a q");
    for [a, b] in [["last.ltlf", "ltl:F G a"], ["ltl:F G a", "last.mata"]] {
        assert_eq!(directory.run(&["equiv", a, b]).answer(), (0, "equivalent\n"));
    }
    assert_eq!(directory.run(&["accepts", "last.ltlf", "!a; a"]).answer(), (0, "accepted\n"));
    assert_eq!(directory.run(&["empty", "ltl:G X[!] a", "--finite"]).answer(), (0, "empty\n"));
    directory.output(&["translate", "F G a", "-o", "buchi.hoa"]);
    for finite in ["last.ltlf", "last.mata"] {
        directory.run(&["include", finite, "buchi.hoa"]).assert_refused("infinite");
        directory.run(&["product", "buchi.hoa", finite]).assert_refused("infinite");
    }
}

#[test]
fn bad_mata_files_are_refused_with_their_line() {
    let directory = Directory::new();
    for (line, cause) in [
        ("p (a q", "`)`"),
        ("p a & q", "name"),
        ("%Epsilon e", "key"),
        ("%Final p & q", "states"),
        ("p", "label"),
    ] {
        let ended =
            directory.write("bad.mata", format!("@NFA-bits\n{line}\n")).run(&["info", "bad.mata"]);
        ended.assert_refused(cause);
        ended.assert_refused("bad.mata:2:");
    }
}

#[test]
fn weak_traces_hide_silent_actions() {
    let directory = Directory::new();
    directory.write("slow.aut", "des (0,4,4)\n(0,tau,1)\n(1,a,2)\n(2,i,3)\n(3,b,0)");
    directory
        .write("fast.aut", "des (0,2,2)\n(0,a,1)\n(1,b,0)")
        .write("short.aut", "des (0,1,2)\n(0,a,1)");
    assert_eq!(directory.run(&["equiv", "slow.aut", "fast.aut"]).verdict().0, 1);
    assert_eq!(directory.run(&["equiv", "slow.aut", "fast.aut", "--weak"]).verdict().0, 0);
    let ended = directory.run(&["include", "slow.aut", "short.aut", "--weak"]);
    assert_eq!(ended.answer(), (1, "not included\ncounterexample: a; b\n"));
    directory.output(&["reduce", "slow.aut", "--weak", "--verify", "-o", "small.aut"]);
    assert_eq!(directory.run(&["equiv", "small.aut", "fast.aut"]).verdict().0, 0);
    assert_eq!(directory.run(&["include", "slow.aut", "ltl:G(a -> X b)", "--weak"]).verdict().0, 0);
}

#[test]
fn formulas_have_finite_words_in_every_command() {
    let directory = Directory::new();
    directory.write("next.ltlf", "b & X a").write("next.part", ".inputs: a\n.outputs: b\n");
    for (command, operands) in [
        ("synthesize", &["next.ltlf"][..]),
        ("accepts", &["next.ltlf", "b & a"]),
        ("include", &["ltl:b & !X[!] true", "next.ltlf"]),
    ] {
        let run =
            |options: &[&str]| directory.run(&[&[command], operands, options].concat()).status;
        assert_eq!((run(&[]), run(&["--strong-next"])), (0, 1), "{command}");
    }
    assert_eq!(directory.run(&["accepts", "ltl:true", "", "--finite"]).answer(), (1, "rejected\n"));
    directory.output(&["complement", "next.ltlf", "-o", "others.hoa"]);
    directory.output(&["union", "ltl:b & X a", "others.hoa", "-o", "all.hoa"]);
    assert_eq!(directory.run(&["universal", "all.hoa"]).answer(), (0, "universal\n"));
    directory.output(&["translate", "next.ltlf", "--complete", "-o", "complete.mata"]);
    assert_eq!(directory.run(&["info", "complete.mata", "--json"]).json()["complete"], true);
    directory.write("list", "ltl:F a\tltl:G F a\nltl:G F a\tltl:F G a");
    let verdicts = directory.run(&["include", "--batch", "list", "--finite"]).stdout;
    assert_eq!(
        Vec::from_iter(verdicts.lines().map(|it| it.contains("not-included"))),
        [true, false]
    );
}

#[test]
fn commands_without_finite_words_refuse_them() {
    let directory = Directory::new();
    directory.write("game", "parity 0;\n0 0 0 0;\n");
    directory.output(&[
        "translate",
        "G a",
        "--acceptance",
        "buchi",
        "--marks",
        "states",
        "-o",
        "a.hoa",
    ]);
    for arguments in [
        &["solve", "game"][..],
        &["autfilt", "a.hoa"],
        &["ltl2tgba", "a"],
        &["ltlsynt", "-f", "a", "--outs=a"],
        &["random", "parity", "--states", "2"],
        &["synthesize", "a.hoa", "--outputs", "a"],
        &["relation", "alternating", "a.hoa"],
        &["translate", "a", "--acceptance", "rabin"],
    ] {
        directory.run(&[arguments, &["--finite"]].concat()).assert_refused("finite");
    }
}
