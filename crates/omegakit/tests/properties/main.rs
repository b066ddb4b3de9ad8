//! Properties that span several crates, on seeded random inputs.

mod budget;
mod headers;
mod labels;
mod strategies;
mod transition_systems;
