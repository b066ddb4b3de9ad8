//! Mata's `.mata` format for automata of finite words: `@NFA-explicit` with named letters, and `@NFA-bits`
//! with formulas over propositions.

use std::borrow::Cow;

use omegakit_automata_core::internal::{
    AsGraph, Header, LabelIndex, LabelNode, Labels, Link, syntax_error,
};
use omegakit_automata_core::{Acceptance, Alphabet, AnyAutomaton, Automaton, Budget, Error};
use omegakit_logic::internal::quoted_name;
use omegakit_support::{Charged, Meter};

use crate::encoding::{lines, offset_in, quoted};
use crate::listing::Text;
use crate::names::Names;
use crate::tables::Tables;

/// What ends a name in a formula.
const OPERATORS: [char; 5] = ['!', '&', '|', '(', ')'];

fn content(text: &str) -> impl Iterator<Item = &str> {
    lines(text).map(|(_, line)| line).filter(|line| !line.starts_with('#'))
}

pub(crate) fn is_mata(text: &str) -> bool {
    let is_section =
        |line: &str| ["@NFA", "@AFA", "@DFA", "@NFT"].iter().any(|it| line.starts_with(it));
    content(text).next().is_some_and(|line| is_section(line) && !line.contains("->"))
}

struct Reader<'a> {
    text: &'a str,
    states: Names<'a>,
    /// The letters, or the propositions.
    names: Names<'a>,
    labels: Labels,
    /// Files repeat a few long formulas, so each text is parsed once.
    formulas: Names<'a>,
    parsed: Vec<LabelIndex>,
}

/// The states of `%Initial` or `%Final`.
#[derive(Default)]
struct States {
    listed: Vec<u32>,
    /// Whether it means all the others, as `!p & !q` does.
    is_negated: bool,
}

impl States {
    fn flags(&self, count: usize) -> Vec<bool> {
        let mut flags = vec![self.is_negated; count];
        self.listed.iter().for_each(|&state| flags[state as usize] = !self.is_negated);
        flags
    }
}

pub(crate) fn read(text: &str, budget: &Budget) -> Result<Automaton, Error> {
    let [states, names, formulas] = [(); 3].map(|()| Names::new(budget));
    let (labels, parsed) = (Labels::default(), Vec::new());
    let mut reader = Reader { text, states, names, labels, formulas, parsed };
    let (mut lines, mut meter, mut tables) =
        (content(text), Meter::new(budget), Tables::new(budget));
    let has_bits = match lines.next().unwrap_or(text) {
        "@NFA-explicit" | "@NFA" => false,
        "@NFA-bits" => true,
        other => return Err(reader.error(other, "only `@NFA-explicit` and `@NFA-bits` are read")),
    };
    let (mut initial, mut finals) = (States::default(), States::default());
    for line in lines {
        meter.tick(line.len())?;
        let (key, values) =
            line.split_once(char::is_whitespace).unwrap_or((line, &line[line.len()..]));
        match key {
            _ if line.ends_with('\\') => {
                return Err(
                    reader.error(line, "a line cannot be continued with `\\`; join the two")
                );
            }
            _ if !key.starts_with(['%', '@']) => {
                tables.links.push(reader.transition(line, has_bits)?)?
            }
            "%Initial" => reader.states(values, &mut initial)?,
            "%Final" => reader.states(values, &mut finals)?,
            "%Alphabet" | "%Alphabet-enum" => {
                for name in reader.words(values)? {
                    reader.names.number(name)?;
                }
            }
            "%States" | "%States-enum" => {
                for name in reader.words(values)? {
                    reader.states.number(name)?;
                }
            }
            "%Name" | "%States-auto" | "%States-marked" | "%Alphabet-auto" | "%Alphabet-marked"
            | "%Alphabet-numbers" => {}
            _ if key.starts_with('@') => {
                return Err(
                    reader.error(line, "a second automaton starts here, but one is expected")
                );
            }
            _ => return Err(reader.error(line, "this key is not supported")),
        }
    }
    let Reader { states, names, labels, .. } = reader;
    let alphabet = if has_bits {
        Alphabet::propositions(names.iter())
    } else {
        Alphabet::letters(names.iter())
    };
    let is_initial = initial.flags(states.len());
    tables.initial.extend((0..states.len() as u32).filter(|&state| is_initial[state as usize]))?;
    tables.state_marks.pad(states.len(), 0)?;
    tables.names.room(states.len())?.extend(states.iter().map(|name| Some(name.into())));
    let draft =
        tables.into_draft(Header { labels, ..Header::new(alphabet?, Acceptance::buchi()) })?;
    Ok(draft.with_final_states(finals.flags(states.len())).into_automaton())
}

impl<'a> Reader<'a> {
    fn error(&self, place: &str, cause: &str) -> Error {
        syntax_error(self.text, offset_in(self.text, place), cause)
    }

    /// Takes a name, perhaps in quotes, from the start of `rest`, and the blanks after it.
    fn name(&self, rest: &mut &'a str, ends: &[char]) -> Result<Cow<'a, str>, Error> {
        let (name, after) = if rest.starts_with('"') {
            let unclosed = || self.error(rest, "this quote is never closed");
            quoted_name(rest).map(|(name, after)| (name.into(), after)).ok_or_else(unclosed)?
        } else {
            let end = rest.find(|next: char| next.is_whitespace() || ends.contains(&next));
            match rest.split_at(end.unwrap_or(rest.len())) {
                ("", _) => return Err(self.error(rest, "expected a name")),
                (name, after) => (Cow::from(name), after),
            }
        };
        *rest = after.trim_start();
        Ok(name)
    }

    fn words(&self, text: &'a str) -> Result<Vec<Cow<'a, str>>, Error> {
        let mut rest = text.trim_start();
        std::iter::from_fn(|| (!rest.is_empty()).then(|| self.name(&mut rest, &[]))).collect()
    }

    /// A list, a disjunction of states, or a conjunction of negated ones.
    fn states(&mut self, text: &'a str, all: &mut States) -> Result<(), Error> {
        let mut rest = text.trim().trim_start_matches('(').trim_end_matches(')').trim();
        let is_negated = rest.starts_with('!') || rest == "\\true";
        if all.is_negated || is_negated && !all.listed.is_empty() {
            return Err(self.error(text, "a formula must be the only line with its key"));
        }
        all.is_negated = is_negated;
        while !matches!(rest, "" | "\\true" | "\\false") {
            let is_plain = rest.starts_with('!') == is_negated;
            rest = rest.strip_prefix('!').unwrap_or(rest).trim_start();
            let name =
                self.name(&mut rest, &OPERATORS).ok().filter(|_| is_plain).ok_or_else(|| {
                    self.error(
                        rest,
                        "expected states, as in `p q` or `p | q`, or all but some, as in `!p & !q`",
                    )
                })?;
            all.listed.push(self.states.number(name)?);
            rest =
                rest.strip_prefix(if is_negated { '&' } else { '|' }).unwrap_or(rest).trim_start();
        }
        Ok(())
    }

    fn transition(&mut self, line: &'a str, has_bits: bool) -> Result<(u32, Link), Error> {
        let malformed = |reader: &Self| reader.error(line, "expected `source label target`");
        let mut rest = line;
        let source = self.name(&mut rest, &[])?;
        let source = self.states.number(source)?;
        let label = if has_bits {
            let (formula, target) = rest.rsplit_once([' ', '\t']).ok_or_else(|| malformed(self))?;
            rest = target;
            let number = self.formulas.number(formula)? as usize;
            if number == self.parsed.len() {
                let label = self.formula(formula)?;
                self.parsed.push(label);
            }
            self.parsed[number]
        } else {
            let letter = self.name(&mut rest, &[]).map_err(|_| malformed(self))?;
            self.labels.atom(self.names.number(letter)?)
        };
        let ends: &[char] = if has_bits { &OPERATORS } else { &[] };
        match self.name(&mut rest, ends) {
            Ok(target) if rest.is_empty() => {
                Ok((source, Link { label, target: self.states.number(target)?, marks: 0 }))
            }
            _ => Err(malformed(self)),
        }
    }

    fn formula(&mut self, mut rest: &'a str) -> Result<LabelIndex, Error> {
        /// An open bracket: whether it is negated, its finished terms, and the factors of the last one.
        #[derive(Default)]
        struct Sum(bool, Vec<LabelIndex>, Vec<LabelIndex>);
        let (mut outer, mut sum, mut is_negated) = (Vec::new(), Sum::default(), false);
        loop {
            if let Some(after) = rest.strip_prefix(['!', '(']) {
                if rest.starts_with('!') {
                    is_negated ^= true;
                } else {
                    let inner = Sum(std::mem::take(&mut is_negated), Vec::new(), Vec::new());
                    outer.push(std::mem::replace(&mut sum, inner));
                }
                rest = after.trim_start();
                continue;
            }
            let is_quoted = rest.starts_with('"');
            let mut label = match self.name(&mut rest, &OPERATORS)? {
                name if !is_quoted && is_constant(&name, "true") => LabelIndex::TRUE,
                name if !is_quoted && is_constant(&name, "false") => LabelIndex::FALSE,
                name => self.labels.atom(self.names.number(name)?),
            };
            loop {
                sum.2.push(if std::mem::take(&mut is_negated) {
                    self.labels.not(label)
                } else {
                    label
                });
                let (place, operator) = (rest, rest.chars().next());
                rest = rest.strip_prefix(OPERATORS).unwrap_or(rest).trim_start();
                if operator != Some('&') {
                    sum.1.push(self.labels.and(&std::mem::take(&mut sum.2)));
                }
                match operator {
                    Some('&' | '|') => break,
                    None if outer.is_empty() => return Ok(self.labels.or(&sum.1)),
                    Some(')') if !outer.is_empty() => {
                        (is_negated, label) = (sum.0, self.labels.or(&sum.1));
                        sum = outer.pop().unwrap_or_default();
                    }
                    None => return Err(self.error(place, "expected `)`")),
                    _ => return Err(self.error(place, "expected `&` or `|`")),
                }
            }
        }
    }
}

fn is_constant(name: &str, constant: &str) -> bool {
    name.strip_prefix('\\').unwrap_or(name) == constant
}

/// States are `q0`, `q1`, … Names are quoted unless they are plain words.
pub(crate) fn write(automaton: &AnyAutomaton, budget: &Budget) -> Result<String, Error> {
    let (graph, alphabet) = (automaton.graph(), automaton.alphabet());
    if !automaton.is_finite() {
        return Err(Error::Unsupported(
            ".mata holds automata of finite words only; --finite reads this one as such".into(),
        ));
    } else if let Some(name) = alphabet.names().find(|name| name.contains(['\n', '\r', '\0'])) {
        return Err(Error::Unsupported(format!("the name {name:?} cannot be written in .mata")));
    }
    let is_word = |name: &str| {
        name.chars().all(|next| next.is_alphanumeric() || next == '_')
            && !matches!(name, "" | "true" | "false")
    };
    let names =
        Vec::from_iter(alphabet.names().map(|it| if is_word(it) { it.into() } else { quoted(it) }));
    let mut text = Text::new(budget);
    if alphabet.is_propositional() {
        text.line(&["@NFA-bits"])?;
    } else {
        text.line(&["@NFA-explicit\n%Alphabet-enum ", &names.join(" ")])?;
    }
    let finals = Vec::from_iter(graph.states().filter(|&state| graph.is_final(state)));
    for (key, states) in [("%Initial", &graph.initial), ("%Final", &finals)] {
        text.line(&[key, &String::from_iter(states.iter().map(|state| format!(" q{state}")))])?;
    }
    for (source, link) in graph.links.entries() {
        let (source, target) = (format!("q{source} "), format!(" q{}", link.target));
        let label = pieces(&graph.header.labels, link.label, &names, budget)?;
        text.line(&[&[source.as_str()], &label[..], &[target.as_str()]].concat())?;
    }
    Ok(text.into_string())
}

/// The format has no names for subformulas, so those that are shared are spelled out each time.
fn pieces<'a>(
    labels: &Labels,
    root: LabelIndex,
    names: &'a [String],
    budget: &Budget,
) -> Result<Charged<Vec<&'a str>>, Error> {
    let (mut pieces, mut meter) = (Charged::<Vec<&str>>::new(budget), Meter::new(budget));
    let mut stack = vec![("", Some(root))];
    while let Some((before, label)) = stack.pop() {
        meter.tick(4)?;
        pieces.push(before)?;
        match label.map(|label| labels.get(label)) {
            None => {}
            Some(LabelNode::True) => pieces.push("\\true")?,
            Some(LabelNode::False) => pieces.push("\\false")?,
            Some(LabelNode::Atom(name)) => pieces.push(&names[name])?,
            Some(LabelNode::Not(operand)) => stack.push(("!", Some(operand))),
            Some(node @ (LabelNode::And(operands) | LabelNode::Or(operands))) => {
                let between = if matches!(node, LabelNode::And(_)) { " & " } else { " | " };
                stack.push((")", None));
                stack.extend(operands[1..].iter().rev().map(|&it| (between, Some(it))));
                stack.push(("(", Some(operands[0])));
            }
        }
    }
    Ok(pieces)
}
