//! Readers and writers for the files that omegakit's users have.
//!
//! Readers take bytes: UTF-8 or UTF-16, with or without a byte-order mark, with any line ends.
//! They report a [`SyntaxError`](omegakit_automata_core::SyntaxError) with line, column and cause.

mod aiger;
mod aldebaran;
mod ba;
mod dot;
mod encoding;
mod ending;
mod expression;
mod hoa;
mod listing;
mod mata;
mod names;
mod never_claim;
mod partition;
mod pgsolver;
mod read;
mod recode;
mod stream;
mod tables;
mod tlsf;
mod word;
mod write;

pub use aiger::{read_aiger, to_aiger, to_binary_aiger};
pub use ba::to_ba;
pub use dot::{run_to_dot, to_dot};
pub use encoding::decode;
pub use ending::{format_of_ending, has_gzip_ending, part_beside};
pub use hoa::{parse_acceptance, to_hoa};
pub use never_claim::to_never_claim;
pub use partition::{Signals, read_part};
pub use pgsolver::Game;
pub use read::{Format, Reader, parse, read};
pub use stream::{Stream, StreamError};
pub use tlsf::{is_tlsf, read_tlsf};
pub use word::{parse_finite_pattern, parse_finite_word, parse_lasso, parse_word_pattern};
pub use write::write;
