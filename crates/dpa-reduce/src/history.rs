//! Minimal history-deterministic co-Büchi automata, after Abu Radi and Kupferman, "Minimizing GFG transition-based
//! automata".
//!
//! A step is *safe* if a run may take it for ever. The *safe language* of a state has the words that it reads by safe
//! steps. Two states that differ in their language or their safe language are both needed, unless the safe component of
//! one is covered by another.

use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::{AsGraph, Draft, Header, Link};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Error, Limit};
use omegakit_support::{Charged, Components, Csr, FixedBitSet, Meter, NONE, Partition, reachable};

use crate::dpa::Dpa;
use crate::normalise::least_priorities;
use crate::residuals::Residuals;

/// The states of the minimal automaton.
pub(crate) struct Frontier {
    /// For each state of the deterministic automaton, the one that stands for it, or [`NONE`] if it is covered.
    pub(crate) representatives: Vec<u32>,
    is_safe: Vec<bool>,
}

/// Which states have the language of another, and a safe language within that of the other.
struct Covering<'a> {
    classes: &'a Partition,
    members: Csr<u32>,
    /// The place of each state in its class, and the number of its first pair.
    places: Vec<[usize; 2]>,
    fails: FixedBitSet,
}

impl<'a> Covering<'a> {
    fn new(
        dpa: &Dpa,
        classes: &'a Partition,
        is_safe: &[bool],
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let (members, mut places, mut pairs) =
            (classes.members(), vec![[0; 2]; dpa.state_count()], 0);
        for (place, &state) in members.rows().flat_map(|row| row.iter().enumerate()) {
            places[state as usize] = [place, pairs];
            pairs += members[classes.block[state as usize]].len();
        }
        let pairs = u32::try_from(pairs).map_err(|_| Limit::Memory)? as usize;
        let this = Self { classes, members, places, fails: FixedBitSet::new() };
        let (mut failing, mut causes) =
            (Charged::<Vec<_>>::new(budget), Charged::<Vec<_>>::new(budget));
        let mut meter = Meter::new(budget);
        for (small, large) in
            dpa.states().flat_map(|it| this.peers(it).map(move |other| (it, other)))
        {
            meter.tick(4 + 4 * dpa.from(small).len())?;
            let steps = || dpa.from(small).zip(dpa.from(large)).filter(|it| is_safe[it.0.index]);
            if steps().all(|(_, answer)| is_safe[answer.index]) {
                causes
                    .extend(steps().map(|it| {
                        (this.pair(it.0.target, it.1.target), this.pair(small, large))
                    }))?;
            } else {
                failing.push(this.pair(small, large))?;
            }
        }
        let effects = Csr::group(pairs, causes.iter().copied());
        Ok(Self {
            fails: reachable(pairs, failing.iter().copied(), |it| effects[it].iter().copied()),
            ..this
        })
    }

    fn peers(&self, state: u32) -> impl Iterator<Item = u32> + Clone {
        self.members[self.classes.block[state as usize]].iter().copied()
    }

    fn pair(&self, small: u32, large: u32) -> u32 {
        (self.places[small as usize][1] + self.places[large as usize][0]) as u32
    }

    fn holds(&self, small: u32, large: u32) -> bool {
        !self.fails[self.pair(small, large) as usize]
    }
}

impl Frontier {
    /// The steps of `dpa` are safe if they lie on a cycle of priorities above `unsafe_priority`.
    pub(crate) fn new(
        dpa: &Dpa,
        classes: &Partition,
        unsafe_priority: u32,
        budget: &Budget,
    ) -> Result<Self, Limit> {
        let components = dpa.components_above(Some(unsafe_priority), budget)?;
        let is_safe = Vec::from_iter(
            dpa.transitions()
                .map(|it| it.priority > unsafe_priority && components.same(it.source, it.target)),
        );
        let (covering, members) =
            (Covering::new(dpa, classes, &is_safe, budget)?, components.members());
        // If one state of a safe component is covered from another, all are, so its first state tells.
        let above = |component: u32| {
            let (state, covering, components) = (members[component][0], &covering, &components);
            covering
                .peers(state)
                .filter(move |&it| covering.holds(state, it))
                .map(|it| components.of[it as usize])
        };
        let count = components.count();
        let order = Components::new(count, 0..count as u32, above, budget)?;
        let is_kept = Vec::from_iter(
            (0..count as u32).map(|own| above(own).all(|it| order.same(own, it) && own <= it)),
        );
        let representative = |state: u32| {
            let is_twin = |&it: &u32| {
                components.same(state, it) && covering.holds(state, it) && covering.holds(it, state)
            };
            covering
                .peers(state)
                .find(is_twin)
                .filter(|_| is_kept[components.of[state as usize] as usize])
        };
        Ok(Self {
            representatives: dpa.states().map(|it| representative(it).unwrap_or(NONE)).collect(),
            is_safe,
        })
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = u32> + Clone {
        (0..).zip(&self.representatives).filter(|(state, own)| state == *own).map(|it| it.0)
    }
}

/// The minimal history-deterministic co-Büchi automaton with marks on edges, for the language of a deterministic
/// parity automaton without useless states.
///
/// # Errors
/// Fails if no co-Büchi automaton has the language, or `budget` runs out.
pub fn history_deterministic(parity: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    let (like, mut letters) =
        (&parity.graph().header, LetterClasses::new(&[parity.graph()], budget)?);
    let mut dpa = Dpa { lowest: 1, ..Dpa::of(parity, &letters, 0, budget)? };
    dpa.priorities =
        least_priorities(&dpa, budget)?.into_iter().map(|it| it.unwrap_or(1)).collect();
    if dpa.priorities.iter().any(|&it| it > 2) {
        return Err(Error::Unsupported(
            "no co-Büchi automaton has this language: an accepting cycle holds a rejecting one"
                .into(),
        ));
    }
    let Residuals { classes, .. } = Residuals::of(&dpa, budget)?;
    let frontier = Frontier::new(&dpa, &classes, 1, budget)?;
    let kept = Vec::from_iter(frontier.states());
    let number = |state: u32| kept.partition_point(|&it| it < state) as u32;
    let of_class =
        Csr::group(classes.count, kept.iter().map(|&it| (classes.block[it as usize], number(it))));
    let peers = |state: u32| &of_class[classes.block[state as usize]];
    let mut draft = Draft::new(Header {
        marks_on_edges: true,
        ..like.blank(like.alphabet.clone(), Acceptance::co_buchi())
    });
    let (rejecting, mut links) =
        (draft.header.intern_marks(&mut vec![0]), Charged::<Vec<_>>::new(budget));
    draft.initial.extend(dpa.initial.map(|it| peers(it)[0]));
    for &state in &kept {
        let source = draft.add_state(0);
        for step in dpa.from(state) {
            let link = |target, marks| (source, Link::unlabelled(target, marks), step.letter);
            if frontier.is_safe[step.index] {
                links.push(link(number(frontier.representatives[step.target as usize]), 0))?;
            } else {
                links.extend(peers(step.target).iter().map(|&it| link(it, rejecting)))?;
            }
        }
    }
    letters.add_links(&mut draft, links.iter().copied())?;
    Ok(draft.into_automaton())
}
