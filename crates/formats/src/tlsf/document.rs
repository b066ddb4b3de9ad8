//! The sections of a file, before anything in them is evaluated.

use foldhash::fast::RandomState;
use indexmap::IndexMap;
use omegakit_automata_core::internal::suggestion;
use omegakit_automata_core::{Budget, Error};
use omegakit_logic::internal::Role;

use super::lexer::is_name;
use super::parser::Parser;
use super::tree::{Id, Kind, Node, is_reserved};
use crate::encoding::offset_in;

/// Who must keep the formulas of a section, and when.
#[derive(Clone, Copy)]
pub(super) enum Duty {
    Environment(Role),
    Controller(Role),
}

const SECTIONS: [(&str, Duty); 10] = [
    ("INITIALLY", Duty::Environment(Role::Initial)),
    ("PRESET", Duty::Controller(Role::Initial)),
    ("REQUIRE", Duty::Environment(Role::Invariant)),
    ("REQUIREMENTS", Duty::Environment(Role::Invariant)),
    ("ASSERT", Duty::Controller(Role::Invariant)),
    ("INVARIANTS", Duty::Controller(Role::Invariant)),
    ("ASSUME", Duty::Environment(Role::General)),
    ("ASSUMPTIONS", Duty::Environment(Role::General)),
    ("GUARANTEE", Duty::Controller(Role::General)),
    ("GUARANTEES", Duty::Controller(Role::General)),
];

#[derive(Default)]
pub(super) struct Document<'a> {
    pub text: &'a str,
    pub info: Info,
    pub nodes: Vec<Node<'a>>,
    /// Every global name: parameters, functions, values of enumerations, and signals.
    pub definitions: IndexMap<&'a str, Definition<'a>, RandomState>,
    pub parameters: Vec<&'a str>,
    /// For each value of an enumeration, its patterns of `0`, `1` and `*`.
    pub variants: Vec<Vec<&'a str>>,
    enumerations: IndexMap<&'a str, Vec<&'a str>, RandomState>,
    pub signals: Vec<Signal<'a>>,
    pub entries: Vec<Entry<'a>>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Info {
    pub is_moore: bool,
    pub is_strict: bool,
    pub is_finite: bool,
    /// Whether the outputs are read a step later, so that a Moore machine can meet Mealy semantics.
    pub delays_outputs: bool,
}

pub(super) struct Definition<'a> {
    pub arguments: Vec<&'a str>,
    /// Guards and values. The first case whose guard holds, or that has none, counts.
    pub cases: Vec<(Option<Id>, Id)>,
}

pub(super) struct Signal<'a> {
    pub name: &'a str,
    pub is_output: bool,
    /// A use of its name.
    pub node: Id,
    /// All patterns of its enumeration, if it has one.
    pub patterns: Option<Vec<&'a str>>,
}

/// A formula of a section.
pub(super) struct Entry<'a> {
    pub section: &'a str,
    pub duty: Duty,
    pub first_word: &'a str,
    pub node: Id,
}

pub(super) fn read<'a>(text: &'a str, budget: &Budget) -> Result<Document<'a>, Error> {
    let mut reader = Reader { parser: Parser::new(text, budget)?, document: Document::default() };
    reader.info()?;
    if reader.keyword(&["GLOBAL", "MAIN"])? == "GLOBAL" {
        reader.global()?;
        reader.keyword(&["MAIN"])?;
    }
    reader.main()?;
    if !reader.parser.words.next.is_empty() {
        return Err(reader.parser.words.expected("the end of the file"));
    }
    Ok(Document { text, nodes: reader.parser.nodes, ..reader.document })
}

struct Reader<'a> {
    parser: Parser<'a>,
    document: Document<'a>,
}

impl<'a> Reader<'a> {
    fn keyword(&mut self, choices: &[&str]) -> Result<&'a str, Error> {
        let words = &mut self.parser.words;
        if choices.contains(&words.next) {
            return words.take();
        }
        match suggestion(words.next, choices.iter().copied()) {
            hint if hint.is_empty() || !is_name(words.next) => {
                Err(words.expected(&choices.join(" or ")))
            }
            hint => {
                Err(words.error(words.next, format!("`{}` is not known here{hint}", words.next)))
            }
        }
    }

    fn name(&mut self) -> Result<&'a str, Error> {
        let words = &mut self.parser.words;
        match words.next {
            word if !is_name(word) => Err(words.expected("a name")),
            word if is_reserved(word) => {
                Err(words.error(word, format!("`{word}` is a word of TLSF, and cannot be a name")))
            }
            _ => words.take(),
        }
    }

    /// Whether a block goes on; if not, this takes its `}`.
    fn goes_on(&mut self) -> Result<bool, Error> {
        let words = &mut self.parser.words;
        if words.next.is_empty() { Err(words.expected("`}`")) } else { Ok(!words.accept("}")?) }
    }

    /// `{ item; item }`
    fn block(&mut self, mut item: impl FnMut(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        self.parser.words.expect("{")?;
        while self.goes_on()? {
            if !self.parser.words.accept(";")? {
                item(self)?;
                if self.parser.words.next != "}" {
                    self.parser.words.expect(";")?;
                }
            }
        }
        Ok(())
    }

    fn commas<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        let mut items = vec![item(self)?];
        while self.parser.words.accept(",")? {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn info(&mut self) -> Result<(), Error> {
        const FIELDS: [&str; 5] = ["TITLE", "DESCRIPTION", "SEMANTICS", "TARGET", "TAGS"];
        let start = self.keyword(&["INFO"])?;
        let (mut seen, mut semantics, mut target) = (Vec::new(), Vec::new(), None);
        self.parser.words.expect("{")?;
        while self.goes_on()? {
            let field = self.keyword(&FIELDS)?;
            if seen.contains(&field) {
                return Err(self.parser.words.error(field, format!("{field} is given twice")));
            }
            seen.push(field);
            self.parser.words.expect(":")?;
            match (field, self.parser.words.next) {
                ("SEMANTICS", _) => {
                    semantics =
                        self.commas(|it| it.keyword(&["Mealy", "Moore", "Strict", "Finite"]))?
                }
                ("TARGET", _) => target = Some(self.keyword(&["Mealy", "Moore"])?),
                ("TAGS", next) if next == "}" || FIELDS.contains(&next) => {}
                ("TAGS", _) => _ = self.commas(|it| it.parser.words.take())?,
                (_, next) if next.starts_with('"') => _ = self.parser.words.take()?,
                _ => return Err(self.parser.words.expected("a string in double quotes")),
            }
        }
        let [is_mealy, is_moore, is_strict, is_finite] =
            ["Mealy", "Moore", "Strict", "Finite"].map(|it| semantics.contains(&it));
        if is_mealy == is_moore {
            let place = semantics.first().unwrap_or(&start);
            return Err(self
                .parser
                .words
                .error(place, "SEMANTICS must name either Mealy or Moore"));
        }
        // A Moore machine is a Mealy machine too, so only the other mismatch needs a conversion.
        let converted = target.filter(|&it| is_mealy && it == "Moore");
        if let Some(target) = converted.filter(|_| is_finite) {
            return Err(self
                .parser
                .words
                .error(target, "on finite words, Mealy semantics cannot have a Moore target"));
        }
        let delays_outputs = converted.is_some();
        self.document.info =
            Info { is_moore: is_moore || delays_outputs, is_strict, is_finite, delays_outputs };
        Ok(())
    }

    fn global(&mut self) -> Result<(), Error> {
        self.parser.words.expect("{")?;
        while self.goes_on()? {
            match self.keyword(&["PARAMETERS", "DEFINITIONS"])? {
                "PARAMETERS" => self.block(Self::parameter)?,
                _ => self.block(|it| {
                    if it.parser.words.accept("enum")? { it.enumeration() } else { it.function() }
                })?,
            }
        }
        Ok(())
    }

    fn define(&mut self, name: &'a str, definition: Definition<'a>) -> Result<(), Error> {
        let earlier = self.document.definitions.insert(name, definition);
        earlier.map_or(Ok(()), |_| Err(self.declared_twice(name)))
    }

    fn declared_twice(&self, name: &str) -> Error {
        self.parser.words.error(name, format!("`{name}` is declared twice"))
    }

    fn define_constant(&mut self, name: &'a str, value: Id) -> Result<(), Error> {
        self.define(name, Definition { arguments: Vec::new(), cases: vec![(None, value)] })
    }

    fn parameter(&mut self) -> Result<(), Error> {
        self.document.parameters.push(self.parser.words.next);
        self.function()
    }

    fn function(&mut self) -> Result<(), Error> {
        let (name, mut arguments, mut cases) = (self.name()?, Vec::new(), Vec::new());
        if self.parser.words.accept("(")? && !self.parser.words.accept(")")? {
            arguments = self.commas(Self::name)?;
            self.parser.words.expect(")")?;
        }
        let mut seen = foldhash::HashSet::default();
        if let Some(repeated) = arguments.iter().find(|it| !seen.insert(**it)) {
            return Err(self.declared_twice(repeated));
        }
        self.parser.words.expect("=")?;
        loop {
            let guard = if self.parser.words.accept("otherwise")? {
                None
            } else {
                Some(self.parser.expression()?)
            };
            if let Some(value) = guard.filter(|_| cases.is_empty() && self.parser.words.next != ":")
            {
                cases.push((None, value));
                break;
            }
            self.parser.words.expect(":")?;
            cases.push((guard, self.parser.expression()?));
            if matches!(self.parser.words.next, ";" | "}") {
                break;
            }
        }
        self.define(name, Definition { arguments, cases })
    }

    fn enumeration(&mut self) -> Result<(), Error> {
        let (name, mut all) = (self.name()?, Vec::<&str>::new());
        self.parser.words.expect("=")?;
        while all.is_empty() || is_name(self.parser.words.next) {
            let variant = self.name()?;
            self.parser.words.expect(":")?;
            let patterns = self.commas(Self::pattern)?;
            all.extend(&patterns);
            if let Some(odd) = patterns.iter().find(|it| it.len() != all[0].len()) {
                return Err(self
                    .parser
                    .words
                    .error(odd, format!("the values of `{name}` have {} bits", all[0].len())));
            }
            let node =
                self.parser.add(Kind::Variant(self.document.variants.len()), variant, Vec::new());
            self.document.variants.push(patterns);
            self.define_constant(variant, node)?;
        }
        let earlier = self.document.enumerations.insert(name, all);
        earlier.map_or(Ok(()), |_| Err(self.declared_twice(name)))
    }

    fn pattern(&mut self) -> Result<&'a str, Error> {
        let words = &mut self.parser.words;
        let rest = &words.text[offset_in(words.text, words.next)..];
        words.next = &rest[..rest.find(|it| !matches!(it, '0' | '1' | '*')).unwrap_or(rest.len())];
        if words.next.is_empty() {
            Err(words.error(rest, "expected bits: 0, 1 or *"))
        } else {
            words.take()
        }
    }

    fn main(&mut self) -> Result<(), Error> {
        let choices = [&["INPUTS", "OUTPUTS"][..], &SECTIONS.map(|it| it.0)].concat();
        self.parser.words.expect("{")?;
        while self.goes_on()? {
            let section = self.keyword(&choices)?;
            match SECTIONS.iter().find(|it| it.0 == section) {
                None => self.block(|it| it.signal(section == "OUTPUTS"))?,
                Some(&(_, duty)) => self.block(|it| {
                    let (first_word, node) = (it.parser.words.next, it.parser.expression()?);
                    it.document.entries.push(Entry { section, duty, first_word, node });
                    Ok(())
                })?,
            }
        }
        Ok(())
    }

    fn signal(&mut self, is_output: bool) -> Result<(), Error> {
        let (mut name, mut patterns, mut width) = (self.name()?, None, None);
        if is_name(self.parser.words.next) {
            let Some(all) = self.document.enumerations.get(name) else {
                let hint = suggestion(name, self.document.enumerations.keys().copied());
                return Err(self.parser.words.error(
                    name,
                    format!("`{name}` is no enumeration, and no `;` follows it{hint}"),
                ));
            };
            width = Some(self.parser.add(Kind::Number(all[0].len() as i64), name, Vec::new()));
            patterns = Some(all.clone());
            name = self.name()?;
        } else if self.parser.words.accept("[")? {
            width = Some(self.parser.expression()?);
            self.parser.words.expect("]")?;
        }
        let value = self.parser.add(
            if width.is_some() { Kind::Bus } else { Kind::Signal },
            name,
            Vec::from_iter(width),
        );
        let node = self.parser.add(Kind::Name, name, Vec::new());
        self.document.signals.push(Signal { name, is_output, node, patterns });
        self.define_constant(name, value)
    }
}
