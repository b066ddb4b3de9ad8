//! Games solved from the definitions, with none of the library's algorithms.

use std::collections::{BTreeSet, HashMap};
use std::hash::Hash;

use omegakit_automata_core::{AlternatingAutomaton, Lasso};
use omegakit_games::Player;

use crate::oracle;

/// The part of a game that some positions reach. A player without a move loses.
pub struct Game<P, C> {
    numbers: HashMap<P, usize>,
    owners: Vec<Player>,
    colours: Vec<C>,
    successors: Vec<Vec<usize>>,
}

impl<P: Clone + Eq + Hash, C> Game<P, C> {
    /// `rules` gives the owner, the colour and the moves of a position.
    pub fn new(
        roots: impl IntoIterator<Item = P>,
        rules: impl Fn(&P) -> (Player, C, Vec<P>),
    ) -> Self {
        let mut game =
            Self { numbers: HashMap::new(), owners: vec![], colours: vec![], successors: vec![] };
        let mut positions = Vec::new();
        roots.into_iter().for_each(|root| _ = game.number(root, &mut positions));
        while let Some(position) = positions.get(game.owners.len()) {
            let (owner, colour, moves) = rules(position);
            let moves = moves.into_iter().map(|next| game.number(next, &mut positions)).collect();
            game.owners.push(owner);
            game.colours.push(colour);
            game.successors.push(moves);
        }
        game
    }

    fn number(&mut self, position: P, positions: &mut Vec<P>) -> usize {
        *self.numbers.entry(position.clone()).or_insert_with(|| {
            positions.push(position);
            positions.len() - 1
        })
    }

    /// Whether `player` can make the next position one that is `good`, by the moves `within`.
    fn forces(
        &self,
        player: Player,
        at: usize,
        within: &[bool],
        good: impl Fn(usize) -> bool,
    ) -> bool {
        let mut moves = self.successors[at].iter().copied().filter(|&next| within[next]);
        if self.owners[at] == player { moves.any(good) } else { moves.all(good) }
    }

    fn attractor(&self, player: Player, mut set: Vec<bool>, within: &[bool]) -> Vec<bool> {
        loop {
            let before = set.clone();
            for at in (0..set.len()).rev().filter(|&at| within[at]) {
                set[at] = set[at] || self.forces(player, at, within, |next| set[next]);
            }
            if set == before {
                return set;
            }
        }
    }
}

impl<P: Clone + Eq + Hash> Game<P, u32> {
    /// Whether Even wins when the highest recurring colour must be even, by the nested fixpoint.
    pub fn parity(self) -> impl Fn(&P) -> bool {
        let levels = self.colours.iter().max().map_or(0, |&highest| highest as usize + 1);
        let won = self.fixpoint(&mut vec![Vec::new(); levels], levels);
        move |position| won[self.numbers[position]]
    }

    /// Binds the sets of the priorities below `free`: greatest fixpoints for even, least for odd.
    fn fixpoint(&self, sets: &mut [Vec<bool>], free: usize) -> Vec<bool> {
        let all = vec![true; self.owners.len()];
        let Some(level) = free.checked_sub(1) else {
            let good = |next: usize| sets[self.colours[next] as usize][next];
            return (0..all.len()).map(|at| self.forces(Player::Even, at, &all, good)).collect();
        };
        sets[level] = vec![level % 2 == 0; all.len()];
        loop {
            let next = self.fixpoint(sets, level);
            if next == sets[level] {
                return next;
            }
            sets[level] = next;
        }
    }
}

fn without(set: &[bool], removed: &[bool]) -> Vec<bool> {
    set.iter().zip(removed).map(|(&inside, &removed)| inside && !removed).collect()
}

impl<P: Clone + Eq + Hash, C: Copy + Ord> Game<P, Option<C>> {
    /// Whether Even wins when `accepts` judges the recurring colours. Every cycle must have one.
    pub fn muller(self, accepts: impl Fn(&[C]) -> bool) -> impl Fn(&P) -> bool {
        let all = vec![true; self.owners.len()];
        let [even, odd] = [Player::Even, Player::Odd]
            .map(|player| self.attractor(player, vec![false; all.len()], &all));
        let rest = self.mcnaughton(Player::Even, &without(&without(&all, &even), &odd), &accepts);
        move |position| even[self.numbers[position]] || rest[self.numbers[position]]
    }

    /// The region of `player` in a subgame without dead ends.
    fn mcnaughton(
        &self,
        player: Player,
        within: &[bool],
        accepts: &dyn Fn(&[C]) -> bool,
    ) -> Vec<bool> {
        let inside = (0..within.len()).filter(|&at| within[at]);
        let colours = Vec::from_iter(BTreeSet::from_iter(inside.filter_map(|at| self.colours[at])));
        if colours.is_empty() {
            return within.to_vec();
        }
        let favoured = if accepts(&colours) { Player::Even } else { Player::Odd };
        let escape = colours.iter().find_map(|&colour| {
            let seen = (0..within.len()).map(|at| within[at] && self.colours[at] == Some(colour));
            let rest = without(within, &self.attractor(favoured, seen.collect(), within));
            Some(self.mcnaughton(favoured.opponent(), &rest, accepts))
                .filter(|won| won.contains(&true))
        });
        let region = escape.map_or(within.to_vec(), |escape| {
            let lost = self.attractor(favoured.opponent(), escape, within);
            self.mcnaughton(favoured, &without(within, &lost), accepts)
        });
        if player == favoured { region } else { without(within, &region) }
    }
}

/// The acceptance game: Even picks an edge, and Odd one of its targets.
pub fn accepts(automaton: &AlternatingAutomaton, word: &Lasso) -> bool {
    let letters = [word.prefix(), word.cycle()].concat();
    let edges = Vec::from_iter(automaton.edges());
    let roots = automaton.states().map(|state| (0, state, None::<usize>));
    let game = Game::new(roots, |&(at, state, chosen)| match chosen {
        None => {
            let fits = |&index: &usize| {
                edges[index].source() == state
                    && automaton.matches(edges[index].label(), &letters[at])
            };
            let moves = (0..edges.len()).filter(fits).map(|index| (at, state, Some(index)));
            (Player::Even, None, moves.collect())
        }
        Some(index) => {
            let next = if at + 1 == letters.len() { word.prefix().len() } else { at + 1 };
            let moves = edges[index].targets().map(|target| (next, target, None));
            (Player::Odd, Some(edges[index].marks()), moves.collect())
        }
    });
    let wins = game.muller(|marks| oracle::satisfies(automaton.acceptance(), marks));
    automaton.initial_conjunctions().any(|mut states| states.all(|state| wins(&(0, state, None))))
}
