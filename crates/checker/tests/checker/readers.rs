//! Each file is read as the language that its format says.

use std::io::Write;

use omegakit_checker::Failure;

use crate::{by_product, rejection};

fn hoa(text: &str) -> String {
    format!(r#"HOA: v1 AP: 2 "a" "b" Start: 0 {text} --END--"#)
}

fn always(label: &str) -> String {
    hoa(&format!("Acceptance: 0 t --BODY-- State: 0 [{label}] 0"))
}

/// Both must be deterministic.
#[track_caller]
fn assert_same(a: impl AsRef<[u8]>, b: impl AsRef<[u8]>, alphabet: &str) {
    let text = String::from_utf8_lossy(a.as_ref());
    assert_eq!(by_product(&a, &b, alphabet), Ok(()), "{text}");
    assert_eq!(by_product(&b, &a, alphabet), Ok(()), "{text}");
}

#[test]
fn spellings_of_one_hoa_automaton() {
    let plain = hoa("Acceptance: 1 Inf(0) --BODY-- State: 0 [0&!1] 0 {0} [!0] 0");
    let deep = format!("{}0{}", "(!!".repeat(200_000), ")".repeat(200_000));
    for text in [
        hoa("Acceptance: 1 Inf(0)--BODY--State:0\"x\"[!(!0|1)]0{0}[!0&1|!0&!1|f]0"),
        hoa("Acceptance: 1 Inf(!0) --BODY-- State: 0 [0&!1] 0 [!0] 0 {0}"),
        hoa("Acceptance: 2 Inf(0) | Fin(1) & f --BODY-- State: 0 [0&!1] 0 {0 0} [!0] 0"),
        hoa("Acceptance: 2 Inf(0) & Inf(1) --BODY-- State: 0 {1} [0&!1] 0 {0} [!0] 0"),
        hoa("Acceptance: 1 Inf(0) --BODY-- State: 0 0 0 {0} 0 1"),
        hoa("Alias: @0 1 | !0 Acceptance: 1 Inf(0) --BODY-- State: 0 [!@0] 0 {0} [!0] 0"),
        hoa("Acceptance: 1 Inf(0) --BODY-- State: 0 [/*]/**/*/0&!1] 0 {0} [/*]*/!0] 0"),
        hoa(r#"x: 1 "--END-- \" /*" Acceptance: 1 Inf(0) --BODY-- State: 0 [0&!1] 0 {0} [!0] 0"#),
        hoa(&format!("Acceptance: 1 Inf(0) --BODY-- State: 0 [{deep}&!1] 0 {{0}} [!0] 0")),
        r#"HOA: v1.1 AP: 3 "\b" "c" "a" States: 4000000000 Start: 3999999999 Acceptance: 1 Inf(0)
           --BODY-- State: 3999999999 [2&!0] 3999999999 {0} [!2] 3999999999 --END--"#
            .into(),
        format!("VAR_MAP: {{'x': 1}}\r\nHOA: v1 Start: 0&1 --ABORT--\u{feff}{plain}"),
    ] {
        assert_same(text, &plain, "propositions");
    }
    let labelled = hoa("Acceptance: 0 t --BODY-- State: [0] 0 0");
    assert_same(labelled, always("0"), "propositions");
    rejection(by_product(always("0"), always("1"), "propositions"), "other propositions");
}

#[test]
fn spellings_of_one_automaton_with_named_letters() {
    let plain = "p\na b,p->q\n,q->p\np";
    let utf16 = |unit: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(unit).collect();
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packed.write_all(plain.as_bytes()).unwrap();
    let files: [Vec<u8>; 8] = [
        "\u{feff}% x,y->z\r\n\r\n a b , [1 -] -> > \r,>->[1 -]\n".into(),
        "a b,p->q\nq\n,q->p\nc,q->r\nc,r->r".into(),
        "des (1, 2, 4000000000)\n(0, \"\", 1)\n( 1 , \"a b\" , 0 )".into(),
        utf16(u16::to_le_bytes, plain),
        utf16(u16::to_be_bytes, plain),
        utf16(u16::to_be_bytes, &format!("\u{feff}{plain}")),
        plain.replace('\n', "\r").into(),
        packed.finish().unwrap(),
    ];
    files.iter().for_each(|file| assert_same(file, plain, "letters"));
    assert_same("des (0,1,1)\n(0, f(1, 2), 0)", "des (0,1,1)\n(0,\"f(1,2)\",0)", "letters");
    assert_same("[0]\n[1]", "a,p->p\nq", "letters");
}

#[test]
fn bad_files_are_bad_input_whatever_the_certificate() {
    let body = |text: &str| hoa(&format!("States: 2 Acceptance: 1 t --BODY-- State: {text}"));
    let header = |text: &str| hoa(&format!("{text} --BODY--"));
    for (text, expected) in [
        (body("0 [t] 2"), "a state below 2"),
        (body("0 [2] 0"), "a proposition below 2"),
        (body("0 [t] 0 {1}"), "a set below 1"),
        (body("0 [(0] 0"), "`)`"),
        (body("0 [@a] 0"), "not defined"),
        (body("0 0 0 0"), "2^2 edges"),
        (body("0 0 0 0 [t] 0"), "2^2 edges"),
        (body("[t] 0 [t] 0"), "both"),
        (body("0 State: 0"), "twice"),
        (body("0 /* /* */"), "found \"/*"),
        (body("0").repeat(2), "second automaton"),
        (header(""), "`Acceptance:` is missing"),
        (header("Acceptance: 0 t Acceptance: 0 f"), "twice"),
        (header("Acceptance: 1 !Inf(0)"), "a condition"),
        (header("Acceptance: 0 t States: 0"), "out of range"),
        (header("Acceptance: 0 t Alias: @a 2"), "out of range"),
        (header("Acceptance: 0 t Alias: @a 0 Alias: @a 1"), "twice"),
        (header("Acceptance: 0 t Weights: 1"), "unknown"),
        (header("Acceptance: 0 t name: \"x"), "a header or"),
        (header("Acceptance: 0 t name: ?"), "a header or"),
        (body("0") + " ?", "`HOA: v1`"),
        (body("0 [t] 4294967296"), "a state below 2"),
        ("HOA: v1.1: Acceptance: 0 t --BODY-- --END--".into(), "`HOA: v1`"),
        ("HOA: v1 AP: 2 \"\x1b\" \"\x1b\"".into(), r#""\u{1b}" comes twice"#),
        ("HOA: v2".into(), "`HOA: v1`"),
        (" \n".into(), "no automaton"),
        ("% only this".into(), "no automaton"),
        ("some words".into(), "unknown format"),
        ("a,p->p\0".into(), "not text"),
        ("p\na,p,q->r".into(), "line 2"),
        ("p\nq\na,p->q".into(), "initial or an accepting"),
        ("des (0,2,1)\n(0,a,0)".into(), "declares 2"),
        ("des (1,0,1)".into(), "out of range"),
        ("des (0,1,2)\n(0,a,0 1/2 1)".into(), "line 2"),
        ("a,p->p".into(), "one side has named letters"),
    ] {
        match by_product(always("t"), &text, "malformed") {
            Err(Failure::BadInput { operand: 1, cause }) if cause.contains(expected) => {}
            other => panic!("{text}: {other:?}"),
        }
    }
}

#[test]
fn a_finite_trace_is_not_overlooked() {
    let (stops, ticks) = ("des (0,2,2)\n(0,tick,0)\n(0,crash,1)", "des (0,1,2)\n(0,tick,0)");
    let outcome = by_product(stops, ticks, "letters");
    assert!(matches!(outcome, Err(Failure::NotValid(_))), "{outcome:?}");
    assert_eq!(by_product(ticks, stops, "letters"), Ok(()));
    // Version 1 pairs no state that only leads to a deadlock.
    let proof = b"omegakit-certificate 1\nletters\ngoal A B\nrule simulation\npair 0 0\nend";
    let against = |right: &str| {
        omegakit_checker::check(
            omegakit_checker::Question::Inclusion(stops.as_bytes(), right.as_bytes()),
            proof,
        )
    };
    assert!(against(stops).is_ok() && against(ticks).is_err());
}
