//! What the omegakit crates share among themselves. **Unstable:** any release may change it.
//!
//! [`explicit`] builds on [`letters`].
//! The items beside them are the insides of the public types, and are defined with those.
//!
//! A `Limit` as an error always means that the budget ran out, so no item repeats that.

#![allow(clippy::missing_errors_doc)]

pub mod explicit;
pub mod letters;

pub use crate::acceptance::claim::check_name;
pub use crate::acceptance::formula::{Atom, Clause, Formula, Term};
pub use crate::acceptance::priorities::Priorities;
pub use crate::actions::{DEADLOCK, actions_of, makes_true, sorted_actions};
pub use crate::circuit::gates::{Cell, Gates, Latch, Wire, bits_for};
pub use crate::circuit::{Netlist, circuit, netlist};
pub use crate::dead_ends::{
    add_deadlock_loops, dead_ends, deadlock_label, only_actions, without_deadlocks,
};
pub use crate::error::syntax_error;
pub use crate::finite::require_same_words;
pub use crate::fooling::has_fewest_states;
pub use crate::journal::Journal;
pub use crate::lasso::write_name;
pub use crate::nearest::{is_slip, suggestion};
pub use crate::replay::accepts;
pub use crate::report::stage;
pub use crate::storage::{
    AsGraph, Draft, Expansion, Graph, Header, LabelIndex, LabelNode, LabelText, Labels, Link,
};

pub use crate::relation::BlockPairs;
use crate::{Acceptance, Alphabet, Automaton, Error, LabelId, Relation, Run};
use omegakit_support::BitMatrix;

/// The relation in which `p` is below `q` if row `p` has bit `q`.
pub fn relation(matrix: BitMatrix) -> Relation {
    let blocks = [matrix.rows(), matrix.columns()].map(|count| (0..count as u32).collect());
    Relation::new(blocks, BlockPairs::Dense(matrix))
}

/// The relation in which `p` is below `q` if `related` has the pair of `blocks[0][p]` and `blocks[1][q]`.
pub fn relation_of_blocks(blocks: [Vec<u32>; 2], related: BlockPairs) -> Relation {
    Relation::new(blocks, related)
}

/// The automaton of all words, with one state.
pub fn everything(alphabet: &Alphabet) -> Result<Automaton, Error> {
    let mut builder = Automaton::builder(alphabet.clone(), Acceptance::all());
    let state = builder.add_state();
    builder.add_initial(state).add_edge(state, LabelId::TRUE, state);
    builder.build()
}

/// The same propositions, marked as standing for named letters: exactly one is true in each step.
pub fn one_hot(alphabet: &Alphabet) -> Alphabet {
    alphabet.one_hot()
}

/// The condition `formula`, whose atoms must name sets below `sets`.
pub fn acceptance(sets: u32, formula: Formula) -> Acceptance {
    Acceptance::new(sets, formula)
}

/// Attaches the `acc-name` of a file. `objection` words the error for a name that contradicts the formula.
pub fn declared_as(
    acceptance: Acceptance,
    name: &str,
    objection: impl FnOnce(&Acceptance, &Acceptance) -> Error,
) -> Acceptance {
    acceptance.declared_as(name, objection)
}

/// The terms of a condition.
pub fn formula(acceptance: &Acceptance) -> &Formula {
    &acceptance.formula
}

/// For each step of `run`, the position of its edge among all links of the graph.
pub fn run_links(run: &Run) -> &[u32] {
    &run.links
}
