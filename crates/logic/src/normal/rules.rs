//! The rules of rewriting. Each stands for its dual too. Below, `e` is eventual, `u` universal, and `s` both.

use omegakit_automata_core::Limit;

use super::{Id, Node, Operands, Pool};

type Rewritten = Result<Option<Id>, Limit>;
type Rule = fn(&mut Pool, &Node) -> Rewritten;

/// Conjuncts are compared in pairs up to this number.
const MOST_COMPARED: usize = 24;

/// The rules, in the order in which they are tried.
pub(super) const RULES: [(&str, Rule); 25] = [
    ("X s = s", |pool, node| {
        let &Node::Next(f) = node else { return Ok(None) };
        Ok(pool.class(f).is_suspendable().then_some(f))
    }),
    ("f U e = e", |pool, node| {
        let &Node::Until(_, g) = node else { return Ok(None) };
        Ok(pool.class(g).is_eventual.then_some(g))
    }),
    ("u W g = u | g", |pool, node| match *node {
        Node::WeakUntil(f, g) if pool.class(f).is_universal => pool.or(&[f, g]).map(Some),
        _ => Ok(None),
    }),
    ("f W e = G f | e", |pool, node| match *node {
        Node::WeakUntil(f, g) if pool.class(g).is_eventual => {
            let forever = pool.always(f)?;
            pool.or(&[forever, g]).map(Some)
        }
        _ => Ok(None),
    }),
    ("f U g = g and f W g = g, if f implies g", |pool, node| {
        let Some((_, f, g)) = waiting(node) else { return Ok(None) };
        Ok(pool.implies(f, g)?.then_some(g))
    }),
    ("f U g = F g and f W g = true, if !g implies f", |pool, node| match waiting(node) {
        Some((is_strong, f, g)) if f != Id::TRUE && pool.implies(!g, f)? => {
            pool.wait(is_strong, Id::TRUE, g).map(Some)
        }
        _ => Ok(None),
    }),
    ("f U (g U h) = g U h, if f implies g; f U h, if g implies f", nested_on_the_right),
    ("(f U h) U h = f U h", |pool, node| {
        let Some((is_strong, left, h)) = waiting(node) else { return Ok(None) };
        match waiting(&pool.node(left)) {
            Some((is_inner_strong, f, g)) if g == h => {
                pool.wait(is_strong || is_inner_strong, f, h).map(Some)
            }
            _ => Ok(None),
        }
    }),
    ("X f U X g = X(f U g), and F X g = X F g", |pool, node| {
        let Some((is_strong, f, g)) = waiting(node) else { return Ok(None) };
        let (Some(f), Some(g)) = (pool.under_next(f), pool.under_next(g)) else { return Ok(None) };
        let inner = pool.wait(is_strong, f, g)?;
        pool.next(inner).map(Some)
    }),
    ("f U (g & s) = (f U g) & s", |pool, node| {
        let &Node::Until(f, g) = node else { return Ok(None) };
        let Some((mut outside, inside)) = pool.split(&pool.conjuncts(g), Pool::is_suspendable)
        else {
            return Ok(None);
        };
        let rest = pool.and(&inside)?;
        outside.push(pool.until(f, rest)?);
        pool.and(&outside).map(Some)
    }),
    ("f U (g | u) = (f U g) | (f U u), if f is true or u is eventual", |pool, node| {
        let &Node::Until(f, g) = node else { return Ok(None) };
        let leaves = |pool: &Pool, it: Id| {
            pool.class(it).is_universal && (f == Id::TRUE || pool.class(it).is_eventual)
        };
        let Some((outside, inside)) = pool.split(&pool.disjuncts(g), leaves) else {
            return Ok(None);
        };
        let rest = pool.or(&inside)?;
        let parts: Result<Operands, _> =
            outside.into_iter().chain([rest]).map(|it| pool.until(f, it)).collect();
        pool.or(&parts?).map(Some)
    }),
    ("F(f | (g U h)) = F(f | h), and F(f | (g M h)) = F(f | (g & h))", |pool, node| {
        let &Node::Until(Id::TRUE, body) = node else { return Ok(None) };
        let goal = |pool: &mut Pool, it: Id| match pool.node(it) {
            Node::Until(_, h) => Ok(h),
            Node::StrongRelease(g, h) => pool.and(&[g, h]),
            _ => Ok(it),
        };
        let Some(goals) = pool.changed(&pool.disjuncts(body), goal)? else { return Ok(None) };
        let body = pool.or(&goals)?;
        pool.eventually(body).map(Some)
    }),
    ("F G(f & X g) = F G(f & g)", |pool, node| {
        let Some(body) = pool.persistent(node) else { return Ok(None) };
        let now = |pool: &mut Pool, it: Id| Ok(pool.under_next(it).unwrap_or(it));
        let Some(conjuncts) = pool.changed(&pool.conjuncts(body), now)? else { return Ok(None) };
        let body = pool.and(&conjuncts)?;
        pool.persistence(body).map(Some)
    }),
    ("F G(f | u) = F G f | F u, and F G(f | F g) = F G f | G F g", |pool, node| {
        let Some(body) = pool.persistent(node) else { return Ok(None) };
        // Both kinds change their value at most once along a word.
        let settles =
            |pool: &Pool, it: Id| pool.class(it).is_universal || pool.class(it).is_eventual;
        let Some((outside, inside)) = pool.split(&pool.disjuncts(body), settles) else {
            return Ok(None);
        };
        let rest = pool.or(&inside)?;
        let parts: Result<Operands, _> =
            outside.into_iter().chain([rest]).map(|it| pool.persistence(it)).collect();
        pool.or(&parts?).map(Some)
    }),
    ("F G(f W g) = F G(f | g), and F G(f U g) = F G(f | g) & G F g", |pool, node| {
        let Some((is_strong, f, g)) = pool.persistent(node).and_then(|it| waiting(&pool.node(it)))
        else {
            return Ok(None);
        };
        if f == Id::TRUE {
            return Ok(None);
        }
        let either = pool.or(&[f, g])?;
        let parts =
            [pool.persistence(either)?, if is_strong { !pool.persistence(!g)? } else { Id::TRUE }];
        pool.and(&parts).map(Some)
    }),
    ("F(f R g) = F(f & g) | F G g", |pool, node| match *node {
        Node::Until(Id::TRUE, body) => match pool.node(body) {
            Node::Release(f, g) if f != Id::FALSE => {
                let both = pool.and(&[f, g])?;
                let parts = [pool.eventually(both)?, pool.persistence(g)?];
                pool.or(&parts).map(Some)
            }
            _ => Ok(None),
        },
        _ => Ok(None),
    }),
    ("F(f W g) = F G f | F g", |pool, node| match *node {
        Node::Until(Id::TRUE, body) => match pool.node(body) {
            Node::WeakUntil(f, g) => {
                let parts = [pool.persistence(f)?, pool.eventually(g)?];
                pool.or(&parts).map(Some)
            }
            _ => Ok(None),
        },
        _ => Ok(None),
    }),
    ("f & g = f, if f implies g; false, if f implies !g", |pool, node| {
        pool.merge_pair(node, |pool, f, g| {
            Ok(if pool.implies(f, g)? {
                Some(f)
            } else {
                pool.implies(f, !g)?.then_some(Id::FALSE)
            })
        })
    }),
    ("f & (g | h) = f & h, if f implies !g", |pool, node| {
        pool.merge_pair(node, |pool, f, other| {
            let Node::Or(cases) = pool.node(other) else { return Ok(None) };
            let possible =
                |pool: &mut Pool, g: Id| Ok(if pool.implies(f, !g)? { Id::FALSE } else { g });
            let Some(cases) = pool.changed(&cases, possible)? else { return Ok(None) };
            let other = pool.or(&cases)?;
            pool.and(&[f, other]).map(Some)
        })
    }),
    ("f & X G f = G f", |pool, node| {
        pool.merge_pair(node, |pool, f, other| {
            Ok(pool.under_next(other).filter(|&later| pool.under_always(later) == Some(f)))
        })
    }),
    ("X f & X g = X(f & g)", |pool, node| pool.merge_all(node, Pool::under_next, Pool::next)),
    ("F G f & F G g = F G(f & g)", |pool, node| {
        let inner = |pool: &Pool, it: Id| {
            pool.persistent(&pool.node(it)).filter(|&f| !pool.class(f).is_eventual)
        };
        pool.merge_all(node, inner, Pool::persistence)
    }),
    ("G f & G g = G(f & g), unless one is suspendable", |pool, node| {
        pool.merge_all(
            node,
            |pool, it| pool.under_always(it).filter(|_| !pool.is_suspendable(it)),
            Pool::always,
        )
    }),
    ("(f U h) & (g W h) = (f & g) U h, and F h & (g W h) = g U h", |pool, node| {
        pool.merge_pair(node, |pool, one, other| {
            match (waiting(&pool.node(one)), waiting(&pool.node(other))) {
                (Some((is_strong, f, h)), Some((is_other_strong, g, goal))) if goal == h => {
                    let both = pool.and(&[f, g])?;
                    pool.wait(is_strong || is_other_strong, both, h).map(Some)
                }
                _ => Ok(None),
            }
        })
    }),
    ("(f R g) & (f M h) = f M (g & h), and F f & (f R h) = f M h", |pool, node| {
        pool.merge_pair(node, |pool, one, other| {
            let released = |it: Id| match waiting(&pool.node(!it)) {
                Some((is_weak, f, g)) if f != Id::TRUE => Some((is_weak, !f, !g)),
                _ => pool.under_eventually(it).map(|f| (false, f, Id::TRUE)),
            };
            match (released(one), released(other)) {
                (Some((is_weak, f, g)), Some((is_other_weak, end, h))) if end == f => {
                    let both = pool.and(&[g, h])?;
                    Ok(Some(!pool.wait(is_weak && is_other_weak, !f, !both)?))
                }
                _ => Ok(None),
            }
        })
    }),
];

/// Whether it is `U` and not `W`, and the operands.
fn waiting(node: &Node) -> Option<(bool, Id, Id)> {
    match *node {
        Node::Until(f, g) => Some((true, f, g)),
        Node::WeakUntil(f, g) => Some((false, f, g)),
        _ => None,
    }
}

fn nested_on_the_right(pool: &mut Pool, node: &Node) -> Rewritten {
    let Some((is_strong, f, right)) = waiting(node) else { return Ok(None) };
    let Some((is_inner_strong, g, h)) = waiting(&pool.node(right)) else { return Ok(None) };
    if (is_strong || !is_inner_strong) && pool.implies(f, g)? {
        return Ok(Some(right));
    } else if (!is_strong || is_inner_strong) && pool.implies(g, f)? {
        return pool.wait(is_strong, f, h).map(Some);
    }
    Ok(None)
}

impl Pool {
    fn is_suspendable(&self, id: Id) -> bool {
        self.class(id).is_suspendable()
    }

    fn wait(&mut self, is_strong: bool, f: Id, g: Id) -> Result<Id, Limit> {
        if is_strong { self.until(f, g) } else { self.weak_until(f, g) }
    }

    fn under_next(&self, id: Id) -> Option<Id> {
        match self.node(id) {
            Node::Constant(_) => Some(id),
            Node::Next(f) => Some(f),
            _ => None,
        }
    }

    /// The `f` of `F G f`.
    fn persistent(&self, node: &Node) -> Option<Id> {
        if let Node::Until(Id::TRUE, g) = *node { self.under_always(g) } else { None }
    }

    fn persistence(&mut self, f: Id) -> Result<Id, Limit> {
        let forever = self.always(f)?;
        self.eventually(forever)
    }

    /// Among several operands, those that pass `test`, if there are any, and the others.
    fn split(
        &self,
        operands: &[Id],
        test: impl Fn(&Self, Id) -> bool,
    ) -> Option<(Operands, Operands)> {
        let parts: (Operands, Operands) = operands.iter().copied().partition(|&it| test(self, it));
        (operands.len() > 1 && !parts.0.is_empty()).then_some(parts)
    }

    /// What `change` makes of each operand, unless it changes none.
    fn changed(
        &mut self,
        operands: &[Id],
        change: impl Fn(&mut Self, Id) -> Result<Id, Limit>,
    ) -> Result<Option<Operands>, Limit> {
        let new: Operands =
            operands.iter().map(|&it| change(self, it)).collect::<Result<_, _>>()?;
        Ok((new[..] != *operands).then_some(new))
    }

    /// Replaces pairs of conjuncts by what `merge` makes of them.
    fn merge_pair(
        &mut self,
        node: &Node,
        merge: impl Fn(&mut Self, Id, Id) -> Rewritten,
    ) -> Rewritten {
        let Node::And(conjuncts) = node else { return Ok(None) };
        let (mut kept, count) = (conjuncts.clone(), conjuncts.len());
        for (one, other) in (0..count)
            .take_while(|_| count <= MOST_COMPARED)
            .flat_map(|it| (0..count).map(move |other| (it, other)))
        {
            let is_open = one != other && kept[one] != Id::TRUE && kept[other] != Id::TRUE;
            if is_open && let Some(merged) = merge(self, kept[one], kept[other])? {
                (kept[one], kept[other]) = (merged, Id::TRUE);
            }
        }
        if kept == *conjuncts { Ok(None) } else { self.and(&kept).map(Some) }
    }

    /// Replaces the conjuncts that have an `inner` formula by one that `wrap`s the conjunction of those.
    fn merge_all(
        &mut self,
        node: &Node,
        inner: impl Fn(&Self, Id) -> Option<Id>,
        wrap: fn(&mut Self, Id) -> Result<Id, Limit>,
    ) -> Rewritten {
        let Node::And(conjuncts) = node else { return Ok(None) };
        let inners = Operands::from_iter(conjuncts.iter().filter_map(|&it| inner(self, it)));
        if inners.len() < 2 {
            return Ok(None);
        }
        let mut rest =
            Operands::from_iter(conjuncts.iter().copied().filter(|&it| inner(self, it).is_none()));
        let joint = self.and(&inners)?;
        rest.push(wrap(self, joint)?);
        self.and(&rest).map(Some)
    }
}
