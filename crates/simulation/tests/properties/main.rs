//! The crate against naive oracles, on seeded random inputs.

mod reduction;
mod refinement;
mod simulation_games;
mod simulations;
