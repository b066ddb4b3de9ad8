//! Delayed simulation of deterministic parity automata.

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{
    BitMatrix, Charge, Charged, Components, Csr, Meter, Numbering, bits, reachable,
};

use crate::dpa::Dpa;

/// For each step, the least priority that every run which starts with it is sure to meet.
///
/// Delayed equivalence is Moore equivalence for these outputs, so it needs no game. They come from
/// one attractor that grows as the priorities rise.
pub(crate) fn unavoidable_priorities(dpa: &Dpa, budget: &Budget) -> Result<Vec<u32>, Limit> {
    let mut meter = Meter::new(budget);
    let into = Csr::group(
        dpa.state_count(),
        dpa.transitions().map(|step| (step.target, (step.index as u32, step.source))),
    );
    let levels = dpa.priorities.iter().max().map_or(0, |&highest| highest as usize + 1);
    let with_priority = Csr::group(
        levels,
        dpa.transitions().map(|step| (step.priority, (step.index as u32, step.source))),
    );
    let mut open: Vec<usize> = dpa.lts.steps.rows().map(<[_]>::len).collect();
    let (mut outputs, mut stack) = (vec![u32::MAX; dpa.priorities.len()], Vec::<(u32, u32)>::new());
    for (priority, steps) in (0..).zip(with_priority.rows()) {
        stack.extend(steps);
        while let Some((index, source)) = stack.pop() {
            meter.tick(2)?;
            if outputs[index as usize] == u32::MAX {
                outputs[index as usize] = priority;
                open[source as usize] -= 1;
                stack.extend(if open[source as usize] == 0 { &into[source] } else { &[][..] });
            }
        }
    }
    if dpa.is_state_based {
        for range in dpa.states().map(|state| dpa.lts.steps.range(state)) {
            let highest = outputs[range.clone()].iter().copied().max().unwrap_or(0);
            outputs[range].fill(highest);
        }
    }
    Ok(outputs)
}

/// No obligation is open.
const CLEAR: u32 = u32::MAX;

/// The obligation after the left run has seen `left` and the right run `right`.
fn update(left: u32, right: u32, obligation: u32) -> u32 {
    let goodness = |priority: u32| {
        if priority.is_multiple_of(2) {
            i64::MAX - i64::from(priority)
        } else {
            i64::from(priority)
        }
    };
    let is_answered =
        left % 2 == 1 && left <= obligation || right.is_multiple_of(2) && right <= obligation;
    if goodness(right) >= goodness(left) && (is_answered || obligation == CLEAR) {
        CLEAR
    } else {
        left.min(right).min(obligation)
    }
}

/// The pairs among the first `states` states of a complete automaton from which no obligation stays
/// open forever. With `resets`, obligations lapse whenever either run changes its SCC.
pub(crate) fn preorder(
    dpa: &Dpa,
    states: usize,
    resets: bool,
    budget: &Budget,
) -> Result<BitMatrix, Limit> {
    let (components, mut meter) = (dpa.components_above(None, budget)?, Meter::new(budget));
    let (mut nodes, mut edges) =
        (Charged::<Numbering<_>>::new(budget), Charged::<Csr<u32>>::new(budget));
    for left in 0..states as u32 {
        meter.tick(states)?;
        (0..states as u32).try_for_each(|right| nodes.number((left, right, CLEAR)).map(drop))?;
    }
    while let Some((left, right, obligation)) = nodes.key(edges.len()) {
        meter.tick(8 + 2 * dpa.lts.letters)?;
        for (one, other) in dpa.from(left).zip(dpa.from(right)) {
            let lapses = resets
                && !(components.same(left, one.target) && components.same(right, other.target));
            let obligation =
                if lapses { CLEAR } else { update(one.priority, other.priority, obligation) };
            edges.push(nodes.number((one.target, other.target, obligation))?)?;
        }
        edges.end_row()?;
    }
    let _reversed = Charge::of::<u32>(edges.items().len() + edges.len(), budget)?;
    let is_open = |node: &u32| nodes.keys()[*node as usize].2 != CLEAR;
    let all = 0..edges.len() as u32;
    let open = Components::new(
        edges.len(),
        all.clone().filter(is_open),
        |node| edges[node].iter().copied().filter(is_open),
        budget,
    )?;
    let reversed = edges.reversed(edges.len(), |source, &target| (target, source));
    let fails = reachable(edges.len(), all.filter(|&node| open.is_on_cycle(node)), |node| {
        reversed[node].iter().copied()
    });
    BitMatrix::from_rows(states, states, budget, |left, row| {
        (0..states)
            .filter(|right| !fails[left as usize * states + right])
            .for_each(|right| bits::insert(row, right as u32));
    })
}
