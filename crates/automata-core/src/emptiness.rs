use crate::internal::Graph;
use crate::internal::explicit::{LassoSearch, MarkedGraph, MarkedStep, Space};
use crate::internal::letters::CompiledLabels;
use crate::{Automaton, Budget, Error, Lasso, Limit};
use omegakit_support::{Charged, Csr, Interner};

/// Finds a word that `automaton` accepts, or `None` if its language is empty. A finite word is a shortest one.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// Linear for generalised Büchi acceptance, polynomial for parity, Rabin and Streett, and
/// exponential in the number of `Fin` sets at worst.
///
/// ```
/// # use omegakit_automata_core::*;
/// let mut builder = Automaton::builder(Alphabet::letters(["a"])?, Acceptance::all());
/// let state = builder.add_state();
/// builder.add_initial(state).add_edge(state, LabelId::TRUE, state);
/// let word = accepted_word(&builder.build()?, &Budget::unlimited())?;
/// assert_eq!(word.unwrap().to_string(), "cycle{a}");
/// # Ok::<(), Error>(())
/// ```
pub fn accepted_word(automaton: &Automaton, budget: &Budget) -> Result<Option<Lasso>, Error> {
    let graph = &*automaton.0;
    if automaton.is_finite() {
        return crate::finite::shortest_word(graph, budget);
    }
    let mut labels = CompiledLabels::new(graph, budget)?;
    let Some(path) = marked_graph(automaton, &labels).accepting_lasso(budget)? else {
        return Ok(None);
    };
    let [prefix, cycle] = [path.prefix, path.cycle].map(|steps| {
        let label = |step: &MarkedStep| graph.links.items()[step.origin as usize].label;
        steps.iter().map(|step| labels.letter(label(step))).collect::<Vec<_>>()
    });
    Ok(Some(Lasso::new(prefix, cycle)?.over(automaton.alphabet()).shortened()))
}

/// Whether `automaton` accepts no word. It stops at the first accepting cycle.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// That of [`accepted_word`].
///
/// ```
/// # use omegakit_automata_core::*;
/// let nothing = Automaton::builder(Alphabet::letters(["a"])?, Acceptance::all()).build()?;
/// assert!(is_empty(&nothing, &Budget::unlimited())?);
/// # Ok::<(), Error>(())
/// ```
pub fn is_empty(automaton: &Automaton, budget: &Budget) -> Result<bool, Error> {
    let graph = &*automaton.0;
    if automaton.is_finite() {
        return Ok(crate::finite::shortest_word(graph, budget)?.is_none());
    }
    let mut edges = Edges { graph, labels: CompiledLabels::new(graph, budget)? };
    let mut search = LassoSearch::new(graph.header.formula(), budget);
    for &state in &graph.initial {
        if search.run(&mut edges, state)?.is_some() {
            return Ok(false);
        }
    }
    Ok(true)
}

struct Edges<'a> {
    graph: &'a Graph,
    labels: CompiledLabels,
}

impl Space for Edges<'_> {
    fn expand(&mut self, state: u32, steps: &mut Charged<Vec<MarkedStep>>) -> Result<(), Limit> {
        let links =
            self.graph.links[state].iter().filter(|link| self.labels.is_satisfiable(link.label));
        steps.extend(links.map(|link| MarkedStep::new(link.target, link.marks, 0)))
    }

    fn marks(&self) -> &Interner<u32> {
        &self.graph.header.marks
    }
}

/// The edges of `automaton` that read some letter.
pub(crate) fn marked_graph<'a>(
    automaton: &'a Automaton,
    labels: &CompiledLabels,
) -> MarkedGraph<'a> {
    let graph = &*automaton.0;
    let mut steps = Csr::default();
    for state in graph.states() {
        let links = graph.links.range(state).zip(&graph.links[state]);
        steps.push_row(
            links
                .filter(|(_, link)| labels.is_satisfiable(link.label))
                .map(|(origin, link)| MarkedStep::new(link.target, link.marks, origin as u32)),
        );
    }
    let (formula, marks) = (&graph.header.acceptance.formula, &graph.header.marks);
    MarkedGraph { steps, initial: graph.initial.clone(), formula, marks }
}
