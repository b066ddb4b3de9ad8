//! Expressions as they were written, and how tightly their operators bind.

use omegakit_logic::{Binary, Unary};

/// The position of a [`Node`] in the list of all, which is flat so that no depth overflows the stack.
pub(super) type Id = usize;

pub(super) struct Node<'a> {
    pub kind: Kind,
    /// Its operator, or the name that it uses or binds.
    pub word: &'a str,
    pub operands: Vec<Id>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Number(i64),
    Truth(bool),
    /// A name, with its arguments if it has any.
    Name,
    /// `bus[index]`
    Bit,
    /// `{a, b, c}`
    Set,
    /// `{first, second .. last}`
    Progression,
    /// The two bounds of `a <= i < b`, and which of them are excluded.
    Interval([bool; 2]),
    Measure(Measure),
    Unary(Unary),
    /// `X[n] f`, `F[a:b] f` or `G[a:b] f`, and the kind of its steps.
    Bounded(Unary, Unary),
    Infix(Infix),
    /// The operator over the second operand, for each value of the name in the first.
    Big(Infix),
    /// `formula ~ pattern`
    Match,
    /// What the declaration of a signal stands for.
    Signal,
    /// What the declaration of a bus stands for. The operand is its width.
    Bus,
    /// What a value of an enumeration stands for: its position among all of them.
    Variant(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Measure {
    Width,
    Size,
    Minimum,
    Maximum,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Infix {
    Times,
    Quotient,
    Remainder,
    Plus,
    Minus,
    Difference,
    Intersection,
    Union,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Element,
    Logic(Binary),
}

/// A higher level binds more tightly.
pub(super) type Level = u8;

const NUMERIC_PREFIX: Level = 17;
const SET_PREFIX: Level = 13;
const LOGICAL_PREFIX: Level = 7;

/// The operator between two operands, its level, and whether it groups to the right.
pub(super) fn infix(word: &str) -> Option<(Kind, Level, bool)> {
    let (operator, level, to_the_right) = match word {
        "*" | "MUL" => (Infix::Times, 16, false),
        "/" | "DIV" => (Infix::Quotient, 15, true),
        "%" | "MOD" => (Infix::Remainder, 15, true),
        "+" | "PLUS" => (Infix::Plus, 14, false),
        "-" | "MINUS" => (Infix::Minus, 14, false),
        "(\\)" | "(-)" | "SETMINUS" => (Infix::Difference, 12, true),
        "(*)" | "CAP" => (Infix::Intersection, 11, false),
        "(+)" | "CUP" => (Infix::Union, 10, false),
        "==" | "EQ" => (Infix::Equal, 9, false),
        "!=" | "/=" | "NEQ" => (Infix::Unequal, 9, false),
        "<" | "LE" => (Infix::Less, 9, false),
        "<=" | "LEQ" => (Infix::AtMost, 9, false),
        ">" | "GE" => (Infix::Greater, 9, false),
        ">=" | "GEQ" => (Infix::AtLeast, 9, false),
        "<-" | "IN" | "ELEM" => (Infix::Element, 8, false),
        "&&" | "AND" => (Infix::Logic(Binary::And), 6, false),
        "||" | "OR" => (Infix::Logic(Binary::Or), 5, false),
        "->" | "IMPLIES" => (Infix::Logic(Binary::Implies), 4, true),
        "<->" | "EQUIV" => (Infix::Logic(Binary::Iff), 4, true),
        "W" => (Infix::Logic(Binary::WeakUntil), 3, true),
        "U" => (Infix::Logic(Binary::Until), 2, true),
        "R" => (Infix::Logic(Binary::Release), 1, false),
        "~" => return Some((Kind::Match, 0, false)),
        _ => return None,
    };
    Some((Kind::Infix(operator), level, to_the_right))
}

pub(super) fn prefix(word: &str) -> Option<(Kind, Level)> {
    Some(match word {
        "SIZEOF" => (Kind::Measure(Measure::Width), NUMERIC_PREFIX),
        "SIZE" => (Kind::Measure(Measure::Size), NUMERIC_PREFIX),
        "MIN" => (Kind::Measure(Measure::Minimum), NUMERIC_PREFIX),
        "MAX" => (Kind::Measure(Measure::Maximum), NUMERIC_PREFIX),
        "!" | "NOT" => (Kind::Unary(Unary::Not), LOGICAL_PREFIX),
        "X" => (Kind::Unary(Unary::Next), LOGICAL_PREFIX),
        "F" => (Kind::Unary(Unary::Eventually), LOGICAL_PREFIX),
        "G" => (Kind::Unary(Unary::Always), LOGICAL_PREFIX),
        _ => return None,
    })
}

/// The big operator that `word` is before a `[`.
pub(super) fn big(word: &str) -> Option<(Infix, Level)> {
    Some(match word {
        "+" | "SUM" => (Infix::Plus, NUMERIC_PREFIX),
        "*" | "PROD" => (Infix::Times, NUMERIC_PREFIX),
        "(+)" | "CUP" => (Infix::Union, SET_PREFIX),
        "(*)" | "CAP" => (Infix::Intersection, SET_PREFIX),
        "&&" | "AND" | "FORALL" => (Infix::Logic(Binary::And), LOGICAL_PREFIX),
        "||" | "OR" | "EXISTS" => (Infix::Logic(Binary::Or), LOGICAL_PREFIX),
        _ => return None,
    })
}

pub(super) fn is_reserved(word: &str) -> bool {
    matches!(word, "true" | "false" | "otherwise" | "_")
        || infix(word).is_some()
        || prefix(word).is_some()
}
