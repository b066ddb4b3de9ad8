//! The two automata of a question, and the forms of them that the preparing engines have made so far.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::{AnyAutomaton, Automaton, Budget, Error, Limit, trim};
use omegakit_constructions::internal::{
    Preparation, has_no_choice, word_in_dual, word_outside, word_outside_buchi,
};
use omegakit_constructions::to_buchi;
use omegakit_simulation::internal::{covers_initial, forward_on_labels};
use omegakit_support::{Pacer, attempt, effort, within_steps};

use super::board::{Board, MOST_MATRIX_BITS, Problem};
use super::{complement, shrink};
use crate::Config;
use crate::alignment::{Alignment, as_buchi};
use crate::pair::{Answer, Log, Pair, Verdict};

/// While the pair over numbered letters has at most this many steps for each edge of the input, its
/// engines do all that the symbolic product does, and faster.
const MOST_STEPS_PER_EDGE: usize = 8;

#[derive(Debug)]
pub(super) struct Question<'a> {
    pub(super) smaller: &'a AnyAutomaton,
    pub(super) larger: &'a AnyAutomaton,
    pub(super) config: &'a Config,
    /// Without alternation, trimmed, and not empty; with its own condition if it had no alternation.
    trimmed_smaller: OnceLock<Automaton>,
    buchi_smaller: OnceLock<Automaton>,
    buchi_larger: OnceLock<Automaton>,
    larger_has_no_choice: OnceLock<bool>,
    explicit: OnceLock<(Alignment, Arc<Board>)>,
    knows_a_word: AtomicBool,
    is_explicit_enough: Flag,
}

/// Withdraws an attempt once it is raised.
#[derive(Clone, Debug, Default)]
struct Flag(Arc<AtomicBool>);

impl Pacer for Flag {
    fn pace(&self, _: u64) -> Result<(), Limit> {
        if self.0.load(Relaxed) { Err(Limit::Withdrawn) } else { Ok(()) }
    }
}

impl<'a> Question<'a> {
    pub(super) fn new(
        smaller: &'a AnyAutomaton,
        larger: &'a AnyAutomaton,
        config: &'a Config,
    ) -> Self {
        Self {
            smaller,
            larger,
            config,
            trimmed_smaller: OnceLock::new(),
            buchi_smaller: OnceLock::new(),
            buchi_larger: OnceLock::new(),
            larger_has_no_choice: OnceLock::new(),
            explicit: OnceLock::new(),
            knows_a_word: AtomicBool::new(false),
            is_explicit_enough: Flag::default(),
        }
    }

    pub(super) fn board(&self) -> Option<&Arc<Board>> {
        self.explicit.get().map(|(_, board)| board)
    }

    /// Whether the smaller automaton has been seen to accept some word.
    pub(super) fn knows_a_word(&self) -> bool {
        self.knows_a_word.load(Relaxed)
    }

    pub(super) fn is_explicit_enough(&self) -> bool {
        self.is_explicit_enough.0.load(Relaxed)
    }

    /// `None` until someone has had the time to find out.
    pub(super) fn known_to_have_no_choice(&self) -> Option<bool> {
        self.larger_has_no_choice.get().copied()
    }

    pub(super) fn larger_has_no_choice(&self, budget: &Budget) -> Result<bool, Error> {
        let answer = self
            .known_to_have_no_choice()
            .map_or_else(|| has_no_choice(self.larger, budget), Ok)?;
        Ok(*self.larger_has_no_choice.get_or_init(|| answer))
    }

    pub(super) fn prepare_smaller(&self, budget: &Budget) -> Result<Option<Answer>, Error> {
        let trimmed = match self.smaller {
            AnyAutomaton::Nondeterministic(plain) => trim(plain, budget)?.into_automaton(),
            alternating => to_buchi(alternating, budget)?,
        };
        if trimmed.state_count() == 0 {
            return Ok(Some(Answer::Vacuous));
        }
        self.knows_a_word.store(true, Relaxed);
        self.trimmed_smaller.get_or_init(|| trimmed);
        Ok(None)
    }

    pub(super) fn trimmed_smaller(&self) -> &Automaton {
        self.trimmed_smaller.get().expect("the scheduler has waited for it")
    }

    /// Takes both automata as they are, for they are Büchi automata.
    pub(super) fn need_no_conversion(&self) {
        if let (AnyAutomaton::Nondeterministic(smaller), AnyAutomaton::Nondeterministic(larger)) =
            (self.smaller, self.larger)
        {
            self.trimmed_smaller.get_or_init(|| smaller.clone());
            self.buchi_larger.get_or_init(|| larger.clone());
        }
    }

    pub(super) fn buchi_smaller(&self, budget: &Budget) -> Result<&Automaton, Error> {
        let convert = || as_buchi(&self.trimmed_smaller().into(), budget);
        let buchi = self.buchi_smaller.get().map_or_else(convert, |known| Ok(known.clone()))?;
        Ok(self.buchi_smaller.get_or_init(|| buchi))
    }

    pub(super) fn buchi_larger(&self, budget: &Budget) -> Result<&Automaton, Error> {
        let buchi = self
            .buchi_larger
            .get()
            .map_or_else(|| as_buchi(self.larger, budget), |known| Ok(known.clone()))?;
        Ok(self.buchi_larger.get_or_init(|| buchi))
    }

    /// The product with the larger automaton's dual. Without a choice in it, that is no larger.
    pub(super) fn dual_product(
        &self,
        smaller: &Automaton,
        budget: &Budget,
    ) -> Result<Answer, Error> {
        if self.larger_has_no_choice(budget)? {
            Ok(word_outside(smaller, self.larger, budget)?.into())
        } else {
            Ok(word_in_dual(smaller, &self.larger.to_alternating(), budget)?.into())
        }
    }

    /// The product with the lazy complement, in which the smaller automaton keeps its condition and
    /// each state splits only its own labels.
    pub(super) fn symbolic_product(
        &self,
        smaller: &Automaton,
        budget: &Budget,
    ) -> Result<Answer, Error> {
        Ok(word_outside_buchi(smaller, self.buchi_larger(budget)?, Preparation::Thorough, budget)?
            .into())
    }

    /// Direct simulation without letter classes. It only proves.
    pub(super) fn symbolic_simulation(&self, budget: &Budget) -> Result<Option<Answer>, Error> {
        let (smaller, larger) =
            (self.buchi_smaller(budget)?.graph(), self.buchi_larger(budget)?.graph());
        if !smaller.header.alphabet.is_propositional()
            || smaller.state_count() * larger.state_count() > MOST_MATRIX_BITS
        {
            return Ok(None);
        }
        let relation = forward_on_labels(smaller, larger, budget)?;
        Ok(covers_initial(&relation, &smaller.initial, &larger.initial).then_some(Answer::Included))
    }

    /// Runs a symbolic engine until those for numbered letters can do its job.
    pub(super) fn until_explicit(
        &self,
        budget: &Budget,
        engine: impl FnOnce(&Budget) -> Result<Option<Answer>, Error>,
    ) -> Result<Option<Answer>, Error> {
        attempt(budget, self.is_explicit_enough.clone(), engine).map(Option::flatten)
    }

    pub(super) fn align(&self, budget: &Budget) -> Result<Option<Answer>, Error> {
        let (smaller, larger) =
            (self.buchi_smaller(budget)?.into(), self.buchi_larger(budget)?.into());
        let (alignment, pair) = Alignment::new(&smaller, &larger, true, budget)?;
        self.set_board(alignment, pair, budget, None)
    }

    /// Takes a first look at a trimmed pair and shrinks it. Unless that decides, it is left to the engines.
    pub(super) fn set_board(
        &self,
        mut alignment: Alignment,
        pair: Pair,
        budget: &Budget,
        mut log: Option<&mut Log>,
    ) -> Result<Option<Answer>, Error> {
        if pair.smaller.initial.is_empty() {
            return Ok(Some(Answer::Vacuous));
        }
        self.knows_a_word.store(true, Relaxed);
        let (allowance, problem) =
            (effort::INCLUSION_EXPLICIT_LOOK.of(pair.size()), Problem::new(pair));
        if self.config.only().is_none() {
            let look = |budget: &Budget| complement::from_initial_states(&problem, budget);
            let verdict = within_steps(budget, allowance, look)?.flatten();
            log.iter_mut().for_each(|log| {
                log.note("first look", if verdict.is_some() { "decided" } else { "open" })
            });
            if let Some(verdict) = verdict {
                return alignment.answer(verdict, budget).map(Some);
            }
        }
        let Some(pair) = shrink::cheaply(&problem.pair, budget)? else {
            log.iter_mut().for_each(|log| log.note("bisimulation", "decided"));
            return Ok(Some(Answer::Included));
        };
        log.iter_mut().for_each(|log| log.sizes("cheap steps", &pair));
        let edges: usize =
            [self.smaller, self.larger].iter().map(|side| side.graph().links.items().len()).sum();
        self.is_explicit_enough.0.store(pair.size() <= MOST_STEPS_PER_EDGE * edges, Relaxed);
        self.explicit.get_or_init(|| (alignment, Arc::new(Board::new(problem.pair, pair))));
        Ok(None)
    }

    /// The answer for a verdict on the board.
    pub(super) fn lift(self, verdict: Verdict, budget: &Budget) -> Result<Answer, Error> {
        let (mut alignment, _) =
            self.explicit.into_inner().expect("the verdict came from the board");
        alignment.answer(verdict, budget)
    }
}
