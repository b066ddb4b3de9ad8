//! How far the heuristics for deterministic parity automata are from the optimum, on small random automata.
//!
//! Usage: `optimum COUNT`, for so many automata of each family.

use std::error::Error;
use std::time::{Duration, Instant};

use omegakit::reduction::{Config, Method, reduce};
use omegakit::shape::Shape;
use omegakit::{Automaton, Budget, constructions, random, translate, trim};
use omegakit_support::Rng;

/// Exact minimisation of one automaton ends after this time.
const PATIENCE: Duration = Duration::from_secs(1);

type Family = fn(u64, &Budget) -> Result<Automaton, omegakit::Error>;

fn formula(depth: usize, rng: &mut Rng) -> String {
    if depth == 0 {
        return rng.pick(&["a", "b", "c", "!a", "!b", "!c"]).to_string();
    }
    let inner = formula(depth - 1, rng);
    match *rng.pick(&["X", "X", "U", "R", "&", "|", "<->"]) {
        "X" => format!("X {inner}"),
        operator => format!("({} {operator} {inner})", formula(rng.below(depth), rng)),
    }
}

/// Safra's construction on the formula in which each `#` of `frame` is a random one.
fn determinised(frame: &str, seed: u64, budget: &Budget) -> Result<Automaton, omegakit::Error> {
    let mut rng = Rng::new(seed);
    let text =
        frame.split('#').map(str::to_owned).reduce(|all, it| all + &formula(2, &mut rng) + &it);
    constructions::to_parity(
        translate(&text.unwrap_or_default().parse()?, &Shape::default(), budget)?,
        budget,
    )
}

const FAMILIES: [(&str, Family); 5] = [
    ("random, with 12 states and 4 priorities", |seed, budget| {
        random::parity(&random::Config::new(12, seed).priorities(4), budget)
    }),
    ("of random Büchi automata with 8 states", |seed, budget| {
        let config = random::Config::new(8, seed).transition_density(1.5).acceptance_density(0.2);
        constructions::to_parity(random::tabakov_vardi(&config, budget)?, budget)
    }),
    ("of `G(f -> F g)`", |seed, budget| determinised("G(# -> F #)", seed, budget)),
    ("of `G F f & G F g`", |seed, budget| determinised("G F # & G F #", seed, budget)),
    ("of `G F f -> G F g`", |seed, budget| determinised("G F # -> G F #", seed, budget)),
];

fn main() -> Result<(), Box<dyn Error>> {
    let count: u64 = std::env::args().nth(1).ok_or("usage: optimum COUNT")?.parse()?;
    let budget = Budget::unlimited();
    println!(
        "| Automata | States | After `auto` | After `exact` | `auto` is minimal | Not proved | `exact`, s |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for (name, family) in FAMILIES {
        let (mut states, mut minimal, mut open, mut seconds) = ([0; 3], 0, 0, 0.0);
        for seed in 0..count {
            // Only `exact` would drop a rejecting sink.
            let automaton = trim(&family(seed, &budget)?, &budget)?.into_automaton();
            let (heuristic, start) =
                (reduce(&automaton, &Config::default(), &budget)?, Instant::now());
            let exact = reduce(
                &automaton,
                &Config::default().methods([Method::Exact]),
                &budget.with_timeout(PATIENCE),
            )?;
            seconds += start.elapsed().as_secs_f64();
            let own = [
                automaton.state_count(),
                heuristic.automaton().state_count(),
                exact.automaton().state_count(),
            ];
            states.iter_mut().zip(own).for_each(|(sum, it)| *sum += it);
            open += usize::from(exact.interrupted().is_some());
            minimal += usize::from(exact.interrupted().is_none() && own[1] == own[2]);
        }
        let [given, heuristic, exact] = states;
        println!(
            "| {name} | {given} | {heuristic} | {exact} | {minimal} | {open} | {seconds:.1} |"
        );
    }
    Ok(())
}
