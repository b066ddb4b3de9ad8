//! Between symbolic automata of any parity convention and [`Dpa`].

use omegakit_automata_core::internal::explicit::{Lts, Step};
use omegakit_automata_core::internal::letters::{CompiledLabels, LetterClasses};
use omegakit_automata_core::internal::{AsGraph, Draft, Graph, Header, Link, Priorities};
use omegakit_automata_core::{Automaton, Budget, Error, Lasso, Limit};
use omegakit_support::{Charged, Csr, Meter, overtime};

use crate::dpa::Dpa;

/// A parity condition, with marks for each of its priorities from `lowest` on.
#[derive(Debug)]
pub(crate) struct Convention {
    priorities: Priorities,
    lowest: u32,
    marks: Vec<Vec<u32>>,
}

impl Convention {
    pub(crate) fn of(graph: &Graph) -> Option<Self> {
        let priorities = graph.header.formula().priorities().filter(|_| !graph.header.is_finite)?;
        let lowest =
            priorities.ranked.first().map_or(priorities.unmarked, |&(_, priority)| priority);
        let mut marks = vec![None; (priorities.unmarked - lowest + 1) as usize];
        for candidate in priorities.ranked.iter().map(|(atom, _)| vec![atom.set]).chain([vec![]]) {
            marks[(priorities.of(&candidate) - lowest) as usize].get_or_insert(candidate.clone());
        }
        Some(Self { marks: marks.into_iter().collect::<Option<_>>()?, priorities, lowest })
    }
}

#[derive(Debug)]
pub(crate) struct Translation {
    classes: LetterClasses,
    convention: Convention,
}

/// Fails with the state and the letter at which a run has a choice.
pub(crate) fn require_deterministic_parity(
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Convention, Error> {
    let graph = automaton.graph();
    graph.require_infinite("a method for parity automata")?;
    let name = |state: u32| {
        graph
            .state_name(state)
            .map_or_else(|| state.to_string(), |name| format!("{state} ({name:?})"))
    };
    let cause = if let [first, second, ..] = graph.initial[..] {
        format!("states {} and {} are both initial", name(first), name(second))
    } else if let Some((state, letter)) = CompiledLabels::new(graph, budget)?.first_choice(graph)? {
        let word = Lasso::new([], [letter])?.over(automaton.alphabet()).to_string();
        format!(
            "state {} has two edges on the letter {}",
            name(state),
            &word["cycle{".len()..word.len() - 1]
        )
    } else {
        return Convention::of(graph).ok_or_else(|| {
            Error::Unsupported(format!("{} is not a parity condition", automaton.acceptance()))
        });
    };
    Err(Error::Unsupported(format!("the automaton is not deterministic: {cause}")))
}

impl Translation {
    /// With `completed`, missing edges lead to a rejecting sink, which is added as the last state.
    pub(crate) fn new(
        automaton: &Automaton,
        convention: Convention,
        completed: bool,
        budget: &Budget,
    ) -> Result<(Self, Dpa), Error> {
        let (graph, mut meter) = (automaton.graph(), Meter::new(budget));
        let classes = if completed {
            LetterClasses::new(&[graph], budget)?
        } else {
            LetterClasses::for_reduction(graph, budget)?
        };
        let of_marks: Vec<u32> = graph
            .header
            .marks
            .slices()
            .rows()
            .map(|marks| convention.priorities.of(marks))
            .collect();
        let (sink, rejecting) = (graph.state_count() as u32, convention.priorities.unmarked | 1);
        let (mut steps, mut row) = (Charged::<Csr<Step>>::new(budget), Vec::new());
        let mut priorities = Charged::<Vec<u32>>::new(budget);
        let mut has_sink = false;
        for state in 0..=sink {
            let links = if state < sink {
                &graph.links[state][..]
            } else if has_sink {
                &[]
            } else {
                break;
            };
            row.extend(links.iter().flat_map(|link| {
                classes
                    .of(0, link.label)
                    .iter()
                    .map(|&letter| (letter, link.target, of_marks[link.marks as usize]))
            }));
            if completed {
                let own = graph
                    .state_marks
                    .get(state as usize)
                    .filter(|_| !graph.header.marks_on_edges)
                    .map_or(rejecting, |&marks| of_marks[marks as usize]);
                row.extend((0..classes.count() as u32).map(|letter| (letter, sink, own)));
            }
            meter.tick(1 + row.len())?;
            row.sort_unstable();
            row.dedup_by_key(|&mut (letter, ..)| letter);
            has_sink |= row.iter().any(|&(_, target, _)| target == sink);
            priorities.extend(row.iter().map(|&(.., priority)| priority))?;
            steps.push_row(row.drain(..).map(|(letter, target, _)| Step { letter, target }))?;
        }
        let lts = Lts { steps: steps.into_inner(), letters: classes.count() };
        let dpa = Dpa {
            lts,
            priorities: priorities.into_inner(),
            is_state_based: !graph.header.marks_on_edges,
            lowest: convention.lowest,
            initial: graph.initial.first().copied(),
        };
        Ok((Self { classes, convention }, dpa))
    }

    /// The automaton of `dpa`, with the name and the condition of `like`.
    pub(crate) fn restore(
        mut self,
        dpa: &Dpa,
        like: &Graph,
        budget: &Budget,
    ) -> Result<Automaton, Limit> {
        self.classes.set_budget(&overtime(budget, dpa.lts.step_count()));
        let mut header = Header {
            marks_on_edges: !dpa.is_state_based,
            ..like.header.blank(like.header.alphabet.clone(), like.header.acceptance.clone())
        };
        let marks: Vec<u32> =
            self.convention.marks.iter_mut().map(|marks| header.intern_marks(marks)).collect();
        let marks = |priority: u32, is_here: bool| {
            if is_here { marks[(priority - dpa.lowest) as usize] } else { 0 }
        };
        let state_marks =
            dpa.states().map(|state| marks(dpa.priority(state), dpa.is_state_based)).collect();
        let mut draft =
            Draft { initial: Vec::from_iter(dpa.initial), state_marks, ..Draft::new(header) };
        let links = dpa.transitions().map(|step| {
            (
                step.source,
                Link::unlabelled(step.target, marks(step.priority, !dpa.is_state_based)),
                step.letter,
            )
        });
        self.classes.add_links(&mut draft, links)?;
        Ok(draft.into_automaton())
    }
}
