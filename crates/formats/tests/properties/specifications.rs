//! TLSF and `.part` files.

use omegakit_automata_core::{Budget, Error};
use omegakit_formats::{is_tlsf, read_part, read_tlsf};
use omegakit_logic::Specification;

const MEALY: &str = "SEMANTICS: Mealy TARGET: Mealy";

/// The definitions are on line 2, and the sections start on line 4.
fn file(info: &str, definitions: &str, sections: &str) -> String {
    format!(
        "INFO {{ {info} }} GLOBAL {{ PARAMETERS {{ size = 3; }} DEFINITIONS {{\n{definitions}\n\
         }} }} MAIN {{ INPUTS {{ a; b; r[size]; }} OUTPUTS {{ c; g[size] }}\n{sections} }}"
    )
}

fn read(text: &str) -> Result<Specification, Error> {
    read_tlsf(text.as_bytes(), &[], &Budget::unlimited())
}

fn guarantee(definitions: &str, formula: &str) -> Result<Specification, Error> {
    read(&file(MEALY, definitions, &format!("GUARANTEE {{\n{formula}; }}")))
}

#[track_caller]
fn assert_means(specification: &Specification, formula: &str) {
    assert_eq!(specification.formula(), &formula.parse().unwrap());
}

#[test]
fn expressions_expand_as_defined() {
    let definitions = "enum mode = IDLE: 0*1 BUSY: 11*,000; twice = 2 * size; \
        all(bus, i) = i == 0 : bus[0] otherwise : all(bus, i - 1) && bus[i]; \
        goal(f) = f ~ _ U h : goal(h) f ~ X !h : h otherwise : f;";
    for (text, formula) in [
        ("a -> b U c", "(a -> b) U c"),
        ("a || b && !c -> a <-> b", "(a | (b & !c)) -> (a <-> b)"),
        ("a R b R c U a W b", "(a R b) R (c U (a W b))"),
        ("NOT a AND X G F b OR c", "(!a & X G F b) | c"),
        ("a /* x /* y */ z */ && // w\n b", "a & b"),
        ("X[2] a && X[0] b && X[!] c", "X X a & b & X c"),
        ("F[1:2] a && G[0:1] b", "X(a | X a) & (b & X b)"),
        ("&&[0 <= i < size] r[i] || a", "(r_0 & r_1 & r_2) | a"),
        ("||[0 < i <= 2, j IN {0, 1 .. i - 1}] X[j] r[i]", "r_1 | (r_2 | X r_2)"),
        ("&&[0 <= i < 0] a", "true"),
        ("||[i <- {}] a", "false"),
        ("||[i IN {4, 2 .. 0} (\\) {4} (+) {1} (*) {1, 5}] r[i]", "r_0 | r_1 | r_2"),
        ("&&[s IN {a, b, a}] F s", "F a & F b"),
        ("r[+[0 <= i < 3] i - *[i IN {1, 2}] i]", "r_1"),
        ("r[|(+)[0 <= i < 2] {i, 0}|] && r[MIN {2, 1}] && r[MAX {0}]", "r_2 & r_1 & r_0"),
        ("r[(0 - 1) % 3] && r[(0 - 1) / 2 + 1] && r[twice / SIZEOF g]", "r_2 & r_0 & r_2"),
        ("all(g, 2)", "g_0 & g_1 & g_2"),
        ("goal(a U b U X !c) && goal(F a)", "c & F a"),
        ("r == IDLE", "!r_0 & r_2"),
        ("BUSY != g", "!((g_0 & g_1) | (!g_0 & !g_1 & !g_2))"),
        ("r == g", "(r_0 <-> g_0) & (r_1 <-> g_1) & (r_2 <-> g_2)"),
        ("size > 3 && r[3]", "false"),
    ] {
        assert_means(&guarantee(definitions, text).unwrap(), formula);
    }
}

#[test]
fn the_semantics_decides_how_the_sections_combine() {
    let new = "INITIALLY { a } PRESET { c } REQUIRE { b } ASSERT { g[0] } ASSUME { r[0] } GUARANTEE { g[1] }";
    let old = new.replace("REQUIRE", "REQUIREMENTS").replace("ASSERT", "INVARIANTS");
    let old = old.replace("ASSUME", "ASSUMPTIONS").replace("GUARANTEE", "GUARANTEES");
    let plain = "a -> (c & ((G b & r_0) -> (G g_0 & g_1)))";
    for (info, formula, is_moore) in [
        (MEALY, plain, false),
        ("SEMANTICS: Moore TARGET: Mealy", plain, true),
        ("SEMANTICS: Mealy,Strict", "a -> (c & (g_0 W !b) & ((G b & r_0) -> g_1))", false),
        ("SEMANTICS: Mealy TARGET: Moore", "a -> (X c & ((G b & r_0) -> (G X g_0 & X g_1)))", true),
    ] {
        for sections in [new, &old] {
            let specification = read(&file(info, "", sections)).unwrap();
            assert_means(&specification, formula);
            assert_eq!((specification.is_moore(), specification.is_finite()), (is_moore, false));
        }
    }
}

#[test]
fn finite_words_keep_their_strong_steps() {
    let sections = "GUARANTEE { X[!] a; X[!2] b; G[0:1!] c; F[!1:1] X a }";
    let specification = read(&file("SEMANTICS: Finite,Moore", "", sections)).unwrap();
    assert!(specification.is_finite());
    assert_means(&specification, "X[!] a & X[!] X[!] b & (c & X[!] c) & X[!] X a");
}

#[test]
fn a_bus_of_an_enumeration_keeps_to_its_values() {
    let sections = "INPUTS { light seen }\nOUTPUTS { light shown }";
    let specification = read(&file(MEALY, "enum light = OFF: 00 ON: 1*;", sections)).unwrap();
    assert_means(
        &specification,
        "G((!seen_0 & !seen_1) | seen_0) -> G((!shown_0 & !shown_1) | shown_0)",
    );
    assert_eq!(specification.guarantees()[0].name(), "OUTPUTS, line 5");
}

#[test]
fn parameters_are_replaced_and_checked() {
    let text = file(MEALY, "", "");
    let with = |parameters| read_tlsf(text.as_bytes(), parameters, &Budget::unlimited());
    assert_eq!(with(&[("size", 1)]).unwrap().outputs(), ["c", "g_0"]);
    assert!(with(&[("szie", 1)]).unwrap_err().to_string().ends_with("did you mean `size`?"));
    assert!(with(&[("size", 1), ("size", 2)]).is_err());
    assert!(with(&[("size", -1)]).is_err());
}

#[test]
fn an_error_has_its_place_and_cause() {
    for (definitions, formula, line, column, cause) in [
        ("", "a && sise", 5, 6, "did you mean `size`?"),
        ("", "a & b", 5, 3, "did you mean `&&`?"),
        ("", "(a || b", 5, 8, "expected `)`"),
        ("", "a || r[3]", 5, 6, "no bit 3"),
        ("", "G r", 5, 1, "the whole bus `r`"),
        ("", "size", 5, 1, "expected a formula"),
        ("", "r[1 / 0]", 5, 5, "division by zero"),
        ("", "r[9223372036854775807 + 1]", 5, 23, "64 bits"),
        ("", "X[9999999999] a", 5, 1, "the limit is"),
        ("", "&&[0 <= i < 9999999999] a", 5, 11, "the limit is"),
        ("", "&&[i < 3] a", 5, 6, "expected a variable"),
        ("", "F[2:1] a", 5, 1, "is empty"),
        ("", "a /* b", 5, 3, "never closed"),
        ("f(i) = f(i + 1);", "f(0)", 2, 8, "recursion of `f`"),
        ("", "GF a", 5, 4, "put blanks"),
        ("f(x) = f(x U x);", "f(a)", 2, 12, "the text of the expansion"),
        ("k = k;", "k", 2, 5, "recursion of `k`"),
        ("f(i) = i > 0 : a;", "f(0)", 5, 1, "no case of `f`"),
        ("f(i) = a;", "f(0, 1)", 5, 1, "takes 1 argument, not 2"),
        ("f(i) = i : a;", "f(b)", 2, 8, "true or false"),
        ("size = 1;", "a", 2, 1, "declared twice"),
        ("enum e = A: 0 B: 10;", "a", 2, 18, "bits"),
    ] {
        let Err(Error::Syntax(error)) = guarantee(definitions, formula) else {
            panic!("{formula}")
        };
        assert!(error.cause().contains(cause), "{formula}: {error}");
        assert_eq!((error.line(), error.column()), (line, column), "{formula}");
    }
    let clash = read(&file(MEALY, "", "OUTPUTS { r_1 }")).unwrap_err();
    assert!(clash.to_string().contains("a bit of a bus"));
}

#[test]
fn depth_needs_no_stack() {
    let nested =
        |open: &str, close: &str| format!("{}a{}", open.repeat(50_000), close.repeat(50_000));
    assert_means(&guarantee("", &nested("(", ")")).unwrap(), "a");
    assert_means(&guarantee("same(f) = f;", &nested("same(", ")")).unwrap(), "a");
    let recursive =
        guarantee("far(i) = i == 0 : a otherwise : X far(i - 1);", "far(50000)").unwrap();
    assert!(recursive.formula() == guarantee("", &nested("X ", "")).unwrap().formula());
}

#[test]
fn a_file_that_is_cut_off_is_refused() {
    let text = file(
        "TITLE: \"é\\\"\" TAGS: x, y SEMANTICS: Mealy",
        "enum e = A: 0*; f(x) = x;",
        "ASSERT { F[0:1] f(a) }",
    );
    assert!(read(&text).is_ok() && is_tlsf(format!("// note\n{text}").as_bytes()));
    assert!(text.char_indices().all(|(end, _)| read(&text[..end]).is_err()));
    assert!(!is_tlsf(b"INFO,p->q"));
}

#[test]
fn part_files_have_several_spellings() {
    for text in [".inputs a b\n.outputs c", "# note\r\n.outputs:c\r\n.inputs : a, b\r\n"] {
        let signals = read_part(text.as_bytes()).unwrap();
        assert_eq!([signals.inputs.unwrap(), signals.outputs], [&["a", "b"][..], &["c"]]);
    }
    for text in [".inputs a", ".inputs a\n.outputs a", ".input a\n.outputs b"] {
        assert!(matches!(read_part(text.as_bytes()), Err(Error::Syntax(_))), "{text}");
    }
}
