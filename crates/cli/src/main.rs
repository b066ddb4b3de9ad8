//! The `omegakit` command: arguments, files, output and exit codes.

mod allocator;
mod args;
mod commands;
mod failure;
mod formulas;
mod input;
mod memory;
mod output;
mod progress;
mod replace;
mod session;
mod shape;
mod sink;
mod spot_args;
mod stream;
mod watchdog;

use std::process::ExitCode;

use clap::Parser;

use failure::Status;
use session::Session;

fn main() -> ExitCode {
    let cli = args::Cli::parse_from(commands::drop_in::normalised(std::env::args_os().collect()));
    let session = Session::start(cli.global, &cli.command);
    let result = commands::run(cli.command, &session);
    let status: Status = session.finish(result);
    ExitCode::from(status as u8)
}
