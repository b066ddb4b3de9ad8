//! Miyano and Hayashi's Büchi automaton, of an alternating automaton or a formula.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use crate::Checked;
use crate::automaton::{Automaton, EDGE_BYTES, Edge};
use crate::bdd::{FALSE, TRUE};
use crate::condition::Condition;
use crate::labels::Labels;
use crate::read::{File, Ltl};
use crate::tables::Numbering;
use crate::walks::components;

/// Has (q, false) for each of its states, and also (q, true) if q owes an accepting edge.
type Node = BTreeSet<(u32, bool)>;
/// The label on which each node follows.
type Moves = BTreeMap<Node, u32>;
type Unfolded = Checked<Automaton>;

fn add(moves: &mut Moves, node: Node, label: u32, labels: &mut Labels) -> Checked {
    labels.meter.tick(node.len())?;
    if label != FALSE {
        labels.meter.charge(2 * EDGE_BYTES + 16 * node.len())?;
        let known = moves.entry(node).or_insert(FALSE);
        *known = labels.bdd.or(*known, label)?;
    }
    Ok(())
}

fn either(mut moves: Moves, other: &Moves, labels: &mut Labels) -> Checked<Moves> {
    other.iter().try_for_each(|(node, &label)| add(&mut moves, node.clone(), label, labels))?;
    Ok(moves)
}

/// The debts of `other` count only if it `owes`.
fn both(one: &Moves, other: &Moves, owes: bool, labels: &mut Labels) -> Checked<Moves> {
    let mut moves = Moves::new();
    for ((x, &f), (y, &g)) in one.iter().flat_map(|it| other.iter().map(move |next| (it, next))) {
        let node = x.iter().chain(y.iter().filter(|it| owes || !it.1)).copied().collect();
        add(&mut moves, node, labels.bdd.and(f, g)?, labels)?;
    }
    Ok(moves)
}

/// `paths` is the automaton of `file` with an edge to each state of a conjunction.
pub(crate) fn of_automaton(file: &File, paths: &Automaton, labels: &mut Labels) -> Unfolded {
    let scc = components(paths.count(), |q| paths.edges[q as usize].iter().map(|it| it.target));
    let (scc, own_labels) = (|q| scc[paths.state(q) as usize], labels.of_file(file)?);
    let (mut seen, mut moves) = (FxHashMap::default(), FxHashMap::default());
    let (condition, is_buchi) = (&file.condition, file.condition.as_buchi().is_some());
    for (edge, others) in file.edges.iter().zip(&file.other_targets) {
        let (label, mut node) = (own_labels[edge.label as usize], Node::new());
        let values = condition.values(&[edge.marks].into_iter().collect(), labels.meter)?;
        for &target in others.iter().chain([&edge.target]).filter(|_| label != FALSE) {
            let stays = scc(target) == scc(edge.source);
            let is_weak = !stays || *seen.entry(scc(target)).or_insert(edge.marks) == edge.marks;
            require!(is_weak || is_buchi, "unfolding needs a Büchi or weak automaton");
            node.extend([(target, false), (target, stays && !values[condition.root as usize])]);
        }
        add(moves.entry(edge.source).or_default(), node, label, labels)?;
    }
    let fresh = |&q: &u32| (q, false);
    let start = |(first, rest): (_, &Vec<u32>)| rest.iter().chain([first]).map(fresh).collect();
    let initial: Vec<_> = file.initial.iter().zip(&file.other_initial).map(start).collect();
    breakpoints(&initial, &moves, labels)
}

/// The states of the alternating automaton are subformulas, and `U` owes while it waits.
pub(crate) fn of_formula(file: &File, root: u32, labels: &mut Labels) -> Unfolded {
    use Ltl::{And, Constant, Literal, Next, Or, Release, Until};
    let (terms, atoms) = (&file.subformulas, labels.atoms(file)?);
    let (mut needed, mut pending) = (BTreeSet::new(), vec![root]);
    while let Some(term) = pending.pop() {
        match (needed.insert(term), terms[term]) {
            (false, _) | (_, Constant(_) | Literal(..)) => {}
            (_, Next(x)) => pending.push(x),
            (_, And(x, y) | Or(x, y) | Until(x, y) | Release(x, y)) => pending.extend([x, y]),
        }
    }
    let mut moves = FxHashMap::<u32, Moves>::default();
    let to = |q, owes| Moves::from([(Node::from([(q, false), (q, owes)]), TRUE)]);
    let now = |label| Moves::from([(Node::new(), label)]);
    for term in needed {
        let own = match terms[term] {
            Constant(value) => now(u32::from(value)),
            Literal(atom, true) => now(atoms[atom as usize]),
            Literal(atom, false) => now(labels.bdd.minus(TRUE, atoms[atom as usize])?),
            Next(x) => to(x, false),
            And(x, y) => both(&moves[&x], &moves[&y], true, labels)?,
            Or(x, y) => either(moves[&x].clone(), &moves[&y], labels)?,
            Until(x, y) => {
                either(both(&moves[&x], &to(term, true), true, labels)?, &moves[&y], labels)?
            }
            Release(x, y) => {
                both(&either(to(term, false), &moves[&x], labels)?, &moves[&y], true, labels)?
            }
        };
        labels.meter.charge(4 * EDGE_BYTES * own.len())?;
        moves.insert(term, own);
    }
    let mut automaton = breakpoints(&[Node::from([(root, false)])], &moves, labels)?;
    let mut rows = automaton.edges.iter_mut().filter(|_| labels.are_named);
    rows.try_for_each(|edges| labels.spell_out(file, edges)).map(|()| automaton)
}

/// A node accepts if nothing in it owes, and then all its states start to owe anew.
fn breakpoints(initial: &[Node], moves: &FxHashMap<u32, Moves>, labels: &mut Labels) -> Unfolded {
    let (mut nodes, mut edges, mut source) = (Numbering::default(), Vec::new(), 0);
    let initial = Vec::from_iter(initial.iter().map(|node| nodes.number(node)));
    while source < nodes.len() {
        let (node, mut next): (&Node, _) = (&nodes[source], Moves::from([(Node::new(), TRUE)]));
        let accepts = node.iter().all(|it| !it.1);
        for &(q, _) in node.iter().filter(|it| !it.1) {
            let owes = accepts || node.contains(&(q, true));
            next = both(&next, moves.get(&q).unwrap_or(&Moves::new()), owes, labels)?;
        }
        for (node, label) in next {
            let target = nodes.charged(&node, 32 * node.len(), labels.meter)?;
            edges.push(Edge { source, label, target, marks: u32::from(accepts) });
        }
        source += 1;
    }
    // A certificate names the nodes by their order, which does not depend on the search.
    let sorted = BTreeSet::from_iter(&nodes.values);
    let ranks: FxHashMap<_, u32> = sorted.into_iter().zip(0..).collect();
    let rank = |node: u32| ranks[&nodes[node]];
    let edges = edges.into_iter().map(|edge| edge.map(rank)).collect();
    Automaton::new(initial.into_iter().map(rank).collect(), edges, Condition::buchi(), labels.meter)
}
