//! The library against naive oracles, on seeded random inputs.

mod alternation;
mod bad_input;
mod bit_matrices;
mod budget;
mod complementation;
mod constructions;
mod detour;
mod editing;
mod game_formats;
mod game_oracle;
mod games;
mod headers;
mod inclusion;
mod labels;
mod oracle;
mod parity;
mod parity_oracle;
mod portfolio;
mod reduction;
mod refinement;
mod round_trips;
mod simulation_games;
mod simulations;
mod structure;
mod support;
mod words;
