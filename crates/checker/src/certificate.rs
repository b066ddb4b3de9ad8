//! The format of a certificate. What is parsed refers only to functions, letters, copies and
//! macrostates that it has defined; nothing else about it is checked here.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::Checked;
use crate::automaton::{EDGE_BYTES, Edge};
use crate::bdd::{MOST_PROPOSITIONS, Node};
use crate::condition::Inf;
use crate::labels::Labels;
use crate::limits::Meter;
use crate::tables::{NAME_BYTES, Numbering};

/// The most that a line adds to the tables, beside its lists: an entry of a hash table.
const LINE_BYTES: usize = 64;
/// A number in a list that has just grown.
const NUMBER_BYTES: usize = 8;
/// What a list costs before its first number: its handle in a table, and its least allocation.
const LIST_BYTES: usize = 96;

pub(crate) struct Certificate<'m> {
    pub(crate) version: u32,
    pub(crate) labels: Labels<'m>,
    /// The names of the states of A and of B.
    pub(crate) states: [Numbering<String>; 2],
    /// Whether the right side is unfolded, and the links. Each but the last leads to a lemma.
    pub(crate) goals: FxHashMap<Sides, (bool, Vec<Link>)>,
}

/// The left and the right automaton of a goal: `A`, `B` or `all`.
pub(crate) type Sides = [&'static str; 2];

pub(crate) struct Link {
    /// Its highest priority or 0, its initial states, and its edges.
    pub(crate) lemma: Option<(u32, Vec<u32>, Vec<Edge>)>,
    pub(crate) classes: Vec<u32>,
    pub(crate) copies: Vec<StateCopy>,
    /// Two copies, and marks.
    pub(crate) moves: Vec<(u32, u32, BTreeSet<u32>)>,
    /// Each after the splits that open its case. Together they close all cases.
    pub(crate) rules: Vec<(Vec<Fact>, Rule)>,
}

/// What holds of some left runs, and fails on the others.
#[derive(Clone, Copy)]
pub(crate) enum Fact {
    /// The run ends in the SCC of the state with this number.
    EndsWith(u32),
    Recurs(Inf),
}

pub(crate) struct StateCopy {
    pub(crate) state: u32,
    pub(crate) accepts: bool,
    pub(crate) is_initial: bool,
}

pub(crate) enum Rule {
    Product,
    /// Whether it goes backward, and the pairs.
    Simulation(bool, Vec<(u32, Vec<u32>)>),
    Forward(Box<Forward>),
}

/// The lines of the rule `forward`. Each table maps the first fields of a line to the last.
#[derive(Default)]
pub(crate) struct Forward {
    pub(crate) macrostates: Vec<Macrostate>,
    pub(crate) covers: FxHashMap<(u32, u32), Vec<u32>>,
    pub(crate) steps: FxHashMap<(u32, u32), u32>,
    pub(crate) answers: FxHashMap<(u32, u32, u32), u32>,
    pub(crate) starts: FxHashMap<u32, u32>,
    pub(crate) loops: FxHashMap<(u32, u32), u32>,
}

pub(crate) struct Macrostate {
    pub(crate) context: u32,
    pub(crate) r: Vec<u32>,
    /// S and G of each.
    pub(crate) slots: Vec<[Vec<u32>; 2]>,
}

pub(crate) fn parse<'m>(bytes: &'m [u8], meter: &'m Meter<'m>) -> Checked<Certificate<'m>> {
    meter.charge(bytes.len())?;
    require!(u32::try_from(bytes.len()).is_ok(), "the certificate has 4 GiB or more");
    let is_plain = |it: &&str| !it.contains('\0') && (it.contains('\n') || !it.contains('\r'));
    let text = str::from_utf8(bytes).ok().filter(is_plain);
    let text = text.ok_or("the certificate must be unpacked UTF-8 text with line feeds")?;
    let mut lines =
        Lines { meter, lines: text.lines(), line_number: 0, rest: "", is_started: true };
    certificate(&mut lines).map_err(|cause| format!("line {}: {cause}", lines.line_number.max(1)))
}

fn certificate<'m>(lines: &mut Lines<'m>) -> Checked<Certificate<'m>> {
    lines.expect("omegakit-certificate")?;
    let version = lines.number()?;
    require!(matches!(version, 1 | 2), "this is version {version}, and only 1 and 2 are known");

    let are_named = lines.start("letters")?;
    let has_propositions = !are_named && lines.start("propositions")?;
    require!(are_named || has_propositions, "expected `propositions` or `letters`");
    let names = lines.names()?;
    let (count, most) = (names.len() as usize, MOST_PROPOSITIONS);
    require!(are_named || count <= most, "the limit is {most} propositions");

    let mut states: [Numbering<String>; 2] = Default::default();
    while lines.start("states")? {
        let side = ["A", "B"].iter().position(|it| lines.eat(it)).ok_or("expected `A` or `B`")?;
        states[side] = lines.names()?;
    }

    // The proposition with which each function is written. The constants come after all.
    let (mut tops, mut labels) = (vec![u32::MAX; 2], Labels::new(are_named, names, lines.meter));
    while has_propositions && lines.start("function")? {
        let proposition = lines.below(count, "proposition")?;
        let branches = [lines.below(tops.len(), "function")?, lines.below(tops.len(), "function")?];
        let are_later = branches.iter().all(|&branch| tops[branch as usize] > proposition);
        require!(are_later, "a branch must start with a later proposition");
        let [low, high] = branches.map(|branch| labels.numbered[branch as usize]);
        labels.numbered.push(labels.bdd.function(Node { proposition, low, high })?);
        tops.push(proposition);
    }

    let mut goals = FxHashMap::default();
    while lines.start("goal")? {
        let known = [["A", "B"], ["B", "A"], ["all", "A"]];
        let words = [lines.word(), lines.word()];
        let sides = known.into_iter().find(|&sides| sides == words);
        let sides = sides.ok_or("expected `A B`, `B A` or `all A`")?;
        require!(!goals.contains_key(&sides), "this goal comes twice");
        let (unfolds, mut links) = (version > 1 && lines.start("unfold")?, Vec::<Link>::new());
        while links.last().is_none_or(|link| link.lemma.is_some()) {
            links.push(link(lines, &labels.numbered, version)?);
        }
        lines.expect("end")?;
        goals.insert(sides, (unfolds, links));
    }
    require!(lines.start("")?, "expected `goal` or the end of the file");
    Ok(Certificate { version, labels, states, goals })
}

fn link(lines: &mut Lines<'_>, labels: &[u32], version: u32) -> Checked<Link> {
    let mut lemma = None;
    if version > 1 && lines.start("via")? {
        let (highest, initial, mut edges) = (lines.number()?, lines.numbers()?, Vec::new());
        while lines.start("edge")? {
            lines.meter.charge(EDGE_BYTES)?;
            let (source, label, target) = (lines.number()?, lines.label(labels)?, lines.number()?);
            let marks = lines.below((highest.max(1) as usize).saturating_add(1), "mark")?;
            edges.push(Edge { source, label, target, marks });
        }
        lemma = Some((highest, initial, edges));
    }
    let classes = if lines.start("merge")? { lines.numbers()? } else { Vec::new() };
    let flag = |lines: &mut Lines<'_>| lines.below(2, "flag").map(|flag| flag == 1);
    let (mut copies, mut moves) = (Vec::new(), Vec::new());
    loop {
        if lines.start("copy")? {
            let (state, accepts, is_initial) = (lines.number()?, flag(lines)?, flag(lines)?);
            copies.push(StateCopy { state, accepts, is_initial });
        } else if lines.start("move")? {
            let mut copy = || lines.below(copies.len(), "copy");
            moves.push((copy()?, copy()?, BTreeSet::from_iter(lines.numbers()?)));
        } else {
            break;
        }
    }
    let (mut rules, mut open_cases) = (Vec::new(), 1);
    while open_cases > 0 {
        let mut splits = Vec::new();
        while version > 1 && lines.start("split")? {
            splits.push(match (lines.word(), lines.number()?) {
                ("scc", state) => Fact::EndsWith(state),
                (it @ ("in" | "out"), set) => Fact::Recurs(Inf { set, outside: it == "out" }),
                _ => reject!("expected `scc`, `in` or `out`"),
            });
        }
        open_cases = open_cases + splits.len() - 1;
        rules.push((splits, rule(lines, labels)?));
    }
    Ok(Link { lemma, classes, copies, moves, rules })
}

fn rule(lines: &mut Lines<'_>, labels: &[u32]) -> Checked<Rule> {
    lines.expect("rule")?;
    Ok(match lines.word() {
        "product" => Rule::Product,
        name @ ("simulation" | "backward") => {
            let mut pairs = Vec::new();
            while lines.start("pair")? {
                pairs.push((lines.number()?, [vec![lines.number()?], lines.numbers()?].concat()));
            }
            Rule::Simulation(name == "backward", pairs)
        }
        "forward" => Rule::Forward(Box::new(forward(lines, labels)?)),
        _ => reject!("expected `product`, `simulation`, `backward` or `forward`"),
    })
}

fn forward(lines: &mut Lines<'_>, labels: &[u32]) -> Checked<Forward> {
    let mut rule = Forward::default();
    loop {
        let defined = rule.macrostates.len();
        let m = |lines: &mut Lines<'_>| lines.below(defined, "macrostate");
        if lines.start("step")? {
            rule.steps.insert((m(lines)?, lines.label(labels)?), m(lines)?);
        } else if lines.start("macrostate")? {
            let (context, r, mut slots) = (lines.number()?, lines.numbers()?, Vec::new());
            while lines.eat("/") {
                let s = lines.numbers()?;
                require!(lines.eat(":"), "expected a state or `:`");
                slots.push([s, lines.numbers()?]);
            }
            rule.macrostates.push(Macrostate { context, r, slots });
        } else if lines.start("cover")? {
            let key = (lines.number()?, lines.label(labels)?);
            let letters = lines.numbers()?.into_iter().map(|it| labels.get(it as usize).copied());
            let letters: Option<_> = letters.collect();
            rule.covers.insert(key, letters.ok_or("a letter is not defined")?);
        } else if lines.start("answer")? {
            rule.answers.insert((lines.number()?, m(lines)?, lines.label(labels)?), m(lines)?);
        } else if lines.start("start")? {
            rule.starts.insert(lines.number()?, m(lines)?);
        } else if lines.start("loop")? {
            rule.loops.insert((lines.number()?, m(lines)?), m(lines)?);
        } else {
            return Ok(rule);
        }
    }
}

/// The lines of a certificate, and their fields.
struct Lines<'a> {
    meter: &'a Meter<'a>,
    lines: std::str::Lines<'a>,
    line_number: usize,
    /// What is left of the current line, without blanks around it.
    rest: &'a str,
    /// Whether the keyword of the current line has been taken.
    is_started: bool,
}

impl<'a> Lines<'a> {
    /// Ends the line, and starts the next if it has this keyword, which is empty for the end.
    fn start(&mut self, keyword: &str) -> Checked<bool> {
        if self.is_started {
            self.meter.charge(LINE_BYTES)?;
            require!(self.rest.is_empty(), "unexpected {:?}", format!("{:.24}", self.rest));
            while self.rest.is_empty()
                && let Some(line) = self.lines.next()
            {
                (self.rest, self.line_number) = (line.trim_ascii(), self.line_number + 1);
            }
        }
        self.is_started = self.eat(keyword);
        Ok(self.is_started)
    }

    fn expect(&mut self, keyword: &str) -> Checked {
        require!(self.start(keyword)?, "expected `{keyword}`");
        Ok(())
    }

    /// Takes the first `length` bytes, if a field ends there.
    fn take(&mut self, length: usize) -> bool {
        let ends = self.rest.as_bytes().get(length).is_none_or(u8::is_ascii_whitespace);
        self.rest = self.rest[if ends { length } else { 0 }..].trim_ascii_start();
        ends
    }

    /// Takes the next field if it is `word`.
    fn eat(&mut self, word: &str) -> bool {
        self.rest.starts_with(word) && self.take(word.len())
    }

    fn word(&mut self) -> &'a str {
        let word = self.rest.split_ascii_whitespace().next().unwrap_or_default();
        self.take(word.len());
        word
    }

    /// Takes the next field if it is a number.
    fn number(&mut self) -> Result<u32, &'static str> {
        let digits = self.rest.bytes().take_while(u8::is_ascii_digit).count();
        let number = self.rest[..digits].parse().ok().filter(|_| self.take(digits));
        number.ok_or("expected a number below 2^32")
    }

    fn numbers(&mut self) -> Checked<Vec<u32>> {
        self.meter.charge(LIST_BYTES)?;
        let meter = self.meter;
        let numbers = std::iter::from_fn(|| self.number().ok());
        numbers.map(|number| meter.charge(NUMBER_BYTES).map(|()| number)).collect()
    }

    /// The number of one of `count` things.
    fn below(&mut self, count: usize, thing: &str) -> Checked<u32> {
        let number = self.number()?;
        require!((number as usize) < count, "{thing} {number} is not defined");
        Ok(number)
    }

    fn label(&mut self, labels: &[u32]) -> Checked<u32> {
        Ok(labels[self.below(labels.len(), "label")? as usize])
    }

    /// The names on the rest of the line.
    fn names(&mut self) -> Checked<Numbering<String>> {
        let mut names = Numbering::default();
        while !self.rest.is_empty() {
            let name = self.name().ok_or("expected a name in double quotes")?;
            require!(!names.numbers.contains_key(&name), "the name {name:?} comes twice");
            names.charged(&*name, NAME_BYTES, self.meter)?;
        }
        Ok(names)
    }

    fn name(&mut self) -> Option<String> {
        let (mut chars, mut name) = (self.rest.strip_prefix('"')?.chars(), String::new());
        loop {
            name.push(match chars.next()? {
                '"' => return self.take(self.rest.len() - chars.as_str().len()).then_some(name),
                '\\' => match chars.next()? {
                    escaped @ ('"' | '\\') => escaped,
                    'u' => {
                        let (hex, rest) = chars.as_str().strip_prefix('{')?.split_once('}')?;
                        chars = rest.chars();
                        let code = u32::from_str_radix(hex, 16).ok();
                        char::from_u32(code.filter(|_| !hex.starts_with('+'))?)?
                    }
                    _ => return None,
                },
                plain => plain,
            });
        }
    }
}
