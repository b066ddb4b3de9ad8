//! TLSF, the format of the synthesis competition.
//!
//! Jacobs, Klein and Schirmer, "A high-level LTL synthesis format: TLSF v1.1"; Jacobs, Pérez and
//! Schlehuber-Caissier, "The temporal logic synthesis format TLSF v1.2".

mod document;
mod evaluator;
mod lexer;
mod operators;
mod parser;
mod tree;
mod values;

use omegakit_automata_core::{Budget, Error};
use omegakit_logic::internal::{Assumptions, Role, from_sections};
use omegakit_logic::{Formula, Requirement, Specification};

use crate::encoding::{self, offset_in};
use document::{Document, Duty};
use evaluator::Evaluator;
use lexer::Lexer;
use values::{Value, bit_name};

/// Whether a file starts as TLSF does: with `INFO {`, after any comments.
#[must_use]
pub fn is_tlsf(bytes: &[u8]) -> bool {
    encoding::decode(bytes)
        .is_ok_and(|text| Lexer::new(&text).is_ok_and(|it| it.next == "INFO" && it.second() == "{"))
}

/// Reads a specification in TLSF 1.2. `parameters` replace the values that the file gives to its own.
///
/// Bit 3 of the bus `r` is the proposition `r_3`. Each guarantee is named by its section and line.
///
/// # Errors
/// Fails on an error of syntax or of types, on a parameter that the file does not have, on a recursion or an
/// expansion that passes a fixed limit, or if `budget` runs out.
///
/// ```
/// # use omegakit_automata_core::Budget;
/// let text = "INFO { SEMANTICS: Mealy TARGET: Mealy }
///     GLOBAL { PARAMETERS { n = 1; } }
///     MAIN { INPUTS { r[n]; } OUTPUTS { g; } ASSERT { ||[0 <= i < n] r[i] -> F g; } }";
/// let specification = omegakit_formats::read_tlsf(text.as_bytes(), &[("n", 2)], &Budget::unlimited())?;
/// assert_eq!(specification.formula().to_string(), "G((r_0 | r_1) -> F g)");
/// assert_eq!(specification.guarantees()[0].name(), "ASSERT, line 3");
/// # Ok::<(), omegakit_automata_core::Error>(())
/// ```
pub fn read_tlsf(
    bytes: &[u8],
    parameters: &[(&str, i64)],
    budget: &Budget,
) -> Result<Specification, Error> {
    let text = encoding::decode(bytes)?;
    let document = document::read(&text, budget)?;
    let mut expansion = Expansion {
        document: &document,
        evaluator: Evaluator::new(&document, parameters, budget)?,
        line_starts: text.match_indices('\n').map(|it| it.0 + 1).collect(),
        assumptions: Assumptions { is_strict: document.info.is_strict, ..Assumptions::default() },
        guarantees: Vec::new(),
    };
    let [inputs, outputs] = expansion.propositions()?;
    expansion.sections()?;
    expansion.enumerations()?;
    let specification = from_sections(expansion.assumptions, expansion.guarantees, outputs);
    Ok(specification
        .with_inputs(inputs)
        .moore(document.info.is_moore)
        .finite(document.info.is_finite))
}

struct Expansion<'a> {
    document: &'a Document<'a>,
    evaluator: Evaluator<'a>,
    /// Of all lines but the first.
    line_starts: Vec<usize>,
    assumptions: Assumptions,
    guarantees: Vec<(Role, Requirement)>,
}

impl Expansion<'_> {
    /// The inputs and the outputs.
    fn propositions(&mut self) -> Result<[Vec<String>; 2], Error> {
        let (mut lists, mut seen) = ([Vec::new(), Vec::new()], foldhash::HashSet::default());
        for signal in &self.document.signals {
            let names = match self.evaluator.evaluate(signal.node)? {
                Value::Bus(name, width) => (0..width).map(|bit| bit_name(name, bit)).collect(),
                _ => vec![signal.name.to_owned()],
            };
            let values = &mut self.evaluator.values;
            values.place = signal.name;
            values.store(names.len())?;
            if let Some(name) = names.iter().find(|&name| !seen.insert(name.clone())) {
                return Err(
                    values.error(format!("`{name}` is the name of a signal and of a bit of a bus"))
                );
            }
            lists[usize::from(signal.is_output)].extend(names);
        }
        Ok(lists)
    }

    fn sections(&mut self) -> Result<(), Error> {
        for entry in &self.document.entries {
            let value = self.evaluator.evaluate(entry.node)?;
            self.evaluator.values.place = entry.first_word;
            self.add(
                entry.duty,
                entry.section,
                entry.first_word,
                self.evaluator.values.formula(value)?,
            );
        }
        Ok(())
    }

    /// Whoever sets a bus of an enumeration must keep it to the values that have names.
    fn enumerations(&mut self) -> Result<(), Error> {
        for signal in &self.document.signals {
            let Some(patterns) = &signal.patterns else { continue };
            let (bus, values) = (self.evaluator.evaluate(signal.node)?, &mut self.evaluator.values);
            let is_named = values.has_one_of(bus, patterns)?;
            let formula = values.formula(is_named)?;
            if signal.is_output {
                self.add(Duty::Controller(Role::Invariant), "OUTPUTS", signal.name, formula);
            } else {
                self.add(Duty::Environment(Role::Invariant), "INPUTS", signal.name, formula);
            }
        }
        Ok(())
    }

    fn add(&mut self, duty: Duty, section: &str, word: &str, formula: Formula) {
        match duty {
            Duty::Environment(Role::Initial) => self.assumptions.initial.push(formula),
            Duty::Environment(Role::Invariant) => self.assumptions.invariant.push(formula),
            Duty::Environment(Role::General) => self.assumptions.general.push(formula),
            Duty::Controller(role) => {
                let offset = offset_in(self.document.text, word);
                let line = self.line_starts.partition_point(|&start| start <= offset) + 1;
                self.guarantees
                    .push((role, Requirement::new(format!("{section}, line {line}"), formula)));
            }
        }
    }
}
