//! What a formula means on a lasso, written from the definition. It shares no code with the translation.

use omegakit_automata_core::{Budget, Lasso, Limit};
use omegakit_support::Meter;

use crate::{Binary, Formula, Unary, View};

impl Formula {
    /// Whether `word` satisfies it. A named letter makes just the propositions of its actions true.
    ///
    /// # Complexity
    /// The size of the formula times the length of the word.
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
        let mut last_uses = vec![usize::MAX; subformulas.len()];
        for (user, (_, operands)) in subformulas.iter().enumerate() {
            operands.iter().for_each(|&operand| last_uses[operand] = user);
        }
        let mut truths: Vec<Vec<bool>> = Vec::new();
        for (user, (formula, operands)) in subformulas.into_iter().enumerate() {
            meter.tick(length)?;
            let f = |position: usize| truths[operands[0]][position];
            let g = |position: usize| truths[operands[1]][position];
            let truth = match formula.view() {
                View::Constant(value) => vec![value; length],
                View::Atom(name) => {
                    word.letters().take(length).map(|it| it.makes_true(name)).collect()
                }
                View::Unary(Unary::Not, _) => everywhere(&|at| !f(at)),
                View::Unary(Unary::Next | Unary::StrongNext, _) => {
                    [&truths[operands[0]][1..], &[f(start)]].concat()
                }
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
            truths.push(truth);
            for operand in operands.into_iter().filter(|&it| last_uses[it] == user && it != user) {
                truths[operand] = Vec::new();
            }
        }
        Ok(truths[truths.len() - 1][0])
    }
}
