#![no_main]

use omegakit::formats::{parse_lasso, parse_word_pattern};
use omegakit::{Alphabet, accepting_run};
use omegakit_fuzz::{budget, unless_refused, within_limits};

const NAMES: [&str; 3] = ["a", "b", "x y"];

fn check(text: &str, alphabet: &Alphabet) {
    let pattern = unless_refused(parse_word_pattern(text, alphabet));
    let Some(word) = unless_refused(parse_lasso(text, alphabet)) else { return };
    assert_eq!(parse_lasso(&word.to_string(), alphabet).as_ref(), Ok(&word));
    let pattern = pattern.expect("a word is a pattern");
    assert_ne!(within_limits(accepting_run(&pattern, &word, &budget())), Some(None), "{word}");
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    for alphabet in [Alphabet::propositions(NAMES), Alphabet::letters(NAMES)].iter().flatten() {
        check(text, alphabet);
        check(&format!("cycle{{{text}}}"), alphabet);
    }
});
