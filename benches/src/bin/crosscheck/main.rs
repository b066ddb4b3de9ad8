//! Checks generated inputs against Spot: `crosscheck PAIRS AUTOMATA MIXED [SEED]`, with `autfilt` on the path.
//!
//! Each of the Büchi PAIRS goes through every inclusion engine alone, the portfolio and Spot. Each of the
//! AUTOMATA is reduced, complemented and determinised, and Spot checks the results. The MIXED pairs have
//! any acceptance, alternation and many propositions, and are also timed.

mod generate;
mod mixed;
mod oracle;
mod spot;

use std::collections::BTreeMap;
use std::time::Duration;

use omegakit::inclusion::{self, Algorithm, Config};
use omegakit::{Automaton, Budget, Error, constructions, random};
use omegakit_support::Rng;

use spot::{GaveUp, Spot};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Spot complements the right side once for all left sides of a group.
const GROUP: usize = 100;
/// A single engine may be hopeless on a pair that another finds easy.
const ENGINE_TIME: Duration = Duration::from_millis(5);

fn main() -> Result<()> {
    let numbers: Vec<usize> =
        std::env::args().skip(1).map(|text| text.parse()).collect::<std::result::Result<_, _>>()?;
    let [pairs, automata, mixed, ref seed @ ..] = numbers[..] else {
        return Err("usage: crosscheck PAIRS AUTOMATA MIXED [SEED]".into());
    };
    let mut rng = Rng::new(seed.first().map_or(0, |&seed| seed as u64));
    let spot =
        Spot(std::env::temp_dir().join(format!("omegakit-crosscheck-{}", std::process::id())));
    std::fs::create_dir_all(&spot.0)?;
    let mut counts = BTreeMap::new();
    let skipped_automata = repeat(automata, || check_constructions(&mut rng, &spot))?;
    let skipped_groups =
        repeat(pairs.div_ceil(GROUP), || check_group(&mut rng, &spot, &mut counts))?
            + repeat(mixed.div_ceil(GROUP), || mixed::check_group(&mut rng, &spot, &mut counts))?;
    println!(
        "Spot gave up on {skipped_automata} more automata and {} more pairs",
        skipped_groups * GROUP
    );
    println!("{automata} automata: Spot confirms each reduction, complement and determinisation");
    counts.iter().for_each(|(name, count)| println!("{name}: {count} pairs"));
    println!("no disagreement");
    Ok(std::fs::remove_dir_all(&spot.0)?)
}

/// Runs `check` until it has passed `count` times, and returns how often Spot gave up.
fn repeat(count: usize, mut check: impl FnMut() -> Result<()>) -> Result<usize> {
    let (mut passed, mut skipped) = (0, 0);
    while passed < count {
        match check() {
            Err(error) if error.is::<GaveUp>() => skipped += 1,
            result => passed += result.map(|()| 1)?,
        }
    }
    Ok(skipped)
}

fn tabakov_vardi(rng: &mut Rng, states: usize) -> Result<Automaton> {
    let config = random::Config::new(states, rng.word())
        .transition_density(*rng.pick(&[1.0, 1.2, 1.4, 1.6, 2.0, 2.5]))
        .acceptance_density(*rng.pick(&[0.1, 0.3, 0.5, 0.9]));
    Ok(random::tabakov_vardi(&config, &Budget::unlimited())?)
}

/// A copy in which a few edges and marks have changed, and so is often, but not plainly, included.
fn mutated(rng: &mut Rng, model: &Automaton, changes: usize, name: &str) -> Result<Automaton> {
    let mut builder = model.derive();
    let states: Vec<_> = model.states().map(|_| builder.add_state()).collect();
    for state in model.initial_states() {
        builder.add_initial(state);
    }
    for &state in &states {
        if model.state_marks(state).is_empty() == (rng.below(3 * states.len()) < changes) {
            builder.mark_state(state, 0);
        }
    }
    for edge in model.edges() {
        let target = if rng.below(model.edge_count()) < changes {
            *rng.pick(&states)
        } else {
            edge.target()
        };
        if rng.below(model.edge_count()) >= 2 * changes {
            builder.add_edge(edge.source(), edge.label(), target);
        }
    }
    builder.set_name(name);
    Ok(builder.build()?)
}

fn check_group(rng: &mut Rng, spot: &Spot, counts: &mut BTreeMap<String, usize>) -> Result<()> {
    let size = |rng: &mut Rng| 5 + rng.below(26).min(rng.below(26));
    let states = size(rng);
    let larger = tabakov_vardi(rng, states)?;
    let mut smallers = Vec::new();
    for index in 0..GROUP {
        let states = size(rng);
        let (model, changes) = if index % 4 == 0 {
            (tabakov_vardi(rng, states)?, 0)
        } else {
            (larger.clone(), index % 4)
        };
        smallers.push(mutated(rng, &model, changes, &index.to_string())?);
    }
    let included = spot.matching("included-in", &larger, &smallers)?;
    let mut configs: Vec<(&str, Config)> = inclusion::engine_names()
        .filter_map(|name| Some((name, Algorithm::Alone(inclusion::Engine::named(name)?))))
        .map(|(name, alone)| (name, Config::default().algorithm(alone)))
        .collect();
    configs.extend([
        ("ramsey", Config::default().algorithm(Algorithm::Ramsey)),
        ("auto", Config::default()),
    ]);
    for (index, smaller) in smallers.iter().enumerate() {
        let expected = included.contains(&index.to_string());
        *counts
            .entry(format!("Spot says {}included", if expected { "" } else { "not " }))
            .or_default() += 1;
        // An engine that only proves, or only refutes, is asked both ways all the same.
        for (name, config) in &configs {
            let time = if *name == "auto" {
                Duration::MAX
            } else if *name == "short lassos" {
                ENGINE_TIME / 20
            } else {
                ENGINE_TIME
            };
            match inclusion::check(
                smaller,
                &larger,
                config,
                &Budget::unlimited().with_timeout(time),
            ) {
                Ok(outcome) if outcome.holds() == expected => {
                    *counts.entry(format!("{name} agrees")).or_default() += 1
                }
                Err(Error::Limit(_) | Error::Unsupported(_)) => {}
                other => {
                    return Err(format!(
                        "{name} gives {other:?} on automaton {index} in {}",
                        spot.0.display()
                    )
                    .into());
                }
            }
        }
    }
    Ok(())
}

fn check_constructions(rng: &mut Rng, spot: &Spot) -> Result<()> {
    let (budget, states) = (Budget::unlimited(), 3 + rng.below(7));
    let automaton = tabakov_vardi(rng, states)?;
    let complement =
        constructions::complement(&automaton, &constructions::Config::default(), &budget)?;
    let deterministic = omegakit::determinize(&automaton, &budget)?.into_automaton();
    let both = constructions::union(&automaton, &complement, &budget)?;
    let mut everything = automaton.derive();
    let state = everything.add_state();
    everything.add_initial(state).mark_state(state, 0).add_edge(
        state,
        omegakit::LabelId::TRUE,
        state,
    );
    let is_right =
        !spot.matching("equivalent-to", &automaton, &[omegakit::reduced(&automaton)?])?.is_empty()
            && !spot.matching("equivalent-to", &automaton, &[deterministic])?.is_empty()
            && spot.matching("intersect", &automaton, &[complement])?.is_empty()
            && !spot.matching("included-in", &both, &[everything.build()?])?.is_empty();
    if is_right {
        Ok(())
    } else {
        Err(format!("Spot disagrees on the automata in {}", spot.0.display()).into())
    }
}
