//! Windows: the chains `p | X(p | X …)` of `F[..] p`, and `p & X(p & X …)` of `G[..] p`.
//!
//! Of several open windows on one `p`, the most demanding says it all. Without that, `G(a -> F[1..n] b)`
//! would get a state for each set of pending deadlines.

use rustc_hash::FxHashMap;

use omegakit_logic::internal::{Id, Node, Pool};

#[derive(Clone, Copy, Debug)]
struct Window {
    body: Id,
    is_conjunction: bool,
    length: u32,
}

/// The windows among the subformulas of one formula.
#[derive(Debug)]
pub(crate) struct Windows(FxHashMap<Id, Window>);

impl Windows {
    /// `closure` has each formula after its operands.
    pub(crate) fn new(pool: &Pool, closure: &[Id]) -> Self {
        let mut windows = Self(FxHashMap::default());
        for &id in closure {
            if let Some(window) = windows.recognize(pool, id) {
                windows.0.insert(id, window);
            }
        }
        windows
    }

    fn recognize(&self, pool: &Pool, id: Id) -> Option<Window> {
        let (is_conjunction, operands) = match pool.node(id) {
            Node::And(operands) => (true, operands),
            Node::Or(operands) => (false, operands),
            // States hold conjuncts, so this is the form in which they meet the rest of a `G[..]`.
            Node::Next(rest) => return self.chain(pool, rest, true),
            _ => return None,
        };
        // The rest of a chain has the body inside it, so it is the latest operand.
        let (&last, others) = operands.split_last()?;
        let Node::Next(rest) = pool.node(last) else { return None };
        let empty = Window { body: rest, is_conjunction, length: 0 };
        let shorter = self.chain(pool, rest, is_conjunction).unwrap_or(empty);
        let parts = if is_conjunction { Pool::conjuncts } else { Pool::disjuncts };
        (parts(pool, shorter.body)[..] == *others)
            .then_some(Window { length: shorter.length + 1, ..shorter })
    }

    fn chain(&self, pool: &Pool, id: Id, is_conjunction: bool) -> Option<Window> {
        let window = self.0.get(&id).filter(|it| it.is_conjunction == is_conjunction);
        window.copied().filter(|_| !matches!(pool.node(id), Node::Next(_)))
    }

    /// If `id` is a window: its body and whether it is a conjunction, and a rank that is lower the more it
    /// demands.
    pub(crate) fn ranked(&self, id: Id) -> Option<((Id, bool), u32)> {
        let Window { body, is_conjunction, length } = *self.0.get(&id)?;
        Some(((body, is_conjunction), if is_conjunction { !length } else { length }))
    }

    /// Drops the windows of a state that another implies. No promise gets lost: a disjunction gives way
    /// to its own subformula, and a conjunction to one that asks for the body at the same steps and more.
    pub(crate) fn keep_strongest(&self, formulas: &mut Vec<Id>) {
        let ranked = |id: &Id| self.ranked(*id);
        let mut open = Vec::from_iter(formulas.iter().filter_map(ranked));
        if open.len() > 1 {
            open.sort_unstable();
            open.dedup_by_key(|(family, _)| *family);
            formulas.retain(|id| ranked(id).is_none_or(|it| open.binary_search(&it).is_ok()));
        }
    }
}
