//! Subsets of a list of formulas: their models, and their minimal cores.

use omegakit_automata_core::{Alphabet, Budget, Error, Lasso};
use omegakit_logic::Formula;
use omegakit_logic::internal::{Id, Pool};
use omegakit_ltl::internal::{Answer, Subsets};
use omegakit_ltl::satisfy_finite;

pub(super) struct Solver<'a> {
    /// The options, and last what always holds.
    formulas: &'a [Formula],
    alphabet: Alphabet,
    /// The search on finite words keeps nothing between calls, so they have none.
    incremental: Option<Subsets<'a>>,
}

impl<'a> Solver<'a> {
    /// For infinite words, `lowered` has the normal form of each of the `formulas`.
    pub(super) fn new(
        formulas: &'a [Formula],
        lowered: Option<&'a (Pool, Vec<Id>)>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let incremental = lowered.and_then(|(pool, roots)| {
            let (&fact, options) = roots.split_last()?;
            Some(Subsets::new(pool, fact, options, budget))
        });
        let alphabet = Alphabet::propositions(conjunction(formulas.iter()).propositions())?;
        Ok(Self { formulas, alphabet, incremental })
    }

    /// Decides the formulas at the `chosen` positions. A model has been replayed on them.
    pub(super) fn solve(&mut self, chosen: &[usize], budget: &Budget) -> Result<Answer, Error> {
        let whole =
            conjunction(chosen.iter().map(|&it| &self.formulas[it]).chain(self.formulas.last()));
        let answer = match &mut self.incremental {
            Some(solver) => solver.solve(chosen, budget)?,
            None => match satisfy_finite(&whole, budget)? {
                Some(word) => Answer::Model(Lasso::finite(word)?),
                None => Answer::Core(chosen.to_vec()),
            },
        };
        match answer {
            Answer::Model(word) if whole.holds_within(&word, budget)? => {
                Ok(Answer::Model(word.over(&self.alphabet)))
            }
            Answer::Model(_) => Err(Error::Internal("an example breaks a requirement".into())),
            core => Ok(core),
        }
    }
}

fn conjunction<'a>(formulas: impl Iterator<Item = &'a Formula>) -> Formula {
    formulas.fold(Formula::constant(true), |all, it| all & it.clone())
}

/// The search for a minimal set of options that has no model. It can be stopped and taken up again.
pub(super) struct Refutation {
    /// An option that each set has besides.
    given: Option<usize>,
    /// Sorted.
    candidates: Vec<usize>,
    is_refuted: bool,
    /// So many of the first candidates cannot be left out.
    needed: usize,
}

impl Refutation {
    pub(super) fn new(candidates: Vec<usize>, given: usize) -> Self {
        Self { given: Some(given), candidates, is_refuted: false, needed: 0 }
    }

    pub(super) fn of_core(candidates: Vec<usize>) -> Self {
        Self { given: None, candidates, is_refuted: true, needed: 0 }
    }

    /// The smallest set so far that is known to have no model.
    pub(super) fn core(&self) -> Option<&[usize]> {
        self.is_refuted.then_some(&self.candidates)
    }

    /// Leaves out one candidate after another. Each refutation drops all that it did not need.
    pub(super) fn minimise(
        &mut self,
        solver: &mut Solver<'_>,
        budget: &Budget,
    ) -> Result<(), Error> {
        while !self.is_refuted || self.needed < self.candidates.len() {
            let mut chosen = self.candidates.clone();
            if self.is_refuted {
                chosen.remove(self.needed);
            }
            chosen.extend(self.given);
            match solver.solve(&chosen, budget)? {
                Answer::Model(_) if self.is_refuted => self.needed += 1,
                Answer::Model(_) => break,
                Answer::Core(core) => {
                    self.candidates.retain(|it| core.contains(it));
                    self.is_refuted = true;
                }
            }
        }
        Ok(())
    }
}
