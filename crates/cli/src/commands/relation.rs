//! `relation`.

use std::path::Path;

use omegakit::simulation::{self, Action, Challenge, Kind, Outcome, refinement};
use omegakit::{
    Acceptance, AlternatingAutomaton, AlternatingSystem, AnyAutomaton, Operand, Relation, StateId,
    constructions,
};
use serde_json::{Value, json};

use super::verdict::{Verdict, letter_json};
use crate::args::RelationKind;
use crate::failure::{Failure, Status, printable};
use crate::operands::{self, Pair, automaton_of};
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
        let automaton = match operands::one(a, &[], session)? {
            (Operand::Automaton(automaton), _) => automaton,
            (formula, is_finite) => {
                with_accepting_states(automaton_of(formula, is_finite, budget)?, session)?
            }
        };
        let relation = match kind {
            Some(kind) => simulation::relation(kind, &automaton, budget)
                .map_err(|error| Failure::in_file(a, error))?,
            None => system(&automaton, a).and_then(|system| {
                Ok(refinement::relation_between(&system, &system, &config, budget)?)
            })?,
        };
        return print_pairs(&relation, &automaton.to_alternating(), session);
    };
    let Pair { left, right, is_finite } = Pair::read([a, b], &[], &Default::default(), session)?;
    let (mut left, mut right) =
        (automaton_of(left, is_finite, budget)?, automaton_of(right, is_finite, budget)?);
    (left, right) = (session.with_dead_ends(left)?, session.with_dead_ends(right)?);
    let outcome = match kind {
        Some(kind) => {
            (left, right) =
                (with_accepting_states(left, session)?, with_accepting_states(right, session)?);
            simulation::check(kind, &left, &right, budget)?
        }
        None => refinement::check(&system(&left, a)?, &system(&right, b)?, &config, budget)?,
    };
    print_outcome(&outcome, session)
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

fn print_outcome(outcome: &Outcome, session: &Session) -> Result<Status, Failure> {
    let (mut verdict, strategy) =
        (Verdict::new(outcome.holds(), "simulated", "not simulated"), outcome.strategy());
    if !strategy.is_empty() {
        let prose = outcome.to_string();
        let mut text: String =
            prose.lines().take(1 + MOST_LINES).flat_map(|line| [line, "\n"]).collect();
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
        let reason = outcome.to_string();
        verdict.add(&format!("{reason}\n"), "reason", reason.into());
    }
    verdict.conclude(session)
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
