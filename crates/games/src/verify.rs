//! Checks a solution from the definitions. It shares no code with the solvers, on purpose.

use std::fmt;

use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_support::Meter;

use crate::{Arena, Objective, Player, Solution, VertexId};

/// Why a solution is wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw {
    vertex: VertexId,
    cause: &'static str,
}

impl Flaw {
    /// Where the solution goes wrong.
    #[must_use]
    pub fn vertex(&self) -> VertexId {
        self.vertex
    }

    /// What is wrong there.
    #[must_use]
    pub fn cause(&self) -> &str {
        self.cause
    }
}

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "vertex {}: {}", self.vertex, self.cause)
    }
}

/// Checks that both regions are closed under the strategies and that their winner wins every
/// cycle in them. Returns the first flaw, or `None` if the solution is right.
///
/// # Errors
/// Fails if `budget` runs out, or the solution or the objective is for another number of vertices.
///
/// # Complexity
/// Edges times priorities.
///
/// ```
/// # use omegakit_automata_core::Budget;
/// # use omegakit_games::*;
/// let budget = Budget::unlimited();
/// # use omegakit_automata_core::random;
/// let arena = random_arena(&random::Config::new(20, 1), &budget)?;
/// let without_moves: Solution = arena.vertices().map(|vertex| (arena.owner(vertex), None)).collect();
/// assert!(verify(&arena, &Objective::Parity, &without_moves, &budget)?.is_some());
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn verify(
    arena: &Arena,
    objective: &Objective,
    solution: &Solution,
    budget: &Budget,
) -> Result<Option<Flaw>, Error> {
    let count = arena.vertex_count();
    let set = match objective {
        Objective::Parity => &[][..],
        Objective::Reachability(set)
        | Objective::Safety(set)
        | Objective::Buchi(set)
        | Objective::CoBuchi(set) => set,
    };
    if solution.vertex_count() != count || set.iter().any(|vertex| vertex.index() >= count) {
        return Err(Error::Invalid(format!(
            "the solution or the objective is not for a game of {count} vertices"
        )));
    }
    let mut is_in_set = vec![false; count];
    set.iter().for_each(|vertex| is_in_set[vertex.index()] = true);
    // Every objective is a parity objective once a decided play stays where it was decided.
    let terms = arena.vertices().zip(is_in_set).map(|(vertex, inside)| match (objective, inside) {
        (Objective::Parity, _) => (arena.priority(vertex), false),
        (Objective::Reachability(_) | Objective::Buchi(_), _) => {
            (1 + u32::from(inside), inside && matches!(objective, Objective::Reachability(_)))
        }
        (Objective::Safety(_), _) => (u32::from(!inside), !inside),
        (Objective::CoBuchi(_), _) => (u32::from(inside), false),
    });
    let (priorities, is_decided) = terms.unzip();
    let mut check = Check {
        arena,
        solution,
        priorities,
        is_decided,
        marks: vec![Mark::Outside; count],
        meter: Meter::new(budget),
    };
    let open = arena
        .vertices()
        .find_map(|vertex| check.local_flaw(vertex).map(|cause| Flaw { vertex, cause }));
    Ok(if open.is_some() { open } else { check.lost_cycle()? })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mark {
    Outside,
    New,
    Visited,
}

struct Check<'a> {
    arena: &'a Arena,
    solution: &'a Solution,
    priorities: Vec<u32>,
    is_decided: Vec<bool>,
    marks: Vec<Mark>,
    meter: Meter,
}

impl Check<'_> {
    /// Whether a play that follows the winner's strategy can take this edge of the arena.
    fn is_played(&self, source: VertexId, target: VertexId) -> bool {
        !self.is_decided[source.index()]
            && (self.arena.owner(source) != self.solution.winner(source)
                || self.solution.strategy(source) == Some(target))
    }

    fn favours_winner(&self, vertex: VertexId) -> bool {
        Player::of_priority(self.priorities[vertex.index()]) == self.solution.winner(vertex)
    }

    fn local_flaw(&self, vertex: VertexId) -> Option<&'static str> {
        let (winner, targets) = (self.solution.winner(vertex), self.arena.successors(vertex));
        let is_owned = self.arena.owner(vertex) == winner;
        if self.is_decided[vertex.index()] && !self.favours_winner(vertex) {
            Some("the play is lost here for the claimed winner")
        } else if is_owned
            && !targets.clone().any(|target| self.solution.strategy(vertex) == Some(target))
        {
            Some("the winner owns it but has no move along one of its edges")
        } else if targets
            .filter(|&target| self.is_played(vertex, target))
            .any(|target| self.solution.winner(target) != winner)
        {
            Some(if is_owned {
                "the strategy leaves the region"
            } else {
                "the loser can leave the region"
            })
        } else {
            None
        }
    }

    /// In each SCC the highest priority must favour the winner; cycles that avoid it are checked next.
    fn lost_cycle(&mut self) -> Result<Option<Flaw>, Limit> {
        let mut pending: Vec<Vec<VertexId>> = vec![self.arena.vertices().collect()];
        while let Some(vertices) = pending.pop() {
            for mut component in self.cyclic_components(&vertices)? {
                let priority = |vertex: &VertexId| self.priorities[vertex.index()];
                let Some(worst) = component
                    .iter()
                    .copied()
                    .filter(|&vertex| !self.favours_winner(vertex))
                    .max_by_key(priority)
                else {
                    continue;
                };
                if component.iter().all(|vertex| priority(vertex) <= priority(&worst)) {
                    return Ok(Some(Flaw {
                        vertex: worst,
                        cause: "the loser wins a cycle through it",
                    }));
                }
                component.retain(|vertex| priority(vertex) <= priority(&worst));
                pending.push(component);
            }
        }
        Ok(None)
    }

    /// Kosaraju's algorithm on the played edges among `vertices`.
    fn cyclic_components(&mut self, vertices: &[VertexId]) -> Result<Vec<Vec<VertexId>>, Limit> {
        vertices.iter().for_each(|vertex| self.marks[vertex.index()] = Mark::New);
        let (arena, mut finished) = (self.arena, Vec::new());
        let mut stack: Vec<(VertexId, bool)> =
            vertices.iter().map(|&vertex| (vertex, false)).collect();
        while let Some((vertex, is_done)) = stack.pop() {
            self.meter.tick(4)?;
            if is_done {
                finished.push(vertex);
            } else if self.marks[vertex.index()] == Mark::New {
                self.marks[vertex.index()] = Mark::Visited;
                stack.push((vertex, true));
                stack.extend(
                    arena
                        .successors(vertex)
                        .filter(|&target| self.is_played(vertex, target))
                        .map(|target| (target, false)),
                );
            }
        }
        let (mut components, mut members) = (Vec::new(), Vec::new());
        for root in finished.into_iter().rev() {
            if std::mem::replace(&mut self.marks[root.index()], Mark::Outside) == Mark::Outside {
                continue;
            }
            members.clear();
            members.push(root);
            let (mut next, mut has_cycle) = (0, false);
            while let Some(&target) = members.get(next) {
                next += 1;
                self.meter.tick(4)?;
                for source in arena.predecessors(target) {
                    has_cycle |= source == root && self.is_played(source, target);
                    if self.marks[source.index()] == Mark::Visited && self.is_played(source, target)
                    {
                        self.marks[source.index()] = Mark::Outside;
                        members.push(source);
                    }
                }
            }
            components.extend(has_cycle.then(|| members.clone()));
        }
        Ok(components)
    }
}
