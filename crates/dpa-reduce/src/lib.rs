//! Reduction of deterministic parity automata, with the relations and merges of Löding and
//! Tollkötter, "State space reduction for parity automata".

mod delayed;
mod dpa;
mod language;
mod merges;
mod moore;
mod normalise;
mod path_refinement;
mod reduce;
mod relations;
mod translation;

pub use reduce::{Config, Method, applies_to, reduce};
pub use relations::{
    Equivalence, Kind, delayed_simulation, delayed_simulation_with_resets, state_equivalence,
};
