//! A first order of the inputs and latches of a circuit, for its decision diagrams.
//!
//! It follows Fujii, Ootomo and Hori, "Interleaving based variable ordering methods for ordered binary decision
//! diagrams". The constraints come one by one, and the new variables of each go beside one that has its place
//! already. A latch counts with what it stores.

use std::collections::VecDeque;

use omegakit_automata_core::internal::{Cell, Gates, Wire};
use omegakit_bdd::{Budget, Manager, cut_width, order_by_groups};

/// A conjunction or disjunction over more leaves than this is taken apart.
const LARGEST_CONSTRAINT: u32 = 12;

/// A variable selects among the others, and goes on top, if it is in this many times the usual number of constraints.
const HUB: usize = 8;

/// Constraints on two variables that are each in so many of those are taken for exclusions.
const LEAST_RIVALS: usize = 4;

/// The order by ties is taken if it is so many times narrower, and is then kept up to so many nodes.
const FAR_NARROWER: usize = 8;
const TRUSTED_NODES: usize = 1 << 17;

/// A manager whose variables are the `inputs`, and then the latches, in an order that suits `roots`.
pub(crate) fn manager(gates: &Gates, inputs: usize, roots: &[Wire], budget: &Budget) -> Manager {
    let (count, constraints) = (inputs + gates.latches.len(), supports(gates, inputs, roots));
    let mut degrees = vec![0; count];
    constraints.iter().flatten().for_each(|&variable| degrees[variable] += 1);
    // A linked list, whose head is the entry `count`.
    let (mut following, mut tail) = (vec![None; count + 1], count);
    for constraint in &constraints {
        let is_placed = |variable: usize| following[variable].is_some() || variable == tail;
        let (old, new): (Vec<usize>, Vec<usize>) =
            constraint.iter().partition(|&&it| is_placed(it));
        // The variable in the fewest constraints has the closest tie to this one.
        let mut last = old.into_iter().rev().min_by_key(|&it| degrees[it]).unwrap_or(tail);
        for variable in new {
            following[variable] = following[last].replace(variable);
            (tail, last) = (if last == tail { variable } else { tail }, variable);
        }
    }
    let mut order = Vec::from_iter(std::iter::successors(following[count], |&at| following[at]));
    let mut used = Vec::from_iter(order.iter().map(|&it| degrees[it]));
    used.sort_unstable();
    let usual = used.get(used.len() / 2).copied().unwrap_or(0);
    order.extend((0..count).filter(|&it| degrees[it] == 0));
    // Shift registers that run side by side matter to each other at equal distances from their ends.
    let distances = distances(gates, roots);
    let layer = |variable: usize| {
        variable.checked_sub(inputs).map_or(0, |latch| distances[latch].saturating_sub(2))
    };
    let sizes = leaves(gates);
    // A latch with a large next value goes on top. Lower down, a step back would carry that through all nodes above.
    let is_light = |variable: usize| {
        variable
            .checked_sub(inputs)
            .is_none_or(|latch| sizes[gates.latches[latch].next.cell()] <= LARGEST_CONSTRAINT)
    };
    order.sort_by_key(|&it| (is_light(it), layer(it), degrees[it] < HUB * usual));
    let own = Vec::from_iter(order.into_iter().map(|it| it as u32));
    let (ties, is_hub) = ties(count, &constraints);
    let mut other = order_by_groups(count, &ties);
    other.sort_by_key(|&it| (is_light(it as usize), layer(it as usize), !is_hub[it as usize]));
    let is_tied =
        !ties.is_empty() && FAR_NARROWER * cut_width(&other, &ties) <= cut_width(&own, &ties);
    let manager = Manager::new(if is_tied { other } else { own }, budget);
    manager.trust_order(if is_tied { TRUSTED_NODES } else { 0 });
    manager
}

/// The pairs of variables that some constraint ties together, and for each variable whether it is a hub.
///
/// That at most one of some signals holds is cheap in any order, but its many pairs would hide those that matter.
/// Unless such exclusions are most of the constraints, nothing is hidden and the pairs tell too little, so there are none.
fn ties(count: usize, constraints: &[Vec<usize>]) -> (Vec<Vec<u32>>, Vec<bool>) {
    let degrees = |counts: &dyn Fn(&[usize]) -> bool| {
        let mut degrees = vec![0; count];
        constraints.iter().filter(|it| counts(it)).flatten().for_each(|&it| degrees[it] += 1);
        degrees
    };
    let rivals = degrees(&|it| it.len() == 2);
    let is_exclusion =
        |it: &[usize]| it.len() == 2 && it.iter().all(|&it| rivals[it] >= LEAST_RIVALS);
    if 2 * constraints.iter().filter(|it| is_exclusion(it)).count() <= constraints.len() {
        return (Vec::new(), vec![false; count]);
    }
    let others = degrees(&|it| !is_exclusion(it));
    let mut used = Vec::from_iter(others.iter().copied().filter(|&it| it > 0));
    used.sort_unstable();
    let usual = used.get(used.len() / 2).copied().unwrap_or(0);
    let is_hub = Vec::from_iter(others.iter().map(|&it| 2 * it >= HUB * usual));
    let plain =
        |it: &Vec<usize>| Vec::from_iter(it.iter().filter(|&&it| !is_hub[it]).map(|&it| it as u32));
    let ties =
        constraints.iter().filter(|it| !is_exclusion(it)).map(plain).filter(|it| it.len() == 2);
    (ties.collect(), is_hub)
}

/// The variables of each constraint, in the order of a depth-first search. A latch brings those of its next
/// value when it is first met.
fn supports(gates: &Gates, inputs: usize, roots: &[Wire]) -> Vec<Vec<usize>> {
    let mut visits = vec![None; gates.cells().len()];
    let support = |(number, constraint): (usize, Wire)| {
        let (mut stack, mut variables) = (vec![constraint], Vec::new());
        while let Some(wire) = stack.pop() {
            let earlier = visits[wire.cell()].replace(number);
            match gates.cells()[wire.cell()] {
                _ if earlier == Some(number) => {}
                Cell::False => {}
                Cell::And(left, right) => stack.extend([right, left]),
                Cell::Input(input) => variables.push(input as usize),
                Cell::Latch(latch) => {
                    stack.extend(earlier.is_none().then_some(gates.latches[latch as usize].next));
                    variables.push(inputs + latch as usize);
                }
            }
        }
        variables
    };
    constraints(gates, roots).into_iter().enumerate().map(support).collect()
}

/// For each cell, the leaves that it would have as a tree.
fn leaves(gates: &Gates) -> Vec<u32> {
    let mut sizes: Vec<u32> = Vec::new();
    for &cell in gates.cells() {
        sizes.push(if let Cell::And(left, right) = cell {
            sizes[left.cell()].saturating_add(sizes[right.cell()])
        } else {
            1
        });
    }
    sizes
}

/// The operands of the large conjunctions and disjunctions at the top of `roots`.
fn constraints(gates: &Gates, roots: &[Wire]) -> Vec<Wire> {
    let sizes = leaves(gates);
    let (mut stack, mut found) = (Vec::from_iter(roots.iter().rev().copied()), Vec::new());
    let mut is_seen = vec![false; sizes.len()];
    while let Some(wire) = stack.pop() {
        match gates.cells()[wire.cell()] {
            _ if std::mem::replace(&mut is_seen[wire.cell()], true) => {}
            Cell::And(left, right) if sizes[wire.cell()] > LARGEST_CONSTRAINT => {
                stack.extend([right, left])
            }
            _ => found.push(wire),
        }
    }
    found
}

/// For each latch, how many steps pass at least before it matters to one of `roots`.
fn distances(gates: &Gates, roots: &[Wire]) -> Vec<usize> {
    let (mut distances, mut is_seen) =
        (vec![0; gates.latches.len()], vec![false; gates.cells().len()]);
    let mut queue = VecDeque::from_iter(roots.iter().map(|&root| (root, 0)));
    while let Some((wire, distance)) = queue.pop_front() {
        match gates.cells()[wire.cell()] {
            _ if std::mem::replace(&mut is_seen[wire.cell()], true) => {}
            Cell::And(left, right) => {
                [left, right].into_iter().for_each(|it| queue.push_front((it, distance)))
            }
            Cell::Latch(latch) => {
                distances[latch as usize] = distance;
                queue.push_back((gates.latches[latch as usize].next, distance + 1));
            }
            Cell::False | Cell::Input(_) => {}
        }
    }
    distances
}
