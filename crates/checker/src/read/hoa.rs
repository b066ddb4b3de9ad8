//! The Hanoi Omega-Automata format, version 1.

use std::hash::Hash;

use rustc_hash::{FxHashMap, FxHashSet};

use super::File;
use super::tokens::Tokens;
use crate::Checked;
use crate::automaton::{EDGE_BYTES, Edge};
use crate::bdd::MOST_PROPOSITIONS;
use crate::condition::{Condition, Inf, Term};
use crate::limits::{Meter, hashed};
use crate::tables::{NAME_BYTES, Numbering, id};

/// What a term costs beside its entry: its two functions, or its copies in the automata.
const TERM_BYTES: usize = 64;
/// The least allocation of a set of marks, in its table and in the copies of that.
const MARKS_BYTES: usize = 512;

type Terms<Atom> = Numbering<Term<Atom>>;

pub(super) fn add<A: Copy + Eq + Hash>(
    terms: &mut Terms<A>,
    new: Term<A>,
    meter: &Meter<'_>,
) -> Checked<u32> {
    terms.charged(&new, TERM_BYTES, meter)
}

pub(super) fn read(text: &str, meter: &Meter<'_>) -> Checked<File> {
    let mut tokens = Tokens::default();
    tokens.resume(text);
    only_automaton(&mut tokens, meter).map_err(|cause| {
        let passed = &text[..text.len() - tokens.rest.len() - tokens.current.len()];
        format!("line {}: {cause}", passed.matches('\n').count() + 1)
    })
}

fn only_automaton<'a>(tokens: &mut Tokens<'a>, meter: &'a Meter<'a>) -> Checked<File> {
    let mut found = None;
    loop {
        // Pecan, ltlsynt and Strix write a line of their own before the header.
        if ["VAR_MAP:", "REALIZABLE"].contains(&tokens.current) {
            tokens.resume(tokens.rest.split_once(['\n', '\r']).unwrap_or_default().1);
        }
        if tokens.current.is_empty() && tokens.rest.is_empty() {
            return found.ok_or_else(|| "the file holds no automaton".into());
        }
        let (file, labels, aliases, known) = Default::default();
        let reader = Reader { meter, file, states: u32::MAX, sets: 0, labels, aliases, known };
        match reader.automaton(tokens) {
            Ok(_) if found.is_some() => reject!("a second automaton ends here"),
            Ok(file) => found = Some(file),
            // No part of the grammar takes this token, so reading stops at it.
            Err(_) if tokens.current == "--ABORT--" => {}
            Err(cause) => return Err(cause),
        }
        tokens.advance();
    }
}

struct Reader<'a> {
    meter: &'a Meter<'a>,
    file: File,
    /// State numbers and acceptance sets are below these.
    states: u32,
    sets: u32,
    labels: Terms<u32>,
    aliases: FxHashMap<&'a str, u32>,
    /// Large files repeat a few long labels, so each text is parsed once.
    known: FxHashMap<&'a str, u32>,
}

impl<'a> Reader<'a> {
    /// Reads up to `--END--`, which stays the current token.
    fn automaton(mut self, tokens: &mut Tokens<'a>) -> Checked<File> {
        self.header(tokens)?;
        let mut listed = FxHashSet::default();
        while tokens.eat("State:") {
            self.meter.charge(hashed::<u32>())?;
            let source = self.state(tokens)?;
            require!(listed.insert(source), "state {source} is listed twice");
        }
        require!(tokens.current == "--END--", "{}", tokens.expected("`State:` or `--END--`"));
        Ok(File { labels: Some(self.labels), ..self.file })
    }

    fn header(&mut self, tokens: &mut Tokens<'a>) -> Checked {
        let is_v1 = |word: &str| word == "v1" || word.starts_with("v1.") && !word.ends_with(':');
        require!(tokens.eat("HOA:") && is_v1(tokens.current), "{}", tokens.expected("`HOA: v1`"));
        tokens.advance();
        let ends_header = |it: &str| it.is_empty() || it.ends_with(':') || it.starts_with("--");
        let mut seen = FxHashSet::default();
        while tokens.current.ends_with(':') {
            self.meter.charge(hashed::<(&str, u32)>())?;
            let key = tokens.advance();
            let is_single = matches!(key, "States:" | "AP:" | "Acceptance:");
            require!(!is_single || seen.insert(key), "`{key}` appears twice");
            match key {
                "States:" => self.states = tokens.number(u32::MAX, "a count")?,
                "Start:" => {
                    let (first, others) = self.target(tokens)?;
                    self.file.initial.push(first);
                    self.file.other_initial.push(others);
                }
                "AP:" => {
                    for number in 0..tokens.number(id(MOST_PROPOSITIONS) + 1, "a count")? {
                        let name = tokens.string().ok_or_else(|| tokens.expected("a string"))?;
                        let first = self.file.names.charged(&*name, NAME_BYTES, self.meter)?;
                        require!(first == number, "{name:?} comes twice");
                    }
                }
                "Alias:" => {
                    require!(tokens.current.starts_with('@'), "{}", tokens.expected("an alias"));
                    let (name, label) = (tokens.advance(), self.label(tokens, u32::MAX)?);
                    require!(self.aliases.insert(name, label).is_none(), "{name} is defined twice");
                }
                "Acceptance:" => self.acceptance(tokens)?,
                "finite-words:" => self.file.is_finite = true,
                _ if key.starts_with(char::is_uppercase) => reject!("`{key}` is unknown here"),
                _ => {
                    while !ends_header(tokens.current) {
                        tokens.advance();
                    }
                }
            }
        }
        require!(tokens.eat("--BODY--"), "{}", tokens.expected("a header or `--BODY--`"));
        require!(seen.contains("Acceptance:"), "the header `Acceptance:` is missing");
        // Headers come in any order, so these ranges are known only now.
        let mut starts = self.file.initial.iter().chain(self.file.other_initial.iter().flatten());
        require!(starts.all(|&it| it < self.states), "a start is out of range");
        let is_unknown = |term: &_| matches!(term, &Term::Atom(it) if it >= self.file.names.len());
        let are_known = !self.labels.values.iter().any(is_unknown);
        require!(are_known, "a proposition of an alias is out of range");
        Ok(())
    }

    fn acceptance(&mut self, tokens: &mut Tokens<'a>) -> Checked {
        self.sets = tokens.number(u32::MAX, "a count")?;
        self.file.condition = Condition::new(Term::Constant(false));
        let Condition { terms, root, .. } = &mut self.file.condition;
        *root = formula(tokens, terms, false, self.meter, |tokens, terms| {
            let is_fin = tokens.eat("Fin");
            require!(is_fin || tokens.eat("Inf"), "{}", tokens.expected("a condition"));
            tokens.expect("(")?;
            let (outside, set) = (tokens.eat("!"), tokens.number(self.sets, "a set")?);
            let inf = add(terms, Term::Atom(Inf { set, outside }), self.meter)?;
            tokens.expect(")")?;
            if is_fin { add(terms, Term::Not(inf), self.meter) } else { Ok(inf) }
        })?;
        Ok(())
    }

    fn label(&mut self, tokens: &mut Tokens<'a>, propositions: u32) -> Checked<u32> {
        formula(tokens, &mut self.labels, true, self.meter, |tokens, terms| {
            if let Some(&label) = self.aliases.get(tokens.current) {
                tokens.advance();
                return Ok(label);
            }
            require!(!tokens.current.starts_with('@'), "{} is not defined", tokens.current);
            add(terms, Term::Atom(tokens.number(propositions, "a proposition")?), self.meter)
        })
    }

    /// Reads `[label]`, if one comes next.
    fn bracketed(&mut self, tokens: &mut Tokens<'a>) -> Checked<Option<u32>> {
        if tokens.current != "[" {
            return Ok(None);
        }
        let (text, after) = tokens.rest.split_once(']').unwrap_or_default();
        if let Some(&label) = self.known.get(text) {
            tokens.resume(after);
            return Ok(Some(label));
        }
        tokens.advance();
        let label = self.label(tokens, self.file.names.len())?;
        // The first `]` may have been in a comment.
        if tokens.rest.len() == after.len() {
            self.meter.charge(hashed::<(&str, u32)>())?;
            self.known.insert(text, label);
        }
        tokens.expect("]").map(|()| Some(label))
    }

    /// The first state of a conjunction, and the others.
    fn target(&mut self, tokens: &mut Tokens<'a>) -> Checked<(u32, Vec<u32>)> {
        let (first, mut others) = (tokens.number(self.states, "a state")?, Vec::new());
        while tokens.eat("&") {
            self.meter.charge(EDGE_BYTES)?;
            others.extend(Some(tokens.number(self.states, "a state")?).filter(|&it| it != first));
        }
        Ok((first, others))
    }

    /// The `inherited` marks, and those of `{…}` if it comes next.
    fn marks(&mut self, tokens: &mut Tokens<'a>, inherited: u32) -> Checked<u32> {
        if !tokens.eat("{") {
            return Ok(inherited);
        }
        let mut sets = self.file.condition.marks[inherited].clone();
        while !tokens.eat("}") {
            self.meter.tick(0)?;
            sets.insert(tokens.number(self.sets, "`}` or a set")?);
        }
        self.meter.tick(sets.len())?;
        let bytes = MARKS_BYTES + sets.len() * hashed::<u64>();
        self.file.condition.marks.charged(&sets, bytes, self.meter)
    }

    /// Reads a state and its edges, and gives its number.
    fn state(&mut self, tokens: &mut Tokens<'a>) -> Checked<u32> {
        let state_label = self.bracketed(tokens)?;
        let (source, _name) = (tokens.number(self.states, "a state")?, tokens.string());
        let (state_marks, mut edges) = (self.marks(tokens, 0)?, Vec::new());
        self.file.state_marks.extend((state_marks != 0).then_some((source, state_marks)));
        while tokens.current.starts_with(|first: char| first == '[' || first.is_ascii_digit()) {
            self.meter.charge(EDGE_BYTES)?;
            let own = self.bracketed(tokens)?;
            require!(own.and(state_label).is_none(), "both a state and its edge have a label");
            let (target, others) = self.target(tokens)?;
            self.file.other_targets.push(others);
            edges.push((own.or(state_label), target, self.marks(tokens, state_marks)?));
        }
        let (bits, bare) =
            (self.file.names.len(), edges.iter().filter(|it| it.0.is_none()).count());
        if bare > 0 && !(bare == edges.len() && 1usize.checked_shl(bits) == Some(bare)) {
            reject!("state {source} needs all labels, or 2^{bits} edges without any");
        }
        for (place, (label, target, marks)) in edges.into_iter().enumerate() {
            let label = label.map_or_else(|| self.valuation(bits, place), Ok)?;
            self.file.edges.push(Edge { source, label, target, marks });
        }
        Ok(source)
    }

    /// The implicit label that makes proposition j true if bit j of `place` is set.
    fn valuation(&mut self, bits: u32, place: usize) -> Checked<u32> {
        let terms = &mut self.labels;
        (0..bits).rev().try_fold(terms.number(&Term::Constant(true)), |higher, bit| {
            let (atom, holds) = (terms.number(&Term::Atom(bit)), place >> bit & 1 == 1);
            let literal = if holds { atom } else { terms.number(&Term::Not(atom)) };
            add(terms, Term::And(literal, higher), self.meter)
        })
    }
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
pub(super) fn formula<'a, Atom: Copy + Eq + Hash>(
    tokens: &mut Tokens<'a>,
    terms: &mut Terms<Atom>,
    allows_not: bool,
    meter: &Meter<'_>,
    mut atom: impl FnMut(&mut Tokens<'a>, &mut Terms<Atom>) -> Checked<u32>,
) -> Checked<u32> {
    let mut pending = Vec::new();
    // Only the stack of one formula lives at a time, so it is given back as it shrinks.
    let bytes = 2 * size_of::<Pending>();
    let push = |pending: &mut Vec<_>, next| meter.charge(bytes).map(|()| pending.push(next));
    loop {
        let mut operand = loop {
            if tokens.eat("(") {
                push(&mut pending, Pending::Open)?;
            } else if allows_not && tokens.eat("!") {
                push(&mut pending, Pending::Not)?;
            } else if let "t" | "f" = tokens.current {
                break terms.number(&Term::Constant(tokens.advance() == "t"));
            } else {
                break atom(tokens, terms)?;
            }
        };
        let operator = loop {
            match (pending.last(), tokens.current) {
                (Some(Pending::Not), _) => operand = add(terms, Term::Not(operand), meter)?,
                (_, "&") => break Pending::And(operand),
                (Some(&Pending::And(x)), _) => operand = add(terms, Term::And(x, operand), meter)?,
                (_, "|") => break Pending::Or(operand),
                (Some(&Pending::Or(x)), _) => operand = add(terms, Term::Or(x, operand), meter)?,
                (Some(Pending::Open), _) => tokens.expect(")")?,
                (None, _) => return Ok(operand),
            }
            pending.pop();
            meter.refund(bytes);
        };
        push(&mut pending, operator)?;
        tokens.advance();
    }
}
