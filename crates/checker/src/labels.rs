//! The labels of both files and of the certificate, on one alphabet.

use rustc_hash::FxHashMap;

use crate::automaton::Edge;
use crate::bdd::{Bdd, FALSE, TRUE};
use crate::read::File;
use crate::tables::Numbering;

/// A label is a function of `bdd`, or over named letters the number of a name.
pub(crate) struct Labels {
    pub(crate) are_named: bool,
    /// Of the propositions or letters.
    names: Numbering<String>,
    pub(crate) bdd: Bdd,
    /// The label for each number that the certificate may use.
    pub(crate) numbered: Vec<u32>,
}

impl Labels {
    pub(crate) fn new(are_named: bool, names: Numbering<String>) -> Self {
        let numbered = if are_named { (0..names.len()).collect() } else { vec![FALSE, TRUE] };
        Self { are_named, names, bdd: Bdd::new(), numbered }
    }

    /// The label for each number that the edges of `file` use. Names are matched by their text.
    pub(crate) fn of_file(&mut self, file: &File) -> Vec<u32> {
        let names: Vec<_> = file.names.values.iter().map(|name| self.names.number(name)).collect();
        match &file.labels {
            Some(terms) => self.bdd.compile(&terms.values, &names),
            None => names,
        }
    }

    /// Whether `label` implies the disjunction of `parts`.
    pub(crate) fn is_covered(&mut self, label: u32, parts: impl IntoIterator<Item = u32>) -> bool {
        let mut rest = label;
        parts.into_iter().any(|part| {
            if part == label || self.are_named {
                return part == label;
            }
            rest = self.bdd.minus(rest, part);
            rest == FALSE
        })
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
type Fit = fn(&mut Bdd, u32, u32) -> bool;
pub(crate) const IMPLIES: Fit = |bdd, label, other| bdd.minus(label, other) == FALSE;
pub(crate) const OVERLAPS: Fit = |bdd, label, other| bdd.minus(label, other) != label;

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

    pub(crate) fn edges(&mut self, labels: &mut Labels, state: u32, label: u32) -> &[Edge] {
        let edges = &self.edges[state as usize];
        if labels.are_named {
            let rest = &edges[edges.partition_point(|edge| edge.label < label)..];
            return &rest[..rest.partition_point(|edge| edge.label == label)];
        }
        self.found.entry((state, label)).or_insert_with(|| {
            let fits = |edge: &Edge| (self.fits)(&mut labels.bdd, label, edge.label);
            edges.iter().copied().filter(fits).collect()
        })
    }
}
