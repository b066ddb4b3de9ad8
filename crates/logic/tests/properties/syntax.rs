//! Formulas as text.

use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_logic::{Formula, Syntax, parse, parse_conjunction, parse_requirements};
use omegakit_testkit::formulas::{formula, past_formula};
use omegakit_testkit::support::config;
use proptest::prelude::*;

fn parsed(text: &str) -> Formula {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn an_error_has_its_place_and_names_its_cause() {
    for (text, column, cause) in [
        ("G(a -> Oa)", 8, "write \"Oa\" for the name, or O a"),
        ("a W[0..2] b", 3, "take no bounds"),
        ("O[1..2!] a", 1, "expected bounds"),
        ("G(x + y < 3)", 7, "arithmetic"),
        ("G(x < 3 * y)", 3, "arithmetic"),
        ("G(x < y)", 3, "expected a number"),
        ("G(x < 3ms)", 3, "expected a number"),
        ("G(Fx > 1)", 3, "may be a name or `F x`"),
        ("id = 9007199254740993", 1, "15 significant digits"),
        ("mode = idle & idle", 1, "may be a value or another signal"),
        ("AG a", 1, "CTL"),
        ("{a;b}[]-> c", 1, "PSL"),
        ("G 0 < x < 3", 9, "one variable and one constant"),
        ("G “a”", 3, "plain double quotes"),
        ("F[3..1] a", 1, "reversed"),
        ("X[99999999999] a", 1, "limit"),
        ("F[18446744073709551614..18446744073709551615] a", 1, "limit"),
        ("a U", 4, "expected an operand"),
        ("(a", 3, "expected `)`"),
        ("a)", 2, "closes nothing"),
        ("\"a", 1, "never closed"),
        ("", 1, "expected an operand"),
    ] {
        let Err(Error::Syntax(error)) = text.parse::<Formula>() else { panic!("{text}") };
        assert!(error.column() == column && error.cause().contains(cause), "{text}: {error}");
    }
}

#[test]
fn the_spellings_of_other_tools_are_read() {
    for (text, meaning) in [
        ("GO(a) & YYb & HZ !c", "G O a & \"YYb\" & H Z !c"),
        ("Y S O T H -> Z", "(\"Y\" S (\"O\" T \"H\")) -> \"Z\""),
        ("NOT a AND wX b OR True THEN c IFF d", "!a & X b | true -> c <-> d"),
        ("G [1,2] a xnor H[0,1] b", "!(X(a & X a) xor (b & Z b))"),
        ("O[<=1] a | O[<1+1] b | O[=2] c", "(a | Y a) | (b | Y b) | Y Y c"),
        ("LAST V (FTP -> a)", "X false R (!Y true -> a)"),
        ("mode = idle | next != idle", "mode = \"idle\" | next != \"idle\""),
        ("G !LAST", "G !\"LAST\""),
        ("a U[1..] b & Z[2] c", "a & X(a U b) & Z Z c"),
        ("G !x>=-3.5e1 | 2<\"y z\"", "G !\"x >= -3.5e1\" | \"\\\"y z\\\" > 2\""),
        ("U <= 5 & a<->b & c = TRUE", "\"U <= 5\" & a <-> b & c"),
    ] {
        assert_eq!(parsed(text), parsed(meaning), "{text}");
    }
}

#[test]
fn long_chains_can_be_shown_with_their_bounds() {
    let text = "G(O[2..50] a -> (X[7] b & (c U[0..9!] (d | H[0..3] e))))";
    assert_eq!(format!("{:#}", parsed(text)), text);
}

#[test]
fn a_doubtful_word_is_an_error_that_shows_both_spellings() {
    for (word, cut) in [
        ("Fan", "F an"),
        ("GPS", "G PS"),
        ("Go", "G o"),
        ("G_on", "G _on"),
        ("GFail", "G F ail"),
        ("XFER", "X F ER"),
    ] {
        let error = format!("G F {word}").parse::<Formula>().unwrap_err().to_string();
        assert!(error.contains(&format!("\"{word}\"")) && error.contains(cut), "{error}");
    }
    assert!("a\nReady".parse::<Formula>().unwrap_err().to_string().contains("R eady"));
}

#[test]
fn a_known_name_decides_how_a_word_is_cut() {
    for (text, names, meaning) in [
        ("G !Fail", &["Fail"][..], "G !\"Fail\""),
        ("G !Fx", &["Fx", "x"], "G !\"Fx\""),
        ("GFail", &["ok|Fail"], "G \"Fail\""),
        ("Fgrant", &["grant"], "F grant"),
        ("G(X -> X X)", &["X"], "G(\"X\" -> X \"X\")"),
        ("G F 1 & tt", &["0", "1", "tt"], "G F \"1\" & \"tt\""),
        ("ready -> Xready", &[], "ready -> X ready"),
        ("\"Fail\" -> X Fail", &[], "\"Fail\" -> X \"Fail\""),
        ("GFa & XXp0 & Gr_1 & (a UGb)", &[], "G F a & X X p0 & G r_1 & (a U G b)"),
    ] {
        let read = parse(text, &Syntax::default().names(names), &Budget::unlimited());
        assert_eq!(read, Ok(parsed(meaning)), "{text}");
    }
    let spots = parse("Fgrant | tt", &Syntax::default().like_spot(true), &Budget::unlimited());
    assert_eq!(spots, Ok(parsed("F grant | \"tt\"")));
}

#[test]
fn a_file_is_the_conjunction_of_its_lines() {
    let read = |text| parse_conjunction(text, &Syntax::default(), &Budget::unlimited());
    for (text, meaning) in [
        ("a -> b\nc", "(a -> b) & c"),
        ("// x, y\r\nR1: a ->  # why\r\n\r\n b\rR: G(c\n& \"#\")", "(a -> b) & G(c & \"#\")"),
        ("a\nReady", "a & Ready"),
        ("G a\n& F b\n& c", "G a & F b & c"),
        ("(a | b)\n->\nc & d", "(a | b) -> (c & d)"),
        ("LTLSPEC G a; -- why\nLTLSPEC NAME b := b --> c;", "G a & (b -> c)"),
        ("a\nS b\nT -> a\nU > 3", "(a S b) & (T -> a) & \"U > 3\""),
        (
            "LTLSPEC a <-> b -> c | d xor e U f U g\na <-> b -> c",
            "((a <-> b) -> ((c | d) xor ((e U f) U g))) & (a <-> (b -> c))",
        ),
        ("door open: F[0:1] a", "a | X a"),
    ] {
        assert_eq!(read(text), Ok(parsed(meaning)), "{text}");
    }
    for (text, line, cause) in [
        ("a -> b\n& c", 2, "`&` that starts"),
        ("a\n& b -> c", 2, "`&` that starts"),
        ("x: a\nx: b", 2, "two requirements"),
        ("a\n\nb c", 3, "expected an operator"),
        ("# nothing", 1, "no formula"),
    ] {
        let Err(Error::Syntax(error)) = read(text) else { panic!("{text}") };
        assert!(error.line() == line && error.cause().contains(cause), "{text}: {error}");
    }
    let all = parse_requirements("\nfirst: a &\nb\nc", &Syntax::default(), &Budget::unlimited());
    assert_eq!(Vec::from_iter(all.unwrap().iter().map(|it| it.name())), ["first", "4"]);
}

#[test]
fn bounds_are_spelled_out_within_the_budget() {
    let small = Budget::unlimited().with_memory(1 << 20);
    assert_eq!(parse("F[0..999999] b", &Syntax::default(), &small), Err(Limit::Memory.into()));
}

proptest! {
    #![proptest_config(config(2000))]

    #[test]
    fn the_text_of_a_formula_reads_back(formula in prop_oneof![formula(5), past_formula(4)], name in "[FGXUa1\"\\\\ u{}\n]{0,4}|true|xor|tt") {
        let named = formula.until(Formula::atom(&name).next());
        prop_assert_eq!(parsed(&named.to_string()), named.clone());
        prop_assert_eq!(parsed(&format!("{named:#}")), named);
    }

    #[test]
    fn any_text_is_a_formula_or_a_syntax_error(text in "([FGXUOSa1é <=.;\"()!&\\[\\]\\\\]|->|\\.\\.){0,12}") {
        prop_assert!(matches!(text.parse::<Formula>(), Ok(_) | Err(Error::Syntax(_))));
    }
}
