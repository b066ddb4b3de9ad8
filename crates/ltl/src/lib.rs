//! Linear temporal logic: formulas, their text, their meaning on a lasso, and their satisfiability.
//!
//! The crate `omegakit` translates them into automata of any shape, and checks systems against them.

mod deterministic;
mod formula;
mod labels;
mod meaning;
mod nondeterministic;
mod normal;
mod operand;
mod product;
mod satisfiability;
#[cfg(feature = "proptest")]
mod strategies;
mod syntax;
mod tableau;
mod terms;
mod windows;

pub use formula::{Binary, Formula, Unary, View};
pub use labels::parse_label;
#[doc(no_inline)]
pub use omegakit_automata_core::{
    Alphabet, Budget, Error, Lasso, Letter, Limit, Stage, SyntaxError,
};
pub use operand::Operand;
pub use satisfiability::{Config, Outcome, satisfy};
#[cfg(feature = "proptest")]
#[doc(hidden)]
pub use strategies::formula as any_formula;
pub use syntax::{
    Requirement, Syntax, is_formula_file, parse, parse_conjunction, parse_lbt, parse_requirements,
};

/// What the omegakit crates share among themselves. **Unstable:** any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::deterministic::{Route, parity, parity_by};
    pub use crate::nondeterministic::{generalized_buchi, over_letters, reduced_generalized_buchi};
    pub use crate::normal::{Id, Pool, rewritten, rule_names};
    pub use crate::product::model_among;
    pub use crate::syntax::{label_of_letter, quoted_name};
    pub use crate::tableau::{Move, Tableau};
}
