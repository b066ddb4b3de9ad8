//! The value of a requirement on the rest of a run, if each atom is constant there, or left open.
//!
//! There each node changes its value only a few times, so intervals describe it, whatever the bounds are.

use std::ops::{BitAnd, BitOr};

use omegakit_logic::internal::{UNBOUNDED, Window};

use super::outlook::Continuation;
use super::program::{Node, Term};
use super::residual::{Obligation, Residual};

/// The first and the last row of each interval in which something holds, in order. The next row is 0.
type Timeline = Vec<[usize; 2]>;

fn tidied(mut intervals: Timeline) -> Timeline {
    intervals.retain(|it| it[0] <= it[1]);
    intervals.sort_unstable();
    intervals.dedup_by(|later, kept| {
        let touches = later[0] <= kept[1].saturating_add(1);
        kept[1] = if touches { kept[1].max(later[1]) } else { kept[1] };
        touches
    });
    intervals
}

fn negation(timeline: &[[usize; 2]]) -> Timeline {
    let starts = [Some(0)].into_iter().chain(timeline.iter().map(|it| it[1].checked_add(1)));
    let ends = timeline.iter().map(|it| it[0].checked_sub(1)).chain([Some(UNBOUNDED)]);
    starts.zip(ends).filter_map(|(first, last)| Some([first?, last?])).collect()
}

fn overlap(one: [usize; 2], other: [usize; 2]) -> [usize; 2] {
    [one[0].max(other[0]), one[1].min(other[1])]
}

fn both(one: &[[usize; 2]], other: &[[usize; 2]]) -> Timeline {
    tidied(one.iter().flat_map(|&it| other.iter().map(move |&other| overlap(it, other))).collect())
}

/// `earlier` has the intervals in which a past window holds by a goal before the next row.
fn of_window(
    window: Window,
    stay: &[[usize; 2]],
    goal: &[[usize; 2]],
    earlier: &[[usize; 2]],
) -> Timeline {
    let Window { is_past, is_weak, from, to, .. } = window;
    let mut found = if from == 0 { goal.to_vec() } else { Vec::new() };
    for &run @ [first, last] in stay {
        let reach =
            if is_past { [first.saturating_sub(1), last] } else { [first, last.saturating_add(1)] };
        for [early, late] in both(goal, &[reach]) {
            let served = match late {
                _ if is_past => Some([early + from, late.saturating_add(to)]),
                UNBOUNDED => Some([early.saturating_sub(to), late]),
                _ => late.checked_sub(from).map(|late| [early.saturating_sub(to), late]),
            };
            found.extend(served.map(|it| overlap(it, run)));
        }
        found.extend(earlier.iter().filter(|_| first == 0).map(|&it| overlap(it, run)));
        found.extend((is_weak && to == UNBOUNDED && last == UNBOUNDED).then_some(run));
    }
    tidied(found)
}

/// Where a node may hold, and where it may fail. On one word each is the negation of the other.
type Sides = [Timeline; 2];

/// The sides of a window. It may hold by the `earlier` intervals on the first side, and does by those on the second.
fn sides_of_window(
    window: Window,
    [stay, goal]: [Term; 2],
    earlier: [&[[usize; 2]]; 2],
    sides: &[Sides],
) -> Sides {
    let surely = |term: Term| negation(&term.negated_if(true).of(sides)[..]);
    [
        of_window(window, &stay.of(sides)[..], &goal.of(sides)[..], earlier[0]),
        negation(&of_window(window, &surely(stay), &surely(goal), earlier[1])),
    ]
}

impl Continuation<'_> {
    /// Whether a word may meet what the state asks, if each atom has throughout the value that it has `at_node`. If
    /// all have one, the answer is exact. An atom without is whatever suits each place where it stands.
    pub(super) fn may_be_met(&self, at_node: impl Fn(usize) -> Option<bool>) -> bool {
        let (mut sides, mut recalled) = (Vec::<Sides>::new(), self.state.recalled.iter());
        let up_to = |last: usize, holds: bool| Vec::from_iter(holds.then_some([0, last]));
        for (own, node) in self.program.nodes.iter().enumerate() {
            let of = |term: Term, is_negated: bool| &term.negated_if(is_negated).of(&sides)[..];
            let own = match *node {
                Node::True => [true, false].map(|it| up_to(UNBOUNDED, it)),
                Node::Atom(..) => {
                    [false, true].map(|it| up_to(UNBOUNDED, at_node(own) != Some(it)))
                }
                Node::And(f, g) => {
                    [both(of(f, false), of(g, false)), tidied([of(f, true), of(g, true)].concat())]
                }
                Node::Xor(f, g) => [true, false].map(|differ| {
                    tidied([false, true].map(|it| both(of(f, it), of(g, it != differ))).concat())
                }),
                Node::Window(window, stay, goal) => {
                    let earlier = match window.is_past {
                        false => Sides::default(),
                        true if self.program.is_settled[own] => {
                            [(); 2].map(|()| self.history.ahead(own).collect())
                        }
                        true => {
                            let [held, failed] = &recalled.next().expect("each has an entry").1;
                            let last = if window.to == UNBOUNDED { UNBOUNDED } else { 0 };
                            [self.may_hold(held, &sides), !self.may_hold(failed, &sides)]
                                .map(|it| up_to(last, it))
                        }
                    };
                    sides_of_window(window, [stay, goal], [&earlier[0], &earlier[1]], &sides)
                }
            };
            sides.push(own);
        }
        self.may_hold(&self.state.asked, &sides)
    }

    fn may_hold(&self, residual: &Residual, sides: &[Sides]) -> bool {
        let may_hold = |Obligation { window: term, from, to }| {
            let (window, stay, goal) = self.program.window(term.node);
            let own = sides_of_window(Window { from, to, ..window }, [stay, goal], [&[]; 2], sides);
            own[usize::from(term.is_negated)].first().is_some_and(|it| it[0] == 0)
        };
        residual.evaluate([false, true], may_hold, [bool::bitor, bool::bitand])
    }
}
