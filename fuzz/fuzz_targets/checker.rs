#![no_main]

use omegakit::{formats, inclusion};
use omegakit_checker::{Question, check};
use omegakit_fuzz::{budget, unless_refused};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let parts: Vec<_> = bytes.splitn(3, |&byte| byte == b'#').collect();
    let [a, b, certificate] = parts[..] else { return };
    if check(Question::Inclusion(a, b), certificate).is_err() {
        return;
    }
    // The checker has wider limits, so omegakit may refuse a file that it has read.
    let [Some(a), Some(b)] = [a, b].map(|file| unless_refused(formats::read(file, &budget())))
    else {
        return;
    };
    let outcome =
        unless_refused(inclusion::check(&a, &b, &inclusion::Config::default(), &budget()));
    if let Some(word) = outcome.as_ref().and_then(|found| found.counterexample()) {
        panic!("valid, but only the first accepts {word}:\n{a:?}\n{b:?}");
    }
});
