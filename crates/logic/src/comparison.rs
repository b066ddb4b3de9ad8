//! Propositions that compare a variable with a constant, such as `level <= 3`.
//!
//! Such a proposition is an atom like any other, and its name says what it compares. So it survives in automata,
//! words and pickles.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::BTreeMap;

use crate::Formula;
use crate::syntax::{is_in_name, quoted_name};

/// How a variable stands to a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relation {
    /// Whether it holds if the variable is less than the constant, equal to it, and greater.
    holds: [bool; 3],
}

/// A longer spelling comes before those that start it.
const RELATIONS: [(&[&str], [bool; 3]); 6] = [
    (&["<=", "≤"], [true, true, false]),
    (&[">=", "≥"], [false, true, true]),
    (&["!=", "≠"], [true, false, true]),
    (&["==", "="], [false, true, false]),
    (&["<"], [true, false, false]),
    (&[">"], [false, false, true]),
];

impl Relation {
    /// The relation with which `text` starts, after blanks, and the text after it and its blanks.
    pub(crate) fn at(text: &str) -> Option<(Self, &str)> {
        let text = text.trim_start_matches([' ', '\t']);
        if ["<=>", "<->", "<-->", "=>", "<>"].iter().any(|it| text.starts_with(it)) {
            return None;
        }
        RELATIONS.iter().find_map(|&(spellings, holds)| {
            let rest = spellings.iter().find_map(|it| text.strip_prefix(it))?;
            Some((Self { holds }, rest.trim_start_matches([' ', '\t'])))
        })
    }

    /// The same with its two sides swapped.
    pub(crate) fn mirrored(mut self) -> Self {
        self.holds.reverse();
        self
    }

    pub(crate) fn symbol(self) -> &'static str {
        let spellings = RELATIONS.iter().find(|it| it.1 == self.holds).map_or(&[""][..], |it| it.0);
        if spellings[0] == "==" { "=" } else { spellings[0] }
    }

    /// Whether it asks only if the two sides are equal.
    #[must_use]
    pub fn is_equality(self) -> bool {
        self.holds[0] == self.holds[2]
    }

    /// Whether it holds if the variable compares so with the constant.
    #[must_use]
    pub fn holds(self, order: Ordering) -> bool {
        self.holds[(order as i8 + 1) as usize]
    }
}

/// What a variable is compared with.
#[derive(Clone, Debug, PartialEq)]
pub enum Constant {
    /// It is finite.
    Number(f64),
    /// A value such as `"idle"`, which differs from all others.
    Text(String),
}

/// The number with which `text` starts, as it is written there.
pub(crate) fn number_at(text: &str) -> Option<(f64, &str)> {
    text.strip_prefix(|first: char| first.is_ascii_digit() || "+-.".contains(first))?;
    let mut last = 'e';
    let ends = |next: char| {
        let is_sign = "+-".contains(next) && "eE".contains(last);
        last = next;
        !is_in_name(next) && !is_sign
    };
    let written = &text[..text.find(ends).unwrap_or(text.len())];
    // Adding zero turns -0 into 0.
    written.parse::<f64>().ok().filter(|it| it.is_finite()).map(|it| (it + 0.0, written))
}

/// What the name of a proposition says, if it is a comparison.
#[derive(Clone, Debug, PartialEq)]
pub struct Comparison<'a> {
    /// Its left side.
    pub variable: Cow<'a, str>,
    /// Its operator.
    pub relation: Relation,
    /// Its right side.
    pub constant: Constant,
}

impl<'a> Comparison<'a> {
    /// The comparison that `name` spells, if any.
    #[must_use]
    pub fn of(name: &'a str) -> Option<Self> {
        let (variable, rest) = match quoted_name(name) {
            Some((variable, rest)) => (variable.into(), rest),
            None => {
                let (variable, rest) = name.split_at(name.find(|it| !is_in_name(it))?);
                (is_plain(variable).then_some(variable)?.into(), rest)
            }
        };
        let (relation, rest) = Relation::at(rest)?;
        let constant = match (quoted_name(rest), number_at(rest)) {
            (Some((text, "")), _) if relation.is_equality() => match number_at(&text) {
                Some((number, written)) if written == text => Constant::Number(number),
                _ => Constant::Text(text),
            },
            (_, Some((number, written))) if written == rest => Constant::Number(number),
            _ => return None,
        };
        Some(Self { variable, relation, constant })
    }

    /// Whether it holds if the variable has this `value`.
    #[must_use]
    pub fn holds(&self, value: &Constant) -> bool {
        self.relation.holds(match (value, &self.constant) {
            (Constant::Number(value), Constant::Number(own)) => (value + 0.0).total_cmp(own),
            (value, own) if value == own => Ordering::Equal,
            _ => Ordering::Greater,
        })
    }
}

fn is_plain(variable: &str) -> bool {
    variable.starts_with(|first: char| !first.is_ascii_digit()) && variable.chars().all(is_in_name)
}

/// `text` in the quotes of a formula.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

/// The proposition that compares `variable` with a constant, as that is `written`.
pub(crate) fn proposition(variable: &str, relation: Relation, written: &str) -> Formula {
    let variable = if is_plain(variable) { variable.to_owned() } else { quoted(variable) };
    Formula::atom(&format!("{variable} {} {written}", relation.symbol()))
}

/// The propositions that speak of one variable.
#[derive(Clone, Debug, Default)]
pub struct Variable<'a> {
    /// Each with its name. The variable's own name, as a proposition, says that it is not 0.
    pub comparisons: Vec<(&'a str, Comparison<'a>)>,
    /// Whether its own name is a proposition.
    pub stands_alone: bool,
}

/// The variables of the propositions `names`, by name. One that is never compared has just its own proposition.
pub fn variables<'a>(names: impl IntoIterator<Item = &'a str>) -> BTreeMap<String, Variable<'a>> {
    let mut all = BTreeMap::<String, Variable<'a>>::new();
    for name in names {
        let found = Comparison::of(name);
        let stands_alone = found.is_none();
        let comparison = found.unwrap_or_else(|| Comparison {
            variable: name.into(),
            relation: Relation { holds: [true, false, true] },
            constant: Constant::Number(0.0),
        });
        let variable = all.entry(comparison.variable.to_string()).or_default();
        variable.stands_alone |= stands_alone;
        variable.comparisons.push((name, comparison));
    }
    all
}

impl Variable<'_> {
    /// A value for each way in which its comparisons can come out. Numbers are real, except that a variable which
    /// stands alone and is only tested for being 0 or 1 has just those values.
    #[must_use]
    pub fn values(&self) -> Vec<Constant> {
        let (mut numbers, mut values) = (Vec::new(), Vec::new());
        for (_, comparison) in &self.comparisons {
            match comparison.constant {
                Constant::Number(number) => numbers.push(number),
                ref text => values.push(text.clone()),
            }
        }
        if self.stands_alone
            && self.comparisons.iter().all(|it| it.1.relation.is_equality())
            && values.is_empty()
            && numbers.iter().all(|it| [0.0, 1.0].contains(it))
        {
            return [0.0, 1.0].map(Constant::Number).into();
        }
        numbers.sort_by(f64::total_cmp);
        numbers.dedup();
        let between = numbers.windows(2).map(|pair| pair[0].midpoint(pair[1]));
        let all = numbers.iter().copied().chain(between).chain([f64::MIN, f64::MAX]);
        values.extend(all.map(Constant::Number));
        values
    }

    /// That its comparisons come out as they do for some value.
    fn axiom(&self) -> Option<Formula> {
        let case = |value: &Constant| {
            let literals = self.comparisons.iter().map(|(name, comparison)| {
                let atom = Formula::atom(name);
                if comparison.holds(value) { atom } else { !atom }
            });
            literals.reduce(|all, it| all & it)
        };
        self.values().iter().filter_map(case).reduce(|any, it| any | it)
    }
}

/// What arithmetic says of each letter over the propositions `names`, unless it says nothing.
pub fn arithmetic<'a>(names: impl IntoIterator<Item = &'a str>) -> Option<Formula> {
    let names = Vec::from_iter(names);
    names.iter().find(|name| Comparison::of(name).is_some())?;
    let all = variables(names);
    let axioms = all.values().filter(|it| it.comparisons.len() > 1).filter_map(Variable::axiom);
    axioms.reduce(|all, it| all & it)
}

/// `formula`, for just the words whose comparisons fit together.
#[must_use]
pub fn with_arithmetic(formula: &Formula) -> Formula {
    let axioms = arithmetic(formula.propositions());
    axioms.map_or_else(|| formula.clone(), |it| formula.clone() & it.always())
}
