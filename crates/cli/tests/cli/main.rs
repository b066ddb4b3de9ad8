//! The `omegakit` command, as a user runs it.

mod answers;
mod batch;
mod cases;
mod input;
mod limits;
mod output;
mod samples;
mod support;
