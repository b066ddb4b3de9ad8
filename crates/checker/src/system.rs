//! What the system says about memory.

use std::fs::read_to_string;

/// For systems that do not tell: what a small laptop can spare.
const ASSUMED: u64 = 2 << 30;

/// The default limit on memory, in bytes. On Linux it is three quarters of the least of the
/// available memory, the container's limit and `ulimit -v` or `-d`. Elsewhere it is 2 GiB.
#[must_use]
pub fn available_memory() -> usize {
    let number_after = |path: &str, key: &str| -> Option<u64> {
        read_to_string(path).ok()?.split_once(key)?.1.split_whitespace().next()?.parse().ok()
    };
    let bounds = [
        number_after("/proc/meminfo", "MemAvailable:").map(|kibibytes| kibibytes << 10),
        number_after("/sys/fs/cgroup/memory.max", ""),
        number_after("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
        number_after("/proc/self/limits", "Max address space"),
        number_after("/proc/self/limits", "Max data size"),
    ];
    // The rest is for the program itself, and for what the allocator cannot use again.
    let bytes = bounds.into_iter().flatten().min().map_or(ASSUMED, |least| least / 4 * 3);
    usize::try_from(bytes).unwrap_or(usize::MAX / 2)
}
