#![no_main]

use std::time::Duration;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use omegakit::inclusion::{self, Algorithm, Config};
use omegakit::{AnyAutomaton, Error, Lasso, formats};
use omegakit_checker::Question;
use omegakit_fuzz::{budget, generate, unless_refused, within_limits};

fn check(bytes: &mut Unstructured) -> Result<()> {
    let alphabet = generate::alphabet(bytes)?;
    let sample = generate::lasso(bytes, &alphabet)?;
    let a = generate::automaton(bytes, &alphabet, 5)?;
    let b = generate::automaton(bytes, &alphabet, 5)?;
    let alone =
        inclusion::engine_names().filter_map(inclusion::Engine::named).map(Algorithm::Alone);
    let outcomes: Vec<_> = ([Algorithm::Auto, Algorithm::Ramsey].into_iter().chain(alone))
        .map(|algorithm| Config::default().algorithm(algorithm))
        .filter_map(|config| {
            // Sampling thousands of lassos in vain would take most of the time.
            let budget = budget().with_timeout(Duration::from_millis(20));
            let outcome = inclusion::check(&a, &b, &config, &budget);
            // An engine alone may give up.
            let outcome =
                Some(outcome).filter(|outcome| !matches!(outcome, Err(Error::Unsupported(_))))?;
            within_limits(outcome).map(|found| (config, found))
        })
        .collect();
    // `None` for the alternating automata whose membership test is not direct.
    let accepts =
        |word: &Lasso| [&a, &b].map(|side| unless_refused(side.to_alternating().accepts(word)));
    for (config, outcome) in &outcomes {
        assert_eq!(outcome.holds(), outcomes[0].1.holds(), "{config:?}\n{a:?}\n{b:?}");
        let is_wrong = match outcome.counterexample() {
            Some(word) => matches!(accepts(word), [Some(false), _] | [_, Some(true)]),
            None => accepts(&sample) == [Some(true), Some(false)],
        };
        assert!(!is_wrong, "{config:?}\n{outcome:?}\n{sample}\n{a:?}\n{b:?}");
    }
    check_certificate(&a, &b);
    Ok(())
}

/// Only HOA keeps an automaton as it is, and only over propositions.
fn check_certificate(a: &AnyAutomaton, b: &AnyAutomaton) {
    let config = Config::default().certify(a.alphabet().is_propositional());
    let Some(outcome) = unless_refused(inclusion::check(a, b, &config, &budget())) else { return };
    if let Some(text) = outcome.certificate() {
        let [a, b] = [a, b].map(|side| formats::to_hoa(side).expect("it has propositions"));
        let question = Question::Inclusion(a.as_bytes(), b.as_bytes());
        assert_eq!(omegakit_checker::check(question, text.as_bytes()), Ok(()), "{a}{b}{text}");
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    check(&mut Unstructured::new(bytes)).expect("missing bytes count as zeros");
});
