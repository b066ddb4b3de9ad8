//! Membership in an alternating Büchi or co-Büchi automaton, straight from the definition.

use omegakit::{Acceptance, AlternatingAutomaton, Lasso, StateId};

pub fn accepts(automaton: &AlternatingAutomaton, word: &Lasso) -> bool {
    let (states, length) = (automaton.state_count(), word.prefix().len() + word.cycle().len());
    let letters = Vec::from_iter(word.letters().take(length));
    let choices = Vec::from_iter((0..states * length).map(|node| {
        let (state, position) = (StateId::new((node % states) as u32), node / states);
        let next = if position + 1 < length { position + 1 } else { word.prefix().len() };
        let edges = automaton
            .edges_from(state)
            .filter(|edge| automaton.matches(edge.label(), letters[position]));
        Vec::from_iter(edges.map(|edge| {
            (
                !edge.marks().is_empty(),
                Vec::from_iter(edge.targets().map(|to| next * states + to.index())),
            )
        }))
    }));
    // A marked edge leads into the outer fixpoint: the greatest for Büchi, the least for co-Büchi.
    let is_buchi = *automaton.acceptance() == Acceptance::buchi();
    let wins = fixpoint(vec![is_buchi; choices.len()], |outer| {
        fixpoint(vec![!is_buchi; choices.len()], |inner| {
            let is_good = |(is_marked, targets): &(bool, Vec<usize>)| {
                targets.iter().all(|&to| if *is_marked { outer[to] } else { inner[to] })
            };
            choices.iter().map(|own| own.iter().any(is_good)).collect()
        })
    });
    automaton.initial_conjunctions().any(|mut all| all.all(|state| wins[state.index()]))
}

fn fixpoint(mut set: Vec<bool>, step: impl Fn(&[bool]) -> Vec<bool>) -> Vec<bool> {
    loop {
        let next = step(&set);
        if next == set {
            return set;
        }
        set = next;
    }
}
