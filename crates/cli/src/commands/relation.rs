//! `relation`.

use std::path::Path;

use omegakit::simulation::{self, Action, Challenge, Kind, Outcome, refinement};
use omegakit::{
    Acceptance, AlternatingAutomaton, AlternatingSystem, AnyAutomaton, Relation, StateId,
    constructions,
};
use serde_json::{Value, json};

use super::verdict::{Verdict, letter_json};
use crate::args::RelationKind;
use crate::failure::{Failure, Status, printable};
use crate::input;
use crate::session::Session;

/// A strategy can be as large as the game; the text shows this much of it, and the JSON all.
const MOST_LINES: usize = 100;

pub fn run(
    kind: RelationKind,
    a: &Path,
    b: Option<&Path>,
    session: &Session,
) -> Result<Status, Failure> {
    let budget = &session.budget;
    let config = refinement::Config::default().fair(kind == RelationKind::FairAlternating);
    let system = |automaton: &AnyAutomaton, path: &Path| {
        AlternatingSystem::from_automaton(automaton, budget)
            .map_err(|error| Failure::in_file(path, error))
    };
    let kind = match kind {
        RelationKind::Forward => Some(Kind::Forward),
        RelationKind::Backward => Some(Kind::Backward),
        RelationKind::Mediated => Some(Kind::Mediated),
        RelationKind::Delayed => Some(Kind::Delayed),
        RelationKind::Fair => Some(Kind::Fair),
        RelationKind::Alternating | RelationKind::FairAlternating => None,
    };
    let Some(b) = b else {
        let automaton = input::automaton(a, budget)?.automaton;
        let relation = match kind {
            Some(kind) => simulation::relation(kind, &automaton, budget)
                .map_err(|error| Failure::in_file(a, error))?,
            None => system(&automaton, a).and_then(|system| {
                Ok(refinement::relation_between(&system, &system, &config, budget)?)
            })?,
        };
        return print_pairs(&relation, &automaton.to_alternating(), session);
    };
    let (mut left, mut right) = input::pair(a, b, budget)?;
    let outcome = match kind {
        Some(kind) => {
            (left, right) =
                (with_accepting_states(left, session)?, with_accepting_states(right, session)?);
            simulation::check(kind, &left, &right, budget)?
        }
        None => refinement::check(&system(&left, a)?, &system(&right, b)?, &config, budget)?,
    };
    print_outcome(&outcome, kind, &left.to_alternating(), &right.to_alternating(), session)
}

/// The verdict does not depend on state numbers, so other conditions can be converted.
fn with_accepting_states(
    automaton: AnyAutomaton,
    session: &Session,
) -> Result<AnyAutomaton, Failure> {
    let view = automaton.to_alternating();
    let name = view.acceptance().to_string();
    let is_plain = view.is_state_based()
        && [Acceptance::buchi(), Acceptance::all(), Acceptance::none()]
            .iter()
            .any(|plain| plain.to_string() == name);
    Ok(if is_plain {
        automaton
    } else {
        constructions::to_buchi(automaton, &session.budget)?.into()
    })
}

fn name(automaton: &AlternatingAutomaton, state: StateId) -> String {
    automaton.state_name(state).map_or_else(|| state.to_string(), printable)
}

/// A `.ba` file has no state numbers, so its states go by name.
fn print_pairs(
    relation: &Relation,
    automaton: &AlternatingAutomaton,
    session: &Session,
) -> Result<Status, Failure> {
    let by_name = !automaton.alphabet().is_propositional();
    let names: Vec<String> = automaton
        .states()
        .map(|state| if by_name { name(automaton, state) } else { state.to_string() })
        .collect();
    let text = || {
        relation
            .pairs()
            .flat_map(|(left, right)| [&names[left.index()], "\t", &names[right.index()], "\n"])
            .collect()
    };
    let json = || {
        let pairs: Value =
            relation.pairs().map(|(left, right)| json!([left.index(), right.index()])).collect();
        json!({ "pairs": pairs, "names": automaton.states().map(|state| automaton.state_name(state)).collect::<Value>() })
    };
    session.answer(text, json).map(|()| Status::Yes)
}

fn print_outcome(
    outcome: &Outcome,
    kind: Option<Kind>,
    left: &AlternatingAutomaton,
    right: &AlternatingAutomaton,
    session: &Session,
) -> Result<Status, Failure> {
    let (mut verdict, strategy) =
        (Verdict::new(outcome.holds(), "simulated", "not simulated"), outcome.strategy());
    if !strategy.is_empty() {
        let mut text = String::from(if kind == Some(Kind::Backward) {
            "The challenger wins as follows, going against the edges. B must be initial and accept wherever A does.\n"
        } else {
            "The challenger wins as follows. In every endless play, A accepts and B does not keep up.\n"
        });
        text.extend(strategy.iter().enumerate().take(MOST_LINES).map(|(index, challenge)| {
            format!("  {}. {}\n", index + 1, sentence(challenge, left, right))
        }));
        if strategy.len() > MOST_LINES {
            text += &format!(
                "  and {} more positions; --json has them all\n",
                strategy.len() - MOST_LINES
            );
        }
        verdict.add(
            &text,
            "strategy",
            strategy.iter().filter(|_| session.options.json).map(challenge_json).collect(),
        );
    } else if !outcome.holds() {
        let reason = "An initial state of A is simulated by no initial state of B.";
        verdict.add(&format!("{reason}\n"), "reason", reason.into());
    }
    verdict.conclude(session)
}

fn sentence(
    challenge: &Challenge,
    left: &AlternatingAutomaton,
    right: &AlternatingAutomaton,
) -> String {
    let set = |automaton, states: &[StateId]| {
        format!(
            "{{{}}}",
            states.iter().map(|&state| name(automaton, state)).collect::<Vec<_>>().join(", ")
        )
    };
    let place = format!(
        "A in {}, B in {}",
        name(left, challenge.pair().0),
        name(right, challenge.pair().1)
    );
    let play = match challenge.action() {
        Action::Step { letter, target, .. } => {
            format!("A reads {} and enters {}", printable(&letter.to_string()), name(left, *target))
        }
        Action::StepBack { letter, source, .. } => {
            format!(
                "A goes back over {} to {}",
                printable(&letter.to_string()),
                name(left, *source)
            )
        }
        Action::Choice { successors, replies, .. } => {
            let replies = replies.iter().map(|reply| {
                format!(
                    "; if B takes {}, it is sent to {}",
                    set(right, reply.offer()),
                    name(right, reply.pick())
                )
            });
            format!("A takes {}{}", set(left, successors), replies.collect::<String>())
        }
        _ => return format!("{place}: B's state does not match A's."),
    };
    let next: Vec<String> = challenge.next().iter().map(|index| (index + 1).to_string()).collect();
    if next.is_empty() {
        format!("{place}: {play}. There is no answer.")
    } else {
        format!("{place}: {play}. Go on at {}.", next.join(" or "))
    }
}

fn challenge_json(challenge: &Challenge) -> Value {
    let numbers = |states: &[StateId]| states.iter().map(|state| state.index()).collect::<Value>();
    let action = match challenge.action() {
        Action::Step { letter, target, .. } => {
            json!({ "letter": letter_json(letter), "target": target.index() })
        }
        Action::StepBack { letter, source, .. } => {
            json!({ "letter": letter_json(letter), "source": source.index() })
        }
        Action::Choice { successors, replies, .. } => {
            let replies = replies.iter().map(
                |reply| json!({ "offer": numbers(reply.offer()), "pick": reply.pick().index() }),
            );
            json!({ "successors": numbers(successors), "replies": replies.collect::<Value>() })
        }
        _ => Value::Null,
    };
    json!({ "a": challenge.pair().0.index(), "b": challenge.pair().1.index(), "move": action, "next": challenge.next() })
}
