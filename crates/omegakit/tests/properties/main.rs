//! The library against naive oracles, on seeded random inputs.

mod bad_input;
mod bit_matrices;
mod budget;
mod constructions;
mod inclusion;
mod labels;
mod oracle;
mod round_trips;
mod simulations;
mod structure;
mod support;
mod words;
