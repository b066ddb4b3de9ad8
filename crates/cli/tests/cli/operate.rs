//! The operations, the shape options, and commands as filters.

use crate::support::Directory;

fn infinitely_often(name: &str) -> String {
    format!(
        "HOA: v1 Start: 0 AP: 1 \"{name}\" controllable-AP: 0 Acceptance: 1 Inf(0)\n\
         --BODY-- State: 0 [0] 0 {{0}} [!0] 0 --END--\n"
    )
}

fn folder() -> Directory {
    let folder = Directory::new();
    folder.write("a", infinitely_often("a")).write("b", infinitely_often("b"));
    folder
}

#[test]
fn operations_have_their_languages() {
    let folder = folder();
    let words = ["cycle{a & b}", "cycle{a & !b}", "cycle{!a & b}", "cycle{!a & !b}"];
    for (command, expected) in
        [("product", [0, 1, 1, 1]), ("union", [0, 0, 0, 1]), ("difference", [1, 0, 1, 1])]
    {
        let result = folder.output(&[command, "a", "b"]);
        let found = words.map(|word| folder.pipe(&["accepts", word], &result).verdict().0);
        assert_eq!(found, expected, "{command}");
    }
}

#[test]
fn repeated_operands_add_no_sets_and_controllable_names_follow() {
    let folder = folder();
    let product = folder.output(&["product", "a", "b", "a", "a"]);
    assert!(product.contains("Acceptance: 2 ") && product.contains("controllable-AP: 0 1\n"));
    folder.write("both", product);
    let renamed = folder.output(&["rename", "both", "--map", "a=x"]);
    assert!(renamed.contains("\"x\" \"b\"") && renamed.contains("controllable-AP: 0 1\n"));
    let projected = folder.output(&["project", "both", "--hide", "a"]);
    assert!(projected.contains("controllable-AP: 0\n"));
    folder.assert_equivalent("b", &projected);
    folder.run(&["project", "a", "--hide", "c"]).assert_refused("no proposition \"c\"");
}

#[test]
fn a_difference_of_named_letters_stays_so() {
    let folder = Directory::new();
    folder.write("all", "a,p->p\nb,p->p\n").write("only", "a,q->q\n");
    folder.write("rest", "p\na,p->p\nb,p->q\na,q->q\nb,q->q\nq\n");
    folder.assert_equivalent("rest", &folder.output(&["difference", "all", "only"]));
    let rabin = folder.output(&["convert", "rest", "--acceptance", "rabin"]);
    assert!(rabin.contains("acc-name: Rabin 1\n"), "{rabin}");
}

#[test]
fn an_impossible_shape_is_refused_but_is_a_preference_for_autfilt() {
    let folder = folder();
    let ended = folder.run(&["complement", "a", "--deterministic", "--acceptance", "buchi"]);
    ended.assert_refused("no deterministic Büchi");
    assert!(folder.output(&["autfilt", "-DB", "--complement", "a"]).contains("acc-name: Buchi\n"));
    assert!(
        folder.output(&["autfilt", "-D", "-pmax odd", "a"]).contains("acc-name: parity max odd")
    );
}

#[test]
fn synthesis_takes_its_outputs_from_the_header_or_the_option() {
    let folder = folder();
    folder.write("machine", folder.output(&["synthesize", "a"]));
    assert_eq!(folder.run(&["include", "machine", "a"]).verdict(), (0, "included\n"));
    let ended = folder.run(&["synthesize", "a", "--outputs", ""]);
    assert_eq!((ended.status, ended.stdout.as_str()), (1, "unrealizable\n"));
}

#[test]
fn an_empty_stream_passes_through_but_has_no_verdict() {
    let folder = folder();
    assert_eq!(folder.pipe(&["reduce"], "").answer(), (0, ""));
    folder.pipe(&["universal"], "").assert_refused("no automaton");
}
