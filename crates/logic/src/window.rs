//! All temporal operators in one form, in which a bound is a number.
//!
//! A [`Formula`] spells a bound of `n` out as a chain of `n` operators. Whoever evaluates it on a word would
//! then take `n` passes, or keep `n` bits.

use omegakit_automata_core::Limit;
use omegakit_support::Meter;

use crate::syntax::Bounds;
use crate::{Binary, Formula, Unary, View};

/// `stay U[from..to] goal`, or one of its relatives. Operands are positions in the list of subformulas.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    /// It looks back, as `S` does.
    pub is_past: bool,
    /// It is the negation of this window over the negated operands, as `R` is of `U`.
    pub is_dual: bool,
    /// It also holds if `stay` does until the word ends, or for ever if there is no bound.
    pub is_weak: bool,
    /// What must hold until the goal is reached, if anything.
    pub stay: Option<usize>,
    /// What must be reached.
    pub goal: usize,
    /// The least number of steps to the goal.
    pub from: usize,
    /// The greatest, or [`UNBOUNDED`].
    pub to: usize,
}

/// The end of a window without one.
pub const UNBOUNDED: usize = usize::MAX;

type Subformulas<'a> = [(&'a Formula, [usize; 2])];

/// For each of the `subformulas`, the longest window that it starts, if any.
#[must_use]
pub fn windows(subformulas: &Subformulas<'_>) -> Vec<Option<Window>> {
    let mut found = Vec::with_capacity(subformulas.len());
    for (own, &(formula, operands)) in subformulas.iter().enumerate() {
        let window = widened(subformulas, own, &found)
            .or_else(|| Some(delayed(step(subformulas, own)?, &found)))
            .or_else(|| unbounded(formula.view(), operands));
        found.push(window);
    }
    found
}

fn unbounded(view: View<'_>, [f, g]: [usize; 2]) -> Option<Window> {
    let (is_past, is_dual, is_weak) = match view {
        View::Unary(Unary::Eventually, _) | View::Binary(Binary::Until, ..) => {
            (false, false, false)
        }
        View::Unary(Unary::Always, _) | View::Binary(Binary::Release, ..) => (false, true, false),
        View::Binary(Binary::WeakUntil, ..) => (false, false, true),
        View::Binary(Binary::StrongRelease, ..) => (false, true, true),
        View::Unary(Unary::Once, _) | View::Binary(Binary::Since, ..) => (true, false, false),
        View::Unary(Unary::Historically, _) | View::Binary(Binary::Triggered, ..) => {
            (true, true, false)
        }
        _ => return None,
    };
    let (stay, goal) = if matches!(view, View::Binary(..)) { (Some(f), g) } else { (None, f) };
    Some(Window { is_past, is_dual, is_weak, stay, goal, from: 0, to: UNBOUNDED })
}

/// `X goal`, `stay & X goal` or `stay | X goal`, with any of the operators that take one step.
fn step(subformulas: &Subformulas<'_>, own: usize) -> Option<Window> {
    let (formula, [left, right]) = subformulas[own];
    let (stay, is_dual, (stepping, [goal, _])) = match formula.view() {
        View::Binary(joint @ (Binary::And | Binary::Or), ..) => {
            (Some(left), joint == Binary::Or, subformulas[right])
        }
        _ => (None, false, subformulas[own]),
    };
    let (is_past, is_weak) = match stepping.view() {
        View::Unary(Unary::Next, _) => (false, true),
        View::Unary(Unary::StrongNext, _) => (false, false),
        View::Unary(Unary::Yesterday, _) => (true, false),
        View::Unary(Unary::WeakYesterday, _) => (true, true),
        _ => return None,
    };
    Some(Window { is_past, is_dual, is_weak: is_weak != is_dual, stay, goal, from: 1, to: 1 })
}

impl Window {
    /// The window of the outermost operator alone, if that is temporal.
    #[must_use]
    pub fn of_operator(subformulas: &Subformulas<'_>, own: usize) -> Option<Self> {
        let (formula, operands) = subformulas[own];
        let single = step(subformulas, own).filter(|it| it.stay.is_none());
        single.or_else(|| unbounded(formula.view(), operands))
    }

    /// The formula of a window like this one over other operands, if that is not dual.
    ///
    /// # Errors
    /// Fails if the budget of `meter` runs out.
    pub fn formula(
        self,
        stay: Option<&Formula>,
        goal: &Formula,
        meter: &mut Meter,
    ) -> Result<Formula, Limit> {
        let (step, operator) = match (self.is_past, self.is_weak) {
            (false, false) => (Unary::StrongNext, Binary::Until),
            (false, true) => (Unary::Next, Binary::WeakUntil),
            (true, false) => (Unary::Yesterday, Binary::Since),
            (true, true) => (Unary::WeakYesterday, Binary::Since),
        };
        let always = || Formula::constant(true);
        let endless =
            || Formula::binary(operator, stay.cloned().unwrap_or_else(always), goal.clone());
        let span = (self.to != UNBOUNDED).then(|| self.to - self.from);
        Bounds { delay: self.from, span, step }.spelled_out(false, stay, goal, endless, meter)
    }

    /// A step without `stay` may be seen as dual or not.
    fn as_dual(self, is_dual: bool) -> Option<Self> {
        let is_weak = self.is_weak ^ self.is_dual ^ is_dual;
        (self.stay.is_none() || self.is_dual == is_dual).then_some(Self {
            is_dual,
            is_weak,
            ..self
        })
    }

    fn steps_as(self, other: Self) -> bool {
        let kind = |it: Self| (it.is_past, it.is_dual, it.is_weak, it.stay);
        kind(self) == kind(other)
    }
}

/// A step, joined to the bounded window that it leads to.
fn delayed(step: Window, found: &[Option<Window>]) -> Window {
    let continues = |rest: &Window| {
        rest.to != UNBOUNDED && step.as_dual(rest.is_dual).is_some_and(|it| it.steps_as(*rest))
    };
    let rest = found[step.goal].filter(continues);
    rest.map_or(step, |rest| Window { from: rest.from + 1, to: rest.to + 1, ..rest })
}

/// `goal | step` or `goal & step`, where the step leads to the goal or to a shorter window on it.
fn widened(subformulas: &Subformulas<'_>, own: usize, found: &[Option<Window>]) -> Option<Window> {
    let (formula, [goal, later]) = subformulas[own];
    let View::Binary(joint @ (Binary::And | Binary::Or), ..) = formula.view() else { return None };
    let step = step(subformulas, later)?.as_dual(joint == Binary::And)?;
    if step.goal == goal {
        return Some(Window { from: 0, ..step });
    }
    let rest =
        found[step.goal].filter(|it| (it.goal, it.from) == (goal, 0) && it.steps_as(step))?;
    (rest.to != UNBOUNDED).then(|| Window { to: rest.to + 1, ..rest })
}
