//! The names in a formula that its system lacks. Each may be misspelt.

use omegakit_automata_core::internal::{actions_of, is_slip, makes_true, suggestion};
use omegakit_automata_core::{Alphabet, AnyAutomaton, Budget, Error};
use omegakit_constructions::operations::with_absent;
use omegakit_constructions::without_alternation;
use omegakit_ltl::{Formula, Operand};

use crate::systems::names_of;
use crate::{Config, Outcome};

/// The two operands, where an automaton beside a formula has the names that `config` declares absent.
pub(crate) fn declared(
    mut operands: [Operand; 2],
    config: &Config,
    budget: &Budget,
) -> Result<[Operand; 2], Error> {
    if let [Operand::Automaton(system), Operand::Formula(_)]
    | [Operand::Formula(_), Operand::Automaton(system)] = &mut operands
        && !config.absent.is_empty()
    {
        *system = with_absent(&without_alternation(&*system, budget)?, &config.absent)?.into();
    }
    Ok(operands)
}

fn misspelt(system: &AnyAutomaton, name: &str) -> Error {
    let kind = if system.alphabet().is_propositional() { "proposition" } else { "action" };
    let (hint, name) = (suggestion(name, names_of(system)), name.escape_debug());
    let stop = if hint.is_empty() { "." } else { "" };
    Error::Ambiguous(format!(
        "the system has no {kind} `{name}`{hint}{stop} If it truly never occurs, say so with --absent \
         (the option absent in a program)"
    ))
}

/// A conversion hides from a formula which propositions a letter makes true.
pub(crate) fn require_unconverted(alphabet: &Alphabet, formula: &Formula) -> Result<(), Error> {
    let is_hidden =
        |name: &str| formula.propositions().any(|it| it != name && makes_true(name, it));
    let origin = if alphabet.spelled_propositions().is_some() {
        "its letters, such as `{}`, are valuations of propositions"
    } else if alphabet.is_one_hot()
        && alphabet.names().any(|it| actions_of(it).len() > 1 && is_hidden(it))
    {
        "its propositions are multi-actions"
    } else {
        return Ok(());
    };
    Err(Error::Ambiguous(format!(
        "the automaton was converted, and {origin}, which a formula would take for plain names; \
         compare the original"
    )))
}

/// A letter that a system lacks never occurs, so `G !eror` would hold on any.
pub(crate) fn require_actions(system: &AnyAutomaton, formula: &Formula) -> Result<(), Error> {
    let alphabet = system.alphabet();
    let occurs = |name: &str| {
        alphabet.index_of(name).is_some()
            || !alphabet.is_propositional()
                && alphabet.names().any(|letter| makes_true(letter, name))
    };
    let is_closed = !alphabet.is_propositional() || alphabet.is_one_hot();
    match formula.propositions().find(|name| is_closed && !occurs(name)) {
        Some(name) => Err(misspelt(system, name)),
        None => Ok(()),
    }
}

/// A proposition that a system lacks may have any value. That can only turn a yes into a no.
pub(crate) fn explain_free(
    mut outcome: Outcome,
    system: &AnyAutomaton,
    formula: &Formula,
) -> Result<Outcome, Error> {
    let alphabet = system.alphabet();
    let names = Vec::from_iter(formula.propositions());
    for &name in
        names.iter().filter(|it| alphabet.is_propositional() && alphabet.index_of(it).is_none())
    {
        if !outcome.holds() && alphabet.names().any(|own| is_slip(name, own)) {
            return Err(misspelt(system, name));
        }
        let name = name.escape_debug();
        outcome
            .notes
            .push(format!("`{name}` is no proposition of the system, so it may have any value"));
    }
    Ok(outcome)
}
