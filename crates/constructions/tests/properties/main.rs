//! The crate against naive oracles, on seeded random inputs.

mod alternation;
mod complementation;
mod constructions;
mod detour;
mod operations;
mod shapes;
