//! The stand-in for `ltlsynt`.

use crate::support::{Directory, Ended};

const COPY: &str = "G(req <-> grant)";
const WIRE: &str = "REALIZABLE\naag 1 1 0 1 0\n2\n2\ni0 req\no0 grant\n";

/// `options` are separated by blanks.
fn ltlsynt(directory: &Directory, formula: &str, options: &str) -> Ended {
    directory.run(&Vec::from_iter(["ltlsynt", "-f", formula].into_iter().chain(options.split(' '))))
}

#[test]
fn each_way_to_name_the_signals_gives_the_same_circuit() {
    let directory = Directory::new();
    directory.write("copy.part", ".inputs req\n.outputs grant\n");
    for signals in [
        "--outs=grant",
        "--ins=req,unused",
        "--outs=req --outs=unused,grant",
        "--outs=/r/ --ins=req",
        "--outs=/^g/ --ins=/q$/",
        "--part-file=copy.part --algo=acd --decompose=no -x a=1",
    ] {
        let ended = ltlsynt(&directory, COPY, &format!("--aiger=isop {signals}"));
        assert_eq!(ended.answer(), (0, WIRE), "{signals}");
    }
    assert_eq!(ltlsynt(&directory, "G(i1 <-> o1)", "-q").answer(), (0, ""));
    for (options, cause) in [
        ("-q", "neither `i` nor `o`"),
        ("--ins=req --outs=", "`grant` is neither"),
        ("--ins=req --outs=grant,req", "`req` is both"),
        ("--outs=/g.*/", "not supported"),
        ("--outs=grant --aiger --dot", "not circuits"),
        ("--outs=grant --unobservable-ins=req", "--unobservable-ins"),
    ] {
        ltlsynt(&directory, COPY, options).assert_refused(cause);
    }
}

#[test]
fn each_formula_gets_a_verdict_and_one_no_decides_the_status() {
    let directory = Directory::new();
    let lines = "G(o <-> X i)\nG(i <-> X o)\n";
    let ended = directory.pipe(&["ltlsynt", "--realizability"], lines);
    assert_eq!(ended.answer(), (1, "UNREALIZABLE\nREALIZABLE\n"));
    let run = |options: &str| ltlsynt(&directory, COPY, &format!("--outs=grant {options}"));
    assert_eq!(run("--semantics=moore").answer(), (1, "UNREALIZABLE\n"));
    assert_eq!(run("--aiger --verify").stdout, format!("{WIRE}c\nCircuit was verified\n"));
    assert!(run("--dot").stdout.starts_with("REALIZABLE\ndigraph"));
    let machine = run("--hide-status -Hl").stdout;
    assert!(machine.starts_with("HOA: v1 "), "{machine}");
    directory.assert_equivalent(&format!("ltl:{COPY}"), &machine);
}

#[test]
fn tlsf_files_and_games_bring_their_own_signals() {
    let directory = Directory::new();
    directory.write(
        "wait.tlsf",
        "INFO { TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: Mealy TARGET: Mealy } \
         GLOBAL { PARAMETERS { n = 0; } } \
         MAIN { INPUTS { req; } OUTPUTS { grant; } ASSERT { grant <-> X[n] req; } }",
    );
    assert_eq!(directory.output(&["ltlsynt", "--tlsf=./wait.tlsf", "--aiger"]), WIRE);
    assert_eq!(directory.run(&["ltlsynt", "--tlsf=wait.tlsf/n=1"]).answer(), (1, "UNREALIZABLE\n"));
    let game = ltlsynt(&directory, COPY, "--outs=grant").stdout;
    let solve = |text: &str| directory.pipe(&["ltlsynt", "--from-pgame=-", "--aiger"], text);
    assert_eq!(solve(&game).answer(), (0, WIRE));
    solve(&game.replace("--BODY--", "spot-state-player: 0\n--BODY--")).assert_refused("split");
}
