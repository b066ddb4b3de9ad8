//! TLSF and `.part` files as operands.

use crate::support::Directory;

const COPY: &str = "INFO { SEMANTICS: Mealy TARGET: Mealy }
GLOBAL { PARAMETERS { width = 1; } }
MAIN { INPUTS { In[width]; } OUTPUTS { Out[width]; }
ASSERT { &&[0 <= i < width] (In[i] <-> Out[i]); } }";

fn directory() -> Directory {
    let directory = Directory::new();
    directory.write("copy.tlsf", COPY);
    directory
}

#[test]
fn tlsf_gives_a_circuit_or_the_machine_that_is_asked_for() {
    let directory = directory();
    let circuit = directory.output(&["synthesize", "copy.tlsf", "--param", "width=2"]);
    assert!(circuit.starts_with("aag ") && circuit.contains("o1 Out_1\n"), "{circuit}");
    assert!(directory.pipe(&["synthesize"], COPY).answer().1.starts_with("aag "));
    directory.output(&["synthesize", "copy.tlsf", "--outputs", "Out_0", "-o", "machine.hoa"]);
    assert_eq!(directory.run(&["include", "machine.hoa", "copy.tlsf"]).verdict().0, 0);
    assert_eq!(directory.run(&["include", "ltl:G In_0", "copy.tlsf"]).verdict().0, 1);
}

#[test]
fn moore_semantics_counts_and_the_core_names_its_line() {
    let ended = directory().pipe(&["synthesize", "--core"], COPY.replace("Mealy", "Moore"));
    let (status, text) = ended.answer();
    assert!(status == 1 && text.contains("ASSERT, line 4: "), "{text}");
}

#[test]
fn options_must_fit_the_file() {
    let directory = directory();
    for (option, value, cause) in [
        ("--param", "widht=2", "did you mean `width`?"),
        ("--outputs", "In_0", "--outputs lists `In_0`"),
        ("--inputs", "", "--inputs lacks `In_0`"),
        ("--to", "ltl", "a controller is no formula"),
    ] {
        directory.run(&["synthesize", "copy.tlsf", option, value]).assert_refused(cause);
    }
    directory
        .run(&["convert", "ltl:a", "--to", "ltl", "--param", "n=1"])
        .assert_refused("only a TLSF file");
}

#[test]
fn finite_semantics_reaches_every_command() {
    let directory = Directory::new();
    let text = "INFO { SEMANTICS: Finite,Moore } MAIN { OUTPUTS { a } GUARANTEE { X[!] a } }";
    directory.write("finite.tlsf", text);
    let ended = directory.run(&["convert", "finite.tlsf", "--to", "ltl"]);
    assert_eq!((ended.status, &ended.stdout[..]), (0, "X[!] a\n"));
    assert!(ended.stderr.contains("finite words"));
    for command in ["convert", "translate"] {
        assert!(directory.output(&[command, "finite.tlsf"]).contains("finite-words:"));
    }
    let ended = directory.run(&["empty", "finite.tlsf"]);
    assert!(ended.status == 1 && !ended.stdout.contains("cycle"));
    directory.output(&["synthesize", "finite.tlsf", "-o", "right.aag"]);
    directory.write("never.aag", "aag 0 0 0 1 0\n0\no0 a\n");
    assert_eq!(directory.run(&["include", "right.aag", "finite.tlsf"]).verdict().0, 0);
    assert_eq!(directory.run(&["include", "never.aag", "finite.tlsf"]).verdict().0, 1);
    directory.run(&["ltlsynt", "--tlsf", "finite.tlsf"]).assert_refused("Finite");
}

#[test]
fn include_sets_parameters() {
    let directory = Directory::new();
    let text = "INFO { SEMANTICS: Mealy } GLOBAL { PARAMETERS { n = 1; } }
        MAIN { INPUTS { a } OUTPUTS { b } ASSERT { a <-> X[n] b } }";
    directory.write("delay.tlsf", text).write("list", "two.aag delay.tlsf");
    directory.output(&["synthesize", "delay.tlsf", "--param", "n=2", "-o", "two.aag"]);
    assert_eq!(directory.run(&["include", "two.aag", "delay.tlsf"]).status, 1);
    assert_eq!(directory.run(&["include", "two.aag", "delay.tlsf", "--param", "n=2"]).status, 0);
    assert_eq!(directory.run(&["include", "--batch", "list", "--param", "n=2"]).status, 0);
    directory.run(&["include", "two.aag", "ltl:a", "--param", "n=2"]).assert_refused("only a TLSF");
}

#[test]
fn a_split_game_is_refused() {
    let directory = Directory::new();
    let text = r#"HOA: v1 Start: 0 AP: 2 "i" "o" Acceptance: 0 t controllable-AP: 1
        spot-state-player: 0 1 --BODY-- State: 0 [t] 1 State: 1 [1] 0 --END--"#;
    directory.write("split.hoa", text).run(&["synthesize", "split.hoa"]).assert_refused("split");
    assert_eq!(directory.run(&["info", "split.hoa"]).status, 0);
}

#[test]
fn a_part_file_splits_the_formulas_beside_it() {
    let directory = Directory::new();
    directory.write("spec.ltl", "answer: G(r -> g)\nlive: GF r -> GF g\nquiet: G !g\n");
    directory.write("spec.part", ".inputs: r\n.outputs: g\n");
    assert_eq!(directory.run(&["synthesize", "spec.ltl", "--core"]).answer().0, 1);
    assert!(
        directory.run(&["synthesize", "spec.ltl", "--core"]).answer().1.contains("quiet: G !g")
    );
    assert_eq!(directory.run(&["synthesize", "spec.ltl", "--outputs", "r,g"]).answer().0, 0);
    directory.write("spec.part", ".inputs r\n.output g\n");
    directory.run(&["synthesize", "spec.ltl"]).assert_refused("spec.part:2:1:");
}
