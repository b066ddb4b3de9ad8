//! Property testing of your own code, with [`proptest`](mod@proptest). Needs the feature `proptest`.
//!
//! The strategies take an alphabet and a bound on the size, and shrink to fewer states, edges and
//! marks. The checks fail with a word that shows the difference and with both automata in HOA.
//!
//! ```
//! use omegakit::{Alphabet, testing};
//! use omegakit::testing::proptest::test_runner::TestRunner;
//!
//! let alphabet = Alphabet::propositions(["req", "ack"])?;
//! TestRunner::default()
//!     .run(&testing::buchi(&alphabet, 5), |automaton| {
//!         let smaller = omegakit::reduced(&automaton)?;
//!         testing::same_language(&automaton, &smaller)
//!     })
//!     .unwrap();
//! # Ok::<(), omegakit::Error>(())
//! ```

mod checks;
mod pairs;

pub use checks::{assert_included, assert_same_language, included, same_language};
pub use omegakit_automata_core::strategies::{
    acceptance, alternating, alternating_buchi, automaton, buchi, lasso, letter,
    nontrivial_automaton, nontrivial_buchi, parity, system,
};
pub use omegakit_games::any_arena as arena;
pub use omegakit_logic::internal::any_formula as formula;
pub use pairs::{differing_pair, equivalent_pair, included_pair};
pub use proptest;
