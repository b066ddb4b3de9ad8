//! Words that start like an operator: `GFa` is `G F a`, but is `Fail` a name or `F ail`?

use std::collections::HashSet;

use super::lexer::{is_in_name, quoted_name};
use crate::Binary;

const PREFIXES: [char; 3] = ['F', 'G', 'X'];
pub(super) const PAST_PREFIXES: [char; 4] = ['Y', 'Z', 'O', 'H'];

/// The words that join two operands wherever one can.
const INFIXES: [&str; 6] = ["U", "W", "R", "V", "M", "xor"];

/// The words that do so only before an operand, and are names elsewhere. The long ones are BLACK's and NuSMV's.
const SOFT_INFIXES: [(&str, Binary); 7] = [
    ("S", Binary::Since),
    ("T", Binary::Triggered),
    ("AND", Binary::And),
    ("OR", Binary::Or),
    ("THEN", Binary::Implies),
    ("IFF", Binary::Iff),
    ("xnor", Binary::Xor),
];

/// The word with which `text` starts, and the text after it.
pub(super) fn first(text: &str) -> (&str, &str) {
    text.split_at(text.find(|next| !is_in_name(next)).unwrap_or(text.len()))
}

pub(super) fn soft_infix(word: &str) -> Option<Binary> {
    SOFT_INFIXES.iter().find(|it| it.0 == word).map(|it| it.1)
}

pub(super) fn is_hard_infix(word: &str) -> bool {
    INFIXES.contains(&word)
}

/// Whether `word` is only operators with one operand, of which one looks back. This is asked again for each
/// letter, so a long word does not count.
pub(super) fn is_past_prefix(word: &str) -> bool {
    word.len() <= 32
        && word.contains(PAST_PREFIXES)
        && word.chars().all(|it| PREFIXES.contains(&it) || PAST_PREFIXES.contains(&it))
}

/// The value of a word that is a constant.
pub(super) fn constant(word: &str) -> Option<bool> {
    match word {
        "1" | "tt" => Some(true),
        "0" | "ff" => Some(false),
        _ if word.eq_ignore_ascii_case("true") => Some(true),
        _ => word.eq_ignore_ascii_case("false").then_some(false),
    }
}

/// Whether Spot takes the first letter for `F`, `G` or `X`. It does unless a digit follows.
pub(super) fn starts_with_prefix(word: &str) -> bool {
    word.strip_prefix(PREFIXES)
        .is_some_and(|rest| !rest.starts_with(|it: char| it.is_ascii_digit()))
}

/// The name that is left if the operators with which `word` starts are cut off. The cutting stops at a name that
/// `is_known`.
pub(super) fn cut(word: &str, is_known: impl Fn(&str) -> bool) -> &str {
    let is_name = |&at: &usize| !starts_with_prefix(&word[at..]) || is_known(&word[at..]);
    &word[(1..word.len()).find(is_name).unwrap_or(word.len())..]
}

/// Whether `name` is a proposition as the literature writes them, such as `a`, `p0` or `r_1`. Nobody
/// means `GFa` or `Xp0` as a name.
pub(super) fn is_symbol(name: &str) -> bool {
    let index = name.strip_prefix(|first: char| first.is_ascii_lowercase());
    index.is_some_and(|index| index.chars().all(|next| next.is_ascii_digit() || next == '_'))
}

/// Whether `text` ends with `=` or `!=`, which a named value follows.
fn is_before_value(text: &str) -> bool {
    text.ends_with(['=', '≠']) && !["<=", ">=", ":="].iter().any(|it| text.ends_with(it))
}

/// The names in `text` that are quoted, or that no operator starts. The values of comparisons are none.
pub(super) fn plain_names(mut text: &str) -> HashSet<String> {
    let mut names = HashSet::new();
    while let Some(start) = text.find(|next| is_in_name(next) || next == '"') {
        let (rest, is_value) = (&text[start..], is_before_value(text[..start].trim_end()));
        let (word, after) = first(rest);
        text = after;
        if word.is_empty() {
            let Some((name, after)) = quoted_name(rest) else { break };
            names.extend((!is_value).then_some(name));
            text = after;
        } else if !is_value
            && !starts_with_prefix(word)
            && constant(word).is_none()
            && !word.starts_with(|first: char| first.is_ascii_digit())
            && !is_hard_infix(word)
        {
            names.insert(word.to_owned());
        }
    }
    names
}

/// Whether `word` is only operators, and `rest` goes on with their bounds or their operand.
pub(super) fn is_applied(word: &str, rest: &str) -> bool {
    word.chars().all(|letter| PREFIXES.contains(&letter)) && starts_with_operand(rest)
}

/// Whether `rest` starts with an operand or with bounds, which cannot follow a name.
pub(super) fn starts_with_operand(rest: &str) -> bool {
    let (word, after) = first(rest.trim_start_matches([' ', '\t']));
    may_be_operand(rest) && !(soft_infix(word).is_some() && may_be_operand(after))
}

fn may_be_operand(text: &str) -> bool {
    let text = text.trim_start_matches([' ', '\t']);
    let word = first(text).0;
    text.starts_with(['(', '[', '!', '~', '¬', '"', '○', '◇', '□']) && !text.starts_with("!=")
        || text.starts_with("<>")
        || !word.is_empty() && !is_hard_infix(word)
}
