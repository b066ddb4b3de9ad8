//! RABIT's `.ba` format.

use super::File;
use crate::Checked;
use crate::automaton::Edge;
use crate::condition::Condition;
use crate::tables::{Numbering, Set};

fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    super::lines(text).filter(|(_, line)| !line.starts_with('%'))
}

/// Any text would do as a list of states, so without transitions the names must be usual ones.
pub(super) fn is_format(text: &str) -> bool {
    let is_usual = |name: &str| {
        let digits = name.strip_prefix(|first: char| first.is_ascii_alphabetic()).unwrap_or(name);
        digits.bytes().all(|byte| byte.is_ascii_digit())
            || name.starts_with('[') && name.ends_with(']')
    };
    !text.contains("\n--BODY--")
        && (text.contains("->") || lines(text).all(|(_, line)| is_usual(line)))
}

pub(super) fn read(text: &str) -> Checked<File> {
    let (mut states, mut names) = (Numbering::default(), Numbering::default());
    let (mut initial, mut edges, mut accepting) = (Vec::new(), Vec::new(), Vec::new());
    for (number, line) in lines(text) {
        if is_name(line) {
            let list = if edges.is_empty() { &mut initial } else { &mut accepting };
            list.push(states.number(line));
            continue;
        }
        let Some([letter, source, target]) = transition(line) else {
            reject!(
                "line {number}: expected `letter,source->target`, with no `,` or `->` in a name"
            );
        };
        let [source, target] = [source, target].map(|name| states.number(name));
        edges.push(Edge { source, label: names.number(letter), target, marks: 0 });
    }
    require!(!states.values().is_empty(), "the file holds no automaton");
    if initial.len() > 1 && !edges.is_empty() && accepting.is_empty() {
        reject!("the second state may be an initial or an accepting one; list accepting ones last");
    }
    if initial.is_empty() {
        initial.push(edges[0].source);
    }
    let all_accept = accepting.is_empty();
    let accepting = Set::of(states.len(), accepting);
    for edge in &mut edges {
        edge.marks = u32::from(all_accept || accepting.contains(edge.source));
    }
    let condition = Condition::buchi();
    Ok(File { names, labels: None, states, initial, edges, condition })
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
    heads.find_map(|(head, _)| Some((text[..head].strip_suffix('-')?, &text[head + 1..])))
}
