//! A termination prover's refinement loop, for the program
//!
//! ```text
//! while i > 0 { j = 1; while j < i { j += 1 }; i -= 1 }
//! ```
//!
//! Its automaton reads statements. Each lasso that is left gets a *module*: an automaton for all the runs
//! that one ranking function rules out. The program terminates once subtracting them leaves nothing.

use omegakit::operations::{Config, difference};
use omegakit::shape::{Condition, Shape, reshape};
use omegakit::{Acceptance, Alphabet, Automaton, Budget, Error, LabelId, Lasso, accepted_word};

const PROGRAM: &str = "outer
enter,outer->inner
increment j,inner->inner
decrement i,inner->outer";

/// The runs that end by repeating only `allowed` statements, with `progress` among them for ever.
fn module(statements: &Alphabet, allowed: &[&str], progress: &str) -> Result<Automaton, Error> {
    let mut builder = Automaton::builder(statements.clone(), Acceptance::buchi());
    let [stem, cycle] = builder.add_states();
    builder.add_initial(stem).add_edge(stem, LabelId::TRUE, stem);
    builder.add_edge(stem, LabelId::TRUE, cycle);
    for &statement in allowed {
        let label = builder.atom(statement);
        builder.add_marked_edge(cycle, label, cycle, (statement == progress).then_some(0));
    }
    builder.build()
}

/// Stands in for the synthesis of a ranking function.
fn generalise(lasso: &Lasso, statements: &Alphabet) -> Result<(&'static str, Automaton), Error> {
    if lasso.cycle().iter().any(|letter| letter.name() == Some("decrement i")) {
        Ok(("i", module(statements, &["enter", "increment j", "decrement i"], "decrement i")?))
    } else {
        Ok(("i - j", module(statements, &["increment j"], "increment j")?))
    }
}

fn ranking_functions() -> Result<Vec<&'static str>, Error> {
    let (budget, buchi) = (Budget::unlimited(), Shape::default().acceptance(Condition::Buchi));
    let (mut rest, mut found) = (omegakit::parse(PROGRAM)?, Vec::new());
    while let Some(lasso) = accepted_word(&rest, &budget)? {
        let (function, module) = generalise(&lasso, rest.alphabet())?;
        println!("{lasso} terminates by {function}");
        found.push(function);
        let outcome = difference(&rest, &module, &Config::default(), &budget)?;
        rest = reshape(outcome.automaton(), &buchi, &budget)?;
    }
    Ok(found)
}

fn main() -> Result<(), Error> {
    println!("the program terminates, by {} modules", ranking_functions()?.len());
    Ok(())
}

#[test]
fn both_loops_need_a_ranking_function() {
    let mut found = ranking_functions().unwrap();
    found.sort_unstable();
    assert_eq!(found, ["i", "i - j"]);
}
