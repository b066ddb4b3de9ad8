//! The automaton that watches a run, and accepts if it is bad.

use omegakit_automata_core::internal::{AsGraph, Draft, LabelIndex, everything};
use omegakit_automata_core::{
    Acceptance, Alphabet, Automaton, Budget, Error, Limit, is_empty, sccs,
};
use omegakit_logic::internal::{Id, Pool};
use omegakit_ltl::internal::{Tableau, parity, reduced_generalized_buchi};
use omegakit_support::{bits, effort, within_steps};

pub(crate) enum Watcher<'a> {
    Built {
        automaton: Automaton,
        /// For each state, whether it accepts every word, and whether it is on a cycle.
        is_universal: Vec<bool>,
        is_cyclic: Vec<bool>,
        is_terminal: bool,
    },
    Lazy {
        tableau: Box<Tableau<'a>>,
        is_terminal: bool,
    },
}

impl<'a> Watcher<'a> {
    /// The watcher of the formula `root`. A deterministic one sees a bad prefix as soon as there is one.
    pub(crate) fn of_formula(
        pool: &'a mut Pool,
        root: Id,
        is_lazy: bool,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (is_terminal, steps) = (
            pool.is_guarantee(root),
            if is_lazy { None } else { Some(effort::PROPERTY_TRANSLATION) },
        );
        let translate = |budget: &Budget| match is_terminal {
            true => parity(pool, root, budget),
            false => reduced_generalized_buchi(pool, root, budget),
        };
        match steps.map(|steps| within_steps(budget, steps, translate)).transpose()?.flatten() {
            Some(automaton) => Self::of_automaton(automaton, budget),
            None => Ok(Self::Lazy {
                tableau: Box::new(Tableau::new(pool, &[root], budget)?),
                is_terminal,
            }),
        }
    }

    pub(crate) fn of_automaton(automaton: Automaton, budget: &Budget) -> Result<Self, Error> {
        let graph = automaton.graph();
        let is_universal = Vec::from_iter(graph.states().map(|state| {
            let mut loops = graph.links[state]
                .iter()
                .filter(|it| (it.label, it.target) == (LabelIndex::TRUE, state));
            loops.any(|link| {
                automaton.acceptance().accepts_cycle(&[&graph.header.marks[link.marks]])
            })
        }));
        let mut is_cyclic = vec![false; graph.state_count()];
        for members in sccs(&automaton, budget)? {
            let has_loop = |state: usize| {
                graph.links[state as u32].iter().any(|it| it.target as usize == state)
            };
            members
                .iter()
                .for_each(|it| is_cyclic[it.index()] = members.len() > 1 || has_loop(it.index()));
        }
        let mut rest = Draft::copy_of(graph);
        rest.links.retain(|&(source, _)| !is_universal[source as usize]);
        let is_terminal = is_empty(&rest.into_automaton(), budget)?;
        Ok(Self::Built { automaton, is_universal, is_cyclic, is_terminal })
    }

    /// The watcher that accepts every run.
    pub(crate) fn of_everything(budget: &Budget) -> Result<Self, Error> {
        Self::of_automaton(everything(&Alphabet::propositions([""; 0])?)?, budget)
    }

    pub(crate) fn initial(&self) -> Vec<u32> {
        match self {
            Self::Built { automaton, .. } => automaton.graph().initial.clone(),
            Self::Lazy { .. } => vec![0],
        }
    }

    pub(crate) fn acceptance(&self) -> Acceptance {
        match self {
            Self::Built { automaton, .. } => automaton.acceptance().clone(),
            Self::Lazy { tableau, .. } => tableau.acceptance(),
        }
    }

    /// Whether it accepts only by reaching a state that [accepts every word](Self::is_universal).
    pub(crate) fn is_terminal(&self) -> bool {
        let (Self::Built { is_terminal, .. } | Self::Lazy { is_terminal, .. }) = self;
        *is_terminal
    }

    pub(crate) fn is_universal(&self, state: u32) -> bool {
        match self {
            Self::Built { is_universal, .. } => is_universal[state as usize],
            Self::Lazy { tableau, .. } => tableau.is_universal(state),
        }
    }

    /// If false, `state` is on no cycle.
    pub(crate) fn may_recur(&self, state: u32) -> bool {
        if let Self::Built { is_cyclic, .. } = self { is_cyclic[state as usize] } else { true }
    }

    /// The targets and the marks of the edges of `state` on the letter in which just `holding` holds.
    pub(crate) fn moves(
        &mut self,
        state: u32,
        holding: &[u64],
    ) -> Result<Vec<(u32, Vec<u32>)>, Limit> {
        match self {
            Self::Built { automaton, .. } => {
                let header = &automaton.graph().header;
                let links = automaton.graph().links[state].iter();
                let links = links.filter(|it| {
                    header.labels.holds(it.label, |atom| bits::contains(holding, atom as u32))
                });
                Ok(links.map(|link| (link.target, header.marks[link.marks].to_vec())).collect())
            }
            Self::Lazy { tableau, .. } => {
                let values =
                    (0..tableau.proposition_count()).map(|it| (it, bits::contains(holding, it)));
                let letter = tableau.bdd.cube(values)?;
                let mut moves = Vec::new();
                tableau.moves(state, letter, &mut moves)?;
                Ok(moves
                    .into_iter()
                    .map(|it| (it.target, tableau.promises[it.promises].to_vec()))
                    .collect())
            }
        }
    }
}
