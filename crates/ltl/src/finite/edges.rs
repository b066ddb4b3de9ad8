//! From diagrams to an automaton with a label on each edge and a mark on each final state.

use std::ops::Range;

use omegakit_automata_core::internal::letters::label_of;
use omegakit_automata_core::internal::{Draft, Header, LabelIndex, Link};
use omegakit_automata_core::{Acceptance, Alphabet, Automaton, Budget, Limit, limits};
use omegakit_bdd::{Bdd, Function};
use omegakit_support::{Charge, Charged, NONE, Table};

use super::dfa::{Branch, Dfa, Diagram};

/// States share branches, so their guards are remembered, but no more of them than a processor's cache holds.
const MOST_REMEMBERED: usize = 1 << 18;

impl Dfa {
    /// Each leaf becomes a state, except that which rejects for good.
    pub(super) fn to_automaton(
        &self,
        alphabet: Alphabet,
        budget: &Budget,
    ) -> Result<Automaton, Limit> {
        let mut header = Header::new(alphabet, Acceptance::buchi());
        let _arrays = Charge::of::<Range<u32>>(self.branches.len() + 3 * self.roots.len(), budget)?;
        let mut guards = Guards {
            dfa: self,
            bdd: Bdd::new(budget),
            entries: Charged::new(budget),
            rows: vec![0..0; self.branches.len()],
            remembered: Vec::new(),
        };
        let mut leaves = vec![Diagram::leaf(self.initial, false)];
        let mut numbers = vec![NONE; 2 * self.roots.len()];
        numbers[leaves[0].index()] = 0;
        let mut labels = Charged::<Vec<LabelIndex>>::new(budget);
        let (mut links, mut tables) = (Charged::<Vec<_>>::new(budget), Charge::new(budget));
        let mut source = 0;
        while let Some(leaf) = leaves.get(source as usize) {
            for entry in guards.of_state(leaf.state())? {
                let (leaf, guard) = guards.entries[entry];
                if numbers[leaf.index()] == NONE {
                    numbers[leaf.index()] = leaves.len() as u32;
                    leaves.push(leaf);
                }
                labels.pad(guard.index() as usize + 1, LabelIndex::FALSE)?;
                let label = &mut labels[guard.index() as usize];
                if *label == LabelIndex::FALSE {
                    *label = label_of(&mut guards.bdd, guard, &mut header.labels)?;
                }
                links.push((
                    source,
                    Link { label: *label, target: numbers[leaf.index()], marks: 0 },
                ))?;
            }
            // Finishing sorts the links into a second table.
            tables.set(links.bytes() + header.labels.bytes())?;
            source += 1;
        }
        if leaves.len() > limits::STATES {
            return Err(Limit::Memory);
        }
        let draft = Draft { initial: vec![0], links: links.into_inner(), ..Draft::new(header) };
        Ok(draft.with_final_states(leaves.iter().map(|it| it.accepts())).into_automaton())
    }
}

/// For a diagram, the row of its leaves in order, each with the letters that lead to it.
struct Guards<'a> {
    dfa: &'a Dfa,
    bdd: Bdd,
    entries: Charged<Vec<(Diagram, Function)>>,
    /// The entries of each branch; empty if they are not known.
    rows: Vec<Range<u32>>,
    remembered: Vec<u32>,
}

impl Guards<'_> {
    fn of_state(&mut self, state: u32) -> Result<Range<usize>, Limit> {
        if self.entries.len() > MOST_REMEMBERED {
            self.entries.clear();
            self.remembered.drain(..).for_each(|branch| self.rows[branch as usize] = 0..0);
        }
        self.row(self.dfa.roots[state as usize])
    }

    fn row(&mut self, diagram: Diagram) -> Result<Range<usize>, Limit> {
        if diagram == Diagram::REJECT {
            return Ok(0..0);
        } else if diagram.is_leaf() {
            self.entries.push((diagram, Function::TRUE))?;
            return Ok(self.entries.len() - 1..self.entries.len());
        }
        let known = &self.rows[diagram.index()];
        if !known.is_empty() {
            return Ok(known.start as usize..known.end as usize);
        }
        let Branch { proposition, sides } = self.dfa.branches[diagram.index()];
        let mut rows = [self.row(sides[0])?, self.row(sides[1])?];
        let start = self.entries.len();
        self.bdd.meter.tick(4 * (rows[0].len() + rows[1].len()))?;
        loop {
            let heads = rows.each_ref().map(|row| self.entries[row.clone()].first().copied());
            let Some(leaf) = heads.iter().flatten().map(|it| it.0).min() else { break };
            let [low, high] = [0, 1].map(|side| match heads[side] {
                Some((own, guard)) if own == leaf => {
                    rows[side].start += 1;
                    guard
                }
                _ => Function::FALSE,
            });
            self.entries.push((leaf, self.bdd.branch(proposition, low, high)?))?;
        }
        self.rows[diagram.index()] = start as u32..self.entries.len() as u32;
        self.remembered.push(diagram.index() as u32);
        Ok(start..self.entries.len())
    }
}
