//! The rules that end a goal.

pub(crate) mod forward;
pub(crate) mod product;
pub(crate) mod simulation;
