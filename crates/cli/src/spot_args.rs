//! The options of Spot's `autfilt` and `ltl2tgba`.

use std::path::PathBuf;

use clap::Args;

use crate::failure::Failure;
use crate::shape::{Effort, Kind, Marks, ShapeOptions};

// In each of these groups, the last option counts.
const OUTPUTS: [&str; 3] = ["quiet", "count", "hoaf"];
const KINDS: [&str; 6] = ["ba", "buchi", "gba", "generic", "monitor", "parity"];
const GOALS: [&str; 3] = ["deterministic", "small", "any"];
const LEVELS: [&str; 3] = ["low", "medium", "high"];

#[derive(Debug, Args)]
pub struct Autfilt {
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
    pub equivalent_to: Option<PathBuf>,
    /// Keep the automata that accept no word
    #[arg(long, overrides_with = "is_empty")]
    pub is_empty: bool,
    /// Print the complement of each automaton that is kept
    #[arg(long, overrides_with = "complement")]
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
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Keep the automata that the filters would drop
    #[arg(short = 'v', long, overrides_with = "invert_match")]
    pub invert_match: bool,
    /// Keep the automata that share a word with this one
    #[arg(long, value_name = "FILE")]
    pub intersect: Vec<PathBuf>,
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
    /// Hide these propositions
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub remove_ap: Vec<String>,
    /// Simplify the acceptance condition
    #[arg(long)]
    pub simplify_acceptance: bool,
    #[command(flatten)]
    pub shape: SpotShape,
}

#[derive(Debug, Args)]
pub struct Ltl2tgba {
    /// The formulas [default: one for each line of standard input]
    pub formulas: Vec<String>,
    /// Another formula
    #[arg(short, long, value_name = "FORMULA")]
    pub formula: Vec<String>,
    /// A file with one formula a line
    #[arg(short = 'F', long, value_name = "FILE")]
    pub file: Vec<PathBuf>,
    /// Translate the negation of each formula
    #[arg(long)]
    pub negate: bool,
    /// Print HOA; `t` puts the marks on edges, `l` uses one line
    #[arg(short = 'H', long, value_name = "OPTIONS", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    #[arg(overrides_with_all = ["hoaf", "spin"])]
    pub hoaf: Option<String>,
    /// Print never claims for Spin
    #[arg(short, long, overrides_with_all = ["hoaf", "spin"])]
    pub spin: bool,
    /// Write to this file, whole or not at all
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    pub shape: SpotShape,
}

#[derive(Debug, Args)]
pub struct SpotShape {
    /// Büchi acceptance with marks on states
    #[arg(short = 'B', long, overrides_with_all = KINDS)]
    pub ba: bool,
    /// Büchi acceptance
    #[arg(short = 'b', long, alias = "Buchi", overrides_with_all = KINDS)]
    pub buchi: bool,
    /// Generalised Büchi acceptance
    #[arg(long, alias = "tgba", overrides_with_all = KINDS)]
    pub gba: bool,
    /// Any acceptance
    #[arg(short = 'G', long, overrides_with_all = KINDS)]
    pub generic: bool,
    /// The safety closure
    #[arg(short = 'M', long, overrides_with_all = KINDS)]
    pub monitor: bool,
    /// Parity acceptance, such as "max even", with one colour on each edge
    #[arg(
        short = 'p',
        short_alias = 'P',
        long = "colored-parity",
        alias = "parity",
        value_name = "KIND"
    )]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "", overrides_with_all = KINDS)]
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
    pub fn options(&self) -> Result<ShapeOptions, Failure> {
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
        let kinds = [
            (self.ba || self.buchi, Kind::Buchi),
            (self.gba, Kind::GeneralizedBuchi),
            (self.generic, Kind::Any),
        ];
        let efforts = [
            (self.low, Effort::Low),
            (self.medium, Effort::Medium),
            (self.high || self.small, Effort::High),
        ];
        Ok(ShapeOptions {
            acceptance: parity.transpose()?.or(first_chosen(&kinds)),
            deterministic: self.deterministic,
            complete: self.complete,
            marks: (self.ba || self.state_based_acceptance).then_some(Marks::States),
            monitor: self.monitor,
            effort: first_chosen(&efforts).filter(|_| !self.any),
        })
    }
}

fn first_chosen<T: Copy>(choices: &[(bool, T)]) -> Option<T> {
    choices.iter().find_map(|&(is_chosen, choice)| is_chosen.then_some(choice))
}
