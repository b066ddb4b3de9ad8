//! The text of a formula, which Spot reads too unless it has past operators.

use std::fmt;

use omegakit_automata_core::internal::write_name;

use crate::{Binary, Formula, Unary, View};

enum Piece<'a> {
    Text(&'static str),
    Operand(&'a Formula),
}

/// An operation with two operands is in parentheses, unless it continues a chain of `&`, `|` or `xor`. So
/// no reader needs to know the precedences.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut pieces = vec![Piece::Operand(self)];
        while let Some(piece) = pieces.pop() {
            let formula = match piece {
                Piece::Text(text) => {
                    f.write_str(text)?;
                    continue;
                }
                Piece::Operand(formula) => formula,
            };
            match formula.view() {
                View::Constant(value) => write!(f, "{value}")?,
                View::Atom(name) => write_name(name, f)?,
                View::Unary(operator, operand) => {
                    f.write_str(match operator {
                        Unary::Not => "!",
                        Unary::Next => "X",
                        Unary::StrongNext => "X[!]",
                        Unary::Eventually => "F",
                        Unary::Always => "G",
                        Unary::Yesterday => "Y",
                        Unary::WeakYesterday => "Z",
                        Unary::Once => "O",
                        Unary::Historically => "H",
                    })?;
                    push_operand(
                        &mut pieces,
                        operand,
                        None,
                        if operator == Unary::Not { "" } else { " " },
                    );
                }
                View::Binary(operator, left, right) => {
                    push_operand(&mut pieces, right, None, "");
                    pieces.push(Piece::Text(match operator {
                        Binary::And => " & ",
                        Binary::Or => " | ",
                        Binary::Xor => " xor ",
                        Binary::Implies => " -> ",
                        Binary::Iff => " <-> ",
                        Binary::Until => " U ",
                        Binary::WeakUntil => " W ",
                        Binary::Release => " R ",
                        Binary::StrongRelease => " M ",
                        Binary::Since => " S ",
                        Binary::Triggered => " T ",
                    }));
                    push_operand(
                        &mut pieces,
                        left,
                        operator.groups_to_the_left().then_some(operator),
                        "",
                    );
                }
            }
        }
        Ok(())
    }
}

/// `space` goes before an operand that needs no parentheses.
fn push_operand<'a>(
    pieces: &mut Vec<Piece<'a>>,
    operand: &'a Formula,
    chain: Option<Binary>,
    space: &'static str,
) {
    let [open, close] = match operand.view() {
        View::Binary(operator, ..) if Some(operator) != chain => ["(", ")"],
        _ => [space, ""],
    };
    pieces.extend([Piece::Text(close), Piece::Operand(operand), Piece::Text(open)]);
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
