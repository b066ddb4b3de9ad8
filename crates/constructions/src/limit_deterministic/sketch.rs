//! A limit-deterministic automaton over numbered letters, before its accepting part is reduced.

use omegakit_automata_core::internal::explicit::{Lts, Step, Triple};
use omegakit_automata_core::internal::letters::LetterClasses;
use omegakit_automata_core::internal::{Draft, Header, Link};
use omegakit_automata_core::{Acceptance, Automaton, Budget, Limit};
use omegakit_dpa_reduce::internal::{Dpa, reduced_dpa};
use omegakit_support::{Charged, NONE, effort, sort_unique};

pub(super) struct Sketch {
    /// The initial part, which is deterministic.
    pub(super) tracker: Lts,
    /// The accepting part, with the priorities 0 and 1.
    pub(super) accepting: Dpa,
    /// From the first to the second.
    pub(super) jumps: Charged<Vec<Triple>>,
    /// A state of the first, or else one of the second.
    pub(super) start: Result<u32, u32>,
}

fn draft(like: &Header) -> Draft {
    Draft::new(Header {
        marks_on_edges: true,
        ..like.blank(like.alphabet.clone(), Acceptance::buchi())
    })
}

impl Sketch {
    /// The automaton of no word.
    pub(super) fn nothing(like: &Header) -> Automaton {
        draft(like).into_automaton()
    }

    pub(super) fn new(tracker: Lts, start: u32, budget: &Budget) -> Self {
        let lts = Lts { letters: tracker.letters, ..Lts::default() };
        let accepting =
            Dpa { lts, priorities: Vec::new(), is_state_based: false, lowest: 0, initial: None };
        Self { tracker, accepting, jumps: Charged::new(budget), start: Ok(start) }
    }

    /// Adds to the accepting part the SCCs of the steps of `dpa` from an even `priority` on in which that priority
    /// occurs. It gives the steps with the priority, each to the copy of its target, and with that target itself.
    pub(super) fn add_components(
        &mut self,
        dpa: &Dpa,
        priority: u32,
        is_wanted: impl Fn(u32) -> bool,
        budget: &Budget,
    ) -> Result<Vec<(Triple, u32)>, Limit> {
        let components = dpa.components_above(priority.checked_sub(1), budget)?;
        let inner = |state: u32| {
            dpa.from(state)
                .filter(|it| it.priority >= priority && components.same(it.source, it.target))
        };
        let accepting = || {
            dpa.states()
                .filter(|&it| is_wanted(it))
                .flat_map(inner)
                .filter(|it| it.priority == priority)
        };
        let mut is_kept = vec![false; components.count()];
        accepting().for_each(|step| is_kept[components.of[step.source as usize] as usize] = true);
        let kept =
            Vec::from_iter(dpa.states().filter(|&it| is_kept[components.of[it as usize] as usize]));
        let mut copies = vec![NONE; dpa.state_count()];
        (self.accepting.state_count() as u32..)
            .zip(&kept)
            .for_each(|(copy, &it)| copies[it as usize] = copy);
        for state in kept {
            let Dpa { lts, priorities, .. } = &mut self.accepting;
            lts.steps.push_row(
                inner(state)
                    .map(|it| Step { letter: it.letter, target: copies[it.target as usize] }),
            );
            priorities.extend(inner(state).map(|it| u32::from(it.priority > priority)));
        }
        let entries = accepting().map(|it| {
            (
                Triple { source: it.source, letter: it.letter, target: copies[it.target as usize] },
                it.target,
            )
        });
        Ok(entries.collect())
    }

    /// Any reduction of the accepting part will do that keeps the language of each state that is jumped to. A chain
    /// of new states in front of those makes the reduction of one language keep them all.
    fn reduce(&mut self, budget: &Budget) -> Result<(), Limit> {
        let mut entries =
            Vec::from_iter(self.jumps.iter().map(|it| it.target).chain(self.start.err()));
        sort_unique(&mut entries);
        let mut dpa = self.accepting.clone();
        dpa.lts.letters = dpa.lts.letters.max(2);
        for &entry in entries.iter().rev() {
            let steps = [Some(entry), dpa.initial]
                .into_iter()
                .flatten()
                .zip(0..)
                .map(|(target, letter)| Step { letter, target });
            dpa.initial = Some(dpa.state_count() as u32);
            dpa.lts.steps.push_row(steps);
            dpa.priorities.resize(dpa.lts.step_count(), 1);
        }
        let grant = effort::grant_after(budget.progress());
        self.accepting = reduced_dpa(dpa, grant, budget)?;
        let steps = &self.accepting.lts.steps;
        let chain = std::iter::successors(self.accepting.initial, |&link| {
            steps[link].get(1).map(|it| it.target)
        });
        let heirs = Vec::from_iter(chain.take(entries.len()).map(|link| steps[link][0].target));
        let heir = |old: u32| heirs[entries.partition_point(|&it| it < old)];
        self.jumps.iter_mut().for_each(|jump| jump.target = heir(jump.target));
        self.start = self.start.map_err(heir);
        Ok(())
    }

    /// The automaton over the alphabet of `like`. It may have useless states.
    pub(super) fn finish(
        mut self,
        like: &Header,
        mut letters: LetterClasses,
        budget: &Budget,
    ) -> Result<Automaton, Limit> {
        self.reduce(budget)?;
        let mut draft = draft(like);
        let (marks, shift) =
            ([draft.header.intern_marks(&mut vec![0]), 0], self.tracker.state_count() as u32);
        draft.state_marks.resize(shift as usize + self.accepting.state_count(), 0);
        draft.initial.push(self.start.unwrap_or_else(|it| shift + it));
        let link =
            |it: Triple, shift: u32| (it.source, Link::unlabelled(shift + it.target, 0), it.letter);
        let mut links = Charged::<Vec<_>>::new(budget);
        links.extend(
            self.tracker
                .triples()
                .map(|it| link(it, 0))
                .chain(self.jumps.iter().map(|&it| link(it, shift))),
        )?;
        links.sort_unstable();
        // Only the chain has a letter that does not exist.
        let steps =
            self.accepting.transitions().filter(|it| (it.letter as usize) < letters.count());
        links.extend(steps.map(|it| {
            (
                shift + it.source,
                Link::unlabelled(shift + it.target, marks[it.priority as usize]),
                it.letter,
            )
        }))?;
        letters.add_links(&mut draft, links.iter().copied())?;
        Ok(draft.into_automaton())
    }
}
