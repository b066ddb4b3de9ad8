//! A few valuations on which every simulation game has the same winners as on all.
//!
//! A round involves one label of the challenger and one *menu*, the labels on the edges at a state of
//! the simulator. The challenger needs only the letters of that label that enable a minimal part of
//! the menu. The sample has one for each such part. What a letter leaves open is filled in at random,
//! so that it serves many pairs of a label and a menu at once, as in a covering array.

use omegakit_automata_core::internal::explicit::{Lts, Triple};
use omegakit_automata_core::internal::letters::compile;
use omegakit_automata_core::internal::{Graph, Link};
use omegakit_automata_core::{Alphabet, Budget, Error, Letter, Limit};
use omegakit_bdd::{Bdd, Function};
use omegakit_support::{Charged, Csr, Interner, Meter, Numbering, Rng, bits, sort_unique};

/// The moves that the games have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Moves {
    pub(crate) forward: bool,
    pub(crate) backward: bool,
    /// Whether each operand plays both parts. Otherwise the first challenges and the second answers.
    pub(crate) side_by_side: bool,
}

#[derive(Debug)]
pub(crate) struct Sample {
    alphabet: Alphabet,
    /// The distinct functions of the labels.
    functions: Numbering<Function>,
    /// For each operand, the position in `functions` of each label on an edge.
    positions: [Vec<u32>; 2],
    /// The propositions that hold in each letter.
    letters: Charged<Csr<u32>>,
    /// For each 64 letters, a word for each function, with the letters that satisfy it.
    truth: Charged<Vec<u64>>,
}

impl Sample {
    pub(crate) fn new(operands: [&Graph; 2], moves: Moves, budget: &Budget) -> Result<Self, Error> {
        let alphabet = operands[0].header.alphabet.union(&operands[1].header.alphabet)?;
        let (mut bdd, mut functions) = (Bdd::new(budget), Numbering::default());
        let mut number = |graph: &Graph| {
            let compiled = compile(&mut bdd, graph, &alphabet)?.into_iter();
            Ok::<_, Limit>(compiled.map(|function| functions.number(function)).collect())
        };
        let positions = [number(operands[0])?, number(operands[1])?];
        let (letters, truth) = (Charged::new(budget), Charged::new(budget));
        let mut sample = Self { alphabet, functions, positions, letters, truth };

        let challengers = &sample.positions[..1 + usize::from(moves.side_by_side)];
        let mut challenges = challengers.concat();
        sort_unique(&mut challenges);
        let mut rng = Rng::new(0);
        for menu in sample.menus(operands, moves).slices().rows() {
            for &challenge in &challenges {
                sample.cover(&mut bdd, challenge, menu, &mut rng)?;
            }
        }
        Ok(sample)
    }

    /// The empty menu is among them, so that every edge of the challenger keeps a letter.
    fn menus(&self, operands: [&Graph; 2], moves: Moves) -> Interner<u32> {
        let mut menus = Interner::default();
        menus.intern(&[]);
        let answering = operands.iter().zip(&self.positions).skip(usize::from(!moves.side_by_side));
        for (graph, positions) in answering {
            let position = |link: &Link| positions[link.label.index()];
            let mut add = |labels: Csr<u32>| {
                labels.into_sets().rows().for_each(|menu| _ = menus.intern(menu));
            };
            if moves.forward {
                let leaving = graph.links.entries().map(|(source, link)| (source, position(link)));
                add(Csr::group(graph.state_count(), leaving));
            }
            if moves.backward {
                let entering = graph.links.items().iter().flat_map(|link| {
                    graph.targets(&link.target).iter().map(move |&state| (state, position(link)))
                });
                add(Csr::group(graph.state_count(), entering));
            }
        }
        menus
    }

    /// Sees to it that the letters of `challenge` include one for each minimal part of `menu`.
    fn cover(
        &mut self,
        bdd: &mut Bdd,
        challenge: u32,
        menu: &[u32],
        rng: &mut Rng,
    ) -> Result<(), Limit> {
        // The letters that enable none of the minimal parts found so far in full.
        let (mut open, mut avoided) = (self.functions.keys()[challenge as usize], Vec::new());
        while open != Function::FALSE {
            bdd.meter.tick((1 + menu.len()) * (2 + self.letters.len() / 64))?;
            let (mut class, mut enabling) = (open, Function::TRUE);
            avoided.clear();
            for &answer in menu {
                let function = self.functions.keys()[answer as usize];
                match bdd.and(class, !function)? {
                    Function::FALSE => enabling = bdd.and(enabling, function)?,
                    rest => {
                        class = rest;
                        avoided.push(answer);
                    }
                }
            }
            let has_member = self.blocks().any(|block| {
                let avoid = |word: u64, &answer: &u32| word & !block[answer as usize];
                avoided.iter().fold(block[challenge as usize], avoid) != 0
            });
            if !has_member {
                self.add_member(bdd, class, rng)?;
            }
            open = bdd.and(open, !enabling)?;
        }
        Ok(())
    }

    fn blocks(&self) -> impl Iterator<Item = &[u64]> {
        self.truth.chunks(self.functions.keys().len())
    }

    /// Adds a random letter of the satisfiable `class`.
    fn add_member(
        &mut self,
        bdd: &mut Bdd,
        mut class: Function,
        rng: &mut Rng,
    ) -> Result<(), Limit> {
        let mut values = Vec::from_iter(self.alphabet.names().map(|_| rng.below(2) == 1));
        while !class.is_constant() {
            let node = bdd.node(class);
            let value = &mut values[node.variable as usize];
            *value = node.low == Function::FALSE || *value && node.high != Function::FALSE;
            class = if *value { node.high } else { node.low };
        }
        let (letter, count) = (self.letters.len(), self.functions.keys().len());
        bdd.meter.tick(values.len() + 8 * count)?;
        self.truth.pad((letter / 64 + 1) * count, 0)?;
        for (word, &function) in
            self.truth[letter / 64 * count..].iter_mut().zip(self.functions.keys())
        {
            *word |= u64::from(bdd.holds(function, |it| values[it as usize])) << (letter % 64);
        }
        self.letters.push_row((0..values.len() as u32).filter(|&it| values[it as usize]))
    }

    pub(crate) fn letter(&self, letter: u32) -> Letter {
        Letter::valuation(self.letters[letter].iter().map(|&it| self.alphabet.name(it as usize)))
    }

    /// The steps of `graph`, which is operand number `operand`.
    pub(crate) fn spell_out(
        &self,
        graph: &Graph,
        operand: usize,
        budget: &Budget,
        mut target: impl FnMut(&Link) -> u32,
    ) -> Result<Lts, Limit> {
        let (mut triples, mut meter) = (Charged::<Vec<_>>::new(budget), Meter::new(budget));
        let mut read = Vec::new();
        for (source, link) in graph.links.entries() {
            let (position, target) = (self.positions[operand][link.label.index()], target(link));
            read.clear();
            read.extend(self.blocks().map(|block| block[position as usize]));
            meter.tick(1 + read.len() + 4 * bits::count(&read))?;
            triples.extend(bits::members(&read).map(|letter| Triple { source, letter, target }))?;
        }
        Ok(Lts::new(graph.state_count(), self.letters.len(), triples.iter().copied()))
    }
}
