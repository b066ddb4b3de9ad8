//! Malformed certificates.

use omegakit_checker::{Question, check};

use crate::{by_product, rejection};

const ALL: &[u8] = b"HOA: v1 Start: 0 Acceptance: 0 t --BODY-- State: 0 [t] 0 --END--";

#[track_caller]
fn assert_rejected(text: &str, expected: &str) {
    let proof = text.replace("; ", "\n");
    let reason = rejection(check(Question::Inclusion(ALL, ALL), proof.as_bytes()), text);
    assert!(reason.contains(expected), "{text}: {reason}");
}

#[test]
fn the_preamble_is_checked() {
    assert_rejected("", "line 1: expected `omegakit-certificate`");
    assert_rejected("omegakit-certificate 3", "version 3");
    for saved_otherwise in ["omegakit-certificate 1\rpropositions\r", "o\0m\0"] {
        assert_rejected(saved_otherwise, "unpacked UTF-8 text with line feeds");
    }
    let many: String = (0..2049).map(|name| format!(" \"{name}\"")).collect();
    for (text, expected) in [
        ("goal A B", "line 2: expected `propositions` or `letters`"),
        ("letters; goal A B; rule product; end", "named letters"),
        ("propositions a", "double quotes"),
        (r#"propositions "a""b""#, "double quotes"),
        (r#"propositions "\n""#, "double quotes"),
        (r#"propositions "\u{d800}""#, "double quotes"),
        (r#"propositions "\u{1b}" "\u{1B}""#, r#""\u{1b}" comes twice"#),
        (&format!("propositions{many}"), "the limit is 2048"),
        ("propositions; states C", "`A` or `B`"),
        ("propositions; function 0 0 1", "proposition 0 is not defined"),
        (r#"propositions "a"; function 0 2 1"#, "function 2 is not defined"),
        (r#"propositions "a"; function 0 0 1; function 0 2 1"#, "later proposition"),
        (r#"propositions "a" "b"; function 0 0 1; function 1 0 2"#, "later proposition"),
        ("propositions; goal A A", "expected `A B`"),
        ("propositions", "`goal A B` is missing"),
    ] {
        assert_rejected(&format!("omegakit-certificate 1; {text}"), expected);
    }
}

#[test]
fn a_goal_refers_only_to_what_is_defined() {
    for (text, expected) in [
        ("rule product", "expected `end`"),
        ("rule product; end; end", "the end of the file"),
        ("rule product; end; goal A B", "comes twice"),
        ("rule magic", "expected `product`"),
        ("rule product now", "line 4: unexpected \"now\""),
        ("merge 0 -1", "unexpected"),
        ("copy 0 2 0", "flag 2"),
        ("copy 0 1 1; move 0 1", "copy 1 is not defined"),
        ("copy 0 1 1; move 1 0", "copy 1 is not defined"),
        ("rule simulation; pair 0 4294967296", "expected a number"),
        ("rule simulation; pair 0 0x", "expected a number"),
        ("rule forward; start 0 4000000000", "macrostate 4000000000 is not defined"),
        ("rule forward; macrostate 0 0 / 0", "`:`"),
        ("rule forward; macrostate 0; step 0 2 0", "label 2 is not defined"),
        ("rule forward; cover 0 1 2", "a letter is not defined"),
    ] {
        assert_rejected(
            &format!("omegakit-certificate 1; propositions; goal A B; {text}"),
            expected,
        );
    }
}

#[test]
fn blanks_and_line_ends_are_free() {
    assert_eq!(by_product(ALL, ALL, "\r\n  propositions\t\"a\"  \"b c\" \r\n"), Ok(()));
}

#[test]
fn the_longest_functions_fit_the_stack() {
    let names = |prefix: &str| (0..2048).map(|it| format!(" \"{prefix}{it}\"")).collect::<String>();
    let all = (0..2048).map(|it| it.to_string()).collect::<Vec<_>>().join("&");
    let file = |prefix, label: &str| {
        let header = format!("HOA: v1 AP: 2048{} Start: 0 Acceptance: 0 t", names(prefix));
        format!("{header} --BODY-- State: 0 [{label}] 0 --END--")
    };
    let (a, b) = (file("a", &all), file("b", &all));
    rejection(by_product(a, b, &format!("propositions{}", names("c"))), "long labels");
}
