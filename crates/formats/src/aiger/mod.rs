//! Circuits, after Biere, Heljanko and Wieringa, "AIGER 1.9 and beyond".

mod write;

pub use write::{to_aiger, to_binary_aiger};
