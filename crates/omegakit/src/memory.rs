//! Limits that come from the memory of the machine. It needs the feature `system-memory`.

use sysinfo::{MemoryRefreshKind, System};

use crate::Budget;

/// A budget that ends before the system has to end the process: at [`available`], or sooner under
/// `ulimit -v`. The system is asked once, and only when much memory is in use.
///
/// ```
/// assert_eq!(omegakit::memory::budget().check(), Ok(()));
/// ```
#[must_use]
pub fn budget() -> Budget {
    // A budget does not count everything, and a table that grows exists twice for a moment.
    let limit = || available().min(unused_address_space().map_or(usize::MAX, |bytes| bytes / 3));
    Budget::unlimited().with_probed_memory(limit)
}

/// The bytes that the system reports as available, within a container's limit; `usize::MAX` if it does not say.
#[must_use]
pub fn available() -> usize {
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    if system.total_memory() == 0 {
        return usize::MAX;
    }
    // A container's free memory leaves out its file cache, which would be given up on demand.
    let contained =
        system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    let bytes = system.available_memory().min(contained.unwrap_or(u64::MAX));
    usize::try_from(bytes).unwrap_or(usize::MAX)
}

/// What `ulimit -v` leaves to this process, where Linux tells it.
fn unused_address_space() -> Option<usize> {
    let number = |file: &str, key: &str| -> Option<usize> {
        let text = std::fs::read_to_string(file).ok()?;
        text.lines()
            .find_map(|line| line.strip_prefix(key))?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    };
    let limit = number("/proc/self/limits", "Max address space")?;
    Some(limit.saturating_sub(number("/proc/self/status", "VmSize:")?.saturating_mul(1 << 10)))
}
