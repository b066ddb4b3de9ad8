//! Aldebaran `.aut` transition systems, in which every run accepts.

use std::borrow::Cow;

use super::{File, lines};
use crate::Checked;
use crate::automaton::Edge;
use crate::condition::{Condition, Term};
use crate::tables::Numbering;

pub(super) fn is_header(line: &str) -> bool {
    line.strip_prefix("des").is_some_and(|rest| rest.trim_start().starts_with('('))
        && !line.contains("->")
}

pub(super) fn read(text: &str) -> Checked<File> {
    let mut lines = lines(text);
    let header = lines.next().and_then(|(_, line)| fields(line.strip_prefix("des")?));
    let Some([Ok(initial), Ok(transitions), Ok(states)]) =
        header.map(|fields| fields.map(str::parse::<u32>))
    else {
        reject!("expected `des (initial, transitions, states)`");
    };
    require!(initial < states, "the initial state is out of range");
    let (mut names, mut edges) = (Numbering::default(), Vec::new());
    let state = |field: &str| field.parse().ok().filter(|&state| state < states);
    for (number, line) in lines {
        let edge = fields(line).and_then(|[source, label, target]| {
            let label = names.number(&*letter(label)?);
            Some(Edge { source: state(source)?, label, target: state(target)?, marks: 0 })
        });
        edges.push(edge.ok_or_else(|| {
            format!("line {number}: expected `(source, label, target)` with states below {states}")
        })?);
    }
    let found = edges.len();
    require!(found == transitions as usize, "the header declares {transitions} edges, not {found}");
    let (initial, condition) = (vec![initial], Condition::new(Term::Constant(true)));
    Ok(File { names, initial, edges, condition, ..File::default() })
}

/// Only the middle field can hold commas.
fn fields(text: &str) -> Option<[&str; 3]> {
    let inside = text.trim_start().strip_prefix('(')?.strip_suffix(')')?;
    let (first, rest) = inside.split_once(',')?;
    let (middle, last) = rest.rsplit_once(',')?;
    Some([first.trim(), middle.trim(), last.trim()])
}

/// Blanks count only in a quoted label.
fn letter(label: &str) -> Option<Cow<'_, str>> {
    match label.strip_prefix('"') {
        Some(quoted) => quoted.strip_suffix('"').map(Cow::Borrowed),
        None => Some(label.replace(char::is_whitespace, "").into()),
    }
}
