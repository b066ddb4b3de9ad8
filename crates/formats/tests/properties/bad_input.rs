//! Bad input is refused with its line, column and cause.

use omegakit_automata_core::{Acceptance, Automaton, Error, LabelId, StateId, limits};
use omegakit_formats::{self as formats, parse, parse_lasso};
use omegakit_testkit::support::{config, letters, propositions, unlimited};
use proptest::prelude::*;
use proptest::sample::{Index, select};

/// Six lines, so a body starts on line 7.
const HEADER: &str = "HOA: v1\nStates: 2\nStart: 0\nAP: 1 \"p\"\nAcceptance: 1 Inf(0)\n--BODY--\n";

fn assert_refused(error: Option<Error>, input: &str, place: (usize, usize), cause: &str) {
    let Some(Error::Syntax(error)) = error else { panic!("{input:?} gives {error:?}") };
    assert_eq!((error.line(), error.column()), place, "{input:?} gives {error}");
    assert!(error.cause().contains(cause), "{input:?} gives {error}");
}

#[test]
fn bad_files() {
    for (text, place, cause) in [
        ("", (1, 1), "no automaton"),
        ("p\nq\na,p->q", (2, 1), "second initial state, as Ultimate means it, or an accepting"),
        ("p\ra,p->p\r\na,->p\n", (3, 1), "needs a source"),
        ("hello world", (1, 1), "unknown format"),
        ("parity 1;\n0 0 0 0;", (1, 1), "looks like a game"),
        ("digraph {\n a -> b }", (1, 1), "dot is written but not read"),
        ("States: 1\n--BODY--\n--END--", (1, 1), "must start with `HOA: v1`"),
        ("HOA: v2", (1, 6), "the version `v1`"),
        ("HOA: v1\n--BODY--\n--END--", (2, 1), "`Acceptance:` is missing"),
        ("HOA: v1\nStates: 1\nStates: 1", (3, 1), "appears twice"),
        ("HOA: v1\nStates: 4000000000", (2, 9), "out of range"),
        ("HOA: v1\nStates: 99999999999999999999", (2, 9), "out of range"),
        (
            "HOA: v1\nStart: 3\nStates: 2\nAcceptance: 0 t\n--BODY--",
            (2, 8),
            "state 3 is out of range",
        ),
        ("HOA: v1\nAP: 2 \"p\"", (2, 5), "declares 2 propositions but names 1"),
        ("HOA: v1\nAP: 2 \"p\" \"p\"", (2, 5), "declared twice"),
        ("HOA: v1\nname: \"ω\" Colours: 3", (2, 11), "`Colours:` is unknown"),
        ("HOA: v1\r\nname: \"open", (2, 7), "string is never closed"),
        ("HOA: v1 /* /* */", (1, 9), "comment is never closed"),
        ("HOA: v1\nAlias: @a t\nAlias: @a f", (3, 8), "defined twice"),
        ("HOA: v1\nAlias: @a 1\nAP: 1 \"p\" Acceptance: 0 t --BODY--", (2, 11), "proposition 1"),
        ("HOA: v1\nAcceptance: 1 Inf(1)", (2, 19), "acceptance set 1 is out of range"),
        ("HOA: v1\nAcceptance: 1 (Inf(0)\n--BODY--", (3, 1), "expected `)`"),
        ("HOA: v1\nAcceptance: 1 !Inf(0)", (2, 15), "expected `Inf`"),
        ("a,p->q\nb,p,q->r", (2, 3), "cannot hold `,`"),
        ("a,p->q->r", (1, 6), "cannot hold"),
        ("a,p->q\n\n  p->q", (3, 3), "expected `letter,source->target`"),
        ("a,p->", (1, 1), "needs a source and a target"),
        ("a,p->q\nq\0", (2, 2), "NUL"),
    ] {
        assert_refused(parse(text).err(), text, place, cause);
    }
}

#[test]
fn bad_bodies() {
    for (body, place, cause) in [
        ("State: 0\n[0] 1", (8, 6), "the file ends"),
        ("State: 2", (7, 8), "state 2 is out of range"),
        ("State: 0\nState: 0", (8, 8), "listed twice"),
        ("State: 0\n[0] 2", (8, 5), "state 2 is out of range"),
        ("State: 0\n[0 & 1] 1", (8, 6), "proposition 1 is out of range"),
        ("State: 0\n[@a] 1", (8, 2), "@a is not defined"),
        ("State: 0\n[0 &] 1", (8, 5), "expected a proposition"),
        ("State: 0\n[(0] 1", (8, 4), "expected `)`"),
        ("State: 0\n[0)] 1", (8, 3), "closes nothing"),
        ("State: 0\n[0] 1 {1}", (8, 8), "acceptance set 1 is out of range"),
        ("State: 0\n[0] -1", (8, 5), "unexpected character '-'"),
        ("State: [0] 0\n[0] 1", (8, 1), "the state has a label"),
        ("State: 0\n[0] 1\n1", (9, 1), "mixed"),
        ("State: 0\n0 1 1\n--END--", (7, 8), "2^1 edges"),
        ("--END--\nHOA: v1 Acceptance: 0 t --BODY-- --END--", (8, 1), "a second automaton"),
        ("--END--\nState: 0", (8, 1), "expected `HOA:`"),
        ("--ABORT--", (7, 10), "no automaton"),
    ] {
        assert_refused(parse(format!("{HEADER}{body}")).err(), body, place, cause);
    }
}

#[test]
fn bad_encodings() {
    for (bytes, place, cause) in [
        (&b"a,p->q\nq\xff"[..], (2, 2), "not UTF-8"),
        (b"\xff\xfea\0b", (1, 2), "cut off"),
        (b"\xfe\xff\0a\xd8\0\0b", (1, 2), "damaged"),
    ] {
        assert_refused(parse(bytes).err(), &String::from_utf8_lossy(bytes), place, cause);
    }
}

#[test]
fn bad_words() {
    for (text, column, cause) in [
        ("", 1, "expected an operand"),
        ("p; q", 5, "cycle{"),
        ("cycle{}", 7, "expected an operand"),
        ("cycle{p", 8, "expected `;` or `}`"),
        ("cycle{p q}", 9, "expected an operator"),
        ("cycle{p}; q", 9, "after the cycle"),
        ("cycle{\"p}", 7, "never closed"),
        ("p; cycle{p | q}", 10, "conjunction of literals"),
        ("cycle{p & !p}", 7, "contradicts"),
    ] {
        assert_refused(
            parse_lasso(text, &propositions(&["p", "q"])).err(),
            text,
            (1, column),
            cause,
        );
    }
}

#[test]
fn nesting_is_read_up_to_the_limit() {
    let nested = |depth: usize| {
        format!("{HEADER}State: 0\n[{}0{}] 0\n--END--", "!(".repeat(depth), ")".repeat(depth))
    };
    assert_eq!(parse(nested(limits::NESTING)).unwrap().edge_count(), 1);
    let place = (8, 2 * limits::NESTING + 3);
    assert_refused(parse(nested(limits::NESTING + 1)).err(), "a deep label", place, "too deeply");
}

#[test]
fn the_builder_reports_its_first_mistake() {
    let mistake = |make: fn(&mut omegakit_automata_core::AutomatonBuilder, StateId)| {
        let mut builder = Automaton::builder(letters(&["a"]), Acceptance::buchi());
        let state = builder.add_state();
        make(&mut builder, state);
        builder.add_initial(StateId::new(9)).clone().build().unwrap_err().to_string()
    };
    assert!(mistake(|builder, _| _ = builder.atom("b")).contains("\"b\" is not in the alphabet"));
    assert!(mistake(|builder, state| _ = builder.mark_state(state, 1)).contains("mark 1"));
    let stray =
        mistake(|builder, state| _ = builder.add_edge(state, LabelId::TRUE, StateId::new(1)));
    assert!(stray.contains("state 1"));
}

proptest! {
    #![proptest_config(config(4000))]

    #[test]
    fn a_damaged_file_is_read_or_refused_at_a_place_inside_it(
        text in select(vec![
            format!("{HEADER}State: 0 \"ω\" {{0}}\n[!(0 | t) /* ] */] 0&1\nState: 1\n0 1 {{0}}\n--END--\n"),
            "[0]\n% note\na,[0]->[ω]\nb,[ω]->[0]\n[ω]\n".to_owned(),
        ]),
        edits in prop::collection::vec((any::<Index>(), 0..4usize, "[\\[\\]{}()&|!@\"\\\\/*,>\n01ω-]{0,2}"), 1..4),
    ) {
        let mut characters = Vec::from_iter(text.chars());
        for (place, length, replacement) in edits {
            let start = place.index(characters.len());
            characters.splice(start..characters.len().min(start + length), replacement.chars());
        }
        let text = String::from_iter(characters);
        match formats::read(text.as_bytes(), &unlimited()) {
            Ok(automaton) => {
                let written = formats::to_hoa(automaton)?;
                prop_assert!(formats::read(written.as_bytes(), &unlimited()).is_ok(), "{written}");
            }
            Err(Error::Syntax(error)) => {
                let line = text.split('\n').nth(error.line() - 1);
                prop_assert!(line.is_some_and(|line| error.column() <= line.chars().count() + 1));
            }
            Err(other) => prop_assert!(false, "{other}"),
        }
    }
}
