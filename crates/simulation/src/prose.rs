//! Strategies in words.

use std::fmt;

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::{AlternatingSystem, AnyAutomaton, StateId};

use crate::{Action, Challenge, Outcome};

/// Where the names of one side come from.
#[derive(Clone)]
pub(crate) enum Side {
    Automaton(AnyAutomaton),
    System(Box<AlternatingSystem>),
}

/// An operand would drown the strategy in the `Debug` text of an outcome.
impl fmt::Debug for Side {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Side").finish_non_exhaustive()
    }
}

/// Names come from files, and must neither break a line nor steer a terminal.
fn printable(name: &str) -> String {
    let mut text = String::new();
    for next in name.chars() {
        if next.is_control() { text.extend(next.escape_unicode()) } else { text.push(next) }
    }
    text
}

impl Side {
    fn state(&self, state: StateId) -> String {
        let name = match self {
            Self::Automaton(automaton) => automaton.graph().state_name(state.index() as u32),
            Self::System(system) => system.state_name(state),
        };
        name.map_or_else(|| state.to_string(), printable)
    }

    /// Actions with the same successors are interchangeable, so the name of any of them is right.
    fn action(&self, source: StateId, successors: &[StateId]) -> String {
        let set = Vec::from_iter(successors.iter().map(|&state| self.state(state))).join(", ");
        let name = match self {
            Self::Automaton(_) => None,
            Self::System(system) => system
                .actions(source)
                .zip(system.action_names(source))
                .find_map(|(action, name)| name.filter(|_| action.eq(successors.iter().copied()))),
        };
        format!("{}{{{set}}}", name.map(|name| printable(name) + " ").unwrap_or_default())
    }
}

fn sentence(
    challenge: &Challenge,
    [left, right]: &[Side; 2],
    f: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let (one, other) = challenge.pair;
    write!(f, "A in {}, B in {}: ", left.state(one), right.state(other))?;
    match &challenge.action {
        Action::Mismatch => return f.write_str("B's state does not match A's."),
        Action::Step { letter, target } => {
            write!(
                f,
                "A reads {} and enters {}",
                printable(&letter.to_string()),
                left.state(*target)
            )?;
        }
        Action::StepBack { letter, source } => {
            write!(
                f,
                "A goes back over {} to {}",
                printable(&letter.to_string()),
                left.state(*source)
            )?;
        }
        Action::Choice { successors, replies } => {
            write!(f, "A takes {}", left.action(one, successors))?;
            for reply in replies {
                let (offer, pick) = (right.action(other, &reply.offer), right.state(reply.pick));
                write!(f, "; if B takes {offer}, it is sent to {pick}")?;
            }
        }
    }
    let next = Vec::from_iter(challenge.next.iter().map(|index| (index + 1).to_string()));
    if next.is_empty() {
        f.write_str(". There is no answer.")
    } else {
        write!(f, ". Go on at {}.", next.join(" or "))
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(sides) = self.sides.as_ref().filter(|_| !self.strategy.is_empty()) else {
            return f.write_str(if self.holds {
                "B simulates A."
            } else {
                "An initial state of A is simulated by no initial state of B."
            });
        };
        f.write_str(if self.is_backward {
            "The challenger wins as follows, going against the edges. B must be initial and accept wherever A does."
        } else {
            "The challenger wins as follows. In every endless play, A accepts and B does not keep up."
        })?;
        for (index, challenge) in self.strategy.iter().enumerate() {
            write!(f, "\n  {}. ", index + 1)?;
            sentence(challenge, sides, f)?;
        }
        Ok(())
    }
}
