//! Formulas and words over `a`, `b` and `c`, and the meaning of one on the other.

use omegakit_automata_core::{Alphabet, Lasso, strategies};
use omegakit_logic::{Binary, Formula, Unary, View};
use proptest::collection::vec;
use proptest::prelude::*;

use crate::support;

fn alphabet() -> Alphabet {
    support::propositions(&["a", "b", "c"])
}

pub fn formula(depth: u32) -> impl Strategy<Value = Formula> {
    omegakit_logic::internal::any_formula(&alphabet(), depth)
}

pub fn words(count: usize) -> impl Strategy<Value = Vec<Lasso>> {
    vec(strategies::lasso(&alphabet(), 4), count)
}

/// The textbook's clauses. After `horizon` more positions, the word has nothing new.
pub fn holds_at(formula: &Formula, word: &Lasso, now: usize) -> bool {
    let horizon = word.prefix().len() + word.cycle().len();
    let later = now..=now + horizon;
    let at = |formula: &Formula, position: usize| holds_at(formula, word, position);
    match formula.view() {
        View::Constant(value) => value,
        View::Atom(name) => word.letters().nth(now).unwrap().has(name),
        View::Unary(Unary::Not, f) => !at(f, now),
        View::Unary(Unary::Next | Unary::StrongNext, f) => at(f, now + 1),
        View::Unary(Unary::Eventually, f) => { later }.any(|position| at(f, position)),
        View::Unary(_, f) => { later }.all(|position| at(f, position)),
        View::Binary(operator, f, g) => {
            let until = || later.clone().any(|end| at(g, end) && (now..end).all(|it| at(f, it)));
            let ends = || later.clone().any(|end| at(f, end) && (now..=end).all(|it| at(g, it)));
            match operator {
                Binary::And => at(f, now) && at(g, now),
                Binary::Or => at(f, now) || at(g, now),
                Binary::Xor => at(f, now) != at(g, now),
                Binary::Implies => at(f, now) <= at(g, now),
                Binary::Iff => at(f, now) == at(g, now),
                Binary::Until => until(),
                Binary::WeakUntil => until() || later.clone().all(|it| at(f, it)),
                Binary::StrongRelease => ends(),
                _ => ends() || later.clone().all(|it| at(g, it)),
            }
        }
        _ => unreachable!(),
    }
}

/// Random formulas rarely repeat a subformula, which most rules need. These put them in patterns.
pub fn patterned() -> impl Strategy<Value = Formula> {
    let operator = || prop::sample::select(&["U", "W", "R", "M", "&", "|"][..]);
    let prefix = || prop::sample::select(&["", "", "!", "X", "F", "G", "FG", "GF", "XG"][..]);
    (vec(operator(), 3), vec(prefix(), 7), vec(formula(1), 3), vec(0..3usize, 4), 0..5u8).prop_map(
        |(o, p, f, pick, form)| {
            let [w, x, y, z] = [0, 1, 2, 3].map(|at| format!("{}({})", p[at], f[pick[at]]));
            let text = match form {
                0 => format!("{}({w} {} {x})", p[4], o[0]),
                1 => format!("{}({w} {} {}({x} {} {y}))", p[4], o[0], p[5], o[1]),
                2 => format!("({w} {} {x}) {} {}({w} {} {y})", o[0], o[1], p[4], o[2]),
                3 => format!("({x} {} {w}) {} {}({y} {} {w})", o[0], o[1], p[4], o[2]),
                _ => format!(
                    "{}({}({w} {} {x}) {} {}({y} {} {z}))",
                    p[4], p[5], o[0], o[1], p[6], o[2]
                ),
            };
            text.parse().unwrap()
        },
    )
}
