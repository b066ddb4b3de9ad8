//! Circuits, after Biere, Heljanko and Wieringa, "AIGER 1.9 and beyond".

mod read;
mod scanner;
mod write;

pub use read::read_aiger;
pub(crate) use read::{is_ascii, is_binary, may_be_binary, read_text};
pub use write::{to_aiger, to_binary_aiger};
