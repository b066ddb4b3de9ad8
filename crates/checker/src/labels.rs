//! The labels of both files and of the certificate, on one alphabet.

use rustc_hash::FxHashMap;

use crate::automaton::Edge;
use crate::bdd::{Bdd, FALSE, Node, Operator, TRUE};
use crate::certificate::Certificate;
use crate::read::File;
use crate::tables::{Numbering, Rows};

/// A label is a function of `bdd`, or over named letters the number of a name.
pub(crate) struct Labels {
    pub(crate) are_named: bool,
    names: Numbering<String>,
    bdd: Bdd,
    /// The label of each function of the certificate.
    functions: Vec<u32>,
}

impl Labels {
    pub(crate) fn new(certificate: &Certificate) -> Self {
        let (mut bdd, mut functions) = (Bdd::new(), vec![FALSE, TRUE]);
        for node in &certificate.functions[2..] {
            let [low, high] = [node.low, node.high].map(|number| functions[number as usize]);
            functions.push(bdd.function(Node { low, high, ..*node }));
        }
        let (are_named, names) = (certificate.has_named_letters, certificate.names.clone());
        Self { are_named, names, bdd, functions }
    }

    /// The label that the certificate calls `number`.
    pub(crate) fn get(&self, number: u32) -> u32 {
        if self.are_named { number } else { self.functions[number as usize] }
    }

    /// The label for each number that the edges of `file` use. Names are matched by their text.
    pub(crate) fn of_file(&mut self, file: &File) -> Vec<u32> {
        let names: Vec<_> =
            file.names.values().iter().map(|name| self.names.number(name)).collect();
        match &file.labels {
            Some(terms) => self.bdd.compile(terms, &names),
            None => names,
        }
    }

    pub(crate) fn is_satisfiable(&self, label: u32) -> bool {
        self.are_named || label != FALSE
    }

    /// Whether `label` implies the disjunction of `parts`.
    pub(crate) fn is_covered(&mut self, label: u32, parts: impl IntoIterator<Item = u32>) -> bool {
        let mut rest = label;
        parts.into_iter().any(|part| {
            if part == label || self.are_named {
                return part == label;
            }
            rest = self.bdd.apply(Operator::AndNot, rest, part);
            rest == FALSE
        })
    }

    /// A label in the certificate's words.
    pub(crate) fn show(&self, label: u32) -> String {
        if self.are_named {
            return format!("{:?}", self.names[label]);
        }
        let number = self.functions.iter().position(|&function| function == label);
        number.map_or("a function without a number".into(), |number| format!("function {number}"))
    }
}

/// How a label must stand to that of an edge.
#[derive(Clone, Copy)]
pub(crate) enum Fit {
    Implies,
    Overlaps,
}

/// Finds, and remembers, the edges of a state that a label fits.
pub(crate) struct Matcher<'a> {
    /// Each row is sorted by label.
    edges: &'a Rows<Edge>,
    fit: Fit,
    rows: FxHashMap<(u32, u32), u32>,
    found: Rows<Edge>,
}

impl<'a> Matcher<'a> {
    pub(crate) fn new(edges: &'a Rows<Edge>, fit: Fit) -> Self {
        Self { edges, fit, rows: FxHashMap::default(), found: Rows::default() }
    }

    pub(crate) fn edges(&mut self, labels: &mut Labels, state: u32, label: u32) -> &[Edge] {
        let edges = &self.edges[state];
        if labels.are_named {
            let rest = &edges[edges.partition_point(|edge| edge.label < label)..];
            return &rest[..rest.partition_point(|edge| edge.label == label)];
        }
        let mut fits = |other| match self.fit {
            Fit::Implies => labels.bdd.apply(Operator::AndNot, label, other) == FALSE,
            Fit::Overlaps => labels.bdd.apply(Operator::And, label, other) != FALSE,
        };
        let row = *self.rows.entry((state, label)).or_insert_with(|| {
            let alike = edges.chunk_by(|edge, next| edge.label == next.label);
            self.found.push(alike.filter(|alike| fits(alike[0].label)).flatten().copied())
        });
        &self.found[row]
    }
}
