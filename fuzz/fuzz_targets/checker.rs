#![no_main]

use std::time::Duration;

use omegakit::{formats, inclusion};
use omegakit_checker::{Limits, Question, check_within};
use omegakit_fuzz::{budget, unless_refused};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let parts: Vec<_> = bytes.splitn(3, |&byte| byte == b'#').collect();
    let [a, b, certificate] = parts[..] else { return };
    let limits = Limits::default().timeout(Duration::from_millis(200)).memory(16 << 20);
    if check_within(Question::Inclusion(a, b), certificate, &limits).is_err() {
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
