//! The Hanoi Omega-Automata format.

mod body;
mod formulas;
mod header;
mod lexer;
mod write;

use omegakit_automata_core::{AnyAutomaton, Budget, Error};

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

fn automaton(lexer: &mut Lexer<'_>) -> Result<Option<AnyAutomaton>, Stop> {
    lexer.advance()?;
    // Pecan writes a line of its own before the header.
    if lexer.token == Token::Header("VAR_MAP") {
        lexer.skip_line();
        lexer.advance()?;
    }
    if lexer.token == Token::EndOfFile {
        return Ok(None);
    }
    let mut formulas = formulas::LabelReader::default();
    let header = header::read(lexer, &mut formulas)?;
    body::read(lexer, header, formulas).map(Some)
}
