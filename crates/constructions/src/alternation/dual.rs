//! The complement of an alternating automaton: the players swap their roles, and the condition is negated.

use omegakit_automata_core::internal::letters::{Classes, LocalLetters};
use omegakit_automata_core::internal::{Draft, Graph, Header, Link};
use omegakit_automata_core::{AlternatingAutomaton, Budget, Error, Limit};
use omegakit_support::{Charged, Interner, Meter, Numbering};

use super::ranks::combinations;

/// The dual of the last of the `operands`, over the alphabet of them all.
///
/// One of its edges joins targets of several old edges, whose marks may differ. So marks are on its
/// states, each of which is an old state and the marks of the edge that led there.
pub(crate) fn dual(operands: &[&Graph], budget: &Budget) -> Result<AlternatingAutomaton, Error> {
    let (operand, mut letters) =
        (operands.len() - 1, LocalLetters::new(operands, Classes::All, budget)?);
    let graph = operands[operand];
    let alphabet = letters.labels.alphabet().clone();
    let mut header = Header {
        marks: graph.header.marks.clone(),
        ..graph.header.blank(alphabet.clone(), !graph.header.acceptance.clone())
    };
    let mut dual = Dual {
        graph,
        states: Charged::new(budget),
        sets: Charged::new(budget),
        meter: Meter::new(budget),
    };
    let initial = dual.choices(graph.initial.iter().map(|&start| (start, 0)))?.into_inner();
    let cares: Vec<Option<u32>> = if alphabet.is_propositional() {
        vec![None]
    } else {
        (0..alphabet.names().len() as u32).map(Some).collect()
    };
    let (mut links, mut state_marks) = (Charged::<Vec<_>>::new(budget), Vec::new());
    while let Some((state, marks)) = dual.states.key(state_marks.len()) {
        let source = state_marks.len() as u32;
        state_marks.push(marks);
        let own = graph.links[state]
            .iter()
            .filter_map(|link| Some((letters.number(operand, link.label)?, link)));
        let own: Vec<(u32, &Link)> = own.collect();
        let set = letters.set_of(&mut own.iter().map(|&(label, _)| label).collect())?;
        for &care in &cares {
            for index in letters.split(set, care)? {
                let class = letters.class(index);
                dual.meter.tick(4 * own.len())?;
                let enabled = own.iter().filter(|(label, _)| {
                    letters.members(class.holding).binary_search(label).is_ok()
                });
                let targets = dual.choices(enabled.map(|(_, link)| (link.target, link.marks)))?;
                let label = letters.labels.label(class.meaning, &mut header.labels)?;
                links.extend(
                    targets.iter().map(|&target| (source, Link { label, target, marks: 0 })),
                )?;
            }
        }
    }
    let (links, conjunctions) = (links.into_inner(), dual.sets.into_inner());
    Ok(Draft { initial, links, state_marks, conjunctions, ..Draft::new(header) }.into_alternating())
}

struct Dual<'a> {
    graph: &'a Graph,
    states: Charged<Numbering<(u32, u32)>>,
    sets: Charged<Interner<u32>>,
    meter: Meter,
}

impl Dual<'_> {
    /// The conjunctions that pick one state from each of these old conjunctions, with its marks.
    fn choices(
        &mut self,
        conjunctions: impl Iterator<Item = (u32, u32)>,
    ) -> Result<Charged<Vec<u32>>, Limit> {
        let mut options = Vec::new();
        for (conjunction, marks) in conjunctions {
            let number = |&state: &u32| {
                let on_edges = self.graph.header.marks_on_edges;
                self.states.number((
                    state,
                    if on_edges { marks } else { self.graph.state_marks[state as usize] },
                ))
            };
            options.push(
                self.graph.targets(&conjunction).iter().map(number).collect::<Result<_, _>>()?,
            );
        }
        combinations(&options, &mut self.sets, &mut self.meter)
    }
}
