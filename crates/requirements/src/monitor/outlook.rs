//! Whether some continuation can still satisfy a requirement.
//!
//! That is a question of satisfiability, and it comes up after each row. Nearly always some letter, repeated for
//! ever, is such a continuation whatever the past was, which a few operations on words of bits show. Where the
//! past matters, [timelines](super::timeline) try the same words and look for a deadline that is out of reach.
//! Only then a solver is asked.

use std::ops::{BitAnd, BitOr};

use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_logic::internal::{UNBOUNDED, Window};
use omegakit_logic::{Formula, Unary};
use omegakit_ltl::{Config, satisfy, satisfy_finite};
use omegakit_support::{Meter, Rng};

use super::history::History;
use super::program::{Node, Program, Term};
use super::progression::State;
use super::residual::{Obligation, Residual};
use super::signals::Signals;

/// For each node, on which of 64 constant words it holds at every position, and on which it fails at every one.
#[derive(Debug)]
pub(super) struct ConstantWords(Vec<[u64; 2]>);

impl ConstantWords {
    /// The letters are all that the `used` signals have, if those are few, and else a sample.
    pub(super) fn new(program: &Program, signals: &Signals, used: &[usize]) -> Self {
        let (mut letters, mut rng, mut stride) =
            (vec![0u64; signals.proposition_count()], Rng::new(0), 1usize);
        let is_sampled =
            used.iter().map(|&it| signals.value_count(it) as f64).product::<f64>() > 64.0;
        for &signal in used {
            let count = signals.value_count(signal);
            for word in 0..64 {
                // From few true signals to many.
                let sampled = usize::from(rng.below(63) < word) * (1 + rng.below(count - 1));
                let value = if is_sampled { sampled } else { word / stride % count };
                signals.holding(signal, value).for_each(|it| letters[it] |= 1 << word);
            }
            stride = stride.saturating_mul(count);
        }
        let mut this = Self(Vec::new());
        for node in &program.nodes {
            let sides = |term: Term| [false, true].map(|it| *term.negated_if(it).of(&this.0));
            let own = match *node {
                Node::True => [!0, 0],
                Node::Atom(_, proposition) => [letters[proposition], !letters[proposition]],
                Node::And(f, g) => [sides(f)[0] & sides(g)[0], sides(f)[1] | sides(g)[1]],
                Node::Xor(f, g) => {
                    let (f, g) = (sides(f), sides(g));
                    [f[0] & g[1] | f[1] & g[0], f[0] & g[0] | f[1] & g[1]]
                }
                Node::Window(window, stay, goal) => {
                    Self::of_window(window, sides(stay), sides(goal))
                }
            };
            this.0.push(own);
        }
        this
    }

    fn of_window(window: Window, stay: [u64; 2], goal: [u64; 2]) -> [u64; 2] {
        let only = |condition: bool, words: u64| if condition { words } else { 0 };
        let (is_due, is_future) = (window.from == 0, !window.is_past);
        let may_wait = window.is_weak && window.to == UNBOUNDED;
        [
            only(is_due, goal[0]) | only(is_future, stay[0] & (goal[0] | only(may_wait, !0))),
            only(is_future && !may_wait, goal[1]) | stay[1] & (goal[1] | only(!is_due, !0)),
        ]
    }

    /// The number of one that is a `continuation`. It tries the `likeliest` first.
    pub(super) fn among(&self, continuation: &Continuation<'_>, likeliest: u32) -> Option<u32> {
        let mut words = (0..u64::BITS).map(|it| (it + likeliest) % u64::BITS);
        words.find(|word| continuation.may_be_met(|node| Some(self.0[node][0] >> word & 1 == 1)))
    }

    /// Whether one of the words meets `asked`, whatever the past was.
    pub(super) fn meet(&self, asked: &Residual, program: &Program) -> bool {
        let sides = |term: Term| [false, true].map(|it| *term.negated_if(it).of(&self.0));
        let words = |Obligation { window: term, from, to }| {
            let (window, stay, goal) = program.window(term.node);
            Self::of_window(Window { from, to, ..window }, sides(stay), sides(goal))
                [usize::from(term.is_negated)]
        };
        asked.evaluate([0, !0], words, [u64::bitor, u64::bitand]) != 0
    }
}

/// Whether a window of the past has too many different contents to ask about each.
pub(super) fn is_long(window: Window) -> bool {
    (4..UNBOUNDED).contains(&window.to)
}

/// The rest of a run as a word of its own.
pub(super) struct Continuation<'a> {
    pub(super) program: &'a Program,
    pub(super) state: &'a State,
    pub(super) history: &'a History,
    pub(super) is_finite: bool,
}

impl Continuation<'_> {
    /// Whether one meets what the state asks. Unless it `is_exact`, it must do so whatever the long windows hold.
    pub(super) fn exists(&self, is_exact: bool, budget: &Budget) -> Result<bool, Error> {
        let mut builder =
            Builder { program: self.program, sides: Vec::new(), meter: Meter::new(budget) };
        let mut recalled = self.state.recalled.iter();
        for (own, node) in self.program.nodes.iter().enumerate() {
            let side = |term: Term, is_negated: bool| {
                term.negated_if(is_negated).of(&builder.sides).clone()
            };
            let sides = match *node {
                Node::True => [true, false].map(Formula::constant),
                Node::Atom(ref atom, _) => [atom.clone(), !atom.clone()],
                Node::And(f, g) => [side(f, false) & side(g, false), side(f, true) | side(g, true)],
                Node::Xor(f, g) => [false, true]
                    .map(|it| side(f, false) & side(g, !it) | side(f, true) & side(g, it)),
                Node::Window(window, ..) if !window.is_past => {
                    let term = |is_negated| Term { node: own, is_negated };
                    let whole =
                        |it| Obligation { window: term(it), from: window.from, to: window.to };
                    [builder.obligation(whole(false))?, builder.obligation(whole(true))?]
                }
                Node::Window(window, _, goal) if is_long(window) && !is_exact => [
                    side(goal, false) & Formula::constant(window.from == 0),
                    Formula::constant(false),
                ],
                Node::Window(..) if self.program.is_settled[own] => {
                    let always = [true, false].map(Formula::constant);
                    builder.past(own, &Vec::from_iter(self.history.ahead(own)), always)?
                }
                Node::Window(window, ..) => {
                    let [held, failed] = &recalled.next().expect("each has an entry").1;
                    let conditions = [builder.residual(held)?, builder.residual(failed)?];
                    builder.past(
                        own,
                        &[[0, if window.to == UNBOUNDED { UNBOUNDED } else { 0 }]],
                        conditions,
                    )?
                }
            };
            builder.sides.push(sides);
        }
        let asked = builder.residual(&self.state.asked)?;
        Ok(if self.is_finite {
            satisfy_finite(&asked, budget)?.is_some()
        } else {
            satisfy(&asked, &Config::default(), budget)?.model().is_some()
        })
    }
}

struct Builder<'a> {
    program: &'a Program,
    /// For each node so far, a formula that implies it, and one that implies its negation.
    sides: Vec<[Formula; 2]>,
    meter: Meter,
}

impl Builder<'_> {
    /// A formula that implies `term`, or one that `term` implies if that `is_wide`.
    fn bound(&self, term: Term, is_wide: bool) -> Formula {
        let side = term.negated_if(is_wide).of(&self.sides).clone();
        if is_wide { !side } else { side }
    }

    fn window(
        &mut self,
        window: Window,
        stay: Term,
        goal: &Formula,
        is_wide: bool,
    ) -> Result<Formula, Limit> {
        let stay = (stay != Term::TRUE).then(|| self.bound(stay, is_wide));
        window.formula(stay.as_ref(), goal, &mut self.meter)
    }

    fn obligation(
        &mut self,
        Obligation { window: term, from, to }: Obligation,
    ) -> Result<Formula, Limit> {
        let (window, stay, goal) = self.program.window(term.node);
        let goal = self.bound(goal, term.is_negated);
        let formula = self.window(Window { from, to, ..window }, stay, &goal, term.is_negated)?;
        Ok(if term.is_negated { !formula } else { formula })
    }

    fn residual(&mut self, residual: &Residual) -> Result<Formula, Limit> {
        let constants = [false, true].map(|it| Ok(Formula::constant(it)));
        residual.evaluate(
            constants,
            |it| self.obligation(it),
            [|f, g| Ok(f? | g?), |f, g| Ok(f? & g?)],
        )
    }

    /// The sides of the past window at `node`. It also holds in the `intervals` for as long as its `stay` does, if
    /// the first of the `conditions` holds at the start. The second implies that it does not.
    fn past(
        &mut self,
        node: usize,
        intervals: &[[usize; 2]],
        [held, failed]: [Formula; 2],
    ) -> Result<[Formula; 2], Limit> {
        let (window, stay, goal) = self.program.window(node);
        let (window, first) = (
            Window { is_weak: false, ..window },
            Formula::unary(Unary::WeakYesterday, Formula::constant(false)),
        );
        let mut side = |is_wide: bool, condition: Formula| {
            let mut any = self.window(window, stay, &self.bound(goal, is_wide), is_wide)?;
            let start = first.clone() & condition & self.bound(stay, is_wide);
            for &[from, to] in intervals {
                any = any | self.window(Window { from, to, ..window }, stay, &start, is_wide)?;
            }
            Ok::<_, Limit>(any)
        };
        Ok([side(false, held)?, !side(true, !failed)?])
    }
}
