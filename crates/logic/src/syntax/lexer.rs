//! The tokens of formulas.

use std::cell::OnceCell;
use std::collections::HashSet;

use omegakit_automata_core::internal::syntax_error;
use omegakit_automata_core::{Alphabet, Error, limits};

use super::bounds::Bounds;
use super::{Syntax, comparisons, words};
use crate::comparison::Relation;
use crate::{Binary, Formula, Unary};

/// How many operators the bounds in one formula may stand for.
const MOST_REPETITIONS: usize = 10 * limits::NESTING;

#[derive(Clone, Debug)]
pub(super) enum Token {
    Operand(Formula),
    Prefix(Prefix),
    Infix(Infix),
    Open,
    Close,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Prefix {
    pub(super) operator: Unary,
    pub(super) bounds: Bounds,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Infix {
    pub(super) operator: Binary,
    pub(super) bounds: Bounds,
    /// Set for `xnor`.
    pub(super) is_negated: bool,
}

impl From<Unary> for Token {
    fn from(operator: Unary) -> Self {
        Self::Prefix(Prefix { operator, bounds: Bounds::NONE })
    }
}

impl From<Binary> for Token {
    fn from(operator: Binary) -> Self {
        Self::Infix(Infix { operator, bounds: Bounds::NONE, is_negated: false })
    }
}

/// A longer spelling comes before those that start it.
const INFIXES: [(&[&str], Binary); 5] = [
    (&["&&", "&", "/\\", "*", "∧"], Binary::And),
    (&["||", "|", "\\/", "+", "∨"], Binary::Or),
    (&["^", "⊕"], Binary::Xor),
    (&["->", "-->", "=>", "→", "⇒", "⟶", "⟹"], Binary::Implies),
    (&["<->", "<-->", "<=>", "↔", "⇔", "⟷", "⟺"], Binary::Iff),
];
const PREFIXES: [(&[&str], Unary); 4] = [
    (&["!", "~", "¬"], Unary::Not),
    (&["()", "○", "◯"], Unary::Next),
    (&["<>", "◇", "⋄", "♢", "◊"], Unary::Eventually),
    (&["[]", "□", "⬜", "◻"], Unary::Always),
];
const OF_PSL: [&str; 10] = ["{", "[]->", "[]=>", "<>->", "<>=>", "|->", "|=>", "[*", "[+", "[="];

pub(crate) fn is_in_name(next: char) -> bool {
    next.is_alphanumeric() || "_.".contains(next)
}

/// The name in the quotes with which `text` starts, and the text after them. A backslash protects the next
/// character, and `\u{a}` is a control character.
#[must_use]
pub fn quoted_name(text: &str) -> Option<(String, &str)> {
    let (mut chars, mut name) = (text.strip_prefix('"')?.chars(), String::new());
    loop {
        match chars.next()? {
            '"' => return Some((name, chars.as_str())),
            '\\' => {
                let coded = chars.as_str().strip_prefix("u{").and_then(|rest| {
                    let (code, rest) =
                        rest.split_at_checked(rest.bytes().take(7).position(|it| it == b'}')?)?;
                    Some((char::from_u32(u32::from_str_radix(code, 16).ok()?)?, &rest[1..]))
                });
                match coded.filter(|(code, _)| code.is_control()) {
                    Some((control, rest)) => (_, chars) = (name.push(control), rest.chars()),
                    None => name.extend(chars.next()),
                }
            }
            next => name.push(next),
        }
    }
}

/// What the text is, and so where a formula ends.
#[derive(Clone, Copy, Debug)]
pub(super) enum Mode<'a> {
    Formula,
    /// A requirement of a file, which may have comments.
    Line,
    /// A letter of a word, with the names that its automaton has.
    Letter(&'a Alphabet),
}

pub(super) struct Lexer<'a> {
    text: &'a str,
    rest: &'a str,
    mode: Mode<'a>,
    syntax: &'a Syntax,
    /// The names that are beyond doubt anywhere in the text.
    own_names: OnceCell<HashSet<String>>,
    /// Where the last token starts, and the one before it.
    starts: [usize; 2],
    /// The length of the rest of a word whose first letter was an operator.
    pending: usize,
    repetitions: usize,
    /// The number of open parentheses.
    depth: usize,
    /// Whether the last token joins its line to a requirement that could have ended before it.
    pub(super) continues_line: bool,
    /// Whether the operators of this requirement group as in NuSMV.
    pub(super) is_nusmv: bool,
}

impl<'a> Lexer<'a> {
    pub(super) fn new(text: &'a str, offset: usize, mode: Mode<'a>, syntax: &'a Syntax) -> Self {
        Self {
            text,
            rest: &text[offset..],
            mode,
            syntax,
            own_names: OnceCell::new(),
            starts: [offset; 2],
            pending: 0,
            repetitions: 0,
            depth: 0,
            continues_line: false,
            is_nusmv: false,
        }
    }

    /// Passes blanks and comments, and gives the offset of what follows them, if anything does.
    pub(super) fn next_requirement(&mut self) -> Option<usize> {
        self.skip_blanks();
        (!self.rest.is_empty()).then(|| self.offset())
    }

    pub(super) fn skip(&mut self, bytes: usize) {
        self.rest = &self.rest[bytes..];
    }

    /// Tells whether it passed the end of a line in a file.
    fn skip_blanks(&mut self) -> bool {
        let (before, is_file) = (self.rest, matches!(self.mode, Mode::Line));
        self.rest = self.rest.trim_start();
        let is_comment = |text: &str| {
            ["#", "//", "--"].iter().any(|it| text.starts_with(it)) && !text.starts_with("-->")
        };
        // NuSMV allows a `;` at the end of a requirement.
        let line = self.rest.strip_prefix(';').map(|it| it.trim_start_matches([' ', '\t']));
        if let Some(end) = line.filter(|it| it.is_empty() || it.starts_with('\n') || is_comment(it))
            && is_file
        {
            self.rest = end.trim_start();
        }
        while is_file && is_comment(self.rest) {
            self.rest = self.rest.trim_start_matches(|next| next != '\n').trim_start();
        }
        is_file && before[..before.len() - self.rest.len()].contains('\n')
    }

    fn is_letter(&self) -> bool {
        matches!(self.mode, Mode::Letter(_))
    }

    fn is_known(&self, word: &str) -> bool {
        match self.mode {
            Mode::Letter(alphabet) => alphabet.index_of(word).is_some(),
            _ => self.syntax.names.contains(word),
        }
    }

    /// Whether the text goes on with an operator that has two operands.
    fn is_at_infix(&self) -> bool {
        let (word, after) = words::first(self.rest);
        let is_operator = words::is_hard_infix(word) && !self.is_known(word)
            || words::soft_infix(word).is_some() && words::starts_with_operand(after);
        is_operator && !after.trim_start().starts_with(':') && Relation::at(after).is_none()
            || INFIXES.iter().flat_map(|it| it.0).any(|it| self.rest.starts_with(it))
    }

    /// The text of the last token, if that is an operator.
    pub(super) fn operator(&self) -> &'a str {
        &self.text[self.starts[0]..self.offset()]
    }

    pub(super) fn offset(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    /// An error at the last token.
    pub(super) fn error(&self, cause: impl Into<String>) -> Error {
        syntax_error(self.text, self.starts[0], cause)
    }

    /// The error for an operand after an operand. The first may be meant as an operator that LTL lacks.
    pub(super) fn missing_operator(&self) -> Error {
        match words::first(&self.text[self.starts[1]..]).0 {
            "A" | "E" | "AG" | "AF" | "AX" | "EG" | "EF" | "EX" => {
                syntax_error(self.text, self.starts[1], "LTL has no path quantifiers, as CTL does")
            }
            _ if self.operator() == "<>" => self.error("`<>` is `F`; to compare, write `!=`"),
            _ => self.error("expected an operator, such as `&` or `|`"),
        }
    }

    fn eat(&mut self, spellings: &[&str]) -> bool {
        let rest = spellings.iter().find_map(|spelling| self.rest.strip_prefix(spelling));
        rest.map(|rest| self.rest = rest).is_some()
    }

    pub(super) fn next(&mut self, wants_operand: bool) -> Result<Token, Error> {
        let may_end = self.skip_blanks() && !wants_operand && self.depth == 0;
        self.starts = [self.offset(), self.starts[0]];
        self.continues_line = may_end && self.is_at_infix();
        if may_end && !self.continues_line {
            return Ok(Token::End);
        }
        let token = self.token(wants_operand)?;
        let is_temporal = match token {
            Token::Prefix(prefix) => prefix.operator != Unary::Not,
            Token::Infix(infix) => infix.operator.is_temporal(),
            _ => false,
        };
        if is_temporal && self.is_letter() {
            return Err(
                self.error("a letter cannot hold a temporal operator; if this is a name, quote it")
            );
        }
        Ok(token)
    }

    fn token(&mut self, wants_operand: bool) -> Result<Token, Error> {
        let Some(first) = self.rest.chars().next() else { return Ok(Token::End) };
        if wants_operand && let Some(read) = comparisons::mirrored(self.rest) {
            return self.comparison(read);
        } else if is_in_name(first) {
            return self.word(wants_operand);
        } else if self.is_letter() && ";}".contains(first) {
            return Ok(Token::End);
        } else if !self.is_letter() && OF_PSL.iter().any(|it| self.rest.starts_with(it)) {
            return Err(self.error("the regular expressions of PSL are not supported"));
        } else if let Some(&(_, operator)) = PREFIXES.iter().find(|it| self.eat(it.0)) {
            return Ok(self.as_meant(operator).into());
        } else if let Some(&(_, operator)) = INFIXES.iter().find(|it| self.eat(it.0)) {
            return Ok(operator.into());
        } else if first == '"' {
            let (name, rest) =
                quoted_name(self.rest).ok_or_else(|| self.error("this quote is never closed"))?;
            self.rest = rest;
            return self.proposition(&name);
        }
        self.rest = &self.rest[first.len_utf8()..];
        self.depth =
            (self.depth + usize::from(first == '(')).saturating_sub(usize::from(first == ')'));
        match first {
            '(' => Ok(Token::Open),
            ')' => Ok(Token::Close),
            '=' | '<' | '>' | '[' | '-' => Err(self.error(format!(
                "unexpected `{first}`; a comparison has one variable and one constant, as in `level <= 3`, and any \
                 other text is a proposition only in double quotes"
            ))),
            '“' | '”' | '„' | '\'' | '‘' | '’' => Err(self.error("names go in plain double quotes")),
            _ => Err(self.error(format!("unexpected `{}`", first.escape_debug()))),
        }
    }

    fn word(&mut self, wants_operand: bool) -> Result<Token, Error> {
        let is_whole = self.pending == 0;
        let length = match std::mem::take(&mut self.pending) {
            0 => self.rest.find(|next| !is_in_name(next)).unwrap_or(self.rest.len()),
            pending => pending,
        };
        let (word, after) = self.rest.split_at(length);
        if let Some(token) = self.soft_word(word, after, wants_operand)? {
            return Ok(token);
        }
        let is_spots_name = self.syntax.cuts_words && ["tt", "ff"].contains(&word);
        let is_name = is_spots_name
            || self.is_known(word)
                && (wants_operand || length > 1)
                && !words::is_applied(word, after);
        let value = words::constant(word).filter(|_| !is_name);
        let infix = match word.as_bytes() {
            [_, b'0'..=b'9', ..] => None,
            _ if wants_operand && length > 1 => None,
            b"xor" => Some(Binary::Xor),
            [b'U', ..] => Some(Binary::Until),
            [b'W', ..] => Some(Binary::WeakUntil),
            [b'R' | b'V', ..] => Some(Binary::Release),
            [b'M', ..] => Some(Binary::StrongRelease),
            _ => None,
        };
        let is_cut =
            !is_name && value.is_none() && (infix.is_some() || words::starts_with_prefix(word));
        if is_cut && infix == Some(Binary::Xor) {
            self.rest = after;
            return Ok(Binary::Xor.into());
        } else if is_cut && !(is_whole && self.is_meant_whole(word, after)?) {
            return match infix {
                Some(operator) => self.infix(operator, length),
                None => self.prefix(length),
            };
        }
        self.rest = after;
        let is_number = word.starts_with(|first: char| first.is_ascii_digit());
        if is_number && value.is_none() && !is_name && !self.is_letter() {
            let is_after_arrow = self.text[self.starts[1]..].starts_with("=>");
            let hint = if is_after_arrow { "; `=>` is implication, and `>=` compares" } else { "" };
            return Err(
                self.error(format!("a name that starts with a digit needs double quotes{hint}"))
            );
        }
        match value {
            Some(value) => Ok(Token::Operand(Formula::constant(value))),
            None => self.refuse_glued_past(word).and_then(|()| self.proposition(word)),
        }
    }

    /// The token of a word that its neighbours make one, and that is a name or another operator elsewhere.
    fn soft_word(
        &mut self,
        word: &str,
        after: &'a str,
        wants_operand: bool,
    ) -> Result<Option<Token>, Error> {
        let is_applied = || words::starts_with_operand(after);
        let is_frets = || !self.is_known(word) && !self.is_letter() && !self.syntax.cuts_words;
        let token = match (word, words::soft_infix(word)) {
            (_, Some(operator)) if !wants_operand && operator.is_past() => {
                return self.infix(operator, 1).map(Some);
            }
            (_, Some(operator)) if !wants_operand => {
                Token::Infix(Infix { operator, bounds: Bounds::NONE, is_negated: word == "xnor" })
            }
            _ if !wants_operand => return Ok(None),
            _ if word.len() == 1 && Relation::at(after).is_some() => {
                self.rest = after;
                return self.proposition(word).map(Some);
            }
            _ if words::is_past_prefix(word) && is_applied() => {
                return self.prefix(word.len()).map(Some);
            }
            ("WX" | "wX" | "N", _) if is_applied() => Unary::Next.into(),
            ("NOT", _) if is_applied() => Unary::Not.into(),
            // FRET's first and last position.
            ("FTP", _) if is_frets() => Token::Operand(!Formula::constant(true).yesterday()),
            ("LAST", _) if is_frets() && super::has_last_position(self.text) => {
                Token::Operand(Formula::constant(false).next())
            }
            _ => return Ok(None),
        };
        self.rest = after;
        Ok(Some(token))
    }

    /// The proposition `name`, which has been passed, or the comparison that it starts.
    fn proposition(&mut self, name: &str) -> Result<Token, Error> {
        let is_signal = |word: &str| self.is_known(word) || self.own_names().contains(word);
        match comparisons::after(name, self.rest, is_signal) {
            Some(read) => self.comparison(read),
            None => Ok(Token::Operand(Formula::atom(name))),
        }
    }

    fn comparison(&mut self, read: comparisons::Read<'a>) -> Result<Token, Error> {
        let (proposition, rest) = read.map_err(|cause| self.error(cause))?;
        let before = self.text[self.starts[1]..self.starts[0]].trim();
        if ["+", "*"].contains(&before) || rest.trim_start_matches(' ').starts_with(['+', '*']) {
            return Err(self.error(
                "`+` and `*` beside a comparison may be arithmetic, which formulas lack, or `|` and `&`; \
                 quote the whole text to make it a proposition, or write `|` and `&`",
            ));
        }
        self.rest = rest;
        Ok(Token::Operand(proposition))
    }

    /// Past operators are never glued to a name, since `On` and `Ok` are names. But `Oreq` beside `req` is doubtful.
    fn refuse_glued_past(&self, word: &str) -> Result<(), Error> {
        let name = word.trim_start_matches(words::PAST_PREFIXES);
        if name.len() == word.len()
            || !name.starts_with(char::is_lowercase)
            || self.is_known(word)
            || self.is_letter()
            || self.syntax.cuts_words
        {
            return Ok(());
        }
        if self.is_known(name) || self.own_names().contains(name) {
            return Err(self.doubt(word, name));
        }
        Ok(())
    }

    fn own_names(&self) -> &HashSet<String> {
        self.own_names.get_or_init(|| words::plain_names(self.text))
    }

    /// The error for a `word` that may be operators before `name`.
    fn doubt(&self, word: &str, name: &str) -> Error {
        let operators = word[..word.len() - name.len()].chars();
        let spaced: String = operators.flat_map(|operator| [operator, ' ']).collect();
        self.error(format!(
            "`{word}` may be a name or `{spaced}{name}`; write \"{word}\" for the name, or {spaced}{name}"
        ))
    }

    /// Whether `word`, which starts like an operator and is no known name, is a name all the same.
    /// It is an error if nothing tells.
    fn is_meant_whole(&self, word: &str, after: &str) -> Result<bool, Error> {
        let name = words::cut(word, |name| self.is_known(name));
        let is_plain = name.is_empty() || self.is_known(name) || words::constant(name).is_some();
        // `Go` is the one word of English that looks like the literature's short forms. Those are never compared, but
        // a force `Fx` is.
        if self.syntax.cuts_words
            || self.is_letter()
            || is_plain
            || words::is_symbol(name) && word != "Go" && Relation::at(after).is_none()
        {
            return Ok(false);
        }
        let own = self.own_names();
        let is_quoted = words::starts_with_prefix(word) && own.contains(word);
        if is_quoted != own.contains(name) {
            return Ok(is_quoted);
        }
        Err(self.doubt(word, name))
    }

    fn as_meant(&self, operator: Unary) -> Unary {
        if operator == Unary::Next && self.syntax.is_next_strong {
            Unary::StrongNext
        } else {
            operator
        }
    }

    /// Reads the operator that starts a word of this `length`, and any bounds after it.
    fn prefix(&mut self, length: usize) -> Result<Token, Error> {
        let (operator, step) = match self.rest.as_bytes()[0] {
            b'X' => (self.as_meant(Unary::Next), self.as_meant(Unary::Next)),
            b'F' => (Unary::Eventually, Unary::Next),
            b'G' => (Unary::Always, Unary::Next),
            b'Y' => (Unary::Yesterday, Unary::Yesterday),
            b'Z' => (Unary::WeakYesterday, Unary::WeakYesterday),
            b'O' => (Unary::Once, Unary::Yesterday),
            _ => (Unary::Historically, Unary::WeakYesterday),
        };
        Ok(Token::Prefix(Prefix { operator, bounds: self.bounds(step, operator == step, length)? }))
    }

    /// The same for an `operator` with two operands.
    fn infix(&mut self, operator: Binary, length: usize) -> Result<Token, Error> {
        let step = match operator {
            Binary::Since => Unary::Yesterday,
            Binary::Triggered => Unary::WeakYesterday,
            _ => Unary::Next,
        };
        let bounds = self.bounds(step, false, length)?;
        let is_bounded = bounds.delay > 0 || bounds.span.is_some();
        if is_bounded && matches!(operator, Binary::WeakUntil | Binary::StrongRelease) {
            return Err(self.error("`W` and `M` take no bounds; `U` and `R` do"));
        }
        Ok(Token::Infix(Infix { operator, bounds, is_negated: false }))
    }

    /// Passes the first letter of a word of this `length`, and reads the bounds after it, if any.
    fn bounds(&mut self, step: Unary, is_step: bool, length: usize) -> Result<Bounds, Error> {
        (self.rest, self.pending) = (&self.rest[1..], length - 1);
        let inner = self.rest.trim_start_matches(' ').strip_prefix('[');
        let Some(inner) = inner.filter(|it| !it.starts_with(']')) else { return Ok(Bounds::NONE) };
        let (text, rest) =
            inner.split_once(']').ok_or_else(|| self.error("these bounds lack their `]`"))?;
        let bounds = Bounds::read(text, step, is_step).map_err(|cause| self.error(cause))?;
        self.repetitions = self.repetitions.saturating_add(bounds.steps());
        if self.repetitions > MOST_REPETITIONS {
            return Err(self
                .error(format!("the bounds add up to more than the limit of {MOST_REPETITIONS}")));
        }
        self.rest = rest;
        Ok(bounds)
    }
}
