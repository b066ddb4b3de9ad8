//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand, ValueEnum};

use crate::shape::ShapeOptions;
use crate::spot_args::{Autfilt, Ltl2tgba, Ltlsynt};

/// Decides language inclusion of ω-automata and makes them smaller.
///
/// A file may be `-` for standard input, and may be gzipped; its format comes from its content.
/// In place of an automaton, `ltl:TEXT`, `ltl:@FILE`, `FILE.ltl`, `FILE.ltlf` or `FILE.tlsf` is an LTL formula.
/// Exit status: 0 yes or done, 1 no, 2 bad input or usage, 3 a limit was reached, 4 a bug in omegakit.
#[derive(Debug, Parser)]
#[command(name = "omegakit", version, propagate_version = true)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub global: Global,
}

#[derive(Clone, Debug, Default, Args)]
#[command(next_help_heading = "Options for every command")]
pub struct Global {
    /// Print each answer as one line of JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Give up after this time
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
    /// Give up rather than use more memory than this, such as 200M or 1.5G; a bare number is megabytes
    #[arg(long, global = true, value_name = "SIZE", value_parser = bytes)]
    pub memory: Option<NonZeroUsize>,
    /// Work on at most this many cores [default: all]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// What becomes of a run that reaches a state without successors [default: by the format]
    #[arg(long, global = true, value_enum, value_name = "CHOICE")]
    pub dead_ends: Option<DeadEnds>,
    /// Read automata and formulas as languages of finite words, as .mata and .ltlf imply
    #[arg(long, global = true)]
    pub finite: bool,
    /// Read X in formulas as X[!], which needs a next position; WX and N stay weak
    #[arg(long, global = true)]
    pub strong_next: bool,
    /// Print the steps and their cost to standard error
    #[arg(long, global = true)]
    pub stats: bool,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum DeadEnds {
    /// It is no run: only infinite paths count
    Ignore,
    /// It goes on for ever, with no action or with the last values of the propositions
    Repeat,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse::<f64>()
        .ok()
        .filter(|seconds| *seconds >= 0.0)
        .ok_or("expected a number of seconds, such as 2.5")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

/// Every unit is a power of 1024, so that `200`, `200M` and `200MB` are one limit.
fn bytes(text: &str) -> Result<NonZeroUsize, &'static str> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let shift = match text[number.len()..].to_ascii_lowercase().as_str() {
        "b" => Some(0),
        "k" | "kb" | "ki" | "kib" => Some(10),
        "" | "m" | "mb" | "mi" | "mib" => Some(20),
        "g" | "gb" | "gi" | "gib" => Some(30),
        "t" | "tb" | "ti" | "tib" => Some(40),
        _ => None,
    };
    let size = number.trim().parse::<f64>().ok().zip(shift);
    size.and_then(|(number, shift)| NonZeroUsize::new((number * 2f64.powi(shift)) as usize))
        .ok_or("expected a size above 0, such as 200M or 1.5G; a bare number is megabytes")
}

fn renaming(text: &str) -> Result<(String, String), &'static str> {
    let pair =
        text.split_once('=').map(|(old, new)| (old.trim().to_owned(), new.trim().to_owned()));
    pair.filter(|(_, new)| !new.is_empty()).ok_or("expected OLD=NEW")
}

// Only the command that runs has its options built, which shortens the start.
#[derive(Debug, Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Does B accept every word that A accepts?
    Include(Include),
    /// Do A and B accept the same words?
    Equiv {
        a: PathBuf,
        b: PathBuf,
        #[command(flatten)]
        search: Search,
    },
    /// Does A accept every word?
    Universal {
        #[arg(default_value = "-")]
        a: PathBuf,
        #[command(flatten)]
        search: Search,
    },
    /// Does A accept no word?
    Empty {
        #[arg(default_value = "-")]
        a: PathBuf,
    },
    /// Does A accept WORD, such as 'a & !b; cycle{b}', or the finite 'a & !b; b'?
    #[command(allow_missing_positional = true)]
    Accepts {
        #[arg(default_value = "-")]
        a: PathBuf,
        word: String,
    },
    /// With B: does B simulate A? Without: list the pairs `p q` in which q simulates p
    Relation { kind: RelationKind, a: PathBuf, b: Option<PathBuf> },
    /// Make A smaller, keeping its language and its kind
    Reduce {
        #[arg(default_value = "-")]
        a: PathBuf,
        /// The methods to run, in order
        #[arg(long, value_enum, value_delimiter = ',', default_value = "auto")]
        method: Vec<ReduceMethod>,
        /// Find the fewest states for a deterministic automaton with the acceptance of A, however long that takes
        #[arg(long, conflicts_with = "method")]
        exact: bool,
        /// Keep only the weak traces of a transition system: those without the actions tau and i
        #[arg(long)]
        weak: bool,
        /// Prove the result equivalent before writing it
        #[arg(long)]
        verify: bool,
        #[command(flatten)]
        output: Output,
    },
    /// Write a Büchi automaton, or one of finite words, for the words that A rejects
    Complement {
        #[arg(default_value = "-")]
        a: PathBuf,
        #[arg(long, value_enum, default_value_t)]
        method: ComplementMethod,
        /// How the rank method reduces its alternating automaton
        #[arg(long, value_enum, default_value_t)]
        reduce: RankReduction,
        #[command(flatten)]
        output: Output,
    },
    /// Write a reduced deterministic parity automaton for A, or the minimal one of finite words
    Determinize {
        #[arg(default_value = "-")]
        a: PathBuf,
        #[command(flatten)]
        output: Output,
    },
    /// Write an automaton for the words that all of the automata accept
    Product(Operands),
    /// Write an automaton for the words that one of the automata accepts
    Union(Operands),
    /// Write an automaton for the words that A accepts and each B rejects
    Difference(Operands),
    /// Hide propositions of A, or erase letters from its words
    Project {
        #[arg(default_value = "-")]
        a: PathBuf,
        /// The propositions or letters to hide
        #[arg(long, required = true, value_name = "P,Q")]
        hide: Vec<String>,
        #[command(flatten)]
        output: Output,
    },
    /// Rename propositions or letters of A, all at once
    Rename {
        #[arg(default_value = "-")]
        a: PathBuf,
        /// The old names with their new ones
        #[arg(long, required = true, value_name = "OLD=NEW", value_delimiter = ',', value_parser = renaming)]
        map: Vec<(String, String)>,
        #[command(flatten)]
        output: Output,
    },
    /// Write an automaton for each LTL formula
    Translate {
        /// Formulas, such as 'G(request -> F grant)'
        #[arg(required_unless_present = "file")]
        formulas: Vec<String>,
        /// A file with one formula a line
        #[arg(short = 'F', long, value_name = "FILE")]
        file: Vec<PathBuf>,
        #[command(flatten)]
        output: Output,
    },
    /// Write a random automaton or game
    Random(Random),
    /// Solve a parity game in PGSolver's format
    Solve(Solve),
    /// Write a controller that sets the outputs so that SPEC holds, whatever the inputs are
    Synthesize(Synthesize),
    /// Can the requirements in FILE hold together, and which are redundant or vacuous?
    Requirements {
        /// One formula a line, each with an optional NAME:
        file: PathBuf,
        /// Also ask whether a controller that sets these signals can meet them
        #[arg(long, value_name = "P,Q")]
        outputs: Option<Vec<String>>,
        /// The signals that the environment sets [default: all that are no outputs]
        #[arg(long, value_name = "P,Q", requires = "outputs")]
        inputs: Option<Vec<String>>,
    },
    /// Does the run in LOG keep the requirements in FILE?
    Monitor {
        /// One formula a line, each with an optional NAME:
        file: PathBuf,
        /// A CSV table with a column for each signal, and a row for each step
        #[arg(default_value = "-")]
        log: PathBuf,
    },
    /// Write A in another format
    Convert {
        #[arg(default_value = "-")]
        a: PathBuf,
        /// Convert to a nondeterministic Büchi automaton with marks on states
        #[arg(long)]
        buchi: bool,
        /// Draw an accepting run on this word in red (with --to dot)
        #[arg(long, value_name = "WORD")]
        highlight: Option<String>,
        /// Set a parameter of a TLSF file
        #[arg(long, value_name = "NAME=N", value_delimiter = ',', value_parser = crate::specification::parameter)]
        param: Vec<(String, i64)>,
        #[command(flatten)]
        output: Output,
    },
    /// Describe A
    Info {
        #[arg(default_value = "-")]
        a: PathBuf,
    },
    /// Stand in for Spot's autfilt: filter a stream of automata
    Autfilt(Box<Autfilt>),
    /// Stand in for Spot's ltl2tgba: translate formulas
    Ltl2tgba(Box<Ltl2tgba>),
    /// Stand in for Spot's ltlsynt: synthesise controllers
    Ltlsynt(Box<Ltlsynt>),
    /// Stand in for RABIT: print `Included.` or `Not included.`
    Rabit {
        a: PathBuf,
        b: PathBuf,
        /// Also print a counterexample (RABIT's -fastc)
        #[arg(long)]
        fastc: bool,
    },
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// Whether `--timeout` and `--memory` are meant for each item, not for the process.
    pub fn has_limit_per_item(&self) -> bool {
        matches!(self, Self::Include(Include { batch: Some(_), .. }))
    }
}

#[derive(Debug, Args)]
pub struct Include {
    #[arg(required_unless_present = "batch")]
    pub a: Option<PathBuf>,
    #[arg(required_unless_present = "batch")]
    pub b: Option<PathBuf>,
    #[command(flatten)]
    pub search: Search,
    /// Show A's accepting run on the counterexample
    #[arg(long, conflicts_with = "weak")]
    pub explain: bool,
    /// Check every pair in this file (two paths a line) and print one line of JSON for each
    #[arg(long, value_name = "LIST", conflicts_with_all = ["a", "b", "explain", "certificate"])]
    pub batch: Option<PathBuf>,
}

#[derive(Debug, Args)]
pub struct Synthesize {
    /// A TLSF file, a formula or an automaton
    #[arg(default_value = "-")]
    pub spec: PathBuf,
    /// Set a parameter of a TLSF file
    #[arg(long, value_name = "NAME=N", value_delimiter = ',', value_parser = crate::specification::parameter)]
    pub param: Vec<(String, i64)>,
    /// The propositions that the environment sets [default: all that are no outputs]
    #[arg(long, value_name = "P,Q")]
    pub inputs: Option<Vec<String>>,
    /// The propositions that the controller sets [default: those that SPEC declares]
    #[arg(long, value_name = "P,Q")]
    pub outputs: Option<Vec<String>>,
    /// The controller must set its outputs before it sees the inputs of the step
    #[arg(long)]
    pub moore: bool,
    /// Only say whether there is a controller
    #[arg(long, conflicts_with_all = ["to", "output", "counter_strategy", "verify"])]
    pub realizability: bool,
    /// If there is no controller, write the environment's winning strategy
    #[arg(long)]
    pub counter_strategy: bool,
    /// If there is no controller, list guarantees that are to blame, however long that takes
    #[arg(long)]
    pub core: bool,
    /// Model-check the result, however long that takes
    #[arg(long)]
    pub verify: bool,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Clone, Debug, Args)]
pub struct Search {
    #[arg(long, value_enum, default_value_t)]
    pub engine: Engine,
    /// Names that a formula mentions and that never occur in the system
    #[arg(long, value_name = "P,Q")]
    pub absent: Vec<String>,
    /// Compare weak traces: hide the actions tau and i
    #[arg(long)]
    pub weak: bool,
    /// Set a parameter of a TLSF file
    #[arg(long, value_name = "NAME=N", value_delimiter = ',', value_parser = crate::specification::parameter)]
    pub param: Vec<(String, i64)>,
    /// For a yes, write a proof that omegakit-check can check
    #[arg(long, value_name = "FILE")]
    pub certificate: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub enum Engine {
    /// The portfolio
    #[default]
    Auto,
    /// The metagraph Ramsey checker alone
    Ramsey,
}

#[derive(Debug, Args)]
pub struct Operands {
    pub a: PathBuf,
    #[arg(required = true)]
    pub b: Vec<PathBuf>,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Clone, Debug, Default, Args)]
pub struct Output {
    /// Write this format [default: that of the file's ending, or else of the input]
    #[arg(long, value_enum, value_name = "FORMAT")]
    pub to: Option<Target>,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub shape: ShapeOptions,
}

impl Output {
    /// The format that `--to` asks for, or else the ending of the file.
    pub fn target(&self) -> Option<Target> {
        let ending = || omegakit::formats::format_of_ending(self.output.as_ref()?);
        self.to.or_else(|| Target::from_str(ending()?, false).ok())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Target {
    Hoa,
    Ba,
    Aut,
    /// Mata's format, for finite words
    Mata,
    Dot,
    /// A circuit in ASCII AIGER
    #[value(alias = "aag")]
    Aiger,
    /// A circuit in binary AIGER
    Aig,
    /// The formula that a TLSF file or a file of formulas means
    Ltl,
}

impl Target {
    /// The ending of a format that can have named letters, and has room for one automaton only.
    pub fn lettered_ending(self) -> Option<&'static str> {
        match self {
            Self::Ba => Some(".ba"),
            Self::Aut => Some(".aut"),
            Self::Mata => Some(".mata"),
            Self::Hoa | Self::Dot | Self::Aiger | Self::Aig | Self::Ltl => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum RelationKind {
    Forward,
    Backward,
    Mediated,
    Delayed,
    Fair,
    Alternating,
    FairAlternating,
}

#[derive(Debug, Args)]
pub struct Solve {
    pub game: PathBuf,
    #[arg(long, value_enum, default_value_t)]
    pub solver: Solver,
    /// Check this solution rather than find one
    #[arg(long, value_name = "SOLUTION", conflicts_with_all = ["to", "output"])]
    pub check: Option<PathBuf>,
    /// Write the solution in this format [default: dot for a file with that ending, or else pgsolver]
    #[arg(long, value_enum, value_name = "FORMAT")]
    pub to: Option<GameTarget>,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub enum Solver {
    #[default]
    Auto,
    Zielonka,
    /// Small progress measures, for at most three priorities
    Spm,
    /// For at most two priorities
    Buchi,
    /// Tangle learning
    Tangles,
    /// Priority promotion
    Promotion,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum GameTarget {
    Pgsolver,
    Dot,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum ReduceMethod {
    Auto,
    Bisimulation,
    Forward,
    Backward,
    Lookahead,
    Mediated,
    #[value(alias = "normalize")]
    Normalise,
    Moore,
    Skip,
    Delayed,
    IteratedMoore,
    PathRefinement,
    ThresholdMoore,
    Lsf,
    Schewe,
    /// What --exact does
    Exact,
    /// The minimal history-deterministic co-Büchi automaton
    HistoryDeterministic,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub enum ComplementMethod {
    #[default]
    Auto,
    Rank,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub enum RankReduction {
    None,
    Forward,
    #[default]
    Mediated,
}

#[derive(Debug, Args)]
pub struct Random {
    pub kind: RandomKind,
    /// States, or vertices of a game
    #[arg(long, value_name = "N")]
    pub states: usize,
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub seed: u64,
    #[arg(long, value_name = "N", default_value_t = 2)]
    pub letters: usize,
    /// Edges per state and letter
    #[arg(long, visible_alias = "td", value_name = "X", default_value_t = 2.0)]
    pub transition_density: f64,
    /// The share of the states that accept
    #[arg(long, visible_alias = "ad", value_name = "X", default_value_t = 0.5)]
    pub acceptance_density: f64,
    /// Priorities of a parity automaton or a game
    #[arg(long, value_name = "N", default_value_t = 4)]
    pub priorities: u32,
    /// The most successors of a vertex of a game
    #[arg(long, value_name = "N", default_value_t = 3)]
    pub degree: usize,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub enum RandomKind {
    /// A Büchi automaton in Tabakov and Vardi's model
    #[value(alias = "buchi")]
    TabakovVardi,
    /// An alternating Büchi automaton
    Alternating,
    /// A deterministic parity automaton
    Parity,
    /// A parity game
    Game,
}
