//! What a formula means on a word. It shares no code with the translation.

use omegakit_automata_core::{Budget, Lasso, Letter, Limit};
use omegakit_support::{Charge, Meter};

use crate::window::{UNBOUNDED, Window, windows};
use crate::{Binary, Formula, Unary, View};

/// The positions of a word. Those from `start` on repeat, unless that is its `length`.
#[derive(Clone, Copy)]
struct Positions {
    start: usize,
    length: usize,
}

impl Positions {
    /// The position so many `steps` from `at`, or else the number of steps that leave the word.
    fn moved(self, at: usize, steps: usize, is_past: bool) -> Result<usize, usize> {
        match at + steps {
            _ if is_past => at.checked_sub(steps).ok_or(at + 1),
            later if later < self.length => Ok(later),
            _ if self.start == self.length => Err(self.length - at),
            later => Ok(self.start + (later - self.start) % (self.length - self.start)),
        }
    }

    /// For each position, the steps to the nearest that `is_sought`. Outside the word that takes `beyond` more.
    fn distances(
        self,
        is_past: bool,
        beyond: usize,
        is_sought: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let mut distance = if is_past || self.start == self.length { beyond } else { UNBOUNDED };
        let mut all = vec![0; self.length];
        let visit = |at: usize| {
            distance = if is_sought(at) { 0 } else { distance.saturating_add(1) };
            all[at] = distance;
        };
        if is_past {
            (0..self.length).for_each(visit);
        } else {
            (self.start..self.length).rev().chain((0..self.length).rev()).for_each(visit);
        }
        all
    }

    fn truth(self, window: Window, truths: &[Vec<bool>]) -> Vec<bool> {
        let Window { is_past, is_dual, is_weak, stay, goal, from, to } = window;
        let beyond = if is_weak { 0 } else { UNBOUNDED };
        let goals = self.distances(is_past, beyond, |at| truths[goal][at] != is_dual);
        let gaps =
            stay.map(|it| self.distances(is_past, UNBOUNDED, |at| truths[it][at] == is_dual));
        let holds = |at: usize| {
            let steps = match self.moved(at, from, is_past) {
                Ok(first) => from.saturating_add(goals[first]),
                Err(steps) => steps.saturating_add(beyond),
            };
            let gap = gaps.as_ref().map_or(UNBOUNDED, |it| it[at]);
            steps <= to.min(gap) && (is_weak || steps != UNBOUNDED)
        };
        (0..self.length).map(|at| holds(at) != is_dual).collect()
    }
}

impl Formula {
    /// Whether `word` satisfies it. A named letter makes just the propositions of its actions true.
    ///
    /// # Complexity
    /// The size of the formula times the length of the word. A bounded operator counts as one, and each level of
    /// past operators makes the word longer by its cycle or by its bound.
    ///
    /// ```
    /// use omegakit_logic::{Formula, Lasso, Letter};
    /// let word = Lasso::new([Letter::valuation(["a"])], [Letter::valuation(["b"])])?;
    /// assert!("a U G(b & O a)".parse::<Formula>()?.holds_on(&word));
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
        self.evaluate(word.prefix(), word.cycle(), budget)
    }

    /// Whether the finite `word` satisfies it. `X f` holds at the last position and `X[!] f` does not. No formula
    /// holds on the empty word.
    ///
    /// ```
    /// use omegakit_logic::{Formula, Letter};
    /// let word = [Letter::valuation(["a"])];
    /// assert!("G a & X b".parse::<Formula>()?.holds_on_finite(&word));
    /// assert!(!"X[!] true".parse::<Formula>()?.holds_on_finite(&word));
    /// # Ok::<(), omegakit_logic::Error>(())
    /// ```
    #[must_use]
    pub fn holds_on_finite(&self, word: &[Letter]) -> bool {
        self.evaluate(word, &[], &Budget::unlimited()) == Ok(true)
    }

    fn evaluate(
        &self,
        prefix: &[Letter],
        cycle: &[Letter],
        budget: &Budget,
    ) -> Result<bool, Limit> {
        let (subformulas, mut meter) = (self.subformulas(), Meter::new(budget));
        let (windows, root) = (windows(&subformulas), subformulas.len() - 1);
        let inputs = |user: usize| match (windows[user], subformulas[user]) {
            (Some(Window { stay, goal, .. }), _) => [stay.unwrap_or(goal), goal],
            (None, (_, operands)) => operands,
        };
        // The inner links of a window have no use.
        let mut last_uses = vec![None; subformulas.len()];
        last_uses[root] = Some(usize::MAX);
        for user in (1..subformulas.len()).rev() {
            for operand in inputs(user) {
                last_uses[operand] = last_uses[operand].or(last_uses[user].map(|_| user));
            }
        }
        // How long after the prefix the values of each subformula start to repeat.
        let mut lags = vec![0; subformulas.len()];
        for user in (1..subformulas.len()).filter(|_| !cycle.is_empty()) {
            let own = windows[user].filter(|it| it.is_past).map_or(0, |it| it.to);
            let [left, right] = inputs(user).map(|it| lags[it]);
            lags[user] = left.max(right) + if own == UNBOUNDED { cycle.len() } else { own };
        }
        let start = prefix.len() + lags[root];
        let positions = Positions { start, length: start + cycle.len() };
        let mut truths: Vec<Vec<bool>> = vec![Vec::new(); subformulas.len()];
        let (mut charge, mut alive) = (Charge::new(budget), 2 * size_of::<usize>());
        for user in (0..subformulas.len()).filter(|&it| last_uses[it].is_some()) {
            alive += 1;
            charge.set(alive * positions.length)?;
            meter.tick(positions.length)?;
            let [f, g] = inputs(user).map(|it| &truths[it]);
            truths[user] = match (windows[user], subformulas[user].0.view()) {
                (Some(window), _) => positions.truth(window, &truths),
                (_, View::Constant(value)) => vec![value; positions.length],
                (_, View::Atom(name)) => {
                    let letters = prefix.iter().chain(cycle.iter().cycle());
                    letters.take(positions.length).map(|it| it.makes_true(name)).collect()
                }
                (_, View::Unary(operator, _)) => {
                    debug_assert_eq!(operator, Unary::Not);
                    f.iter().map(|it| !it).collect()
                }
                (_, View::Binary(operator, ..)) => {
                    f.iter().zip(g).map(|(&f, &g)| connect(operator, f, g)).collect()
                }
            };
            for operand in inputs(user).into_iter().filter(|&it| last_uses[it] == Some(user)) {
                alive -= usize::from(!std::mem::take(&mut truths[operand]).is_empty());
            }
        }
        Ok(truths[root].first() == Some(&true))
    }
}

fn connect(operator: Binary, f: bool, g: bool) -> bool {
    match operator {
        Binary::And => f && g,
        Binary::Or => f || g,
        Binary::Xor => f != g,
        Binary::Implies => !f || g,
        Binary::Iff => f == g,
        _ => unreachable!("a temporal operator is a window"),
    }
}
