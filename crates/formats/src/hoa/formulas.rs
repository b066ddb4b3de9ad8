//! Labels and acceptance conditions.

use std::collections::HashMap;

use omegakit_automata_core::internal::{self, Atom, Formula, LabelIndex, Labels, Term};
use omegakit_automata_core::{Acceptance, Budget, Limit, limits};
use omegakit_support::{Charge, Charged};

use super::lexer::{Lexer, Stop, Token};
use crate::expression::{Expression, Piece};

#[derive(Debug)]
pub(super) struct LabelReader<'a> {
    pub(super) labels: Labels,
    /// For `labels`.
    charge: Charge,
    aliases: Charged<HashMap<&'a str, LabelIndex>>,
    /// Large files repeat a few labels many times, so each text is parsed once.
    known: Charged<HashMap<&'a str, LabelIndex>>,
    expression: Expression,
    /// The highest proposition so far, and its place: aliases may come before `AP:`.
    highest: Option<(u32, usize)>,
}

impl<'a> LabelReader<'a> {
    pub(super) fn new(budget: &Budget) -> Self {
        Self {
            labels: Labels::default(),
            charge: Charge::new(budget),
            aliases: Charged::new(budget),
            known: Charged::new(budget),
            expression: Expression::default(),
            highest: None,
        }
    }

    /// Charges the nodes that `labels` has gained.
    pub(super) fn charge_labels(&mut self) -> Result<(), Limit> {
        self.charge.set(self.labels.bytes())
    }

    /// Reads what follows `Alias:`.
    pub(super) fn define_alias(&mut self, lexer: &mut Lexer<'a>) -> Result<(), Stop> {
        let Token::Alias(name) = lexer.token else {
            return Err(lexer.expected("an alias such as `@a`"));
        };
        if self.aliases.contains_key(name) {
            return Err(lexer.error(format!("the alias @{name} is defined twice")));
        }
        lexer.advance()?;
        let label = self.formula(lexer)?;
        self.aliases.insert(name, label)?;
        Ok(())
    }

    pub(super) fn check_propositions(&self, lexer: &Lexer<'a>, count: usize) -> Result<(), Stop> {
        match self.highest {
            Some((index, offset)) if index as usize >= count => Err(lexer.error_at(
                offset,
                format!("proposition {index} is out of range: `AP:` declares {count}"),
            )),
            _ => Ok(()),
        }
    }

    /// Reads `[label]`, if one comes next.
    pub(super) fn bracketed(
        &mut self,
        lexer: &mut Lexer<'a>,
        propositions: usize,
    ) -> Result<Option<LabelIndex>, Stop> {
        if !matches!(lexer.token, Token::Symbol(b'[')) {
            return Ok(None);
        }
        let (text, start) = (lexer.bracketed().unwrap_or_default(), lexer.end());
        if let Some(&label) = self.known.get(text) {
            lexer.skip(text.len());
            return lexer.advance().map(|()| Some(label));
        }
        lexer.advance()?;
        let label = self.formula(lexer)?;
        self.check_propositions(lexer, propositions)?;
        if lexer.end() == start + text.len() {
            self.known.insert(text, label)?;
        }
        lexer.require(b']').map(|()| Some(label))
    }

    fn formula(&mut self, lexer: &mut Lexer<'a>) -> Result<LabelIndex, Stop> {
        loop {
            let piece = match lexer.token {
                Token::Symbol(b'&') => Piece::And,
                Token::Symbol(b'|') => Piece::Or,
                Token::Symbol(b')') => Piece::Close,
                _ if self.expression.after_operand() => break,
                Token::Symbol(b'!') => Piece::Not,
                Token::Symbol(b'(') => Piece::Open,
                Token::Word("t") => Piece::Operand(LabelIndex::TRUE),
                Token::Word("f") => Piece::Operand(LabelIndex::FALSE),
                Token::Number(index) => {
                    if self.highest.is_none_or(|(highest, _)| index > highest) {
                        self.highest = Some((index, lexer.start));
                    }
                    Piece::Operand(self.labels.atom(index))
                }
                Token::Alias(name) => {
                    let undefined = || lexer.error(format!("the alias @{name} is not defined"));
                    Piece::Operand(*self.aliases.get(name).ok_or_else(undefined)?)
                }
                _ => return Err(lexer.expected("a proposition number, an alias, `t` or `f`")),
            };
            self.expression.push(piece, &mut self.labels).map_err(|cause| lexer.error(cause))?;
            lexer.advance()?;
        }
        let label = self.expression.finish(&mut self.labels).map_err(|cause| lexer.error(cause))?;
        self.charge_labels()?;
        Ok(label)
    }
}

pub(super) fn acceptance_set(lexer: &mut Lexer<'_>, sets: u32) -> Result<u32, Stop> {
    lexer.number("acceptance set", sets as usize, || format!("`Acceptance:` declares {sets}"))
}

/// Reads what follows `Acceptance:`.
pub(super) fn acceptance(lexer: &mut Lexer<'_>) -> Result<Acceptance, Stop> {
    let most = limits::ACCEPTANCE_SETS;
    let sets = lexer.number("number of acceptance sets", most as usize + 1, || {
        format!("the limit is {most}")
    })?;
    Ok(internal::acceptance(sets, condition(lexer, sets)?))
}

/// Reads a condition over so many sets, by the shunting-yard method. Chains lean to the left.
pub(super) fn condition(lexer: &mut Lexer<'_>, sets: u32) -> Result<Formula, Stop> {
    // `None` is an open parenthesis.
    let (mut terms, mut pending, mut depth) = (Vec::new(), Vec::<Option<Term>>::new(), 0);
    loop {
        while lexer.eat(b'(')? {
            pending.push(None);
            depth += 1;
            if depth > limits::NESTING {
                return Err(lexer.error("parentheses are nested too deeply"));
            }
        }
        terms.push(acceptance_term(lexer, sets)?);
        while depth > 0 && lexer.eat(b')')? {
            terms.extend(std::iter::from_fn(|| pending.pop().flatten()));
            depth -= 1;
        }
        let operator = match lexer.token {
            Token::Symbol(b'&') => Term::And,
            Token::Symbol(b'|') => Term::Or,
            _ if depth > 0 => return Err(lexer.expected("`)`")),
            _ => break,
        };
        let binds_first =
            |top: &mut Option<Term>| *top == Some(Term::And) || *top == Some(operator);
        terms.extend(std::iter::from_fn(|| pending.pop_if(binds_first).flatten()));
        pending.push(Some(operator));
        lexer.advance()?;
    }
    terms.extend(pending.into_iter().rev().flatten());
    Ok(Formula(terms))
}

fn acceptance_term(lexer: &mut Lexer<'_>, sets: u32) -> Result<Term, Stop> {
    let Token::Word(word @ ("t" | "f" | "Inf" | "Fin")) = lexer.token else {
        return Err(lexer.expected("`Inf`, `Fin`, `t` or `f`"));
    };
    lexer.advance()?;
    if word.len() == 1 {
        return Ok(Term::Constant(word == "t"));
    }
    lexer.require(b'(')?;
    let atom = Atom { negated: lexer.eat(b'!')?, set: acceptance_set(lexer, sets)? };
    lexer.require(b')')?;
    Ok(if word == "Inf" { Term::Inf(atom) } else { Term::Fin(atom) })
}
