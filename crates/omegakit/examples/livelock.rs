//! A stateright model with a livelock that its own checker misses, since that looks for a violation of
//! `eventually` only where a path ends.

use omegakit::Budget;
use omegakit::model_checking::{ModelCheck, Trace};
use stateright::{Checker, Model, Property};

/// Two people meet in a corridor, and each may step aside. They pass once they are on different sides.
struct Corridor;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Scene {
    is_left: [bool; 2],
    has_passed: bool,
}

#[derive(Clone, Debug, PartialEq)]
enum Action {
    StepAside(usize),
    Pass,
}

impl Model for Corridor {
    type State = Scene;
    type Action = Action;

    fn init_states(&self) -> Vec<Scene> {
        vec![Scene { is_left: [true; 2], has_passed: false }]
    }

    fn actions(&self, scene: &Scene, actions: &mut Vec<Action>) {
        if !scene.has_passed {
            actions.extend([0, 1].map(Action::StepAside));
            actions.extend((scene.is_left[0] != scene.is_left[1]).then_some(Action::Pass));
        }
    }

    fn next_state(&self, scene: &Scene, action: Action) -> Option<Scene> {
        let mut next = scene.clone();
        match action {
            Action::StepAside(who) => next.is_left[who] ^= true,
            Action::Pass => next.has_passed = true,
        }
        Some(next)
    }

    fn properties(&self) -> Vec<Property<Self>> {
        vec![Property::<Self>::eventually("passed", |_, scene| scene.has_passed)]
    }
}

fn stateright_objects() -> bool {
    Corridor.checker().spawn_bfs().join().discovery("passed").is_some()
}

fn livelock() -> Result<Option<Trace<Scene, Action>>, Box<dyn std::error::Error>> {
    let check = ModelCheck::of_stateright(&Corridor)
        .weakly_fair("passing", |action| *action == Action::Pass);
    Ok(check.check(&"F passed".parse()?, &Budget::unlimited())?.counterexample().cloned())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("stateright finds a violation: {}", stateright_objects());
    livelock()?.iter().for_each(|trace| println!("omegakit finds one:\n{trace}"));
    Ok(())
}

#[test]
fn only_a_search_for_cycles_finds_it() {
    assert!(!stateright_objects());
    assert_eq!(livelock().unwrap().unwrap().cycle().len(), 2);
}
