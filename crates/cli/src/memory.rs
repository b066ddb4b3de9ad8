//! What the system says about memory.

use std::sync::LazyLock;

use sysinfo::{MemoryRefreshKind, System};

/// The default limit: better `unknown` than the out-of-memory killer. Asking the system takes a tenth of
/// the time of a small command, so that waits until it matters.
pub fn available() -> usize {
    static AVAILABLE: LazyLock<usize> = LazyLock::new(|| ask().unwrap_or(usize::MAX));
    *AVAILABLE
}

fn ask() -> Option<usize> {
    let mut system = System::new();
    system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
    if system.total_memory() == 0 {
        return None;
    }
    // A container's free memory leaves out its file cache, which would be given up on demand.
    let contained =
        system.cgroup_limits().map(|limits| limits.total_memory.saturating_sub(limits.rss));
    usize::try_from(system.available_memory().min(contained.unwrap_or(u64::MAX))).ok()
}

/// Whether any allocation may be refused, as under `ulimit -v`.
#[cfg(unix)]
pub fn is_rationed() -> bool {
    use rustix::process::{Resource, getrlimit};
    #[cfg(not(target_os = "openbsd"))]
    if getrlimit(Resource::As).current.is_some() {
        return true;
    }
    getrlimit(Resource::Data).current.is_some()
}

#[cfg(not(unix))]
pub fn is_rationed() -> bool {
    false
}
