//! Writing games and solutions.

use omegakit_games::{Player, Solution};

use super::Game;
use crate::dot::literal;

/// Several times faster than the formatting machinery, which matters for a million lines.
#[inline]
fn push_number(out: &mut Vec<u8>, mut number: u32) {
    let (mut digits, length) = ([0; 10], number.checked_ilog10().unwrap_or(0) as usize + 1);
    for digit in digits[..length].iter_mut().rev() {
        *digit = b'0' + (number % 10) as u8;
        number /= 10;
    }
    out.extend(digits);
    out.truncate(out.len() - digits.len() + length);
}

impl Game {
    fn highest_id(&self) -> u32 {
        self.ids.last().copied().unwrap_or(self.arena.vertex_count().saturating_sub(1) as u32)
    }

    /// The game in PGSolver's format.
    #[must_use]
    pub fn to_pgsolver(&self) -> String {
        let start = self.start.map(|start| format!("start {};\n", self.id(start)));
        let mut out =
            format!("parity {};\n{}", self.highest_id(), start.unwrap_or_default()).into_bytes();
        for vertex in self.arena.vertices() {
            for number in
                [self.id(vertex), self.arena.priority(vertex), self.arena.owner(vertex) as u32]
            {
                push_number(&mut out, number);
                out.push(b' ');
            }
            for target in self.arena.successors(vertex) {
                push_number(&mut out, self.id(target));
                out.push(b',');
            }
            out.pop();
            if let Some(name) = self.name(vertex) {
                out.extend(format!(" \"{}\"", name.replace('"', "\\\"")).bytes());
            }
            out.extend(b";\n");
        }
        String::from_utf8(out).expect("only text was written")
    }

    /// A solution of this game in PGSolver's format, with both players' strategies.
    ///
    /// # Panics
    /// Panics if the solution has fewer vertices than the game.
    #[must_use]
    pub fn solution_to_pgsolver(&self, solution: &Solution) -> String {
        let mut out = format!("paritysol {};\n", self.highest_id()).into_bytes();
        for vertex in self.arena.vertices() {
            push_number(&mut out, self.id(vertex));
            out.extend([b' ', b'0' + solution.winner(vertex) as u8]);
            if let Some(target) = solution.strategy(vertex) {
                out.push(b' ');
                push_number(&mut out, self.id(target));
            }
            out.extend(b";\n");
        }
        String::from_utf8(out).expect("only text was written")
    }

    /// The game in Graphviz's dot language: Even's vertices are diamonds and Odd's are boxes. With a
    /// solution, Even's region is blue, Odd's is orange, and the strategies are bold.
    ///
    /// # Panics
    /// Panics if the solution has fewer vertices than the game.
    #[must_use]
    pub fn to_dot(&self, solution: Option<&Solution>) -> String {
        let mut out = String::from("digraph game {\n");
        for vertex in self.arena.vertices() {
            let id = self.id(vertex);
            let name = self.name(vertex).map_or_else(|| id.to_string(), str::to_owned);
            let label = literal(&format!("{name}\npriority {}", self.arena.priority(vertex)));
            let shape = if self.arena.owner(vertex) == Player::Even { "diamond" } else { "box" };
            let fill = match solution.map(|solution| solution.winner(vertex)) {
                None => "",
                Some(Player::Even) => ", style=filled, fillcolor=\"#9ecae1\"",
                Some(Player::Odd) => ", style=filled, fillcolor=\"#fdae6b\"",
            };
            out += &format!("  {id} [label={label}, shape={shape}{fill}]\n");
            for target in self.arena.successors(vertex) {
                let is_chosen =
                    solution.is_some_and(|solution| solution.strategy(vertex) == Some(target));
                out += &format!(
                    "  {id} -> {}{}\n",
                    self.id(target),
                    if is_chosen { " [penwidth=3]" } else { "" }
                );
            }
        }
        out + "}\n"
    }
}
