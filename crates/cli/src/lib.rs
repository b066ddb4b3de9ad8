//! The `omegakit` command: arguments, files, output and exit codes.
//!
//! It is a library only so that the Python package can hold it. **Unstable:** any release may change it.

mod allocator;
mod args;
mod circuit;
mod commands;
mod failure;
mod input;
mod memory;
mod names;
mod operands;
mod output;
mod progress;
mod replace;
mod session;
mod shape;
mod sink;
mod specification;
mod spot_args;
mod stale;
mod stream;
mod watchdog;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::OnceLock;

use clap::Parser;

use failure::Status;
use session::Session;

/// What starts the command again, where that is not the executable of this process.
static PROGRAM: OnceLock<PathBuf> = OnceLock::new();

/// Runs the command, once in a process, and gives its exit status. It may end the process instead.
#[doc(hidden)]
pub fn run(program: Option<PathBuf>, arguments: Vec<OsString>) -> u8 {
    program.into_iter().for_each(|path| _ = PROGRAM.set(path));
    let cli = args::Cli::parse_from(commands::drop_in::normalised(arguments));
    let session = Session::start(cli.global, &cli.command);
    let result = commands::run(cli.command, &session);
    let status: Status = session.finish(result);
    status as u8
}
