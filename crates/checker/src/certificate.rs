//! The format of a certificate. What is parsed refers only to functions, letters, copies and
//! macrostates that it has defined; nothing else about it is checked here.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::Checked;
use crate::bdd::{MOST_PROPOSITIONS, Node};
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
    pub(crate) labels: Labels<'m>,
    /// The names of the states of A and of B.
    pub(crate) states: [Numbering<String>; 2],
    pub(crate) goals: FxHashMap<Sides, Goal>,
}

/// The left and the right automaton of a goal: `A`, `B` or `all`.
pub(crate) type Sides = [&'static str; 2];

pub(crate) struct Goal {
    pub(crate) classes: Vec<u32>,
    pub(crate) copies: Vec<StateCopy>,
    /// Two copies, and marks.
    pub(crate) moves: Vec<(u32, u32, BTreeSet<u32>)>,
    pub(crate) rule: Rule,
}

pub(crate) struct StateCopy {
    pub(crate) state: u32,
    pub(crate) accepts: bool,
    pub(crate) is_initial: bool,
}

pub(crate) enum Rule {
    Product,
    Simulation(Vec<(u32, u32)>),
    Backward(Vec<(u32, u32)>),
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
    require!(version == 1, "this is version {version} of the format, and only 1 is known");

    let has_named_letters = lines.start("letters")?;
    let has_propositions = !has_named_letters && lines.start("propositions")?;
    require!(has_named_letters || has_propositions, "expected `propositions` or `letters`");
    let names = lines.names()?;
    let (count, most) = (names.len() as usize, MOST_PROPOSITIONS);
    require!(has_named_letters || count <= most, "the limit is {most} propositions");

    let mut states: [Numbering<String>; 2] = Default::default();
    while lines.start("states")? {
        let side = ["A", "B"].iter().position(|side| lines.eat(side));
        let side = side.ok_or("expected `A` or `B`")?;
        states[side] = lines.names()?;
    }

    // The proposition with which each function is written. The constants come after all.
    let (mut labels, mut tops) =
        (Labels::new(has_named_letters, names, lines.meter), vec![u32::MAX; 2]);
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
        goals.insert(sides, goal(lines, &labels.numbered)?);
    }
    require!(lines.start("")?, "expected `goal` or the end of the file");
    Ok(Certificate { labels, states, goals })
}

fn goal(lines: &mut Lines<'_>, labels: &[u32]) -> Checked<Goal> {
    let classes = if lines.start("merge")? { lines.numbers()? } else { Vec::new() };
    let flag = |lines: &mut Lines<'_>| lines.below(2, "flag").map(|flag| flag == 1);
    let (mut copies, mut moves) = (Vec::new(), Vec::new());
    loop {
        if lines.start("copy")? {
            let (state, accepts, is_initial) = (lines.number()?, flag(lines)?, flag(lines)?);
            copies.push(StateCopy { state, accepts, is_initial });
        } else if lines.start("move")? {
            let source = lines.below(copies.len(), "copy")?;
            let target = lines.below(copies.len(), "copy")?;
            moves.push((source, target, BTreeSet::from_iter(lines.numbers()?)));
        } else {
            break;
        }
    }
    lines.expect("rule")?;
    let rule = match lines.word() {
        "product" => Rule::Product,
        name @ ("simulation" | "backward") => {
            let mut pairs = Vec::new();
            while lines.start("pair")? {
                pairs.push((lines.number()?, lines.number()?));
            }
            if name == "backward" { Rule::Backward(pairs) } else { Rule::Simulation(pairs) }
        }
        "forward" => Rule::Forward(Box::new(forward(lines, labels)?)),
        _ => reject!("expected `product`, `simulation`, `backward` or `forward`"),
    };
    lines.expect("end")?;
    Ok(Goal { classes, copies, moves, rule })
}

fn forward(lines: &mut Lines<'_>, labels: &[u32]) -> Checked<Forward> {
    let mut rule = Forward::default();
    let label = |lines: &mut Lines<'_>| -> Checked<u32> {
        Ok(labels[lines.below(labels.len(), "label")? as usize])
    };
    loop {
        let defined = rule.macrostates.len();
        let m = |lines: &mut Lines<'_>| lines.below(defined, "macrostate");
        if lines.start("step")? {
            rule.steps.insert((m(lines)?, label(lines)?), m(lines)?);
        } else if lines.start("macrostate")? {
            let (context, r, mut slots) = (lines.number()?, lines.numbers()?, Vec::new());
            while lines.eat("/") {
                let s = lines.numbers()?;
                require!(lines.eat(":"), "expected a state or `:`");
                slots.push([s, lines.numbers()?]);
            }
            rule.macrostates.push(Macrostate { context, r, slots });
        } else if lines.start("cover")? {
            let key = (lines.number()?, label(lines)?);
            let letters = lines.numbers()?.into_iter().map(|it| labels.get(it as usize).copied());
            let letters: Option<_> = letters.collect();
            rule.covers.insert(key, letters.ok_or("a letter is not defined")?);
        } else if lines.start("answer")? {
            rule.answers.insert((lines.number()?, m(lines)?, label(lines)?), m(lines)?);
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
    /// Ends the current line, and starts the next if it has this keyword. The keyword of the end
    /// of the file is empty.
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
        if ends {
            self.rest = self.rest[length..].trim_ascii_start();
        }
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
