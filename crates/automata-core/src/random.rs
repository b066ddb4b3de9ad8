//! Seeded random automata. A seed gives the same automaton on every machine.

use crate::internal::{Draft, Header, LabelIndex, Link};
use crate::{Acceptance, Alphabet, AlternatingAutomaton, Automaton, Budget, Error, Parity, limits};
use omegakit_support::{Charge, Meter, Rng};

/// The size and shape of a random automaton or arena.
#[derive(Clone, Debug)]
pub struct Config {
    states: usize,
    seed: u64,
    letters: usize,
    named: bool,
    transition_density: f64,
    acceptance_density: f64,
    priorities: u32,
    max_degree: usize,
}

impl Config {
    /// This many states or vertices, two letters, the densities 2 and 0.5, four priorities, and up to
    /// three successors.
    #[must_use]
    pub fn new(states: usize, seed: u64) -> Self {
        Self {
            states,
            seed,
            letters: 2,
            named: false,
            transition_density: 2.0,
            acceptance_density: 0.5,
            priorities: 4,
            max_degree: 3,
        }
    }

    /// Uses this many letters: the first valuations of as few propositions `p0`, `p1`, … as will do.
    #[must_use]
    pub fn letters(mut self, count: usize) -> Self {
        self.letters = count;
        self
    }

    /// Uses the named letters `a0`, `a1`, … in place of valuations.
    #[must_use]
    pub fn named_letters(mut self, named: bool) -> Self {
        self.named = named;
        self
    }

    /// Sets the number of edges per state and letter.
    #[must_use]
    pub fn transition_density(mut self, density: f64) -> Self {
        self.transition_density = density;
        self
    }

    /// Sets the share of the states that accept.
    #[must_use]
    pub fn acceptance_density(mut self, density: f64) -> Self {
        self.acceptance_density = density;
        self
    }

    /// Sets the number of priorities of a parity automaton or an arena.
    #[must_use]
    pub fn priorities(mut self, count: u32) -> Self {
        self.priorities = count;
        self
    }

    /// Sets the most successors that a vertex of an arena has.
    #[must_use]
    pub fn max_degree(mut self, count: usize) -> Self {
        self.max_degree = count;
        self
    }

    /// The vertices, priorities, degree and seed, for the crate that has the arenas.
    #[doc(hidden)]
    #[must_use]
    pub fn arena_figures(&self) -> (usize, u32, usize, u64) {
        (self.states, self.priorities, self.max_degree, self.seed)
    }

    fn edges_per_letter(&self) -> usize {
        (self.transition_density * self.states as f64).round() as usize
    }

    /// A draft with the states, the label of each letter, and the charge for all edges.
    fn start(
        &self,
        acceptance: Acceptance,
        budget: &Budget,
    ) -> Result<(Draft, Vec<LabelIndex>, Charge), Error> {
        let rules = [
            ((1..=limits::STATES).contains(&self.states), "the number of states is out of range"),
            (
                (1..=1 << 20).contains(&self.letters),
                "the number of letters must be from 1 to 1048576",
            ),
            (
                (0.0..=f64::from(u32::MAX)).contains(&self.transition_density),
                "the transition density is out of range",
            ),
            (
                (0.0..=1.0).contains(&self.acceptance_density),
                "the acceptance density must be from 0 to 1",
            ),
        ];
        if let Some((_, rule)) = rules.into_iter().find(|(holds, _)| !holds) {
            return Err(Error::Invalid(rule.into()));
        }
        let edges = self.edges_per_letter().max(self.states).saturating_mul(self.letters);
        if edges > i32::MAX as usize {
            return Err(Error::Invalid(format!("{edges} edges are too many")));
        }
        // The draft, its sorted copy, and the sample that the edges are drawn into.
        let charge = Charge::of::<((u32, Link), Link, [usize; 2])>(edges, budget)?;
        let bits = self.letters.next_power_of_two().ilog2();
        let alphabet = if self.named {
            Alphabet::letters((0..self.letters).map(|letter| format!("a{letter}")))?
        } else {
            Alphabet::propositions((0..bits).map(|bit| format!("p{bit}")))?
        };
        let mut draft = Draft::new(Header::new(alphabet, acceptance));
        draft.state_marks.resize(self.states, 0);
        let pool = &mut draft.header.labels;
        let labels = (0..self.letters as u32).map(|letter| {
            if self.named {
                return pool.atom(letter);
            }
            let literals: Vec<_> =
                (0..bits).map(|bit| pool.literal(bit, letter >> bit & 1 == 1)).collect();
            pool.and(&literals)
        });
        let labels = labels.collect();
        Ok((draft, labels, charge))
    }

    fn mark_accepting(&self, draft: &mut Draft, rng: &mut Rng) {
        let marked = draft.header.intern_marks(&mut vec![0]);
        let count = (self.acceptance_density * self.states as f64).round() as usize;
        let count = count.max(usize::from(self.acceptance_density > 0.0));
        rng.sample(count, self.states)
            .into_iter()
            .for_each(|state| draft.state_marks[state] = marked);
    }
}

/// A Büchi automaton in the model of Tabakov and Vardi, "Experimental evaluation of classical
/// automata constructions": each letter has a fixed number of different, uniformly chosen edges.
///
/// # Errors
/// Fails if a figure in `config` is out of range, or `budget` runs out.
///
/// # Complexity
/// Near-linear in the result.
///
/// ```
/// # use omegakit_automata_core::{Budget, random};
/// let automaton = random::tabakov_vardi(&random::Config::new(10, 7), &Budget::unlimited())?;
/// assert_eq!(automaton.edge_count(), 40);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn tabakov_vardi(config: &Config, budget: &Budget) -> Result<Automaton, Error> {
    let (mut rng, mut meter, states) = (Rng::new(config.seed), Meter::new(budget), config.states);
    let (mut draft, labels, _charge) = config.start(Acceptance::buchi(), budget)?;
    config.mark_accepting(&mut draft, &mut rng);
    draft.initial.push(0);
    for label in labels {
        for pair in rng.sample(config.edges_per_letter(), states.saturating_mul(states)) {
            meter.tick(16)?;
            draft.links.push((
                (pair / states) as u32,
                Link { label, target: (pair % states) as u32, marks: 0 },
            ));
        }
    }
    Ok(draft.into_automaton())
}

/// An alternating Büchi automaton whose edges have one to three uniformly chosen targets.
///
/// # Errors
/// Fails if a figure in `config` is out of range, or `budget` runs out.
///
/// # Complexity
/// Linear in the result.
///
/// ```
/// # use omegakit_automata_core::*;
/// let automaton = random::alternating(&random::Config::new(10, 7), &Budget::unlimited())?;
/// assert_eq!(automaton.state_count(), 10);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn alternating(config: &Config, budget: &Budget) -> Result<AlternatingAutomaton, Error> {
    let (mut rng, mut meter, states) = (Rng::new(config.seed), Meter::new(budget), config.states);
    let (mut draft, labels, _charge) = config.start(Acceptance::buchi(), budget)?;
    config.mark_accepting(&mut draft, &mut rng);
    draft.initial = vec![draft.conjunction(&mut vec![0])];
    for label in labels {
        for _ in 0..config.edges_per_letter() {
            meter.tick(16)?;
            let target = draft
                .conjunction(&mut (0..=rng.below(3)).map(|_| rng.below(states) as u32).collect());
            draft.links.push((rng.below(states) as u32, Link { label, target, marks: 0 }));
        }
    }
    Ok(draft.into_alternating())
}

/// A deterministic "parity min even" automaton with uniformly chosen targets and state priorities.
///
/// # Errors
/// Fails if a figure in `config` is out of range, or `budget` runs out.
///
/// # Complexity
/// Linear in the result.
///
/// ```
/// # use omegakit_automata_core::*;
/// let automaton = random::parity(&random::Config::new(10, 7).priorities(3), &Budget::unlimited())?;
/// assert_eq!(automaton.acceptance(), &Acceptance::parity(Parity::MinEven, 3));
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn parity(config: &Config, budget: &Budget) -> Result<Automaton, Error> {
    if !(1..=limits::ACCEPTANCE_SETS).contains(&config.priorities) {
        return Err(Error::Invalid("the number of priorities is out of range".into()));
    }
    let (mut rng, mut meter) = (Rng::new(config.seed), Meter::new(budget));
    let (mut draft, labels, _charge) =
        config.start(Acceptance::parity(Parity::MinEven, config.priorities), budget)?;
    draft.initial.push(0);
    for state in 0..config.states {
        meter.tick(4 * labels.len())?;
        draft.state_marks[state] =
            draft.header.intern_marks(&mut vec![rng.below(config.priorities as usize) as u32]);
        for &label in &labels {
            draft.links.push((
                state as u32,
                Link { label, target: rng.below(config.states) as u32, marks: 0 },
            ));
        }
    }
    Ok(draft.into_automaton())
}
