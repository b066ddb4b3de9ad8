#![no_main]

use std::collections::HashSet;

use omegakit::formats::{is_tlsf, read_tlsf};
use omegakit_fuzz::{budget, unless_refused};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(specification) = unless_refused(read_tlsf(bytes, &[], &budget())) else { return };
    assert!(is_tlsf(bytes));
    let mut declared = HashSet::new();
    for name in specification.inputs().unwrap_or_default().iter().chain(specification.outputs()) {
        assert!(declared.insert(name.as_str()));
    }
    assert!(specification.formula().propositions().all(|name| declared.contains(name)));
});
