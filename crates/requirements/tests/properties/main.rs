//! Requirements and logs, against satisfiability checks written from the definitions.

mod analysis;
mod logs;
mod monitor;

use omegakit_ltl::{Config, Formula, satisfy, satisfy_finite};
use omegakit_requirements::{Requirements, Syntax};
use omegakit_testkit::support::unlimited;

fn parsed(text: &str) -> Requirements {
    Requirements::parse(text, &Syntax::default(), &unlimited()).unwrap()
}

fn is_satisfiable(formula: &Formula, is_finite: bool) -> bool {
    match is_finite {
        true => satisfy_finite(formula, &unlimited()).unwrap().is_some(),
        false => satisfy(formula, &Config::default(), &unlimited()).unwrap().model().is_some(),
    }
}
