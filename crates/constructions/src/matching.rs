//! The edges of the synchronous product of two automata, one pair of states at a time.

use omegakit_automata_core::internal::letters::JointLabels;
use omegakit_automata_core::internal::{Graph, LabelIndex, LabelNode, Link};
use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_support::{Charge, Charged, Interner, Meter, NONE, Table};
use rustc_hash::FxHashMap;

/// The right state once the right automaton has had no edge for a letter.
pub(crate) const SINK: u32 = NONE;

/// Two edges with a letter in common.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Match {
    /// The letters that they share.
    pub(crate) meaning: u32,
    pub(crate) targets: (u32, u32),
    pub(crate) marks: (u32, u32),
}

/// The right automaton may be alternating if it has no choice. Its conjunctions then count as choices,
/// as in its dual.
#[derive(Debug)]
pub(crate) struct Matcher<'a> {
    left: &'a Graph,
    right: &'a Graph,
    pub(crate) labels: JointLabels,
    /// For each named letter of the joint alphabet, its label on the right.
    right_labels: Vec<Option<LabelIndex>>,
    /// Whether the letters that a right state lacks lead to [`SINK`]. That costs nothing for the
    /// letters that no left state reads there.
    completes: bool,
    /// For each right state, the union of its labels, or [`NONE`] until that is needed.
    read: Vec<u32>,
    meter: Meter,
}

impl<'a> Matcher<'a> {
    pub(crate) fn new(
        left: &'a Graph,
        right: &'a Graph,
        completes: bool,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let labels = JointLabels::new(&[left, right], budget)?;
        let mut right_labels = Vec::new();
        if !labels.alphabet().is_propositional() {
            right_labels.resize(labels.alphabet().names().len(), None);
            let is_atom =
                |&id: &LabelIndex| matches!(right.header.labels.get(id), LabelNode::Atom(_));
            for id in right.header.labels.ids().filter(is_atom) {
                right_labels[labels.meaning(1, id) as usize] = Some(id);
            }
        }
        let read = vec![NONE; if completes { right.state_count() } else { 0 }];
        Ok(Self { left, right, labels, right_labels, completes, read, meter: Meter::new(budget) })
    }

    pub(crate) fn initial_pairs(&self) -> impl Iterator<Item = (u32, u32)> + use<'a> {
        let rights = match &self.right.initial[..] {
            [] if self.completes => &[SINK],
            [start] => self.right.targets(start),
            several => several,
        };
        self.left.initial.iter().flat_map(move |&one| rights.iter().map(move |&other| (one, other)))
    }

    /// Replaces `matches` by the edges of a pair. Their marks include those of the two states; on
    /// the way into or within the sink, the right ones are [`NONE`].
    pub(crate) fn expand(
        &mut self,
        (one, other): (u32, u32),
        matches: &mut Charged<Vec<Match>>,
    ) -> Result<(), Limit> {
        let partners = if other == SINK { &[][..] } else { &self.right.links[other] };
        matches.clear();
        for link in &self.left.links[one] {
            let own = self.labels.meaning(0, link.label);
            let mut add = |meaning: u32, targets: &[u32], marks: u32| {
                matches.extend(targets.iter().map(|&target| Match {
                    meaning,
                    targets: (link.target, target),
                    marks: (link.marks, marks),
                }))
            };
            let unmatched = if self.labels.alphabet().is_propositional() {
                self.meter.tick(4 + partners.len())?;
                for partner in partners {
                    if let Some(both) =
                        self.labels.overlap(own, self.labels.meaning(1, partner.label))?
                    {
                        add(both, self.right.targets(&partner.target), partner.marks)?;
                    }
                }
                if self.completes { self.unread(own, other, partners)? } else { None }
            } else {
                let partners = self.right_labels[own as usize]
                    .map_or(&[][..], |label| with_label(partners, label));
                self.meter.tick(4 + partners.len())?;
                partners.iter().try_for_each(|partner| {
                    add(own, self.right.targets(&partner.target), partner.marks)
                })?;
                (self.completes && partners.is_empty()).then_some(own)
            };
            unmatched.map_or(Ok(()), |meaning| add(meaning, &[SINK], NONE))?;
        }
        Ok(())
    }

    /// The letters of the function `own` for which the right `state`, with these `links`, has no edge.
    fn unread(&mut self, own: u32, state: u32, links: &[Link]) -> Result<Option<u32>, Limit> {
        let mut read = self.read.get(state as usize).copied().unwrap_or(NONE);
        if read == NONE {
            let mut functions =
                links.iter().map(|link| self.labels.meaning(1, link.label)).collect();
            read = self.labels.union(&mut functions)?;
            self.read.get_mut(state as usize).into_iter().for_each(|known| *known = read);
        }
        self.labels.remainder(own, read)
    }
}

fn with_label(links: &[Link], label: LabelIndex) -> &[Link] {
    let rest = &links[links.partition_point(|link| link.label < label)..];
    &rest[..rest.partition_point(|link| link.label == label)]
}

/// The marks of both sides as one set: those of the right come after those of the left, and then one
/// more for the sink.
#[derive(Debug)]
pub(crate) struct JointMarks<'a> {
    left: &'a Graph,
    right: &'a Graph,
    known: Charged<FxHashMap<(u32, u32), u32>>,
    charge: Charge,
}

impl<'a> JointMarks<'a> {
    pub(crate) fn new(left: &'a Graph, right: &'a Graph, budget: &Budget) -> Self {
        Self { left, right, known: Charged::new(budget), charge: Charge::new(budget) }
    }

    /// The number of the set in `sets`, which must be the same in every call and start with the empty set.
    #[inline]
    pub(crate) fn of(&mut self, marks: (u32, u32), sets: &mut Interner<u32>) -> Result<u32, Limit> {
        if marks == (0, 0) {
            return Ok(0);
        } else if let Some(&known) = self.known.get(&marks) {
            return Ok(known);
        }
        let (left, right) = (&self.left.header, &self.right.header);
        let sink = [right.acceptance.sets()];
        let others = if marks.1 == NONE { &sink[..] } else { &right.marks[marks.1] };
        let shifted = others.iter().map(|set| set + left.acceptance.sets());
        let joint =
            sets.intern(&Vec::from_iter(left.marks[marks.0].iter().copied().chain(shifted))).0;
        self.charge.set(sets.bytes())?;
        self.known.insert(marks, joint).map(|()| joint)
    }
}
