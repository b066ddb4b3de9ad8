//! The spellings of other tools mean what they mean there.

use omegakit_automata_core::Error;
use omegakit_logic::Formula;

fn parsed(text: &str) -> Formula {
    text.parse().unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn formulas_as_people_type_them() {
    let rows = include_str!("../data/ltl-syntax.tsv").lines().skip(1);
    let more = [
        ("□(a → ◇b) ∧ ¬○c", "G(a -> F b) & !X c"),
        ("G[1:2] a", "X a & X X a"),
        ("F[2..] a", "X X F a"),
        ("X[!] a Ub", "(X a) U b"),
        ("a\r\n  && X[0]\tb\n", "a & b"),
        ("tt U Xff", "false"),
        ("F[]a", "F G a"),
        ("False | xor", "xor"),
    ];
    for (text, meaning) in rows.map(|row| row.split_once('\t').unwrap()).chain(more) {
        match meaning {
            "error" => assert!(matches!(text.parse::<Formula>(), Err(Error::Syntax(_))), "{text}"),
            _ => assert!(
                omegakit_testkit::equivalent(parsed(text), parsed(meaning)).unwrap().holds(),
                "{text}"
            ),
        }
    }
}
