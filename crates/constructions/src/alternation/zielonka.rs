//! Games with an Emerson–Lei condition, after Zielonka, "Infinite games on finitely coloured graphs".
//!
//! Only the winners are computed. Strategies need a memory that is factorial in the sets of the
//! condition, and so does a translation to parity; the winners need none.

use omegakit_automata_core::internal::{Atom, Formula, Term};
use omegakit_automata_core::{Budget, Limit};
use omegakit_games::Player;
use omegakit_support::{Charge, Charged, Csr, Meter, NONE, sort_unique};

/// Whether Even, who wants `formula`, wins each vertex. Odd owns just the vertices that have `marks`,
/// and the others belong to no atom, not even a negated one. Who cannot move loses.
pub(super) fn won_by_even<'a>(
    successors: &Csr<u32>,
    marks: impl Fn(u32) -> Option<&'a [u32]>,
    formula: &Formula,
    budget: &Budget,
) -> Result<Vec<bool>, Limit> {
    let count = successors.len();
    let _charge = Charge::of::<u32>(successors.items().len() + 4 * count, budget)?;
    let mut solver = Solver {
        successors,
        predecessors: successors.reversed(count, |source, &target| (target, source)),
        marks,
        winners: vec![Player::Even; count],
        exits: vec![NONE; count],
        meter: Meter::new(budget),
    };
    let mut vertices = Charged::adopt(Vec::from_iter(0..count as u32), budget)?;
    // Dead ends go first; no subgame of the rest has any.
    for player in [Player::Even, Player::Odd] {
        vertices = solver.concede(&vertices, player, &[])?;
    }
    solver.solve(vertices, formula)?;
    Ok(solver.winners.iter().map(|&winner| winner == Player::Even).collect())
}

/// A subgame in which `player` wins the plays that see all of its atoms.
struct Subgame {
    vertices: Charged<Vec<u32>>,
    player: Player,
    /// Each play that the opponent wins avoids one of these sets in the end, or one already tried.
    escapes: Vec<Vec<Atom>>,
    /// Where the opponent can avoid the set that is being tried.
    inner: Charged<Vec<u32>>,
}

struct Solver<'a, M> {
    successors: &'a Csr<u32>,
    predecessors: Csr<u32>,
    marks: M,
    winners: Vec<Player>,
    /// How many more successors must be attracted before a vertex is; [`NONE`] outside the subgame.
    exits: Vec<u32>,
    meter: Meter,
}

impl<'a, M: Fn(u32) -> Option<&'a [u32]>> Solver<'_, M> {
    fn solve(&mut self, vertices: Charged<Vec<u32>>, formula: &Formula) -> Result<(), Limit> {
        let mut stack = vec![self.subgame(vertices, formula)?];
        while let Some(game) = stack.last_mut() {
            let (player, opponent) = (game.player, game.player.opponent());
            let is_lost = |vertex: &u32| self.winners[*vertex as usize] == opponent;
            let lost: Vec<u32> = game.inner.iter().copied().filter(is_lost).collect();
            if !lost.is_empty() {
                let rest = self.concede(&game.vertices, opponent, &lost)?;
                *game = self.subgame(rest, formula)?;
            } else if let Some(atoms) = game.escapes.pop() {
                self.meter.tick(atoms.len() * game.vertices.len())?;
                let is_seen = |vertex: &u32| atoms.iter().any(|&atom| self.has(*vertex, atom));
                let seen: Vec<u32> = game.vertices.iter().copied().filter(is_seen).collect();
                game.inner = self.concede(&game.vertices, player, &seen)?;
                let inner = self.subgame(game.inner.try_clone()?, formula)?;
                stack.push(inner);
            } else {
                game.vertices.iter().for_each(|&vertex| self.winners[vertex as usize] = player);
                stack.pop();
            }
        }
        Ok(())
    }

    fn has(&self, vertex: u32, atom: Atom) -> bool {
        (self.marks)(vertex).is_some_and(|marks| atom.holds(marks))
    }

    fn subgame(
        &mut self,
        vertices: Charged<Vec<u32>>,
        formula: &Formula,
    ) -> Result<Subgame, Limit> {
        self.meter.tick(formula.0.len() * (16 + vertices.len()))?;
        let is_absent = |atom| !vertices.iter().any(|&vertex| self.has(vertex, atom));
        let here = formula.assuming(|atom| is_absent(atom).then_some(false));
        let (player, wanted) =
            if here.holds(|_| true) { (Player::Even, here.dual()) } else { (Player::Odd, here) };
        self.meter.tick(wanted.0.len().pow(2))?;
        let inner = Charged::new(self.meter.budget());
        Ok(Subgame { vertices, player, escapes: escapes(&wanted), inner })
    }

    /// Gives `player` the attractor of `targets` among `vertices`, and returns the others.
    fn concede(
        &mut self,
        vertices: &[u32],
        player: Player,
        targets: &[u32],
    ) -> Result<Charged<Vec<u32>>, Limit> {
        vertices.iter().for_each(|&vertex| self.exits[vertex as usize] = 1);
        for &vertex in vertices {
            self.meter.tick(4 + 2 * self.successors[vertex].len())?;
            if (self.marks)(vertex).is_some() != (player == Player::Odd) {
                let is_inside = |next: &&u32| self.exits[**next as usize] != NONE;
                self.exits[vertex as usize] =
                    self.successors[vertex].iter().filter(is_inside).count() as u32;
            }
        }
        targets.iter().for_each(|&vertex| self.exits[vertex as usize] = 0);
        let is_attracted = |vertex: &u32| self.exits[*vertex as usize] == 0;
        let mut pending: Vec<u32> = vertices.iter().copied().filter(is_attracted).collect();
        while let Some(vertex) = pending.pop() {
            self.meter.tick(2 + self.predecessors[vertex].len())?;
            self.winners[vertex as usize] = player;
            for &source in &self.predecessors[vertex] {
                let exits = &mut self.exits[source as usize];
                if *exits != NONE && *exits > 0 {
                    *exits -= 1;
                    pending.extend((*exits == 0).then_some(source));
                }
            }
        }
        let mut rest = Charged::<Vec<u32>>::new(self.meter.budget());
        rest.extend(vertices.iter().copied().filter(|&vertex| self.exits[vertex as usize] > 0))?;
        vertices.iter().for_each(|&vertex| self.exits[vertex as usize] = NONE);
        Ok(rest)
    }
}

/// Sets of atoms, none empty, such that every play which satisfies `formula` avoids one of them in the
/// end. The formula fails if all atoms recur. Under Rabin and Streett conditions these are the
/// children in the Zielonka tree; under others, the children may take several such steps to reach.
fn escapes(formula: &Formula) -> Vec<Vec<Atom>> {
    let mut escapes = Vec::new();
    for option in formula.operands(Term::Or) {
        let mut fatal = option.atoms();
        fatal.retain(|&atom| !option.evaluate(|_| true, |other| other != atom));
        if !fatal.is_empty() {
            escapes.push(fatal);
            continue;
        }
        let failing = option.operands(Term::And).into_iter().filter(|part| !part.holds(|_| true));
        for term in failing.min_by_key(|part| part.0.len()).into_iter().flat_map(|part| part.0) {
            if let Term::Fin(atom) = term {
                escapes.push(vec![atom]);
            }
        }
    }
    sort_unique(&mut escapes);
    escapes
}
