//! A ∀∃ hyperproperty by product, projection and inclusion. Non-inference says that for every trace there
//! is one with the same output on which the secret is never set:
//!
//! ```text
//! ∀π ∃π'. G (!secret(π') & (out(π) <-> out(π')))
//! ```

use omegakit::operations::{Config, product, project, rename};
use omegakit::{Automaton, Budget, Error, Lasso};

/// The output is the previous secret, masked by a random bit: it may be anything.
const MASKED: &str = r#"HOA: v1 Start: 0 AP: 2 "secret" "out" Acceptance: 0 t --BODY--
    State: 0 [!1] 0 [!1] 1
    State: 1 [1] 0 [1] 1 --END--"#;

/// The output is the previous secret.
const LEAKY: &str = r#"HOA: v1 Start: 0 AP: 2 "secret" "out" Acceptance: 0 t --BODY--
    State: 0 [!0 & !1] 0 [0 & !1] 1
    State: 1 [!0 & 1] 0 [0 & 1] 1 --END--"#;

const BODY: &str = r#"HOA: v1 Start: 0 AP: 3 "out" "out'" "secret'" Acceptance: 0 t --BODY--
    State: 0 [!2 & (0 & 1 | !0 & !1)] 0 --END--"#;

/// A trace of `system` that has no partner.
fn leak(system: &Automaton) -> Result<Option<Lasso>, Error> {
    let budget = Budget::unlimited();
    let partner = rename(system, &[("secret", "secret'"), ("out", "out'")], &budget)?;
    let pairs = product(&omegakit::parse(BODY)?, &partner, &Config::default(), &budget)?;
    let with_partner = project(pairs.automaton(), &["secret'", "out'"], &budget)?;
    Ok(omegakit::included(system, &with_partner)?.counterexample().cloned())
}

fn main() -> Result<(), Error> {
    for (name, system) in [("masked", MASKED), ("leaky", LEAKY)] {
        match leak(&omegakit::parse(system)?)? {
            None => println!("{name}: nothing can be inferred"),
            Some(trace) => println!("{name}: {trace} gives the secret away"),
        }
    }
    Ok(())
}

#[test]
fn only_the_leaky_system_leaks() {
    let leaks =
        [MASKED, LEAKY].map(|text| leak(&omegakit::parse(text).unwrap()).unwrap().is_some());
    assert_eq!(leaks, [false, true]);
}
