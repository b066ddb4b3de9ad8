//! Tests of the checker, through its library and its program.

mod limits;
mod program;
mod readers;
mod rules;
mod syntax;
mod walks;

use std::path::{Path, PathBuf};

use omegakit_checker::{Failure, Question, check};

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

/// Checks by the rule `product`, which decides inclusion if `b` is deterministic.
fn by_product(a: impl AsRef<[u8]>, b: impl AsRef<[u8]>, alphabet: &str) -> Result<(), Failure> {
    let proof = format!("omegakit-certificate 1\n{alphabet}\ngoal A B\nrule product\nend");
    check(Question::Inclusion(a.as_ref(), b.as_ref()), proof.as_bytes())
}

#[track_caller]
fn rejection(outcome: Result<(), Failure>, title: &str) -> String {
    match outcome {
        Err(Failure::NotValid(reason)) => reason,
        other => panic!("{title}: {other:?}"),
    }
}

/// Knuth's linear congruential generator.
struct Random(u64);

impl Random {
    fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % bound
    }
}
