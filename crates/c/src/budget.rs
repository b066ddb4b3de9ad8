//! Limits on time and memory.

use std::time::Duration;

use omegakit::{Budget, Error};

use crate::boundary::{OmegakitStatus, given, guarded, handing};

/// Limits on time and memory, which all calls that are given it share.
#[derive(Debug)]
pub struct OmegakitBudget(Budget);

pub(crate) fn budget_of(budget: Option<&OmegakitBudget>) -> Result<&Budget, Error> {
    Ok(&given(budget, "budget")?.0)
}

/// A budget of so many seconds from now, and so many bytes. `INFINITY` and `SIZE_MAX` leave only the system's memory as a limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_budget_new(
    seconds: f64,
    bytes: usize,
    out: *mut *mut OmegakitBudget,
) -> OmegakitStatus {
    let body = || {
        if seconds.is_nan() || seconds < 0.0 {
            return Err(Error::Invalid("`seconds` is negative or no number".into()));
        }
        let time = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        Ok(OmegakitBudget(omegakit::memory::budget().with_timeout(time).with_memory(bytes)))
    };
    // SAFETY: the caller's pointers are null or valid.
    unsafe { handing(out, body) }
}

/// Ends all calls under this budget, present and future. Any thread may call it.
#[unsafe(no_mangle)]
pub extern "C" fn omegakit_budget_cancel(budget: Option<&OmegakitBudget>) -> OmegakitStatus {
    guarded(|| budget_of(budget).map(Budget::cancel))
}

/// Frees a budget, which no call may be using. Null is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn omegakit_budget_free(budget: Option<Box<OmegakitBudget>>) {
    drop(budget);
}
