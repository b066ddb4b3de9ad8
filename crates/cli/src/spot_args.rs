//! The options of Spot's `autfilt`, `ltl2tgba` and `ltlsynt`.

use std::path::{Path, PathBuf};

use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, FromArgMatches};

use crate::failure::Failure;
use crate::shape::{Effort, Kind, Marks, ShapeOptions};

// In each of these groups, the last option counts.
const OUTPUTS: [&str; 3] = ["quiet", "count", "hoaf"];
const KINDS: [&str; 7] = ["ba", "buchi", "gba", "generic", "monitor", "parity", "spin"];
const GOALS: [&str; 3] = ["deterministic", "small", "any"];
const LEVELS: [&str; 3] = ["low", "medium", "high"];

const FOR_FORMULAS: [&str; 5] = ["formula", "file", "ins", "outs", "part_file"];
const LTLSYNT_TUNING: [&str; 8] = [
    "algo",
    "bypass",
    "decompose",
    "global-equivalence",
    "obligation-synthesis",
    "polarity",
    "simplify",
    "splittype",
];

/// The name of each option that was given, in the order of the command line. It must be the first
/// field, since clap takes each later one out of the matches.
#[derive(Debug)]
pub struct Order(Vec<String>);

impl Order {
    pub fn last_of(&self, names: &[&str]) -> Option<&str> {
        self.0.iter().map(String::as_str).rfind(|name| names.contains(name))
    }

    /// The values of `-f` and `-F`, as they come.
    fn sources<'a>(
        &self,
        texts: &'a [String],
        files: &'a [PathBuf],
    ) -> impl Iterator<Item = Source<'a>> {
        let (mut texts, mut files) = (texts.iter(), files.iter());
        self.0.iter().filter_map(move |name| match name.as_str() {
            "formula" => texts.next().map(|text| Source::Text(text)),
            "file" => files.next().map(|path| Source::File(path)),
            _ => None,
        })
    }
}

impl FromArgMatches for Order {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = (matches.ids().map(clap::Id::as_str))
            .filter(|name| matches.value_source(name) == Some(ValueSource::CommandLine));
        let places =
            |name| matches.indices_of(name).into_iter().flatten().map(move |at| (at, name));
        let mut places = Vec::from_iter(given.flat_map(places));
        places.sort_unstable();
        Ok(Self(places.into_iter().map(|(_, name)| name.to_owned()).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|order| *self = order)
    }
}

impl Args for Order {
    fn augment_args(command: Command) -> Command {
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        command
    }
}

#[derive(Debug, Args)]
#[command(args_override_self = true)]
pub struct Autfilt {
    #[command(flatten)]
    pub order: Order,
    /// Streams of automata [default: standard input]
    pub files: Vec<PathBuf>,
    /// Another stream of automata
    #[arg(short = 'F', long, value_name = "FILE")]
    pub file: Vec<PathBuf>,
    /// Keep the automata whose language is included in this one's; if repeated, in each
    #[arg(long, value_name = "FILE")]
    pub included_in: Vec<PathBuf>,
    /// Keep the automata with this one's language
    #[arg(long, value_name = "FILE")]
    pub equivalent_to: Vec<PathBuf>,
    /// Keep the automata that accept no word
    #[arg(long)]
    pub is_empty: bool,
    /// Print the complement of each automaton that is kept
    #[arg(long)]
    pub complement: bool,
    /// Print nothing
    #[arg(short, long, overrides_with_all = OUTPUTS)]
    pub quiet: bool,
    /// Print only how many automata are kept
    #[arg(short, long, overrides_with_all = OUTPUTS)]
    pub count: bool,
    /// Print HOA; `t` puts the marks on edges, `l` uses one line
    #[arg(short = 'H', long, value_name = "OPTIONS", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    #[arg(overrides_with_all = OUTPUTS)]
    pub hoaf: Option<String>,
    /// Write to this file, whole or not at all; `>>FILE` appends
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<String>,
    /// Keep the automata that the filters would drop
    #[arg(short = 'v', long)]
    pub invert_match: bool,
    /// Keep the automata that share a word with this one
    #[arg(long, value_name = "FILE")]
    pub intersect: Option<PathBuf>,
    /// Keep the deterministic automata
    #[arg(long)]
    pub is_deterministic: bool,
    /// Keep the complete automata
    #[arg(long)]
    pub is_complete: bool,
    /// Keep the automata with exactly one mark on each edge
    #[arg(long)]
    pub is_colored: bool,
    /// Keep the automata with universal branching
    #[arg(long)]
    pub is_alternating: bool,
    /// Intersect with this automaton
    #[arg(long, value_name = "FILE", alias = "product-and")]
    pub product: Vec<PathBuf>,
    /// Unite with this automaton, keeping determinism
    #[arg(long, value_name = "FILE")]
    pub product_or: Vec<PathBuf>,
    /// Unite with this automaton, side by side
    #[arg(long, value_name = "FILE", alias = "sum-or")]
    pub sum: Vec<PathBuf>,
    /// Hide these propositions, or give them values, as in `a,b=0,"c, d"=1`
    #[arg(long, value_name = "NAMES")]
    pub remove_ap: Vec<String>,
    /// Simplify the acceptance condition
    #[arg(long)]
    pub simplify_acceptance: bool,
    #[command(flatten)]
    pub shape: SpotShape,
}

#[derive(Debug, Args)]
#[command(args_override_self = true)]
pub struct Ltl2tgba {
    #[command(flatten)]
    pub order: Order,
    /// The formulas [default: one for each line of standard input]
    pub formulas: Vec<String>,
    /// Another formula
    #[arg(short, long, value_name = "FORMULA")]
    pub formula: Vec<String>,
    /// A file with one formula a line
    #[arg(short = 'F', long, value_name = "FILE")]
    pub file: Vec<PathBuf>,
    /// Read all formulas in LBT's prefix syntax
    #[arg(long)]
    pub lbt_input: bool,
    /// Translate the negation of each formula
    #[arg(long)]
    pub negate: bool,
    /// Print HOA; `t` puts the marks on edges, `l` uses one line
    #[arg(short = 'H', long, value_name = "OPTIONS", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    pub hoaf: Option<String>,
    /// Print never claims for Spin
    #[arg(short, long)]
    pub spin: bool,
    /// Write to this file, whole or not at all; `>>FILE` appends
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<String>,
    #[command(flatten)]
    pub shape: SpotShape,
}

/// Where a tool finds formulas.
#[derive(Clone, Copy, Debug)]
pub enum Source<'a> {
    Text(&'a str),
    File(&'a Path),
}

impl Ltl2tgba {
    /// In Spot's order: `-f` and `-F` as they come, and then the other arguments.
    pub fn sources(&self) -> Vec<Source<'_>> {
        let by_options = self.order.sources(&self.formula, &self.file);
        let input = Source::File(Path::new("-"));
        let others =
            self.formulas.iter().map(|it| if it == "-" { input } else { Source::Text(it) });
        let sources = Vec::from_iter(by_options.chain(others));
        if sources.is_empty() { vec![input] } else { sources }
    }
}

#[derive(Debug, Args)]
#[command(args_override_self = true)]
pub struct Ltlsynt {
    #[command(flatten)]
    pub order: Order,
    /// A formula [default: one for each line of standard input]
    #[arg(short, long, value_name = "FORMULA")]
    pub formula: Vec<String>,
    /// A file with one formula a line
    #[arg(short = 'F', long, value_name = "FILE")]
    pub file: Vec<PathBuf>,
    /// Read all formulas in LBT's prefix syntax
    #[arg(long)]
    pub lbt_input: bool,
    /// The inputs: names, or patterns such as /^in/
    #[arg(long, alias = "inputs", value_name = "P,Q")]
    pub ins: Option<String>,
    /// The outputs: names, or patterns such as /^out/
    #[arg(long, alias = "outputs", value_name = "P,Q")]
    pub outs: Option<String>,
    /// A file with the lines `.inputs` and `.outputs`
    #[arg(long, value_name = "FILE", conflicts_with_all = ["ins", "outs"])]
    pub part_file: Option<PathBuf>,
    /// A TLSF file, with values for its parameters as in FILE/n=4,m=2
    #[arg(long, value_name = "FILE", conflicts_with_all = FOR_FORMULAS)]
    pub tlsf: Vec<String>,
    /// Games in HOA, with `controllable-AP`
    #[arg(long, value_name = "FILE", conflicts_with_all = FOR_FORMULAS, conflicts_with = "tlsf")]
    pub from_pgame: Vec<PathBuf>,
    /// Whether the controller sees the inputs of a step before it sets the outputs
    #[arg(long, value_parser = ["Mealy", "Moore"], ignore_case = true)]
    pub semantics: Option<String>,
    /// Only say whether there is a controller
    #[arg(long, alias = "real")]
    pub realizability: bool,
    /// Print a circuit; the encoding is ignored
    #[arg(long, value_name = "ENCODING", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    pub aiger: Option<String>,
    /// Print a machine in HOA; `l` uses one line
    #[arg(short = 'H', long, value_name = "OPTIONS", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    pub hoaf: Option<String>,
    /// Draw the machine
    #[arg(short, long)]
    pub dot: bool,
    /// Leave out the line REALIZABLE or UNREALIZABLE
    #[arg(long)]
    pub hide_status: bool,
    /// Print nothing
    #[arg(short, long)]
    pub quiet: bool,
    /// Model-check the controller, however long that takes
    #[arg(long)]
    pub verify: bool,
    /// Ignored, like Spot's other options that tune its search
    #[arg(short = 'x', long, aliases = LTLSYNT_TUNING, value_name = "OPTIONS")]
    pub extra_options: Vec<String>,
}

impl Ltlsynt {
    pub fn sources(&self) -> Vec<Source<'_>> {
        let sources = Vec::from_iter(self.order.sources(&self.formula, &self.file));
        let has_none = sources.is_empty() && self.tlsf.is_empty() && self.from_pgame.is_empty();
        if has_none { vec![Source::File(Path::new("-"))] } else { sources }
    }
}

#[derive(Debug, Args)]
pub struct SpotShape {
    /// Büchi acceptance with marks on states
    #[arg(short = 'B', long, alias = "sba")]
    pub ba: bool,
    /// Büchi acceptance
    #[arg(short = 'b', long, alias = "Buchi")]
    pub buchi: bool,
    /// Generalised Büchi acceptance
    #[arg(long, alias = "tgba")]
    pub gba: bool,
    /// Any acceptance
    #[arg(short = 'G', long)]
    pub generic: bool,
    /// The safety closure
    #[arg(short = 'M', long)]
    pub monitor: bool,
    /// Parity acceptance, such as "max even", with one colour on each edge
    #[arg(
        short = 'p',
        short_alias = 'P',
        long = "colored-parity",
        alias = "parity",
        value_name = "KIND"
    )]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "")]
    pub parity: Option<String>,
    /// Put the marks on states
    #[arg(short = 'S', long, alias = "sbacc")]
    pub state_based_acceptance: bool,
    /// Add a sink for missing letters
    #[arg(short = 'C', long)]
    pub complete: bool,
    /// Determinise, if the acceptance allows it
    #[arg(short = 'D', long, overrides_with_all = GOALS)]
    pub deterministic: bool,
    /// Reduce the result
    #[arg(long, overrides_with_all = GOALS)]
    pub small: bool,
    /// Reduce no more than the shape needs
    #[arg(short = 'a', long, overrides_with_all = GOALS)]
    pub any: bool,
    /// Reduce with low effort
    #[arg(long, overrides_with_all = LEVELS)]
    pub low: bool,
    /// Reduce with medium effort
    #[arg(long, overrides_with_all = LEVELS)]
    pub medium: bool,
    /// Reduce with high effort
    #[arg(long, overrides_with_all = LEVELS)]
    pub high: bool,
}

impl SpotShape {
    pub fn options(&self, order: &Order) -> Result<ShapeOptions, Failure> {
        let parity = self.parity.as_deref().map(|kind| match kind {
            "" | "any" => Ok(Kind::Parity),
            "min" | "even" | "min even" => Ok(Kind::ParityMinEven),
            "odd" | "min odd" => Ok(Kind::ParityMinOdd),
            "max" | "max even" => Ok(Kind::ParityMaxEven),
            "max odd" => Ok(Kind::ParityMaxOdd),
            other => {
                Err(Failure::Message(format!("{other:?} is no kind of parity; try \"max even\"")))
            }
        });
        let (parity, kind) = (parity.transpose()?, order.last_of(&KINDS));
        let acceptance = match kind {
            Some("ba" | "buchi" | "spin") => Some(Kind::Buchi),
            Some("gba") => Some(Kind::GeneralizedBuchi),
            Some("generic") => Some(Kind::Any),
            Some("parity") => parity,
            _ => None,
        };
        let efforts = [
            (self.low, Effort::Low),
            (self.medium, Effort::Medium),
            (self.high || self.small, Effort::High),
        ];
        Ok(ShapeOptions {
            acceptance,
            deterministic: self.deterministic,
            limit_deterministic: false,
            complete: self.complete,
            // A later kind leaves the marks of `-B` and `-s` where they are.
            marks: order.last_of(&["ba", "spin", "state_based_acceptance"]).map(|_| Marks::States),
            monitor: kind == Some("monitor"),
            effort: efforts.into_iter().find(|it| it.0 && !self.any).map(|it| it.1),
        })
    }
}
