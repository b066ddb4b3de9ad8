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

/// Past and future operators, mixed freely. Most start with a future one, since the first step has no past.
pub fn past_formula(depth: u32) -> impl Strategy<Value = Formula> {
    let inner = omegakit_logic::internal::formula_with_past(&alphabet(), depth);
    let frames = ["#", "G #", "F #", "G F #", "F G #", "G(a -> #)", "X X #", "G(c <-> #)"];
    let bounded = (
        prop::sample::select(&["O", "H", "b S", "!c T", "b U", "c R"][..]),
        (0..3, 0..3),
        omegakit_logic::internal::formula_with_past(&alphabet(), depth / 2),
    );
    let bounded = bounded
        .prop_map(|(name, (from, span), it)| format!("{name}[{from}..{}]({it})", from + span));
    let inner = prop_oneof![3 => inner.prop_map(|it| it.to_string()), 1 => bounded];
    (prop::sample::select(frames.to_vec()), inner)
        .prop_map(|(frame, inner)| frame.replace('#', &format!("({inner})")).parse().unwrap())
}

pub fn words(count: usize) -> impl Strategy<Value = Vec<Lasso>> {
    vec(strategies::lasso(&alphabet(), 4), count)
}

/// The textbook's clauses. After `horizon` more positions the word has nothing new, even for the past operators.
pub fn holds_at(formula: &Formula, word: &Lasso, now: usize) -> bool {
    let horizon = word.prefix().len() + word.cycle().len() + lag(formula, word.cycle().len());
    let later = now..=now + horizon;
    let at = |formula: &Formula, position: usize| holds_at(formula, word, position);
    match formula.view() {
        View::Constant(value) => value,
        View::Atom(name) => word.letters().nth(now).unwrap().has(name),
        View::Unary(Unary::Not, f) => !at(f, now),
        View::Unary(Unary::Next | Unary::StrongNext, f) => at(f, now + 1),
        View::Unary(Unary::Eventually, f) => { later }.any(|position| at(f, position)),
        View::Unary(Unary::Yesterday, f) => now > 0 && at(f, now - 1),
        View::Unary(Unary::WeakYesterday, f) => now == 0 || at(f, now - 1),
        View::Unary(Unary::Once, f) => (0..=now).any(|position| at(f, position)),
        View::Unary(Unary::Historically, f) => (0..=now).all(|position| at(f, position)),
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
                Binary::Since => {
                    (0..=now).any(|it| at(g, it) && (it + 1..=now).all(|it| at(f, it)))
                }
                Binary::Triggered => {
                    (0..=now).all(|it| at(g, it) || (it + 1..=now).any(|it| at(f, it)))
                }
                Binary::Until => until(),
                Binary::WeakUntil => until() || later.clone().all(|it| at(f, it)),
                Binary::StrongRelease => ends(),
                _ => ends() || later.clone().all(|it| at(g, it)),
            }
        }
        _ => unreachable!(),
    }
}

/// How much later than the letters the values of `formula` may start to repeat.
fn lag(formula: &Formula, cycle: usize) -> usize {
    match formula.view() {
        View::Unary(Unary::Yesterday | Unary::WeakYesterday, f) => 1 + lag(f, cycle),
        View::Unary(operator, f) => usize::from(operator.is_past()) * cycle + lag(f, cycle),
        View::Binary(operator, f, g) => {
            usize::from(operator.is_past()) * cycle + lag(f, cycle).max(lag(g, cycle))
        }
        _ => 0,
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
