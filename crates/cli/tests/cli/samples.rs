//! The sample files, which the `peterson` example writes.

use crate::support::Directory;

#[test]
fn the_protocol_has_both_properties_and_the_broken_one_has_neither() {
    let directory = Directory::new();
    let sample = |name| format!("{}/../../samples/{name}.hoa", env!("CARGO_MANIFEST_DIR"));
    for (protocol, status, verdict) in
        [("peterson", 0, "included"), ("peterson-broken", 1, "not included")]
    {
        assert_eq!(directory.run(&["empty", &sample(protocol)]).status, 1);
        for property in ["mutual-exclusion", "starvation-freedom"] {
            let ended = directory.run(&["include", &sample(protocol), &sample(property)]);
            let answer = (ended.answer().0, ended.stdout.lines().next());
            assert_eq!(answer, (status, Some(verdict)), "{protocol}, {property}");
        }
    }
}

#[test]
fn the_arbiter_is_realizable() {
    let sample = format!("{}/../../samples/arbiter.tlsf", env!("CARGO_MANIFEST_DIR"));
    let ended = Directory::new().run(&["synthesize", &sample, "--param", "n=3", "--realizability"]);
    assert_eq!(ended.answer(), (0, "realizable\n"));
}
