//! The options that say what a written automaton must be like.

use clap::{Args, ValueEnum};
use omegakit::Parity;
use omegakit::shape::{self, Condition, Shape};

#[derive(Clone, Debug, Default, PartialEq, Eq, Args)]
#[command(next_help_heading = "Shape of the result")]
pub struct ShapeOptions {
    /// The kind of acceptance condition
    #[arg(long, value_enum, value_name = "KIND")]
    pub acceptance: Option<Kind>,
    /// At most one run on each word
    #[arg(long)]
    pub deterministic: bool,
    /// Büchi, deterministic after one jump, and good for Markov decision processes
    #[arg(long)]
    pub limit_deterministic: bool,
    /// At least one run on each word
    #[arg(long)]
    pub complete: bool,
    /// Where the acceptance marks are
    #[arg(long, value_enum, value_name = "PLACE")]
    pub marks: Option<Marks>,
    /// The safety closure: accept a word unless one of its prefixes is hopeless
    #[arg(long)]
    pub monitor: bool,
    /// How much work goes into making the result small
    #[arg(long, value_enum)]
    pub effort: Option<Effort>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Kind {
    Any,
    Buchi,
    #[value(alias = "generalised-buchi")]
    GeneralizedBuchi,
    Parity,
    ParityMinEven,
    ParityMinOdd,
    ParityMaxEven,
    ParityMaxOdd,
    Rabin,
    Streett,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Marks {
    States,
    Edges,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Effort {
    Low,
    Medium,
    High,
}

impl ShapeOptions {
    /// The shape, if any option asks for one.
    pub fn shape(&self) -> Option<Shape> {
        let condition = match self.acceptance.unwrap_or(Kind::Any) {
            Kind::Any => Condition::Any,
            Kind::Buchi => Condition::Buchi,
            Kind::GeneralizedBuchi => Condition::GeneralizedBuchi,
            Kind::Parity => Condition::AnyParity,
            Kind::ParityMinEven => Condition::Parity(Parity::MinEven),
            Kind::ParityMinOdd => Condition::Parity(Parity::MinOdd),
            Kind::ParityMaxEven => Condition::Parity(Parity::MaxEven),
            Kind::ParityMaxOdd => Condition::Parity(Parity::MaxOdd),
            Kind::Rabin => Condition::Rabin,
            Kind::Streett => Condition::Streett,
        };
        let shape = Shape::default().acceptance(condition).deterministic(self.deterministic);
        let shape = shape
            .complete(self.complete)
            .monitor(self.monitor)
            .limit_deterministic(self.limit_deterministic);
        let shape = match self.marks {
            Some(Marks::States) => shape.marks(shape::Marks::States),
            Some(Marks::Edges) => shape.marks(shape::Marks::Edges),
            None => shape,
        };
        let shape = match self.effort {
            Some(Effort::Low) => shape.effort(shape::Effort::Low),
            Some(Effort::Medium) => shape.effort(shape::Effort::Medium),
            Some(Effort::High) => shape.effort(shape::Effort::High),
            None => shape,
        };
        (*self != Self::default()).then_some(shape)
    }

    /// These options for a `.ba` file, which holds only Büchi automata with marks on states. `None` if
    /// they ask for something else.
    pub fn for_ba(&self) -> Option<Self> {
        let fits = matches!(self.acceptance, None | Some(Kind::Any | Kind::Buchi))
            && self.marks != Some(Marks::Edges);
        fits.then(|| Self {
            acceptance: Some(Kind::Buchi),
            marks: Some(Marks::States),
            ..self.clone()
        })
    }
}
