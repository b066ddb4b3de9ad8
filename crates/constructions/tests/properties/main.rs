//! The crate against naive oracles, on seeded random inputs.

mod alternation;
mod complementation;
mod constructions;
mod detour;
mod minimal;
mod operations;
mod shapes;
