//! B-graphs: interned lists of rows, minimised and compared by forward-backward subsumption.

use omegakit_automata_core::internal::explicit::Nba;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::bits::{self, Width};
use omegakit_support::{BitMatrix, Charge, Charged, Csr, Interner};

use super::rows::{EMPTY, Rows, strictly_below};

/// A few words that grow with the closure of a graph: unless one graph's signature is a subset of
/// another's, the graph is not below that one.
pub(super) type Signature = [u64; 4];

#[derive(Debug)]
pub(super) struct Graphs<'a, W> {
    nba: &'a Nba,
    width: W,
    rows: Rows<'a, W>,
    /// For each state, those that it strictly backward-simulates.
    sources_below: Csr<u32>,
    /// The non-empty `(source, row)` entries, sorted.
    minimal: Charged<Interner<(u32, u32)>>,
    /// The same for all edges that are below one of the graph's.
    closed: Charged<Csr<(u32, u32)>>,
    signatures: Charged<Vec<Signature>>,
    sizes: Charged<Vec<u32>>,
    entries: Vec<(u32, u32)>,
    /// For each source, the edges that backward-larger sources imply; zero outside `touched`.
    implied: Vec<u64>,
    touched: Vec<u64>,
    row: Vec<u64>,
    /// For `implied` and `sources_below`.
    _charges: [Charge; 2],
}

impl<'a, W: Width> Graphs<'a, W> {
    pub(super) fn new(
        nba: &'a Nba,
        width: W,
        forward: &BitMatrix,
        backward: Option<BitMatrix>,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let states = nba.state_count();
        let below =
            backward.as_ref().map(|backward| strictly_below(backward, budget)).transpose()?;
        let rows = Rows::new(
            nba,
            width,
            forward,
            backward.filter(|backward| backward.count() > states),
            budget,
        )?;
        let _charges = [
            Charge::of::<u64>(2 * states * width.words(), budget)?,
            Charge::of::<u32>(below.as_ref().map_or(0, BitMatrix::count), budget)?,
        ];
        Ok(Self {
            nba,
            width,
            rows,
            sources_below: Csr::group(states, below.iter().flat_map(BitMatrix::pairs)),
            minimal: Charged::new(budget),
            closed: Charged::new(budget),
            signatures: Charged::new(budget),
            sizes: Charged::new(budget),
            _charges,
            entries: Vec::new(),
            implied: vec![0; 2 * states * width.words()],
            touched: vec![0; width.words()],
            row: vec![0; 2 * width.words()],
        })
    }

    /// The graph of the empty word.
    pub(super) fn identity(&mut self) -> Result<u32, Limit> {
        for state in self.nba.states() {
            self.row.fill(0);
            bits::insert(&mut self.row, state);
            self.entries.push((state, self.rows.intern(&self.row)?));
        }
        self.finish()
    }

    /// The minimised graph after one more letter.
    pub(super) fn extension(&mut self, graph: u32, letter: u32) -> Result<u32, Limit> {
        self.rows.meter.tick(8 * self.minimal[graph].len())?;
        for &(source, row) in &self.minimal[graph] {
            let row = self.rows.extension(row, letter)?;
            self.entries.extend((row != EMPTY).then_some((source, row)));
        }
        self.finish()
    }

    /// Minimises and interns `entries`, and leaves them empty.
    fn finish(&mut self) -> Result<u32, Limit> {
        let (width, double) = (self.width, 2 * self.width.words());
        for &(source, row) in
            self.entries.iter().filter(|&&(source, _)| !self.sources_below[source].is_empty())
        {
            let closure = self.rows.closure(row)?;
            self.rows.meter.tick(self.sources_below[source].len() * (1 + double / 4))?;
            for &below in &self.sources_below[source] {
                bits::unite(
                    &mut self.implied[below as usize * double..][..double],
                    self.rows.get(closure),
                );
                bits::insert(&mut self.touched, below);
            }
        }
        for (source, row) in
            self.entries.iter_mut().filter(|(source, _)| bits::contains(&self.touched, *source))
        {
            self.row.copy_from_slice(self.rows.get(*row));
            Rows::remove(
                width,
                &mut self.row,
                &self.implied[*source as usize * double..][..double],
            );
            if self.row != self.rows.get(*row) {
                *row = self.rows.intern(&self.row)?;
            }
        }
        self.entries.retain(|&(_, row)| row != EMPTY);
        let (graph, is_new) = self.minimal.intern(&self.entries)?;
        if is_new {
            self.close()?;
        }
        for source in bits::members(&self.touched) {
            self.implied[source as usize * double..][..double].fill(0);
        }
        self.touched.fill(0);
        self.entries.clear();
        Ok(graph)
    }

    /// Stores the closure, the signature and the size of the graph in `entries`.
    fn close(&mut self) -> Result<(), Limit> {
        let (words, double) = (self.width.words(), 2 * self.width.words());
        let mut own = self.entries.iter().copied().peekable();
        let mut implied = bits::members(&self.touched).peekable();
        let (mut signature, mut size) = (Signature::default(), 0);
        while let Some(source) =
            own.peek().map(|entry| entry.0).into_iter().chain(implied.peek().copied()).min()
        {
            let mut row = own
                .next_if(|entry| entry.0 == source)
                .map_or(Ok(EMPTY), |(_, row)| self.rows.closure(row))?;
            if implied.next_if_eq(&source).is_some() {
                self.row.copy_from_slice(&self.implied[source as usize * double..][..double]);
                bits::unite(&mut self.row, self.rows.get(row));
                row = self.rows.intern(&self.row)?;
            }
            self.closed.push((source, row))?;
            self.rows.meter.tick(2)?;
            let (targets, accepted) = self.rows.halves(row);
            let fold =
                |set: &[u64]| set.iter().fold(0, |folded: u64, word| folded.rotate_left(7) | word);
            let folded = fold(targets) | fold(accepted).rotate_left(32);
            // Sparse graphs differ in their sources and targets, dense ones in single rows.
            signature[0] |= 1 << (source % 64);
            match source {
                0 | 1 if words <= 4 => signature[2 + source as usize] = folded,
                _ if words <= 4 => signature[1] |= folded,
                _ => signature[1 + source as usize % 3] |= folded.rotate_left(source),
            }
            size += bits::count(self.rows.get(row)) as u32;
        }
        self.closed.end_row()?;
        self.signatures.push(signature)?;
        self.sizes.push(size)?;
        self.rows.meter.tick(8)
    }

    pub(super) fn signature(&self, graph: u32) -> Signature {
        self.signatures[graph as usize]
    }

    /// The number of edges in the closure.
    pub(super) fn size(&self, graph: u32) -> u32 {
        self.sizes[graph as usize]
    }

    /// Whether each edge of `smaller` is below some edge of `larger`.
    #[inline]
    pub(super) fn is_below(&self, smaller: u32, larger: u32) -> bool {
        let mut closed = self.closed[larger].iter();
        smaller == larger
            || self.minimal[smaller].iter().all(|&(source, row)| {
                closed.find(|entry| entry.0 >= source).is_some_and(|&(other_source, other)| {
                    other_source == source
                        && (row == other
                            || bits::is_subset(self.rows.get(row), self.rows.get(other)))
                })
            })
    }

    /// The states that the graph leads to from an initial state.
    pub(super) fn reached(&self, graph: u32, out: &mut Vec<u64>) {
        out.clear();
        out.resize(self.width.words(), 0);
        let entries = &self.minimal[graph];
        for found in self
            .nba
            .initial
            .iter()
            .filter_map(|state| entries.binary_search_by_key(state, |entry| entry.0).ok())
        {
            bits::unite(out, self.rows.halves(entries[found].1).0);
        }
    }

    /// The states from which repeating the graph, with jumps, can take a 1-edge infinitely often.
    pub(super) fn lasso_starts(&mut self, graph: u32) -> Result<Vec<u64>, Limit> {
        let mut live = vec![!0; self.width.words()];
        let (mut next, mut open) = (live.clone(), Vec::new());
        loop {
            next.fill(0);
            open.clear();
            open.extend(self.minimal[graph].iter().filter(|entry| bits::contains(&live, entry.0)));
            loop {
                let before = open.len();
                self.rows.meter.tick(before * (2 + next.len() / 4))?;
                open.retain(|&(source, row): &(u32, u32)| {
                    let (targets, accepted) = self.rows.halves(row);
                    let is_live =
                        bits::intersects(accepted, &live) || bits::intersects(targets, &next);
                    if is_live {
                        bits::insert(&mut next, source);
                        self.sources_below[source]
                            .iter()
                            .for_each(|&below| bits::insert(&mut next, below));
                        if let Some(jumps) = &self.rows.jumps {
                            let equivalent = bits::members(jumps.row(source))
                                .filter(|&other| jumps.get(other, source));
                            equivalent.for_each(|other| bits::insert(&mut next, other));
                        }
                    }
                    !is_live
                });
                if open.len() == before {
                    break;
                }
            }
            if !bits::intersect(&mut live, &next) {
                return Ok(live);
            }
        }
    }
}
