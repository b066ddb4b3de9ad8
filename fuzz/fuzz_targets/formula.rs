#![no_main]

use omegakit::shape::Shape;
use omegakit::{Formula, accepted_word, translate};
use omegakit_fuzz::{budget, unless_refused, within_limits};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some(formula) = unless_refused(text.parse::<Formula>()) else { return };
    // Bounds share their operand, so the text of a nest of them is exponential.
    if text.matches('[').count() > 1 {
        return;
    }
    assert_eq!(formula.to_string().parse().as_ref(), Ok(&formula));
    let Some(automaton) = within_limits(translate(&formula, &Shape::default(), &budget())) else {
        return;
    };
    let word = within_limits(accepted_word(&automaton, &budget())).flatten();
    assert!(word.is_none_or(|word| formula.holds_on(&word)));
});
