//! Operator precedence, with a stack in place of recursion.

use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_support::{Charge, Meter};

use super::lexer::{Infix, Lexer, Prefix, Token};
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
            Self::Since | Self::Triggered => 5,
        }
    }

    pub(super) fn groups_to_the_left(self) -> bool {
        matches!(self, Self::Or | Self::Xor | Self::And)
    }

    /// Its precedence, and the least that an operator on its left needs to be applied first.
    fn binding(self, is_nusmv: bool) -> [u8; 2] {
        let own = 2 * self.precedence();
        match self {
            Self::Iff if is_nusmv => [own + 1; 2],
            Self::Xor if is_nusmv => Self::Or.binding(true),
            _ => [
                own,
                own + u8::from(!(self.groups_to_the_left() || is_nusmv && self.is_temporal())),
            ],
        }
    }

    pub(super) fn is_temporal(self) -> bool {
        self.precedence() == Self::Until.precedence()
    }
}

/// What waits for the operand on its right.
enum Waiting {
    Prefix(Prefix),
    /// With its precedence.
    Infix(Formula, Infix, u8),
    Open,
}

/// What a node of a formula takes, with its entry in the table that keeps formulas unique.
const NODE_BYTES: usize = 192;

struct Stack {
    waiting: Vec<Waiting>,
    meter: Meter,
    /// The operators that bounds have stood for so far, and their memory.
    repetitions: usize,
    charge: Charge,
}

pub(super) fn parse(lexer: &mut Lexer<'_>, budget: &Budget) -> Result<Formula, Error> {
    let (meter, charge) = (Meter::new(budget), Charge::new(budget));
    let mut stack = Stack { waiting: Vec::new(), meter, repetitions: 0, charge };
    // The operator that starts the current line, if that line goes on from an earlier one.
    let mut joint: Option<(Binary, &str)> = None;
    let mut depth = 0usize;
    loop {
        stack.meter.tick(8)?;
        let mut operand = match lexer.next(true)? {
            Token::Operand(operand) => operand,
            Token::Prefix(prefix) => {
                stack.waiting.push(Waiting::Prefix(prefix));
                continue;
            }
            Token::Open => {
                stack.waiting.push(Waiting::Open);
                depth += 1;
                continue;
            }
            Token::Infix(infix) if infix.operator.is_temporal() => {
                return Err(lexer.error("expected an operand; if this is a name, quote it"));
            }
            _ => return Err(lexer.error("expected an operand")),
        };
        loop {
            match lexer.next(false)? {
                Token::Infix(infix) => {
                    let next = infix.operator;
                    let [precedence, least] = next.binding(lexer.is_nusmv);
                    let left = stack.reduce(operand, least)?;
                    if lexer.continues_line {
                        joint = Some((next, lexer.operator()));
                    }
                    let splits_a_line = match joint.filter(|_| depth == 0) {
                        Some(_) if lexer.continues_line => !stack.waiting.is_empty(),
                        Some((first, _)) => next.precedence() < first.precedence(),
                        None => false,
                    };
                    if let Some((_, text)) = joint.filter(|_| splits_a_line) {
                        return Err(lexer.error(format!(
                            "the `{text}` that starts this line may join whole lines, or only the \
                             operands next to it; put the lines in parentheses"
                        )));
                    }
                    stack.waiting.push(Waiting::Infix(left, infix, precedence));
                    break;
                }
                Token::Close => {
                    operand = stack.reduce(operand, 0)?;
                    stack.waiting.pop().ok_or_else(|| lexer.error("this `)` closes nothing"))?;
                    depth -= 1;
                }
                Token::End if depth == 0 => return Ok(stack.reduce(operand, 0)?),
                Token::End => return Err(lexer.error("expected `)`")),
                _ => return Err(lexer.missing_operator()),
            }
        }
    }
}

impl Stack {
    /// Applies the waiting operators that have at least this precedence.
    fn reduce(&mut self, mut operand: Formula, least: u8) -> Result<Formula, Limit> {
        loop {
            let binds = |waiting: &mut Waiting| match waiting {
                Waiting::Prefix(_) => true,
                Waiting::Infix(.., precedence) => *precedence >= least,
                Waiting::Open => false,
            };
            operand = match self.waiting.pop_if(binds) {
                Some(Waiting::Prefix(prefix)) => self.applied(prefix, &operand)?,
                Some(Waiting::Infix(left, infix, _)) => self.joined(infix, &left, &operand)?,
                _ => return Ok(operand),
            };
        }
    }

    fn applied(&mut self, prefix: Prefix, operand: &Formula) -> Result<Formula, Limit> {
        let Prefix { operator, bounds } = prefix;
        self.account(bounds.delay + 2 * bounds.span.unwrap_or(0))?;
        let is_dual = matches!(operator, Unary::Always | Unary::Historically);
        let endless = || Formula::unary(operator, operand.clone());
        bounds.spelled_out(is_dual, None, operand, endless, &mut self.meter)
    }

    fn joined(&mut self, infix: Infix, left: &Formula, right: &Formula) -> Result<Formula, Limit> {
        let Infix { operator, bounds, is_negated } = infix;
        self.account(3 * bounds.steps())?;
        let is_dual = matches!(operator, Binary::Release | Binary::Triggered);
        let endless = || Formula::binary(operator, left.clone(), right.clone());
        let joined = bounds.spelled_out(is_dual, Some(left), right, endless, &mut self.meter)?;
        Ok(if is_negated { !joined } else { joined })
    }

    fn account(&mut self, nodes: usize) -> Result<(), Limit> {
        self.repetitions += nodes;
        if nodes == 0 { Ok(()) } else { self.charge.set(self.repetitions * NODE_BYTES) }
    }
}
