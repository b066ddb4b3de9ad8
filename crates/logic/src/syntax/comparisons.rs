//! The text of comparisons, such as `level <= 3`.

use super::lexer::{is_in_name, quoted_name};
use super::words;
use crate::Formula;
use crate::comparison::{Relation, number_at, proposition, quoted};

/// A proposition and the text after it, or the cause why there is none.
pub(super) type Read<'a> = Result<(Formula, &'a str), String>;

/// The comparison of `variable`, if a relation follows in `rest`. A word on its right is a named value unless it `is_signal`.
pub(super) fn after<'a>(
    variable: &str,
    rest: &'a str,
    is_signal: impl Fn(&str) -> bool,
) -> Option<Read<'a>> {
    let (relation, rest) = Relation::at(rest)?;
    let (word, after) = words::first(rest);
    let is_equal = relation.holds(std::cmp::Ordering::Equal);
    Some(match (number_at(rest), quoted_name(rest), words::constant(word)) {
        (Some((_, written)), ..) => {
            exact(written).map(|it| (proposition(variable, relation, it), &rest[written.len()..]))
        }
        _ if !relation.is_equality() || word.starts_with(|it: char| it.is_ascii_digit()) => {
            Err("expected a number; any other comparison is a proposition only in double quotes"
                .into())
        }
        (_, Some((text, after)), _) => Ok((proposition(variable, relation, &quoted(&text)), after)),
        (.., Some(value)) if value == is_equal => Ok((Formula::atom(variable), after)),
        (.., Some(_)) => Ok((!Formula::atom(variable), after)),
        _ if word.is_empty() => Err("expected a number, or a value in double quotes".into()),
        _ if !is_signal(word) => Ok((proposition(variable, relation, &quoted(word)), after)),
        _ => Err(format!(
            "`{word}` may be a value or another signal; write \"{word}\" for the value, or use `{}` \
             between Boolean signals",
            if is_equal { "<->" } else { "xor" }
        )),
    })
}

/// The comparison with which `text` starts, if that has the number first, as in `3 < level`.
pub(super) fn mirrored(text: &str) -> Option<Read<'_>> {
    let (_, written) = number_at(text)?;
    let (relation, rest) = Relation::at(&text[written.len()..])?;
    let is_name = |word: &str| word.starts_with(|it: char| is_in_name(it) && !it.is_ascii_digit());
    let (word, after) = words::first(rest);
    let variable = quoted_name(rest).or_else(|| is_name(word).then(|| (word.to_owned(), after)));
    let read = variable.map(|(it, after)| (proposition(&it, relation.mirrored(), written), after));
    Some(
        exact(written)
            .and(read.ok_or_else(|| "expected a variable; formulas have no arithmetic".into())),
    )
}

/// Numbers are compared in double precision, which tells all with so few digits apart.
fn exact(written: &str) -> Result<&str, String> {
    let digits = written.split(['e', 'E']).next().unwrap_or_default().replace(['-', '+', '.'], "");
    let is_exact = digits.trim_matches('0').len() <= f64::DIGITS as usize;
    is_exact
        .then_some(written)
        .ok_or_else(|| "a number may have at most 15 significant digits".into())
}
