//! The single steps of Büchi reduction. Each keeps the language by itself, and computes the
//! relations that it needs afresh.

#![allow(clippy::missing_errors_doc)]

use std::fmt;

use omegakit_automata_core::internal::explicit::{Lts, Nba, Step, Triple};
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{BitMatrix, Charged, Components, Csr, Meter, Partition, bits, effort};

use super::siblings;
use crate::{direct, lookahead, mediated, prune};

/// A number is a lookahead.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Quotient by forward bisimulation.
    Bisimulation,
    /// Quotient by backward bisimulation.
    BackwardBisimulation,
    /// Prune by (equal, direct) as far as linear work finds out, without a matrix.
    SiblingTargets,
    /// Prune by (backward, equal) in the same way.
    SiblingSources,
    /// Prune by (equal, strict direct), and quotient by direct simulation.
    Direct(usize),
    /// Prune by (strict backward, equal), and quotient by backward simulation.
    Backward(usize),
    /// Prune by (strict plain backward, direct).
    StrictSource(usize),
    /// Prune by (backward, strict plain direct).
    StrictTarget(usize),
    /// Quotient by delayed simulation.
    Delayed(usize),
    /// Prune by (equal, strict fair), where the better edge lies on no cycle.
    Fair(usize),
    /// Quotient by the mediated preorder.
    Mediated,
    /// Make every state accept that can without changing which cycles do.
    MoreAccepting,
    /// Let only states on cycles accept.
    FewerAccepting,
    /// Add the edges to targets that a present target simulates with delay.
    SaturateTargets(usize),
    /// Add the edges from sources that a present source simulates backward.
    SaturateSources(usize),
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, depth) = match *self {
            Self::Bisimulation => ("bisimulation", 1),
            Self::BackwardBisimulation => ("backward bisimulation", 1),
            Self::SiblingTargets => ("forward, among siblings", 1),
            Self::SiblingSources => ("backward, among siblings", 1),
            Self::Direct(depth) => ("forward", depth),
            Self::Backward(depth) => ("backward", depth),
            Self::StrictSource(depth) => ("pruning by sources", depth),
            Self::StrictTarget(depth) => ("pruning by targets", depth),
            Self::Delayed(depth) => ("delayed", depth),
            Self::Fair(depth) => ("fair pruning", depth),
            Self::Mediated => ("mediated", 1),
            Self::MoreAccepting => ("more accepting states", 1),
            Self::FewerAccepting => ("fewer accepting states", 1),
            Self::SaturateTargets(depth) => ("forward saturation", depth),
            Self::SaturateSources(depth) => ("backward saturation", depth),
        };
        if depth == 1 { f.write_str(name) } else { write!(f, "{name}, lookahead {depth}") }
    }
}

/// The relations of one automaton, kept for as long as it does not change.
#[derive(Debug, Default)]
pub(super) struct Relations {
    known: Vec<(Base, usize, BitMatrix)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Base {
    Forward,
    Backward,
    Traces,
}

impl Relations {
    fn get(
        &mut self,
        nba: &Nba,
        base: Base,
        depth: usize,
        budget: &Budget,
    ) -> Result<BitMatrix, Limit> {
        let base = if base == Base::Traces && !nba.accepting.contains(&false) {
            Base::Forward
        } else {
            base
        };
        if let Some((.., relation)) =
            self.known.iter().find(|known| (known.0, known.1) == (base, depth))
        {
            return relation.copy(budget);
        }
        let compute = match base {
            Base::Forward => lookahead::forward,
            Base::Backward => lookahead::backward,
            Base::Traces => lookahead::traces,
        };
        let relation = compute(nba, nba, depth, budget)?;
        let relation = if depth > 1 { closed(relation, budget)? } else { relation };
        self.known.push((base, depth, relation.copy(budget)?));
        Ok(relation)
    }

    /// The pairs that trace simulation relates with this lookahead, if a rule has needed it.
    pub(super) fn trace_pairs(&self, depth: usize) -> Option<usize> {
        let known = self.known.iter().find(|known| (known.0, known.1) == (Base::Traces, depth));
        known.map(|(.., relation)| relation.count())
    }

    fn delayed(&mut self, nba: &Nba, depth: usize, budget: &Budget) -> Result<BitMatrix, Limit> {
        let (traces, known) = (
            self.get(nba, Base::Traces, depth, budget)?,
            self.get(nba, Base::Forward, depth, budget)?,
        );
        if traces == known {
            Ok(known)
        } else {
            closed(lookahead::delayed(nba, traces, &known, depth, budget)?, budget)
        }
    }
}

fn closed(mut relation: BitMatrix, budget: &Budget) -> Result<BitMatrix, Limit> {
    (0..relation.rows() as u32).for_each(|state| relation.insert(state, state));
    relation.close_transitively(budget)?;
    Ok(relation)
}

impl Rule {
    pub(super) fn is_bisimulation(self) -> bool {
        matches!(self, Self::Bisimulation | Self::BackwardBisimulation)
    }

    /// Whether it takes near-linear time and memory.
    pub(super) fn is_linear(self) -> bool {
        self.is_bisimulation() || matches!(self, Self::SiblingTargets | Self::SiblingSources)
    }

    /// Whether it needs no more than direct simulations without lookahead.
    pub(super) fn is_plain(self) -> bool {
        use Rule::{Backward, Direct, FewerAccepting, MoreAccepting, StrictSource, StrictTarget};
        matches!(
            self,
            Direct(1)
                | Backward(1)
                | StrictSource(1)
                | StrictTarget(1)
                | MoreAccepting
                | FewerAccepting
        )
    }

    /// The automaton after pruning, and the states of it that are still to be merged.
    pub(super) fn apply(
        self,
        nba: &Nba,
        relations: &mut Relations,
        budget: &Budget,
    ) -> Result<(Nba, Option<Partition>), Limit> {
        let mut result = nba.clone();
        let mut get = |base: Base, depth: usize| relations.get(nba, base, depth, budget);
        let mut merged = None;
        match self {
            Self::Bisimulation => merged = Some(direct::bisimulation(nba, budget)?),
            Self::BackwardBisimulation => {
                merged = Some(direct::backward_bisimulation(nba, budget)?)
            }
            Self::SiblingTargets => {
                siblings::prune_targets(&mut result, effort::SIBLING_GAMES.of(nba.size()), budget)?
            }
            Self::SiblingSources => {
                siblings::prune_sources(&mut result, effort::SIBLING_GAMES.of(nba.size()), budget)?
            }
            // Pruning leaves each state its maximal traces, so the same relation still fits the quotient.
            Self::Direct(depth) => {
                let order = get(Base::Forward, depth)?;
                prune::prune_by_targets(&mut result, &order, budget)?;
                merged = Some(order.equivalence());
            }
            Self::Backward(depth) => {
                let order = get(Base::Backward, depth)?;
                prune::prune_by_sources(&mut result, &order, budget)?;
                merged = Some(order.equivalence());
            }
            Self::StrictSource(depth) => prune::prune_by_both(
                &mut result,
                &get(Base::Backward, 1)?,
                &get(Base::Forward, depth)?,
                true,
                budget,
            )?,
            Self::StrictTarget(depth) => prune::prune_by_both(
                &mut result,
                &get(Base::Backward, depth)?,
                &get(Base::Forward, 1)?,
                false,
                budget,
            )?,
            Self::Delayed(depth) => {
                merged = Some(relations.delayed(nba, depth, budget)?.equivalence())
            }
            Self::Fair(depth) => {
                let (components, traces) = (nba.lts.components(budget)?, get(Base::Traces, depth)?);
                let could_prune = |order: &BitMatrix| {
                    let is_below = |one: u32, other: u32| one != other && order.get(one, other);
                    nba.initial
                        .iter()
                        .any(|&one| nba.initial.iter().any(|&other| is_below(one, other)))
                        || nba
                            .lts
                            .triples()
                            .filter(|step| !components.same(step.source, step.target))
                            .any(|Triple { source, letter, target: better }| {
                                nba.lts
                                    .on(source, letter)
                                    .iter()
                                    .any(|step| is_below(step.target, better))
                            })
                };
                let order = lookahead::fair(
                    [nba, nba],
                    traces,
                    &get(Base::Forward, depth)?,
                    depth,
                    could_prune,
                    budget,
                )?;
                prune::prune_by_transient_edges(&mut result, &closed(order, budget)?, budget)?;
            }
            Self::Mediated => {
                merged = Some(
                    mediated::mediate(&get(Base::Forward, 1)?, &get(Base::Backward, 1)?, budget)?
                        .equivalence(),
                )
            }
            Self::MoreAccepting => {
                let rejecting = |state: u32| {
                    nba.lts
                        .targets(state)
                        .filter(move |&target| !nba.accepts_at(state) && !nba.accepts_at(target))
                };
                let components =
                    Components::new(nba.state_count(), nba.states(), rejecting, budget)?;
                result.accepting =
                    nba.states().map(|state| !components.is_on_cycle(state)).collect();
            }
            Self::FewerAccepting => {
                let components = nba.lts.components(budget)?;
                result.accepting = nba
                    .states()
                    .map(|state| nba.accepts_at(state) && components.is_on_cycle(state))
                    .collect();
            }
            Self::SaturateTargets(depth) => {
                result.lts = saturated(&nba.lts, &relations.delayed(nba, depth, budget)?, budget)?
            }
            Self::SaturateSources(depth) => {
                result.lts =
                    saturated(&nba.lts.reversed(), &get(Base::Backward, depth)?, budget)?.reversed()
            }
        }
        Ok((result, merged))
    }
}

/// Adds to each step the steps to all states below its target.
pub fn saturated(lts: &Lts, order: &BitMatrix, budget: &Budget) -> Result<Lts, Limit> {
    let (below, mut meter) = (order.transposed(budget)?, Meter::new(budget));
    let (mut steps, mut targets) = (Charged::<Csr<Step>>::new(budget), vec![0; below.width()]);
    for state in lts.states() {
        for siblings in lts.by_letter(state) {
            targets.fill(0);
            siblings.iter().for_each(|step| bits::unite(&mut targets, below.row(step.target)));
            meter.tick(targets.len() / 8 + bits::count(&targets))?;
            bits::members(&targets)
                .try_for_each(|target| steps.push(Step { target, ..siblings[0] }))?;
        }
        steps.end_row()?;
    }
    Ok(Lts { steps: steps.into_inner(), letters: lts.letters })
}
