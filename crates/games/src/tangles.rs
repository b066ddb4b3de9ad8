//! Tangle learning, after van Dijk, "Attracting tangles to solve parity games".
//!
//! A *tangle* is a strongly connected set in which one player wins every cycle by a fixed strategy, so the
//! other must leave it. Each round splits the game into regions from the top priority down, with
//! attractors that take in whole tangles, and learns the tangles of the regions that nobody can leave
//! downwards. A tangle without an escape is won.

use std::cmp::Reverse;

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charge, Charged, Components, Interner, Meter, NONE, nested, sort_unique};

use crate::{Arena, Player, Solution};

/// The zone of a solved vertex, and that of the others between rounds.
const SOLVED: u32 = 0;
const UNSOLVED: u32 = 1;

/// The exits that a vertex or a tangle still has from the attractor that is growing in `zone`.
#[derive(Clone, Copy, Debug, Default)]
struct Exits {
    zone: u32,
    left: u32,
}

#[derive(Debug)]
struct Tangle {
    player: Player,
    escapes: Vec<u32>,
    exits: Exits,
}

#[derive(Debug)]
pub(crate) struct Learner<'a> {
    arena: &'a Arena,
    priorities: &'a [u32],
    /// From the highest priority down.
    unsolved: Vec<u32>,
    /// The subgame or the region that each vertex is in.
    zones: Vec<u32>,
    last_zone: u32,
    exits: Vec<Exits>,
    /// Room for the position of each vertex within one region.
    local: Vec<u32>,
    /// The vertices of each tangle, each followed by its move.
    members: Charged<Interner<u32>>,
    tangles: Charged<Vec<Tangle>>,
    by_escape: Vec<Vec<u32>>,
    escape_count: usize,
    dominions: Vec<u32>,
    rounds: usize,
    solution: Solution,
    meter: Meter,
    charges: [Charge; 2],
}

impl<'a> Learner<'a> {
    pub(crate) fn new(
        arena: &'a Arena,
        priorities: &'a [u32],
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let count = arena.vertex_count();
        let charges = [Charge::of::<([u32; 8], Vec<u32>)>(count, budget)?, Charge::new(budget)];
        let mut unsolved = Vec::from_iter(0..count as u32);
        unsolved.sort_by_key(|&vertex| Reverse(priorities[vertex as usize]));
        Ok(Self {
            arena,
            priorities,
            unsolved,
            zones: vec![UNSOLVED; count],
            last_zone: UNSOLVED,
            exits: vec![Exits::default(); count],
            local: vec![0; count],
            members: Charged::new(budget),
            tangles: Charged::new(budget),
            by_escape: vec![Vec::new(); count],
            escape_count: 0,
            dominions: Vec::new(),
            rounds: 0,
            solution: Solution::blank(count, Player::Even),
            meter: Meter::new(&nested(budget)),
            charges,
        })
    }

    /// Goes on for whole rounds until its work in all exceeds `steps`, or the game is solved.
    pub(crate) fn resume(&mut self, steps: u64) -> Result<Option<Solution>, Limit> {
        while !self.unsolved.is_empty() {
            if self.meter.budget().progress() > steps {
                return Ok(None);
            }
            // Some families are exponential only with the search inside open regions, others only without.
            self.rounds += 1;
            self.search(self.rounds.is_multiple_of(2))?;
            self.remove_dominions()?;
        }
        Ok(Some(self.solution.clone()))
    }

    fn search(&mut self, looks_inside: bool) -> Result<(), Limit> {
        let mut subgames = vec![(self.unsolved.clone(), UNSOLVED)];
        let priorities = self.priorities;
        let priority = |vertex: &u32| priorities[*vertex as usize];
        while let Some((vertices, game)) = subgames.pop() {
            self.meter.tick(vertices.len())?;
            for level in vertices.chunk_by(|one, other| priority(one) == priority(other)) {
                let mut region = self.among(level, game);
                let (tops, player) = (region.len(), player_of(priority(&level[0])));
                if tops == 0 {
                    continue;
                }
                let zone = self.attract(player, game, &mut region)?;
                let mut open = region[..tops].to_vec();
                open.retain(|&top| !self.is_held(top, player, game, zone));
                if open.is_empty() {
                    self.learn(player, zone, &region)?;
                } else if looks_inside && open.len() < region.len() {
                    self.attract(player.opponent(), zone, &mut open)?;
                    let mut rest = self.among(&region, zone);
                    rest.sort_by_key(|vertex| Reverse(priority(vertex)));
                    subgames.push((rest, zone));
                }
            }
        }
        Ok(())
    }

    fn among(&self, vertices: &[u32], zone: u32) -> Vec<u32> {
        vertices.iter().copied().filter(|&vertex| self.zones[vertex as usize] == zone).collect()
    }

    /// Whether `player` keeps the play from `top` in the region `zone`, as far as `game` goes; if by a
    /// move of their own, it makes that move.
    fn is_held(&mut self, top: u32, player: Player, game: u32, zone: u32) -> bool {
        let into = |zone: u32| {
            self.arena.successors[top].iter().copied().find(|&it| self.zones[it as usize] == zone)
        };
        if self.arena.owners[top as usize] != player {
            return into(game).is_none();
        }
        into(zone).inspect(|&target| self.solution.moves[top as usize] = target).is_some()
    }

    /// Extends `region` to the attractor of `player` within `game`, and returns its new zone.
    fn attract(&mut self, player: Player, game: u32, region: &mut Vec<u32>) -> Result<u32, Limit> {
        self.last_zone = self.last_zone.checked_add(1).ok_or(Limit::Memory)?;
        let (zone, arena, zones, mut next) = (self.last_zone, self.arena, &mut self.zones, 0);
        region.iter().for_each(|&vertex| zones[vertex as usize] = zone);
        let is_in_play =
            |zones: &[u32], vertex: u32| [game, zone].contains(&zones[vertex as usize]);
        let is_last_exit = |exits: &mut Exits, targets: &[u32], zones: &[u32]| {
            if exits.zone != zone {
                let left =
                    targets.iter().filter(|&&target| is_in_play(zones, target)).count() as u32;
                *exits = Exits { zone, left };
            }
            exits.left -= 1;
            exits.left == 0
        };
        while let Some(&target) = region.get(next) {
            next += 1;
            let (sources, tangles) =
                (&arena.predecessors[target], &self.by_escape[target as usize]);
            self.meter.tick(4 + 2 * sources.len() + 4 * tangles.len())?;
            for &source in sources {
                if zones[source as usize] == game
                    && (arena.owners[source as usize] == player
                        || is_last_exit(
                            &mut self.exits[source as usize],
                            &arena.successors[source],
                            zones,
                        ))
                {
                    (zones[source as usize], self.solution.moves[source as usize]) = (zone, target);
                    region.push(source);
                }
            }
            for &index in tangles {
                let Tangle { player: winner, escapes, exits } = &mut self.tangles[index as usize];
                let members = self.members[index].chunks(2);
                if *winner == player
                    && is_last_exit(exits, escapes, zones)
                    && members.clone().all(|member| is_in_play(zones, member[0]))
                {
                    self.meter.tick(members.len())?;
                    for member in members {
                        if std::mem::replace(&mut zones[member[0] as usize], zone) == game {
                            self.solution.moves[member[0] as usize] = member[1];
                            region.push(member[0]);
                        }
                    }
                }
            }
        }
        Ok(zone)
    }

    /// The bottom SCCs of a closed region, under the strategy of `player`, are tangles.
    fn learn(&mut self, player: Player, zone: u32, region: &[u32]) -> Result<(), Limit> {
        (0..).zip(region).for_each(|(position, &vertex)| self.local[vertex as usize] = position);
        let (arena, zones, local, moves) =
            (self.arena, &self.zones, &self.local, &self.solution.moves);
        let is_own = |vertex: u32| arena.owners[vertex as usize] == player;
        let targets = |vertex: u32| match is_own(vertex) {
            true => std::slice::from_ref(&moves[vertex as usize]),
            false => &arena.successors[vertex],
        };
        let inside = |position: u32| {
            let all = targets(region[position as usize]).iter();
            all.filter(|&&it| zones[it as usize] == zone).map(|&it| local[it as usize])
        };
        let components =
            Components::new(region.len(), 0..region.len() as u32, inside, self.meter.budget())?;
        for positions in components.members().rows() {
            if !positions.iter().all(|&one| inside(one).all(|other| components.same(one, other))) {
                continue;
            }
            let mut vertices = Vec::from_iter(positions.iter().map(|&it| region[it as usize]));
            vertices.sort_unstable();
            let with_move = |&it: &u32| [it, if is_own(it) { moves[it as usize] } else { NONE }];
            let (index, is_new) =
                self.members.intern(&Vec::from_iter(vertices.iter().flat_map(with_move)))?;
            let mut escapes: Vec<u32> =
                vertices.iter().flat_map(|&it| targets(it)).copied().collect();
            self.meter.tick(16 + 4 * escapes.len())?;
            escapes.retain(|&target| ![SOLVED, zone].contains(&zones[target as usize]));
            sort_unique(&mut escapes);
            self.dominions.extend(escapes.is_empty().then_some(index));
            if is_new {
                self.escape_count += escapes.len();
                self.charges[1].set(self.escape_count * 3 * size_of::<u32>())?;
                escapes.iter().for_each(|&escape| self.by_escape[escape as usize].push(index));
                self.tangles.push(Tangle { player, escapes, exits: Exits::default() })?;
            }
        }
        Ok(())
    }

    fn remove_dominions(&mut self) -> Result<(), Limit> {
        self.unsolved.iter().for_each(|&vertex| self.zones[vertex as usize] = UNSOLVED);
        while let Some(index) = self.dominions.pop() {
            let (player, mut region) = (self.tangles[index as usize].player, Vec::new());
            for member in self.members[index].chunks(2) {
                if self.zones[member[0] as usize] == UNSOLVED {
                    self.solution.moves[member[0] as usize] = member[1];
                    region.push(member[0]);
                }
            }
            self.attract(player, UNSOLVED, &mut region)?;
            for vertex in region.into_iter().map(|vertex| vertex as usize) {
                (self.zones[vertex], self.solution.winners[vertex]) = (SOLVED, player);
            }
        }
        self.unsolved.retain(|&vertex| self.zones[vertex as usize] != SOLVED);
        Ok(())
    }
}

fn player_of(priority: u32) -> Player {
    if priority.is_multiple_of(2) { Player::Even } else { Player::Odd }
}
