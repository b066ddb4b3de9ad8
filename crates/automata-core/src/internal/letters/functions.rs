//! From labels to decision diagrams.

use crate::internal::{Graph, LabelIndex, LabelNode, Labels};
use crate::{Alphabet, Limit};
use omegakit_bdd::{Bdd, Function};

/// The function of each label on an edge of `graph`, over the variables of `joint`.
/// Labels that no edge uses get `false`.
pub fn compile(bdd: &mut Bdd, graph: &Graph, joint: &Alphabet) -> Result<Vec<Function>, Limit> {
    let (labels, variables) = (&graph.header.labels, graph.header.alphabet.positions_in(joint));
    let mut is_on_edge = vec![false; labels.count()];
    graph.links.items().iter().for_each(|link| is_on_edge[link.label.index()] = true);
    let mut is_needed = is_on_edge.clone();
    for id in labels.ids().rev() {
        if is_needed[id.index()] {
            labels.operands(id).iter().for_each(|operand| is_needed[operand.index()] = true);
        }
    }
    let (mut functions, mut operands) = (vec![Function::FALSE; labels.count()], Vec::new());
    for id in labels.ids().filter(|id| is_needed[id.index()]) {
        operands.clear();
        operands.extend(labels.operands(id).iter().map(|operand| functions[operand.index()]));
        functions[id.index()] =
            function_of_node(bdd, labels.get(id), &mut operands, |atom| variables[atom])?;
    }
    Ok(functions
        .into_iter()
        .zip(is_on_edge)
        .map(|(function, used)| if used { function } else { Function::FALSE })
        .collect())
}

/// The function of `label`, whose variables are its atoms.
pub(crate) fn function_of(
    bdd: &mut Bdd,
    labels: &Labels,
    label: LabelIndex,
) -> Result<Function, Limit> {
    let ((part, root), mut functions) = (labels.extract(label), Vec::new());
    for id in part.ids() {
        let mut operands = part.operands(id).iter().map(|it| functions[it.index()]).collect();
        functions.push(function_of_node(bdd, part.get(id), &mut operands, |atom| atom as u32)?);
    }
    Ok(functions[root.index()])
}

fn function_of_node(
    bdd: &mut Bdd,
    node: LabelNode<'_>,
    operands: &mut Vec<Function>,
    variable: impl Fn(usize) -> u32,
) -> Result<Function, Limit> {
    match node {
        LabelNode::False => Ok(Function::FALSE),
        LabelNode::Atom(index) => bdd.variable(variable(index)),
        LabelNode::Not(_) => Ok(!operands[0]),
        LabelNode::True | LabelNode::And(_) => bdd.all(operands),
        LabelNode::Or(_) => bdd.any(operands),
    }
}
