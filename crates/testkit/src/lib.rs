//! Oracles and strategies that the tests of the other crates share.
//!
//! Those name this crate by path alone, so packaging drops it. The feature `inclusion` adds the
//! inclusion checker as a judge; it takes long to build, so only the crates that need it ask for it.

pub mod circuits;
#[cfg(feature = "inclusion")]
mod decide;
pub mod formulas;
pub mod game_oracle;
pub mod oracle;
pub mod support;

#[cfg(feature = "inclusion")]
pub use decide::{assert_included, equivalent, included};
