//! The prefix syntax of the translator LBT, in which PRISM and Storm hand formulas to other tools.

use omegakit_automata_core::Error;
use omegakit_automata_core::internal::syntax_error;

use crate::{Binary, Formula, Unary};

enum Token {
    Operand(Formula),
    Unary(Unary),
    Binary(Binary),
}

/// An operator that still lacks an operand.
enum Waiting {
    Unary(Unary),
    Left(Binary),
    Right(Binary, Formula),
}

/// Reads a formula in LBT's prefix syntax, with the additions that Spot makes to it.
///
/// The constants are `t` and `f`. `!`, `X`, `F` and `G` take one operand; `&`, `|`, `^` (xor),
/// `i` (implies), `e` (equivalent), `U`, `W`, `M`, and `V` or `R` take two. Any other word is a
/// proposition, and so is any text in double quotes.
///
/// # Errors
/// Fails with the place and the cause if `text` is not exactly one formula.
///
/// ```
/// assert_eq!(omegakit_logic::parse_lbt("U p0 G p1")?, "p0 U G p1".parse()?);
/// # Ok::<(), omegakit_logic::Error>(())
/// ```
pub fn parse_lbt(text: &str) -> Result<Formula, Error> {
    let error = |rest: &str, cause| syntax_error(text, text.len() - rest.len(), cause);
    let (mut rest, mut stack) = (text.trim_start(), Vec::new());
    loop {
        let (token, length) = first_token(rest).map_err(|cause| error(rest, cause))?;
        rest = rest[length..].trim_start();
        match token {
            Token::Unary(operator) => stack.push(Waiting::Unary(operator)),
            Token::Binary(operator) => stack.push(Waiting::Left(operator)),
            Token::Operand(operand) => match supply(&mut stack, operand) {
                Some(whole) if rest.is_empty() => return Ok(whole),
                Some(_) => {
                    return Err(error(rest, "expected the end; operators come first in LBT"));
                }
                None => {}
            },
        }
    }
}

/// Hands `operand` to the waiting operators. Gives the whole formula if none is left waiting.
fn supply(stack: &mut Vec<Waiting>, mut operand: Formula) -> Option<Formula> {
    while let Some(waiting) = stack.pop() {
        operand = match waiting {
            Waiting::Unary(operator) => Formula::unary(operator, operand),
            Waiting::Right(operator, left) => Formula::binary(operator, left, operand),
            Waiting::Left(operator) => {
                stack.push(Waiting::Right(operator, operand));
                return None;
            }
        };
    }
    Some(operand)
}

/// The token with which `text` starts, and its length.
fn first_token(text: &str) -> Result<(Token, usize), &'static str> {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_.".contains(byte);
    let length = match text.as_bytes().first() {
        Some(b'"') => return quoted(text).ok_or("this quote is never closed"),
        Some(b'!' | b'&' | b'|' | b'^') => 1,
        Some(first) if is_in_word(first) && !first.is_ascii_digit() => {
            text.bytes().take_while(is_in_word).count()
        }
        _ => return Err("expected an operator of LBT or a proposition"),
    };
    let token = match &text[..length] {
        "t" => Token::Operand(Formula::constant(true)),
        "f" => Token::Operand(Formula::constant(false)),
        "!" => Token::Unary(Unary::Not),
        "X" => Token::Unary(Unary::Next),
        "F" => Token::Unary(Unary::Eventually),
        "G" => Token::Unary(Unary::Always),
        "&" => Token::Binary(Binary::And),
        "|" => Token::Binary(Binary::Or),
        "^" => Token::Binary(Binary::Xor),
        "i" => Token::Binary(Binary::Implies),
        "e" => Token::Binary(Binary::Iff),
        "U" => Token::Binary(Binary::Until),
        "W" => Token::Binary(Binary::WeakUntil),
        "M" => Token::Binary(Binary::StrongRelease),
        "V" | "R" => Token::Binary(Binary::Release),
        name => Token::Operand(Formula::atom(name)),
    };
    Ok((token, length))
}

/// A backslash stands for the character after it.
fn quoted(text: &str) -> Option<(Token, usize)> {
    let (mut chars, mut name) = (text[1..].chars(), String::new());
    loop {
        name.push(match chars.next()? {
            '"' => break,
            '\\' => chars.next()?,
            plain => plain,
        });
    }
    Some((Token::Operand(Formula::atom(&name)), text.len() - chars.as_str().len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_mean_what_they_do_in_spot() {
        for (prefix, infix) in [
            ("i t f", "true -> false"),
            ("e p0 ^ p1 p2", "p0 <-> (p1 xor p2)"),
            ("V p0 W p1 M p2 R p0 p1", "p0 R (p1 W (p2 M (p0 R p1)))"),
            (" U U a b\t! X F G c\n", "(a U b) U !X F G c"),
            ("& !a|b c", "!a & (b | c)"),
            ("& Gp0 true", r#""Gp0" & "true""#),
            (r#"& G"t" "x \< 2""#, r#"G "t" & "x < 2""#),
        ] {
            assert_eq!(parse_lbt(prefix), infix.parse(), "{prefix}");
        }
    }

    #[test]
    fn an_error_has_its_place() {
        for (text, column) in
            [("", 1), ("&p0p1", 6), ("a U b", 3), ("G 1", 3), ("G é", 3), ("G \"a", 3)]
        {
            let Err(Error::Syntax(error)) = parse_lbt(text) else { panic!("{text}") };
            assert_eq!(error.column(), column, "{text}");
        }
    }

    #[test]
    fn depth_needs_no_stack() {
        let deep = (0..100_000).fold(Formula::atom("a"), |inner, _| inner.next());
        assert!(parse_lbt(&("X ".repeat(100_000) + "a")) == Ok(deep));
    }
}
