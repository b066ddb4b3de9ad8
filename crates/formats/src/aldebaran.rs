//! Aldebaran `.aut` transition systems, read as automata in which every state accepts.

use omegakit_automata_core::internal::support::Meter;
use omegakit_automata_core::internal::{Draft, Header, Labels, Link, syntax_error};
use omegakit_automata_core::{Acceptance, Alphabet, Automaton, Budget, Error, limits};

use crate::encoding::{lines, offset_in};
use crate::names::Names;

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
    let (mut letters, mut labels, mut links) = (Names::default(), Labels::default(), Vec::new());
    for (offset, line) in lines {
        meter.grow::<u32>(8)?;
        let [source, label, target] = fields(line)
            .ok_or_else(|| syntax_error(text, offset, "expected `(source, label, target)`"))?;
        let name = label.strip_prefix('"').map_or(Some(label), |rest| rest.strip_suffix('"'));
        let name = name.ok_or_else(|| {
            syntax_error(text, offset_in(text, label), "this quote is never closed")
        })?;
        let link = Link {
            label: labels.atom(letters.number(name)),
            target: number(target, states, &rule)? as u32,
            marks: 0,
        };
        links.push((number(source, states, &rule)? as u32, link));
    }
    if links.len() != transitions {
        return Err(syntax_error(
            text,
            header_offset,
            format!(
                "the header declares {transitions} transitions, but the file has {}",
                links.len()
            ),
        ));
    }
    meter.grow::<u32>(states)?;
    let header =
        Header { labels, ..Header::new(Alphabet::letters(letters.list)?, Acceptance::all()) };
    Ok(Draft { initial: vec![initial], links, state_marks: vec![0; states], ..Draft::new(header) }
        .into_automaton())
}
