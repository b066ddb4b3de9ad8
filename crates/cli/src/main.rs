//! The `omegakit` command.

fn main() -> std::process::ExitCode {
    omegakit_cli::run(None, std::env::args_os().collect()).into()
}
