//! Mata's `.mata`, where `%Initial` and `%Final` are plain lists and no name is quoted.

use super::File;
use super::hoa::{add, formula};
use super::tokens::Tokens;
use crate::Checked;
use crate::automaton::{EDGE_BYTES, Edge};
use crate::condition::{Condition, Term};
use crate::limits::Meter;
use crate::tables::{NAME_BYTES, Numbering};

const WITHOUT_MEANING: [&str; 6] = [
    "%Name",
    "%States-auto",
    "%States-marked",
    "%Alphabet-auto",
    "%Alphabet-marked",
    "%Alphabet-numbers",
];

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let lines = text.lines().flat_map(|line| line.split('\r')).map(str::trim);
    (1..).zip(lines).filter(|(_, line)| !line.is_empty() && !line.starts_with('#'))
}

pub(super) fn is_mata(text: &str) -> bool {
    matches!(lines(text).next(), Some((_, "@NFA" | "@NFA-explicit" | "@NFA-bits")))
}

pub(super) fn read(text: &str, meter: &Meter<'_>) -> Checked<File> {
    let mut lines = lines(text);
    let has_bits = matches!(lines.next(), Some((_, "@NFA-bits")));
    let (labels, condition) = (has_bits.then(Numbering::default), Condition::buchi());
    let mut file = File { labels, condition, is_finite: true, ..File::default() };
    for (number, text) in lines {
        meter.charge(EDGE_BYTES + text.len())?;
        line(text, &mut file, meter).map_err(|cause| format!("line {number}: {cause}"))?;
    }
    let finals = rustc_hash::FxHashSet::from_iter(file.state_marks.iter().map(|it| it.0));
    file.edges.iter_mut().for_each(|edge| edge.marks = u32::from(finals.contains(&edge.source)));
    // Over propositions a certificate has no names, and states go by the order of their first mention.
    if has_bits {
        file.states = Numbering::default();
    }
    Ok(file)
}

fn line(text: &str, file: &mut File, meter: &Meter<'_>) -> Checked {
    let words = Vec::from_iter(text.split_whitespace());
    let mut state = |name: &str| {
        require!(
            !name.contains(['!', '&', '|', '(', ')', '\\']),
            "expected a plain state, found {name:?}"
        );
        file.states.charged(name, NAME_BYTES, meter)
    };
    require!(
        !text.contains('"') && !text.ends_with('\\'),
        "quotes and continued lines are not read"
    );
    match words[..] {
        [key @ ("%Initial" | "%Final" | "%States" | "%States-enum"), ref names @ ..] => {
            for name in names {
                let state = state(name)?;
                file.initial.extend((key == "%Initial").then_some(state));
                file.state_marks.extend((key == "%Final").then_some((state, 1)));
            }
        }
        ["%Alphabet" | "%Alphabet-enum", ref names @ ..] => {
            names.iter().try_for_each(|&it| file.names.charged(it, NAME_BYTES, meter).map(drop))?;
        }
        [key, ..] if key.starts_with(['%', '@']) => {
            require!(WITHOUT_MEANING.contains(&key), "`{key}` is not read");
        }
        [source, ref label @ .., target] => {
            let (source, target) = (state(source)?, state(target)?);
            let label = match (&mut file.labels, label) {
                (Some(terms), _) => bits(&label.join(" "), terms, &mut file.names, meter)?,
                (None, [letter]) => file.names.charged(*letter, NAME_BYTES, meter)?,
                (None, _) => reject!("expected `source letter target`"),
            };
            file.edges.push(Edge { source, label, target, marks: 0 });
        }
        _ => reject!("expected `source label target`"),
    }
    Ok(())
}

/// The grammar is that of HOA, in which `t` and `f` are taken.
fn bits(
    text: &str,
    terms: &mut Numbering<Term<u32>>,
    names: &mut Numbering<String>,
    meter: &Meter<'_>,
) -> Checked<u32> {
    let (mut hoa, is_operator) = (String::new(), |next| "!&|() ".contains(next));
    for piece in text.split_inclusive(is_operator) {
        let (name, operator) = piece.split_at(piece.find(is_operator).unwrap_or(piece.len()));
        hoa += &match name {
            "" => String::new(),
            "true" | "\\true" => "t".into(),
            "false" | "\\false" => "f".into(),
            _ => names.charged(name, NAME_BYTES, meter)?.to_string(),
        };
        hoa += operator;
    }
    let mut tokens = Tokens::default();
    tokens.resume(&hoa);
    let label = formula(&mut tokens, terms, true, meter, |tokens, terms| {
        add(terms, Term::Atom(tokens.number(u32::MAX, "a proposition")?), meter)
    })?;
    require!(tokens.current.is_empty(), "expected `&` or `|`");
    Ok(label)
}
