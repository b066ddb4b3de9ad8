//! The command in the place of other programs, and in their pipes. The expected results of
//! `autfilt` are those of Spot 2.16.

#[allow(dead_code, reason = "each test binary uses a part of it")]
#[path = "cli/support.rs"]
mod support;

use std::io::{BufRead, BufReader, Write};

use support::{ALWAYS_P, ANYTHING, Directory, Ended, NOTHING};

fn directory() -> Directory {
    let directory = Directory::new();
    directory.write("never.hoa", ALWAYS_P.replace("[0]", "[!0]")).write("blank", "");
    directory.write("all.hoa", [ALWAYS_P, ANYTHING, NOTHING].concat());
    directory
}

fn run(directory: &Directory, line: &str) -> Ended {
    directory.run(&Vec::from_iter(line.split(' ')))
}

#[test]
fn autfilt_prints_the_automata_that_pass() {
    let directory = directory();
    for (arguments, printed) in [
        ("--included-in=anything.hoa always.hoa", 1),
        ("always.hoa --included-in anything.hoa", 1),
        ("--included-in=always.hoa anything.hoa", 0),
        ("--included-in=always.hoa all.hoa", 2),
        ("--included-in=all.hoa all.hoa", 2),
        ("--equivalent-to=always.hoa all.hoa", 1),
        ("--is-empty all.hoa --is-empty", 1),
        ("--is-empty --equivalent-to=always.hoa all.hoa", 0),
        ("--hoaf=tv -F always.hoa --included-in=anything.hoa", 1),
        ("-F all.hoa -Falways.hoa never.hoa", 5),
        ("-H all.hoa", 3),
        ("blank", 0),
    ] {
        let ended = run(&directory, &format!("autfilt {arguments}"));
        let (status, text) = ended.answer();
        assert_eq!(
            (status, text.is_empty()),
            (i32::from(printed == 0), printed == 0),
            "{arguments}"
        );
        assert_eq!(text.matches("HOA: v1").count(), printed, "{arguments}");
    }
}

#[test]
fn autfilt_requires_inclusion_in_each_of_several_files() {
    let directory = directory();
    for (first, second, count) in [("always", "never", "1\n"), ("anything", "always", "2\n")] {
        let line =
            format!("autfilt -c --included-in={first}.hoa --included-in={second}.hoa all.hoa");
        assert_eq!(run(&directory, &line).answer(), (0, count));
    }
}

#[test]
fn autfilt_filters_before_it_complements() {
    let directory = directory();
    assert_eq!(run(&directory, "autfilt --complement --is-empty anything.hoa").answer(), (1, ""));
    let complement = run(&directory, "autfilt --complement --is-empty all.hoa").stdout;
    assert_eq!(directory.pipe(&["universal", "-"], complement).answer(), (0, "universal\n"));
}

#[test]
fn the_last_output_option_of_autfilt_counts() {
    let directory = directory();
    let output = |flags| run(&directory, &format!("autfilt {flags} all.hoa")).answer().1.to_owned();
    assert_eq!(["-q", "-q -q", "-c -q", "-H -q"].map(output), [""; 4]);
    assert_eq!(["-c", "-q -c", "-qc", "-H -c"].map(output), ["3\n"; 4]);
    assert_eq!(["-q -H", "-cH", "-Hl -H", "-H1.1"].map(output).to_vec(), vec![output("--hoaf"); 4]);
    assert_eq!(["-Ht", "-qHtv", "-H=t"].map(output).to_vec(), vec![output("--hoaf=t"); 3]);
    assert!(output("-Ht").contains("[0] 0 {0}"));
    assert_eq!(output("-Hl").lines().count(), 3);
}

#[test]
fn autfilt_reads_standard_input_without_a_file() {
    let directory = directory();
    assert_eq!(directory.pipe(&["autfilt", "-c"], directory.read("all.hoa")).answer(), (0, "3\n"));
    assert_eq!(run(&directory, "autfilt -c").answer(), (1, "0\n"));
}

#[test]
fn autfilt_refuses_by_name_and_prints_nothing_at_a_limit() {
    let directory = directory();
    run(&directory, "autfilt --randomize always.hoa").assert_refused("--randomize");
    run(&directory, "autfilt -Hk always.hoa").assert_refused("--hoaf=k");
    run(&directory, "autfilt --included-in=missing always.hoa").assert_refused("missing");
    run(&directory, "autfilt --included-in=blank always.hoa").assert_refused("no automaton");
    let ended = run(&directory, "autfilt --included-in=always.hoa always.hoa --timeout 0");
    assert_eq!((ended.status, ended.stdout.as_str()), (3, ""));
}

#[cfg(unix)]
#[test]
fn the_name_autfilt_selects_the_command() {
    use std::os::unix::process::CommandExt;
    let directory = directory();
    let mut command = directory.command(&["-Ht", "-c", "--included-in=always.hoa", "all.hoa"]);
    let ended = Ended::from(command.arg0("/some/where/autfilt").output().unwrap());
    assert_eq!(ended.answer(), (0, "2\n"));
}

#[test]
fn rabit_exits_with_zero_on_both_verdicts() {
    let directory = directory();
    assert_eq!(run(&directory, "rabit a.ba a.ba -fast").answer(), (0, "Included.\n"));
    assert_eq!(run(&directory, "rabit -fast ab.ba a.ba").answer(), (0, "Not included.\n"));
    assert_eq!(
        run(&directory, "rabit ab.ba a.ba -fastc").answer(),
        (0, "Not included.\nCounterexample: a; cycle{b}\n")
    );
    for call in [
        "rabit a.ba a.ba -q -rd -fplus -l -b -qr -c -jf -jf2 -v2",
        "rabit a.ba a.ba -d -de -eb -cpt -sp -tp -jq -blaoffset 2 -blamin",
        "--timeout 60 --threads=1 rabit a.ba a.ba -fast",
    ] {
        assert_eq!(run(&directory, call).answer(), (0, "Included.\n"), "{call}");
    }
    directory.write("stops.ba", "a,p->q\n");
    assert_eq!(run(&directory, "rabit stops.ba a.ba").answer(), (0, "Included.\n"));
    run(&directory, "rabit a.ba a.ba -finite").assert_refused("-finite");
}

#[test]
fn a_pipe_is_answered_before_it_ends() {
    let directory = directory();
    for (flags, line_end) in [(&[][..], "\n"), (&[], "\r\n"), (&["--memory", "100"], "\n")] {
        let mut command = directory.command(&["autfilt", "-Hl"]);
        let mut child = command.args(flags).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        for _ in 0..3 {
            stdin.write_all(ALWAYS_P.replace('\n', line_end).as_bytes()).unwrap();
            assert!(answers.next().unwrap().unwrap().starts_with("HOA: v1"));
        }
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_batch_goes_on_after_a_pair_that_never_returns() {
    let directory = directory();
    directory.write("list", "- a.ba\nmissing.ba a.ba\n");
    let flags = ["include", "--batch", "list", "--timeout", "0.5", "--threads", "1"];
    let mut child = directory.command(&flags).spawn().unwrap();
    let _kept_open = child.stdin.take();
    let lines = Ended::from(child.wait_with_output().unwrap()).stdout;
    assert!(lines.starts_with(r#"{"a":"-","b":"a.ba","verdict":"unknown","limit":"time"}"#));
    assert_eq!(lines.lines().count(), 2);
}

#[test]
fn the_text_of_a_pair_counts_as_its_memory() {
    let directory = directory();
    directory.write("padded.hoa", ALWAYS_P.to_owned() + &" ".repeat(2 << 20));
    let flags = ["include", "--batch", "-", "--memory", "1"];
    let ended = directory.pipe(&flags, "padded.hoa always.hoa");
    assert_eq!((ended.status, &ended.json()["limit"]), (3, &"memory".into()));
}

#[test]
fn a_list_may_quote_its_paths_but_not_be_empty() {
    let directory = directory();
    let batch = |list| directory.pipe(&["include", "--batch", "-"], list);
    assert_eq!(batch("\"a.ba\"\t\"a.ba\"\n").json()["verdict"], "included");
    assert_eq!(batch("# only a comment\n").answer(), (0, ""));
    batch("").assert_refused("the list is empty");
}
