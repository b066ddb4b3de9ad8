//! Aldebaran `.aut` transition systems, read as automata in which every state accepts.
//!
//! A state without a successor gets a loop on the letter `(deadlock)`. So the finite runs are words too,
//! and no operation loses them. Writing takes these loops away again.

use std::borrow::Cow;

use omegakit_automata_core::internal::{
    AsGraph, DEADLOCK, Header, Labels, Link, add_deadlock_loops, sorted_actions, syntax_error,
};
use omegakit_automata_core::{
    Acceptance, Alphabet, AnyAutomaton, Automaton, Budget, DeadEnds, Error, limits, trim,
    with_dead_ends,
};
use omegakit_support::{FixedBitSet, Meter};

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
            label: labels.atom(letters.number(sorted_actions(name))?),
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
    let mut draft = tables.into_draft(header)?;
    let mut stuck = FixedBitSet::with_capacity(states);
    stuck
        .extend(draft.links.iter().map(|(_, link)| link.target as usize).chain([initial as usize]));
    draft.links.iter().for_each(|&(source, _)| stuck.remove(source as usize));
    add_deadlock_loops(&mut draft, stuck.ones().map(|state| state as u32))?;
    Ok(draft.into_automaton())
}

pub(crate) fn can_hold(automaton: &AnyAutomaton) -> bool {
    let alphabet = automaton.alphabet();
    !alphabet.is_propositional()
        && alphabet.names().all(|name| !name.contains(['\n', '\r', '\0']))
        && automaton.graph().accepts_every_run()
        && !automaton.graph().initial.is_empty()
}

pub(crate) fn write(automaton: &AnyAutomaton, budget: &Budget) -> Result<String, Error> {
    automaton.graph().require_infinite("the format .aut")?;
    let (AnyAutomaton::Nondeterministic(plain), true) = (automaton, can_hold(automaton)) else {
        return Err(Error::Unsupported(
            ".aut needs named letters of one line, no alternation, an initial state, and that every \
             state accepts"
                .into(),
        ));
    };
    let system = as_system(plain, budget)?;
    let (listing, alphabet) = (Listing::new(system.graph()), system.alphabet());
    let mut unused = listing.unused_letters();
    unused.retain(|&letter| letter != DEADLOCK);
    let spare = system.state_count().max(listing.start as usize + 1);
    let steps = without_deadlock_loops(&listing, spare, alphabet.deadlock());
    let (transitions, states) =
        (steps.len() + unused.len(), spare + usize::from(!unused.is_empty()));
    let mut text = Text::new(budget);
    text.line(&[&format!("des ({},{transitions},{states})", listing.start)])?;
    let used =
        steps.iter().map(|&(source, letter, target)| (source, alphabet.name(letter), target));
    for (source, letter, target) in
        used.chain(unused.iter().map(|&letter| (spare as u32, letter, spare as u32)))
    {
        text.line(&[&format!("({source},\"{letter}\",{target})")])?;
    }
    Ok(text.into_string())
}

/// Any dead end would be read back as a deadlock. Under a Büchi condition it has no run, so it must go.
fn as_system(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let graph = automaton.graph();
    if automaton.acceptance().sets() == 0 {
        return with_dead_ends(automaton, DeadEnds::Repeat, budget);
    } else if graph.links.rows().all(|links| !links.is_empty()) {
        return Ok(automaton.clone());
    }
    let trimmed = trim(automaton, budget)?.into_automaton();
    if trimmed.state_count() == 0 {
        return Err(Error::Unsupported(
            ".aut cannot hold an automaton that accepts no word".into(),
        ));
    }
    Ok(trimmed)
}

/// The transitions, where a deadlock is again a state without any. A state that may stop or go on, as one
/// that diverges does, shares what enters it with a deadlock. Only the initial state, which nothing enters,
/// needs the letter `deadlock` in the file.
fn without_deadlock_loops(
    listing: &Listing<'_>,
    states: usize,
    deadlock: Option<usize>,
) -> Vec<(u32, usize, u32)> {
    let Some(deadlock) = deadlock else { return listing.transitions().collect() };
    let mut acts = FixedBitSet::with_capacity(states);
    acts.extend(listing.transitions().filter(|it| it.1 != deadlock).map(|it| it.0 as usize));
    // A state that waits for some steps and then acts is not stuck.
    let waits = || listing.transitions().filter(|it| it.1 == deadlock);
    if waits().any(|(_, _, target)| acts[target as usize]) {
        return listing.transitions().collect();
    }
    let mut stops = vec![None; states];
    waits().filter(|it| acts[it.0 as usize]).for_each(|it| stops[it.0 as usize] = Some(it.2));
    let mut steps =
        Vec::from_iter(stops[listing.start as usize].map(|it| (listing.start, deadlock, it)));
    for (source, letter, target) in listing.transitions().filter(|it| it.1 != deadlock) {
        steps.push((source, letter, target));
        steps.extend(stops[target as usize].map(|stuck| (source, letter, stuck)));
    }
    steps
}
