//! Circuits as operands.

use crate::support::Directory;

/// `grant` is `req[0]` of the step before, and true at first.
const DELAY: &str = "REALIZABLE\naag 2 1 1 1 0\n2\n4 2 1\n4\ni0 req[0]\no0 grant\nc\nby hand\n";
const COPY: &str = "aag 1 1 0 1 0\n2\n2\ni0 req_0\no0 grant\n";

fn directory() -> Directory {
    let directory = Directory::new();
    directory.write("delay.aag", DELAY).write("copy.aag", COPY);
    directory
}

#[test]
fn a_circuit_is_described_converted_and_read_as_its_machine() {
    let directory = directory();
    directory.output(&["convert", "delay.aag", "-o", "delay.aig"]);
    let facts =
        "format: aiger\ninputs: 1 (req[0])\noutputs: 1 (grant)\nlatches: 1\ngates: 0\nmoore: yes\n";
    assert_eq!(directory.output(&["info", "delay.aig"]), facts);
    let text = directory.output(&["convert", "delay.aig"]);
    assert_eq!(text, "aag 2 1 1 1 0\n2\n4 3\n5\ni0 req[0]\no0 grant\n");
    let machine = directory.pipe(&["convert", "--to", "hoa"], directory.read("delay.aig")).stdout;
    assert!(machine.contains("controllable-AP"), "{machine}");
    directory.assert_equivalent("delay.aag", &machine);
    directory.assert_equivalent("ltl:grant & G(\"req[0]\" <-> X grant)", &text);
    directory.pipe(&["info"], "aag 1 0 0 0 1\n2 2 1").assert_refused("<stdin>:2:3: the literal 2");
}

#[test]
fn a_circuit_is_checked_against_a_formula_in_any_tools_spelling() {
    let directory = directory();
    let check = |formula: &str| directory.run(&["include", "delay.aag", &format!("ltl:{formula}")]);
    assert_eq!(check(r#"G("Req_0" <-> X "GRANT")"#).answer(), (0, "included\n"));
    let no = check("G(req_0 -> grant)");
    assert!(no.status == 1 && no.stdout.starts_with("not included\ncounterexample: "), "{no:?}");
    check("G grnat").assert_refused("did you mean `grant`?");
    check("G(grant <-> \"Grant\")").assert_refused("no input or output `Grant`");
    check("G(\"GRANT\" <-> \"Grant\")").assert_refused("may stand for");
    let explained = directory.run(&["include", "delay.aag", "ltl:G req_0", "--explain"]);
    assert!(explained.stdout.contains("accepting run of A"), "{explained:?}");
    assert_eq!(directory.pipe(&["include", "--batch", "-"], "delay.aag ltl:G(req_0)\n").status, 1);
}

#[test]
fn a_no_removes_only_a_circuit_that_was_synthesised_there() {
    let directory = directory();
    let synthesize = |formula: &str, file: &str| {
        directory.run(&["synthesize", formula, "--outputs", "g", "-o", file]).status
    };
    for file in ["old.aag", "old.aig", "old.aig.gz"] {
        assert_eq!(synthesize("ltl:G(r & s <-> X g)", file), 0);
        assert_eq!(directory.run(&["include", file, "ltl:G(r & s <-> X g)"]).status, 0);
        assert_eq!(synthesize("ltl:G(g <-> X r)", file), 1);
        assert!(!directory.path(file).exists(), "{file}");
    }
    assert_eq!(synthesize("ltl:G(g <-> X r)", "copy.aag"), 1);
    assert_eq!(directory.read("copy.aag"), COPY);
}

#[test]
fn against_tlsf_a_circuit_must_be_a_controller_of_the_right_kind() {
    let directory = directory();
    // The gate from the input to the output matters only while a latch is true, which it never is.
    directory.write("idle.aag", "aag 3 1 1 1 1\n2\n4 4\n7\n6 2 4\ni0 req_0\no0 grant\n");
    let check = |circuit: &str, kind: &str, signals: &str| {
        let info = format!("TITLE: \"\" DESCRIPTION: \"\" SEMANTICS: {kind} TARGET: {kind}");
        let main = format!("{signals} GUARANTEE {{ G(Req[0] -> F GRANT); }}");
        directory.write("spec.tlsf", format!("INFO {{ {info} }} MAIN {{ {main} }}"));
        directory.run(&["include", circuit, "spec.tlsf"])
    };
    let signals = "INPUTS { Req[1]; unused; } OUTPUTS { GRANT; }";
    for (circuit, kind) in [("copy.aag", "Mealy"), ("delay.aag", "Moore"), ("idle.aag", "Moore")] {
        assert_eq!(check(circuit, kind, signals).answer(), (0, "included\n"), "{circuit}");
    }
    check("copy.aag", "Moore", signals).assert_refused("Moore machine");
    check("copy.aag", "Mealy", "INPUTS { Req[1]; GRANT; } OUTPUTS { }")
        .assert_refused("`GRANT` is an input of the specification, but an output of the circuit");
    check("copy.aag", "Mealy", "INPUTS { } OUTPUTS { Req[1]; GRANT; }")
        .assert_refused("`Req_0` is an output of the specification");
}
