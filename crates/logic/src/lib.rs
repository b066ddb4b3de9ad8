//! Temporal formulas: their text, their meaning on a word, and their normal form.
//!
//! The crate `omegakit-ltl` re-exports all of this, and makes automata of formulas.

mod comparison;
mod formula;
mod labels;
mod meaning;
mod normal;
mod operand;
mod simplify;
mod specification;
#[cfg(feature = "proptest")]
mod strategies;
mod syntax;
mod window;

pub use formula::{Binary, Formula, Unary, View};
pub use labels::parse_label;
#[doc(no_inline)]
pub use omegakit_automata_core::{Alphabet, Budget, Error, Lasso, Letter, Limit, SyntaxError};
pub use operand::Operand;
pub use specification::Specification;
pub use syntax::{
    Requirement, Syntax, has_last_position, is_finite_formula_file, is_formula_file, parse,
    parse_conjunction, parse_lbt, parse_requirements,
};

/// What the omegakit crates share among themselves. **Unstable:** any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::comparison::{
        Comparison, Constant, Relation, Variable, arithmetic, variables, with_arithmetic,
    };
    pub use crate::normal::{Id, Node, Pool, proposition_order};
    pub use crate::specification::{Assumptions, Role, from_sections};
    #[cfg(feature = "proptest")]
    pub use crate::strategies::{formula as any_formula, formula_with_past};
    pub use crate::syntax::{label_of_letter, quoted_name};
    pub use crate::window::{UNBOUNDED, Window, windows};

    /// Each subformula once, after its operands, with their positions in this list. The last is `formula`.
    #[must_use]
    pub fn subformulas(formula: &crate::Formula) -> Vec<(&crate::Formula, [usize; 2])> {
        formula.subformulas()
    }
}
