//! Writing a list of transitions over named letters, as `.ba` and `.aut` are.

use omegakit_automata_core::internal::{Graph, LabelNode, Link};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charged, Meter, sort_unique};

/// Text that charges its memory: long names make it far larger than its automaton.
#[derive(Debug)]
pub(crate) struct Text {
    bytes: Charged<Vec<u8>>,
    meter: Meter,
}

impl Text {
    pub(crate) fn new(budget: &Budget) -> Self {
        Self { bytes: Charged::new(budget), meter: Meter::new(budget) }
    }

    pub(crate) fn line(&mut self, pieces: &[&str]) -> Result<(), Limit> {
        let length = pieces.iter().map(|piece| piece.len()).sum::<usize>() + 1;
        let bytes = self.bytes.room(length)?;
        pieces.iter().for_each(|piece| bytes.extend_from_slice(piece.as_bytes()));
        bytes.push(b'\n');
        self.meter.tick(pieces.len())
    }

    pub(crate) fn into_string(self) -> String {
        String::from_utf8(self.bytes.into_inner()).expect("only text was written")
    }
}

/// A graph over named letters, seen with exactly one initial state.
#[derive(Debug)]
pub(crate) struct Listing<'a> {
    graph: &'a Graph,
    /// The initial state, or else a fresh one that is numbered after all others.
    pub(crate) start: u32,
    fresh_links: Vec<&'a Link>,
}

impl<'a> Listing<'a> {
    pub(crate) fn new(graph: &'a Graph) -> Self {
        if let [start] = graph.initial[..] {
            return Self { graph, start, fresh_links: Vec::new() };
        }
        let mut fresh_links = graph.initial.iter().flat_map(|&state| &graph.links[state]).collect();
        sort_unique(&mut fresh_links);
        Self { graph, start: graph.state_count() as u32, fresh_links }
    }

    /// Each source, letter and target.
    pub(crate) fn transitions(&self) -> impl Iterator<Item = (u32, usize, u32)> {
        let fresh = self.fresh_links.iter().map(|&link| (self.start, link));
        fresh.chain(self.graph.links.entries()).filter_map(|(source, link)| {
            let LabelNode::Atom(letter) = self.graph.header.labels.get(link.label) else {
                return None;
            };
            Some((source, letter, link.target))
        })
    }

    /// These formats declare no alphabet, so such letters need a transition to stay in it.
    pub(crate) fn unused_letters(&self) -> Vec<&'a str> {
        let names = self.graph.header.alphabet.names();
        let mut is_used = vec![false; names.len()];
        self.transitions().for_each(|(_, letter, _)| is_used[letter] = true);
        names.zip(is_used).filter(|(_, is_used)| !is_used).map(|(name, _)| name).collect()
    }
}
