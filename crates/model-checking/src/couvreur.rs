//! The search for a bad fair cycle: Couvreur's, as in the core, but without keeping any edge that has been
//! followed. The edges of a large SCC would take several times the memory of its states.
//!
//! A depth-first search may never return from an infinite branch, and its lassos are long. So it first, and
//! then each time it has grown fourfold, has a ball around the start searched in full.

use omegakit_automata_core::Error;
use omegakit_automata_core::internal::Atom;
use omegakit_automata_core::internal::explicit::Path;
use omegakit_support::{Charged, NONE, bits};

use crate::nodes::{Node, NodeMap};
use crate::paths::{Arc, Finding};
use crate::product::{Edge, Product};

/// How much the search grows between two balls, and how much smaller than it they are.
const GROWTH: usize = 4;
const VISITS_PER_BALL_NODE: usize = 32;

/// The ball in which a violation that has been found is looked for again, for a shorter trace.
const LAST_BALL: usize = 1 << 15;

/// The position of a node from which no lasso starts.
const DEAD: u32 = NONE - 1;

/// An open component: the live nodes from `position` up to those of the next root.
#[derive(Clone, Copy, Debug)]
struct Root {
    position: u32,
    /// The move by which the search entered it.
    entry: u32,
    has_cycle: bool,
}

struct Search<'a, 'b> {
    product: &'a mut Product<'b>,
    starts: Vec<Node>,
    /// For each node, its position in `live`; or [`NONE`] before its visit, or [`DEAD`].
    positions: NodeMap,
    live: Charged<Vec<Node>>,
    /// The path of the search: a position in `live`, and where its part of `pending` starts.
    path: Charged<Vec<(u32, u32)>>,
    pending: Charged<Vec<Edge>>,
    roots: Charged<Vec<Root>>,
    /// For each root, a row with the marks of its nodes and of the edges on its cycles.
    marks: Charged<Vec<u64>>,
    visits: usize,
    /// The length of `pending` at which it is swept again.
    next_sweep: usize,
}

/// A lasso that the product accepts. The first ball has so many nodes.
pub(crate) fn accepting_lasso(
    product: &mut Product<'_>,
    first_ball: usize,
) -> Result<Option<Path<Arc>>, Error> {
    let (starts, budget) = (product.initial()?, product.budget.clone());
    let mut search = Search {
        product,
        starts: starts.clone(),
        positions: NodeMap::new(&budget),
        live: Charged::new(&budget),
        path: Charged::new(&budget),
        pending: Charged::new(&budget),
        roots: Charged::new(&budget),
        marks: Charged::new(&budget),
        visits: 0,
        next_sweep: 1,
    };
    let (mut starts, mut ball, mut due) = (starts.into_iter(), first_ball, 0);
    loop {
        if search.visits >= due && ball > 0 {
            match search.product.search_ball(&search.starts, &|_| true, ball)? {
                Finding::Lasso(lasso) => return Ok(Some(lasso)),
                Finding::Nothing => return Ok(None),
                Finding::Open => {
                    (ball, due) = (GROWTH * ball, GROWTH * ball * VISITS_PER_BALL_NODE)
                }
            }
        }
        let found = match search.path.last() {
            Some(&(_, first)) if search.pending.len() > first as usize => search.follow()?,
            Some(_) => search.leave()?,
            None => match starts.find(|&start| search.positions.get(start) == NONE) {
                Some(start) => search.visit(start, NONE)?,
                None => return Ok(None),
            },
        };
        if let Some(lasso) = found {
            let most = if first_ball > 0 { LAST_BALL } else { 0 };
            let length = |it: &Path<Arc>| it.prefix.len() + it.cycle.len();
            return Ok(Some(
                match search.product.search_ball(&search.starts, &|_| true, most)? {
                    Finding::Lasso(other) if length(&other) < length(&lasso) => other,
                    _ => lasso,
                },
            ));
        }
    }
}

impl Search<'_, '_> {
    /// Opens a component for `node`. The edges that close cycles go first, since they cost nothing more.
    fn visit(&mut self, node: Node, entry: u32) -> Result<Option<Path<Arc>>, Error> {
        if self.pending.len() >= self.next_sweep {
            self.sweep();
        }
        let position = self.live.len() as u32;
        self.product.expand(node)?;
        self.visits += 1;
        self.product.system.report(self.visits);
        if self.product.edges.is_empty() {
            return Ok(self.positions.set(node, DEAD).map(|()| None)?);
        }
        self.positions.set(node, position)?;
        self.live.push(node)?;
        self.roots.push(Root { position, entry, has_cycle: false })?;
        self.marks.extend(self.product.shared.iter().copied())?;
        self.path.push((position, self.pending.len() as u32))?;
        let mut has_changed = false;
        for index in (0..self.product.edges.len()).rev() {
            let edge = self.product.edges[index];
            match self.positions.get(self.product.target(edge)) {
                NONE => self.pending.push(edge)?,
                DEAD => {}
                target => has_changed |= self.merge(target, edge.movement),
            }
        }
        if has_changed { self.lasso_if_accepting() } else { Ok(None) }
    }

    /// Drops the pending edges whose targets have been visited meanwhile. Such an edge closes no new cycle,
    /// so it counts only for marks that the component of its source lacks.
    fn sweep(&mut self) {
        let (width, mut root, mut kept) = (self.product.width, 0, 0);
        for frame in 0..self.path.len() {
            let (position, first) = self.path[frame];
            let end = self.path.get(frame + 1).map_or(self.pending.len(), |next| next.1 as usize);
            root += self.roots[root + 1..].iter().take_while(|it| it.position <= position).count();
            self.path[frame].1 = kept as u32;
            for index in first as usize..end {
                let edge = self.pending[index];
                let is_needed = match self.positions.get(self.product.target(edge)) {
                    NONE => true,
                    DEAD => false,
                    _ => !bits::is_subset(
                        self.product.own_marks(edge.movement),
                        &self.marks[root * width..][..width],
                    ),
                };
                self.pending[kept] = edge;
                kept += usize::from(is_needed);
            }
        }
        self.pending.truncate(kept);
        self.next_sweep = kept + (kept + self.path.len()) / 3 + 1;
    }

    fn follow(&mut self) -> Result<Option<Path<Arc>>, Error> {
        let Some(edge) = self.pending.pop() else { return Ok(None) };
        let node = self.product.target(edge);
        match self.positions.get(node) {
            NONE => self.visit(node, edge.movement),
            target if target != DEAD && self.merge(target, edge.movement) => {
                self.lasso_if_accepting()
            }
            _ => Ok(None),
        }
    }

    /// Merges the components that a move into the live node at `target` puts on one cycle, and tells
    /// whether the result has new marks.
    fn merge(&mut self, target: u32, movement: u32) -> bool {
        let (width, mut has_changed) = (self.product.width, false);
        let mut absorb = |marks: &mut [u64], more: &[u64]| {
            has_changed |= !bits::is_subset(more, marks);
            bits::unite(marks, more);
        };
        while let Some(inner) = self.roots.pop_if(|root| root.position > target) {
            let end = self.roots.len() * width;
            let (outer, own) = self.marks[end - width..].split_at_mut(width);
            absorb(outer, own);
            absorb(outer, self.product.own_marks(inner.entry));
            self.marks.truncate(end);
        }
        let start = self.marks.len() - width;
        absorb(&mut self.marks[start..], self.product.own_marks(movement));
        let is_first =
            self.roots.last_mut().is_some_and(|root| !std::mem::replace(&mut root.has_cycle, true));
        has_changed || is_first
    }

    fn top_marks(&self) -> &[u64] {
        &self.marks[self.marks.len() - self.product.width..]
    }

    fn lasso_if_accepting(&mut self) -> Result<Option<Path<Arc>>, Error> {
        let (marks, first) = (self.top_marks(), self.roots[self.roots.len() - 1].position);
        if !self.product.condition.holds(|atom| bits::contains(marks, atom.set)) {
            return Ok(None);
        }
        let (marks, positions) = (marks.to_vec(), &self.positions);
        let is_inside = |node: Node| (first..DEAD).contains(&positions.get(node));
        let cycle = self.product.tour(self.live[first as usize], &is_inside, &marks)?;
        self.lasso_into(cycle)
    }

    fn lasso_into(&mut self, cycle: Vec<Arc>) -> Result<Option<Path<Arc>>, Error> {
        let is_live = |node: Node| self.positions.get(node) < DEAD;
        self.product.lasso_into(cycle, &self.starts, &is_live).map(Some)
    }

    /// Steps back. If that completes a component, a part of it may accept although the whole does not.
    fn leave(&mut self) -> Result<Option<Path<Arc>>, Error> {
        let Some((position, _)) = self.path.pop() else { return Ok(None) };
        let Some(root) = self.roots.pop_if(|root| root.position == position) else {
            return Ok(None);
        };
        let recurs = |atom: Atom| bits::contains(self.top_marks(), atom.set);
        if root.has_cycle && self.product.condition.evaluate(recurs, |_| true) {
            let is_inside = |node: Node| (position..DEAD).contains(&self.positions.get(node));
            let start = [self.live[position as usize]];
            if let Finding::Lasso(lasso) =
                self.product.search_ball(&start, &is_inside, usize::MAX)?
            {
                return self.lasso_into(lasso.cycle);
            }
        }
        self.marks.truncate(self.roots.len() * self.product.width);
        self.live.drain(position as usize..).try_for_each(|node| self.positions.set(node, DEAD))?;
        Ok(None)
    }
}
