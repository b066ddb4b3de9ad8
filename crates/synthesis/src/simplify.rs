//! Smaller questions with the same answer, after Renkin, Schlehuber-Caissier, Duret-Lutz and Pommellet,
//! "Dissecting ltlsynt".

use omegakit_automata_core::Limit;
use omegakit_logic::internal::{Id, Node, Pool};
use rustc_hash::FxHashMap;

use crate::monitor::split::Splitter;

/// A proposition that occurs in one polarity only has a value that is best for the player who sets it.
/// This gives `root` with those values put in, and notes them in `fixed`.
pub(crate) fn without_monotone(
    pool: &mut Pool,
    mut root: Id,
    is_output: &[bool],
    fixed: &mut [Option<bool>],
) -> Result<Id, Limit> {
    loop {
        let (closure, mut occurs) =
            (pool.closure(&[root]), vec![[false; 2]; pool.variable_count()]);
        let mut recalled = Vec::new();
        for &id in &closure {
            if let Node::Literal(proposition, value) = pool.node(id) {
                occurs[proposition as usize][usize::from(value)] = true;
                recalled.extend(pool.recalled(proposition));
            }
        }
        // No value can be put into what is recalled.
        pool.literals(&recalled).into_iter().for_each(|it| occurs[it.0 as usize] = [true; 2]);
        let monotone =
            Vec::from_iter((0..is_output.len()).filter(|&it| occurs[it][0] != occurs[it][1]));
        if monotone.is_empty() {
            return Ok(root);
        }
        monotone.into_iter().for_each(|it| fixed[it] = Some(occurs[it][1] == is_output[it]));
        let mut rebuilt = FxHashMap::<Id, Id>::default();
        for id in closure {
            let node = pool.node(id);
            let operands = node.clone().operands();
            let new = Vec::from_iter(operands.iter().map(|it| rebuilt[it]));
            rebuilt.insert(
                id,
                match node {
                    Node::Literal(proposition, value) => {
                        (fixed.get(proposition as usize).copied().flatten())
                            .map_or(id, |it| Id::FALSE.negated_if(it == value))
                    }
                    _ if new == operands[..] => id,
                    Node::And(_) => pool.and(&new)?,
                    Node::Constant(_) | Node::Or(_) => pool.or(&new)?,
                    Node::Next(_) => pool.next(new[0])?,
                    Node::Until(..) => pool.until(new[0], new[1])?,
                    Node::WeakUntil(..) => pool.weak_until(new[0], new[1])?,
                    Node::Release(..) => pool.release(new[0], new[1])?,
                    Node::StrongRelease(..) => pool.strong_release(new[0], new[1])?,
                },
            );
        }
        root = rebuilt[&root];
    }
}

/// The conjuncts of `root`, in groups that share no output, the smallest first. Each group can have a controller of its own.
pub(crate) fn independent_groups(
    pool: &mut Pool,
    root: Id,
    is_output: &[bool],
) -> Result<Vec<Vec<Id>>, Limit> {
    let conjuncts = Splitter::new(pool).conjuncts(root)?;
    let mut groups: Vec<Vec<Id>> = Vec::new();
    let mut owners: Vec<Option<usize>> = vec![None; is_output.len()];
    for (own, conjunct) in conjuncts.into_iter().enumerate() {
        let (mut group, literals) = (Vec::new(), pool.literals(&[conjunct]));
        pool.meter.tick(32 * literals.len())?;
        for (proposition, _) in literals {
            if is_output.get(proposition as usize) == Some(&true)
                && let Some(other) =
                    owners[proposition as usize].replace(own).filter(|&other| other != own)
            {
                group.append(&mut groups[other]);
                owners
                    .iter_mut()
                    .filter(|owner| **owner == Some(other))
                    .for_each(|owner| *owner = Some(own));
            }
        }
        group.push(conjunct);
        groups.push(group);
    }
    groups.retain(|group| !group.is_empty());
    groups.sort_by_key(Vec::len);
    Ok(groups)
}
