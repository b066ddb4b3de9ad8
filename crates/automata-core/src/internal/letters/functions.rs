//! From labels to decision diagrams.

use crate::internal::{Graph, LabelIndex, LabelNode, Labels};
use crate::{Alphabet, Limit};
use omegakit_bdd::{Bdd, FALSE, Operator, TRUE};
use omegakit_support::NONE;

/// The function of each label on an edge of `graph`, over the variables of `joint`.
/// Labels that no edge uses get [`NONE`].
pub fn compile(bdd: &mut Bdd, graph: &Graph, joint: &Alphabet) -> Result<Vec<u32>, Limit> {
    let (labels, variables) = (&graph.header.labels, graph.header.alphabet.positions_in(joint));
    let mut is_on_edge = vec![false; labels.count()];
    graph.links.items().iter().for_each(|link| is_on_edge[link.label.index()] = true);
    let mut is_needed = is_on_edge.clone();
    for id in labels.ids().rev() {
        if is_needed[id.index()] {
            labels.operands(id).iter().for_each(|operand| is_needed[operand.index()] = true);
        }
    }
    let (mut functions, mut operands) = (vec![NONE; labels.count()], Vec::new());
    for id in labels.ids().filter(|id| is_needed[id.index()]) {
        operands.clear();
        operands.extend(labels.operands(id).iter().map(|operand| functions[operand.index()]));
        functions[id.index()] =
            function_of_node(bdd, labels.get(id), &mut operands, |atom| variables[atom])?;
    }
    Ok(functions
        .into_iter()
        .zip(is_on_edge)
        .map(|(function, used)| if used { function } else { NONE })
        .collect())
}

/// The function of `label`, whose variables are its atoms.
pub(crate) fn function_of(bdd: &mut Bdd, labels: &Labels, label: LabelIndex) -> Result<u32, Limit> {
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
    operands: &mut Vec<u32>,
    variable: impl Fn(usize) -> u32,
) -> Result<u32, Limit> {
    match node {
        LabelNode::False => Ok(FALSE),
        LabelNode::Atom(index) => bdd.branch(variable(index), FALSE, TRUE),
        LabelNode::Not(_) => bdd.apply(Operator::Minus, TRUE, operands[0]),
        LabelNode::True | LabelNode::And(_) => bdd.conjoin(operands),
        LabelNode::Or(_) => bdd.fold(Operator::Or, operands),
    }
}
