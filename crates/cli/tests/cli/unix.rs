//! Links, descriptors, signals and resource limits.

use std::fs::{self, File};
use std::process::Command;

use crate::support::{ALWAYS_P, Directory, Ended};

#[test]
fn appending_to_standard_output_keeps_the_file() {
    let directory = Directory::new();
    let log = File::options().append(true).open(directory.write("log", "keep\n").path("log"));
    let mut command = directory.command(&["convert", "a.ba", "-o", "/dev/stdout"]);
    assert!(command.stdout(log.unwrap()).status().unwrap().success());
    assert_eq!(directory.read("log"), "keep\np\na,p->p\np\n");
}

#[test]
fn output_follows_a_dangling_link_but_no_loop() {
    let directory = Directory::new();
    for (target, link) in [("target", "link"), ("loop", "loop")] {
        std::os::unix::fs::symlink(target, directory.path(link)).unwrap();
    }
    directory.output(&["convert", "a.ba", "-o", "link"]);
    assert!(directory.path("link").is_symlink());
    assert_eq!(directory.read("target"), "p\na,p->p\np\n");
    let [made, plain] = ["target", "a.ba"].map(|name| fs::metadata(directory.path(name)).unwrap());
    assert_eq!(made.permissions(), plain.permissions());
    directory.run(&["convert", "a.ba", "-o", "loop"]).assert_refused("symbolic links");
}

fn under_ulimit(directory: &Directory, limit: &str, arguments: &str) -> std::process::Output {
    let script = format!("ulimit -c 0 && ulimit {limit} && exec \"$0\" {arguments}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_omegakit")]).current_dir(directory.path(""));
    shell.output().unwrap()
}

/// A limit on the size of files sends its signal exactly while the file is written.
#[test]
fn a_signal_leaves_no_temporary_file() {
    let directory = Directory::new();
    let files = directory.file_count();
    let ended = under_ulimit(&directory, "-f 1", "random tabakov-vardi --states 1000 -o out");
    assert_eq!((ended.status.code(), directory.file_count()), (None, files));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "only Linux enforces the limit")]
fn a_batch_survives_an_address_space_limit() {
    let directory = Directory::new();
    directory.write("large", ALWAYS_P.replace("States: 1", "States: 100000000"));
    directory.write("list", "ab.ba a.ba\nlarge large\nmissing a.ba\na.ba a.ba\n");
    let ended =
        Ended::from(under_ulimit(&directory, "-v 300000", "include --batch list --threads 1"));
    let lines =
        ended.stdout.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let verdicts = Vec::from_iter(lines.map(|line| line["verdict"].clone()));
    assert_eq!(verdicts, ["not-included", "unknown", "error", "included"], "{ended:?}");
}
