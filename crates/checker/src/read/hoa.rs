//! The Hanoi Omega-Automata format, version 1.

use rustc_hash::{FxHashMap, FxHashSet};

use super::File;
use super::tokens::Token::{self, Alias, End, Header, Number, Quoted, Symbol, Word};
use super::tokens::Tokens;
use crate::Checked;
use crate::automaton::Edge;
use crate::bdd::MOST_PROPOSITIONS;
use crate::condition::{Condition, Inf, sorted};
use crate::formula::{Term, Terms};
use crate::tables::{Numbering, id};

pub(super) fn read(text: &str) -> Checked<File> {
    let mut tokens = Tokens::new(text);
    only_automaton(&mut tokens).map_err(|cause| format!("line {}: {cause}", tokens.line(text)))
}

fn only_automaton(tokens: &mut Tokens<'_>) -> Checked<File> {
    let mut found = None;
    loop {
        // Pecan writes a line of its own before the header.
        if tokens.current == Header("VAR_MAP") {
            tokens.skip(tokens.rest.find(['\n', '\r']).unwrap_or(tokens.rest.len()));
        }
        if tokens.current == Token::EndOfFile {
            return found.ok_or_else(|| "the file holds no automaton".into());
        }
        match Reader::new(tokens).automaton() {
            Ok(_) if found.is_some() => reject!("a second automaton ends here"),
            Ok(file) => found = Some(file),
            // No part of the grammar takes this token, so reading stops at it.
            Err(_) if tokens.current == Token::Abort => {}
            Err(cause) => return Err(cause),
        }
        tokens.advance();
    }
}

struct Reader<'a, 't> {
    tokens: &'t mut Tokens<'a>,
    /// State numbers and acceptance sets are below these.
    states: u32,
    sets: u32,
    names: Numbering<String>,
    labels: Terms<u32>,
    aliases: FxHashMap<&'a str, u32>,
    /// Large files repeat a few long labels, so each text is parsed once.
    known: FxHashMap<&'a str, u32>,
    /// The implicit labels, once a state has needed them.
    valuations: Vec<u32>,
    condition: Condition,
    initial: Vec<u32>,
    edges: Vec<Edge>,
    is_alternating: bool,
}

impl<'a, 't> Reader<'a, 't> {
    fn new(tokens: &'t mut Tokens<'a>) -> Self {
        Self {
            tokens,
            states: u32::MAX,
            sets: 0,
            names: Numbering::default(),
            labels: Terms(Vec::new()),
            aliases: FxHashMap::default(),
            known: FxHashMap::default(),
            valuations: Vec::new(),
            condition: Condition::constant(false),
            initial: Vec::new(),
            edges: Vec::new(),
            is_alternating: false,
        }
    }

    /// Reads up to `--END--`, which stays the current token.
    fn automaton(mut self) -> Checked<File> {
        self.header()?;
        let mut listed = FxHashSet::default();
        while self.tokens.eat(Header("State")) {
            self.state(&mut listed)?;
        }
        let Self { tokens, names, labels, initial, edges, condition, .. } = self;
        require!(tokens.current == End, "{}", tokens.expected("an edge, `State:` or `--END--`"));
        require!(!self.is_alternating, "the automaton is alternating; convert it first");
        Ok(File { names, labels: Some(labels), states: None, initial, edges, condition })
    }

    fn header(&mut self) -> Checked {
        let is_v1 = |token| matches!(token, Word(it) if it == "v1" || it.starts_with("v1."));
        let starts = self.tokens.eat(Header("HOA")) && is_v1(self.tokens.current);
        require!(starts, "{}", self.tokens.expected("`HOA: v1`"));
        self.tokens.advance();
        let mut seen = FxHashSet::default();
        while let Header(key) = self.tokens.current {
            let is_single = matches!(key, "States" | "AP" | "Acceptance");
            require!(!is_single || seen.insert(key), "`{key}:` appears twice");
            self.tokens.advance();
            match key {
                "States" => self.states = self.tokens.number(u32::MAX, "a count")?,
                "Start" => self.target().map(|state| self.initial.push(state))?,
                "AP" => self.propositions()?,
                "Alias" => self.alias()?,
                "Acceptance" => self.acceptance()?,
                _ => {
                    let matters = key.starts_with(|first: char| first.is_ascii_uppercase());
                    require!(!matters, "the header `{key}:` is unknown or out of place");
                    while let Word(_) | Number(_) | Symbol(_) | Alias(_) | Quoted(_) =
                        self.tokens.current
                    {
                        self.tokens.advance();
                    }
                }
            }
        }
        self.tokens.expect(Token::Body, "a header or `--BODY--`")?;
        require!(seen.contains("Acceptance"), "the header `Acceptance:` is missing");
        // Headers come in any order, so these ranges are known only now.
        require!(self.initial.iter().all(|&it| it < self.states), "a start is out of range");
        let is_unknown = |term: &_| matches!(term, &Term::Atom(it) if it >= self.names.len());
        require!(
            !self.labels.0.iter().any(is_unknown),
            "a proposition of an alias is out of range"
        );
        Ok(())
    }

    fn propositions(&mut self) -> Checked {
        for number in 0..self.tokens.number(id(MOST_PROPOSITIONS) + 1, "a count")? {
            let name = self.tokens.string().ok_or_else(|| self.tokens.expected("a quoted name"))?;
            require!(self.names.number(&name) == number, "the proposition {name:?} comes twice");
        }
        Ok(())
    }

    fn alias(&mut self) -> Checked {
        let Alias(name) = self.tokens.current else {
            return Err(self.tokens.expected("an alias"));
        };
        self.tokens.advance();
        let label = self.label(u32::MAX)?;
        require!(self.aliases.insert(name, label).is_none(), "the alias @{name} is defined twice");
        Ok(())
    }

    fn acceptance(&mut self) -> Checked {
        self.sets = self.tokens.number(u32::MAX, "a count")?;
        let mut terms = Terms(Vec::new());
        let root = formula(self.tokens, &mut terms, false, |tokens, terms| {
            let is_fin = tokens.eat(Word("Fin"));
            require!(is_fin || tokens.eat(Word("Inf")), "{}", tokens.expected("a condition"));
            tokens.expect(Symbol(b'('), "`(`")?;
            let outside = tokens.eat(Symbol(b'!'));
            let set = tokens.number(self.sets, "a set")?;
            let inf = terms.add(Term::Atom(Inf { set, outside }));
            tokens.expect(Symbol(b')'), "`)`")?;
            Ok(if is_fin { terms.add(Term::Not(inf)) } else { inf })
        })?;
        self.condition = Condition::new(terms, root);
        Ok(())
    }

    fn label(&mut self, propositions: u32) -> Checked<u32> {
        formula(self.tokens, &mut self.labels, true, |tokens, terms| {
            let Alias(name) = tokens.current else {
                return Ok(terms.add(Term::Atom(tokens.number(propositions, "a proposition")?)));
            };
            let label = self.aliases.get(name).ok_or_else(|| format!("@{name} is not defined"))?;
            tokens.advance();
            Ok(*label)
        })
    }

    /// Reads `[label]`, if one comes next.
    fn bracketed(&mut self) -> Checked<Option<u32>> {
        if self.tokens.current != Symbol(b'[') {
            return Ok(None);
        }
        let (text, after) = self.tokens.rest.split_once(']').unwrap_or_default();
        if let Some(&label) = self.known.get(text) {
            self.tokens.skip(text.len() + 1);
            return Ok(Some(label));
        }
        self.tokens.advance();
        let label = self.label(self.names.len())?;
        // The first `]` may have been in a comment.
        if self.tokens.rest.len() == after.len() {
            self.known.insert(text, label);
        }
        self.tokens.expect(Symbol(b']'), "`]`").map(|()| Some(label))
    }

    /// A conjunction is refused only at the end, since the automaton may yet be aborted.
    fn target(&mut self) -> Checked<u32> {
        let state = self.tokens.number(self.states, "a state")?;
        while self.tokens.eat(Symbol(b'&')) {
            self.tokens.number(self.states, "a state")?;
            self.is_alternating = true;
        }
        Ok(state)
    }

    /// The `inherited` marks, and those of `{…}` if it comes next.
    fn marks(&mut self, inherited: u32) -> Checked<u32> {
        if !self.tokens.eat(Symbol(b'{')) {
            return Ok(inherited);
        }
        let mut sets = self.condition.marks[inherited].clone();
        while !self.tokens.eat(Symbol(b'}')) {
            sets.push(self.tokens.number(self.sets, "`}` or a set")?);
        }
        Ok(self.condition.marks.number(&sorted(sets)))
    }

    fn state(&mut self, listed: &mut FxHashSet<u32>) -> Checked {
        let state_label = self.bracketed()?;
        let source = self.tokens.number(self.states, "a state")?;
        require!(listed.insert(source), "state {source} is listed twice");
        let _name = self.tokens.string();
        let state_marks = self.marks(0)?;
        let (first, mut labelled) = (self.edges.len(), 0);
        while let Symbol(b'[') | Number(_) = self.tokens.current {
            let own = self.bracketed()?;
            require!(own.and(state_label).is_none(), "both a state and its edge have a label");
            let label = own.or(state_label);
            labelled += usize::from(label.is_some());
            let (target, marks) = (self.target()?, self.marks(state_marks)?);
            self.edges.push(Edge { source, label: label.unwrap_or_default(), target, marks });
        }
        let count = self.edges.len() - first;
        if labelled < count {
            let bits = self.names.len();
            let is_implicit = labelled == 0 && 1usize.checked_shl(bits) == Some(count);
            require!(is_implicit, "state {source} needs all labels, or 2^{bits} edges without any");
            if self.valuations.is_empty() {
                self.valuations = valuations(&mut self.labels, bits);
            }
            let edges = self.edges[first..].iter_mut();
            edges.zip(&self.valuations).for_each(|(edge, &label)| edge.label = label);
        }
        Ok(())
    }
}

/// Label i makes proposition j true if bit j of i is set.
fn valuations(terms: &mut Terms<u32>, bits: u32) -> Vec<u32> {
    let mut labels = vec![terms.add(Term::Constant(true))];
    for bit in (0..bits).rev() {
        let holds = terms.add(Term::Atom(bit));
        let literals = [terms.add(Term::Not(holds)), holds];
        let extend = |higher| literals.map(|literal| terms.add(Term::And(literal, higher)));
        labels = labels.into_iter().flat_map(extend).collect();
    }
    labels
}

/// What waits for the operand that is being read.
#[derive(Clone, Copy)]
enum Pending {
    Open,
    Not,
    And(u32),
    Or(u32),
}

/// Reads a formula by the shunting-yard method. Chains lean to the right, so that the decision
/// diagram of a conjunction of ascending propositions is built in linear time.
fn formula<'a, Atom>(
    tokens: &mut Tokens<'a>,
    terms: &mut Terms<Atom>,
    allows_not: bool,
    mut atom: impl FnMut(&mut Tokens<'a>, &mut Terms<Atom>) -> Checked<u32>,
) -> Checked<u32> {
    let mut pending = Vec::new();
    loop {
        let mut operand = loop {
            if tokens.eat(Symbol(b'(')) {
                pending.push(Pending::Open);
            } else if allows_not && tokens.eat(Symbol(b'!')) {
                pending.push(Pending::Not);
            } else if let Word(word @ ("t" | "f")) = tokens.current {
                tokens.advance();
                break terms.add(Term::Constant(word == "t"));
            } else {
                break atom(tokens, terms)?;
            }
        };
        let operator = loop {
            match (pending.last(), tokens.current) {
                (Some(Pending::Not), _) => operand = terms.add(Term::Not(operand)),
                (_, Symbol(b'&')) => break Pending::And(operand),
                (Some(&Pending::And(left)), _) => operand = terms.add(Term::And(left, operand)),
                (_, Symbol(b'|')) => break Pending::Or(operand),
                (Some(&Pending::Or(left)), _) => operand = terms.add(Term::Or(left, operand)),
                (Some(Pending::Open), _) => tokens.expect(Symbol(b')'), "`)`")?,
                (None, _) => return Ok(operand),
            }
            pending.pop();
        };
        pending.push(operator);
        tokens.advance();
    }
}
