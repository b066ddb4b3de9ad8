//! Aldebaran `.aut` transition systems, read as automata in which every state accepts.

use std::borrow::Cow;

use omegakit_automata_core::internal::support::Meter;
use omegakit_automata_core::internal::{AsGraph, Header, Labels, Link, syntax_error};
use omegakit_automata_core::{
    Acceptance, Alphabet, AnyAutomaton, Automaton, Budget, Error, limits,
};

use crate::encoding::{lines, offset_in};
use crate::listing::{Listing, Text};
use crate::names::Names;
use crate::tables::Tables;

pub(crate) fn is_header(line: &str) -> bool {
    line.strip_prefix("des").is_some_and(|rest| rest.trim_start().starts_with('('))
        && !line.contains("->")
}

/// The three fields of `(first, middle, last)`. Only the middle one can hold commas.
fn fields(line: &str) -> Option<[&str; 3]> {
    let (first, rest) = line.trim_start().strip_prefix('(')?.strip_suffix(')')?.split_once(',')?;
    let (middle, last) = rest.rsplit_once(',')?;
    Some([first, middle, last].map(str::trim))
}

/// Blanks count only between quotes. `None` if the quote is not closed.
fn letter(label: &str) -> Option<Cow<'_, str>> {
    match label.strip_prefix('"') {
        Some(rest) => rest.strip_suffix('"').map(Cow::Borrowed),
        None if label.contains(char::is_whitespace) => Some(label.split_whitespace().collect()),
        None => Some(label.into()),
    }
}

pub(crate) fn read(text: &str, budget: &Budget) -> Result<Automaton, Error> {
    let number = |field: &str, bound: usize, rule: &str| {
        let error = |cause: &str| syntax_error(text, offset_in(text, field), cause);
        match field.parse::<usize>() {
            Ok(number) if number < bound => Ok(number),
            Ok(_) => Err(error(rule)),
            Err(_) if field.contains('/') => {
                Err(error("probabilistic transitions are not supported"))
            }
            Err(_) => Err(error("expected a number")),
        }
    };
    let mut lines = lines(text);
    let (header_offset, header) = lines.next().unwrap_or_default();
    let [initial, transitions, states] =
        header.strip_prefix("des").and_then(fields).ok_or_else(|| {
            syntax_error(text, header_offset, "expected `des (initial, transitions, states)`")
        })?;
    let states =
        number(states, limits::STATES + 1, &format!("the limit is {} states", limits::STATES))?;
    let transitions = number(transitions, u32::MAX as usize, "too many transitions")?;
    let rule = format!("this state is out of range: the header declares {states}");
    let initial = number(initial, states, &rule)? as u32;

    let mut meter = Meter::new(budget);
    let (mut letters, mut labels, mut tables) =
        (Names::new(budget), Labels::default(), Tables::new(budget));
    for (offset, line) in lines {
        meter.tick(line.len())?;
        let [source, label, target] = fields(line)
            .ok_or_else(|| syntax_error(text, offset, "expected `(source, label, target)`"))?;
        let name = letter(label).ok_or_else(|| {
            syntax_error(text, offset_in(text, label), "this quote is never closed")
        })?;
        let link = Link {
            label: labels.atom(letters.number(name)?),
            target: number(target, states, &rule)? as u32,
            marks: 0,
        };
        tables.links.push((number(source, states, &rule)? as u32, link))?;
    }
    if tables.links.len() != transitions {
        return Err(syntax_error(
            text,
            header_offset,
            format!(
                "the header declares {transitions} transitions, but the file has {}",
                tables.links.len()
            ),
        ));
    }
    tables.state_marks.pad(states, 0)?;
    tables.initial.push(initial)?;
    let mut header = Header::new(Alphabet::letters(letters.iter())?, Acceptance::all());
    header.labels = labels;
    Ok(tables.into_draft(header)?.into_automaton())
}

pub(crate) fn can_hold(automaton: &AnyAutomaton) -> bool {
    let alphabet = automaton.alphabet();
    matches!(automaton, AnyAutomaton::Nondeterministic(_))
        && !alphabet.is_propositional()
        && alphabet.names().all(|name| !name.contains(['\n', '\r', '\0']))
        && automaton.graph().accepting_states().is_some_and(|accepts| !accepts.contains(&false))
}

pub(crate) fn write(automaton: &AnyAutomaton, budget: &Budget) -> Result<String, Error> {
    if !can_hold(automaton) {
        return Err(Error::Unsupported(
            ".aut needs named letters of one line, no alternation, and that every state accepts"
                .into(),
        ));
    }
    let (listing, alphabet) = (Listing::new(automaton.graph()), automaton.alphabet());
    let (unused, spare) =
        (listing.unused_letters(), automaton.state_count().max(listing.start as usize + 1));
    let transitions = listing.transitions().count() + unused.len();
    let states = spare + usize::from(!unused.is_empty());
    let mut text = Text::new(budget);
    text.line(&[&format!("des ({},{transitions},{states})", listing.start)])?;
    let used = listing
        .transitions()
        .map(|(source, letter, target)| (source, alphabet.name(letter), target));
    for (source, letter, target) in
        used.chain(unused.iter().map(|&letter| (spare as u32, letter, spare as u32)))
    {
        text.line(&[&format!("({source},\"{letter}\",{target})")])?;
    }
    Ok(text.into_string())
}
