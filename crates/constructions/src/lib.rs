//! Constructions that make one ω-automaton from others.

mod buchi;
mod product;

pub use buchi::to_buchi;
pub use product::{intersection, union};
