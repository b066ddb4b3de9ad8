//! Budgets, metering, races, the table of [`effort`] and data structures. Nothing here knows of automata.
//!
//! [`Budget`] and [`Limit`] are public through every omegakit crate. The rest is what those crates share
//! among themselves, and any release may change it.

use std::sync::{Mutex, MutexGuard, PoisonError};

mod attempt;
pub mod bits;
mod budget;
mod charged;
mod components;
mod credit;
mod csr;
pub mod effort;
mod interner;
mod matrix;
mod meter;
pub mod parallel;
mod partition;
mod race;
mod rng;
pub mod sat;
mod sorted;

pub use attempt::{
    Attempt, Pacer, Stop, attempt, nested, overtime, paced, try_within, within_steps,
};
pub use budget::{Budget, Limit};
pub use charged::{Charge, Charged, Table};
pub use components::{Components, reachable};
pub use credit::Credit;
pub use csr::Csr;
pub use fixedbitset::FixedBitSet;
pub use interner::{Interner, Numbering};
pub use matrix::BitMatrix;
pub use meter::Meter;
pub use partition::Partition;
pub use race::{Race, Report, Rival, Status};
pub use rng::Rng;
pub use sorted::{compose, is_sorted_subset, number_flagged, sort_unique};

/// No state, block or number.
pub const NONE: u32 = u32::MAX;

/// Locks `mutex`, even after a panic of its last holder: that panic reaches the caller by itself.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
