//! Whether a word, as a user writes it, is in a language, and a finite word that is.

use omegakit_automata_core::internal::{AsGraph, LabelNode};

use crate::{
    Alphabet, Automaton, Budget, DeadEnds, Error, Formula, Lasso, Operand, constructions, formats,
    inclusion, ltl,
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
    let is_finite = matches!(&language, Operand::Automaton(it) if it.is_finite());
    has_word(language, word, is_finite, budget)
}

/// [`accepts`] for a finite `word`. A formula is read as LTLf, and an automaton as [`Automaton::to_finite`] does.
///
/// # Errors
/// Fails as those two do.
///
/// ```
/// let (response, budget) = ("G(req -> F ack)".parse::<omegakit::Formula>()?, omegakit::Budget::unlimited());
/// assert!(omegakit::accepts_finite(&response, "req; ack", &budget)?);
/// assert!(!omegakit::accepts_finite(&response, "ack; req & !ack", &budget)?);
/// # Ok::<(), omegakit::Error>(())
/// ```
pub fn accepts_finite(
    language: impl Into<Operand>,
    word: &str,
    budget: &Budget,
) -> Result<bool, Error> {
    let language = match language.into() {
        Operand::Automaton(automaton) => automaton.to_finite()?.into(),
        formula => formula,
    };
    has_word(language, word, true, budget)
}

/// [`ltl::satisfy_finite`] as a word, whose text gives a value to each proposition of `formula`.
///
/// # Errors
/// Fails if `budget` runs out.
pub fn finite_model(formula: &Formula, budget: &Budget) -> Result<Option<Lasso>, Error> {
    let Some(letters) = ltl::satisfy_finite(formula, budget)? else { return Ok(None) };
    Ok(Some(Lasso::finite(letters)?.over(&Alphabet::propositions(formula.propositions())?)))
}

fn has_word(
    language: Operand,
    word: &str,
    is_finite: bool,
    budget: &Budget,
) -> Result<bool, Error> {
    let alphabet = match &language {
        Operand::Automaton(automaton) => automaton.alphabet().clone(),
        Operand::Formula(formula) => Alphabet::propositions(formula.propositions())?,
    };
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
        // The empty word satisfies neither a formula nor its negation.
        Operand::Formula(_) if pattern.edge_count() == 0 => None,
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
