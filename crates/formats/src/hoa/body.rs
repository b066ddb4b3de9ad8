//! The states and edges between `--BODY--` and `--END--`.

use omegakit_automata_core::AnyAutomaton;
use omegakit_automata_core::internal::{Header, LabelIndex, Link};
use omegakit_support::{NONE, sort_unique};

use super::formulas::{LabelReader, acceptance_set};
use super::header::{self, Declarations};
use super::lexer::{Lexer, Stop, Token};
use crate::tables::Tables;

struct Body<'a, 'l> {
    lexer: &'l mut Lexer<'a>,
    labels: LabelReader<'a>,
    header: Header,
    /// A state that has not been listed yet has the marks [`NONE`].
    tables: Tables,
    declared: Option<usize>,
    propositions: usize,
    is_alternating: bool,
    numbers: Vec<u32>,
    dead_end_labels: Vec<(u32, LabelIndex)>,
}

/// Reads up to `--END--`, which stays the current token.
pub(super) fn read<'a>(
    lexer: &mut Lexer<'a>,
    declarations: Declarations,
    labels: LabelReader<'a>,
) -> Result<AnyAutomaton, Stop> {
    let Declarations { header, states, starts, .. } = declarations;
    let propositions = header.alphabet.names().len();
    let mut body = Body {
        tables: Tables::new(lexer.meter.budget()),
        lexer,
        labels,
        header,
        declared: states,
        propositions,
        is_alternating: false,
        numbers: Vec::new(),
        dead_end_labels: Vec::new(),
    };
    for start in starts {
        body.numbers = start;
        let target = body.target()?;
        body.tables.initial.push(target)?;
    }
    while body.lexer.token == Token::Header("State") {
        body.state()?;
    }
    if body.lexer.token != Token::End {
        return Err(body.lexer.expected("an edge, `State:` or `--END--`"));
    }
    body.make_room(states.unwrap_or(0))?;
    body.header.labels = body.labels.labels;
    let mut draft = body.tables.into_draft(body.header)?;
    draft.state_marks.iter_mut().filter(|marks| **marks == NONE).for_each(|marks| *marks = 0);
    draft.dead_end_labels = body.dead_end_labels;
    Ok(if body.is_alternating {
        draft.into_alternating().into()
    } else {
        draft.into_automaton().into()
    })
}

impl Body<'_, '_> {
    fn make_room(&mut self, states: usize) -> Result<(), Stop> {
        Ok(self.tables.state_marks.pad(states, NONE)?)
    }

    /// The target that stands for the states in `numbers`.
    fn target(&mut self) -> Result<u32, Stop> {
        self.make_room(self.numbers.iter().max().map_or(0, |&last| last as usize + 1))?;
        if self.numbers.len() > 1 && !std::mem::replace(&mut self.is_alternating, true) {
            let Tables { initial, links, conjunctions, .. } = &mut self.tables;
            for target in
                initial.iter_mut().chain(links.iter_mut().map(|(_, link)| &mut link.target))
            {
                *target = conjunctions.intern(&[*target])?.0;
            }
        }
        Ok(if self.is_alternating {
            sort_unique(&mut self.numbers);
            self.tables.conjunctions.intern(&self.numbers)?.0
        } else {
            self.numbers[0]
        })
    }

    fn marks(&mut self) -> Result<u32, Stop> {
        if !self.lexer.eat(b'{')? {
            return Ok(0);
        }
        self.numbers.clear();
        while matches!(self.lexer.token, Token::Number(_)) {
            self.numbers.push(acceptance_set(self.lexer, self.header.acceptance.sets())?);
        }
        self.lexer.require(b'}')?;
        Ok(self.header.intern_marks(&mut self.numbers))
    }

    fn state(&mut self) -> Result<(), Stop> {
        self.lexer.advance()?;
        let state_label = self.labels.bracketed(self.lexer, self.propositions)?;
        let place = self.lexer.start;
        let source = header::state(self.lexer, self.declared)?;
        self.make_room(source as usize + 1)?;
        if self.tables.state_marks[source as usize] != NONE {
            return Err(self.lexer.error_at(place, format!("state {source} is listed twice")));
        }
        if let Some(name) = self.lexer.string()? {
            self.tables.names.pad(source as usize + 1, None)?;
            self.tables.names[source as usize] = Some(name.into());
        }
        self.tables.state_marks[source as usize] = self.marks()?;

        let (first, mut labelled) = (self.tables.links.len(), None);
        while matches!(self.lexer.token, Token::Symbol(b'[') | Token::Number(_)) {
            let start = self.lexer.start;
            let label = self.labels.bracketed(self.lexer, self.propositions)?;
            if label.is_some() && state_label.is_some() {
                return Err(self
                    .lexer
                    .error_at(start, "the state has a label, so its edges cannot have one"));
            } else if *labelled.get_or_insert(label.is_some()) != label.is_some() {
                return Err(self
                    .lexer
                    .error_at(start, "edges with and without labels are mixed in one state"));
            }
            header::conjunction(self.lexer, self.declared, &mut self.numbers)?;
            let link = Link {
                label: label.or(state_label).unwrap_or(LabelIndex::TRUE),
                target: self.target()?,
                marks: self.marks()?,
            };
            self.tables.links.push((source, link))?;
        }
        if labelled == Some(false) && state_label.is_none() {
            self.label_implicitly(first, place)?;
        } else if labelled.is_none() {
            self.dead_end_labels.extend(state_label.map(|label| (source, label)));
        }
        Ok(())
    }

    /// Edge `i` reads the valuation whose bits are those of `i`.
    fn label_implicitly(&mut self, first: usize, place: usize) -> Result<(), Stop> {
        let (links, bits) = (&mut self.tables.links[first..], self.propositions as u32);
        if 1usize.checked_shl(bits) != Some(links.len()) {
            let cause = format!(
                "without labels a state needs 2^{bits} edges, but this one has {}",
                links.len()
            );
            return Err(self.lexer.error_at(place, cause));
        }
        let mut literals = Vec::new();
        for (valuation, (_, link)) in links.iter_mut().enumerate() {
            self.lexer.meter.tick(4 * bits as usize)?;
            let labels = &mut self.labels.labels;
            literals.clear();
            literals.extend((0..bits).map(|bit| labels.literal(bit, valuation >> bit & 1 == 1)));
            link.label = labels.and(&literals);
            self.labels.charge_labels()?;
        }
        Ok(())
    }
}
