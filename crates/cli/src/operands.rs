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
use crate::session::Session;
use crate::specification::{self, Parameters};

/// A formula that has not been parsed yet.
#[derive(Debug)]
pub struct FormulaText {
    text: String,
    /// What an error calls it.
    source: PathBuf,
    is_file: bool,
    is_next_strong: bool,
    /// What a TLSF file means, in place of a text. Its declarations leave no word in doubt.
    tlsf: Option<Box<Specification>>,
}

impl FormulaText {
    /// The formula of `ltl:TEXT`, of `ltl:@FILE`, or of a file with an ending such as `.ltl`. A file that is
    /// named `ltl:TEXT` wins.
    pub fn of_operand(
        path: &Path,
        parameters: &Parameters,
        session: &Session,
    ) -> Result<Option<Self>, Failure> {
        let text = path.to_str().and_then(|it| it.strip_prefix("ltl:")).filter(|_| !path.exists());
        match text.map(|text| text.strip_prefix('@').filter(|file| !file.is_empty()).ok_or(text)) {
            Some(Ok(file)) => Self::of_file(Path::new(file), parameters, session).map(Some),
            Some(Err(text)) => Self::of_argument(text, "FORMULA".into(), session).map(Some),
            None => (ltl::is_formula_file(path) || specification::has_tlsf_ending(path))
                .then(|| Self::of_file(path, parameters, session))
                .transpose(),
        }
    }

    /// A file name is usually a formula too, of one proposition, so one that exists is refused.
    pub fn of_argument(text: &str, source: PathBuf, session: &Session) -> Result<Self, Failure> {
        if Path::new(text).is_file() {
            let name = display_name(Path::new(text));
            return Err(Failure::Message(format!(
                "`{name}` may be a formula or the file of that name; write ltl:@{name} for the file, or \
                 put the formula in parentheses"
            )));
        }
        let is_next_strong = session.options.strong_next;
        Ok(Self { text: text.to_owned(), source, is_file: false, is_next_strong, tlsf: None })
    }

    /// The `parameters` are for TLSF.
    pub fn of_file(
        path: &Path,
        parameters: &Parameters,
        session: &Session,
    ) -> Result<Self, Failure> {
        let bytes = input::bytes(path, &session.budget)?;
        let (text, tlsf) = if specification::has_tlsf_ending(path) || formats::is_tlsf(&bytes) {
            let tlsf = specification::tlsf(path, &bytes, parameters, &session.budget)?;
            (String::new(), Some(Box::new(tlsf)))
        } else {
            let text = formats::decode(&bytes).map_err(|error| Failure::in_file(path, error))?;
            (text.into_owned(), None)
        };
        let is_next_strong = session.options.strong_next;
        Ok(Self { text, source: path.to_owned(), is_file: true, is_next_strong, tlsf })
    }

    /// Whether its file or its text says that the words are finite.
    pub fn is_finite(&self) -> bool {
        match &self.tlsf {
            Some(specification) => specification.is_finite(),
            None if ltl::has_last_position(&self.text) => true,
            None => self.is_file && ltl::is_finite_formula_file(&self.source),
        }
    }

    /// A TLSF file says which words it means, so only `--finite` makes them finite, and no neighbour.
    pub fn require_fitting(&self, session: &Session) -> Result<(), Failure> {
        if self.tlsf.is_some()
            && !self.is_finite()
            && session.is_finite()
            && !session.options.finite
        {
            return Err(mixed_words());
        }
        Ok(())
    }

    fn own(&self, syntax: &Syntax) -> Syntax {
        syntax.clone().strong_next(self.is_next_strong)
    }

    /// The formula; of a file, the conjunction of its lines.
    pub fn parse(&self, syntax: &Syntax, budget: &Budget) -> Result<Formula, Failure> {
        if let Some(specification) = &self.tlsf {
            return Ok(specification.formula().clone());
        }
        let parse = if self.is_file { ltl::parse_conjunction } else { ltl::parse };
        parse(&self.text, &self.own(syntax), budget)
            .map_err(|error| Failure::in_file(&self.source, error))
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
            None => ltl::parse_requirements(&self.text, &self.own(syntax), budget)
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
    pub fn read(
        path: &Path,
        parameters: &Parameters,
        room: usize,
        session: &Session,
    ) -> Result<Self, Failure> {
        match FormulaText::of_operand(path, parameters, session)? {
            Some(text) => Ok(Self::Formula(text)),
            None => input::read(path, room, &session.budget, |reader| match reader.circuit() {
                Some(circuit) => Ok(Self::Circuit(circuit.clone())),
                None => {
                    let input = Input::only(reader)?;
                    Ok(Self::Automaton(Input { automaton: session.words_of(&input)?, ..input }))
                }
            }),
        }
    }

    /// Whether it says that its words are finite.
    pub fn is_finite(&self) -> bool {
        match self {
            Self::Automaton(input) => input.automaton.is_finite(),
            Self::Circuit(_) => false,
            Self::Formula(text) => text.is_finite(),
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

    /// `session` must know whether a neighbour has finite words.
    pub fn parse(&self, syntax: &Syntax, session: &Session) -> Result<Operand, Failure> {
        let automaton = match self {
            Self::Automaton(input) => session.words_of(input)?,
            Self::Circuit(circuit) => {
                let automaton = circuit.to_automaton(&session.budget)?.into();
                session.words_of(&Input { automaton, format: Format::Aiger, is_last: true })?
            }
            Self::Formula(text) => {
                text.require_fitting(session)?;
                return text.parse(syntax, &session.budget).map(Into::into);
            }
        };
        require_fitting(&automaton, session).map(|()| automaton.into())
    }
}

fn mixed_words() -> Failure {
    "one operand is about finite words and another about infinite ones; --finite reads all as finite".into()
}

/// Refuses an automaton of infinite words beside an operand of finite ones.
pub fn require_fitting(automaton: &AnyAutomaton, session: &Session) -> Result<(), Failure> {
    if session.is_finite() && !automaton.is_finite() { Err(mixed_words()) } else { Ok(()) }
}

/// Two operands whose alphabets can be aligned, and which are about the same kind of words.
#[derive(Debug)]
pub struct Pair {
    pub left: Operand,
    pub right: Operand,
    pub is_finite: bool,
}

impl Pair {
    /// Formulas may use the names of `syntax` too.
    pub fn read(
        paths: [&Path; 2],
        parameters: &Parameters,
        syntax: &Syntax,
        session: &Session,
    ) -> Result<Self, Failure> {
        let (left, right) = unparsed_pair(paths, parameters, usize::MAX, session)?;
        Self::parse(&left, &right, syntax, session)
    }

    pub fn parse(
        left: &Unparsed,
        right: &Unparsed,
        syntax: &Syntax,
        session: &Session,
    ) -> Result<Self, Failure> {
        let session = &session.beside(left.is_finite() || right.is_finite());
        let beside = |own: &Unparsed, other: &Unparsed| match own {
            Unparsed::Automaton(_) | Unparsed::Circuit(_) => own.parse(syntax, session),
            Unparsed::Formula(_) => own.parse(&other.teaching(syntax.clone()), session),
        };
        Ok(Self {
            left: beside(left, right)?,
            right: beside(right, left)?,
            is_finite: session.is_finite(),
        })
    }
}

/// An operand that stands alone, and whether its words are finite.
pub fn one(
    path: &Path,
    parameters: &Parameters,
    session: &Session,
) -> Result<(Operand, bool), Failure> {
    let unparsed = Unparsed::read(path, parameters, usize::MAX, session)?;
    require_tlsf(parameters, &[&unparsed])?;
    Ok((unparsed.parse(&Syntax::default(), session)?, session.is_finite() || unparsed.is_finite()))
}

/// No file may exceed `room` bytes.
pub fn unparsed_pair(
    [a, b]: [&Path; 2],
    parameters: &Parameters,
    room: usize,
    session: &Session,
) -> Result<(Unparsed, Unparsed), Failure> {
    require_one_standard_input([a, b])?;
    let read = |path| Unparsed::read(path, parameters, room, session);
    let (left, right) = (read(a)?, read(b)?);
    require_tlsf(parameters, &[&left, &right])?;
    if let (Unparsed::Automaton(left), Unparsed::Automaton(right)) = (&left, &right) {
        require_alike((a, &left.automaton), (b, &right.automaton))?;
    }
    Ok((left, right))
}

/// Refuses `parameters` that none of the `operands` could have.
pub fn require_tlsf(parameters: &Parameters, operands: &[&Unparsed]) -> Result<(), Failure> {
    let is_tlsf = |it: &&Unparsed| matches!(it, Unparsed::Formula(text) if text.tlsf.is_some());
    match parameters.is_empty() || operands.iter().any(is_tlsf) {
        true => Ok(()),
        false => Err("only a TLSF file has parameters for --param".into()),
    }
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

/// The automaton itself, or the translation of a formula, whose words `is_finite` tells.
pub fn automaton_of(
    operand: Operand,
    is_finite: bool,
    budget: &Budget,
) -> Result<AnyAutomaton, Failure> {
    Ok(match operand {
        Operand::Automaton(automaton) => automaton,
        Operand::Formula(formula) if is_finite => {
            omegakit::translate_finite(&formula, budget)?.into()
        }
        Operand::Formula(formula) => {
            omegakit::translate(&formula, &Shape::default(), budget)?.into()
        }
    })
}

/// The formula of an operand, if it is one, and whether its words are finite.
pub fn formula(
    path: &Path,
    syntax: &Syntax,
    session: &Session,
) -> Result<Option<(Formula, bool)>, Failure> {
    let Some(text) = FormulaText::of_operand(path, &[], session)? else { return Ok(None) };
    text.require_fitting(session)?;
    Ok(Some((text.parse(syntax, &session.budget)?, session.is_finite() || text.is_finite())))
}
