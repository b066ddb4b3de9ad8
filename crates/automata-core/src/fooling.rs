//! A proof, in a few microseconds, that a tiny automaton has no state to spare.
//!
//! Reductions take a hundred times as long to find that out by failing. The proof is a *fooling set*: an accepted word
//! for each state, with a place in it, such that no automaton can be in the same state at two of the places, because
//! it could then change from one word to the other and accept a wrong one. Sets of states are bits.

use crate::Automaton;
use crate::internal::{Graph, Term};

const MOST_STATES: usize = 16;
/// The sets of states that are tried for the past and for the future of a place.
const MOST_SETS: usize = 48;
const MOST_TRIALS: usize = 256;
const MOST_LINKS: usize = 256;

/// Bit `v` of entry `i` is the value of proposition `i` in the valuation `v`.
const COLUMNS: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// For each state, a set of states.
type Steps = [u16; MOST_STATES];

/// A place in an accepted word.
#[derive(Clone, Copy)]
struct Place {
    /// The states that the word up to there may lead to.
    past: u16,
    /// The states that may accept the rest.
    future: u16,
    /// A letter that repeats there so often that any automaton has a cycle on it, where the place then is.
    repeated: Option<usize>,
    /// Whether it repeats for ever, so that the cycle accepts.
    is_endless: bool,
    /// Whether it is before the first letter, where an only initial state must accept every word of the language.
    is_start: bool,
}

struct Tiny<'a> {
    graph: &'a Graph,
    /// The letters of each label.
    truths: Vec<u64>,
    /// One letter of each class that the edges tell apart, with its steps forwards and backwards.
    letters: Vec<(u64, [Steps; 2])>,
    /// For some words, the states that accept them.
    futures: Vec<u16>,
}

/// Whether every automaton with the same language has at least as many states, if it has no `Fin` in its condition and
/// no more initial states. A no means only that there is no quick proof.
#[must_use]
pub fn has_fewest_states(automaton: &Automaton) -> bool {
    let Some(mut tiny) = Tiny::of(&automaton.0) else { return false };
    tiny.places().is_some_and(|places| tiny.is_fooled(&places))
}

fn members(set: u16) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

fn image(steps: &Steps, set: u16) -> u16 {
    members(set).fold(0, |all, state| all | steps[state])
}

fn closure(steps: &Steps, mut set: u16) -> u16 {
    let mut newest = set;
    while newest != 0 {
        newest = image(steps, newest) & !set;
        set |= newest;
    }
    set
}

impl<'a> Tiny<'a> {
    fn of(graph: &'a Graph) -> Option<Self> {
        let (header, links) = (&graph.header, graph.links.items());
        let (names, is_named) =
            (header.alphabet.names().len(), !header.alphabet.is_propositional());
        if graph.state_count() > MOST_STATES
            || links.len().max(header.labels.count()) > MOST_LINKS
            || names > if is_named { 64 } else { COLUMNS.len() }
            || header.is_finite
            || header.formula().0.iter().any(|term| matches!(term, Term::Fin(_)))
        {
            return None;
        }
        let truths = header.labels.evaluate(|it| if is_named { 1 << it } else { COLUMNS[it] });
        let labels = || links.iter().map(|link| truths[link.label.index()]);
        let (mut open, mut letters) = (labels().fold(0, |any, it| any | it), Vec::new());
        while open != 0 {
            let letter = 1 << open.trailing_zeros();
            open &= !labels().fold(!0, |all, it| all & if it & letter == 0 { !it } else { it });
            let mut steps = [[0; MOST_STATES]; 2];
            for (source, link) in graph.links.entries() {
                if truths[link.label.index()] & letter != 0 {
                    steps[0][source as usize] |= 1 << link.target;
                    steps[1][link.target as usize] |= 1 << source;
                }
            }
            letters.push((letter, steps));
        }
        Some(Self { graph, truths, letters, futures: Vec::new() })
    }

    /// The states that accept a word of only these two letters, in which both recur.
    fn lasting(&self, one: usize, other: usize) -> u16 {
        let (one, other) = (&self.letters[one], &self.letters[other]);
        let [forwards, backwards]: [Steps; 2] =
            [0, 1].map(|way| std::array::from_fn(|it| one.1[way][it] | other.1[way][it]));
        let (mut found, mut seen) = (0, 0);
        for state in 0..self.graph.state_count() {
            if seen >> state & 1 == 1 || forwards[state] == 0 {
                continue;
            }
            let ancestors = closure(&backwards, 1 << state);
            let component = closure(&forwards, 1 << state) & ancestors;
            seen |= component;
            let inner = |letters: u64| {
                let links = members(component).flat_map(|it| &self.graph.links[it as u32]);
                links.filter(move |link| {
                    component >> link.target & 1 == 1
                        && self.truths[link.label.index()] & letters != 0
                })
            };
            let header = &self.graph.header;
            if [one.0, other.0].iter().all(|&letter| inner(letter).next().is_some())
                && header.formula().holds(|atom| {
                    inner(one.0 | other.0).any(|link| atom.holds(&header.marks[link.marks]))
                })
            {
                found |= ancestors;
            }
        }
        found
    }

    /// Some of the sets that words lead to from `sets`, forwards if `way` is 0 and else backwards.
    fn reached(&self, mut sets: Vec<u16>, way: usize) -> Vec<u16> {
        let mut next = 0;
        while let Some(&set) = sets.get(next).filter(|_| sets.len() < MOST_SETS) {
            for (_, steps) in &self.letters {
                let image = image(&steps[way], set);
                sets.extend((image != 0 && !sets.contains(&image)).then_some(image));
            }
            next += 1;
        }
        sets
    }

    /// For each state, places where a run can be in it.
    fn places(&mut self) -> Option<Vec<Vec<Place>>> {
        let constant = Vec::from_iter((0..self.letters.len()).map(|it| self.lasting(it, it)));
        let mut seeds = constant.clone();
        omegakit_support::sort_unique(&mut seeds);
        let start = self.graph.initial.iter().fold(0, |all, state| all | 1 << state);
        let mut pasts = self.reached(vec![start], 0);
        self.futures = self.reached(seeds, 1);
        // Small sets are the likeliest to miss one another.
        for sets in [&mut pasts, &mut self.futures] {
            sets.sort_by_key(|it| it.count_ones());
        }
        let own = |state: usize| {
            let has_it = |set: &u16| set >> state & 1 == 1;
            let past = pasts.iter().copied().find(has_it)?;
            let mut places = Vec::<Place>::new();
            for future in self.futures.iter().copied().filter(has_it) {
                if places.iter().all(|it| it.future & !future != 0) {
                    let is_start = start == 1 << state;
                    places.push(Place {
                        past,
                        future,
                        repeated: None,
                        is_endless: false,
                        is_start,
                    });
                }
            }
            let plain = *places.first()?;
            for (letter, (_, [forwards, backwards])) in self.letters.iter().enumerate() {
                if has_it(&forwards[state]) {
                    let is_endless = has_it(&constant[letter]);
                    let future = if is_endless { constant[letter] } else { plain.future };
                    let (past, future) = (closure(forwards, past), closure(backwards, future));
                    let repeated = Some(letter);
                    places.push(Place { past, future, repeated, is_endless, is_start: false });
                }
            }
            Some(places)
        };
        (0..self.graph.state_count()).map(own).collect()
    }

    /// Whether an automaton that is in one state at both places accepts a word that this one rejects.
    fn conflict(&self, one: Place, other: Place) -> bool {
        // Without `Fin`, an accepting cycle still accepts if a run takes another in turn with it.
        let mixes_badly = |one: Place, other: Place| match (one.repeated, other.repeated) {
            (Some(x), Some(y)) if one.is_endless => one.past & self.lasting(x, y) == 0,
            _ => false,
        };
        let accepts_more = |one: Place, other: Place| {
            let is_new = |future: &u16| future & one.past != 0 && future & other.past == 0;
            is_new(&one.future) || one.is_start && self.futures.iter().any(is_new)
        };
        let orders = [(one, other), (other, one)];
        orders.iter().any(|it| accepts_more(it.0, it.1))
            || orders.iter().any(|it| mixes_badly(it.0, it.1))
    }

    /// Whether backtracking finds one of its `places` for each state so that all conflict with one another.
    fn is_fooled(&self, places: &[Vec<Place>]) -> bool {
        let (mut chosen, mut next) = (Vec::<usize>::new(), 0);
        for _ in 0..MOST_TRIALS {
            let Some(own) = places.get(chosen.len()) else { return true };
            let fits = |place: Place| {
                chosen.iter().zip(places).all(|(&it, earlier)| self.conflict(earlier[it], place))
            };
            next = match own.get(next) {
                Some(&place) if fits(place) => {
                    chosen.push(next);
                    0
                }
                Some(_) => next + 1,
                None => match chosen.pop() {
                    Some(last) => last + 1,
                    None => return false,
                },
            };
        }
        false
    }
}
