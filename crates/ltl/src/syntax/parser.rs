//! Operator precedence, with a stack in place of recursion.

use omegakit_automata_core::Error;

use super::lexer::{Lexer, Prefix, Token};
use crate::{Binary, Formula, Unary};

impl Binary {
    /// A higher one binds tighter. Operators with one operand bind tighter than all.
    pub(super) fn precedence(self) -> u8 {
        match self {
            Self::Implies | Self::Iff => 1,
            Self::Or => 2,
            Self::Xor => 3,
            Self::And => 4,
            Self::Until | Self::WeakUntil | Self::Release | Self::StrongRelease => 5,
        }
    }

    pub(super) fn groups_to_the_left(self) -> bool {
        matches!(self, Self::Or | Self::Xor | Self::And)
    }

    pub(super) fn is_temporal(self) -> bool {
        self.precedence() == Self::Until.precedence()
    }
}

/// What waits for the operand on its right.
enum Waiting {
    Prefix(Prefix),
    Infix(Formula, Binary),
    Open,
}

pub(super) fn parse(lexer: &mut Lexer<'_>) -> Result<Formula, Error> {
    let mut stack = Vec::new();
    loop {
        let mut operand = match lexer.next(true)? {
            Token::Operand(operand) => operand,
            Token::Prefix(prefix) => {
                stack.push(Waiting::Prefix(prefix));
                continue;
            }
            Token::Open => {
                stack.push(Waiting::Open);
                continue;
            }
            Token::Infix(operator) if operator.is_temporal() => {
                return Err(lexer.error("expected an operand; if this is a name, quote it"));
            }
            _ => return Err(lexer.error("expected an operand")),
        };
        loop {
            match lexer.next(false)? {
                Token::Infix(next) => {
                    let least = next.precedence() + u8::from(!next.groups_to_the_left());
                    let left = reduce(&mut stack, operand, least);
                    stack.push(Waiting::Infix(left, next));
                    break;
                }
                Token::Close => {
                    operand = reduce(&mut stack, operand, 0);
                    stack.pop().ok_or_else(|| lexer.error("this `)` closes nothing"))?;
                }
                Token::End => {
                    operand = reduce(&mut stack, operand, 0);
                    return if stack.is_empty() {
                        Ok(operand)
                    } else {
                        Err(lexer.error("expected `)`"))
                    };
                }
                _ => return Err(lexer.missing_operator()),
            }
        }
    }
}

/// Applies the waiting operators that have at least this precedence.
fn reduce(stack: &mut Vec<Waiting>, mut operand: Formula, least: u8) -> Formula {
    loop {
        let binds = |waiting: &mut Waiting| match waiting {
            Waiting::Prefix(_) => true,
            Waiting::Infix(_, operator) => operator.precedence() >= least,
            Waiting::Open => false,
        };
        operand = match stack.pop_if(binds) {
            Some(Waiting::Prefix(prefix)) => applied(prefix, operand),
            Some(Waiting::Infix(left, operator)) => Formula::binary(operator, left, operand),
            _ => return operand,
        };
    }
}

fn applied(Prefix { operator, delay, span }: Prefix, operand: Formula) -> Formula {
    let inner = match (operator, span) {
        (Some(operator), Some(span)) => {
            let joint = if operator == Unary::Always { Binary::And } else { Binary::Or };
            (0..span).fold(operand.clone(), |rest, _| {
                Formula::binary(joint, operand.clone(), rest.next())
            })
        }
        (Some(operator), None) => Formula::unary(operator, operand),
        (None, _) => operand,
    };
    (0..delay).fold(inner, |inner, _| inner.next())
}
