//! Random automata with any acceptance, and near copies of them.

use omegakit::{
    Acceptance, Alphabet, AlternatingAutomaton, Automaton, AutomatonBuilder, LabelId, Parity,
    StateId,
};
use omegakit_support::Rng;

use crate::Result;

pub fn propositions(count: usize) -> Result<Alphabet> {
    Ok(Alphabet::propositions((0..count).map(|index| format!("p{index}")))?)
}

pub fn acceptance(rng: &mut Rng) -> Acceptance {
    let size = 1 + rng.below(3) as u32;
    match rng.below(7) {
        0 => Acceptance::buchi(),
        1 => Acceptance::generalized_buchi(size + 1),
        2 => Acceptance::co_buchi(),
        3 => Acceptance::rabin(size),
        4 => Acceptance::streett(size),
        5 => Acceptance::parity(*rng.pick(&[Parity::MinEven, Parity::MaxOdd]), size + 2),
        _ => (1..=size).fold(Acceptance::fin(0), |so_far, set| {
            let term = rng.pick(&[Acceptance::inf(set), Acceptance::fin(set)]).clone();
            if rng.below(2) == 0 { so_far & term } else { so_far | term }
        }),
    }
}

/// The four valuations of two propositions, so each state looks at few however many there are.
fn quarters(rng: &mut Rng, alphabet: &Alphabet, builder: &mut AutomatonBuilder) -> [LabelId; 4] {
    let chosen = rng.sample(2, alphabet.names().len());
    let [one, other] = [0, 1].map(|place| builder.atom(alphabet.name(chosen[place])));
    let (not_one, not_other) = (builder.not(one), builder.not(other));
    [[one, other], [one, not_other], [not_one, other], [not_one, not_other]]
        .map(|pair| builder.and(pair))
}

/// With `spare` 0 it is deterministic; else that many edges in eight have a twin.
pub fn automaton(
    rng: &mut Rng,
    alphabet: &Alphabet,
    acceptance: Acceptance,
    states: usize,
    spare: usize,
) -> Result<Automaton> {
    let (sets, on_edges) = (acceptance.sets(), rng.below(2) == 0);
    let mut builder = Automaton::builder(alphabet.clone(), acceptance);
    let states: Vec<StateId> = (0..states).map(|_| builder.add_state()).collect();
    builder.add_initial(states[0]);
    let marks = |rng: &mut Rng, is_here: bool| {
        Vec::from_iter((0..sets).filter(|_| is_here && rng.below(4) == 0))
    };
    for &state in &states {
        marks(rng, !on_edges).into_iter().for_each(|set| _ = builder.mark_state(state, set));
        for label in quarters(rng, alphabet, &mut builder) {
            for _ in 0..usize::from(rng.below(12) > 0) + usize::from(rng.below(8) < spare) {
                builder.add_marked_edge(state, label, *rng.pick(&states), marks(rng, on_edges));
            }
        }
    }
    Ok(builder.build()?)
}

/// A copy in which about so many edges are lost or lead elsewhere.
pub fn mutated(rng: &mut Rng, model: &Automaton, changes: usize, name: &str) -> Result<Automaton> {
    let mut builder = model.derive();
    let states: Vec<StateId> = model.states().map(|_| builder.add_state()).collect();
    model.initial_states().for_each(|state| _ = builder.add_initial(state));
    for edge in model.edges() {
        let target = if rng.below(2 * model.edge_count()) < changes {
            *rng.pick(&states)
        } else {
            edge.target()
        };
        if rng.below(model.edge_count()) >= changes {
            builder.add_marked_edge(
                edge.source(),
                edge.label(),
                target,
                edge.marks().iter().copied(),
            );
        }
    }
    builder.set_name(name);
    Ok(builder.build()?)
}

/// A Büchi or co-Büchi automaton in which `joined` edges in eight lead to two states at once.
pub fn alternating(
    rng: &mut Rng,
    model: &Automaton,
    joined: usize,
) -> Result<AlternatingAutomaton> {
    let mut builder = AlternatingAutomaton::from(model.clone()).derive();
    let states: Vec<StateId> = model.states().map(|_| builder.add_state()).collect();
    builder.add_initial(model.initial_states());
    for edge in model.edges() {
        let other = (rng.below(8) < joined).then(|| *rng.pick(&states));
        builder.add_marked_edge(
            edge.source(),
            edge.label(),
            other.into_iter().chain([edge.target()]),
            edge.marks().iter().copied(),
        );
    }
    Ok(builder.build()?)
}
