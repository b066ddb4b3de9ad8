//! The search for a word of an alternating automaton.
//!
//! Removing alternation decides it, at a cost that is exponential several times over. Most automata
//! with a word have a short one, and most without one lose a game that asks less than a run does. So
//! the three take turns, with more work each time.

use std::sync::OnceLock;

use omegakit_automata_core::internal::letters::JointLabels;
use omegakit_automata_core::internal::{self, AsGraph, Graph};
use omegakit_automata_core::{
    Acceptance, AlternatingAutomaton, AnyAutomaton, Automaton, Budget, Error, LabelId, Lasso, trim,
};
use omegakit_support::effort::{
    ALTERNATION_EXACT_WEIGHT, ALTERNATION_FIRST_TURN, ALTERNATION_TURNS,
};
use omegakit_support::{Meter, NONE, Race, Rng};

use super::game::Game;
use super::{accepts, breakpoint, copy_with, miyano_hayashi, reduced_buchi};
use crate::intersection;

/// How many labels a random letter tries to satisfy. More of them give a run more choices.
const LABELS_PER_LETTER: usize = 16;

/// A word that `automaton`, which may be alternating and have any condition, accepts.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// With alternation, that of [`to_buchi`](crate::to_buchi) at worst.
///
/// ```
/// # use omegakit_automata_core::*;
/// let mut builder = AlternatingAutomaton::builder(Alphabet::letters(["a", "b"])?, Acceptance::all());
/// let ([p, q], b) = (builder.add_states(), builder.atom("b"));
/// builder.add_initial([p, q]).add_edge(p, LabelId::TRUE, [p]).add_edge(q, b, [q]);
/// let word = omegakit_constructions::accepted_word(builder.build()?, &Budget::unlimited())?;
/// assert_eq!(word.unwrap().to_string(), "cycle{b}");
/// # Ok::<(), Error>(())
/// ```
pub fn accepted_word(
    automaton: impl Into<AnyAutomaton>,
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    let automaton = automaton.into();
    if let AnyAutomaton::Nondeterministic(plain) = &automaton {
        return omegakit_automata_core::accepted_word(plain, budget);
    } else if automaton.is_finite() {
        return omegakit_automata_core::accepted_word(&automaton.to_finite()?, budget);
    }
    let mut everything = Automaton::builder(automaton.alphabet().clone(), Acceptance::all());
    let state = everything.add_state();
    everything.add_initial(state).add_edge(state, LabelId::TRUE, state);
    accepted_word_among(automaton, &everything.build()?, budget)
}

/// A word that both `automaton`, which may be alternating, and `words` accept.
///
/// # Errors
/// Fails if `budget` runs out, or only one of the two has named letters.
///
/// # Complexity
/// That of [`accepts`] if `words` spells one word, and of [`accepted_word`] at worst.
///
/// ```
/// # use omegakit_automata_core::*;
/// # use omegakit_constructions::{accepted_word_among, rank_complement};
/// let budget = Budget::unlimited();
/// let words = random::tabakov_vardi(&random::Config::new(2, 1), &budget)?;
/// assert_eq!(accepted_word_among(rank_complement(&words, &budget)?, &words, &budget)?, None);
/// # Ok::<(), Error>(())
/// ```
pub fn accepted_word_among(
    automaton: impl Into<AnyAutomaton>,
    words: &Automaton,
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    match automaton.into() {
        AnyAutomaton::Nondeterministic(plain) => {
            accepted_word(intersection(&plain, words, budget)?, budget)
        }
        finite if finite.is_finite() => accepted_word_among(finite.to_finite()?, words, budget),
        other => {
            words.graph().require_infinite("a product with an alternating automaton")?;
            Ok(search(&other.to_alternating(), words, budget)?.map(|word| word.shortened()))
        }
    }
}

fn search(
    automaton: &AlternatingAutomaton,
    words: &Automaton,
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    let Some(question) = Question::new(automaton, words, budget)? else { return Ok(None) };
    let mut rng = Rng::new(0);
    // If there is only one word, this settles it, however long it is.
    if let Some(word) = question.sample(1, &mut rng, budget)? {
        return Ok(Some(word));
    }
    let narrow = OnceLock::new();
    let latest = || narrow.get().unwrap_or(&question);
    let (mut samplings, mut narrowings) = (0..ALTERNATION_TURNS, 0..ALTERNATION_TURNS);
    let decide =
        |it: Option<&Question>, budget: &Budget| it.map(|it| it.decide(budget)).transpose();
    let mut race = Race::<Option<Lasso>, Error>::new(budget);
    race.enter("samples", |budget| match samplings.next() {
        Some(_) => Ok(latest().sample(usize::MAX, &mut rng, budget)?.map(Some)),
        None => Ok(None),
    });
    let narrowing = |budget: &Budget| {
        if narrowings.next().is_some() {
            let Some(narrowed) = question.narrowed(budget)? else { return Ok(Some(None)) };
            narrow.get_or_init(|| narrowed);
        }
        Ok(None)
    };
    race.enter("narrowing", narrowing).weight(ALTERNATION_EXACT_WEIGHT);
    // These are two rivals, because the narrow question may fit into memory where the wide one did not.
    race.enter("wide", |budget| decide(narrow.get().is_none().then_some(&question), budget))
        .weight(ALTERNATION_EXACT_WEIGHT);
    race.enter("narrow", |budget| decide(narrow.get(), budget))
        .weight(ALTERNATION_EXACT_WEIGHT)
        .after("narrowing");
    Ok(race.run_in_rounds(ALTERNATION_FIRST_TURN)?.expect("one of the last two does not give up"))
}

/// Whether two automata share a word. `words` is trimmed and has one.
struct Question {
    automaton: AlternatingAutomaton,
    words: Automaton,
}

impl Question {
    /// `None` if the game on the states of `words` shows that they share none.
    fn new(
        automaton: &AlternatingAutomaton,
        words: &Automaton,
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        let words = trim(words, budget)?.into_automaton();
        let (places, mut meter) = (words.graph(), Meter::new(budget));
        let mut labels = JointLabels::new(&[places, automaton.graph()], budget)?;
        let is_named = !labels.alphabet().is_propositional();
        let follow = |place: u32, label, next: &mut Vec<u32>| {
            meter.tick(4 * places.links[place].len())?;
            for link in &places.links[place] {
                let (own, other) = (labels.meaning(0, link.label), labels.meaning(1, label));
                let fits =
                    if is_named { own == other } else { labels.overlap(own, other)?.is_some() };
                next.extend(fits.then_some(link.target));
            }
            Ok(())
        };
        let mut starts = places.initial.clone();
        starts.retain(|&place| !places.links[place].is_empty());
        let game = Game::play(automaton.graph(), &starts, follow, budget)?;
        Ok(game.is_won.then(|| Self { automaton: game.winning_part(), words }))
    }

    /// The same question about only those words on which there is a run, accepting or not. That tells
    /// each branch of the game what the others need, and steers the samples.
    fn narrowed(&self, budget: &Budget) -> Result<Option<Self>, Error> {
        let mut runs = copy_with(self.automaton.graph(), |_| true);
        runs.header = runs.header.with_acceptance(Acceptance::all());
        runs.state_marks.fill(0);
        runs.links.iter_mut().for_each(|(_, link)| link.marks = 0);
        let safe = miyano_hayashi(&runs.into_alternating(), budget)?;
        Self::new(&self.automaton, &intersection(&self.words, &safe, budget)?, budget)
    }

    /// Plays the game on `count` random lassos, which slowly get longer.
    fn sample(&self, count: usize, rng: &mut Rng, budget: &Budget) -> Result<Option<Lasso>, Error> {
        let graphs = [self.words.graph(), self.automaton.graph()];
        let (mut labels, mut meter) = (JointLabels::new(&graphs, budget)?, Meter::new(budget));
        for tried in 0..count {
            let word = random_lasso(graphs, &mut labels, 1 + tried.isqrt(), rng, &mut meter)?;
            if accepts(&self.automaton, &word, budget)?
                && internal::accepts(&self.words, &word, budget)?
            {
                return Ok(Some(word));
            }
        }
        Ok(None)
    }

    /// Removes alternation, as far as the search for an accepting cycle leads.
    fn decide(&self, budget: &Budget) -> Result<Option<Lasso>, Error> {
        let buchi = reduced_buchi(&self.automaton, budget)?;
        breakpoint::shared_word(self.words.graph(), buchi.graph(), budget)
    }
}

/// A walk in `words`. Its prefix and its cycle go on for up to `scale` letters, and then until it closes.
fn random_lasso(
    [words, automaton]: [&Graph; 2],
    labels: &mut JointLabels,
    scale: usize,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Result<Lasso, Error> {
    let least_prefix = rng.below(scale);
    let least_length = least_prefix + 1 + rng.below(scale);
    // A game has a price of its own, however small it is.
    meter.tick(1024 + words.state_count())?;
    let (mut letters, mut first_visits) = (Vec::new(), vec![NONE; words.state_count()]);
    let (mut state, wishes) = (*rng.pick(&words.initial), automaton.links.items());
    let wish_count =
        if labels.alphabet().is_propositional() { LABELS_PER_LETTER.min(wishes.len()) } else { 0 };
    while letters.len() < least_length || first_visits[state as usize] == NONE {
        meter.tick(8 * LABELS_PER_LETTER)?;
        if letters.len() >= least_prefix && first_visits[state as usize] == NONE {
            first_visits[state as usize] = letters.len() as u32;
        }
        let link = rng.pick(&words.links[state]);
        let mut meaning = labels.meaning(0, link.label);
        for _ in 0..wish_count {
            let wish = labels.meaning(1, rng.pick(wishes).label);
            if let Some(unwished) = labels.remainder(meaning, wish)? {
                meaning = labels.remainder(meaning, unwished)?.unwrap_or(meaning);
            }
        }
        letters.push(labels.letter(meaning));
        state = link.target;
    }
    let cycle = letters.split_off(first_visits[state as usize] as usize);
    Ok(Lasso::new(letters, cycle)?.over(labels.alphabet()))
}
