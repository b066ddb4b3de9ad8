//! Between formulas as they are written and their normal form.

use omegakit_automata_core::{Alphabet, Budget, Error, Limit};

use super::order::proposition_order;
use super::past::Known;
use super::{Id, Pool};
use crate::{Binary, Formula, Unary, View};

impl Pool {
    /// A pool over the propositions of `formula`, and that formula in it, simplified by all rules.
    ///
    /// # Errors
    /// Fails if there are too many propositions, or `budget` runs out.
    pub fn of(formula: &Formula, budget: &Budget) -> Result<(Self, Id), Error> {
        Self::with_rules(formula, !0, budget)
    }

    pub(super) fn with_rules(
        formula: &Formula,
        rules: u64,
        budget: &Budget,
    ) -> Result<(Self, Id), Error> {
        let mut pool =
            Self::new(Alphabet::propositions(proposition_order(formula))?, rules, budget)?;
        let root = pool.lower(formula, &mut Known::default())?;
        Ok((pool, root))
    }

    /// A pool over the propositions of all `formulas`, and each of them in it.
    ///
    /// # Errors
    /// As [`of`](Self::of).
    pub fn of_each(formulas: &[Formula], budget: &Budget) -> Result<(Self, Vec<Id>), Error> {
        let all = formulas.iter().cloned().fold(Formula::constant(true), |all, it| all & it);
        let mut pool = Self::new(Alphabet::propositions(proposition_order(&all))?, !0, budget)?;
        let mut known = Known::default();
        let roots = formulas.iter().map(|it| pool.lower(it, &mut known));
        let roots = roots.collect::<Result<_, _>>()?;
        Ok((pool, roots))
    }

    fn lower(&mut self, formula: &Formula, known: &mut Known) -> Result<Id, Limit> {
        let subformulas = formula.subformulas();
        let connective = |position: usize| match subformulas[position].0.view() {
            View::Binary(operator @ (Binary::And | Binary::Or), ..) => Some(operator),
            _ => None,
        };
        // A link inside a chain of `&` or of `|` is not built: that would take quadratic time.
        let mut uses = vec![0; subformulas.len()];
        for (user, (_, operands)) in subformulas.iter().enumerate() {
            for &operand in operands {
                let continues =
                    connective(user).is_some() && connective(user) == connective(operand);
                uses[operand] += if continues { 1 } else { 2 };
            }
        }
        let mut ids = Vec::<Id>::new();
        for (position, &(formula, operands)) in subformulas.iter().enumerate() {
            let [f, g] = operands.map(|it| ids.get(it).copied().unwrap_or(Id::TRUE));
            let id = match formula.view() {
                View::Constant(value) => Id::FALSE.negated_if(value),
                View::Atom(name) => {
                    self.atom(self.alphabet.index_of(name).unwrap_or_default() as u32)?
                }
                View::Unary(Unary::Not, _) => !f,
                View::Unary(Unary::Next | Unary::StrongNext, _) => self.next(f)?,
                View::Unary(Unary::Eventually, _) => self.eventually(f)?,
                View::Unary(Unary::Always, _) => self.always(f)?,
                View::Unary(Unary::Yesterday, _) => self.yesterday(f, known)?,
                View::Unary(Unary::WeakYesterday, _) => !self.yesterday(!f, known)?,
                View::Unary(Unary::Once, _) => self.since(Id::TRUE, f, known)?,
                View::Unary(Unary::Historically, _) => !self.since(Id::TRUE, !f, known)?,
                View::Binary(Binary::Since, ..) => self.since(f, g, known)?,
                View::Binary(Binary::Triggered, ..) => !self.since(!f, !g, known)?,
                View::Binary(Binary::And | Binary::Or, ..) if uses[position] == 1 => Id::TRUE,
                View::Binary(operator @ (Binary::And | Binary::Or), ..) => {
                    let (mut open, mut chain) = (operands.to_vec(), Vec::new());
                    while let Some(link) = open.pop() {
                        match uses[link] {
                            1 => open.extend(subformulas[link].1),
                            _ => chain.push(ids[link]),
                        }
                    }
                    if operator == Binary::And { self.and(&chain)? } else { self.or(&chain)? }
                }
                View::Binary(Binary::Implies, ..) => self.or(&[!f, g])?,
                View::Binary(operator @ (Binary::Iff | Binary::Xor), ..) => {
                    let g = g.negated_if(operator == Binary::Xor);
                    let cases = [self.and(&[f, g])?, self.and(&[!f, !g])?];
                    self.or(&cases)?
                }
                View::Binary(Binary::Until, ..) => self.until(f, g)?,
                View::Binary(Binary::WeakUntil, ..) => self.weak_until(f, g)?,
                View::Binary(Binary::Release, ..) => self.release(f, g)?,
                View::Binary(Binary::StrongRelease, ..) => self.strong_release(f, g)?,
            };
            ids.push(id);
        }
        Ok(ids[ids.len() - 1])
    }
}
