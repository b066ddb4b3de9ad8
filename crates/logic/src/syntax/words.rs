//! Words that start like an operator: `GFa` is `G F a`, but is `Fail` a name or `F ail`?

use std::collections::HashSet;

use super::lexer::{is_in_name, quoted_name};

const PREFIXES: [char; 3] = ['F', 'G', 'X'];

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

/// The operators that `word`, whose first letter is one, would be cut into, and the name after them.
/// The cutting stops at a name that `is_known`.
pub(super) fn cut(word: &str, is_known: impl Fn(&str) -> bool) -> (&str, &str) {
    let is_name = |&at: &usize| !starts_with_prefix(&word[at..]) || is_known(&word[at..]);
    word.split_at((1..word.len()).find(is_name).unwrap_or(word.len()))
}

/// Whether `name` is a proposition as the literature writes them, such as `a`, `p0` or `r_1`. Nobody
/// means `GFa` or `Xp0` as a name.
pub(super) fn is_symbol(name: &str) -> bool {
    let index = name.strip_prefix(|first: char| first.is_ascii_lowercase());
    index.is_some_and(|index| index.chars().all(|next| next.is_ascii_digit() || next == '_'))
}

/// The names in `text` that are quoted, or that no operator starts.
pub(super) fn plain_names(mut text: &str) -> HashSet<String> {
    let mut names = HashSet::new();
    while let Some(start) = text.find(|next| is_in_name(next) || next == '"') {
        let rest = &text[start..];
        let (word, after) =
            rest.split_at(rest.find(|next| !is_in_name(next)).unwrap_or(rest.len()));
        text = after;
        if word.is_empty() {
            let Some((name, after)) = quoted_name(rest) else { break };
            names.insert(name);
            text = after;
        } else if !starts_with_prefix(word)
            && constant(word).is_none()
            && !word.starts_with(|first: char| first.is_ascii_digit())
            && !["U", "W", "R", "V", "M", "xor"].contains(&word)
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
    let rest = rest.trim_start_matches([' ', '\t']);
    let next = rest.split(|next| !is_in_name(next)).next().unwrap_or_default();
    rest.starts_with(['(', '[', '!', '~', '¬', '"'])
        || !["", "U", "W", "R", "V", "M", "xor"].contains(&next)
}
