use std::fmt;

use crate::internal::explicit::{Path, WordProduct};
use crate::internal::letters::LetterTable;
use crate::{Automaton, Budget, Error, Lasso, Letter, StateId};

/// An accepting run on a word: each step is a state and the letter that is read from it.
///
/// The cycle of the run may go round the cycle of the word several times.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Run {
    prefix: Vec<(StateId, Letter)>,
    cycle: Vec<(StateId, Letter)>,
    /// The position among the automaton's edges of each step.
    pub(crate) links: Vec<u32>,
}

impl Run {
    /// The steps from an initial state to the cycle.
    #[must_use]
    pub fn prefix(&self) -> &[(StateId, Letter)] {
        &self.prefix
    }

    /// The steps that repeat. There is at least one, unless the word is finite.
    #[must_use]
    pub fn cycle(&self) -> &[(StateId, Letter)] {
        &self.cycle
    }
}

/// Like a word, with the number of the state before each letter: `0 a; cycle{1 b; 2 a}`.
impl fmt::Display for Run {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, (state, letter)) in self.prefix.iter().enumerate() {
            write!(
                f,
                "{state} {letter}{}",
                if position + 1 < self.links.len() { "; " } else { "" }
            )?;
        }
        for (position, (state, letter)) in self.cycle.iter().enumerate() {
            write!(f, "{}{state} {letter}", if position == 0 { "cycle{" } else { "; " })?;
        }
        f.write_str(if self.cycle.is_empty() { "" } else { "}" })
    }
}

/// Finds an accepting run of `automaton` on `word`, or `None` if it rejects the word.
///
/// # Errors
/// Fails if `budget` runs out, or only one of the two has named letters, or is finite.
///
/// # Complexity
/// That of [`accepted_word`](crate::accepted_word) on the product of the automaton and the word.
///
/// ```
/// # use omegakit_automata_core::*;
/// let mut builder = Automaton::builder(Alphabet::letters(["a"])?, Acceptance::all());
/// let state = builder.add_state();
/// builder.add_initial(state).add_edge(state, LabelId::TRUE, state);
/// let word = Lasso::new([], [Letter::named("a")])?;
/// let run = accepting_run(&builder.build()?, &word, &Budget::unlimited())?.unwrap();
/// assert_eq!(run.cycle(), [(state, Letter::named("a"))]);
/// assert_eq!(run.to_string(), "cycle{0 a}");
/// # Ok::<(), Error>(())
/// ```
pub fn accepting_run(
    automaton: &Automaton,
    word: &Lasso,
    budget: &Budget,
) -> Result<Option<Run>, Error> {
    let table = LetterTable::new(&automaton.0, word, budget)?;
    if word.is_finite() {
        let steps =
            crate::finite::accepting_steps(&automaton.0, &table, word.prefix().len(), budget)?;
        return Ok(steps.map(|steps| Run {
            prefix: steps.iter().map(|it| StateId(it.0)).zip(word.letters().cloned()).collect(),
            cycle: Vec::new(),
            links: steps.iter().map(|it| it.1).collect(),
        }));
    }
    let product =
        WordProduct { graph: &automaton.0, prefix: word.prefix().len(), cycle: word.cycle().len() };
    let path = product.accepting_path(|position, label| table.reads(position, label), budget)?;
    Ok(path.map(|Path { prefix, cycle }| {
        let links = prefix.iter().chain(&cycle).map(|visit| visit.link).collect();
        let letters: Vec<&Letter> = word.letters().take(product.prefix + product.cycle).collect();
        let [prefix, cycle] = [prefix, cycle].map(|visits| {
            let steps = visits.into_iter();
            steps
                .map(|visit| (StateId(visit.state), letters[visit.position as usize].clone()))
                .collect()
        });
        Run { prefix, cycle, links }
    }))
}
