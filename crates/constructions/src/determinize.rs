//! Deterministic parity automata for any automaton.

use omegakit_automata_core::internal::explicit::{Nba, compressed_priorities};
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::support::{
    Charge, Charged, Meter, sort_unique, within_steps,
};
use omegakit_automata_core::internal::{AsGraph, Draft, Header, Journal, Link};
use omegakit_automata_core::{Acceptance, AnyAutomaton, Automaton, Budget, Error, Parity, limits};
use omegakit_simulation::internal::{Reducer, Rule, forward};

use crate::safra::{Determinizer, QUIET};
use crate::to_buchi;

/// The work that each optional simulation before an exponential construction may take.
pub(crate) const SIMULATION_STEPS: u64 = 1 << 28;

/// An equivalent deterministic "parity min even" automaton with priorities on edges.
///
/// It has no edges on letters after which no word is accepted.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// 2^O(n log n) states for a Büchi automaton of n states; 3^n if it is weak.
///
/// ```
/// # use omegakit_automata_core::{Budget, is_deterministic, random};
/// let budget = Budget::unlimited();
/// let automaton = random::tabakov_vardi(&random::Config::new(6, 1), &budget)?;
/// assert!(is_deterministic(&omegakit_constructions::to_parity(&automaton, &budget)?, &budget)?);
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn to_parity(automaton: impl Into<AnyAutomaton>, budget: &Budget) -> Result<Automaton, Error> {
    let buchi = to_buchi(automaton, budget)?;
    let mut classes = LetterClasses::new(&[buchi.graph()], budget)?;
    let nba = prepared(Nba::new(&buchi, &classes, 0, budget)?, budget)?;
    let simulation = within_steps(budget, SIMULATION_STEPS, |budget| forward(&nba, &nba, budget))?;
    let (mut determinizer, mut meter) =
        (Determinizer::new(&nba, simulation.as_ref(), budget)?, Meter::new(budget));
    determinizer.start(&nba.initial)?;
    let (mut steps, mut letters, mut source) = (Charged::<Vec<_>>::new(budget), Vec::new(), 0);
    while (source as usize) < determinizer.count() {
        letters.extend(
            determinizer
                .states(source)
                .iter()
                .flat_map(|&state| &nba.lts.steps[state])
                .map(|step| step.letter),
        );
        sort_unique(&mut letters);
        meter.tick(letters.len())?;
        for letter in letters.drain(..) {
            steps.push((source, letter, determinizer.successor(source, letter)?))?;
        }
        source += 1;
    }

    let mut used: Vec<u32> =
        steps.iter().map(|&(.., (_, priority))| priority).chain([QUIET]).collect();
    sort_unique(&mut used);
    let compressed = compressed_priorities(&used);
    let sets = compressed[compressed.len() - 1] + 1;
    if sets > limits::ACCEPTANCE_SETS || source as usize > limits::STATES {
        return Err(omegakit_automata_core::Limit::Memory.into());
    }
    let mut header = Header {
        marks_on_edges: true,
        name: buchi.name().map(str::to_owned),
        ..Header::new(classes.alphabet().clone(), Acceptance::parity(Parity::MinEven, sets))
    };
    let marks: Vec<u32> =
        compressed.iter().map(|&priority| header.intern_marks(&mut vec![priority])).collect();
    let mut draft =
        Draft { initial: vec![0], state_marks: vec![0; source as usize], ..Draft::new(header) };
    let _links = Charge::of::<((u32, Link), Link)>(steps.len(), budget)?;
    let links = steps.iter().map(|&(source, letter, (target, priority))| {
        (
            source,
            Link::unlabelled(target, marks[used.partition_point(|&other| other < priority)]),
            letter,
        )
    });
    classes.add_links(&mut draft, links)?;
    Ok(draft.into_automaton())
}

/// Reduces with the rules that add no nondeterminism, and exposes the SCCs that are weak in effect.
fn prepared(nba: Nba, budget: &Budget) -> Result<Nba, Error> {
    let mut journal = Journal::new(nba.state_count());
    let mut reducer = Reducer::new(nba, &mut journal, budget).allowing(SIMULATION_STEPS);
    reducer.trim()?;
    reducer.apply(Rule::MoreAccepting)?;
    reducer.exhaust(&[Rule::Bisimulation, Rule::Direct(1), Rule::Delayed(1), Rule::Direct(4)])?;
    Ok(reducer.into_nba())
}
