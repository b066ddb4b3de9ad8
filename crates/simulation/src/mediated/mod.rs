//! Abdulla, Chen, Holík and Vojnar, "Mediating for reduction (on minimizing alternating Büchi
//! automata)".

mod aba;
mod backward;
mod forward;

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, Meter, bits};

pub use aba::Aba;
pub(crate) use backward::backward;
pub(crate) use forward::forward;

/// The mediated preorder of an automaton that is unambiguous for its `forward` simulation.
pub(crate) fn preorder(
    aba: &Aba,
    forward: &BitMatrix,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    mediate(forward, &backward(aba, forward, budget)?, budget)
}

/// A mediator of `(q, r)` simulates `q` forward and `r` backward. The preorder has the pairs for
/// which `q` has a mediator with every state that simulates `r` forward.
pub(crate) fn mediate(
    forward: &BitMatrix,
    backward: &BitMatrix,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    let (states, below) = (forward.rows(), backward.transposed(budget)?);
    let (mut preorder, mut meter) = (BitMatrix::empty(states, states, budget)?, Meter::new(budget));
    let mut mediated = vec![0; forward.width()];
    for state in 0..states as u32 {
        mediated.fill(0);
        bits::members(forward.row(state))
            .for_each(|mediator| bits::unite(&mut mediated, below.row(mediator)));
        meter.tick((1 + bits::count(&mediated)) * (1 + mediated.len() / 4))?;
        for other in
            bits::members(&mediated).filter(|&other| bits::is_subset(forward.row(other), &mediated))
        {
            preorder.insert(state, other);
        }
    }
    Ok(preorder)
}
