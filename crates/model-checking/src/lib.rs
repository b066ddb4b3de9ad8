//! Checks a program's own state space against LTL, on the fly and with fairness.
//!
//! ```
//! use omegakit_model_checking::{Budget, ModelCheck, StateSpace};
//!
//! /// A counter that may idle, and wraps after 3.
//! struct Counter;
//!
//! impl StateSpace for Counter {
//!     type State = u8;
//!     type Action = &'static str;
//!     type Error = std::convert::Infallible;
//!
//!     fn initial(&self, out: &mut Vec<u8>) -> Result<(), Self::Error> {
//!         Ok(out.push(0))
//!     }
//!
//!     fn successors(&self, &n: &u8, out: &mut Vec<(&'static str, u8)>) -> Result<(), Self::Error> {
//!         Ok(out.extend([("idle", n), ("count", (n + 1) % 4)]))
//!     }
//! }
//!
//! let (formula, budget) = ("G F full".parse()?, Budget::unlimited());
//! let check = ModelCheck::new(&Counter).proposition("full", |&n| n == 3);
//! let outcome = check.check(&formula, &budget)?;
//! assert_eq!(outcome.counterexample().unwrap().cycle()[0].action(), Some(&"idle"));
//! assert!(check.weakly_fair("counting", |&action| action == "count").check(&formula, &budget)?.holds());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod check;
mod couvreur;
mod export;
mod fairness;
mod nodes;
mod outcome;
mod paths;
mod product;
mod replay;
mod scout;
mod space;
#[cfg(feature = "stateright")]
mod stateright;
mod store;
mod trace;
mod watcher;

pub use check::ModelCheck;
pub use export::Export;
#[doc(no_inline)]
pub use omegakit_automata_core::{Automaton, Budget, Error, Lasso, Letter, Limit, StateId};
#[doc(no_inline)]
pub use omegakit_ltl::Formula;
pub use outcome::{CheckError, Outcome, Progress};
pub use space::StateSpace;
#[cfg(feature = "stateright")]
pub use stateright::Stateright;
pub use trace::{Step, Trace};

/// Asserts that a [`ModelCheck`] finds no violation of a formula, which is given as text. It panics with the
/// trace, or if there is no fair run at all. A third argument is the [`Budget`].
///
/// Under proptest, such a panic fails the case and starts the shrinking.
#[macro_export]
macro_rules! assert_ltl {
    ($check:expr, $formula:expr $(,)?) => {
        $crate::assert_ltl!($check, $formula, &$crate::Budget::unlimited())
    };
    ($check:expr, $formula:expr, $budget:expr $(,)?) => {
        $crate::ModelCheck::assert(&$check, $formula, $budget)
    };
}
