//! The methods, each as a choice of representatives for the one merge step.

use omegakit_automata_core::internal::Journal;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{NONE, Partition};

use crate::dpa::{Dpa, Transition, least_members};
use crate::{Method, delayed, language, moore, normalise, path_refinement, trial};

/// An automaton under reduction, which has the input's language at every moment.
#[derive(Clone, Debug)]
pub(crate) struct Merger {
    pub(crate) dpa: Dpa,
    /// Computed once: no merge changes the language of a state that stays.
    language: Option<Partition>,
    pub(crate) journal: Journal,
    /// Whether priorities on states are treated like those on edges where that is sound too. The two
    /// views merge different states.
    pub(crate) edge_view: bool,
}

impl Merger {
    pub(crate) fn new(dpa: Dpa, journal: Journal) -> Self {
        let mut this = Self { dpa, language: None, journal, edge_view: false };
        this.redirect(&[], |_, target| target);
        this
    }

    pub(crate) fn sizes(&self) -> (usize, usize) {
        (self.dpa.state_count(), self.dpa.lts.step_count())
    }

    pub(crate) fn language(&mut self, budget: &Budget) -> Result<Partition, Limit> {
        let known =
            self.language.take().map_or_else(|| language::language(&self.dpa, budget), Ok)?;
        Ok(self.language.insert(known).clone())
    }

    fn classes_up_to(
        &mut self,
        threshold: Option<u32>,
        budget: &Budget,
    ) -> Result<Partition, Limit> {
        let language = self.language(budget)?;
        moore::up_to(&self.dpa, threshold, &language, budget)
    }

    /// A state that goes is mapped to its representative, or else to one with its language.
    fn redirect(
        &mut self,
        representatives: &[u32],
        redirect: impl Fn(Option<Transition>, u32) -> u32,
    ) {
        let kept = self.dpa.redirect(redirect);
        let twins = self
            .language
            .as_ref()
            .map(|language| least_members(language, |state| kept[state as usize] == NONE))
            .unwrap_or_default();
        let map = (0..kept.len()).map(|state| {
            let heirs = [Some(&(state as u32)), representatives.get(state), twins.get(state)];
            heirs
                .into_iter()
                .flatten()
                .map(|&heir| kept[heir as usize])
                .find(|&new| new != NONE)
                .unwrap_or(NONE)
        });
        self.journal.rename(&map.collect::<Vec<_>>());
        if let Some(language) = &mut self.language {
            *language = Partition::by_key(
                language
                    .block
                    .iter()
                    .zip(&kept)
                    .filter(|&(_, &new)| new != NONE)
                    .map(|(class, _)| class),
            );
        }
    }

    /// The representative merge: every edge into a state goes to its representative.
    fn merge(&mut self, representatives: &[u32]) {
        if self
            .dpa
            .states()
            .zip(representatives)
            .any(|(state, &representative)| state != representative)
        {
            self.redirect(representatives, |_, target| representatives[target as usize]);
        }
    }

    fn merge_blocks(&mut self, partition: &Partition) {
        self.merge(&least_members(partition, |state| self.dpa.priority(state)));
    }

    /// Runs one method other than `Auto`.
    pub(crate) fn apply(&mut self, method: Method, budget: &Budget) -> Result<(), Limit> {
        match method {
            Method::Normalise => normalise::normalise(&mut self.dpa, budget)?,
            Method::Auto | Method::Moore => self.merge_blocks(&moore::moore(&self.dpa, budget)?),
            Method::Delayed => {
                let outputs = delayed::unavoidable_priorities(&self.dpa, budget)?;
                let partition = moore::by_outputs(&self.dpa, &outputs, None, budget)?;
                if !self.dpa.is_state_based || self.edge_view {
                    self.dpa.priorities = outputs;
                }
                self.merge_blocks(&partition);
            }
            Method::IteratedMoore => {
                let partition = moore::iterated(&mut self.dpa, budget)?;
                self.merge_blocks(&partition);
            }
            // With no two states of one language, nothing can be merged.
            _ if self.language(budget)?.is_discrete() => {}
            Method::Skip => self.filter(None, budget)?,
            Method::Schewe => self.schewe(budget)?,
            Method::PathRefinement => self.path_refinement(budget)?,
            Method::ThresholdMoore => self
                .dpa
                .distinct_priorities()
                .into_iter()
                .try_for_each(|priority| self.threshold(priority, budget))?,
            Method::Lsf => [None]
                .into_iter()
                .chain(self.dpa.distinct_priorities().into_iter().map(Some))
                .try_for_each(|threshold| self.filter(threshold, budget))?,
        }
        Ok(())
    }

    /// The labelled SCC filter: a run may jump to an equivalent state in a deeper SCC of what lies
    /// above the threshold. Without a threshold this is the skip merger.
    fn filter(&mut self, threshold: Option<u32>, budget: &Budget) -> Result<(), Limit> {
        let classes = self.classes_up_to(threshold, budget)?;
        if classes.is_discrete() {
            return Ok(());
        }
        let components = self.dpa.components_above(threshold, budget)?;
        let deepest = least_members(&classes, |state| components.of[state as usize]);
        let stays = |state: u32, deepest: u32| {
            components.same(state, deepest)
                || self.dpa.is_state_based && Some(self.dpa.priority(state)) <= threshold
        };
        let representatives: Vec<u32> = (0..)
            .zip(deepest)
            .map(|(state, deepest)| if stays(state, deepest) { state } else { deepest })
            .collect();
        self.merge(&representatives);
        Ok(())
    }

    /// Each language class is entered at one state of its deepest SCC, except from inside that SCC.
    fn schewe(&mut self, budget: &Budget) -> Result<(), Limit> {
        let components = self.dpa.components_above(None, budget)?;
        let deepest = least_members(&self.language(budget)?, |state| components.of[state as usize]);
        self.redirect(&deepest, |step, target| {
            let representative = deepest[target as usize];
            if step.is_some_and(|step| components.same(step.source, representative)) {
                target
            } else {
                representative
            }
        });
        Ok(())
    }

    /// After a priority, only the priorities up to it still matter for telling states apart.
    fn threshold(&mut self, priority: u32, budget: &Budget) -> Result<(), Limit> {
        let classes = self.classes_up_to(Some(priority), budget)?;
        if self.dpa.is_state_based && !self.edge_view {
            let firsts = (0..).zip(least_members(&classes, |state| state));
            self.merge(&Vec::from_iter(firsts.map(|(state, first)| {
                if self.dpa.priority(state) == priority { first } else { state }
            })));
        } else if !classes.is_discrete() {
            // Prefer a state that edges of higher priority keep alive anyway.
            let mut needs = vec![0; self.dpa.state_count()];
            self.dpa
                .transitions()
                .filter(|step| step.priority > priority)
                .for_each(|step| needs[step.target as usize] += 1);
            let chosen = least_members(&classes, |state| std::cmp::Reverse(needs[state as usize]));
            self.redirect(&chosen, |step, target| {
                if step.is_none_or(|step| step.priority <= priority) {
                    chosen[target as usize]
                } else {
                    target
                }
            });
        }
        Ok(())
    }

    /// Merges any two states of one language for which an exact check allows it. This finds what no
    /// relation does, at the price of a product for each pair.
    pub(crate) fn merge_by_trial(&mut self, budget: &Budget) -> Result<(), Limit> {
        // The likeliest pairs first: those that agree on the most priorities.
        for threshold in
            self.dpa.distinct_priorities().into_iter().take(2).rev().map(Some).chain([None])
        {
            let mut state = self.dpa.state_count() as u32;
            let mut classes = self.classes_up_to(threshold, budget)?;
            while let Some(next) = state.min(self.dpa.state_count() as u32).checked_sub(1) {
                state = next;
                for twin in self
                    .dpa
                    .states()
                    .filter(|&twin| {
                        twin != state
                            && classes.block[twin as usize] == classes.block[state as usize]
                    })
                    .collect::<Vec<_>>()
                {
                    budget.check()?;
                    if let Some(priorities) =
                        trial::priorities_without(&self.dpa, state, twin, budget)?
                    {
                        self.dpa.priorities = priorities;
                        self.merge(&Vec::from_iter(
                            self.dpa
                                .states()
                                .map(|other| if other == state { twin } else { other }),
                        ));
                        classes = self.classes_up_to(threshold, budget)?;
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    /// One class at a time, each on the result of the last: refining several at once is unsound.
    fn path_refinement(&mut self, budget: &Budget) -> Result<(), Limit> {
        let counts_arrival = self.dpa.is_state_based && !self.edge_view;
        let language = self.language(budget)?;
        let regions = path_refinement::class_components(&self.dpa, &language, budget)?;
        // States are only redirected here, and dropped at the end, so the numbers stay valid.
        let into = omegakit_support::Csr::group(
            language.count,
            self.dpa.transitions().map(|step| (language.block[step.target as usize], step.index)),
        );
        let (mut representatives, mut result) = (Vec::from_iter(self.dpa.states()), Ok(()));
        for (class, members) in
            (0..).zip(language.members().rows()).filter(|(_, members)| members.len() > 1)
        {
            match path_refinement::refine(
                &self.dpa,
                &language,
                &regions,
                members,
                counts_arrival,
                budget,
            ) {
                Ok(blocks) => {
                    let least =
                        least_members(&blocks, |place| self.dpa.priority(members[place as usize]));
                    members.iter().zip(least).for_each(|(&state, place)| {
                        representatives[state as usize] = members[place as usize]
                    });
                    for &index in &into[class] {
                        let step = &mut self.dpa.lts.steps.items_mut()[index];
                        step.target = representatives[step.target as usize];
                    }
                }
                Err(limit) => {
                    result = Err(limit);
                    break;
                }
            }
        }
        self.merge(&representatives);
        result
    }
}
