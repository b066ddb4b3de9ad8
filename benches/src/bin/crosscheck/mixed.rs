//! Near-equal pairs with any acceptance on both sides, alternation, and many propositions.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use omegakit::inclusion::{self, Config, Outcome};
use omegakit::{Acceptance, AnyAutomaton, Automaton, Budget, Error, Lasso, Letter, constructions};
use omegakit_support::Rng;

use crate::generate::{acceptance, alternating, automaton, mutated, propositions};
use crate::spot::{Spot, text};
use crate::{GROUP, Result, oracle};

/// A pair that takes longer than this, and so many times as long as Spot does, is reported.
const SLOW: Duration = Duration::from_millis(100);
const SLOW_FACTOR: u32 = 5;
const PATIENCE: Duration = Duration::from_secs(5);
/// The words on which the oracle tries a yes.
const WORDS: usize = 40;

type Counts = BTreeMap<String, usize>;

pub fn check_group(rng: &mut Rng, spot: &Spot, counts: &mut Counts) -> Result<()> {
    let (count, states) = if rng.below(3) == 0 {
        (20 + rng.below(11), 2 + rng.below(12))
    } else {
        (2 + rng.below(2), 2 + rng.below(9))
    };
    let (alphabet, width) = (propositions(count)?, if count < 20 { "few" } else { "20 or more" });
    let (kind, condition, spare) = (rng.below(8), acceptance(rng), rng.below(4));
    if kind == 0 {
        return check_alternating(rng, counts);
    }
    let model = automaton(rng, &alphabet, condition, states, if kind == 1 { 0 } else { spare })?;
    let (shape, larger): (_, AnyAutomaton) = if kind == 1 {
        ("universal", alternating(rng, &model, 1)?.into())
    } else {
        ("nondeterministic", model.clone().into())
    };
    let smallers = (0..GROUP).map(|index| {
        let relative = relative(rng, &model)?;
        mutated(rng, &relative, index % 3, &index.to_string())
    });
    let smallers = smallers.collect::<Result<Vec<_>>>()?;
    let included = spot.matching("included-in", &larger, &smallers)?;
    for (index, smaller) in smallers.iter().enumerate() {
        let (outcome, time) = timed(smaller, &larger)?;
        let expected = included.contains(&index.to_string());
        if outcome.as_ref().is_some_and(|outcome| outcome.holds() != expected) {
            return Err(
                format!("Spot disagrees on automaton {index} in {}", spot.0.display()).into()
            );
        }
        let verdict =
            outcome.map_or("undecided", |_| if expected { "included" } else { "not included" });
        *counts.entry(format!("mixed, {width} propositions, B {shape}: {verdict}")).or_default() +=
            1;
        if time > SLOW {
            report_if_slower(smaller, &larger, time, spot, counts)?;
        }
    }
    Ok(())
}

/// An automaton with the words of `model`, or most of them, and often with another condition.
fn relative(rng: &mut Rng, model: &Automaton) -> Result<Automaton> {
    let (budget, condition, states) = (Budget::unlimited(), acceptance(rng), 1 + rng.below(3));
    let other = automaton(rng, model.alphabet(), condition, states, 1)?;
    Ok(match rng.below(6) {
        0 => model.clone(),
        1 => constructions::to_buchi(model, &budget)?,
        2 => constructions::union(model, &other, &budget)?,
        _ => constructions::intersection(model, &other, &budget)?,
    })
}

fn timed(
    smaller: impl Into<AnyAutomaton>,
    larger: impl Into<AnyAutomaton>,
) -> Result<(Option<Outcome>, Duration)> {
    let (start, budget) =
        (Instant::now(), Budget::unlimited().with_timeout(PATIENCE).with_memory(2 << 30));
    match inclusion::check(smaller, larger, &Config::default(), &budget) {
        Err(Error::Limit(_)) => Ok((None, start.elapsed())),
        outcome => Ok((Some(outcome?), start.elapsed())),
    }
}

fn report_if_slower(
    smaller: &Automaton,
    larger: &AnyAutomaton,
    time: Duration,
    spot: &Spot,
    counts: &mut Counts,
) -> Result<()> {
    let start = Instant::now();
    if spot.matching("included-in", larger, std::slice::from_ref(smaller)).is_ok()
        && time > SLOW_FACTOR * start.elapsed()
    {
        let (theirs, count) =
            (start.elapsed(), counts.entry("mixed, much slower than Spot".into()).or_default());
        let stem = format!("{}-slow-{count}", spot.0.display());
        std::fs::write(format!("{stem}.A.hoa"), text(smaller)?)?;
        std::fs::write(format!("{stem}.B.hoa"), omegakit::formats::to_hoa(larger)?)?;
        println!("{time:.2?} against Spot's {theirs:.2?}: {stem}.*");
        *count += 1;
    }
    Ok(())
}

/// Spot refuses these, so the oracle replays each no, and tries random words on each yes.
fn check_alternating(rng: &mut Rng, counts: &mut Counts) -> Result<()> {
    let alphabet = propositions(2)?;
    for index in 0..GROUP {
        let (condition, states) =
            (rng.pick(&[Acceptance::buchi(), Acceptance::co_buchi()]).clone(), 2 + rng.below(3));
        let model = automaton(rng, &alphabet, condition, states, 2)?;
        let copy = mutated(rng, &model, index % 2, "copy")?;
        let (smaller, larger) =
            (alternating(rng, &copy, index % 4)?, alternating(rng, &model, index % 3)?);
        let separates =
            |word: &Lasso| oracle::accepts(&smaller, word) && !oracle::accepts(&larger, word);
        let mut letters = |least: usize| {
            Vec::from_iter(
                (0..least + rng.below(4))
                    .map(|_| Letter::valuation(alphabet.names().filter(|_| rng.below(2) == 0))),
            )
        };
        let mut words = (0..WORDS).flat_map(|_| Lasso::new(letters(0), letters(1)));
        let verdict = match timed(&smaller, &larger)?.0.as_ref().map(Outcome::counterexample) {
            None => "undecided",
            Some(None) if !words.any(|word| separates(&word)) => "included",
            Some(Some(word)) if separates(word) => "not included",
            _ => return Err(format!("the oracle disagrees on {smaller:?} in {larger:?}").into()),
        };
        *counts.entry(format!("mixed, both alternating, by the oracle: {verdict}")).or_default() +=
            1;
    }
    Ok(())
}
