//! The search for a word of a formula, alone or among those of an automaton. It builds little more of the
//! tableau than the word needs.

use omegakit_automata_core::internal::explicit::{LassoSearch, MarkedStep, Space};
use omegakit_automata_core::internal::letters::compile;
use omegakit_automata_core::internal::{self, AsGraph, Graph, LabelIndex, Term};
use omegakit_automata_core::{Automaton, Budget, Error, Lasso, Letter, Limit};
use omegakit_bdd::Function;
use omegakit_support::{Charged, Interner, Numbering};
use rustc_hash::FxHashMap;

use crate::tableau::{Move, Tableau};
use omegakit_logic::internal::{Id, Pool};

/// A word that satisfies all `roots`.
pub(crate) fn model(pool: &Pool, roots: &[Id], budget: &Budget) -> Result<Option<Lasso>, Error> {
    model_among(&internal::everything(&pool.alphabet)?, pool, roots, budget)
}

/// A word of `system` that satisfies all `roots`.
///
/// # Errors
/// Fails if `budget` runs out, `system` has named letters, or the two have too many propositions.
pub fn model_among(
    system: &Automaton,
    pool: &Pool,
    roots: &[Id],
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    let (graph, mut tableau) = (system.graph(), Tableau::new(pool, roots, budget)?);
    let joint = pool.alphabet.union(system.alphabet())?;
    let mut functions = compile(&mut tableau.bdd, graph, &joint)?;
    // The propositions that only the system has make room for the hidden ones.
    let (own, hidden) = (tableau.proposition_count(), pool.hidden_count() as u32);
    if hidden > 0 {
        let moved = (own..joint.names().len() as u32)
            .map(|it| Ok((it, tableau.bdd.variable(it + hidden)?)))
            .collect::<Result<Vec<_>, Limit>>()?;
        let moved = tableau.bdd.substitution(moved);
        for function in &mut functions {
            *function = tableau.bdd.substitute(*function, &moved)?;
        }
    }
    let shift = system.acceptance().sets();
    let conditions =
        [graph.header.formula().clone(), internal::formula(&tableau.acceptance()).shifted(shift)];
    let condition = internal::Formula::joined(Term::And, conditions);
    let mut product = Product {
        graph,
        tableau,
        functions,
        nodes: Charged::new(budget),
        moves: Vec::new(),
        known: Charged::new(budget),

        pairs: Charged::new(budget),
        marks: Charged::new(budget),
    };
    let mut search = LassoSearch::new(&condition, budget);
    for &initial in &graph.initial {
        let start = product.nodes.number((initial, 0))?;
        let Some(path) = search.run(&mut product, start)? else { continue };
        let mut letters = FxHashMap::default();
        let word = path.map(|(_, step)| {
            let holding = || {
                product
                    .tableau
                    .bdd
                    .witness(Function::from_index(step.origin))
                    .into_iter()
                    .map(|it| joint.name(if it < own { it } else { it - hidden } as usize))
            };
            letters.entry(step.origin).or_insert_with(|| Letter::valuation(holding())).clone()
        });
        return Ok(Some(Lasso::new(word.prefix, word.cycle)?.shortened().over(&joint)));
    }
    Ok(None)
}

/// The origin of a step is the function of its letters.
struct Product<'a> {
    graph: &'a Graph,
    tableau: Tableau<'a>,
    /// The function of each label of the system.
    functions: Vec<Function>,
    nodes: Charged<Numbering<(u32, u32)>>,
    /// The moves of a state of the tableau within a label of the system.
    moves: Vec<Move>,
    known: Charged<FxHashMap<(u32, LabelIndex), [u32; 2]>>,
    /// The number in `marks` of the marks of the system together with a set of promises.
    pairs: Charged<FxHashMap<(u32, u32), u32>>,
    marks: Charged<Interner<u32>>,
}

impl Product<'_> {
    fn moves_within(&mut self, state: u32, label: LabelIndex) -> Result<[u32; 2], Limit> {
        if let Some(&known) = self.known.get(&(state, label)) {
            return Ok(known);
        }
        let first = self.moves.len();
        self.tableau.moves(state, self.functions[label.index()], &mut self.moves)?;

        let range = [first as u32, self.moves.len() as u32];
        self.known.insert((state, label), range).map(|()| range)
    }

    fn joint_marks(&mut self, own: u32, promises: u32) -> Result<u32, Limit> {
        if let Some(&known) = self.pairs.get(&(own, promises)) {
            return Ok(known);
        }
        let shifted = self.tableau.promises[promises]
            .iter()
            .map(|it| it + self.graph.header.acceptance.sets());
        let all = Vec::from_iter(self.graph.header.marks[own].iter().copied().chain(shifted));
        let marks = self.marks.intern(&all)?.0;
        self.pairs.insert((own, promises), marks).map(|()| marks)
    }
}

impl Space for Product<'_> {
    fn expand(&mut self, node: u32, steps: &mut Charged<Vec<MarkedStep>>) -> Result<(), Limit> {
        let ((source, state), graph) = (self.nodes.keys()[node as usize], self.graph);
        for link in &graph.links[source] {
            let [first, end] = self.moves_within(state, link.label)?;
            for index in first..end {
                let Move { label, target, promises } = self.moves[index as usize];
                let marks = self.joint_marks(link.marks, promises)?;
                steps.push(MarkedStep::new(
                    self.nodes.number((link.target, target))?,
                    marks,
                    label.index(),
                ))?;
            }
        }
        Ok(())
    }

    fn marks(&self) -> &Interner<u32> {
        &self.marks
    }
}
