//! The labels of both files and of the certificate, on one alphabet.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use crate::Checked;
use crate::automaton::{EDGE_BYTES, Edge};
use crate::bdd::{Bdd, FALSE, TRUE};
use crate::condition::Term;
use crate::limits::{Meter, hashed};
use crate::read::{File, makes_true};
use crate::tables::Numbering;

/// A label is a function of `bdd`, or over named letters the number of a name.
pub(crate) struct Labels<'m> {
    pub(crate) meter: &'m Meter<'m>,
    pub(crate) are_named: bool,
    /// Of the propositions or letters.
    pub(crate) names: Numbering<String>,
    pub(crate) bdd: Bdd<'m>,
    /// The label for each number that the certificate may use.
    pub(crate) numbered: Vec<u32>,
}

impl<'m> Labels<'m> {
    pub(crate) fn new(are_named: bool, names: Numbering<String>, meter: &'m Meter<'m>) -> Self {
        let numbered = if are_named { (0..names.len()).collect() } else { vec![FALSE, TRUE] };
        Self { meter, are_named, names, bdd: Bdd::new(meter), numbered }
    }

    /// The label for each number that the edges of `file` use. Names are matched by their text.
    pub(crate) fn of_file(&mut self, file: &File) -> Checked<Vec<u32>> {
        let names: Vec<_> = file.names.values.iter().map(|name| self.names.number(name)).collect();
        let Some(terms) = &file.labels else { return Ok(names) };
        self.bdd.compile(&terms.values, &names)
    }

    /// The function of each proposition of a formula. Beside named letters it keeps its own numbers.
    pub(crate) fn atoms(&mut self, formula: &File) -> Checked<Vec<u32>> {
        let mut number = |own, it: &str| if self.are_named { own } else { self.names.number(it) };
        let numbers = Vec::from_iter((0..).zip(&formula.names.values).map(|it| number(it.0, it.1)));
        self.bdd.compile(&Vec::from_iter((0..formula.names.len()).map(Term::Atom)), &numbers)
    }

    /// Replaces each edge over the [`atoms`](Self::atoms) by one for each letter that satisfies it.
    pub(crate) fn spell_out(&self, formula: &File, edges: &mut Vec<Edge>) -> Checked {
        let symbolic = std::mem::take(edges);
        for (label, letter) in (0..).zip(&self.names.values) {
            self.meter.charge(symbolic.len() * EDGE_BYTES)?;
            let is_true = |atom| makes_true(letter, &formula.names[atom]);
            let reading = symbolic.iter().filter(|edge| self.bdd.holds(edge.label, is_true));
            edges.extend(reading.map(|&edge| Edge { label, ..edge }));
        }
        Ok(())
    }

    /// Whether `label` implies the disjunction of `parts`.
    pub(crate) fn is_covered(&mut self, label: u32, parts: &[u32]) -> Checked<bool> {
        let mut rest = label;
        for &part in parts {
            self.meter.tick(0)?;
            rest = if self.are_named { rest } else { self.bdd.minus(rest, part)? };
            if part == label || !self.are_named && rest == FALSE {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A label in the certificate's words.
    pub(crate) fn show(&self, label: u32) -> String {
        if self.are_named {
            return format!("{:?}", self.names[label]);
        }
        let number = self.numbered.iter().position(|&function| function == label);
        number.map_or("a function without a number".into(), |number| format!("function {number}"))
    }
}

/// How a label must stand to that of an edge. For named letters, both mean equality.
type Fit = fn(&mut Bdd<'_>, u32, u32) -> Checked<bool>;
pub(crate) const IMPLIES: Fit = |bdd, label, other| Ok(bdd.minus(label, other)? == FALSE);
pub(crate) const OVERLAPS: Fit = |bdd, label, other| Ok(bdd.minus(label, other)? != label);

/// Finds, and remembers, the edges of a state that a label fits.
pub(crate) struct Matcher<'a> {
    /// Each row is sorted by label.
    edges: &'a [Vec<Edge>],
    fits: Fit,
    found: FxHashMap<(u32, u32), Vec<Edge>>,
}

impl<'a> Matcher<'a> {
    pub(crate) fn new(edges: &'a [Vec<Edge>], fits: Fit) -> Self {
        Self { edges, fits, found: FxHashMap::default() }
    }

    /// Counts a step for each edge that it gives, since the caller goes through them.
    pub(crate) fn edges(&mut self, labels: &mut Labels, from: u32, label: u32) -> Checked<&[Edge]> {
        let edges = &self.edges[from as usize];
        let found = if labels.are_named {
            let rest = &edges[edges.partition_point(|edge| edge.label < label)..];
            &rest[..rest.partition_point(|edge| edge.label == label)]
        } else {
            match self.found.entry((from, label)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(place) => {
                    let mut found = Vec::new();
                    for &edge in edges {
                        let fits = (self.fits)(&mut labels.bdd, label, edge.label)?;
                        found.extend(fits.then_some(edge));
                    }
                    labels.meter.tick(edges.len())?;
                    let bytes = hashed::<(u64, Vec<Edge>)>() + found.capacity() * size_of::<Edge>();
                    labels.meter.charge(bytes)?;
                    place.insert(found)
                }
            }
        };
        labels.meter.tick(found.len()).map(|()| found)
    }
}
