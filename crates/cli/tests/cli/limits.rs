//! `--timeout` and `--memory`.

use serde_json::json;

use crate::support::{ALWAYS_P, Directory, Ended, random_hoa};

#[track_caller]
fn assert_unknown(ended: &Ended, limit: &str) {
    assert_eq!((ended.status, ended.stdout.as_str()), (3, "unknown\n"), "{ended:?}");
    assert!(ended.stderr.contains(limit), "{ended:?}");
}

#[test]
fn no_time_means_unknown() {
    let directory = Directory::new();
    for arguments in [
        &["include", "a.ba", "a.ba"][..],
        &["equiv", "a.ba", "a.ba"],
        &["universal", "a.ba"],
        &["empty", "a.ba"],
        &["accepts", "a.ba", "cycle{a}"],
    ] {
        assert_unknown(&directory.run(&[arguments, &["--timeout", "0"]].concat()), "time");
    }
    let ended = directory.run(&["include", "a.ba", "a.ba", "--timeout", "0", "--json"]);
    assert_eq!((ended.status, ended.json()), (3, json!({ "verdict": "unknown", "limit": "time" })));
}

#[test]
fn the_timeout_ends_a_read_that_never_returns() {
    let directory = Directory::new();
    let mut child =
        directory.command(&["include", "-", "a.ba", "--timeout", "0.05"]).spawn().unwrap();
    let _kept_open = child.stdin.take();
    assert_unknown(&child.wait_with_output().unwrap().into(), "time");
}

#[test]
fn too_little_memory_means_unknown() {
    let directory = Directory::new();
    directory.write("large.hoa", random_hoa(20_000, 1));
    // The first limit is reached while reading, the second by a relation on the states.
    for megabytes in ["1", "30"] {
        let flags = ["--engine", "ramsey", "--memory", megabytes];
        let ended = directory.run(&[&["include", "large.hoa", "large.hoa"], &flags[..]].concat());
        assert_unknown(&ended, "memory");
    }
    let claimed = ALWAYS_P.replace("States: 1", "States: 100000000");
    let ended = directory.pipe(&["empty", "-", "--memory", "30", "--json"], claimed);
    assert_eq!(
        (ended.status, ended.json()),
        (3, json!({ "verdict": "unknown", "limit": "memory" }))
    );
}

#[test]
fn memory_has_units() {
    let directory = Directory::new();
    directory.write("large.hoa", random_hoa(20_000, 1)).write("list", "large.hoa large.hoa\n");
    for size in ["200M", "2G", "512MB", "1.5GiB", "100 mb", "200"] {
        assert_eq!(directory.run(&["empty", "large.hoa", "--memory", size]).status, 1, "{size}");
    }
    for size in ["200K", "0.0002G", "0.2"] {
        assert_unknown(&directory.run(&["empty", "large.hoa", "--memory", size]), "memory");
        let batch = directory.run(&["include", "--batch", "list", "--memory", size]);
        assert_eq!(batch.json()["limit"], "memory");
    }
    for size in ["0", "M", "2X", "nan"] {
        directory.run(&["empty", "a.ba", "--memory", size]).assert_refused("such as 200M");
    }
}
