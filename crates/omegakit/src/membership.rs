//! Whether a word, as a user writes it, is in a language.

use omegakit_automata_core::internal::{AsGraph, LabelNode};

use crate::{
    Alphabet, Automaton, Budget, DeadEnds, Error, Lasso, Operand, constructions, formats, inclusion,
};

/// Whether `language` has the `word`, such as `a & !b; cycle{b}`, or `a & !b; b` for an automaton of finite words.
///
/// A letter may leave propositions open, and then stands for all valuations that fit it.
///
/// # Errors
/// Fails if `word` is malformed or `budget` runs out. It gives [`Error::Ambiguous`] if the answer depends on
/// a proposition that the word leaves open.
///
/// ```
/// let (response, budget) = ("G(req -> F ack)".parse::<omegakit::Formula>()?, omegakit::Budget::unlimited());
/// assert!(omegakit::accepts(&response, "req; cycle{ack}", &budget)?);
/// assert!(omegakit::accepts(&response, "cycle{req}", &budget).is_err());
/// # Ok::<(), omegakit::Error>(())
/// ```
pub fn accepts(language: impl Into<Operand>, word: &str, budget: &Budget) -> Result<bool, Error> {
    let language = language.into();
    let alphabet = match &language {
        Operand::Automaton(automaton) => automaton.alphabet().clone(),
        Operand::Formula(formula) => Alphabet::propositions(formula.propositions())?,
    };
    let is_finite = matches!(&language, Operand::Automaton(it) if it.is_finite());
    if alphabet.is_one_hot() || !alphabet.is_propositional() {
        let Operand::Automaton(automaton) = language else {
            unreachable!("a formula has propositions")
        };
        let parse = if is_finite { formats::parse_finite_word } else { formats::parse_lasso };
        return constructions::accepts(automaton, &parse(word, &alphabet)?, budget);
    }
    let config = inclusion::Config::default();
    let (pattern, config) = match is_finite {
        true => (formats::parse_finite_pattern(word, &alphabet)?, config),
        false => {
            (formats::parse_word_pattern(word, &alphabet)?, config.dead_ends(DeadEnds::Ignore))
        }
    };
    let outside = |language: Operand| {
        Ok::<_, Error>(
            inclusion::check(&pattern, language, &config, budget)?.counterexample().cloned(),
        )
    };
    let accepted = match &language {
        Operand::Automaton(automaton) => {
            constructions::accepted_word_among(automaton, &pattern, budget)?
        }
        Operand::Formula(formula) => outside((!formula.clone()).into())?,
    };
    let Some(accepted) = accepted else { return Ok(false) };
    if fixes_all(&pattern, alphabet.names().len()) {
        return Ok(true);
    }
    outside(language)?.map_or(Ok(true), |rejected| Err(undecided(&accepted, &rejected, &alphabet)))
}

/// Whether each letter is a conjunction with a literal for each of the first `count` propositions.
fn fixes_all(pattern: &Automaton, count: usize) -> bool {
    let labels = &pattern.graph().header.labels;
    pattern.graph().links.items().iter().all(|link| {
        let (mut is_fixed, mut stack) =
            (vec![false; pattern.alphabet().names().len()], vec![link.label]);
        while let Some(label) = stack.pop() {
            match labels.get(label) {
                LabelNode::And(operands) => stack.extend(operands),
                LabelNode::Not(operand) if labels.operands(operand).is_empty() => {
                    stack.push(operand)
                }
                LabelNode::Atom(index) => is_fixed[index] = true,
                _ => {}
            }
        }
        !is_fixed[..count].contains(&false)
    })
}

fn undecided(accepted: &Lasso, rejected: &Lasso, alphabet: &Alphabet) -> Error {
    // Two lassos that agree for as long as both together are equal (Fine and Wilf).
    let length =
        [accepted, rejected].iter().map(|word| word.prefix().len() + word.cycle().len()).sum();
    let differs = |name: &&str| {
        let mut letters = accepted.letters().zip(rejected.letters()).take(length);
        letters.any(|(one, other)| one.has(name) != other.has(name))
    };
    let names = Vec::from_iter(
        alphabet.names().filter(differs).map(|it| format!("`{}`", it.escape_debug())),
    );
    Error::Ambiguous(format!(
        "the word leaves {} open, and the answer depends on that: {accepted} is accepted, and {rejected} \
         is not; give each letter its value, as in `a & !b`",
        names.join(", ")
    ))
}
