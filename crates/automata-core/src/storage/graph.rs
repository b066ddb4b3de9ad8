//! Finished automata.

use std::fmt;
use std::sync::OnceLock;

use super::{LabelIndex, LabelNode};
use crate::internal::{Formula, LabelText, Labels, Term};
use crate::label::LabelIds;
use crate::{
    Acceptance, AcceptanceKind, Alphabet, AlternatingAutomaton, AnyAutomaton, Automaton, Error,
};
use omegakit_support::{Csr, Interner, sort_unique};

/// Everything about an automaton but its states and edges.
#[derive(Clone, Debug)]
pub struct Header {
    /// HOA's `name:`.
    pub name: Option<String>,
    /// The propositions that a controller sets. Names outside the alphabet do not count. An empty
    /// list still makes a game.
    pub controllable: Option<Vec<String>>,
    /// The atoms of the labels are positions in it.
    pub alphabet: Alphabet,
    /// Every mark is below its number of sets.
    pub acceptance: Acceptance,
    /// All labels and their subformulas, perhaps with some that no edge has.
    pub labels: Labels,
    /// Sorted sets of marks. Number 0 is the empty set.
    pub marks: Interner<u32>,
    /// A [`Draft`](super::Draft) in which an edge has marks sets this when it is finished.
    pub marks_on_edges: bool,
    /// Whether the words are finite. Then the condition is Büchi, and its mark is on the final states.
    pub is_finite: bool,
    /// Whether it came from a game of Spot in which each step takes two edges, one of each player.
    pub is_split: bool,
}

impl Header {
    /// A header without a name, labels or marks.
    pub fn new(alphabet: Alphabet, acceptance: Acceptance) -> Self {
        let mut marks = Interner::default();
        marks.intern(&[]);
        Self {
            name: None,
            controllable: None,
            alphabet,
            acceptance,
            labels: Labels::default(),
            marks,
            marks_on_edges: false,
            is_finite: false,
            is_split: false,
        }
    }

    /// The same name and labels under another condition, without any marks.
    #[must_use]
    pub fn with_acceptance(&self, acceptance: Acceptance) -> Self {
        Self { labels: self.labels.clone(), ..self.blank(self.alphabet.clone(), acceptance) }
    }

    /// A header that has only the name, the kind of words and the controllable propositions of this one.
    #[must_use]
    pub fn blank(&self, alphabet: Alphabet, acceptance: Acceptance) -> Self {
        Self {
            name: self.name.clone(),
            controllable: self.controllable.clone(),
            is_finite: self.is_finite,
            is_split: self.is_split,
            ..Self::new(alphabet, acceptance)
        }
    }

    /// The header of an automaton that is made from two, without any labels or marks. A proposition is
    /// controllable if it is so in either.
    pub fn joint(left: &Self, right: &Self, acceptance: Acceptance) -> Result<Self, Error> {
        let lists = [left, right].into_iter().filter_map(|header| header.controllable.clone());
        let controllable = lists.reduce(|one, other| [one, other].concat());
        crate::finite::require_same_words(left.is_finite, right.is_finite)?;
        let alphabet = left.alphabet.union(&right.alphabet)?;
        Ok(Self { controllable, is_finite: left.is_finite, ..Self::new(alphabet, acceptance) })
    }

    /// The positions of the controllable propositions, sorted.
    pub fn controllable_positions(&self) -> Vec<u32> {
        let known =
            self.controllable.iter().flatten().filter_map(|name| self.alphabet.index_of(name));
        let mut positions = known.map(|position| position as u32).collect();
        sort_unique(&mut positions);
        positions
    }

    /// The names at [`controllable_positions`](Self::controllable_positions).
    pub fn controllable_propositions(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.controllable_positions().into_iter().map(|at| self.alphabet.name(at as usize))
    }

    /// The number of a set of marks. It sorts `marks` in place.
    pub fn intern_marks(&mut self, marks: &mut Vec<u32>) -> u32 {
        sort_unique(marks);
        self.marks.intern(marks).0
    }

    /// The terms of the acceptance condition.
    pub fn formula(&self) -> &Formula {
        &self.acceptance.formula
    }

    /// Copies the labels of `other`, whose names this alphabet must have, and returns their ids.
    pub fn import_labels(&mut self, other: &Self) -> Vec<LabelIndex> {
        let positions = other.alphabet.positions_in(&self.alphabet);
        self.labels.import(&other.labels, |labels, atom| labels.atom(positions[atom]))
    }
}

/// A stored edge. In an alternating automaton the target numbers a conjunction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Link {
    /// The letters that it reads.
    pub label: LabelIndex,
    /// A state or a conjunction; [`Graph::targets`] reads both.
    pub target: u32,
    /// The number of a set in [`Header::marks`].
    pub marks: u32,
}

impl Link {
    /// A link that reads every letter.
    pub fn unlabelled(target: u32, marks: u32) -> Self {
        Self { label: LabelIndex::TRUE, target, marks }
    }
}

/// Every state, label and set of marks that it mentions exists. The initial entries and the links of
/// each state are sorted and without repeats, and over named letters every label is an atom.
#[derive(Clone, Debug)]
pub struct Graph {
    /// What the numbers of labels and marks refer to.
    pub header: Header,
    /// States or conjunctions, like the targets of links.
    pub initial: Vec<u32>,
    /// The marks of a link include those of its source.
    pub links: Csr<Link>,
    /// All 0 if the marks are on edges.
    pub state_marks: Vec<u32>,
    pub(super) names: Vec<Option<Box<str>>>,
    /// Empty if targets are states.
    pub conjunctions: Csr<u32>,
    /// The labels that a file gave to states without edges.
    pub dead_end_labels: Vec<(u32, LabelIndex)>,
    pub(super) label_ids: OnceLock<LabelIds>,
}

impl Graph {
    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.links.len()
    }

    /// All states, in order.
    pub fn states(&self) -> std::ops::Range<u32> {
        0..self.state_count() as u32
    }

    /// Made when a caller first asks for a label, which the algorithms never do.
    pub(crate) fn with_names(&self, names: Vec<Option<Box<str>>>) -> Self {
        Self { names, ..self.clone() }
    }

    pub(crate) fn label_ids(&self) -> &LabelIds {
        self.label_ids.get_or_init(|| LabelIds::new(&self.header))
    }

    /// The name that a file or a builder gave to `state`.
    pub fn state_name(&self, state: u32) -> Option<&str> {
        self.names.get(state as usize)?.as_deref()
    }

    /// The states that the target of a link, or an initial entry, stands for.
    #[inline]
    pub fn targets<'a>(&'a self, target: &'a u32) -> &'a [u32] {
        if self.conjunctions.is_empty() {
            std::slice::from_ref(target)
        } else {
            &self.conjunctions[*target]
        }
    }

    /// The marks of a link without those that a state-based automaton keeps on its source.
    pub fn own_marks(&self, link: &Link) -> u32 {
        if self.header.marks_on_edges { link.marks } else { 0 }
    }

    /// The accepting states, if the condition means Büchi with marks on states, or is trivial. Every
    /// algorithm for Büchi automata goes by this test.
    pub fn accepting_states(&self) -> Option<Vec<bool>> {
        let is_unmarked = || self.links.items().iter().all(|link| link.marks == 0);
        match self.header.acceptance.as_term()? {
            Term::Constant(value) => Some(vec![value; self.state_count()]),
            Term::Inf(atom) if !self.header.marks_on_edges || is_unmarked() => {
                let accepts = |&marks: &u32| atom.holds(&self.header.marks[marks]);
                Some(self.state_marks.iter().map(accepts).collect())
            }
            _ => None,
        }
    }

    /// Whether it is a transition system: it has no alternation, and the condition rejects no run.
    pub fn accepts_every_run(&self) -> bool {
        self.conjunctions.is_empty()
            && !self.header.is_finite
            && self.accepting_states().is_some_and(|it| !it.contains(&false))
    }

    /// Whether the condition is of the Büchi kind, with marks on states.
    pub fn is_buchi(&self) -> bool {
        !self.header.marks_on_edges && self.header.acceptance.is(AcceptanceKind::Buchi)
    }

    /// Whether each state, or each edge if the marks are there, is in exactly one set.
    pub fn is_colored(&self) -> bool {
        let is_single = |marks: u32| self.header.marks[marks].len() == 1;
        if self.header.marks_on_edges {
            self.links.items().iter().all(|link| is_single(link.marks))
        } else {
            self.state_marks.iter().copied().all(is_single)
        }
    }

    pub(super) fn is_well_formed(&self) -> bool {
        let header = &self.header;
        let exists =
            |target: &u32| self.targets(target).iter().all(|&state| self.states().contains(&state));
        let are_marks =
            |id: u32| header.marks[id].iter().all(|&set| set < header.acceptance.sets());
        let is_label = |label| {
            header.alphabet.is_propositional()
                || matches!(header.labels.get(label), LabelNode::Atom(_))
        };
        let is_link =
            |link: &Link| exists(&link.target) && are_marks(link.marks) && is_label(link.label);
        self.initial.iter().all(exists)
            && self.links.items().iter().all(is_link)
            && self.initial.is_sorted_by(|one, other| one < other)
            && self.links.rows().all(|links| links.is_sorted_by(|one, other| one < other))
            && self.conjunctions.rows().all(|states| states.is_sorted_by(|one, other| one < other))
            && (!header.is_finite || self.is_buchi() && self.conjunctions.is_empty())
            && self.state_marks.len() == self.state_count()
            && self.state_marks.iter().copied().all(are_marks)
    }

    /// [`accepting_states`](Self::accepting_states), or an error that tells the user to convert.
    pub fn require_accepting_states(&self) -> Result<Vec<bool>, Error> {
        self.require_infinite("this operation")?;
        self.accepting_states().ok_or_else(|| {
            let place = if self.header.marks_on_edges { "edges" } else { "states" };
            Error::Unsupported(format!(
                "this needs Büchi acceptance with marks on states, but the automaton has {} with \
                 marks on {place}; convert it to Büchi first, as `convert --buchi` does",
                self.header.acceptance
            ))
        })
    }

    /// The `Debug` text: one line a state, which is what a failing property test should show.
    pub(crate) fn describe(&self, kind: &str, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let header = &self.header;
        let initial: Vec<_> = self.initial.iter().map(|start| self.targets(start)).collect();
        let words = if header.is_finite { " of finite words" } else { "" };
        writeln!(f, "{kind}{words} {{ acceptance: {}, initial: {initial:?}", header.acceptance)?;
        let text = LabelText::new(&header.labels, |atom| header.alphabet.name(atom).to_owned());
        for (alias, definition) in text.aliases() {
            writeln!(f, "  {alias} = {definition}")?;
        }
        let marks =
            |id: u32| if id == 0 { String::new() } else { format!(" {:?}", &header.marks[id]) };
        for state in self.states() {
            write!(f, "  {state}{}:", marks(self.state_marks[state as usize]))?;
            for link in &self.links[state] {
                let targets: Vec<_> =
                    self.targets(&link.target).iter().map(u32::to_string).collect();
                write!(
                    f,
                    " ({}) -> {}{};",
                    text.of(link.label),
                    targets.join("&"),
                    marks(self.own_marks(link))
                )?;
            }
            writeln!(f)?;
        }
        write!(f, "}}")
    }
}

/// Opens a public automaton to the other crates.
pub trait AsGraph {
    /// Its storage.
    fn graph(&self) -> &Graph;
}

impl AsGraph for Automaton {
    fn graph(&self) -> &Graph {
        &self.0
    }
}

impl AsGraph for AlternatingAutomaton {
    fn graph(&self) -> &Graph {
        &self.0
    }
}

impl AsGraph for AnyAutomaton {
    fn graph(&self) -> &Graph {
        match self {
            Self::Nondeterministic(automaton) => &automaton.0,
            Self::Alternating(automaton) => &automaton.0,
        }
    }
}
