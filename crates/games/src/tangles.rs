//! Tangle learning, after van Dijk, "Attracting tangles to solve parity games".
//!
//! A *tangle* is a strongly connected set of vertices in which one player wins every cycle by a fixed
//! strategy. The opponent must therefore leave it, to one of its *escapes*. So an attractor that holds all
//! the escapes of a tangle can take in the whole tangle, as it takes in a vertex without another way out.
//! A tangle without any escape is a *dominion*: its player wins it.
//!
//! Each round splits the unsolved game into *regions*, from the highest priority down. A region is the
//! attractor of its *tops*, the remaining vertices of that priority, for the player whom the priority
//! favours. If no play can be forced from a top down to the rest of the game, the region is *closed*, and
//! it contains new tangles. They make the attractors of the next round larger, until dominions appear.

use std::cmp::Reverse;

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charge, Charged, Components, Interner, Meter, NONE, sort_unique};

use crate::{Arena, Player, Solution};

/// Solves the game with these `priorities`.
pub(crate) fn solve(arena: &Arena, priorities: &[u32], budget: &Budget) -> Result<Solution, Limit> {
    let mut learner = Learner::new(arena, priorities, budget)?;
    let mut looks_inside = false;
    while !learner.unsolved.is_empty() {
        learner.split_into_regions(looks_inside)?;
        learner.remove_dominions()?;
        // Some families are exponential only with the search inside open regions, others only without.
        looks_inside = !looks_inside;
    }
    Ok(learner.solution)
}

/// The name of a subgame or a region. Each vertex is in one zone, and each attractor gets a new one,
/// so nothing has to be cleared between attractors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Zone(u32);

impl Zone {
    const SOLVED: Self = Self(0);
    /// Where all unsolved vertices are between rounds.
    const UNSOLVED: Self = Self(1);
}

/// An attractor for `player` that grows in `zone`, by taking vertices from the subgame `game`.
#[derive(Clone, Copy, Debug)]
struct Attractor {
    player: Player,
    game: Zone,
    zone: Zone,
}

impl Attractor {
    /// Whether `vertex` is in the subgame, attracted or not.
    fn sees(self, vertex: u32, zones: &[Zone]) -> bool {
        [self.game, self.zone].contains(&zones[vertex as usize])
    }
}

/// How many ways out of a vertex or a tangle the attractor in `zone` has yet to take.
#[derive(Clone, Copy, Debug, Default)]
struct Exits {
    zone: Zone,
    left: u32,
}

impl Exits {
    /// Notes that `attractor` has taken one of the `targets`, and tells whether that was the last.
    fn close_one(&mut self, targets: &[u32], attractor: Attractor, zones: &[Zone]) -> bool {
        if self.zone != attractor.zone {
            let left = targets.iter().filter(|&&target| attractor.sees(target, zones)).count();
            *self = Self { zone: attractor.zone, left: left as u32 };
        }
        self.left -= 1;
        self.left == 0
    }
}

/// A vertex of a tangle, and the move of the tangle's player there: [`NONE`] if the opponent moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Member {
    vertex: u32,
    choice: u32,
}

#[derive(Debug)]
struct Tangle {
    player: Player,
    escapes: Vec<u32>,
    exits: Exits,
}

#[derive(Debug)]
struct Learner<'a> {
    arena: &'a Arena,
    priorities: &'a [u32],
    /// From the highest priority down.
    unsolved: Vec<u32>,
    zones: Vec<Zone>,
    last_zone: Zone,
    vertex_exits: Vec<Exits>,
    /// Room for the position of each vertex within one region.
    positions: Vec<u32>,
    tangles: Charged<Vec<Tangle>>,
    /// The members of each tangle, sorted, so that a tangle which is found again is recognised.
    members: Charged<Interner<Member>>,
    /// For each vertex, the tangles of which it is an escape.
    by_escape: Vec<Vec<u32>>,
    escape_count: usize,
    /// The tangles of this round that have no escape.
    dominions: Vec<u32>,
    /// At an unsolved vertex, its move is that of the latest attractor.
    solution: Solution,
    meter: Meter,
    escape_charge: Charge,
    _vertex_charge: Charge,
}

impl<'a> Learner<'a> {
    fn new(arena: &'a Arena, priorities: &'a [u32], budget: &Budget) -> Result<Self, Limit> {
        let count = arena.vertex_count();
        let _vertex_charge = Charge::of::<([u32; 8], Vec<u32>)>(count, budget)?;
        let mut unsolved = Vec::from_iter(0..count as u32);
        unsolved.sort_by_key(|&vertex| Reverse(priorities[vertex as usize]));
        Ok(Self {
            arena,
            priorities,
            unsolved,
            zones: vec![Zone::UNSOLVED; count],
            last_zone: Zone::UNSOLVED,
            vertex_exits: vec![Exits::default(); count],
            positions: vec![0; count],
            tangles: Charged::new(budget),
            members: Charged::new(budget),
            by_escape: vec![Vec::new(); count],
            escape_count: 0,
            dominions: Vec::new(),
            solution: Solution::blank(count, Player::Even),
            meter: Meter::new(budget),
            escape_charge: Charge::new(budget),
            _vertex_charge,
        })
    }

    /// Learns from each closed region. If it `looks_inside` an open one, it takes away what the opponent
    /// can force to an open top, and splits the rest as a game of its own.
    fn split_into_regions(&mut self, looks_inside: bool) -> Result<(), Limit> {
        let mut subgames = vec![(self.unsolved.clone(), Zone::UNSOLVED)];
        let priorities = self.priorities;
        let priority = |vertex: &u32| priorities[*vertex as usize];
        while let Some((vertices, game)) = subgames.pop() {
            self.meter.tick(vertices.len())?;
            for level in vertices.chunk_by(|one, other| priority(one) == priority(other)) {
                let mut region = self.still_in(game, level);
                let (tops, player) = (region.len(), Player::of_priority(priority(&level[0])));
                if tops == 0 {
                    continue;
                }
                let attractor = self.attract(player, game, &mut region)?;
                let mut open = region[..tops].to_vec();
                open.retain(|&top| !self.hold(top, attractor));
                if open.is_empty() {
                    self.learn(attractor, &region)?;
                } else if looks_inside && open.len() < region.len() {
                    self.attract(player.opponent(), attractor.zone, &mut open)?;
                    let mut rest = self.still_in(attractor.zone, &region);
                    rest.sort_by_key(|vertex| Reverse(priority(vertex)));
                    subgames.push((rest, attractor.zone));
                }
            }
        }
        Ok(())
    }

    fn still_in(&self, zone: Zone, vertices: &[u32]) -> Vec<u32> {
        vertices.iter().copied().filter(|&vertex| self.zones[vertex as usize] == zone).collect()
    }

    /// Whether the player of a region can keep the play from going down at `top`. If that takes a move,
    /// it becomes the strategy.
    fn hold(&mut self, top: u32, Attractor { player, game, zone }: Attractor) -> bool {
        let into = |zone: Zone| {
            self.arena.successors[top].iter().copied().find(|&it| self.zones[it as usize] == zone)
        };
        if self.arena.owners[top as usize] != player {
            return into(game).is_none();
        }
        into(zone).inspect(|&target| self.solution.moves[top as usize] = target).is_some()
    }

    /// Extends `region` to the attractor of `player` within `game`, and moves it to a new zone.
    fn attract(
        &mut self,
        player: Player,
        game: Zone,
        region: &mut Vec<u32>,
    ) -> Result<Attractor, Limit> {
        self.last_zone = Zone(self.last_zone.0.checked_add(1).ok_or(Limit::Memory)?);
        let (attractor, mut next) = (Attractor { player, game, zone: self.last_zone }, 0);
        region.iter().for_each(|&vertex| self.zones[vertex as usize] = attractor.zone);
        while let Some(&target) = region.get(next) {
            next += 1;
            let sources = self.arena.predecessors[target].len();
            self.meter.tick(4 + 2 * sources + 4 * self.by_escape[target as usize].len())?;
            self.attract_vertices(target, attractor, region);
            self.attract_tangles(target, attractor, region)?;
        }
        Ok(attractor)
    }

    /// Adds the vertices at which the player can move to `target`, or the opponent has nothing else left.
    #[inline]
    fn attract_vertices(&mut self, target: u32, attractor: Attractor, region: &mut Vec<u32>) {
        let (arena, zones) = (self.arena, &mut self.zones[..]);
        for &source in &arena.predecessors[target] {
            let at = source as usize;
            if zones[at] == attractor.game
                && (arena.owners[at] == attractor.player
                    || self.vertex_exits[at].close_one(&arena.successors[source], attractor, zones))
            {
                (zones[at], self.solution.moves[at]) = (attractor.zone, target);
                region.push(source);
            }
        }
    }

    /// Adds the player's tangles within the subgame whose last escape was `target`.
    #[inline]
    fn attract_tangles(
        &mut self,
        target: u32,
        attractor: Attractor,
        region: &mut Vec<u32>,
    ) -> Result<(), Limit> {
        let zones = &mut self.zones[..];
        for &index in &self.by_escape[target as usize] {
            let (tangle, members) = (&mut self.tangles[index as usize], &self.members[index]);
            if tangle.player == attractor.player
                && tangle.exits.close_one(&tangle.escapes, attractor, zones)
                && members.iter().all(|member| attractor.sees(member.vertex, zones))
            {
                self.meter.tick(members.len())?;
                for &Member { vertex, choice } in members {
                    let at = vertex as usize;
                    if zones[at] == attractor.game {
                        (zones[at], self.solution.moves[at]) = (attractor.zone, choice);
                        region.push(vertex);
                    }
                }
            }
        }
        Ok(())
    }

    /// Records the tangles of a closed region: its bottom SCCs, when its player follows the strategy.
    fn learn(
        &mut self,
        Attractor { player, zone, .. }: Attractor,
        region: &[u32],
    ) -> Result<(), Limit> {
        (0..).zip(region).for_each(|(position, &it)| self.positions[it as usize] = position);
        let (arena, zones, moves) = (self.arena, &self.zones, &self.solution.moves);
        let is_own = |vertex: u32| arena.owners[vertex as usize] == player;
        let targets = |vertex: u32| match is_own(vertex) {
            true => std::slice::from_ref(&moves[vertex as usize]),
            false => &arena.successors[vertex],
        };
        let inside = |position: u32| {
            let all = targets(region[position as usize]).iter();
            all.filter(|&&it| zones[it as usize] == zone).map(|&it| self.positions[it as usize])
        };
        let sccs =
            Components::new(region.len(), 0..region.len() as u32, inside, self.meter.budget())?;
        for scc in sccs.members().rows() {
            let is_bottom = scc.iter().all(|&one| inside(one).all(|other| sccs.same(one, other)));
            if !is_bottom {
                continue;
            }
            let choice = |vertex: u32| if is_own(vertex) { moves[vertex as usize] } else { NONE };
            let vertices = scc.iter().map(|&position| region[position as usize]);
            let mut members = Vec::from_iter(
                vertices.clone().map(|it| Member { vertex: it, choice: choice(it) }),
            );
            members.sort_unstable_by_key(|member| member.vertex);
            let (index, is_new) = self.members.intern(&members)?;

            let mut escapes = Vec::from_iter(vertices.flat_map(targets).copied());
            self.meter.tick(16 + 4 * escapes.len())?;
            escapes.retain(|&target| ![Zone::SOLVED, zone].contains(&zones[target as usize]));
            sort_unique(&mut escapes);
            // A known tangle may have lost its escapes to the solved part since.
            self.dominions.extend(escapes.is_empty().then_some(index));
            if is_new {
                // Each escape stands here and in `by_escape`, whose rows have spare capacity.
                self.escape_count += escapes.len();
                self.escape_charge.set(self.escape_count * 3 * size_of::<u32>())?;
                escapes.iter().for_each(|&escape| self.by_escape[escape as usize].push(index));
                self.tangles.push(Tangle { player, escapes, exits: Exits::default() })?;
            }
        }
        Ok(())
    }

    /// Ends a round: awards each dominion and its attractor to its player.
    fn remove_dominions(&mut self) -> Result<(), Limit> {
        self.unsolved.iter().for_each(|&vertex| self.zones[vertex as usize] = Zone::UNSOLVED);
        while let Some(index) = self.dominions.pop() {
            let (player, mut won) = (self.tangles[index as usize].player, Vec::new());
            for &Member { vertex, choice } in &self.members[index] {
                if self.zones[vertex as usize] == Zone::UNSOLVED {
                    self.solution.moves[vertex as usize] = choice;
                    won.push(vertex);
                }
            }
            self.attract(player, Zone::UNSOLVED, &mut won)?;
            for vertex in won.into_iter().map(|vertex| vertex as usize) {
                (self.zones[vertex], self.solution.winners[vertex]) = (Zone::SOLVED, player);
            }
        }
        self.unsolved.retain(|&vertex| self.zones[vertex as usize] != Zone::SOLVED);
        Ok(())
    }
}
