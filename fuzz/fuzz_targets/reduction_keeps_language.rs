#![no_main]

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use omegakit::reduction::{self, Config, Method};
use omegakit::{Error, parity, simulation};
use omegakit_fuzz::{assert_same_language, budget, generate, within_limits};

const METHODS: [Method; 17] = [
    Method::Auto,
    Method::Simulation(simulation::Method::Auto),
    Method::Simulation(simulation::Method::Bisimulation),
    Method::Simulation(simulation::Method::Forward),
    Method::Simulation(simulation::Method::Backward),
    Method::Simulation(simulation::Method::Lookahead),
    Method::Simulation(simulation::Method::Mediated),
    Method::Parity(parity::Method::Auto),
    Method::Parity(parity::Method::Normalise),
    Method::Parity(parity::Method::Moore),
    Method::Parity(parity::Method::Skip),
    Method::Parity(parity::Method::Delayed),
    Method::Parity(parity::Method::IteratedMoore),
    Method::Parity(parity::Method::PathRefinement),
    Method::Parity(parity::Method::ThresholdMoore),
    Method::Parity(parity::Method::Lsf),
    Method::Parity(parity::Method::Schewe),
];

fn check(bytes: &mut Unstructured) -> Result<()> {
    let methods = (0..bytes.int_in_range(1..=2)?)
        .map(|_| bytes.choose(&METHODS).copied())
        .collect::<Result<Vec<_>>>()?;
    let alphabet = generate::alphabet(bytes)?;
    let sample = generate::lasso(bytes, &alphabet)?;
    let input = generate::automaton(bytes, &alphabet, 7)?;
    let result = reduction::reduce(&input, &Config::default().methods(methods.clone()), &budget());
    if matches!(result, Err(Error::Unsupported(_))) && methods != [Method::Auto] {
        return Ok(());
    }
    let Some(result) = within_limits(result) else { return Ok(()) };
    let (before, after) = (input.to_alternating(), result.automaton().to_alternating());
    assert!(after.state_count() <= before.state_count(), "{methods:?}\n{input:?}");
    assert_eq!(after.accepts(&sample), before.accepts(&sample), "{methods:?}\n{sample}\n{input:?}");
    assert_same_language(&input, result.automaton());
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check(&mut Unstructured::new(bytes)).expect("missing bytes count as zeros");
});
