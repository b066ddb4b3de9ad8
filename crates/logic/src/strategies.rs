//! Random formulas for property tests.

use proptest::prelude::*;
use proptest::sample::select;

use omegakit_automata_core::Alphabet;

use crate::{Binary, Formula, Unary};

/// Formulas over the names of `alphabet`, with operators nested at most `max_depth` deep. They shrink to
/// their operands, and towards Boolean operators.
pub fn formula(alphabet: &Alphabet, max_depth: u32) -> BoxedStrategy<Formula> {
    from_operators(&UNARY[..4], &BINARY[..12], alphabet, max_depth)
}

/// The same, with past operators among the others.
pub fn formula_with_past(alphabet: &Alphabet, max_depth: u32) -> BoxedStrategy<Formula> {
    from_operators(UNARY, BINARY, alphabet, max_depth)
}

const UNARY: &[Unary] = {
    use Unary::*;
    &[
        Not,
        Next,
        Eventually,
        Always,
        Always,
        Eventually,
        Yesterday,
        WeakYesterday,
        Once,
        Historically,
    ]
};
const BINARY: &[Binary] = {
    use Binary::*;
    &[
        And,
        Or,
        And,
        Or,
        Implies,
        Iff,
        Xor,
        Until,
        Until,
        Release,
        WeakUntil,
        StrongRelease,
        Since,
        Since,
        Triggered,
    ]
};

fn from_operators(
    unary: &'static [Unary],
    binary: &'static [Binary],
    alphabet: &Alphabet,
    max_depth: u32,
) -> BoxedStrategy<Formula> {
    // Constants are rare, since they make most of a formula irrelevant.
    let atoms = alphabet.names().map(Formula::atom).flat_map(|atom| std::iter::repeat_n(atom, 8));
    let leaf = select(Vec::from_iter(atoms.chain([true, false].map(Formula::constant)))).boxed();
    (0..max_depth).fold(leaf.clone(), |inner, _| {
        let unary = (select(unary), inner.clone(), kept());
        let binary = (select(binary), inner.clone(), inner, kept(), any::<bool>());
        prop_oneof![
            1 => leaf.clone(),
            4 => unary.prop_map(|(operator, operand, is_kept)| {
                if is_kept { Formula::unary(operator, operand) } else { operand }
            }),
            4 => binary.prop_map(|(operator, left, right, is_kept, prefers_right)| match is_kept {
                true => Formula::binary(operator, left, right),
                false if prefers_right => right,
                false => left,
            }),
        ]
        .boxed()
    })
}

/// Whether an operator stays. It always does at first, and shrinking tries to do without it.
fn kept() -> impl Strategy<Value = bool> {
    prop::bool::weighted(1.0)
}
