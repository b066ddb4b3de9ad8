//! Named letters as the actions of a transition system.

use std::borrow::Cow;

/// The letter that a system reads for ever once it is in a deadlock. It stands for no action.
pub const DEADLOCK: &str = "(deadlock)";

/// The actions that a letter does at once: `a|b` is mCRL2's multi-action of `a` and `b`. A `|` inside
/// brackets is data, and a letter with an empty part, such as `a||b`, is one action.
pub fn actions_of(letter: &str) -> Vec<&str> {
    let mut depth = 0usize;
    let separates = |next: char| {
        match next {
            '(' | '[' | '{' => depth += 1,
            ')' | ']' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        next == '|' && depth == 0
    };
    let parts: Vec<&str> = letter.split(separates).map(str::trim).collect();
    if parts.len() == 1 || parts.contains(&"") { vec![letter] } else { parts }
}

/// The one spelling of a multi-action, in which the actions are sorted.
pub fn sorted_actions(letter: Cow<'_, str>) -> Cow<'_, str> {
    if !letter.contains('|') {
        return letter;
    }
    let mut parts = actions_of(&letter);
    parts.sort_unstable();
    parts.join("|").into()
}

/// Whether a step that reads `letter` makes a proposition of a formula true.
pub fn makes_true(letter: &str, proposition: &str) -> bool {
    letter == proposition
        || letter.contains('|')
            && (actions_of(letter).contains(&proposition)
                || sorted_actions(letter.into()) == sorted_actions(proposition.into()))
}

#[test]
fn a_bar_separates_actions_only_outside_brackets() {
    assert_eq!(actions_of("send(a|b) | tick"), ["send(a|b)", "tick"]);
    assert_eq!(actions_of("a||b"), ["a||b"]);
    assert_eq!(sorted_actions("b | a|b".into()), "a|b|b");
    assert_eq!(["a", "b|a", "ab"].map(|name| makes_true("a|b", name)), [true, true, false]);
}
