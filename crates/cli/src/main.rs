//! The `omegakit` command.

// Loading the unwinder as a shared library would be 4% of a short run.
// SAFETY: the block declares nothing, and the archive is the same unwinder.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}

fn main() -> std::process::ExitCode {
    omegakit_cli::run(None, std::env::args_os().collect()).into()
}
