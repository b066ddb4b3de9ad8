//! Automata of finite words: a run accepts if it ends in a marked state.

use crate::internal::explicit::shortest_path;
use crate::internal::letters::{CompiledLabels, LetterTable};
use crate::internal::{Draft, Graph, Header, without_deadlocks};
use crate::{Acceptance, Automaton, Budget, Error, Lasso, Limit};
use omegakit_support::{Charged, Csr, Meter, NONE};

impl Automaton {
    /// The same states and edges as an automaton of finite words, whose final states are the accepting ones
    /// of this. A transition system becomes the automaton of its finite traces.
    ///
    /// # Errors
    /// Fails unless the condition is trivial, or Büchi with marks on states.
    ///
    /// ```
    /// # use omegakit_automata_core::*;
    /// let mut builder = Automaton::builder(Alphabet::letters(["a"])?, Acceptance::buchi());
    /// let ([start, end], a) = (builder.add_states(), builder.atom("a"));
    /// builder.add_initial(start).add_edge(start, a, end).mark_state(end, 0);
    /// let just_a = builder.build()?.to_finite()?;
    /// assert!(just_a.accepts(&Lasso::finite([Letter::named("a")])?)?);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn to_finite(&self) -> Result<Self, Error> {
        if self.is_finite() {
            return Ok(self.clone());
        }
        let graph = &*without_deadlocks(self)?.0;
        let finals = graph.accepting_states().ok_or_else(|| {
            Error::Unsupported(
                "an automaton of finite words needs `Acceptance: 1 Inf(0)`, with the mark on its \
                 final states and on no edge"
                    .into(),
            )
        })?;
        let mut draft = Draft::copy_of(graph);
        draft.links.iter_mut().for_each(|(_, link)| link.marks = 0);
        Ok(draft.with_final_states(finals).into_automaton())
    }
}

impl Draft {
    /// The automaton of finite words with a flag in `finals` for each state. No link may have marks.
    #[must_use]
    pub fn with_final_states(mut self, finals: impl IntoIterator<Item = bool>) -> Self {
        let (labels, alphabet) = (self.header.labels, self.header.alphabet);
        let Header { name, controllable, .. } = self.header;
        let blank = Header::new(alphabet, Acceptance::buchi());
        self.header = Header { name, controllable, labels, is_finite: true, ..blank };
        let marked = self.header.intern_marks(&mut vec![0]);
        self.state_marks = finals.into_iter().map(|it| if it { marked } else { 0 }).collect();
        self
    }
}

impl Graph {
    /// Whether a run of an automaton of finite words may end in `state`.
    #[inline]
    pub fn is_final(&self, state: u32) -> bool {
        self.state_marks[state as usize] != 0
    }

    /// Refuses an automaton of finite words. `operation` is the subject of the error's sentence.
    ///
    /// # Errors
    /// If the automaton reads finite words.
    pub fn require_infinite(&self, operation: &str) -> Result<(), Error> {
        if self.header.is_finite {
            return Err(Error::Unsupported(format!(
                "{operation} is for infinite words, and this automaton reads finite ones"
            )));
        }
        Ok(())
    }
}

/// Refuses two operands of which only one is about finite words.
///
/// # Errors
/// If the two differ.
pub fn require_same_words(one_is_finite: bool, other_is_finite: bool) -> Result<(), Error> {
    if one_is_finite != other_is_finite {
        return Err(Error::Invalid(
            "one side is about finite words and the other about infinite ones, so they cannot be \
             combined; --finite reads every operand as finite"
                .into(),
        ));
    }
    Ok(())
}

/// A shortest word of `graph`.
pub(crate) fn shortest_word(graph: &Graph, budget: &Budget) -> Result<Option<Lasso>, Error> {
    let (mut labels, mut links) = (CompiledLabels::new(graph, budget)?, Csr::default());
    let mut path = Vec::new();
    if !graph.initial.iter().any(|&state| graph.is_final(state)) {
        for row in graph.links.rows() {
            links.push_row(row.iter().copied().filter(|link| labels.is_satisfiable(link.label)));
        }
        path =
            shortest_path(&links, &graph.initial, |it| it.target, |it| graph.is_final(it.target));
        if path.is_empty() {
            return Ok(None);
        }
    }
    let letters = path.into_iter().map(|link| labels.letter(link.label));
    Ok(Some(Lasso::finite(letters)?.over(&graph.header.alphabet)))
}

/// The source and the position among all links of each step of a run on `length` letters to a final state.
pub(crate) fn accepting_steps(
    graph: &Graph,
    table: &LetterTable<'_>,
    length: usize,
    budget: &Budget,
) -> Result<Option<Vec<(u32, u32)>>, Limit> {
    // Each visit is a state, the visit before it and the link between them.
    let (mut visits, mut meter) = (Charged::<Vec<[u32; 3]>>::new(budget), Meter::new(budget));
    visits.extend(graph.initial.iter().map(|&state| [state, NONE, NONE]))?;
    let (mut entered_at, mut layer) = (vec![NONE; graph.state_count()], 0..visits.len());
    for position in 0..length as u32 {
        for visit in layer.clone() {
            let state = visits[visit][0];
            meter.tick(1 + graph.links[state].len())?;
            for (at, link) in graph.links.range(state).zip(&graph.links[state]) {
                if table.reads(position, link.label)
                    && std::mem::replace(&mut entered_at[link.target as usize], position)
                        != position
                {
                    visits.push([link.target, visit as u32, at as u32])?;
                }
            }
        }
        layer = layer.end..visits.len();
    }
    let Some(mut visit) = layer.find(|&visit| graph.is_final(visits[visit][0])) else {
        return Ok(None);
    };
    let mut steps = Vec::with_capacity(length);
    while let [_, before, link] = visits[visit]
        && before != NONE
    {
        visit = before as usize;
        steps.push((visits[visit][0], link));
    }
    steps.reverse();
    Ok(Some(steps))
}
