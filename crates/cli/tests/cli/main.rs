//! The `omegakit` command, as a user runs it.

mod answers;
mod batch;
mod cases;
mod certificates;
mod circuits;
mod construct;
mod finite;
mod formulas;
mod input;
mod limits;
mod ltlsynt;
mod minimal;
mod notices;
mod operate;
mod output;
mod readings;
mod reduce;
mod relation;
mod requirements;
mod samples;
mod solve;
mod specifications;
mod support;
mod synthesize;
#[cfg(unix)]
mod unix;
