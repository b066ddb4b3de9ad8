//! Reading, writing and reading again.

use std::collections::BTreeSet;

use omegakit::formats::{self, Format, Reader};
use omegakit::{AlternatingAutomaton, AnyAutomaton, StateId};

use crate::{assert_same_language, budget, unless_refused, within_limits};

/// Larger automata are only read: a short header can claim many states.
const MOST_STATES: usize = 200;

/// Checks the automata in `bytes`, if they are in `format`.
pub fn check(bytes: &[u8], format: Format) {
    let reader = unless_refused(Reader::new(bytes, &budget()));
    let automata = reader.filter(|reader| reader.format() == format).into_iter().flatten();
    for automaton in automata.filter_map(unless_refused) {
        if automaton.to_alternating().state_count() <= MOST_STATES {
            assert!(formats::to_dot(&automaton).starts_with("digraph"));
            if format == Format::Hoa { through_hoa(&automaton) } else { through_ba(&automaton) }
        }
    }
}

fn through_hoa(automaton: &AnyAutomaton) {
    let text = formats::to_hoa(automaton).expect("what was HOA can be HOA");
    let Some(again) = within_limits(formats::read(text.as_bytes(), &budget())) else { return };
    let (before, after) = (automaton.to_alternating(), again.to_alternating());
    assert_eq!(before.name(), after.name());
    assert_eq!(before.alphabet(), after.alphabet());
    assert_eq!(before.acceptance().sets(), after.acceptance().sets());
    assert_eq!(before.acceptance().to_string(), after.acceptance().to_string());
    assert_eq!(before.state_count(), after.state_count());
    assert!(before.states().all(|state| before.state_name(state) == after.state_name(state)));
    assert_eq!(arcs(&before), arcs(&after));
    assert_same_language(automaton, &again);
}

/// The edges without their labels, whose spelling may change.
fn arcs(automaton: &AlternatingAutomaton) -> BTreeSet<(StateId, Vec<StateId>, &[u32])> {
    automaton.edges().map(|edge| (edge.source(), edge.targets().collect(), edge.marks())).collect()
}

fn through_ba(automaton: &AnyAutomaton) {
    let AnyAutomaton::Nondeterministic(plain) = automaton else { panic!("it is alternating") };
    let Some(buchi) = within_limits(omegakit::constructions::to_buchi(plain, &budget())) else {
        return;
    };
    let Some(text) = unless_refused(formats::to_ba(&buchi, &budget())) else { return };
    if let Some(again) = within_limits(formats::read(text.as_bytes(), &budget())) {
        // Any other number of initial states gives way to a new one, with edges of its own.
        if buchi.initial_states().len() == 1 {
            assert_eq!(again.to_alternating().edge_count(), buchi.edge_count());
        }
        assert_same_language(automaton, &again);
    }
}
