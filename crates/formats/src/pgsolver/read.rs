//! Reading games and solutions.

use omegakit_automata_core::{Budget, Error, Limit, limits};
use omegakit_games::{Player, Solution, VertexId};
use omegakit_support::{Charged, Csr, Meter};

use super::scanner::Scanner;
use super::{Game, position};
use crate::decode;

/// The vertices in the order of the file, with ids for successors.
#[derive(Debug)]
struct Statements {
    ids: Charged<Vec<u32>>,
    offsets: Charged<Vec<usize>>,
    owners: Charged<Vec<Player>>,
    priorities: Charged<Vec<u32>>,
    successors: Charged<Csr<u32>>,
    names: Charged<Csr<u8>>,
}

impl Statements {
    fn new(budget: &Budget) -> Self {
        Self {
            ids: Charged::new(budget),
            offsets: Charged::new(budget),
            owners: Charged::new(budget),
            priorities: Charged::new(budget),
            successors: Charged::new(budget),
            names: Charged::new(budget),
        }
    }

    fn read(scanner: &mut Scanner<'_>, budget: &Budget) -> Result<Self, Error> {
        let (mut this, mut meter) = (Self::new(budget), Meter::new(budget));
        while scanner.peek().is_some() {
            if this.ids.len() == limits::STATES {
                return Err(scanner.error_at(
                    scanner.position,
                    &format!("the limit is {} vertices", limits::STATES),
                ));
            }
            let start = scanner.position;
            this.offsets.push(start)?;
            this.ids.push(scanner.number(
                "expected a vertex of a PGSolver game: `id priority owner successor,…;`",
            )?)?;
            this.priorities.push(scanner.number("expected the priority")?)?;
            this.owners.push(player(scanner, "expected the owner, 0 or 1")?)?;
            this.successors
                .push(scanner.number("expected a successor: every vertex needs one")?)?;
            while scanner.eat(b',') {
                this.successors.push(scanner.number("expected a successor")?)?;
            }
            this.successors.end_row()?;
            if let Some(name) = scanner.name()? {
                (this.names.len()..this.ids.len() - 1).try_for_each(|_| this.names.end_row())?;
                this.names.room((1, name.len()))?.push_row(name.bytes());
            }
            scanner.end_statement()?;
            meter.tick(scanner.position - start)?;
        }
        Ok(this)
    }

    /// The same statements in the order of their ids.
    fn sorted(self, budget: &Budget) -> Result<Self, Limit> {
        let mut order = Charged::<Vec<u32>>::new(budget);
        order.extend(0..self.ids.len() as u32)?;
        order.sort_by_key(|&old| self.ids[old as usize]);
        let mut sorted = Self::new(budget);
        for &old in order.iter() {
            sorted.ids.push(self.ids[old as usize])?;
            sorted.offsets.push(self.offsets[old as usize])?;
            sorted.owners.push(self.owners[old as usize])?;
            sorted.priorities.push(self.priorities[old as usize])?;
            sorted.successors.push_row(self.successors[old].iter().copied())?;
            let name = if (old as usize) < self.names.len() { &self.names[old] } else { &[][..] };
            sorted.names.push_row(name.iter().copied())?;
        }
        Ok(sorted)
    }
}

#[inline(always)]
fn player(scanner: &mut Scanner<'_>, otherwise: &str) -> Result<Player, Error> {
    let start = scanner.position;
    match scanner.number(otherwise)? {
        number @ 0..=1 => Ok(Player::of_priority(number)),
        _ => Err(scanner.error_at(start, otherwise)),
    }
}

impl Game {
    /// Reads a game in PGSolver's format. The number in the header is only a hint.
    ///
    /// # Errors
    /// Fails on a syntax error, a repeated id, a vertex without successors or an undefined
    /// successor; or if `budget` runs out.
    ///
    /// # Complexity
    /// Linear if the ids are 0, 1, 2, … in order.
    pub fn read(bytes: &[u8], budget: &Budget) -> Result<Self, Error> {
        let text = decode(bytes)?;
        let mut scanner = Scanner::new(&text);
        let has_header = scanner.header("parity")?.is_some();
        let (start_offset, start) = (scanner.position, scanner.header("start")?);
        let mut statements = Statements::read(&mut scanner, budget)?;
        if statements.ids.is_empty() && !has_header {
            return Err(scanner.error_at(0, "the file holds no game"));
        } else if !statements.ids.is_sorted() {
            statements = statements.sorted(budget)?;
        }
        let Statements { ids, offsets, owners, priorities, mut successors, names } = statements;
        let mut ids = ids.into_inner();
        if let Some(first) = ids.windows(2).position(|pair| pair[0] == pair[1]) {
            return Err(scanner
                .error_at(offsets[first + 1], &format!("vertex {} is defined twice", ids[first])));
        }
        let count = ids.len();
        if ids.last().is_some_and(|&last| last as usize + 1 == count) {
            ids = Vec::new();
        }
        let undefined = |offset: usize, id: u32| {
            scanner.error_at(offset, &format!("vertex {id} is used here but never defined"))
        };
        for index in 0..successors.items().len() {
            let id = successors.items()[index];
            successors.items_mut()[index] = position(&ids, count, id).ok_or_else(|| {
                undefined(
                    offsets[(0..count as u32)
                        .take_while(|&row| successors.range(row).end <= index)
                        .count()],
                    id,
                )
            })?;
        }
        let start = start
            .map(|id| {
                position(&ids, count, id)
                    .map(VertexId::new)
                    .ok_or_else(|| undefined(start_offset, id))
            })
            .transpose()?;
        drop(offsets);
        Ok(Self {
            arena: omegakit_games::internal::arena(
                owners.into_inner(),
                priorities.into_inner(),
                successors.into_inner(),
            ),
            ids,
            names: names.into_inner(),
            start,
        })
    }

    /// Reads a solution of this game in PGSolver's format, without checking that it is right.
    ///
    /// # Errors
    /// Fails on a syntax error, or a vertex that is unknown, repeated or missing; or if `budget` runs out.
    pub fn read_solution(&self, bytes: &[u8], budget: &Budget) -> Result<Solution, Error> {
        let text = decode(bytes)?;
        let (mut scanner, mut meter) = (Scanner::new(&text), Meter::new(budget));
        scanner.header("paritysol")?;
        let vertex = |scanner: &mut Scanner<'_>| {
            let (start, id) = (
                scanner.position,
                scanner.number("expected a line of a solution: `id winner [successor];`")?,
            );
            self.vertex(id)
                .ok_or_else(|| scanner.error_at(start, &format!("the game has no vertex {id}")))
        };
        let mut entries = vec![None; self.arena.vertex_count()];
        while scanner.peek().is_some() {
            let (start, source) = (scanner.position, vertex(&mut scanner)?);
            let winner = player(&mut scanner, "expected the winner, 0 or 1")?;
            let choice = scanner
                .peek()
                .is_some_and(|next| next.is_ascii_digit())
                .then(|| vertex(&mut scanner))
                .transpose()?;
            scanner.end_statement()?;
            meter.tick(scanner.position - start)?;
            if entries[source.index()].replace((winner, choice)).is_some() {
                return Err(
                    scanner.error_at(start, &format!("vertex {} is listed twice", self.id(source)))
                );
            }
        }
        let missing = |vertex: VertexId| {
            scanner.error_at(
                text.len(),
                &format!("the solution says nothing about vertex {}", self.id(vertex)),
            )
        };
        self.arena
            .vertices()
            .zip(entries)
            .map(|(vertex, entry)| entry.ok_or_else(|| missing(vertex)))
            .collect()
    }
}
