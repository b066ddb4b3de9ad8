//! Where input comes from, and how it is encoded.

use std::io::{BufRead, BufReader, Write};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::support::{A_THEN_B, ALWAYS_P, ANYTHING, Directory, NOTHING};

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn encodings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 =
        |text: &str, unit: fn(u16) -> [u8; 2]| Vec::from_iter(text.encode_utf16().flat_map(unit));
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let (first, second) = text.as_bytes().split_at(text.len() / 2);
    vec![
        ("plain", text.into()),
        ("no final newline", text.trim_end().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("UTF-16LE", utf16(&windows, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&windows, u16::to_be_bytes)),
        ("UTF-16LE without BOM", utf16(text, u16::to_le_bytes)),
        ("gzip", gzip(text.as_bytes())),
        ("gzip in two members", [gzip(first), gzip(second)].concat()),
        ("gzip of UTF-16", gzip(&utf16(&windows, u16::to_le_bytes))),
        ("BOM and CRLF", windows.into()),
    ]
}

#[test]
fn every_encoding_reads_the_same_from_a_file_or_standard_input() {
    let directory = Directory::new();
    for (text, plain) in [(ALWAYS_P, "always.hoa"), (A_THEN_B, "ab.ba")] {
        let converted = directory.run(&["convert", plain]);
        for (encoding, bytes) in encodings(text) {
            let ended = directory.write("file", &bytes).run(&["equiv", "file", plain]);
            assert_eq!(ended.answer(), (0, "equivalent\n"), "{encoding}");
            assert_eq!(directory.pipe(&["convert", "-"], bytes), converted, "{encoding}");
        }
    }
}

#[test]
fn unreadable_files_are_never_a_verdict() {
    let (directory, packed) = (Directory::new(), gzip(A_THEN_B.as_bytes()));
    directory
        .write("cut.gz", &packed[..packed.len() - 4])
        .write("zeroes", [0; 64])
        .write("blank", "\n");
    for file in ["missing.ba", "cut.gz", "zeroes", "blank", "."] {
        directory.run(&["include", file, "a.ba"]).assert_refused(&format!("error: {file}:"));
        directory.run(&["empty", file]).assert_refused(&format!("error: {file}:"));
    }
}

#[test]
fn a_syntax_error_points_at_its_place() {
    let ended = Directory::new().pipe(&["universal", "-"], ALWAYS_P.replace("[0] 0", "[0] 7"));
    ended.assert_refused("error: <stdin>:8:5: state 7 is out of range");
    assert!(ended.stderr.ends_with("\n8 | [0] 7\n  |     ^\n"), "{ended:?}");
}

#[test]
fn ba_against_hoa_is_refused_until_one_is_converted() {
    let directory = Directory::new();
    directory.run(&["include", "a.ba", "always.hoa"]).assert_refused("a.ba and always.hoa: ");
    directory.run(&["equiv", "always.hoa", "a.ba"]).assert_refused("no agreed mapping");
    let converted = directory.run(&["convert", "always.hoa", "--to", "ba"]).stdout;
    let ended = directory.write("p.ba", "p,q->q").pipe(&["equiv", "-", "p.ba"], converted);
    assert_eq!(ended.answer(), (0, "equivalent\n"));
}

#[test]
fn a_stream_gets_one_answer_for_each_automaton() {
    let directory = Directory::new();
    let disguised = NOTHING.replace("States:", "name: \"\n--END--\n\" /*\n--END--\n*/ States:");
    let stream = [NOTHING, "HOA: v1 --ABORT--\n", ALWAYS_P, &disguised].concat();
    let answers = "empty\nnot empty\ncounterexample: cycle{p}\nempty\n";
    assert_eq!(directory.pipe(&["empty", "-"], &stream).answer(), (1, answers));
    assert_eq!(directory.pipe(&["convert", "-"], &stream).stdout.matches("HOA: v1").count(), 3);
    directory.pipe(&["include", "-", "always.hoa"], &stream).assert_refused("a second automaton");
}

#[test]
fn a_stream_is_answered_as_it_arrives_and_counts_lines_throughout() {
    let directory = Directory::new();
    let mut child = directory.command(&["empty", "-", "--timeout", "60"]).spawn().unwrap();
    let (mut stdin, mut line) = (child.stdin.take().unwrap(), String::new());
    stdin.write_all(NOTHING.as_bytes()).unwrap();
    BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, "empty\n");
    stdin.write_all(ANYTHING.replace("[t] 0", "[t] 7").as_bytes()).unwrap();
    drop(stdin);
    crate::support::Ended::from(child.wait_with_output().unwrap()).assert_refused("<stdin>:13:5");
}

#[test]
fn four_billion_states_are_refused_at_the_header() {
    let text = ALWAYS_P.replace("States: 1", "States: 4000000000");
    let ended = Directory::new().pipe(&["include", "-", "always.hoa", "--memory", "20"], text);
    ended.assert_refused("<stdin>:2:9: number of states 4000000000 is out of range");
}

#[test]
fn blank_lines_and_comments_do_not_stall_a_stream() {
    let directory = Directory::new();
    let mut child = directory.command(&["empty", "-"]).spawn().unwrap();
    let (mut stdin, mut lines) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for before in ["\n", "\n/* --END--\n */\n", " "] {
        stdin.write_all([before, NOTHING.trim_end()].concat().as_bytes()).unwrap();
        assert_eq!(lines.next().unwrap().unwrap(), "empty");
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn what_is_not_read_is_refused_by_name() {
    let directory = Directory::new();
    let claim = std::fs::read_to_string(crate::support::data("reported/never-claim.pml")).unwrap();
    for (bytes, name) in [
        (claim.as_bytes(), "never claim"),
        (format!("/* GFp */\n{claim}").as_bytes(), "never claim"),
        (b"BZh91AY&SY\xc1\0", "bzip2"),
        (b"\xfd7zXZ\0", "xz"),
        (b"\x28\xb5\x2f\xfd\x04", "zstd"),
    ] {
        for command in ["info", "universal"] {
            directory.pipe(&[command, "-"], bytes).assert_refused(name);
        }
    }
}
