//! The largest inputs that are accepted. Later releases may raise these figures.

/// States of one automaton, or vertices of one game.
pub const STATES: usize = 1 << 27;

/// Propositions of one alphabet. Operations on labels recurse once per proposition.
pub const PROPOSITIONS: usize = 2048;

/// Acceptance sets of one automaton.
pub const ACCEPTANCE_SETS: u32 = 1 << 16;

/// Depth of parentheses in a label or an acceptance condition.
pub const NESTING: usize = 100_000;
/// The most propositions that one label may leave open when valuations are written as named letters.
/// Each one more would double the text.
pub const SPELLED_PROPOSITIONS: usize = 16;
