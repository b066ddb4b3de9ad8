//! The experiment of Abdulla et al.: rank-based complementation of small random Büchi automata, with
//! the alternating automaton in between left alone, or reduced by forward or mediated equivalence.
//!
//! Means are over the samples on which both reductions finish. Without a reduction fewer may, and
//! those are the small ones, so such a row understates the size.

use std::time::Duration;

use omegakit::constructions::internal::{RankRoute, by_ranks};
use omegakit::constructions::{Quotient, rank_complement};
use omegakit::simulation::{self, Method, reduce_alternating};
use omegakit::{AlternatingAutomaton, Automaton, Budget, Error, random, trim};
use omegakit_benches::is_benchmarking;

/// Letters, the lesser of two numbers of states, the paper's mean transition density, and samples.
const FAMILIES: [(usize, usize, f64, usize); 3] =
    [(2, 2, 0.66, 300), (4, 3, 0.45, 200), (8, 4, 0.32, 60)];
const QUOTIENTS: [Quotient; 3] = [Quotient::None, Quotient::Forward, Quotient::Mediated];
const PER_SAMPLE: Duration = Duration::from_millis(500);
const PER_ROW: Duration = Duration::from_secs(3);

/// States and transitions; `None` if the budget ran out.
type Size = Option<[f64; 2]>;

fn is_reachable(automaton: &Automaton) -> bool {
    let mut seen = Vec::from_iter(automaton.initial_states());
    while let Some(edge) = automaton
        .edges()
        .find(|edge| seen.contains(&edge.source()) && !seen.contains(&edge.target()))
    {
        seen.push(edge.target());
    }
    seen.len() == automaton.state_count()
}

/// No state has an empty language, or is unreachable.
fn is_live(automaton: &Automaton) -> bool {
    trim(automaton, &Budget::unlimited()).unwrap().into_automaton().state_count()
        == automaton.state_count()
}

fn alternating(
    buchi: &Automaton,
    quotient: Quotient,
    budget: &Budget,
) -> Result<AlternatingAutomaton, Error> {
    let method = match quotient {
        Quotient::None => return rank_complement(buchi, budget),
        Quotient::Forward => Method::Forward,
        _ => Method::Mediated,
    };
    let config = simulation::Config::default().methods([method]);
    let reduction = reduce_alternating(&rank_complement(buchi, budget)?, &config, budget)?;
    reduction.interrupted().map_or(Ok(()), Err)?;
    Ok(reduction.into_automaton())
}

fn measure(samples: &[Automaton], quotient: Quotient, is_final: bool) -> Vec<Size> {
    let row = Budget::unlimited().with_timeout(PER_ROW).with_memory(1 << 30);
    let size = |buchi: &Automaton| {
        let budget = row.with_timeout(PER_SAMPLE);
        budget.check().ok()?;
        let result = if is_final {
            by_ranks(&[RankRoute::Alternation], &buchi.into(), quotient, &budget)
                .map(|it| it.into_automaton().into())
        } else {
            alternating(buchi, quotient, &budget)
        };
        match result {
            Ok(automaton) => Some([automaton.state_count() as f64, automaton.edge_count() as f64]),
            Err(Error::Limit(_)) => None,
            Err(error) => panic!("{error}"),
        }
    };
    samples.iter().map(size).collect()
}

fn mean(values: &[[f64; 2]]) -> [f64; 2] {
    [0, 1].map(|part| values.iter().map(|value| value[part]).sum::<f64>() / values.len() as f64)
}

fn print_rows(family: &str, samples: &[Automaton], is_final: bool) {
    let sizes = QUOTIENTS.map(|quotient| measure(samples, quotient, is_final));
    let both = |index: usize| sizes[1][index].zip(sizes[2][index]);
    let common = Vec::from_iter((0..samples.len()).filter(|&index| both(index).is_some()));
    let excess = |(forward, mediated): ([f64; 2], [f64; 2])| {
        [0, 1].map(|part| 100.0 * (forward[part].max(1.0) / mediated[part].max(1.0) - 1.0))
    };
    let gain = mean(&Vec::from_iter(common.iter().filter_map(|&index| both(index)).map(excess)));
    for (quotient, sizes) in QUOTIENTS.into_iter().zip(&sizes) {
        let finished = Vec::from_iter(common.iter().filter_map(|&index| sizes[index]));
        let [states, transitions] = mean(&finished);
        let means = if finished.is_empty() {
            "–".to_owned()
        } else {
            format!("{states:.1} / {transitions:.1}")
        };
        let has_gain = quotient == Quotient::Mediated && !finished.is_empty();
        let gain =
            if has_gain { format!("{:.0}% / {:.0}%", gain[0], gain[1]) } else { String::new() };
        let automaton = if is_final { "final" } else { "alternating" };
        println!(
            "| {family} | {automaton} | {quotient:?} | {} of {} | {means} | {gain} |",
            finished.len(),
            samples.len()
        );
    }
}

fn main() {
    if !is_benchmarking() {
        return;
    }
    println!(
        "| letters, states, inputs | automaton | reduction | samples | mean states / transitions | mean of forward/mediated − 1 |"
    );
    println!("|---|---|---|---|---|---|");
    for (letters, states, density, count) in FAMILIES {
        // With named letters, each edge is one transition.
        let member = |seed: u64| {
            let config = random::Config::new(states + seed as usize % 2, seed)
                .letters(letters)
                .named_letters(true);
            random::tabakov_vardi(&config.transition_density(density), &Budget::unlimited())
                .unwrap()
        };
        for (kind, test) in
            [("reachable", is_reachable as fn(&Automaton) -> bool), ("live", is_live)]
        {
            let samples = Vec::from_iter((0..).map(member).filter(test).take(count));
            for is_final in [false, true] {
                print_rows(
                    &format!("{letters}, {states}–{}, {kind}", states + 1),
                    &samples,
                    is_final,
                );
            }
        }
    }
}
