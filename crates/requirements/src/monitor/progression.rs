//! What is left to ask after one more row, after Bacchus and Kabanza, "Using temporal logics to express search
//! control knowledge for planning".

use std::ops::{BitAnd, BitOr};

use omegakit_automata_core::Limit;
use omegakit_logic::internal::UNBOUNDED;
use omegakit_support::Meter;

use super::program::{Node, Program, Term};
use super::residual::{Obligation, Residual};

/// All that the unsettled nodes have to know of the rows so far.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub(super) asked: Residual,
    /// For each past operator over the future: its node, what makes it recall `true`, and what `false`.
    pub(super) recalled: Vec<(usize, [Residual; 2])>,
}

impl State {
    pub(super) fn initial(program: &Program) -> Self {
        let window = Term { node: program.nodes.len() - 1, is_negated: false };
        let recalled = |(own, node): (usize, &Node)| match node {
            Node::Window(window, ..) if window.is_past && !program.is_settled[own] => {
                Some((own, [window.is_weak, !window.is_weak].map(Residual::constant)))
            }
            _ => None,
        };
        Self {
            asked: Residual::of(Obligation { window, from: 0, to: 0 }),
            recalled: program.nodes.iter().enumerate().filter_map(recalled).collect(),
        }
    }

    pub(super) fn size(&self) -> usize {
        self.asked.size()
            + self.recalled.iter().flat_map(|it| &it.1).map(|it| 1 + it.size()).sum::<usize>()
    }

    /// Whether the rows so far, as a finite word, satisfy the formula.
    pub(super) fn may_end(&self, program: &Program) -> bool {
        let is_excused =
            |it: Obligation| program.window(it.window.node).0.is_weak != it.window.is_negated;
        self.asked.evaluate([false, true], is_excused, [bool::bitor, bool::bitand])
    }

    /// The state after a row in which the settled nodes have these `values`.
    pub(super) fn after(
        &self,
        program: &Program,
        values: &[bool],
        meter: &mut Meter,
    ) -> Result<Self, Limit> {
        let mut step = Step { program, now: Vec::with_capacity(program.nodes.len()), meter };
        let (mut earlier, mut recalled) = (self.recalled.iter(), Vec::new());
        for (own, node) in program.nodes.iter().enumerate() {
            let both = match *node {
                _ if program.is_settled[own] => [values[own], !values[own]].map(Residual::constant),
                Node::Window(window, stay, goal) if window.is_past => {
                    let before = &earlier.next().expect("each has an entry").1;
                    let mut value = |is_negated: bool| {
                        let last = step.progressed(&before[usize::from(is_negated)])?;
                        let goal = (window.from == 0).then_some(goal);
                        step.unfolded(goal, stay, last, is_negated)
                    };
                    let both = [value(false)?, value(true)?];
                    let kept = [false, true].map(|it| match window.to {
                        UNBOUNDED => both[usize::from(it)].clone().tidied(),
                        _ => step.value(goal, it).tidied(),
                    });
                    recalled.push((own, kept));
                    both
                }
                _ => [step.of_node(own, false)?, step.of_node(own, true)?],
            };
            step.now.push(both);
        }
        Ok(Self { asked: step.progressed(&self.asked)?.tidied(), recalled })
    }
}

struct Step<'a> {
    program: &'a Program,
    /// For each node so far, what makes it hold at this row, and what makes it fail.
    now: Vec<[Residual; 2]>,
    meter: &'a mut Meter,
}

impl Step<'_> {
    fn value(&self, term: Term, is_negated: bool) -> Residual {
        term.negated_if(is_negated).of(&self.now).clone()
    }

    fn of_node(&mut self, node: usize, is_negated: bool) -> Result<Residual, Limit> {
        self.meter.tick(32)?;
        let residual = match self.program.nodes[node] {
            Node::And(f, g) => {
                self.value(f, is_negated).join(self.value(g, is_negated), is_negated, self.meter)?
            }
            Node::Xor(f, g) => {
                let mut case = |it: bool| {
                    self.value(f, it).join(self.value(g, it == is_negated), false, self.meter)
                };
                let cases = [case(false)?, case(true)?];
                let [one, other] = cases;
                one.join(other, true, self.meter)?
            }
            Node::Window(window, ..) => self.of_window(Obligation {
                window: Term { node, is_negated },
                from: window.from,
                to: window.to,
            })?,
            Node::True | Node::Atom(..) => unreachable!("it is settled"),
        };
        Ok(residual.tidied())
    }

    /// `goal | (stay & rest)`, or its negation, of which `rest` is then a part.
    fn unfolded(
        &mut self,
        goal: Option<Term>,
        stay: Term,
        rest: Residual,
        is_negated: bool,
    ) -> Result<Residual, Limit> {
        let waits = self.value(stay, is_negated).join(rest, is_negated, self.meter)?;
        let Some(goal) = goal else { return Ok(waits) };
        self.value(goal, is_negated).join(waits, !is_negated, self.meter)
    }

    fn of_window(&mut self, due: Obligation) -> Result<Residual, Limit> {
        self.meter.tick(32)?;
        let ((_, stay, goal), is_negated) =
            (self.program.window(due.window.node), due.window.is_negated);
        let rest = match due.to {
            0 => Residual::constant(is_negated),
            UNBOUNDED => Residual::of(due),
            to => Residual::of(Obligation { from: due.from.saturating_sub(1), to: to - 1, ..due }),
        };
        self.unfolded((due.from == 0).then_some(goal), stay, rest, is_negated)
    }

    fn progressed(&mut self, residual: &Residual) -> Result<Residual, Limit> {
        let mut all = Residual::constant(true);
        for clause in &residual.0 {
            let mut any = Residual::constant(false);
            for cube in clause {
                let mut each = Residual::constant(true);
                for &obligation in cube {
                    each = each.join(self.of_window(obligation)?, false, self.meter)?;
                }
                any = any.join(each, true, self.meter)?;
            }
            all = all.join(any, false, self.meter)?;
        }
        Ok(all)
    }
}
