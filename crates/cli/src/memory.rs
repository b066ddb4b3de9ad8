//! Whether the system limits the memory of this process.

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
