//! Input with two readings gets the one that was meant, or an error that names both.

use crate::support::Directory;

const CRASHES: &str = "des (0,3,3)\n(0,\"idle\",0)\n(0,\"req\",1)\n(1,\"err\",2)\n";

fn hoa(propositions: &str, body: &str) -> String {
    format!("HOA: v1 Start: 0 AP: {propositions} Acceptance: 0 t --BODY-- {body} --END--")
}

#[test]
fn a_deadlock_hides_no_violation() {
    let directory = Directory::new();
    directory.write("s.aut", CRASHES).write("pairs", "s.aut\tltl:G !err\n");
    let ended = directory.run(&["include", "s.aut", "ltl:G !err"]);
    let text = "not included\ncounterexample: req; err; cycle{\"(deadlock)\"}\nthe run ends in a deadlock\n";
    assert_eq!(ended.answer(), (1, text));
    directory.output(&["accepts", "s.aut", "req; err; cycle{\"(deadlock)\"}"]);
    directory.output(&["include", "s.aut", "ltl:G !err", "--dead-ends", "ignore"]);
    assert_eq!(directory.run(&["include", "--batch", "pairs"]).json()["deadlock"], true);
    directory.output(&["include", "--batch", "pairs", "--dead-ends", "ignore"]);
    assert_eq!(directory.output(&["convert", "s.aut"]), CRASHES);
    let facts = directory.run(&["info", "s.aut", "--json"]).json();
    assert_eq!([&facts["edges"], &facts["deadlocks"]], [3, 1]);
}

#[test]
fn a_dead_end_is_questioned_only_where_it_matters() {
    let directory = Directory::new();
    directory
        .write("edges.hoa", hoa("1 \"err\"", "State: 0 [!0] 0 [!0] 1 State: 1 [0] 2 State: 2"));
    directory.write("states.hoa", hoa("1 \"err\"", "State: [!0] 0 0 1 State: [0] 1"));
    directory.write("copy.hoa", directory.output(&["convert", "states.hoa"]));
    directory.write("s.ba", "ok,0->0\nok,0->1\nerr,1->2\n");
    for file in ["edges.hoa", "states.hoa", "copy.hoa", "s.ba"] {
        directory.run(&["include", file, "ltl:G !err"]).assert_refused("--dead-ends");
        directory.output(&["include", file, "ltl:!err"]);
        let status =
            |choice| directory.run(&["include", file, "ltl:G !err", "--dead-ends", choice]).status;
        assert_eq!(["ignore", "repeat"].map(status), [0, 1], "{file}");
    }
    directory.write("s.aut", CRASHES).write("live.ba", "p\nidle,p->q\nidle,q->q\nq\n");
    directory.run(&["include", "s.aut", "live.ba"]).assert_refused("--dead-ends");
}

#[test]
fn a_multi_action_is_its_parts() {
    let directory = Directory::new();
    directory
        .write("ab.aut", "des (0,1,1)\n(0,\"a|b\",0)")
        .write("ba.aut", "des (0,1,1)\n(0,\"b | a\",0)");
    directory.output(&["equiv", "ab.aut", "ba.aut"]);
    directory.output(&["include", "ab.aut", "ltl:G(a & b & \"b|a\")"]);
    directory.output(&["accepts", "ab.aut", "cycle{b|a}"]);
    assert_eq!(
        directory.output(&["project", "ab.aut", "--hide", "a"]),
        "des (0,1,1)\n(0,\"b\",0)\n"
    );
    assert!(directory.output(&["rename", "ab.aut", "--map", "a=c"]).contains("\"b|c\""));
}

#[test]
fn a_misspelt_name_is_an_error_unless_it_is_declared() {
    let directory = Directory::new();
    directory.write("s.ba", "ok,0->0\nerror,0->0\nFail,0->0\n");
    directory.write("s.hoa", hoa("1 \"error\"", "State: 0 [!0] 0"));
    for file in ["s.ba", "s.hoa"] {
        directory.run(&["include", file, "ltl:G !eror"]).assert_refused("did you mean `error`");
        directory.output(&["include", file, "ltl:G !eror & G !Fire", "--absent", "eror,Fire"]);
    }
    assert_eq!(directory.run(&["include", "s.ba", "ltl:G !Fail"]).status, 1);

    let synthesize = |formula: &str, options: &[&str]| {
        directory.run(&[&["synthesize", formula], options].concat())
    };
    synthesize("ltl:G(req -> F grant)", &["--outputs", "grnat"])
        .assert_refused("did you mean `grant`");
    synthesize("ltl:G(req -> F akc)", &["--inputs=req", "--outputs=ack"])
        .assert_refused("`akc` is neither");
    assert_eq!(
        synthesize("ltl:G(Go -> X run)", &["--inputs=Go,x", "--outputs=run,spare"]).answer().0,
        0
    );
    assert!(
        synthesize("ltl:(G a & F !a) -> G(g & !g)", &["--outputs=g"])
            .stderr
            .contains("assumptions")
    );
}

#[test]
fn a_word_is_answered_only_where_its_open_propositions_do_not_matter() {
    let directory = Directory::new();
    directory.write("f.hoa", directory.output(&["translate", "G(req -> F ack)"]));
    for language in ["f.hoa", "ltl:G(req -> F ack)"] {
        directory.run(&["accepts", language, "req; cycle{idle}"]).assert_refused("`ack`");
        let status = |word| directory.run(&["accepts", language, word]).status;
        assert_eq!(
            ["cycle{ack}", "cycle{req & !ack}", "req & !ack; cycle{!ack}"].map(status),
            [0, 1, 1]
        );
    }
}

#[test]
fn a_formula_file_is_no_automaton() {
    let directory = Directory::new();
    for text in ["G[0,9] (req -> ack)\n", "G(req -> ack)\n", "# if x, then x -> y\nG a\n", "a\n"] {
        directory.write("spec.ltl", text).write("spec.txt", text);
        assert_eq!(directory.run(&["empty", "spec.ltl"]).status, 1);
        directory.run(&["empty", "spec.txt"]).assert_refused("ltl:@");
        directory.run(&["empty", "ltl:spec.txt"]).assert_refused("ltl:@spec.txt");
    }
}

#[test]
fn converted_files_compare_as_their_originals_or_not_at_all() {
    let directory = Directory::new();
    for (name, formula) in [("wide", "G a"), ("narrow", "G(a & !b)"), ("both", "G(a & b)")] {
        directory.write(name, directory.run(&["translate", formula, "--to", "ba"]).stdout);
    }
    directory.run(&["equiv", "wide", "narrow"]).assert_refused("compare the originals");
    directory.run(&["include", "both", "ltl:G !a"]).assert_refused("compare the original");
    assert_eq!(directory.run(&["equiv", "narrow", "both"]).status, 1);
    for name in ["a", "ab"] {
        directory.write(name, directory.output(&["convert", &format!("{name}.ba"), "--to", "hoa"]));
    }
    directory.run(&["include", "a", "ab"]).assert_refused("compare the originals");
    directory.run(&["universal", "a"]).assert_refused("the original");
}
