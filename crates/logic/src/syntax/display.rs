//! The text of a formula, which Spot reads too unless it has past operators.

use std::fmt;

use omegakit_automata_core::internal::write_name;

use rustc_hash::FxHashMap;

use crate::window::{UNBOUNDED, Window, windows};
use crate::{Binary, Formula, Unary, View};

enum Piece<'a> {
    Text(&'a str),
    Operand(&'a Formula),
}

/// Chains with fewer steps read well enough as they are.
pub(crate) const LEAST_FOLDED: usize = 3;

/// An operator with its bounds, what stands before it if anything, and what stands after it.
type Folded<'a> = (String, Option<&'a Formula>, &'a Formula);

/// The subformulas that spell out a bounded operator.
fn folded(formula: &Formula) -> FxHashMap<&Formula, Folded<'_>> {
    let subformulas = formula.subformulas();
    let fold = |window: Window| {
        let Window { is_past, is_dual, is_weak, stay, goal, from, to } = window;
        let is_step_weak = is_weak != is_dual;
        let strong = if is_past || is_step_weak { "" } else { "!" };
        let name = match (stay, is_past) {
            _ if !(LEAST_FOLDED..UNBOUNDED).contains(&to) => return None,
            (None, _) if from == to => {
                let name = if is_past { ["Y", "Z"][usize::from(is_step_weak)] } else { "X" };
                return Some((format!("{name}[{to}{strong}]"), None, subformulas[goal].0));
            }
            (_, true) if is_weak => return None,
            (None, false) => ["F", "G"],
            (None, true) => ["O", "H"],
            (Some(_), false) => [" U", " R"],
            (Some(_), true) => [" S", " T"],
        };
        let text = format!("{}[{from}..{to}{strong}]", name[usize::from(is_dual)]);
        Some((text, stay.map(|it| subformulas[it].0), subformulas[goal].0))
    };
    let all = subformulas.iter().zip(windows(&subformulas));
    all.filter_map(|(&(own, _), window)| Some((own, fold(window?)?))).collect()
}

/// An operation with two operands is in parentheses, unless it continues a chain of `&`, `|` or `xor`. So
/// no reader needs to know the precedences. With `{:#}`, long chains such as `a | X(a | X …)` get their bounds back.
impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let folded = if f.alternate() { folded(self) } else { FxHashMap::default() };
        let mut pieces = vec![Piece::Operand(self)];
        // `space` goes before an operand that needs no parentheses.
        let push_operand = |pieces: &mut Vec<_>, operand, chain: Option<Binary>, space| {
            let [open, close] = match (folded.get(operand), Formula::view(operand)) {
                (Some((_, Some(_), _)), _) => ["(", ")"],
                (None, View::Binary(operator, ..)) if Some(operator) != chain => ["(", ")"],
                _ => [space, ""],
            };
            pieces.extend([Piece::Text(close), Piece::Operand(operand), Piece::Text(open)]);
        };
        while let Some(piece) = pieces.pop() {
            let formula = match piece {
                Piece::Text(text) => {
                    f.write_str(text)?;
                    continue;
                }
                Piece::Operand(formula) => formula,
            };
            if let Some((operator, before, after)) = folded.get(formula) {
                push_operand(&mut pieces, after, None, " ");
                if before.is_some() && matches!(pieces.last(), Some(Piece::Text("("))) {
                    pieces.push(Piece::Text(" "));
                }
                pieces.push(Piece::Text(operator));
                before.iter().for_each(|it| push_operand(&mut pieces, it, None, ""));
                continue;
            }
            match formula.view() {
                View::Constant(value) => write!(f, "{value}")?,
                View::Atom(name) => write_name(name, f)?,
                View::Unary(operator, operand) => {
                    f.write_str(match operator {
                        Unary::Not => "!",
                        Unary::Next => "X",
                        Unary::StrongNext => "X[!]",
                        Unary::Eventually => "F",
                        Unary::Always => "G",
                        Unary::Yesterday => "Y",
                        Unary::WeakYesterday => "Z",
                        Unary::Once => "O",
                        Unary::Historically => "H",
                    })?;
                    push_operand(
                        &mut pieces,
                        operand,
                        None,
                        if operator == Unary::Not { "" } else { " " },
                    );
                }
                View::Binary(operator, left, right) => {
                    push_operand(&mut pieces, right, None, "");
                    pieces.push(Piece::Text(match operator {
                        Binary::And => " & ",
                        Binary::Or => " | ",
                        Binary::Xor => " xor ",
                        Binary::Implies => " -> ",
                        Binary::Iff => " <-> ",
                        Binary::Until => " U ",
                        Binary::WeakUntil => " W ",
                        Binary::Release => " R ",
                        Binary::StrongRelease => " M ",
                        Binary::Since => " S ",
                        Binary::Triggered => " T ",
                    }));
                    push_operand(
                        &mut pieces,
                        left,
                        operator.groups_to_the_left().then_some(operator),
                        "",
                    );
                }
            }
        }
        Ok(())
    }
}

impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
