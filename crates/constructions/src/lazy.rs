//! Automata that are built as far as they are asked for, with letters that are split state by state.

use std::hash::Hash;
use std::ops::Range;

use omegakit_automata_core::internal::explicit::{LassoSearch, MarkedStep, Space};
use omegakit_automata_core::internal::letters::{JointLabels, LocalLetters};
use omegakit_automata_core::internal::{Draft, Expansion, Graph, Header};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Error, Lasso, Limit};
use omegakit_support::{Charged, Interner, Meter, NONE, Numbering};
use rustc_hash::FxHashMap;

/// With no more labels than this in all, splitting by all of them once is cheaper than asking each
/// state for its own.
const MOST_SHARED_LABELS: usize = 4;

/// Threads are started for the moves of at least so many states, and stop at about so many moves.
const LEAST_FORESEEN_STATES: usize = 512;
const MOST_FORESEEN_MOVES: usize = 1 << 14;

/// A target, and the priority of the edge to it.
pub(crate) type Move = (u32, u32);

/// A parity automaton, in which the least recurring priority must be even. It numbers its states from
/// 0 as it finds them, and knows labels by their numbers in some [`LocalLetters`].
pub(crate) trait Lazy {
    fn initial(&mut self) -> Result<Vec<u32>, Limit>;

    /// Appends the labels that the moves of `state` depend on.
    fn labels(&self, state: u32, labels: &mut Vec<u32>);

    /// Appends the moves of `state` on a letter that satisfies just these sorted labels.
    fn moves(
        &mut self,
        state: u32,
        holding: &[u32],
        moves: &mut Charged<Vec<Move>>,
    ) -> Result<(), Limit>;

    /// Whether `state` is known to accept every word.
    fn is_universal(&self, _state: u32) -> bool {
        false
    }

    /// The states after `state` whose moves it could find on other threads. An exploration of the whole
    /// automaton comes to them in this order, except to those that [`is_sink`](Self::is_sink) names.
    fn upcoming(&self, _state: u32) -> Range<u32> {
        0..0
    }

    fn is_sink(&self, _state: u32) -> bool {
        false
    }

    /// Hears the arguments of the coming calls of [`moves`](Self::moves) for some of those states.
    fn foresee(&mut self, _calls: &[(u32, &[u32])]) -> Result<(), Limit> {
        Ok(())
    }
}

/// A [`Lazy`] automaton with its letters.
pub(crate) struct Unfolding<L> {
    pub(crate) automaton: L,
    pub(crate) letters: LocalLetters,
    /// For each state, the set of its labels, or [`NONE`] until that is needed.
    label_sets: Charged<Vec<u32>>,
    moves: Charged<Vec<Move>>,
    /// The moves of a state and a set of labels that hold.
    known: Charged<FxHashMap<(u32, u32), Range<u32>>>,
    scratch: Vec<u32>,
    meter: Meter,
}

impl<L: Lazy> Unfolding<L> {
    pub(crate) fn new(automaton: L, letters: LocalLetters, budget: &Budget) -> Self {
        let (label_sets, moves, known) =
            (Charged::new(budget), Charged::new(budget), Charged::new(budget));
        Self {
            automaton,
            letters,
            label_sets,
            moves,
            known,
            scratch: Vec::new(),
            meter: Meter::new(budget),
        }
    }

    #[inline]
    fn label_set(&mut self, state: u32) -> Result<u32, Limit> {
        let is_shared = self.letters.count() <= MOST_SHARED_LABELS
            && self.letters.labels.alphabet().is_propositional();
        let slot = if is_shared { 0 } else { state as usize };
        self.label_sets.pad(slot + 1, NONE)?;
        if self.label_sets[slot] == NONE {
            self.scratch.clear();
            if is_shared {
                self.scratch.extend(0..self.letters.count() as u32);
            } else {
                self.automaton.labels(state, &mut self.scratch);
            }
            self.label_sets[slot] = self.letters.set_of(&mut self.scratch)?;
        }
        Ok(self.label_sets[slot])
    }

    /// Calls `edge` with the meaning of each class within `care`, and each move of `state` on it.
    #[inline]
    pub(crate) fn edges_within(
        &mut self,
        state: u32,
        care: u32,
        mut edge: impl FnMut(u32, Move) -> Result<(), Limit>,
    ) -> Result<(), Limit> {
        let set = self.label_set(state)?;
        self.meter.tick(8)?;
        for index in self.letters.split(set, Some(care))? {
            let class = self.letters.class(index);
            let moves = match self.known.get(&(state, class.holding)) {
                Some(known) => known.clone(),
                None => {
                    let first = self.moves.len() as u32;
                    self.automaton.moves(
                        state,
                        self.letters.members(class.holding),
                        &mut self.moves,
                    )?;
                    self.known.insert((state, class.holding), first..self.moves.len() as u32)?;
                    first..self.moves.len() as u32
                }
            };
            self.meter.tick(8 + 16 * moves.len())?;
            moves
                .into_iter()
                .try_for_each(|index| edge(class.meaning, self.moves[index as usize]))?;
        }
        Ok(())
    }

    /// Has the moves of the states after `state` prepared, and tells the last one that it has looked at. It
    /// splits no letters, since the work of that depends on the order.
    fn foresee_after(&mut self, state: u32) -> Result<u32, Limit> {
        let (upcoming, mut last, mut classes) = (self.automaton.upcoming(state), state, Vec::new());
        if upcoming.len() < LEAST_FORESEEN_STATES {
            return Ok(state);
        }
        for state in upcoming {
            if classes.len() >= MOST_FORESEEN_MOVES {
                break;
            } else if !self.automaton.is_sink(state) {
                let set = self.label_set(state)?;
                classes.extend(
                    self.letters.known_split(set).into_iter().flatten().map(|it| (state, it)),
                );
            }
            last = state;
        }
        let holding = |index: u32| self.letters.members(self.letters.class(index).holding);
        let calls = Vec::from_iter(classes.into_iter().map(|(state, it)| (state, holding(it))));
        self.automaton.foresee(&calls).map(|()| last)
    }

    /// The whole automaton, and the state behind each of its own. The edges to which `marks` gives
    /// `None` are left out.
    pub(crate) fn into_draft(
        mut self,
        header: Header,
        mut marks: impl FnMut(&L, Move, &mut Header) -> Option<u32>,
    ) -> Result<(Draft, Vec<u32>, L), Limit> {
        let (initial, budget) = (self.automaton.initial()?, self.meter.budget().clone());
        let mut edges = Charged::<Vec<_>>::new(&budget);
        let mut foreseen = if budget.threads().get() > 1 { 0 } else { NONE };
        let (draft, states) = Draft::explore(header, initial, &budget, |state, next| {
            let set = self.label_set(state)?;
            edges.clear();
            for index in self.letters.split(set, None)? {
                let class = self.letters.class(index);
                self.moves.clear();
                self.automaton.moves(
                    state,
                    self.letters.members(class.holding),
                    &mut self.moves,
                )?;
                for &step in self.moves.iter() {
                    let marks = marks(&self.automaton, step, &mut next.header);
                    edges.extend(marks.map(|marks| ((step.0, marks), class.meaning)))?;
                }
            }
            if state >= foreseen {
                foreseen = self.foresee_after(state)?;
            }
            add_joined(&mut edges, &mut self.letters.labels, next)
        })?;
        Ok((draft, states, self.automaton))
    }

    /// The whole automaton, whose priorities are 0 and 1, under Büchi acceptance with marks on edges.
    pub(crate) fn into_buchi(self, like: &Header) -> Result<Automaton, Limit> {
        let mut header = Header {
            marks_on_edges: true,
            ..like.blank(like.alphabet.clone(), Acceptance::buchi())
        };
        let marks = [header.intern_marks(&mut vec![0]), 0];
        Ok(self
            .into_draft(header, |_, (_, priority), _| Some(marks[priority as usize]))?
            .0
            .into_automaton())
    }

    /// A word that `left`, which is operand 0 of the letters, accepts too.
    pub(crate) fn shared_word(mut self, left: &Graph) -> Result<Option<Lasso>, Error> {
        let (starts, budget) = (self.automaton.initial()?, self.meter.budget().clone());
        let mut product = Product { left, right: self, nodes: Charged::new(&budget) };
        let mut search = LassoSearch::new(left.header.formula(), &budget);
        for pair in
            left.initial.iter().flat_map(|&one| starts.iter().map(move |&other| (one, other)))
        {
            let start = product.nodes.number(pair)?;
            if let Some(path) = search.run(&mut product, start)? {
                let labels = &mut product.right.letters.labels;
                let word = path.map(|(_, step)| labels.letter(step.origin));
                return Ok(Some(Lasso::new(word.prefix, word.cycle)?.over(labels.alphabet())));
            }
        }
        Ok(None)
    }
}

/// Adds one link for each target and marks among `edges`, with the union of their meanings. Named letters
/// cannot be joined.
pub(crate) fn add_joined<K: Copy + Ord + Hash>(
    edges: &mut [((K, u32), u32)],
    labels: &mut JointLabels,
    next: &mut Expansion<K>,
) -> Result<(), Limit> {
    edges.sort_unstable();
    let (can_join, mut meanings) = (labels.alphabet().is_propositional(), Vec::new());
    edges.chunk_by(|one, other| can_join && one.0 == other.0).try_for_each(|alike| {
        meanings.extend(alike.iter().map(|edge| edge.1));
        let (meaning, (target, marks)) = (labels.union(&mut meanings)?, alike[0].0);
        let label = labels.label(meaning, &mut next.header.labels)?;
        next.add_link(label, target, marks)
    })
}

/// The left side keeps its own marks and condition. The origin of a step is its meaning.
struct Product<'a, L> {
    left: &'a Graph,
    right: Unfolding<L>,
    nodes: Charged<Numbering<(u32, u32)>>,
}

impl<L: Lazy> Space for Product<'_, L> {
    fn expand(&mut self, node: u32, steps: &mut Charged<Vec<MarkedStep>>) -> Result<(), Limit> {
        let ((one, other), first) = (self.nodes.keys()[node as usize], steps.len());
        for link in &self.left.links[one] {
            let care = self.right.letters.labels.meaning(0, link.label);
            self.right.edges_within(other, care, |origin, (target, priority)| {
                let target = self.nodes.number((link.target, target))?;
                steps.push(MarkedStep { target, marks: link.marks, priority, origin })
            })?;
        }
        // After such a step, any word of the left side will do.
        let is_free = |step: &MarkedStep| {
            self.right.automaton.is_universal(self.nodes.keys()[step.target as usize].1)
        };
        if let Some(free) = steps[first..].iter().position(is_free) {
            steps.swap(first, first + free);
        }
        Ok(())
    }

    fn marks(&self) -> &Interner<u32> {
        &self.left.header.marks
    }
}
