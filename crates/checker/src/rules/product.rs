//! The rule `product`: every right run beside an accepting left one goes on for ever, and accepts.

use crate::Checked;
use crate::automaton::Automaton;
use crate::condition::{Condition, Term};
use crate::labels::{Fit, Labels, Matcher};
use crate::tables::Numbering;
use crate::terms::Left;
use crate::walks::{self, Arc};

/// In place of a right state.
const SINK: Option<u32> = None;

pub(crate) fn check(left: &Left<'_>, right: &Automaton, labels: &mut Labels) -> Checked {
    let mut nodes = Numbering::default();
    for &p in &left.initial {
        right.initial.iter().for_each(|&q| _ = nodes.number(&(p, Some(q))));
        if right.initial.is_empty() {
            nodes.number(&(p, SINK));
        }
    }

    // An arc into the sink is on no closed walk, so only its target is kept.
    let (mut arcs, mut sink_arcs) = (Vec::new(), Vec::new());
    let (mut overlapping, mut source) = (Matcher::new(&right.edges, Fit::Overlaps), 0);
    while source < nodes.len() {
        let (p, q) = nodes[source];
        for edge in &left.edges[p as usize] {
            let Some(q) = q else {
                let target = nodes.number(&(edge.target, SINK));
                sink_arcs.push(Arc { source, target, marks: [edge.marks, 0] });
                continue;
            };
            let partners = overlapping.edges(labels, q, edge.label);
            for partner in partners {
                let target = nodes.number(&(edge.target, Some(partner.target)));
                arcs.push(Arc { source, target, marks: [edge.marks, partner.marks] });
            }
            if !labels.is_covered(edge.label, partners.iter().map(|partner| partner.label)) {
                nodes.number(&(edge.target, SINK));
            }
        }
        source += 1;
    }

    let condition = &left.whole.condition;
    let walk = walks::find(sink_arcs, condition, &Condition::new(Term::Constant(false)))
        .or_else(|| walks::find(arcs, condition, &right.condition));
    let Some((p, q)) = walk.map(|node| nodes[node]) else { return Ok(()) };
    let (q, fault) = match q {
        Some(q) => (right.number(q).to_string(), "fails the right condition"),
        SINK => ("sink".into(), "lies in the sink"),
    };
    let p = left.whole.number(p);
    reject!("product, condition 1: an accepting walk through ({p}, {q}) {fault}")
}
