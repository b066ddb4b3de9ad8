//! The formats with named letters: RABIT's `.ba` and Aldebaran's `.aut`.

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::File;
use crate::Checked;
use crate::automaton::{EDGE_BYTES, Edge};
use crate::condition::{Condition, Term};
use crate::limits::Meter;
use crate::tables::{NAME_BYTES, Numbering, Set};

/// The letter that a run reads for ever once it has ended.
pub(crate) const DEADLOCK: &str = "(deadlock)";
/// With its number.
type Line<'a> = (usize, &'a str);

pub(super) fn read(text: &str, meter: &Meter<'_>) -> Checked<File> {
    let lines = text.lines().flat_map(|line| line.split('\r')).map(str::trim);
    let lines = (1..).zip(lines).filter(|(_, line)| !line.is_empty());
    let first = lines.clone().next().unwrap_or_default().1;
    let header = first.strip_prefix("des").map(str::trim_start);
    if let Some(header) = header.filter(|it| it.starts_with('(') && !it.contains("->")) {
        return aut(header, lines.skip(1), meter);
    }
    let lines = lines.filter(|(_, line)| !line.starts_with('%'));
    // Any text would do as a list of states, so without transitions the names must be usual ones.
    let is_ba = text.contains("->") || lines.clone().all(|(_, line)| is_usual_name(line));
    require!(is_ba && !text.contains("\n--BODY--"), "unknown format: expected HOA, .ba or .aut");
    ba(lines, meter)
}

fn is_usual_name(name: &str) -> bool {
    let digits = name.strip_prefix(|first: char| first.is_ascii_alphabetic()).unwrap_or(name);
    digits.bytes().all(|byte| byte.is_ascii_digit()) || name.starts_with('[') && name.ends_with(']')
}

fn ba<'a>(lines: impl Iterator<Item = Line<'a>>, meter: &Meter<'_>) -> Checked<File> {
    let (mut states, mut names) = (Numbering::default(), Numbering::default());
    let (mut initial, mut edges, mut accepting) = (Vec::new(), Vec::new(), Vec::new());
    for (number, line) in lines {
        meter.charge(EDGE_BYTES)?;
        if is_name(line) {
            let list = if edges.is_empty() { &mut initial } else { &mut accepting };
            list.push(states.charged(line, NAME_BYTES, meter)?);
            continue;
        }
        let Some([letter, source, target]) = transition(line) else {
            reject!("line {number}: expected `letter,source->target`, with no other `,` or `->`");
        };
        let mut state = |name| states.charged(name, NAME_BYTES, meter);
        let (source, target) = (state(source)?, state(target)?);
        let label = names.charged(letter, NAME_BYTES, meter)?;
        edges.push(Edge { source, label, target, marks: 0 });
    }
    require!(!states.values.is_empty(), "the file holds no automaton");
    if edges.is_empty() {
        accepting = initial.split_off(1);
    } else if initial.len() > 1 && accepting.is_empty() {
        reject!("the second state may be an initial or an accepting one; list accepting ones last");
    }
    let initial = if initial.is_empty() { vec![edges[0].source] } else { initial };
    let all_accept = accepting.is_empty();
    let accepting = Set::of(states.len(), accepting);
    let accepts = |state: u32| all_accept || accepting.contains(state);
    edges.iter_mut().for_each(|edge| edge.marks = u32::from(accepts(edge.source)));
    // This state does not count if it only keeps letters in the alphabet.
    let is_apart = |q| edges.iter().all(|it| (it.source == q) == (it.target == q));
    let counts = |&q: &u32| states[q] != "[unused]" || initial.contains(&q) || !is_apart(q);
    let is_system = (0..states.len()).filter(counts).all(accepts);
    let condition = Condition::buchi();
    let state_marks = (0..states.len()).filter(|&it| accepts(it)).map(|it| (it, 1)).collect();
    Ok(File { names, states, initial, edges, condition, state_marks, is_system, ..File::default() })
}

fn is_name(text: &str) -> bool {
    !text.contains(',') && split_at_arrow(text).is_none()
}

fn transition(line: &str) -> Option<[&str; 3]> {
    let (letter, rest) = line.split_once(',')?;
    let (source, target) = split_at_arrow(rest)?;
    let names @ [_, source, target] = [letter, source, target].map(str::trim);
    (names.into_iter().all(is_name) && !source.is_empty() && !target.is_empty()).then_some(names)
}

/// Searching for one character is much faster than for two.
fn split_at_arrow(text: &str) -> Option<(&str, &str)> {
    let mut heads = text.match_indices('>');
    heads.find_map(|(at, _)| Some((text[..at].strip_suffix('-')?, &text[at + 1..])))
}

/// Every run of such a transition system accepts.
fn aut<'a>(header: &str, lines: impl Iterator<Item = Line<'a>>, meter: &Meter) -> Checked<File> {
    let header = fields(header).map(|fields| fields.map(str::parse::<u32>));
    let Some([Ok(initial), Ok(transitions), Ok(states)]) = header else {
        reject!("expected `des (initial, transitions, states)`");
    };
    require!(initial < states, "the initial state is out of range");
    let (mut names, mut edges) = (Numbering::default(), Vec::new());
    let state = |field: &str| field.parse().ok().filter(|&state| state < states);
    for (number, line) in lines {
        meter.charge(EDGE_BYTES)?;
        let edge = fields(line).and_then(|[source, label, target]| {
            // Blanks count only in a quoted label.
            let label = match label.strip_prefix('"') {
                Some(quoted) => Cow::from(quoted.strip_suffix('"')?),
                None => label.replace(char::is_whitespace, "").into(),
            };
            Some((state(source)?, actions(&label).join("|"), state(target)?))
        });
        let expected = "expected `(source, label, target)` with states below";
        let (source, label, target) =
            edge.ok_or_else(|| format!("line {number}: {expected} {states}"))?;
        let label = names.charged(&*label, NAME_BYTES, meter)?;
        edges.push(Edge { source, label, target, marks: 0 });
    }
    let found = edges.len();
    require!(found == transitions as usize, "the header declares {transitions} edges, not {found}");
    let mut stuck = BTreeSet::from_iter(edges.iter().map(|edge| edge.target).chain([initial]));
    edges.iter().for_each(|edge| _ = stuck.remove(&edge.source));
    stuck.iter().take(1).for_each(|_| _ = names.number(DEADLOCK));
    let (initial, condition) = (vec![initial], Condition::new(Term::Constant(true)));
    let deadlocks = stuck.into_iter().collect();
    Ok(File { names, initial, edges, condition, deadlocks, is_system: true, ..File::default() })
}

/// Only the middle field can hold commas.
fn fields(text: &str) -> Option<[&str; 3]> {
    let inside = text.strip_prefix('(')?.strip_suffix(')')?;
    let (first, rest) = inside.split_once(',')?;
    let (middle, last) = rest.rsplit_once(',')?;
    Some([first.trim(), middle.trim(), last.trim()])
}

/// Whether the proposition of a formula holds on a named letter.
pub(crate) fn makes_true(letter: &str, proposition: &str) -> bool {
    let own = actions(letter);
    own.contains(&proposition) || own == actions(proposition)
}

/// The sorted actions of a letter, since `b|a` is `a|b`. A `|` inside brackets is data.
fn actions(label: &str) -> Vec<&str> {
    let mut depth = 0usize;
    let separates = |next: char| {
        depth = (depth + usize::from("([{".contains(next)))
            .saturating_sub(usize::from(")]}".contains(next)));
        next == '|' && depth == 0
    };
    let mut actions = Vec::from_iter(label.split(separates).map(str::trim));
    actions.sort_unstable();
    if actions.len() == 1 || actions[0].is_empty() { vec![label] } else { actions }
}
