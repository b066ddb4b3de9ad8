//! The ways in which a run can accept, each without a `Fin` term.
//!
//! A *zone* is a strongly connected set of edges with some *goals*, which are sets of those edges. A run
//! accepts exactly if it ends up in some zone and meets each of its goals infinitely often.

use std::cmp::Reverse;

use omegakit_automata_core::internal::{Atom, Formula, Graph, Link, Term};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charge, Components, Csr, NONE, is_sorted_subset, sort_unique};

use super::components;
use super::implicants::without_complements;
use super::subcycles::{Subcycles, edges_from};

/// A zone is compared with at most this many others. Only their number depends on that.
const MOST_RIVALS: usize = 256;

/// Sorted numbers of sets of marks, which stand for the edges that have one of them.
type Goal = Vec<u32>;

#[derive(Debug)]
struct Zone {
    edges: Vec<u32>,
    /// The goal that all edges meet.
    all: Goal,
    /// None contains another, and none is `all`.
    goals: Vec<Goal>,
}

impl Zone {
    /// Whether every run that accepts in `other` does so here too.
    fn covers(&self, other: &Self) -> bool {
        let follows = |goal: &Goal| {
            other.goals.iter().chain([&other.all]).any(|met| is_sorted_subset(met, goal))
        };
        self.goals.iter().all(follows) && is_sorted_subset(&other.edges, &self.edges)
    }

    /// Takes over the runs of a zone with the same edges, unless that needs more goals than the two have.
    fn absorbs(&mut self, other: &Self) -> bool {
        let most = self.goals.len() + other.goals.len();
        if self.goals.len() * other.goals.len() > 4 * most || self.edges != other.edges {
            return false;
        }
        let pairs = self.goals.iter().flat_map(|one| other.goals.iter().map(move |it| [one, it]));
        let unions = pairs.map(|[one, other]| {
            let mut union = [&one[..], other].concat();
            sort_unique(&mut union);
            union
        });
        let goals = needed(unions, &self.all);
        (goals.len() <= most).then(|| self.goals = goals).is_some()
    }
}

/// The goals that no other implies, in their order.
fn needed(goals: impl Iterator<Item = Goal>, all: &Goal) -> Vec<Goal> {
    let mut kept: Vec<Goal> = Vec::new();
    for goal in goals.filter(|goal| goal != all) {
        if !kept.iter().any(|other| is_sorted_subset(other, &goal)) {
            kept.retain(|other| !is_sorted_subset(&goal, other));
            kept.push(goal);
        }
    }
    kept
}

pub(super) struct Zones<'a> {
    graph: &'a Graph,
    pub(super) components: Components,
    zones: Vec<Zone>,
    /// For each SCC, a zone that has all its edges, or [`NONE`]. A run is in it from the start.
    homes: Vec<u32>,
    /// For each state, the other zones that hold it. A run guesses when to enter one.
    guesses: Csr<u32>,
    _charge: Charge,
}

impl<'a> Zones<'a> {
    pub(super) fn new(graph: &'a Graph, budget: &Budget) -> Result<Self, Limit> {
        let (mut search, components) = (Subcycles::new(graph, budget), components(graph, budget)?);
        let (mut zones, mut homes) = (Vec::new(), vec![NONE; components.count()]);
        let formula = without_complements(graph.header.formula(), budget)?;
        let (mut holders, mut charge, mut edges) = (Vec::new(), Charge::new(budget), 0);
        for root in search.roots()? {
            let scc = components.of[search.sources[root[0] as usize] as usize] as usize;
            let size = root.len();
            for zone in without_covered(find(graph, &formula, &mut search, root)?, &mut search)? {
                let id = zones.len() as u32;
                if zone.edges.len() == size && homes[scc] == NONE {
                    homes[scc] = id;
                } else {
                    holders.extend(search.states(&zone.edges).map(|state| (state, id)));
                }
                edges += zone.edges.len();
                charge.set(edges * size_of::<[u32; 4]>())?;
                zones.push(zone);
            }
        }
        let guesses = Csr::group(graph.state_count(), holders.iter().copied());
        Ok(Self { graph, components, zones, homes, guesses, _charge: charge })
    }

    /// The zone of a run that has guessed none, or [`NONE`].
    pub(super) fn home(&self, state: u32) -> u32 {
        self.homes[self.components.of[state as usize] as usize]
    }

    pub(super) fn goal_count(&self, zone: u32) -> usize {
        self.zones.get(zone as usize).map_or(0, |zone| zone.goals.len())
    }

    pub(super) fn most_goals(&self) -> usize {
        self.zones.iter().map(|zone| zone.goals.len()).max().unwrap_or(0)
    }

    /// Whether the edges of `zone` with these marks meet its goal number `goal`, or it has no such goal.
    pub(super) fn meets(&self, zone: u32, goal: usize, marks: u32) -> bool {
        let goals = &self.zones[zone as usize].goals;
        goals.get(goal).is_none_or(|goal| goal.binary_search(&marks).is_ok())
    }

    /// The moves of a run at `state` in `zone`: a link, the zone after it, and whether it stays in its zone.
    pub(super) fn moves(
        &self,
        state: u32,
        zone: u32,
    ) -> impl Iterator<Item = (&'a Link, u32, bool)> + '_ {
        let is_home = zone == self.home(state);
        let links = if is_home { &self.graph.links[state] } else { &[][..] };
        let at_home = links.iter().map(move |link| {
            let stays = zone != NONE && self.components.same(state, link.target);
            (link, self.home(link.target), stays)
        });
        let guesses = self.guesses[state].iter().filter(move |&&guess| is_home || guess == zone);
        at_home.chain(guesses.flat_map(move |&guess| {
            let edges = edges_from(self.graph, &self.zones[guess as usize].edges, state).iter();
            edges.map(move |&edge| (&self.graph.links.items()[edge as usize], guess, !is_home))
        }))
    }
}

/// Zones for all accepting runs within `root`.
fn find(
    graph: &Graph,
    formula: &Formula,
    search: &mut Subcycles<'_>,
    root: Vec<u32>,
) -> Result<Vec<Zone>, Limit> {
    let (mut open, mut found) = (vec![(root, formula.clone())], Vec::new());
    let (mut charge, mut bytes) = (Charge::new(search.meter.budget()), 0);
    while let Some((edges, formula)) = open.pop() {
        let all = search.distinct_marks(&edges);
        search.meter.tick(4 * edges.len() + (8 + all.len()) * formula.0.len())?;
        let goal = |atom: &Atom| -> Goal {
            all.iter().copied().filter(|&id| atom.holds(&graph.header.marks[id])).collect()
        };
        let formula: Formula = formula.assuming(|atom| {
            let count = goal(&atom).len();
            (count == 0 || count == all.len()).then_some(count > 0)
        });
        for disjunct in formula.operands(Term::Or) {
            if search.branch(&edges, &disjunct, &mut open)? {
                continue;
            }
            for clause in disjunct.clauses(&mut search.meter)? {
                search.meter.tick(edges.len() + clause.inf.len().pow(2))?;
                bytes += size_of::<Zone>()
                    + size_of::<u32>() * (edges.len() + all.len() * (1 + clause.inf.len()));
                charge.set(bytes)?;
                let goals = needed(clause.inf.iter().map(goal), &all);
                found.push(Zone { edges: edges.clone(), all: all.clone(), goals });
            }
        }
    }
    Ok(found)
}

fn without_covered(mut zones: Vec<Zone>, search: &mut Subcycles<'_>) -> Result<Vec<Zone>, Limit> {
    zones.sort_by_key(|zone| (Reverse(zone.edges.len()), zone.goals.len()));
    let mut kept: Vec<Zone> = Vec::new();
    for zone in zones {
        let count = kept.len().min(MOST_RIVALS);
        let rivals = &mut kept[..count];
        search.meter.tick(count * (4 + zone.goals.len()) + zone.edges.len())?;
        if !rivals.iter().any(|rival| rival.covers(&zone))
            && !rivals.iter_mut().any(|rival| rival.absorbs(&zone))
        {
            kept.push(zone);
        }
    }
    Ok(kept)
}
