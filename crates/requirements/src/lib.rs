//! Named requirements: whether they can hold together, which of them say nothing, and where a log breaks one.
//!
//! ```
//! use omegakit_requirements::{Budget, Config, Requirements, Syntax, Verdict};
//! let text = "answer: G(call -> F[0..2] open)\nsoon: G(call -> F open)\nasked: G(open -> O call)";
//! let budget = Budget::unlimited();
//! let requirements = Requirements::parse(text, &Syntax::default(), &budget)?;
//!
//! let analysis = requirements.analyze(&Config::default(), &budget)?;
//! assert!(analysis.is_consistent());
//! assert_eq!(analysis.redundant()[0].name(), "soon");
//!
//! let mut monitor = requirements.monitor(&budget)?;
//! monitor.step([("call", false), ("open", true)])?;
//! assert_eq!(monitor.reports()[2].verdict(), Verdict::Violated);
//! # Ok::<(), omegakit_requirements::Error>(())
//! ```

mod analysis;
mod log;
mod monitor;

use omegakit_automata_core::internal::{is_slip, syntax_error};
use omegakit_logic::internal::{Window, subformulas, variables};
use omegakit_logic::{Binary, Formula, View, parse_requirements};

pub use analysis::{Analysis, Config, Doubt, Redundancy, Vacuity};
pub use log::Log;
pub use monitor::{Monitor, Report, Value, Verdict};
#[doc(no_inline)]
pub use omegakit_automata_core::{Budget, Error};
#[doc(no_inline)]
pub use omegakit_logic::{Requirement, Syntax};

/// A list of named formulas that are all meant to hold.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Requirements {
    list: Vec<Requirement>,
    is_finite: bool,
}

impl Requirements {
    /// The requirements of `list`. They speak of infinite words, unless one has FRET's `LAST`.
    ///
    /// # Errors
    /// Fails if two have one name. One that looks only at the past is refused too: it would speak of the first step
    /// alone, where tools such as FRET mean every step.
    pub fn new(list: impl IntoIterator<Item = Requirement>) -> Result<Self, Error> {
        let (list, mut names) = (Vec::from_iter(list), std::collections::HashSet::new());
        for requirement in &list {
            let name = requirement.name().escape_debug();
            if !names.insert(requirement.name()) {
                return Err(Error::Invalid(format!("two requirements are named `{name}`")));
            } else if let Some(part) = conjuncts(requirement.formula()).find(|it| is_only_past(it))
            {
                return Err(Error::Ambiguous(format!(
                    "in the requirement `{name}`, {part:#} looks only at the past, and may be meant for every \
                     step or for the first; put it in G(...) for every step, or write it without past operators"
                )));
            }
        }
        Ok(Self { list, is_finite: false }.finite(false))
    }

    /// Reads a [file of formulas](parse_requirements).
    ///
    /// # Errors
    /// As [`parse_requirements`] and [`new`](Self::new); also if there is no requirement.
    pub fn parse(text: &str, syntax: &Syntax, budget: &Budget) -> Result<Self, Error> {
        let list = parse_requirements(text, syntax, budget)?;
        if list.is_empty() {
            return Err(syntax_error(text, 0, "the file holds no formula"));
        }
        Self::new(list)
    }

    /// Whether they speak of finite words, as those of a process model do, and those with FRET's `LAST` in any case.
    #[must_use]
    pub fn finite(mut self, on: bool) -> Self {
        self.is_finite = on || self.list.iter().any(|it| has_last(it.formula()));
        self
    }

    /// Whether they speak of finite words.
    #[must_use]
    pub fn is_finite(&self) -> bool {
        self.is_finite
    }

    /// Each requirement, in order.
    #[must_use]
    pub fn list(&self) -> &[Requirement] {
        &self.list
    }

    /// Whether they can hold together, and then which are redundant or vacuous; or else which of them conflict.
    ///
    /// # Errors
    /// Fails if `budget` runs out before their consistency is known. What is open after that becomes a [`Doubt`].
    /// An output that no requirement mentions is refused.
    ///
    /// # Complexity
    /// Some satisfiability checks for each requirement, each exponential at worst.
    pub fn analyze(&self, config: &Config, budget: &Budget) -> Result<Analysis, Error> {
        analysis::analyze(self, config, budget)
    }

    /// A monitor that has seen no row yet. All its steps count against `budget`.
    ///
    /// # Errors
    /// Fails if `budget` runs out.
    pub fn monitor(&self, budget: &Budget) -> Result<Monitor, Error> {
        Monitor::new(self, budget)
    }

    /// Sentences about what may be a slip: a name that is nearly another, or a requirement that may lack its `G`.
    #[must_use]
    pub fn notes(&self) -> Vec<String> {
        let is_timeless = |it: &&Requirement| {
            let all = subformulas(it.formula());
            (0..all.len()).all(|it| Window::of_operator(&all, it).is_none())
        };
        let timeless = self.list.iter().filter(is_timeless).map(|it| {
            format!(
                "{} speaks of the first step alone; put it in G(...) for every step",
                it.name().escape_debug()
            )
        });
        self.slips().into_iter().chain(timeless).collect()
    }

    /// The signals that only one requirement has, and that are a slip of the keyboard away from another.
    fn slips(&self) -> Vec<String> {
        let mut users = std::collections::BTreeMap::<String, Vec<&str>>::new();
        for requirement in &self.list {
            for signal in variables(requirement.formula().propositions()).into_keys() {
                users.entry(signal).or_default().push(requirement.name());
            }
        }
        let note = |(signal, own): (&String, &Vec<&str>)| {
            let is_meant = |it: &(&String, &Vec<&str>)| it.1.len() > 1 && is_slip(signal, it.0);
            let (meant, _) = (own.len() == 1).then(|| users.iter().find(is_meant))??;
            let [signal, user, meant] = [signal, own[0], meant].map(str::escape_debug);
            Some(format!("only {user} has the signal `{signal}`; did you mean `{meant}`?"))
        };
        users.iter().filter_map(note).collect()
    }
}

/// The different operands of the outermost conjunctions, from left to right.
fn conjuncts(formula: &Formula) -> impl Iterator<Item = &Formula> {
    let (mut open, mut seen) = (vec![formula], rustc_hash::FxHashSet::default());
    std::iter::from_fn(move || {
        loop {
            let next = open.pop()?;
            match next.view() {
                _ if !seen.insert(next) => {}
                View::Binary(Binary::And, left, right) => open.extend([right, left]),
                _ => return Some(next),
            }
        }
    })
}

fn is_only_past(formula: &Formula) -> bool {
    let all = subformulas(formula);
    formula.has_past()
        && (0..all.len()).filter_map(|it| Window::of_operator(&all, it)).all(|it| it.is_past)
}

/// Whether it has `LAST V …` or `!LAST U …`, where `LAST` is `X false`.
fn has_last(formula: &Formula) -> bool {
    let last = Formula::constant(false).next();
    subformulas(formula).iter().any(|(it, _)| match it.view() {
        View::Binary(Binary::Release, end, _) => *end == last,
        View::Binary(Binary::Until, stay, _) => *stay == !last.clone(),
        _ => false,
    })
}
