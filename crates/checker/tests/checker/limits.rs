//! Small inputs that would take any amount of time or memory.

use std::io::Write;
use std::time::{Duration, Instant};

use flate2::{Compression, write::GzEncoder};
use omegakit_checker::{Failure, Limit, Limits, Question, check_within};

use crate::data;

fn by_product(a: &[u8], b: &[u8], alphabet: &str, limits: &Limits) -> Result<(), Failure> {
    let proof = format!("omegakit-certificate 1\n{alphabet}\ngoal A B\nrule product\nend");
    check_within(Question::Inclusion(a, b), proof.as_bytes(), limits)
}

fn joined(count: usize, joint: &str, item: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(item)).join(joint)
}

/// Its label has a decision diagram of 2^40 nodes.
fn wide_label() -> String {
    let names = joined(80, " ", |i| format!("\"p{i}\""));
    let label = joined(40, "|", |i| format!("{i}&{}", i + 40));
    format!("HOA: v1 Start: 0 AP: 80 {names} Acceptance: 0 t --BODY-- State: 0 [{label}] 0 --END--")
}

fn ring(length: usize) -> String {
    joined(length, "\n", |i| format!("a,s{i}->s{}", (i + 1) % length))
}

/// The search for a walk tries 2^40 ways to meet its condition, in little memory.
fn hard_condition() -> String {
    let choices = joined(40, "&", |i| format!("(Fin({})|Fin({}))", 2 * i, 2 * i + 1));
    let edges = joined(80, " ", |i| format!("[t] 0 {{{i}}}"));
    format!("HOA: v1 Start: 0 Acceptance: 80 {choices}&f --BODY-- State: 0 {edges} --END--")
}

#[test]
fn memory_ends_diagrams_products_and_unpacking() {
    let mut packer = GzEncoder::new(Vec::new(), Compression::fast());
    packer.write_all(&vec![b' '; 16 << 20]).unwrap();
    let limits = Limits::default().memory(8 << 20);
    for (a, b, alphabet) in [
        (wide_label().into_bytes(), wide_label(), "propositions"),
        (ring(1000).into_bytes(), ring(1001), "letters"),
        (packer.finish().unwrap(), ring(1), "letters"),
    ] {
        let outcome = by_product(&a, b.as_bytes(), alphabet, &limits);
        assert_eq!(outcome, Err(Failure::Limit(Limit::Memory)));
    }
}

#[test]
fn time_ends_diagrams_products_and_searches() {
    let limits = Limits::default().timeout(Duration::from_millis(50));
    for (a, b, alphabet) in [
        (wide_label(), wide_label(), "propositions"),
        (ring(5000), ring(5001), "letters"),
        (hard_condition(), hard_condition(), "propositions"),
    ] {
        let start = Instant::now();
        let outcome = by_product(a.as_bytes(), b.as_bytes(), alphabet, &limits);
        assert_eq!(outcome, Err(Failure::Limit(Limit::Time)));
        assert!(start.elapsed() < Duration::from_secs(5));
    }
}

#[test]
fn a_caller_can_cancel() {
    let (file, start) = (hard_condition(), Instant::now());
    let limits = Limits::default().cancel_when(move || start.elapsed().as_millis() > 20);
    let outcome = by_product(file.as_bytes(), file.as_bytes(), "propositions", &limits);
    assert_eq!(outcome, Err(Failure::Limit(Limit::Cancelled)));
}

#[test]
fn a_limit_at_any_point_is_no_verdict() {
    for name in ["product", "simulation", "backward", "forward", "slots", "merge", "copies"] {
        let read = |part: &str| {
            let path = |ending| data(&format!("version-1/{name}.{part}{ending}"));
            ["", ".hoa", ".ba", ".aut"].iter().find_map(|it| std::fs::read(path(it)).ok()).unwrap()
        };
        let [a, b, proof] = ["A", "B", "proof"].map(read);
        let within = |bytes| {
            check_within(Question::Inclusion(&a, &b), &proof, &Limits::default().memory(bytes))
        };
        let mut outcomes = (0..1 << 20).step_by(61).map(within);
        assert_eq!(outcomes.next(), Some(Err(Failure::Limit(Limit::Memory))), "{name}");
        assert_eq!(outcomes.find(|it| *it != Err(Failure::Limit(Limit::Memory))), Some(Ok(())));
    }
}
