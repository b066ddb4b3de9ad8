//! Decision diagrams of single labels, and their projections.

use rustc_hash::FxHashMap;

use crate::Limit;
use crate::internal::support::Charge;
use crate::internal::support::bdd::{Bdd, FALSE, Operator, TRUE};
use crate::internal::{LabelIndex, LabelNode, Labels};

/// The function of `label`, whose variables are its atoms.
pub(crate) fn function_of(bdd: &mut Bdd, labels: &Labels, label: LabelIndex) -> Result<u32, Limit> {
    let ((part, root), mut functions) = (labels.extract(label), Vec::new());
    for id in part.ids() {
        let mut operands: Vec<u32> =
            part.operands(id).iter().map(|operand| functions[operand.index()]).collect();
        functions.push(match part.get(id) {
            LabelNode::False => FALSE,
            LabelNode::Atom(index) => bdd.branch(index as u32, FALSE, TRUE)?,
            LabelNode::Not(_) => bdd.apply(Operator::Minus, TRUE, operands[0])?,
            LabelNode::True | LabelNode::And(_) => bdd.conjoin(&mut operands)?,
            LabelNode::Or(_) => bdd.fold(Operator::Or, &mut operands)?,
        });
    }
    Ok(functions[root.index()])
}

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
