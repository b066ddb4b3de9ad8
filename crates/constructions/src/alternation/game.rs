//! The acceptance game of an alternating automaton: Even picks the edges, and Odd their targets.

use omegakit_automata_core::internal::{Graph, LabelIndex, Priorities};
use omegakit_automata_core::{AlternatingAutomaton, Budget, Error, Limit};
use omegakit_games::{Config, Objective, Player, VertexId, solve};
use omegakit_support::{Charge, Charged, Csr, Meter, Numbering};

use super::{copy_with, zielonka};

/// The solved game on the pairs of a state and a place, such as a position in a word.
///
/// Where a place has several successors, Even picks one in each branch on its own, although a run
/// reads one word in all of them. Then only her losses prove something.
pub(super) struct Game<'a> {
    graph: &'a Graph,
    /// Whether Even wins from some start.
    pub(super) is_won: bool,
    /// For each link, whether she wins by it at some place.
    is_winning: Vec<bool>,
}

impl<'a> Game<'a> {
    /// `follow` appends the places that come after a place, on the letters of a label.
    pub(super) fn play(
        graph: &'a Graph,
        starts: &[u32],
        mut follow: impl FnMut(u32, LabelIndex, &mut Vec<u32>) -> Result<(), Limit>,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let (mut vertices, mut meter) = (Charged::<Numbering<_>>::new(budget), Meter::new(budget));
        for &place in starts {
            for &state in graph.initial.iter().flat_map(|start| graph.targets(start)) {
                vertices.number(Vertex::State(state, place))?;
            }
        }
        let (mut successors, mut places) = (Charged::<Csr<u32>>::new(budget), Vec::new());
        let links = graph.links.items();
        while let Some(vertex) = vertices.key(successors.len()) {
            match vertex {
                Vertex::State(state, place) => {
                    for link in graph.links.range(state) {
                        follow(place, links[link].label, &mut places)?;
                        meter.tick(4 + 16 * places.len())?;
                        for next in places.drain(..) {
                            successors.push(vertices.number(Vertex::Link(link as u32, next))?)?;
                        }
                    }
                }
                Vertex::Link(link, place) => {
                    for &state in graph.targets(&links[link as usize].target) {
                        meter.tick(16)?;
                        successors.push(vertices.number(Vertex::State(state, place))?)?;
                    }
                }
            }
            successors.end_row()?;
        }

        let link_at = |vertex: u32| match vertices.keys()[vertex as usize] {
            Vertex::State(..) => None,
            Vertex::Link(link, _) => Some(link as usize),
        };
        let marks = |vertex| link_at(vertex).map(|link| &graph.header.marks[links[link].marks]);
        let formula = graph.header.formula();
        let won = match formula.priorities() {
            Some(priorities) => won_under_parity(&successors, marks, &priorities, budget)?,
            None => zielonka::won_by_even(&successors, marks, formula, budget)?,
        };
        let mut is_winning = vec![false; links.len()];
        for vertex in (0..successors.len() as u32).filter(|&vertex| won[vertex as usize]) {
            link_at(vertex).into_iter().for_each(|link| is_winning[link] = true);
        }
        let wins = |vertex| vertices.find(vertex).is_some_and(|vertex| won[vertex as usize]);
        let is_won = starts.iter().any(|&place| {
            let wins_at = |&state: &u32| wins(Vertex::State(state, place));
            graph.initial.iter().any(|start| graph.targets(start).iter().all(wins_at))
        });
        Ok(Self { graph, is_won, is_winning })
    }

    /// The automaton without the edges that lose at every place. It keeps all accepting runs on the
    /// words that the places spell.
    pub(super) fn winning_part(&self) -> AlternatingAutomaton {
        copy_with(self.graph, |link| self.is_winning[link]).into_alternating()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Vertex {
    /// A state at a place.
    State(u32, u32),
    /// The number of a link, and the place after it.
    Link(u32, u32),
}

/// [`zielonka::won_by_even`] by the solvers for parity games, which want a move at every vertex.
fn won_under_parity<'a>(
    moves: &Csr<u32>,
    marks: impl Fn(u32) -> Option<&'a [u32]>,
    priorities: &Priorities,
    budget: &Budget,
) -> Result<Vec<bool>, Error> {
    let _charge = Charge::of::<u32>(moves.items().len() + 4 * moves.len(), budget)?;
    let priority = |vertex: u32| marks(vertex).map(|marks| priorities.of(marks));
    let vertices = 0..moves.len() as u32;
    // In games the greatest priority counts.
    let top = vertices.clone().filter_map(priority).max().map_or(0, |most| most + most % 2);
    let (mut owners, mut flipped, mut successors) = (Vec::new(), Vec::new(), Csr::default());
    for (vertex, row) in vertices.clone().zip(moves.rows()) {
        let own = priority(vertex);
        owners.push(if own.is_some() { Player::Odd } else { Player::Even });
        flipped.push(match own {
            _ if row.is_empty() => u32::from(own.is_none()),
            Some(priority) => top - priority,
            None => 0,
        });
        successors.push_row(row.iter().copied().chain(row.is_empty().then_some(vertex)));
    }
    let arena = omegakit_games::internal::arena(owners, flipped, successors);
    let solution = solve(&arena, &Objective::Parity, &Config::default(), budget)?;
    Ok(vertices.map(|vertex| solution.winner(VertexId::new(vertex)) == Player::Even).collect())
}
