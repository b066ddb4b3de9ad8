//! The race on two automata with end markers. Once they are trimmed, inclusion holds exactly if the larger
//! one can read every prefix that the smaller one can.

use omegakit_automata_core::internal::AsGraph;
use omegakit_automata_core::internal::explicit::{Nba, Path};
use omegakit_automata_core::{AnyAutomaton, Budget, Error, Limit};
use omegakit_simulation::internal as simulation;
use omegakit_support::{Race, Status, compose, effort, sort_unique, within_steps};

use super::congruence;
use crate::alignment::Alignment;
use crate::pair::{Answer, Log, Pair, Verdict};
use crate::portfolio::{self, Prefixes, Problem};
use crate::{Algorithm, Config, ramsey};

/// Gives a counterexample, if there is one.
type Search = fn(&Problem, &Budget) -> Result<Option<Path<u32>>, Limit>;

const ENGINES: [(&str, Search, u64); 3] = [
    ("antichain", by_antichain, effort::ANTICHAIN_WEIGHT),
    ("antichain with simulation", by_simulation, effort::SIMULATION_ANTICHAIN_WEIGHT),
    ("bisimulation up to congruence", by_congruence, 1),
];

pub(super) fn decide(
    smaller: &AnyAutomaton,
    larger: &AnyAutomaton,
    config: &Config,
    log: &mut Log,
) -> Result<Answer, Error> {
    match config.algorithm {
        Algorithm::Ramsey => return ramsey::decide(smaller, larger, config, log),
        Algorithm::Alone(_) => return portfolio::decide(smaller, larger, config, log),
        Algorithm::Auto => {}
    }
    let budget = log.budget().clone();
    let labels = [smaller, larger].map(|side| side.graph().header.labels.count());
    let look = effort::INCLUSION_LOOK.of(portfolio::size(smaller) + portfolio::size(larger));
    let steps = look + effort::LETTER_CLASSES.of(labels[0] + labels[1]);
    let align = |budget: &Budget| Alignment::new(smaller, larger, true, budget);
    // Where the labels make too many letters, the portfolio has engines that do without.
    let Some((mut alignment, pair)) = within_steps(&budget, steps, align)? else {
        return portfolio::decide(smaller, larger, config, log);
    };
    log.sizes("alignment", &pair);
    let problem = Problem::new(pair);
    let word = match within_steps(&budget, look, |budget| by_antichain(&problem, budget))? {
        Some(word) => log.decided("antichain", word),
        None => race(&problem, &config.within(&budget), log)?,
    };
    alignment.answer(word.map_or(Verdict::Included, Verdict::Counterexample), &budget)
}

fn race(problem: &Problem, budget: &Budget, log: &mut Log) -> Result<Option<Path<u32>>, Limit> {
    let mut race = Race::new(budget);
    for (name, search, weight) in ENGINES {
        race.enter(name, move |budget| search(problem, budget).map(Some)).weight(weight);
    }
    let (result, reports) = (race.run(), race.into_reports());
    log.skip_work();
    for report in reports {
        log.engine(report.name, report.steps, report.status == Status::Answered);
    }
    Ok(result?.expect("no engine gives up"))
}

/// De Wulf et al., "Antichains: a new algorithm for checking universality of finite automata".
fn by_antichain(problem: &Problem, budget: &Budget) -> Result<Option<Path<u32>>, Limit> {
    Prefixes::new(problem, budget).saturate()
}

/// Abdulla et al., "When simulation meets antichains". Bisimulation comes first, since it needs no matrix.
fn by_simulation(problem: &Problem, budget: &Budget) -> Result<Option<Path<u32>>, Limit> {
    let mut problem = Problem::new(merged(&problem.pair, budget)?);
    let Pair { smaller, larger } = &problem.pair;
    let is_plain = omegakit_support::is_sorted_subset(&smaller.initial, &larger.initial);
    if is_plain || !problem.allows_matrices() {
        return Prefixes::new(&problem, budget).on_shared_states().saturate();
    }
    problem.pair.trim(budget)?;
    let Pair { smaller, larger } = &problem.pair;
    let across = simulation::forward(smaller, larger, budget)?;
    if simulation::covers_initial(&across, &smaller.initial, &larger.initial) {
        return Ok(None);
    }
    problem.forward = Some(simulation::forward(larger, larger, budget)?);
    problem.across = Some(across);
    by_antichain(&problem, budget)
}

fn by_congruence(problem: &Problem, budget: &Budget) -> Result<Option<Path<u32>>, Limit> {
    congruence::counterexample(&merged(&problem.pair, budget)?, budget)
}

/// Both automata as one, modulo bisimulation. The two sides of the result differ only in their initial states.
fn merged(Pair { smaller, larger }: &Pair, budget: &Budget) -> Result<Pair, Limit> {
    let both = smaller.beside(larger);
    let partition = simulation::bisimulation(&both, budget)?;
    let (quotient, starts) =
        (both.quotient(&partition), both.initial.split_at(smaller.initial.len()));
    let [smaller, larger] = [starts.0, starts.1].map(|states| {
        let mut initial = states.to_vec();
        compose(&mut initial, &partition.block);
        sort_unique(&mut initial);
        Nba { initial, ..quotient.clone() }
    });
    Ok(Pair { smaller, larger })
}

#[test]
fn each_engine_agrees_with_the_ramsey_checker() {
    use omegakit_automata_core::random;
    use omegakit_constructions::internal::EndMarker;
    let (budget, mut included) = (Budget::unlimited(), 0);
    for seed in 0..400 {
        let [smaller, larger] = [(3, 1.0), (6, 2.2)].map(|(states, density)| {
            let config = random::Config::new(states, seed).transition_density(density);
            let nfa = random::tabakov_vardi(&config, &budget).unwrap().to_finite().unwrap();
            AnyAutomaton::from(EndMarker::outside(nfa.alphabet()).append(&nfa).unwrap())
        });
        let ramsey = Config::default().algorithm(Algorithm::Ramsey);
        let expected = crate::check(&smaller, &larger, &ramsey, &budget).unwrap().holds();
        included += usize::from(expected);
        let (mut alignment, pair) = Alignment::new(&smaller, &larger, true, &budget).unwrap();
        for (name, search, _) in ENGINES {
            let word = search(&Problem::new(pair.clone()), &budget).unwrap();
            assert_eq!(word.is_none(), expected, "{name}: {smaller:?} {larger:?}");
            let verdict = word.map_or(Verdict::Included, Verdict::Counterexample);
            if let Answer::Counterexample(word) = alignment.answer(verdict, &budget).unwrap() {
                crate::witness::confirm(word, &smaller, &larger, &budget).unwrap();
            }
        }
    }
    assert!((40..360).contains(&included), "{included}");
}
