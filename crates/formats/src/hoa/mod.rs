//! The Hanoi Omega-Automata format.

mod body;
mod formulas;
mod header;
mod lexer;
mod write;

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::{Acceptance, AnyAutomaton, Budget, Error, internal, limits};

use crate::read::{REALIZABLE, UNREALIZABLE};
use lexer::{Lexer, Stop, Token};
pub use write::to_hoa;

/// The next complete automaton from `offset` on, and where it ends.
pub(crate) fn read(
    text: &str,
    offset: usize,
    budget: &Budget,
) -> Result<Option<(AnyAutomaton, usize)>, Error> {
    let mut lexer = Lexer::new(text, offset, budget);
    loop {
        match automaton(&mut lexer) {
            Ok(automaton) => return Ok(automaton.map(|automaton| (automaton, lexer.end()))),
            Err(Stop::Aborted) => {}
            Err(Stop::Failed(error)) => return Err(*error),
        }
    }
}

/// The condition that `text` spells as HOA does, such as `Inf(0) & Fin(1)`. It has the sets up to the
/// highest that it names.
///
/// # Errors
/// Fails with the place and the cause if `text` is no condition.
///
/// ```
/// # use omegakit_automata_core::Acceptance;
/// assert_eq!(omegakit_formats::parse_acceptance("Fin(0) & Inf(1)"), Ok(Acceptance::rabin(1)));
/// ```
pub fn parse_acceptance(text: &str) -> Result<Acceptance, Error> {
    let mut lexer = Lexer::new(text, 0, &Budget::unlimited());
    let read =
        lexer.advance().and_then(|()| formulas::condition(&mut lexer, limits::ACCEPTANCE_SETS));
    match read.and_then(|it| {
        if lexer.token == Token::EndOfFile { Ok(it) } else { Err(lexer.expected("`&` or `|`")) }
    }) {
        Ok(formula) => {
            Ok(internal::acceptance(formula.atoms().last().map_or(0, |atom| atom.set + 1), formula))
        }
        Err(Stop::Failed(error)) => Err(*error),
        Err(Stop::Aborted) => {
            Err(internal::syntax_error(text, lexer.start, "expected a condition"))
        }
    }
}

/// Where a string or comment starts that is still open at the end of `text`, if the automaton at
/// `offset` gets that far.
pub(crate) fn unclosed(text: &str, offset: usize, budget: &Budget) -> Option<usize> {
    let mut lexer = Lexer::new(text, offset, budget);
    loop {
        match (lexer.advance(), lexer.token) {
            (Err(Stop::Failed(_)), _) => {
                let rest = &text[lexer.start..];
                return (rest.starts_with('"') || rest.starts_with("/*")).then_some(lexer.start);
            }
            (Ok(()), Token::End | Token::EndOfFile) => return None,
            (Ok(()), Token::Header("VAR_MAP")) => lexer.skip_line(),
            _ => {}
        }
    }
}

fn automaton(lexer: &mut Lexer<'_>) -> Result<Option<AnyAutomaton>, Stop> {
    lexer.advance()?;
    skip_verdict(lexer)?;
    // Pecan writes a line of its own before the header.
    if lexer.token == Token::Header("VAR_MAP") {
        lexer.skip_line();
        lexer.advance()?;
    }
    if lexer.token == Token::EndOfFile {
        return Ok(None);
    }
    let mut formulas = formulas::LabelReader::new(lexer.meter.budget());
    let header = header::read(lexer, &mut formulas)?;
    let finite = header.finite;
    let mut automaton = body::read(lexer, header, formulas)?;
    if let Some(place) = finite {
        let refused = |error: Error| lexer.error_at(place, error.to_string());
        automaton = automaton.to_finite().map_err(refused)?.into();
    }
    if automaton.is_game() {
        internal::check_name(automaton.graph(), lexer.meter.budget())
            .map_err(|error| Stop::Failed(Box::new(error)))?;
    }
    Ok(Some(automaton))
}

/// Passes the line that ltlsynt and Strix write before a machine.
fn skip_verdict(lexer: &mut Lexer<'_>) -> Result<(), Stop> {
    let place = lexer.start;
    // What may follow this line is a strategy of the environment, which must not pass for a machine.
    if lexer.token == Token::Word(UNREALIZABLE) {
        return Err(
            lexer.error("the tool found its specification unrealizable, so there is no machine")
        );
    } else if lexer.token == Token::Word(REALIZABLE) {
        lexer.advance()?;
        if lexer.token != Token::Header("HOA") {
            let cause =
                "the tool found its specification realizable, but no machine in HOA follows";
            return Err(lexer.error_at(place, cause));
        }
    }
    Ok(())
}
