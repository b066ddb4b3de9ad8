//! Projections of decision diagrams.

use rustc_hash::FxHashMap;

use crate::Limit;
use omegakit_bdd::{Bdd, FALSE, Operator, TRUE};
use omegakit_support::Charge;

/// Where `function` holds for some values of the variables that are bound.
pub(crate) fn exists(
    bdd: &mut Bdd,
    function: u32,
    is_bound: impl Fn(usize) -> bool,
) -> Result<u32, Limit> {
    let mut known = FxHashMap::from_iter([(FALSE, FALSE), (TRUE, TRUE)]);
    let (mut stack, mut charge) = (vec![function], Charge::new(bdd.meter.budget()));
    while let Some(top) = stack.pop() {
        bdd.meter.tick(1)?;
        if known.contains_key(&top) {
            continue;
        }
        let node = bdd.node(top);
        let (Some(&low), Some(&high)) = (known.get(&node.low), known.get(&node.high)) else {
            stack.extend([top, node.low, node.high]);
            continue;
        };
        let result = if is_bound(node.variable as usize) {
            bdd.apply(Operator::Or, low, high)?
        } else {
            bdd.branch(node.variable, low, high)?
        };
        known.insert(top, result);
        charge.set(known.capacity() * size_of::<(u32, u32)>())?;
    }
    Ok(known[&function])
}
