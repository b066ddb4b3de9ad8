//! What a formula means on a lasso, written from the definition. It shares no code with the translation.

use omegakit_automata_core::{Budget, Lasso, Limit};
use omegakit_support::Meter;

use crate::{Binary, Formula, Unary, View};

/// A chain of operators that is evaluated at once. Link by link, a bound of `n` would take `n` passes over the
/// word.
#[derive(Clone, Copy)]
enum Chain {
    /// The subformula at `body` holds after so many `steps`.
    Delay { body: usize, steps: usize },
    /// It holds now `And` after each of so many `steps`, or the same with `Or`.
    Window { body: usize, steps: usize, joint: Binary },
}

impl Chain {
    /// Where it holds, if its body has this `truth` on a word whose cycle begins at `start`.
    fn truth(self, truth: &[bool], start: usize) -> Vec<bool> {
        let length = truth.len();
        let wrapped =
            |at: usize| if at < length { at } else { start + (at - start) % (length - start) };
        match self {
            Self::Delay { steps, .. } => (0..length).map(|at| truth[wrapped(at + steps)]).collect(),
            Self::Window { steps, joint, .. } => {
                let decisive = joint == Binary::Or;
                let (mut result, mut distance) = (vec![false; length], usize::MAX);
                for at in (start..length).rev().chain((0..length).rev()) {
                    distance = if truth[at] == decisive { 0 } else { distance.saturating_add(1) };
                    result[at] = (distance <= steps) == decisive;
                }
                result
            }
        }
    }
}

/// For each subformula, the chain that it starts.
fn chains(subformulas: &[(&Formula, [usize; 2])]) -> Vec<Option<Chain>> {
    let mut chains = Vec::new();
    for &(formula, [left, right]) in subformulas {
        chains.push(match formula.view() {
            View::Unary(Unary::Next, _) => Some(match chains[left] {
                Some(Chain::Delay { body, steps }) => Chain::Delay { body, steps: steps + 1 },
                _ => Chain::Delay { body: left, steps: 1 },
            }),
            View::Binary(joint @ (Binary::And | Binary::Or), _, later)
                if matches!(later.view(), View::Unary(Unary::Next, _)) =>
            {
                let rest = subformulas[right].1[0];
                match chains[rest] {
                    Some(Chain::Window { body, steps, joint: own })
                        if (body, own) == (left, joint) =>
                    {
                        Some(Chain::Window { body, steps: steps + 1, joint })
                    }
                    _ => (rest == left).then_some(Chain::Window { body: left, steps: 1, joint }),
                }
            }
            _ => None,
        });
    }
    chains
}

impl Formula {
    /// Whether `word` satisfies it. A named letter makes just the propositions of its actions true.
    ///
    /// # Complexity
    /// The size of the formula times the length of the word. A bounded operator counts as one.
    ///
    /// ```
    /// use omegakit_logic::{Formula, Lasso, Letter};
    /// let word = Lasso::new([Letter::valuation(["a"])], [Letter::valuation(["b"])])?;
    /// assert!("a U G b".parse::<Formula>()?.holds_on(&word));
    /// # Ok::<(), omegakit_logic::Error>(())
    /// ```
    #[must_use]
    pub fn holds_on(&self, word: &Lasso) -> bool {
        self.holds_within(word, &Budget::unlimited()) == Ok(true)
    }

    /// [`holds_on`](Self::holds_on), within `budget`.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn holds_within(&self, word: &Lasso, budget: &Budget) -> Result<bool, Limit> {
        if word.is_finite() {
            return budget.check().map(|()| self.holds_on_finite(word.prefix()));
        }
        let mut meter = Meter::new(budget);
        let (start, length) = (word.prefix().len(), word.prefix().len() + word.cycle().len());
        let after = |position: usize| if position + 1 < length { position + 1 } else { start };
        let everywhere = |value: &dyn Fn(usize) -> bool| Vec::from_iter((0..length).map(value));
        // The solution of `f = now | (stay & X f)` that has the value `endless` where `stay` never ends.
        let unfold = |now: &dyn Fn(usize) -> bool, stay: &dyn Fn(usize) -> bool, endless: bool| {
            let mut truth = vec![endless; length];
            for position in (start..length).rev().chain((0..length).rev()) {
                truth[position] = now(position) || stay(position) && truth[after(position)];
            }
            truth
        };
        let subformulas = self.subformulas();
        let chains = chains(&subformulas);
        let inputs = |user: usize| match chains[user] {
            Some(Chain::Delay { body, .. } | Chain::Window { body, .. }) => [body; 2],
            None => subformulas[user].1,
        };
        // The inner links of a chain have no use.
        let mut last_uses = vec![None; subformulas.len()];
        last_uses[subformulas.len() - 1] = Some(usize::MAX);
        for user in (0..subformulas.len()).rev() {
            for operand in inputs(user).into_iter().filter(|_| user > 0) {
                last_uses[operand] = last_uses[operand].or(last_uses[user].map(|_| user));
            }
        }
        let mut truths: Vec<Vec<bool>> = vec![Vec::new(); subformulas.len()];
        for user in (0..subformulas.len()).filter(|&it| last_uses[it].is_some()) {
            meter.tick(length)?;
            let (formula, operands) = (subformulas[user].0, inputs(user));
            let f = |position: usize| truths[operands[0]][position];
            let g = |position: usize| truths[operands[1]][position];
            let by_operator = || match formula.view() {
                View::Constant(value) => vec![value; length],
                View::Atom(name) => {
                    word.letters().take(length).map(|it| it.makes_true(name)).collect()
                }
                View::Unary(Unary::Not, _) => everywhere(&|at| !f(at)),
                View::Unary(Unary::Next | Unary::StrongNext, _) => everywhere(&|at| f(after(at))),
                View::Unary(Unary::Eventually, _) => unfold(&f, &|_| true, false),
                View::Unary(Unary::Always, _) => unfold(&|_| false, &f, true),
                View::Binary(operator, ..) => match operator {
                    Binary::And => everywhere(&|at| f(at) && g(at)),
                    Binary::Or => everywhere(&|at| f(at) || g(at)),
                    Binary::Xor => everywhere(&|at| f(at) != g(at)),
                    Binary::Implies => everywhere(&|at| !f(at) || g(at)),
                    Binary::Iff => everywhere(&|at| f(at) == g(at)),
                    Binary::Until => unfold(&g, &f, false),
                    Binary::WeakUntil => unfold(&g, &f, true),
                    Binary::Release => unfold(&|at| f(at) && g(at), &g, true),
                    Binary::StrongRelease => unfold(&|at| f(at) && g(at), &g, false),
                },
            };
            truths[user] =
                chains[user].map_or_else(by_operator, |it| it.truth(&truths[operands[0]], start));
            for operand in operands.into_iter().filter(|&it| last_uses[it] == Some(user)) {
                truths[operand] = Vec::new();
            }
        }
        Ok(truths[truths.len() - 1][0])
    }
}
