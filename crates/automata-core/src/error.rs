use crate::Limit;

/// Why an operation gave no result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The [`Budget`](crate::Budget) ran out.
    #[error(transparent)]
    Limit(#[from] Limit),
    /// A text is not in the format that it should be in.
    #[error(transparent)]
    Syntax(#[from] SyntaxError),
    /// An argument breaks a rule of its type, such as an edge to a state that does not exist.
    #[error("{0}")]
    Invalid(String),
    /// One operand has named letters and the other has propositions.
    #[error(
        "one side has named letters (as in .ba) and the other has propositions (as in HOA), \
         and there is no agreed mapping between the two"
    )]
    AlphabetMismatch,
    /// The input has two ordinary readings, and the answer depends on which is meant. The text names both,
    /// and how to choose.
    #[error("{0}")]
    Ambiguous(String),
    /// The input is well formed, but the operation is not defined for its kind.
    #[error("{0}")]
    Unsupported(String),
    /// A deterministic Büchi or generalised Büchi automaton was asked for, and the language has none.
    /// This is a fact about the language, so no larger budget changes it.
    #[error(
        "no deterministic Büchi or generalised Büchi automaton has this language: a rejecting \
         cycle holds an accepting one; ask for parity acceptance, or allow nondeterminism"
    )]
    NoDeterministicBuchi,
    /// A result failed the check that guards it. This is a bug in omegakit.
    #[error("internal error, please report it with the inputs: {0}")]
    Internal(String),
}

impl omegakit_support::Stop for Error {
    fn limit(&self) -> Option<Limit> {
        if let Self::Limit(limit) = self { Some(*limit) } else { None }
    }
}

/// Where and why a text could not be read.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {cause}")]
pub struct SyntaxError {
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) cause: String,
    pub(crate) excerpt: (String, usize),
}

impl SyntaxError {
    /// The line, counted from 1.
    #[must_use]
    pub fn line(&self) -> usize {
        self.line
    }

    /// The character within the line, counted from 1.
    #[must_use]
    pub fn column(&self) -> usize {
        self.column
    }

    /// What is wrong there.
    #[must_use]
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// A short piece of the line, and how many of its characters come before the place.
    #[must_use]
    pub fn excerpt(&self) -> (&str, usize) {
        (&self.excerpt.0, self.excerpt.1)
    }
}

/// The error for the byte at `offset` of `text`.
pub fn syntax_error(text: &str, mut offset: usize, cause: impl Into<String>) -> Error {
    const CONTEXT: usize = 50;
    offset = offset.min(text.trim_end().len());
    while !text.is_char_boundary(offset) {
        offset -= 1;
    }
    let (before, after) = text.split_at(offset);
    let start = before.rsplit('\n').next().unwrap_or_default();
    let width = start.chars().count();
    let rest = after.chars().take_while(|&next| next != '\n' && next != '\r').take(CONTEXT);
    let shown = start.chars().skip(width.saturating_sub(CONTEXT)).chain(rest);
    let excerpt = shown.map(|next| if next.is_control() { ' ' } else { next }).collect();
    let line = before.matches('\n').count() + 1;
    SyntaxError {
        line,
        column: width + 1,
        cause: cause.into(),
        excerpt: (excerpt, width.min(CONTEXT)),
    }
    .into()
}
