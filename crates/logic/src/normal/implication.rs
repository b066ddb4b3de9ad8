//! Implication that the syntax shows, after Somenzi and Bloem, "Efficient Büchi automata from LTL
//! formulae".

use omegakit_automata_core::Limit;

use super::{Id, MOST_DEPTH, Node, Pool};

/// The pairs of subformulas that one question may look at.
const MOST_PAIRS: u32 = 200;

impl Pool {
    /// If true, every word of `f` satisfies `g`.
    pub(super) fn implies(&mut self, f: Id, g: Id) -> Result<bool, Limit> {
        self.implies_within(f, g, MOST_DEPTH, &mut { MOST_PAIRS })
    }

    fn implies_within(&mut self, f: Id, g: Id, depth: u32, pairs: &mut u32) -> Result<bool, Limit> {
        if f == g || f == Id::FALSE || g == Id::TRUE {
            return Ok(true);
        }
        let key = (f, g).min((!g, !f));
        if depth == 0
            || *pairs == 0
            || f == !g
            || self.class(f).variables & self.class(g).variables == 0
        {
            return Ok(false);
        } else if let Some(&known) = self.implications.get(&key) {
            return Ok(known);
        }
        *pairs -= 1;
        self.meter.tick(24)?;
        let holds = self.by_premise(f, g, depth - 1, pairs)?
            || self.by_premise(!g, !f, depth - 1, pairs)?;
        self.implications.insert(key, holds).map(|()| holds)
    }

    /// The cases that take `f` apart. Those for `g` are their duals.
    fn by_premise(&mut self, f: Id, g: Id, depth: u32, pairs: &mut u32) -> Result<bool, Limit> {
        let (premise, goal, is_eventual) = (self.node(f), self.node(g), self.class(g).is_eventual);
        let mut implies = |f: Id, g: Id| self.implies_within(f, g, depth, pairs);
        let (is_strong, one, other) = match premise {
            Node::Constant(_) | Node::Literal(..) => return Ok(false),
            Node::And(operands) => {
                return operands.into_iter().try_fold(false, |any, it| Ok(any || implies(it, g)?));
            }
            Node::Or(operands) => {
                return operands.into_iter().try_fold(true, |all, it| Ok(all && implies(it, g)?));
            }
            Node::Next(inner) => {
                return Ok(match goal {
                    Node::Next(other) => implies(inner, other)?,
                    _ => is_eventual && implies(inner, g)?,
                });
            }
            Node::Release(_, now) => return implies(now, g),
            Node::StrongRelease(last, now) => {
                return Ok(implies(now, g)? || is_eventual && implies(last, g)?);
            }
            Node::Until(one, other) => (true, one, other),
            Node::WeakUntil(one, other) => (false, one, other),
        };
        let keeps_waiting = match goal {
            _ if is_strong && is_eventual => true,
            Node::Until(stay, _) => is_strong && implies(one, stay)?,
            Node::WeakUntil(stay, _) => implies(one, stay)?,
            _ => false,
        };
        Ok((keeps_waiting || implies(one, g)?) && implies(other, g)?)
    }
}
