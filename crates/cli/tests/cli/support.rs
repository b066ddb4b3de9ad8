//! Running the binary, and the files that it runs on.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};

use serde_json::Value;

/// Only `p`, forever.
pub const ALWAYS_P: &str = "HOA: v1\nStates: 1\nStart: 0\nAP: 1 \"p\"\nAcceptance: 1 Inf(0)\n\
    --BODY--\nState: 0 {0}\n[0] 0\n--END--\n";
/// Every word over `p`.
pub const ANYTHING: &str = "HOA: v1\nStates: 1\nStart: 0\nAP: 1 \"p\"\nAcceptance: 0 t\n\
    --BODY--\nState: 0\n[t] 0\n--END--\n";
/// No word.
pub const NOTHING: &str = "HOA: v1\nStates: 0\nAcceptance: 0 f\n--BODY--\n--END--\n";
/// Only `a`, forever.
pub const ONLY_A: &str = "a,p->p\n";
/// One `a`, then `b` forever.
pub const A_THEN_B: &str = "start\na,start->rest\nb,rest->rest\nrest\n";
/// Finitely many `b`, which needs the choice in `p`.
pub const FINITELY_MANY_B: &str = "p\na,p->p\nb,p->p\na,p->q\na,q->q\nq\n";

/// How a run of the binary ended.
#[derive(Debug, PartialEq, Eq)]
pub struct Ended {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ended {
    /// The status and standard output of a run that must leave standard error empty.
    #[track_caller]
    pub fn answer(&self) -> (i32, &str) {
        assert_eq!(self.stderr, "", "{self:?}");
        (self.status, &self.stdout)
    }

    /// Like [`answer`](Self::answer), where the languages may be empty and get a note for it.
    #[track_caller]
    pub fn verdict(&self) -> (i32, &str) {
        assert!(self.stderr.lines().all(|line| line.contains("no word")), "{self:?}");
        (self.status, &self.stdout)
    }

    /// Standard output, which must be one JSON value.
    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {self:?}"))
    }

    /// Asserts status 2, no answer, and a message that holds `cause`.
    #[track_caller]
    pub fn assert_refused(&self, cause: &str) {
        assert_eq!((self.status, self.stdout.as_str()), (2, ""), "{self:?}");
        assert!(self.stderr.contains(cause), "{cause:?} is not in {self:?}");
    }
}

/// A fresh directory in which the binary runs. It is removed when dropped.
#[derive(Debug)]
pub struct Directory(PathBuf);

impl Directory {
    /// Holds `always.hoa`, `anything.hoa`, `nothing.hoa`, `a.ba` and `ab.ba`.
    pub fn new() -> Self {
        static NEXT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("cli-{}-{}", std::process::id(), NEXT.fetch_add(1, Ordering::Relaxed));
        let directory = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
        fs::create_dir_all(&directory.0).unwrap();
        directory.write("always.hoa", ALWAYS_P).write("anything.hoa", ANYTHING);
        directory.write("nothing.hoa", NOTHING).write("a.ba", ONLY_A).write("ab.ba", A_THEN_B);
        directory
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::write(self.0.join(name), content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub fn file_count(&self) -> usize {
        fs::read_dir(&self.0).unwrap().count()
    }

    /// The binary with all three streams piped.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_omegakit"));
        command.args(arguments).current_dir(&self.0);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Ended {
        self.pipe(arguments, "")
    }

    /// The standard output of a run that must succeed in silence.
    #[track_caller]
    pub fn output(&self, arguments: &[&str]) -> String {
        let ended = self.run(arguments);
        assert_eq!(ended.answer().0, 0, "{arguments:?}: {ended:?}");
        ended.stdout
    }

    /// Asserts that `automaton` has the language of the one in `file`.
    #[track_caller]
    pub fn assert_equivalent(&self, file: &str, automaton: &str) {
        let ended = self.pipe(&["equiv", file, "-", "--engine", "ramsey"], automaton);
        assert_eq!(ended.verdict(), (0, "equivalent\n"), "{file} and {automaton}");
    }

    /// Runs with `input` on standard input.
    pub fn pipe(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Ended {
        let mut child = self.command(arguments).spawn().unwrap();
        let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
        std::thread::scope(|scope| {
            // The binary may end without reading everything.
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap().into()
        })
    }
}

impl Drop for Directory {
    fn drop(&mut self) {
        let _ = fs::remove_dir_all(&self.0);
    }
}

impl From<std::process::Output> for Ended {
    fn from(output: std::process::Output) -> Self {
        let status = output.status.code().unwrap_or_else(|| panic!("killed: {output:?}"));
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status, stdout, stderr }
    }
}

/// The full path of a file under `tests/data`.
pub fn data(path: &str) -> String {
    format!("{}/tests/data/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// The rows of a tab-separated file under `tests/data`, without its comments.
pub fn table(path: &str) -> Vec<Vec<String>> {
    let text = fs::read_to_string(data(path)).unwrap();
    let rows = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
    rows.map(|line| line.split('\t').map(str::to_owned).collect()).collect()
}

/// A random Büchi automaton in HOA.
pub fn random_hoa(states: usize, seed: u64) -> String {
    let config = omegakit::random::Config::new(states, seed);
    let automaton = omegakit::random::tabakov_vardi(&config, &omegakit::Budget::unlimited());
    omegakit::formats::to_hoa(automaton.unwrap()).unwrap()
}

/// The only automaton in `text`, of whichever kind.
pub fn parsed(text: &str) -> omegakit::AlternatingAutomaton {
    let budget = omegakit::Budget::unlimited();
    omegakit::formats::read(text.as_bytes(), &budget).unwrap().to_alternating()
}
