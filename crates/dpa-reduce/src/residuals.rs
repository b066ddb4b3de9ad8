//! The automaton of the languages of the states, which every deterministic automaton of the language maps onto.

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::explicit::{Lts, Step, Triple};
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::{Automaton, Budget, Error, Limit};
use omegakit_support::{Charged, Csr, Meter, Partition};

use crate::dpa::Dpa;
use crate::language::language;

/// The right congruence of a language.
#[derive(Debug)]
pub struct Residuals {
    /// The class of each state of the automaton.
    pub classes: Partition,
    /// The steps between the classes.
    pub lts: Lts,
}

impl Residuals {
    /// Those of `dpa`.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn of(dpa: &Dpa, budget: &Budget) -> Result<Self, Limit> {
        let classes = language(dpa, budget)?;
        let between = |it: Triple| Triple {
            source: classes.block[it.source as usize],
            target: classes.block[it.target as usize],
            ..it
        };
        Ok(Self {
            lts: Lts::new(classes.count, dpa.lts.letters, dpa.lts.triples().map(between)),
            classes,
        })
    }
}

/// The steps of a deterministic automaton, which is this `operand` of the `letters`, and the number of the marks of each.
pub(crate) fn steps_of(
    automaton: &Automaton,
    letters: &LetterClasses,
    operand: usize,
    budget: &Budget,
) -> Result<(Lts, Vec<u32>), Limit> {
    let (graph, mut meter) = (automaton.graph(), Meter::new(budget));
    let (mut steps, mut marks, mut row) =
        (Charged::<Csr<Step>>::new(budget), Vec::new(), Vec::new());
    for links in graph.links.rows() {
        for link in links {
            row.extend(
                letters
                    .of(operand, link.label)
                    .iter()
                    .map(|&letter| (letter, link.target, link.marks)),
            );
        }
        meter.tick(1 + 4 * row.len())?;
        row.sort_unstable();
        row.dedup_by_key(|it| it.0);
        marks.extend(row.iter().map(|it| it.2));
        steps.push_row(row.drain(..).map(|(letter, target, _)| Step { letter, target }))?;
    }
    Ok((Lts { steps: steps.into_inner(), letters: letters.count() }, marks))
}

impl Dpa {
    /// A deterministic parity automaton without useless states, which is this `operand` of the `letters`.
    ///
    /// # Errors
    /// Fails if it has no parity condition, or `budget` runs out.
    pub fn of(
        automaton: &Automaton,
        letters: &LetterClasses,
        operand: usize,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (graph, (lts, marks)) =
            (automaton.graph(), steps_of(automaton, letters, operand, budget)?);
        let condition = graph.header.formula().priorities();
        let condition =
            condition.ok_or_else(|| Error::Internal("a parity condition was expected".into()))?;
        let priorities =
            marks.into_iter().map(|it| condition.of(&graph.header.marks[it])).collect();
        Ok(Self {
            lts,
            priorities,
            is_state_based: false,
            lowest: 0,
            initial: graph.initial.first().copied(),
        })
    }
}
