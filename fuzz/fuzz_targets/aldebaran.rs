#![no_main]

use omegakit::formats::Format;
use omegakit_fuzz::round_trip;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    round_trip::check(bytes, Format::Aldebaran);
    // With a header given, the fuzzer reaches the transitions without any seed.
    round_trip::check(&[b"des (0, 2, 3)\n(0, a, 1)\n", bytes].concat(), Format::Aldebaran);
});
