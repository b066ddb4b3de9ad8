//! What the operands of a command stand for: automata in files, and formulas.
//!
//! A formula is read in two steps. Its text comes first. It is parsed once the other operand is known, since
//! the names of that decide what a word such as `Fail` means.

use std::path::{Path, PathBuf};

use omegakit::formats::{self, Format};
use omegakit::ltl::{self, Requirement, Syntax};
use omegakit::shape::Shape;
use omegakit::{AnyAutomaton, Budget, Circuit, Formula, Operand, Specification};

use crate::failure::{Failure, display_name};
use crate::input::{self, Input};
use crate::specification;

/// A formula that has not been parsed yet.
#[derive(Debug)]
pub struct FormulaText {
    text: String,
    /// What an error calls it.
    source: PathBuf,
    is_file: bool,
    /// What a TLSF file means, in place of a text. Its declarations leave no word in doubt.
    tlsf: Option<Box<Specification>>,
}

impl FormulaText {
    /// The formula of `ltl:TEXT`, of `ltl:@FILE`, or of a file with an ending such as `.ltl`. A file that is
    /// named `ltl:TEXT` wins.
    pub fn of_operand(path: &Path, budget: &Budget) -> Result<Option<Self>, Failure> {
        let text = path.to_str().and_then(|it| it.strip_prefix("ltl:")).filter(|_| !path.exists());
        match text.map(|text| text.strip_prefix('@').filter(|file| !file.is_empty()).ok_or(text)) {
            Some(Ok(file)) => Self::of_file(Path::new(file), budget).map(Some),
            Some(Err(text)) => Self::of_argument(text, "FORMULA".into()).map(Some),
            None => (ltl::is_formula_file(path) || specification::has_tlsf_ending(path))
                .then(|| Self::of_file(path, budget))
                .transpose(),
        }
    }

    /// A file name is usually a formula too, of one proposition, so one that exists is refused.
    pub fn of_argument(text: &str, source: PathBuf) -> Result<Self, Failure> {
        if Path::new(text).is_file() {
            let name = display_name(Path::new(text));
            return Err(Failure::Message(format!(
                "`{name}` may be a formula or the file of that name; write ltl:@{name} for the file, or \
                 put the formula in parentheses"
            )));
        }
        Ok(Self { text: text.to_owned(), source, is_file: false, tlsf: None })
    }

    pub fn of_file(path: &Path, budget: &Budget) -> Result<Self, Failure> {
        let bytes = input::bytes(path, budget)?;
        if specification::has_tlsf_ending(path) || formats::is_tlsf(&bytes) {
            let tlsf = Some(Box::new(specification::infinite(path, &bytes, budget)?));
            return Ok(Self { text: String::new(), source: path.to_owned(), is_file: true, tlsf });
        }
        let text = formats::decode(&bytes).map_err(|error| Failure::in_file(path, error))?;
        Ok(Self { text: text.into_owned(), source: path.to_owned(), is_file: true, tlsf: None })
    }

    /// The formula; of a file, the conjunction of its lines.
    pub fn parse(&self, syntax: &Syntax, budget: &Budget) -> Result<Formula, Failure> {
        if let Some(specification) = &self.tlsf {
            return Ok(specification.formula().clone());
        }
        let parse = if self.is_file { ltl::parse_conjunction } else { ltl::parse };
        parse(&self.text, syntax, budget).map_err(|error| Failure::in_file(&self.source, error))
    }

    /// Each formula of a file on its own.
    pub fn parse_each(&self, syntax: &Syntax, budget: &Budget) -> Result<Vec<Formula>, Failure> {
        let all = self.requirements(syntax, budget)?;
        Ok(all.iter().map(|requirement| requirement.formula().clone()).collect())
    }

    /// Each formula of a file, with its name. A TLSF file is one.
    pub fn requirements(
        &self,
        syntax: &Syntax,
        budget: &Budget,
    ) -> Result<Vec<Requirement>, Failure> {
        match &self.tlsf {
            Some(it) => {
                Ok(vec![Requirement::new(display_name(&self.source), it.formula().clone())])
            }
            None => ltl::parse_requirements(&self.text, syntax, budget)
                .map_err(|error| Failure::in_file(&self.source, error)),
        }
    }

    pub fn specification(&self) -> Option<&Specification> {
        self.tlsf.as_deref()
    }

    pub fn file(&self) -> Option<&Path> {
        self.is_file.then_some(&self.source)
    }
}

/// An operand whose formula has not been parsed yet.
#[derive(Debug)]
pub enum Unparsed {
    Automaton(Input),
    Circuit(Circuit),
    Formula(FormulaText),
}

impl Unparsed {
    /// A file of more than `room` bytes is too much memory.
    pub fn read(path: &Path, room: usize, budget: &Budget) -> Result<Self, Failure> {
        match FormulaText::of_operand(path, budget)? {
            Some(text) => Ok(Self::Formula(text)),
            None => input::read(path, room, budget, |reader| match reader.circuit() {
                Some(circuit) => Ok(Self::Circuit(circuit.clone())),
                None => Input::only(reader).map(Self::Automaton),
            }),
        }
    }

    /// `syntax`, with the names that this operand has.
    pub fn teaching(&self, syntax: Syntax) -> Syntax {
        match self {
            Self::Automaton(input) => syntax.names(input.automaton.alphabet().names()),
            Self::Circuit(circuit) => syntax.names(circuit.inputs().chain(circuit.outputs())),
            Self::Formula(FormulaText { tlsf: Some(it), .. }) => {
                syntax.names(it.formula().propositions())
            }
            Self::Formula(formula) => syntax.names_in(&formula.text),
        }
    }

    pub fn parse(&self, syntax: &Syntax, budget: &Budget) -> Result<Operand, Failure> {
        match self {
            Self::Automaton(input) => Ok((&input.automaton).into()),
            Self::Circuit(circuit) => Ok(circuit.to_automaton(budget)?.into()),
            Self::Formula(text) => text.parse(syntax, budget).map(Into::into),
        }
    }
}

/// An operand that stands alone.
pub fn one(path: &Path, budget: &Budget) -> Result<Operand, Failure> {
    Unparsed::read(path, usize::MAX, budget)?.parse(&Syntax::default(), budget)
}

/// Two operands whose alphabets can be aligned.
pub fn pair(a: &Path, b: &Path, budget: &Budget) -> Result<(Operand, Operand), Failure> {
    pair_within(a, b, &Syntax::default(), usize::MAX, budget)
}

/// [`pair`], where formulas may use the names of `syntax` too, and no file may exceed `room` bytes.
pub fn pair_within(
    a: &Path,
    b: &Path,
    syntax: &Syntax,
    room: usize,
    budget: &Budget,
) -> Result<(Operand, Operand), Failure> {
    let (left, right) = unparsed_pair(a, b, room, budget)?;
    parse_pair(&left, &right, syntax, budget)
}

pub fn unparsed_pair(
    a: &Path,
    b: &Path,
    room: usize,
    budget: &Budget,
) -> Result<(Unparsed, Unparsed), Failure> {
    require_one_standard_input([a, b])?;
    let (left, right) = (Unparsed::read(a, room, budget)?, Unparsed::read(b, room, budget)?);
    if let (Unparsed::Automaton(left), Unparsed::Automaton(right)) = (&left, &right) {
        require_alike((a, &left.automaton), (b, &right.automaton))?;
    }
    Ok((left, right))
}

pub fn parse_pair(
    left: &Unparsed,
    right: &Unparsed,
    syntax: &Syntax,
    budget: &Budget,
) -> Result<(Operand, Operand), Failure> {
    let beside = |own: &Unparsed, other: &Unparsed| match own {
        Unparsed::Automaton(_) | Unparsed::Circuit(_) => own.parse(syntax, budget),
        Unparsed::Formula(_) => own.parse(&other.teaching(syntax.clone()), budget),
    };
    Ok((beside(left, right)?, beside(right, left)?))
}

pub fn require_one_standard_input<'a>(
    paths: impl IntoIterator<Item = &'a Path>,
) -> Result<(), Failure> {
    let is_standard_input = |path: &&Path| [Path::new("-"), Path::new("ltl:@-")].contains(path);
    match paths.into_iter().filter(is_standard_input).count() {
        0 | 1 => Ok(()),
        _ => Err("only one of the files can be standard input".into()),
    }
}

/// Fails, with the names of both files, unless the alphabets can be aligned.
pub fn require_alike(
    (a, left): (&Path, &AnyAutomaton),
    (b, right): (&Path, &AnyAutomaton),
) -> Result<(), Failure> {
    let aligned = left.alphabet().union(right.alphabet()).map(drop);
    aligned.map_err(|error| {
        Failure::Message(format!("{} and {}: {error}", display_name(a), display_name(b)))
    })
}

/// The automaton itself, or the translation of a formula.
pub fn automaton_of(operand: Operand, budget: &Budget) -> Result<AnyAutomaton, Failure> {
    match operand {
        Operand::Automaton(automaton) => Ok(automaton),
        Operand::Formula(formula) => {
            Ok(omegakit::translate(&formula, &Shape::default(), budget)?.into())
        }
    }
}

/// The formula of an operand, if it is one.
pub fn formula(path: &Path, syntax: &Syntax, budget: &Budget) -> Result<Option<Formula>, Failure> {
    FormulaText::of_operand(path, budget)?.map(|text| text.parse(syntax, budget)).transpose()
}

/// The automaton of an operand that is a formula.
pub fn translated(path: &Path, budget: &Budget) -> Result<Option<Input>, Failure> {
    let Some(formula) = formula(path, &Syntax::default(), budget)? else { return Ok(None) };
    let automaton = automaton_of(formula.into(), budget)?;
    Ok(Some(Input { automaton, format: Format::Hoa, is_last: true }))
}
