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
    assert_eq!(["-q -H", "-cH", "-Hl -H", "-H1"].map(output).to_vec(), vec![output("--hoaf"); 4]);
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
fn remove_ap_hides_or_assigns() {
    let directory = directory();
    directory.write("in", directory.output(&["translate", r#"G(a -> b) & G F(a | "c, d")"#]));
    for (lists, expected) in [
        (&["a=0"][..], r#"G F "c, d""#),
        (&["a = 1,"], "G b"),
        (&["\"a\""], r#"G F(b | "c, d")"#),
        (&["a, b"], "true"),
        (&[r#""c, d"=0 , b"#], "G F a"),
        (&["b=0", "absent,b=0"], r#"G !a & G F "c, d""#),
    ] {
        let options = Vec::from_iter(lists.iter().flat_map(|list| ["--remove-ap", list]));
        let result = directory.output(&[&["autfilt", "in"], &options[..]].concat());
        directory.assert_equivalent(&format!("ltl:{expected}"), &result);
    }
    let nothing = directory.output(&["autfilt", "in", "--remove-ap=a=1,b=0"]);
    assert_eq!(directory.pipe(&["autfilt", "-c", "--is-empty"], nothing).answer(), (0, "1\n"));
    for list in ["a=2", "a=", "=0", "a,,b", "\"a", "\"a\"b", "a=0,a=1", "a,a=0"] {
        run(&directory, &format!("autfilt blank --remove-ap={list}")).assert_refused("--remove-ap");
    }
}

#[test]
fn the_filters_of_autfilt_see_what_they_see_in_spot() {
    let directory = directory();
    let starts = r#"HOA: v1 Start: 0 Start: 1 AP: 1 "p" Acceptance: 0 t --BODY--
        State: 0 [0] 0 State: 1 [!0] 1 --END--"#;
    directory.write("starts", starts).write("twice", ALWAYS_P.replace("[0] 0", "[0] 0 [t] 0"));
    for (arguments, count) in [
        ("--remove-ap=p=0 --is-empty always.hoa", "0\n"),
        ("--remove-ap=p --equivalent-to=anything.hoa always.hoa", "0\n"),
        ("--intersect=never.hoa --intersect=always.hoa always.hoa", "1\n"),
        ("--intersect=always.hoa --intersect=never.hoa always.hoa", "0\n"),
        ("--is-deterministic --is-deterministic starts", "1\n"),
        ("--is-deterministic twice", "0\n"),
        ("--is-colored all.hoa", "2\n"),
    ] {
        assert_eq!(
            run(&directory, &format!("autfilt -c {arguments}")).stdout,
            count,
            "{arguments}"
        );
    }
    for shaped in ["-D twice", "starts"] {
        let printed = run(&directory, &format!("autfilt {shaped}")).stdout;
        assert!(printed.contains(" deterministic") && printed.contains("state-acc"), "{printed}");
    }
}

#[test]
fn output_appends_after_two_angles() {
    let directory = directory();
    for call in ["ltl2tgba p -o >>100%%", "autfilt all.hoa --output=>>100%%"] {
        assert_eq!(run(&directory, call).answer(), (0, ""));
    }
    run(&directory, "autfilt all.hoa missing -o >>100%%").assert_refused("missing");
    assert_eq!(run(&directory, "autfilt -c 100%").answer(), (0, "4\n"));
    assert_eq!(run(&directory, "ltl2tgba p -o >>-"), run(&directory, "ltl2tgba p"));
}

#[test]
fn what_would_not_work_as_in_spot_is_refused() {
    let directory = directory();
    for (call, cause) in [
        ("ltl2tgba p q -o %l.hoa", "`%`"),
        ("autfilt -c all.hoa -o count", "--count"),
        ("autfilt --equivalent-to=all.hoa --equivalent-to=all.hoa all.hoa", "only once"),
        ("autfilt -c -Pmost blank", "no kind of parity"),
        ("ltl2tgba -sM p", "--spin"),
        ("ltl2tgba -f -", "FORMULA"),
        ("ltl2tgba --json p", "--json"),
        ("autfilt --json all.hoa", "--json"),
        ("rabit --json a.ba a.ba", "--json"),
    ] {
        run(&directory, call).assert_refused(cause);
    }
}

#[test]
fn ltl2tgba_takes_its_formulas_in_spots_order() {
    let directory = directory();
    directory.write("one", "p1\n\np2\n").write("other", "p4");
    let call =
        ["ltl2tgba", "p6", "-f", "p0", "-F", "one", "-", "-fp3", "--file=other", "p8", "-f", "p5"];
    let printed = directory.pipe(&call, "p7").stdout;
    let names = printed.lines().filter_map(|line| line.strip_prefix("AP: 1 "));
    assert_eq!(Vec::from_iter(names), Vec::from_iter((0..9).map(|it| format!("\"p{it}\""))));
}

#[test]
fn ltl2tgba_serves_prism_and_storm() {
    let directory = directory();
    directory.write("in", "& U p0 p1 F G ! p1\n").write("bad", "p0\n\nU p0");
    let prism = "--file=in --lbt-input --hoaf --output=out --generic --deterministic --complete";
    let by_text = ["--lbt-input", "-f", r#"& U "p0" "p1" F G ! "p1""#, "-GDCS", "-o", "out"];
    for options in [&Vec::from_iter(prism.split(' '))[..], &by_text] {
        directory.write("out", "").output(&[&["ltl2tgba"], options].concat());
        directory.assert_equivalent("ltl:(p0 U p1) & F G !p1", &directory.read("out"));
        let fit = run(&directory, "autfilt -c --is-deterministic --is-complete out");
        assert_eq!(fit.answer(), (0, "1\n"));
    }
    run(&directory, "ltl2tgba --lbt-input -F bad").assert_refused("bad:3:5");
}

#[test]
fn a_later_option_keeps_what_it_does_not_name() {
    let directory = directory();
    let output =
        |flags| run(&directory, &format!("ltl2tgba {flags} GFa&GFb")).answer().1.to_owned();
    assert_eq!(output("-B --gba"), output("-S"));
    assert_eq!(["-G -B", "-s -H", "--sba -B"].map(output).to_vec(), vec![output("-B"); 3]);
    assert_eq!(["-H -s", "-s -B", "-Bs"].map(output).to_vec(), vec![output("-s"); 3]);
    assert!(output("-H1.1").starts_with("HOA: v1.1\n"));
}

#[test]
fn a_claim_ends_where_safety_is_violated() {
    let claim = directory().output(&["ltl2tgba", "-s", "--negate", "G \"x < 2\""]);
    assert!(claim.ends_with("accept_all:\n  skip\n}\n"), "{claim}");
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
    directory.write("stops.ba", "a,p->q\n").write("nowhere.ba", "b,p->q\n");
    assert_eq!(run(&directory, "rabit stops.ba a.ba").answer(), (0, "Included.\n"));
    assert_eq!(
        run(&directory, "rabit stops.ba nowhere.ba -finite").answer(),
        (0, "Not included.\n")
    );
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
