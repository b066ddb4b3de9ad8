//! What a formula means on a finite word, written from the definition. It shares no code with the translation.

use omegakit_automata_core::Letter;

use crate::{Binary, Formula, Unary, View};

impl Formula {
    /// Whether the finite `word` satisfies it. `X f` holds at the last position and `X[!] f` does not. No formula
    /// holds on the empty word.
    ///
    /// # Complexity
    /// The size of the formula times the length of the word.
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
        let subformulas = self.subformulas();
        let [mut now, mut next] = [(); 2].map(|()| vec![false; subformulas.len()]);
        for (remaining, letter) in word.iter().rev().enumerate() {
            std::mem::swap(&mut now, &mut next);
            let strong = |index: usize| remaining > 0 && next[index];
            let weak = |index: usize| remaining == 0 || next[index];
            for (own, &(formula, [left, right])) in subformulas.iter().enumerate() {
                let (f, g) = (now[left], now[right]);
                now[own] = match formula.view() {
                    View::Constant(value) => value,
                    View::Atom(name) => letter.makes_true(name),
                    View::Unary(Unary::Not, _) => !f,
                    View::Unary(Unary::Next, _) => weak(left),
                    View::Unary(Unary::StrongNext, _) => strong(left),
                    View::Unary(Unary::Eventually, _) => f || strong(own),
                    View::Unary(Unary::Always, _) => f && weak(own),
                    View::Binary(Binary::And, ..) => f && g,
                    View::Binary(Binary::Or, ..) => f || g,
                    View::Binary(Binary::Xor, ..) => f != g,
                    View::Binary(Binary::Implies, ..) => !f || g,
                    View::Binary(Binary::Iff, ..) => f == g,
                    View::Binary(Binary::Until, ..) => g || f && strong(own),
                    View::Binary(Binary::WeakUntil, ..) => g || f && weak(own),
                    View::Binary(Binary::Release, ..) => g && (f || weak(own)),
                    View::Binary(Binary::StrongRelease, ..) => g && (f || strong(own)),
                };
            }
        }
        now[subformulas.len() - 1]
    }
}
