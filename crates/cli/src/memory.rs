//! What the system says about memory.

use sysinfo::{MemoryRefreshKind, System};

/// Where the system tells, the default limit: better `unknown` than the out-of-memory killer.
pub fn available() -> Option<usize> {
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
