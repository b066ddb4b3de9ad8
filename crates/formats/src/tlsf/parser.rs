//! Expressions, by operator precedence with a stack on the heap.

use omegakit_automata_core::{Budget, Error};
use omegakit_logic::Unary;
use omegakit_support::Meter;

use super::lexer::{Lexer, is_name};
use super::tree::{self, Id, Infix, Kind, Level, Measure, Node};

pub(super) struct Parser<'a> {
    pub words: Lexer<'a>,
    pub nodes: Vec<Node<'a>>,
    meter: Meter,
    /// What waits for operands: the construct, its word, and where its operands start in `operands`.
    pending: Vec<(Pending, &'a str, usize)>,
    operands: Vec<Id>,
}

#[derive(Clone, Copy)]
enum Pending {
    Operator(Kind, Level),
    Parenthesis,
    /// A node whose operands end with this word.
    List(Kind, &'static str),
    /// The brackets of a big or a bounded operator.
    Brackets(Kind, Level),
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, budget: &Budget) -> Result<Self, Error> {
        let (words, meter) = (Lexer::new(text)?, Meter::new(budget));
        Ok(Self { words, nodes: Vec::new(), meter, pending: Vec::new(), operands: Vec::new() })
    }

    pub fn add(&mut self, kind: Kind, word: &'a str, operands: Vec<Id>) -> Id {
        self.nodes.push(Node { kind, word, operands });
        self.nodes.len() - 1
    }

    /// The longest expression that comes next.
    pub fn expression(&mut self) -> Result<Id, Error> {
        let mut has_operand = false;
        loop {
            self.meter.tick(1)?;
            let word = self.words.next;
            if !has_operand {
                has_operand = self.start_operand()?;
            } else if let Some((kind, level, to_the_right)) =
                tree::infix(word).filter(|_| self.words.second() != "[")
            {
                self.reduce(level + Level::from(to_the_right))?;
                self.pending.push((
                    Pending::Operator(kind, level),
                    self.words.take()?,
                    self.operands.len() - 1,
                ));
                has_operand = false;
            } else {
                self.reduce(0)?;
                match self.pending.pop() {
                    Some((open, word, start)) => {
                        has_operand = self.continue_brackets(open, word, start)?
                    }
                    None => return Ok(self.operands.remove(0)),
                }
            }
        }
    }

    /// Reads a prefix, an opening bracket or a whole operand, and tells whether it was the last.
    fn start_operand(&mut self) -> Result<bool, Error> {
        let before = self.words;
        let word = self.words.take()?;
        let pending = if let Some((operator, level)) =
            tree::big(word).filter(|_| self.words.next == "[")
        {
            self.words.take()?;
            Pending::Brackets(Kind::Big(operator), level)
        } else if let Some((kind, level)) = tree::prefix(word) {
            self.after_prefix(kind, level)?
        } else {
            match word {
                "(" => Pending::Parenthesis,
                "|" => Pending::List(Kind::Measure(Measure::Size), "|"),
                "{" if self.words.accept("}")? => return Ok(self.leaf(Kind::Set, word)),
                "{" => Pending::List(Kind::Set, "}"),
                "true" | "false" => return Ok(self.leaf(Kind::Truth(word == "true"), word)),
                _ if word.starts_with(|first: char| first.is_ascii_digit()) => {
                    let number =
                        word.parse().map_err(|_| before.error(word, "this number is too large"))?;
                    return Ok(self.leaf(Kind::Number(number), word));
                }
                _ if !is_name(word) || tree::is_reserved(word) && word != "_" => {
                    return Err(before.expected("an expression"));
                }
                _ if self.words.accept("[")? => {
                    self.pending.push((Pending::List(Kind::Bit, "]"), word, self.operands.len()));
                    self.leaf(Kind::Name, word);
                    return Ok(false);
                }
                _ if self.words.accept("(")? && !self.words.accept(")")? => {
                    Pending::List(Kind::Name, ")")
                }
                _ => return Ok(self.leaf(Kind::Name, word)),
            }
        };
        self.pending.push((pending, word, self.operands.len()));
        Ok(false)
    }

    fn after_prefix(&mut self, kind: Kind, level: Level) -> Result<Pending, Error> {
        Ok(match kind {
            Kind::Unary(operator) if operator != Unary::Not && self.words.accept("[")? => {
                let step = if self.words.accept("!")? { Unary::StrongNext } else { Unary::Next };
                if (operator, step) == (Unary::Next, Unary::StrongNext) && self.words.accept("]")? {
                    Pending::Operator(Kind::Unary(step), level)
                } else {
                    Pending::Brackets(Kind::Bounded(operator, step), level)
                }
            }
            _ => Pending::Operator(kind, level),
        })
    }

    fn leaf(&mut self, kind: Kind, word: &'a str) -> bool {
        self.finish(kind, word, self.operands.len());
        true
    }

    fn finish(&mut self, kind: Kind, word: &'a str, start: usize) {
        let operands = self.operands.split_off(start);
        let node = self.add(kind, word, operands);
        self.operands.push(node);
    }

    /// Reads a separator or the closing bracket, and tells whether that has made an operand.
    fn continue_brackets(
        &mut self,
        open: Pending,
        word: &'a str,
        start: usize,
    ) -> Result<bool, Error> {
        let count = self.operands.len() - start;
        let still_open = match open {
            Pending::List(Kind::Name | Kind::Set, _) | Pending::Brackets(Kind::Big(_), _)
                if self.words.accept(",")? =>
            {
                open
            }
            Pending::List(Kind::Set, end) if self.words.next == ".." => {
                if count != 2 {
                    return Err(self
                        .words
                        .error(word, "a range is written {first, second .. last}"));
                }
                self.words.take()?;
                Pending::List(Kind::Progression, end)
            }
            Pending::Brackets(Kind::Bounded(operator, _), _)
                if operator != Unary::Next && count == 1 =>
            {
                self.words.expect(":")?;
                open
            }
            Pending::Brackets(kind, level) => {
                let kind = match kind {
                    Kind::Bounded(operator, _) if self.words.accept("!")? => {
                        Kind::Bounded(operator, Unary::StrongNext)
                    }
                    _ => kind,
                };
                self.words.expect("]")?;
                Pending::Operator(kind, level)
            }
            Pending::List(kind, end) => {
                self.words.expect(end)?;
                self.finish(kind, word, start);
                return Ok(true);
            }
            Pending::Parenthesis | Pending::Operator(..) => {
                return self.words.expect(")").map(|()| true);
            }
        };
        self.pending.push((still_open, word, start));
        Ok(false)
    }

    /// Applies the pending operators of this level and above.
    fn reduce(&mut self, least: Level) -> Result<(), Error> {
        while let Some(&(Pending::Operator(kind, level), word, start)) = self.pending.last()
            && level >= least
        {
            self.pending.pop();
            if !matches!(kind, Kind::Big(_)) {
                self.finish(kind, word, start);
                continue;
            }
            // Several variables are as many nested operators.
            while self.operands.len() > start + 1 {
                let place = self.operands.len() - 2;
                let (variable, domain) = self.binder(self.operands[place])?;
                self.operands[place] = domain;
                self.finish(kind, variable, place);
            }
        }
        Ok(())
    }

    /// The variable and the values of `i IN set` or `a <= i < b`.
    fn binder(&mut self, id: Id) -> Result<(&'a str, Id), Error> {
        let variable = |id: Id| {
            let node = &self.nodes[id];
            (node.kind == Kind::Name && node.operands.is_empty()).then_some(node.word)
        };
        let comparison = |id: Id| match (self.nodes[id].kind, &self.nodes[id].operands[..]) {
            (Kind::Infix(it @ (Infix::Less | Infix::AtMost)), &[left, right]) => {
                Some((left, it == Infix::Less, right))
            }
            _ => None,
        };
        let Node { kind, word, ref operands } = self.nodes[id];
        if kind == Kind::Infix(Infix::Element)
            && let Some(name) = variable(operands[0])
        {
            Ok((name, operands[1]))
        } else if let Some((rest, excludes_high, high)) = comparison(id)
            && let Some((low, excludes_low, middle)) = comparison(rest)
            && let Some(name) = variable(middle)
        {
            Ok((
                name,
                self.add(Kind::Interval([excludes_low, excludes_high]), word, vec![low, high]),
            ))
        } else {
            Err(self.words.error(
                word,
                "expected a variable with its values, such as `0 <= i < n` or `i IN set`",
            ))
        }
    }
}
