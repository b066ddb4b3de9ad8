//! Complementation.

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::support::Meter;
use omegakit_automata_core::internal::{AsGraph, Draft, Header, Link};
use omegakit_automata_core::{
    Acceptance, AlternatingAutomaton, AnyAutomaton, Automaton, Budget, Error, Label, LabelId,
    is_deterministic,
};
use omegakit_simulation::{self as simulation, Method};

use crate::alternation::{Ranking, miyano_hayashi, with_buchi_acceptance};
use crate::{to_buchi, to_parity};

/// The construction behind [`complement`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Negate the condition of a deterministic automaton, after determinising if need be; for a
    /// weak automaton that is the breakpoint construction. The result is reduced.
    #[default]
    Auto,
    /// [`rank_complement`], then Miyano–Hayashi.
    Rank,
}

/// How [`Algorithm::Rank`] reduces the alternating automaton in between.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Quotient {
    /// Not at all.
    None,
    /// By forward simulation.
    Forward,
    /// By the mediated preorder.
    #[default]
    Mediated,
}

/// Options for [`complement`]. They affect the size of the result, never its language.
#[derive(Clone, Debug, Default)]
pub struct Config {
    algorithm: Algorithm,
    quotient: Quotient,
}

impl Config {
    /// Chooses the construction.
    #[must_use]
    pub fn algorithm(mut self, algorithm: Algorithm) -> Self {
        self.algorithm = algorithm;
        self
    }

    /// Chooses the reduction inside [`Algorithm::Rank`]. [`Quotient::None`] also spares the final
    /// reduction of [`Algorithm::Auto`].
    #[must_use]
    pub fn quotient(mut self, quotient: Quotient) -> Self {
        self.quotient = quotient;
        self
    }
}

/// A Büchi automaton, with marks on states, for the words over the same alphabet that `automaton` rejects.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// 2^O(n log n) states for a Büchi automaton of n states; linear for a deterministic one.
///
/// ```
/// # use omegakit_automata_core::{Budget, accepted_word, random};
/// # use omegakit_constructions::{Config, complement, intersection};
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(5, 1), &budget)?;
/// let others = complement(&automaton, &Config::default(), &budget)?;
/// assert_eq!(accepted_word(&intersection(&automaton, &others, &budget)?, &budget)?, None);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn complement(
    automaton: impl Into<AnyAutomaton>,
    config: &Config,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let automaton = automaton.into();
    if config.algorithm == Algorithm::Rank {
        let mut alternating = rank_complement(automaton, budget)?;
        if config.quotient != Quotient::None {
            let method = if config.quotient == Quotient::Forward {
                Method::Forward
            } else {
                Method::Mediated
            };
            let reduction = simulation::reduce_alternating(
                &alternating,
                &simulation::Config::default().methods([method]),
                budget,
            )?;
            reduction.interrupted().map_or(Ok(()), Err)?;
            alternating = reduction.into_automaton();
        }
        return miyano_hayashi(&alternating, budget);
    }
    let deterministic = match automaton {
        AnyAutomaton::Nondeterministic(plain) if is_deterministic(&plain, budget)? => plain,
        other => to_parity(other, budget)?,
    };
    let buchi = to_buchi(negated(&deterministic, deterministic.alphabet(), budget)?, budget)?;
    if config.quotient == Quotient::None {
        return Ok(buchi);
    }
    Ok(simulation::reduce(&buchi, &simulation::Config::default(), budget)?.into_automaton())
}

/// The complement of a deterministic automaton: the negated condition, or a sink that every missing
/// edge leads to. `alphabet` starts with the names of the automaton and may have more.
///
/// # Errors
/// Fails if `budget` runs out.
pub fn negated(
    automaton: &Automaton,
    alphabet: &omegakit_automata_core::Alphabet,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let (graph, mut meter) = (automaton.graph(), Meter::new(budget));
    let sets = automaton.acceptance().sets();
    let condition = !automaton.acceptance().clone();
    let mut header = Header { name: None, alphabet: alphabet.clone(), ..graph.header.clone() };
    let accepted = [vec![]]
        .into_iter()
        .chain((0..sets).map(|set| vec![set]))
        .find(|marks| condition.accepts_cycle(&[marks]));
    header.acceptance =
        if accepted.is_some() { condition } else { Acceptance::inf(sets) | condition };
    let sink_marks = header.intern_marks(&mut accepted.unwrap_or(vec![sets]));
    let mut draft = Draft { state_marks: graph.state_marks.clone(), ..Draft::new(header) };
    let sink = draft.add_state(sink_marks);
    draft.initial.push(graph.initial.first().copied().unwrap_or(sink));
    for state in 0..=sink {
        let links = if state == sink { &[][..] } else { &graph.links[state] };
        draft.links.extend(
            links.iter().map(|link| (state, Link { marks: graph.own_marks(link), ..*link })),
        );
        let (labels, read): (_, Vec<LabelId>) =
            (&mut draft.header.labels, links.iter().map(|link| link.label).collect());
        let missing = if alphabet.is_propositional() {
            let any = labels.or(&read);
            vec![labels.not(any)]
        } else {
            let letters = (0..alphabet.names().len() as u32).map(|letter| labels.atom(letter));
            letters.filter(|letter| read.binary_search(letter).is_err()).collect()
        };
        meter.grow::<[u32; 8]>(links.len() + missing.len())?;
        let missing = missing.into_iter().filter(|&label| labels.get(label) != Label::False);
        draft.links.extend(missing.map(|label| (state, Link { label, target: sink, marks: 0 })));
    }
    Ok(draft.into_automaton())
}

/// Kupferman and Vardi's weak alternating automaton for the words that `automaton` rejects. Its
/// states are the reachable pairs of a state and a rank up to twice the number of states.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// Quadratically many states, but the edges grow exponentially with the successors on one letter.
///
/// ```
/// # use omegakit_automata_core::*;
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(4, 1), &budget)?;
/// let others = omegakit_constructions::rank_complement(&automaton, &budget)?;
/// let word = Lasso::new([], [Letter::valuation(["p0"])])?;
/// assert_ne!(others.accepts(&word)?, automaton.accepts(&word)?);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn rank_complement(
    automaton: impl Into<AnyAutomaton>,
    budget: &Budget,
) -> Result<AlternatingAutomaton, Error> {
    let buchi = to_buchi(automaton, budget)?;
    let mut classes = LetterClasses::new(&[buchi.graph()], budget)?;
    let (nba, mut meter) = (Nba::new(&buchi, &classes, 0, budget)?, Meter::new(budget));
    // The dual: all runs at once, and each must accept finitely often.
    let mut dual = Draft::new(Header::new(classes.alphabet().clone(), Acceptance::co_buchi()));
    let (marked, mut steps) = (dual.header.intern_marks(&mut vec![0]), Vec::new());
    dual.initial = vec![dual.conjunction(&mut nba.initial.clone())];
    for state in nba.states() {
        dual.add_state(if nba.accepts_at(state) { marked } else { 0 });
        meter.grow::<[u32; 8]>(classes.count())?;
        for letter in 0..classes.count() as u32 {
            let all = dual.conjunction(
                &mut nba.lts.on(state, letter).iter().map(|step| step.target).collect(),
            );
            steps.push((state, Link::unlabelled(all, 0), letter));
        }
    }
    classes.add_links(&mut dual, steps.into_iter())?;
    with_buchi_acceptance(dual.into_alternating().graph(), Ranking::Global, budget)
}
