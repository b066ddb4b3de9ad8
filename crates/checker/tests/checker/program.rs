//! The exit status and the output of `omegakit-check`.

use std::process::{Command, Stdio};

use crate::data;

#[test]
fn each_outcome_has_its_status_and_stream() {
    for (arguments, status, expected) in [
        ("product.A.hoa product.B.hoa product.proof", 0, "valid\n"),
        ("--equiv equivalence.A.hoa equivalence.B.hoa equivalence.proof", 0, "valid\n"),
        ("--universal -- universality.A.ba universality.proof", 0, "valid\n"),
        ("--memory 200M --timeout=60 product.A.hoa product.B.hoa product.proof", 0, "valid\n"),
        ("product.A.hoa product.B.hoa product.proof --memory=0.5Gi --timeout 1e99", 0, "valid\n"),
        ("--memory 200X", 2, "error: --memory needs a size"),
        ("--memory 0", 2, "error: --memory needs a size"),
        ("--timeout -1", 2, "error: --timeout needs a number"),
        ("--timeout", 2, "error: --timeout needs a number"),
        ("--help", 0, "Checks a certificate"),
        ("--version", 0, "omegakit-check "),
        (
            "product.B.hoa product.A.hoa product.proof",
            1,
            "not valid: goal A B: product, condition 1",
        ),
        ("product.A.hoa product.B.hoa product.A.hoa", 1, "not valid: line 1"),
        ("", 2, "error: expected"),
        ("--equiv --universal product.A.hoa product.proof", 2, "error: expected"),
        ("--fast", 2, "error: unknown option"),
        ("product.A.hoa product.B.hoa absent", 2, "error: \"absent\""),
        ("product.A.hoa slots.B.ba product.proof", 2, "error: \"slots.B.ba\": one side"),
        ("ltl:false product.B.hoa product.proof", 0, "valid"),
        ("ltl:Fail product.B.hoa product.proof", 2, "error: \"ltl:Fail\": at \"Fail\": quote"),
    ] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_omegakit-check"));
        let command = command.args(arguments.split_whitespace()).current_dir(data("version-1"));
        let output = command.output().unwrap();
        let [used, other] = match status {
            2 => [output.stderr, output.stdout],
            _ => [output.stdout, output.stderr],
        };
        let text = String::from_utf8(used).unwrap();
        assert_eq!(output.status.code(), Some(status), "{arguments}: {text}");
        assert!(text.starts_with(expected) && other.is_empty(), "{arguments}: {text}");
    }
}

fn at_a_limit(arguments: &str) -> String {
    let mut command = Command::new(env!("CARGO_BIN_EXE_omegakit-check"));
    command.args(arguments.split(' ')).current_dir(data("version-1"));
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let _kept_open = child.stdin.take();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(3), &b"unknown\n"[..]));
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn a_limit_has_its_own_status() {
    let files = "product.A.hoa product.B.hoa product.proof";
    assert!(at_a_limit(&format!("--memory 1K {files}")).contains("memory limit"));
    assert!(at_a_limit(&format!("--timeout 0 {files}")).contains("time limit"));
}

#[cfg(unix)]
#[test]
fn the_limits_hold_for_files_without_an_end() {
    assert!(at_a_limit("--memory 5M --universal /dev/zero product.proof").contains("memory limit"));
    assert!(
        at_a_limit("--timeout 0.1 --universal /dev/stdin product.proof").contains("time limit")
    );
}
