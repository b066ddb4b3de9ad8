//! A run that shows a violation.

use std::fmt::{self, Write};

use omegakit_automata_core::{Lasso, Letter};

/// A state of a [`Trace`], and the action that leaves it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step<S, A> {
    pub(crate) state: S,
    pub(crate) action: Option<A>,
    pub(crate) letter: Letter,
}

impl<S, A> Step<S, A> {
    /// The caller's state.
    pub fn state(&self) -> &S {
        &self.state
    }

    /// The action that leads to the next step. There is none in a deadlock, or at the end of a trace that
    /// needs no cycle.
    pub fn action(&self) -> Option<&A> {
        self.action.as_ref()
    }

    /// The propositions that hold in the state, in the order of their names.
    pub fn propositions(&self) -> impl Iterator<Item = &str> {
        self.letter.propositions()
    }
}

/// A prefix from an initial state, and a cycle that repeats for ever.
///
/// If states and actions are `Debug`, it is `Display`: one line for each state and each action.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace<S, A> {
    pub(crate) prefix: Vec<Step<S, A>>,
    pub(crate) cycle: Vec<Step<S, A>>,
}

impl<S, A> Trace<S, A> {
    /// The steps before the cycle.
    #[must_use]
    pub fn prefix(&self) -> &[Step<S, A>] {
        &self.prefix
    }

    /// The steps that repeat. It is empty if the prefix is a violation whatever follows it.
    #[must_use]
    pub fn cycle(&self) -> &[Step<S, A>] {
        &self.cycle
    }

    /// Whether the cycle is a state without successors.
    #[must_use]
    pub fn ends_in_deadlock(&self) -> bool {
        self.cycle.first().is_some_and(|step| step.action.is_none())
    }

    /// The propositions along the run. Without a cycle, those of the last state repeat.
    #[must_use]
    pub fn word(&self) -> Lasso {
        let cycle =
            if self.cycle.is_empty() { &self.prefix[self.prefix.len() - 1..] } else { &self.cycle };
        let letter = |step: &Step<S, A>| step.letter.clone();
        Lasso::new(self.prefix.iter().map(letter), cycle.iter().map(letter))
            .expect("a trace has a step")
    }
}

/// Text on one line, without control characters.
fn plain(text: &str) -> String {
    let shown = |next: char| {
        if next.is_control() { next.escape_default().to_string() } else { next.to_string() }
    };
    text.chars().map(shown).collect()
}

impl<S: fmt::Debug, A: fmt::Debug> Trace<S, A> {
    /// A picture for Graphviz, with the cycle in red.
    #[must_use]
    pub fn to_dot(&self) -> String {
        let quoted = |text: String| {
            plain(&text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
        };
        let (start, length) = (self.prefix.len(), self.prefix.len() + self.cycle.len());
        let mut text = String::from("digraph {\n  node [shape=box]\n");
        for (position, step) in self.prefix.iter().chain(&self.cycle).enumerate() {
            let colour = if position >= start { "red" } else { "black" };
            let [state, letter] =
                [format!("{:?}", step.state), step.letter.to_string()].map(quoted);
            _ = writeln!(text, "  {position} [label=\"{state}\\n{letter}\", color={colour}]");
            let next = if position + 1 < length { position + 1 } else { start };
            if next < length {
                let action =
                    step.action.as_ref().map_or("deadlock".into(), |it| quoted(format!("{it:?}")));
                _ = writeln!(text, "  {position} -> {next} [label=\"{action}\", color={colour}]");
            }
        }
        text + "}\n"
    }
}

impl<S: fmt::Debug, A: fmt::Debug> fmt::Display for Trace<S, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, step) in self.prefix.iter().chain(&self.cycle).enumerate() {
            if position == self.prefix.len() {
                writeln!(
                    f,
                    "{}",
                    if self.ends_in_deadlock() { "deadlock, for ever:" } else { "for ever:" }
                )?;
            }
            writeln!(f, "  {}", plain(&format!("{:?}  {}", step.state, step.letter)))?;
            if let Some(action) = &step.action {
                writeln!(f, "    -> {}", plain(&format!("{action:?}")))?;
            }
        }
        if self.cycle.is_empty() { writeln!(f, "and then anything") } else { Ok(()) }
    }
}
