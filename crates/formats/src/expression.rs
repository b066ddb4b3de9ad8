//! Boolean formulas from a stream of tokens, without recursion.

use omegakit_automata_core::internal::{LabelIndex, Labels};
use omegakit_automata_core::limits;

/// From `Not` on, the operators bind ever less tightly; the two arrows alike, and to the right.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Piece {
    Operand(LabelIndex),
    Not,
    And,
    Or,
    Open,
    Close,
}

/// One level of parentheses: where its premises, its current disjuncts and conjuncts start.
#[derive(Clone, Copy, Debug, Default)]
struct Level {
    disjuncts: usize,
    conjuncts: usize,
    negate_next: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Expression {
    operands: Vec<LabelIndex>,
    level: Level,
    outer: Vec<Level>,
    after_operand: bool,
}

impl Expression {
    /// Whether the pieces so far end in an operand, so that only an operator can continue them.
    pub(crate) fn after_operand(&self) -> bool {
        self.after_operand
    }

    pub(crate) fn push(&mut self, piece: Piece, labels: &mut Labels) -> Result<(), &'static str> {
        match (self.after_operand, piece) {
            (false, Piece::Operand(operand)) => self.push_operand(operand, labels),
            (false, Piece::Not) => self.level.negate_next ^= true,
            (false, Piece::Open) if self.outer.len() == limits::NESTING => {
                return Err("parentheses are nested too deeply");
            }
            (false, Piece::Open) => {
                let start = self.operands.len();
                self.outer.push(std::mem::replace(
                    &mut self.level,
                    Level { disjuncts: start, conjuncts: start, ..Level::default() },
                ));
            }
            (true, Piece::And) => self.after_operand = false,
            (true, Piece::Or) => {
                self.end_conjunction(labels);
                self.after_operand = false;
            }
            (true, Piece::Close) => {
                let inner = self.end_disjunction(labels);
                self.level = self.outer.pop().ok_or("this `)` closes nothing")?;
                self.push_operand(inner, labels);
            }
            (false, _) => return Err("expected an operand"),
            (true, _) => return Err("expected `&` or `|`"),
        }
        Ok(())
    }

    /// The formula. Afterwards a new one can start.
    pub(crate) fn finish(&mut self, labels: &mut Labels) -> Result<LabelIndex, &'static str> {
        if !self.after_operand {
            return Err("expected an operand");
        } else if !self.outer.is_empty() {
            return Err("expected `)`");
        }
        let formula = self.end_disjunction(labels);
        (self.level, self.after_operand) = (Level::default(), false);
        Ok(formula)
    }

    fn push_operand(&mut self, operand: LabelIndex, labels: &mut Labels) {
        self.operands.push(if std::mem::take(&mut self.level.negate_next) {
            labels.not(operand)
        } else {
            operand
        });
        self.after_operand = true;
    }

    fn end_conjunction(&mut self, labels: &mut Labels) {
        let conjunction = labels.and(&self.operands[self.level.conjuncts..]);
        self.operands.truncate(self.level.conjuncts);
        self.operands.push(conjunction);
        self.level.conjuncts = self.operands.len();
    }

    fn end_disjunction(&mut self, labels: &mut Labels) -> LabelIndex {
        self.end_conjunction(labels);
        let disjunction = labels.or(&self.operands[self.level.disjuncts..]);
        self.operands.truncate(self.level.disjuncts);
        self.level.conjuncts = self.level.disjuncts;
        disjunction
    }
}
