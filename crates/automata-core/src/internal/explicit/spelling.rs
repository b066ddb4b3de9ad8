//! Between symbolic automata and transition systems over letter classes.

use super::{Lts, Step};
use crate::internal::letters::{LetterClasses, LocalLetters};
use crate::internal::{Draft, Graph, Link};
use crate::{Acceptance, Budget, Limit};
use omegakit_support::{Charge, Charged, Csr, Meter, sort_unique};

impl LetterClasses {
    /// One step for each class of each edge, to the edge's target.
    pub fn spell_out(&self, graph: &Graph, operand: usize, budget: &Budget) -> Result<Lts, Limit> {
        self.spell_out_with(graph, operand, budget, |link| link.target)
    }

    /// One step for each class of each edge, to whatever `target` makes of the edge.
    pub fn spell_out_with(
        &self,
        graph: &Graph,
        operand: usize,
        budget: &Budget,
        mut target: impl FnMut(&Link) -> u32,
    ) -> Result<Lts, Limit> {
        let total: usize =
            graph.links.items().iter().map(|link| self.of(operand, link.label).len()).sum();
        let mut meter = Meter::new(budget);
        let (mut steps, mut row) = (Charged::<Csr<Step>>::new(budget), Vec::new());
        // Most uses keep a second copy, reversed or renamed.
        let _copy = Charge::of::<Step>(total, budget)?;
        steps.room((graph.state_count(), total))?;
        for links in graph.links.rows() {
            for link in links {
                let target = target(link);
                row.extend(
                    self.of(operand, link.label).iter().map(|&letter| Step { letter, target }),
                );
            }
            meter.tick(1 + 4 * row.len())?;
            sort_unique(&mut row);
            Csr::push_row(&mut steps, row.drain(..));
        }
        Ok(Lts { steps: steps.into_inner(), letters: self.count() })
    }

    /// The states and labelled edges of a Büchi automaton over these classes, with the name of `like`.
    pub fn buchi_draft(
        &mut self,
        lts: &Lts,
        accepting: &[bool],
        like: &Graph,
    ) -> Result<Draft, Limit> {
        let mut header = like.header.blank(self.alphabet().clone(), Acceptance::buchi());
        let marked = header.intern_marks(&mut vec![0]);
        let state_marks =
            accepting.iter().map(|&accepts| if accepts { marked } else { 0 }).collect();
        let mut draft = Draft { state_marks, ..Draft::new(header) };
        let steps = lts.triples().map(|it| (it.source, Link::unlabelled(it.target, 0), it.letter));
        self.add_links(&mut draft, steps)?;
        Ok(draft)
    }
}

impl LocalLetters {
    /// One step for each edge, with the number of its label as the letter.
    pub fn spell_out(
        &mut self,
        graph: &Graph,
        operand: usize,
        mut target: impl FnMut(&Link) -> u32,
    ) -> Lts {
        let mut steps = Csr::default();
        for links in graph.links.rows() {
            let step = |link: &Link| {
                Some(Step { letter: self.number(operand, link.label)?, target: target(link) })
            };
            steps.push_row(links.iter().filter_map(step));
        }
        Lts { steps: steps.into_sets(), letters: self.count() }
    }
}
