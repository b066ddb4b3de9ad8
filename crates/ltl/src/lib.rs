//! Linear temporal logic: formulas, their automata in any shape, and their satisfiability.

mod deterministic;
mod finite;
mod memory;
mod nondeterministic;
mod product;
mod runs;
mod satisfiability;
mod tableau;
mod terms;
mod translate;
mod windows;

pub use finite::{satisfy_finite, translate_finite};
#[doc(no_inline)]
pub use omegakit_automata_core::{
    Alphabet, Budget, Error, Lasso, Letter, Limit, Stage, SyntaxError,
};
#[doc(inline)]
pub use omegakit_logic::{
    Binary, Formula, Operand, Requirement, Specification, Syntax, Unary, View, has_last_position,
    is_finite_formula_file, is_formula_file, parse, parse_conjunction, parse_label, parse_lbt,
    parse_requirements,
};
pub use satisfiability::{Config, Outcome, satisfy};
pub use translate::translate;

/// What the omegakit crates share among themselves. **Unstable:** any release may change it.
/// A function that takes a `Budget` fails if that runs out; only other errors are listed.
#[doc(hidden)]
pub mod internal {
    pub use crate::deterministic::parity;
    pub use crate::nondeterministic::{generalized_buchi, over_letters, reduced_generalized_buchi};
    pub use crate::product::model_among;
    pub use crate::runs::model_with_run;
    pub use crate::satisfiability::{Answer, Subsets};
    pub use crate::tableau::{Move, Tableau};
}
