//! The crate against naive oracles, on seeded random inputs.

mod aiger;
mod bad_input;
mod game_formats;
mod round_trips;
mod specifications;
mod words;
