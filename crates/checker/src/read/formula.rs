//! Formulas of linear temporal logic, in the spellings that leave no doubt.

use super::File;
use crate::Checked;
use crate::bdd::MOST_PROPOSITIONS;
use crate::limits::Meter;

/// A subformula in negation normal form. Its operands have lower numbers than it has.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Ltl {
    Constant(bool),
    Literal(u32, bool),
    Next(u32),
    And(u32, u32),
    Or(u32, u32),
    Until(u32, u32),
    Release(u32, u32),
}

/// A subformula and its negation.
type Both = [u32; 2];

/// The operators with two operands, from the loosest level to the tightest. The first spelling
/// that fits counts.
const INFIXES: [&str; 5] = ["-> => <-> <=>", "|| | \\/", "xor ^", "&& & /\\", "U W R V M"];
const PREFIXES: [[&str; 2]; 5] = [["!", "!"], ["~", "!"], ["()", "X"], ["<>", "F"], ["[]", "G"]];

/// What waits for the operand that is being read.
enum Pending<'a> {
    Open,
    /// With the first step of its window, and the last if it has one.
    Prefix(&'a str, u32, Option<u32>),
    Infix(Both, &'a str, usize),
}

struct Reader<'a> {
    meter: &'a Meter<'a>,
    file: File,
    rest: &'a str,
}

pub(super) fn read(text: &str, meter: &Meter<'_>) -> Checked<File> {
    let mut reader = Reader { meter, file: File::default(), rest: text };
    let place = |rest: &str| format!("at {:?}", format!("{rest:.24}"));
    let root = reader.formula().map_err(|cause| format!("{}: {cause}", place(reader.rest)))?;
    Ok(File { formula: Some(root), labels: Some(Default::default()), ..reader.file })
}

fn not([holds, fails]: Both) -> Both {
    [fails, holds]
}

impl<'a> Reader<'a> {
    /// The shunting-yard method.
    fn formula(&mut self) -> Checked<Both> {
        let mut pending = Vec::new();
        loop {
            let Some(mut operand) = self.operand(&mut pending)? else { continue };
            loop {
                let mut eat = |names: &'a str| names.split(' ').find(|name| self.eat(name));
                let next = (0..).zip(INFIXES).find_map(|(level, names)| Some((level, eat(names)?)));
                // The loosest and the tightest level group to the right.
                let least = next.map_or(0, |(level, _)| level + usize::from(level % 4 == 0));
                let binds = |it: &mut _| match it {
                    Pending::Infix(.., level) => *level >= least,
                    other => matches!(other, Pending::Prefix(..)),
                };
                while let Some(operator) = pending.pop_if(binds) {
                    operand = match operator {
                        Pending::Prefix(name, from, to) => self.prefix(name, from, to, operand)?,
                        Pending::Infix(left, name, _) => self.infix(name, left, operand)?,
                        Pending::Open => operand,
                    };
                }
                if let Some((level, name)) = next {
                    break pending.push(Pending::Infix(operand, name, level));
                } else if pending.is_empty() && self.rest.is_empty() {
                    return Ok(operand);
                }
                require!(pending.pop().is_some() && self.eat(")"), "expected an operator or `)`");
            }
        }
    }

    /// The name with which the rest starts, after blanks.
    fn word(&mut self) -> &'a str {
        self.rest = self.rest.trim_start();
        self.rest.split(|it: char| !it.is_alphanumeric() && !"_.".contains(it)).next().unwrap_or("")
    }

    /// Takes a symbol, or a whole word.
    fn eat(&mut self, token: &str) -> bool {
        let word = self.word();
        let fits = word == token || word.is_empty() && self.rest.starts_with(token);
        self.rest = &self.rest[if fits { token.len() } else { 0 }..];
        fits
    }

    /// Reads an operand, or else adds what stands before one to `pending`.
    fn operand(&mut self, pending: &mut Vec<Pending<'a>>) -> Checked<Option<Both>> {
        let word = self.word();
        self.meter.charge(4 * size_of::<Pending<'_>>() + word.len())?;
        let spells = |it: &[&str; 3]| it.contains(&word) || word.eq_ignore_ascii_case(it[0]);
        if let Some(value) = [["false", "ff", "0"], ["true", "tt", "1"]].iter().position(spells) {
            self.file.keywords.push(word.into());
            self.eat(word);
            return self.add(Ltl::Constant(value == 1), Ltl::Constant(value == 0)).map(Some);
        } else if word.starts_with(['X', 'F', 'G']) {
            let name = word.trim_start_matches(['X', 'F', 'G']);
            let digits = name.strip_prefix(|it: char| it.is_ascii_lowercase());
            let is_index = |digits: &str| digits.bytes().all(|it| it.is_ascii_digit());
            let is_short = digits.map_or(name.is_empty(), is_index) && word != "Go";
            require!(is_short, "quote this name, or put a blank after the operator");
            self.file.keywords.push(word.into());
            pending.push(self.window(&word[..1]).ok_or("expected bounds such as X[3] or F[1..3]")?);
        } else if let Some([_, name]) = PREFIXES.into_iter().find(|it| self.eat(it[0])) {
            pending.push(Pending::Prefix(name, u32::from(name == "X"), None));
        } else if self.eat("(") {
            pending.push(Pending::Open);
        } else {
            let quoted = self.rest.strip_prefix('"').and_then(|it| it.split_once('"'));
            let (name, rest) = quoted.unwrap_or(self.rest.split_at(word.len()));
            let is_bare = !word.starts_with(char::is_numeric) && !INFIXES[4].contains(word);
            require!(is_bare || quoted.is_some() && !name.contains('\\'), "expected an operand");
            let atom = self.file.names.charged(name, 0, self.meter)?;
            require!((atom as usize) < MOST_PROPOSITIONS, "too many propositions");
            self.rest = rest;
            return self.add(Ltl::Literal(atom, true), Ltl::Literal(atom, false)).map(Some);
        }
        Ok(None)
    }

    /// Takes the letter of an operator, and its bounds.
    fn window(&mut self, name: &'a str) -> Option<Pending<'a>> {
        self.rest = &self.rest[1..];
        let Some(inner) = self.rest.strip_prefix('[').filter(|it| !it.starts_with(']')) else {
            return Some(Pending::Prefix(name, u32::from(name == "X"), None));
        };
        let (bounds, rest) = inner.split_once(']')?;
        self.rest = rest;
        let (from, to) = if name == "X" { (bounds, "") } else { bounds.split_once("..")? };
        let from = from.parse().ok()?;
        let to = if to.is_empty() { None } else { Some(to.parse().ok().filter(|&to| to >= from)?) };
        Some(Pending::Prefix(name, from, to))
    }

    fn add(&mut self, holds: Ltl, fails: Ltl) -> Checked<Both> {
        let terms = &mut self.file.subformulas;
        Ok([terms.charged(&holds, 0, self.meter)?, terms.charged(&fails, 0, self.meter)?])
    }

    fn prefix(&mut self, name: &str, from: u32, to: Option<u32>, x: Both) -> Checked<Both> {
        let truth = self.add(Ltl::Constant(true), Ltl::Constant(false))?;
        let mut inner = match (name, to) {
            ("!", _) => not(x),
            ("G", _) => return self.prefix("F", from, to, not(x)).map(not),
            ("F", None) => self.infix("U", truth, x)?,
            _ => x,
        };
        for step in (0..to.unwrap_or(from)).rev() {
            let next = self.add(Ltl::Next(inner[0]), Ltl::Next(inner[1]))?;
            inner = if step < from { next } else { self.infix("|", x, next)? };
        }
        Ok(inner)
    }

    fn infix(&mut self, name: &str, x: Both, y: Both) -> Checked<Both> {
        match name {
            "&" | "&&" | "/\\" => self.add(Ltl::And(x[0], y[0]), Ltl::Or(x[1], y[1])),
            "|" | "||" | "\\/" => self.infix("&", not(x), not(y)).map(not),
            "U" => self.add(Ltl::Until(x[0], y[0]), Ltl::Release(x[1], y[1])),
            "R" | "V" => self.infix("U", not(x), not(y)).map(not),
            "M" => self.infix("&", x, y).and_then(|both| self.infix("U", y, both)),
            "W" => self.infix("M", not(x), not(y)).map(not),
            "->" | "=>" => self.infix("|", not(x), y),
            "xor" | "^" => self.infix("<->", x, y).map(not),
            _ => {
                let (both, neither) = (self.infix("&", x, y)?, self.infix("&", not(x), not(y))?);
                self.infix("|", both, neither)
            }
        }
    }
}
