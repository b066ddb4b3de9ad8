#![no_main]

use omegakit::formats::Format;
use omegakit_fuzz::round_trip;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| round_trip::check(bytes, Format::Ba));
