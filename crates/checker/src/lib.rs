//! Checks omegakit's certificates of language inclusion, and shares no code with it.
//!
//! `docs/certificates.md` gives the format and the rules. The code numbers the conditions alike.
//!
//! ```
//! use omegakit_checker::{Failure, Question, check};
//!
//! let (only_a, a_or_b) = (b"a,p->p", b"a,q->q\nb,q->q");
//! let certificate = b"omegakit-certificate 1\nletters\ngoal A B\nrule product\nend";
//! assert_eq!(check(Question::Inclusion(only_a, a_or_b), certificate), Ok(()));
//! let converse = check(Question::Inclusion(a_or_b, only_a), certificate);
//! assert!(matches!(converse, Err(Failure::NotValid(_))));
//! ```

#![forbid(unsafe_code)]

/// Returns a formatted reason as the error.
macro_rules! reject {
    ($($reason:tt)+) => { return Err(format!($($reason)+)) };
}

/// Rejects unless the condition holds.
macro_rules! require {
    ($condition:expr, $($reason:tt)+) => { if !$condition { reject!($($reason)+) } };
}

mod automaton;
mod bdd;
mod certificate;
mod condition;
mod forward;
mod goals;
mod labels;
mod limits;
mod read;
mod rules;
mod tables;
mod unfolding;
mod walks;

use std::fmt;

use limits::Meter;
pub use limits::{Limit, Limits, available_memory};

/// A value, or the reason for a rejection.
type Checked<T = ()> = Result<T, String>;

/// What a certificate is to prove, with the bytes of the files (HOA, `.ba`, `.aut` or `.mata`) or of `ltl:TEXT`.
#[derive(Clone, Copy, Debug)]
pub enum Question<'a> {
    /// The second automaton accepts every word of the first.
    Inclusion(&'a [u8], &'a [u8]),
    /// Both accept the same words.
    Equivalence(&'a [u8], &'a [u8]),
    /// The automaton accepts every word over its alphabet.
    Universality(&'a [u8]),
}

/// Why a question has not been proved.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Failure {
    /// The question cannot be asked of these files, whatever the certificate.
    BadInput {
        /// The file at fault: 0 for the first, 1 for the second.
        operand: usize,
        /// What is wrong with it.
        cause: String,
    },
    /// The certificate is malformed or breaks a rule. The answer may still be yes.
    NotValid(String),
    /// The check gave up. The certificate may or may not be valid.
    Limit(Limit),
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadInput { cause, .. } => formatter.write_str(cause),
            Self::NotValid(reason) => write!(formatter, "not valid: {reason}"),
            Self::Limit(limit) => limit.fmt(formatter),
        }
    }
}

impl std::error::Error for Failure {}

/// Succeeds only if `certificate` proves that the answer to `question` is yes. It has no limits, so
/// a certificate from a stranger belongs in [`check_within`].
///
/// # Errors
/// Fails if an operand is bad, if only one of two automata has named letters, or if the
/// certificate is not valid.
///
/// # Complexity
/// Linear for a malformed certificate. Otherwise polynomial in the files and the certificate, but
/// at worst exponential in the propositions, the acceptance conditions, and what it unfolds.
pub fn check(question: Question<'_>, certificate: &[u8]) -> Result<(), Failure> {
    check_within(question, certificate, &Limits::default().memory(usize::MAX))
}

/// [`check`] within `limits`.
///
/// # Errors
/// As for [`check`], and [`Failure::Limit`] if a limit is reached first.
pub fn check_within(question: Question<'_>, proof: &[u8], limits: &Limits) -> Result<(), Failure> {
    limited(question, false, proof, limits)
}

/// [`check_within`], where each file is read as an automaton of finite words, even if it does not say so.
///
/// # Errors
/// As for that.
pub fn check_finite(question: Question<'_>, proof: &[u8], limits: &Limits) -> Result<(), Failure> {
    limited(question, true, proof, limits)
}

fn limited(
    question: Question<'_>,
    is_finite: bool,
    proof: &[u8],
    limits: &Limits,
) -> Result<(), Failure> {
    let meter = Meter::new(limits);
    let outcome = metered(question, is_finite, proof, &meter);
    meter.reached().map_or(outcome, |limit| Err(Failure::Limit(limit)))
}

fn metered(
    question: Question<'_>,
    is_finite: bool,
    certificate: &[u8],
    meter: &Meter<'_>,
) -> Result<(), Failure> {
    let (operands, goals): (&[_], &[_]) = match question {
        Question::Inclusion(a, b) => (&[a, b], &[["A", "B"]]),
        Question::Equivalence(a, b) => (&[a, b], &[["A", "B"], ["B", "A"]]),
        Question::Universality(a) => (&[a], &[["all", "A"]]),
    };
    let mut files: Vec<read::File> = Vec::new();
    for (operand, bytes) in operands.iter().enumerate() {
        let bad = |cause| Failure::BadInput { operand, cause };
        files.push(read::file(bytes, meter).map_err(bad)?);
        let automata = || files.iter().filter(|file| file.formula.is_none());
        if automata().any(|it| it.labels.is_some()) && automata().any(|it| it.labels.is_none()) {
            return Err(bad("one side has named letters, and the other propositions".into()));
        }
        let names = || files.iter().flat_map(|file| &file.names.values);
        let mut keywords = files.iter().flat_map(|file| &file.keywords);
        if let Some(word) = keywords.find(|it| names().any(|name| read::makes_true(name, it))) {
            return Err(bad(format!("{word:?} may be a name; quote it, or spell it differently")));
        }
    }
    let has_finite_file = files.iter().any(|file| file.is_finite);
    for (operand, file) in files.iter_mut().enumerate().filter(|_| is_finite || has_finite_file) {
        let bad = |cause| Failure::BadInput { operand, cause };
        // The formats with named letters have no way to say which words they mean.
        if !is_finite && !file.is_finite && file.labels.is_some() {
            return Err(bad("one side has finite words, and the other infinite ones".into()));
        }
        read::add_end_marker(file, meter).map_err(bad)?;
    }
    certificate::parse(certificate, meter)
        .and_then(|certificate| goals::check(&files, certificate, goals))
        .map_err(Failure::NotValid)
}
