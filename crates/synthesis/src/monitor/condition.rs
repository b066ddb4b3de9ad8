//! Conditions on the runs of a circuit: Boolean functions of events.

use std::rc::Rc;

use omegakit_automata_core::{Budget, Limit};
use omegakit_bdd::{Bdd, Function};
use omegakit_support::{Numbering, sort_unique};
use rustc_hash::{FxHashMap, FxHashSet};

use omegakit_automata_core::internal::{Gates, Wire};

/// A Zielonka tree is first cut where it is this wide, and then where it is so many times wider.
const FIRST_WIDTH: usize = 4;
const WIDTH_GROWTH: usize = 3;

/// Something that happens in a run or does not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Event {
    /// The wire is true in some step. Safety and guarantee properties are such events, or their absence.
    Once(Wire),
    /// The wire is true infinitely often: a colour, in the terms of Emerson and Lei.
    Often(Wire),
}

impl Event {
    pub(crate) fn wire(self) -> Wire {
        let (Self::Once(wire) | Self::Often(wire)) = self;
        wire
    }
}

/// A child in the Zielonka tree: a largest set of colours on which the condition of its parent has the other value.
#[derive(Clone, Debug)]
pub(crate) struct Child {
    /// The colours of the parent that it lacks.
    pub(crate) dropped: Vec<u32>,
    /// The condition where those do not recur.
    pub(crate) condition: Function,
}

#[derive(Debug)]
pub(crate) struct Conditions {
    /// Variable `i` is event `i`.
    pub(crate) bdd: Bdd,
    events: Numbering<Event>,
    latches: FxHashMap<Wire, Wire>,
    children: FxHashMap<Function, Rc<[Child]>>,
}

impl Conditions {
    pub(crate) fn new(budget: &Budget) -> Self {
        let (events, latches, children) = Default::default();
        Self { bdd: Bdd::new(budget), events, latches, children }
    }

    pub(crate) fn event(&self, variable: u32) -> Event {
        self.events.keys()[variable as usize]
    }

    /// The events that `condition` depends on.
    pub(crate) fn events_of(&self, condition: Function) -> Vec<u32> {
        self.bdd.support([condition], self.events.keys().len()).ones().map(|it| it as u32).collect()
    }

    /// The condition that `event` happens.
    pub(crate) fn of(&mut self, event: Event) -> Result<Function, Limit> {
        match event.wire() {
            Wire::FALSE | Wire::TRUE => Ok(Function::constant(event.wire() == Wire::TRUE)),
            _ => self.bdd.variable(self.events.number(event)),
        }
    }

    /// A latch that tells whether `wire` was true in an earlier step.
    pub(crate) fn before(&mut self, wire: Wire, gates: &mut Gates) -> Wire {
        *self.latches.entry(wire).or_insert_with(|| {
            let latch = gates.latch();
            let by_now = gates.or(latch, wire);
            gates.connect(latch, by_now);
            latch
        })
    }

    /// `condition`, given whether some events happen.
    pub(crate) fn given(
        &mut self,
        condition: Function,
        events: &[u32],
        happen: bool,
    ) -> Result<Function, Limit> {
        let cube = self.bdd.cube(events.iter().map(|&event| (event, happen)))?;
        self.bdd.restrict(condition, cube)
    }

    /// The conjunction of `parts`. A game takes time exponential in its events, so those that can be one are joined.
    pub(crate) fn all(
        &mut self,
        parts: Vec<Function>,
        gates: &mut Gates,
    ) -> Result<Function, Limit> {
        let (mut never, mut once, mut finitely, mut rest) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for mut part in parts {
            for variable in self.events_of(part) {
                let happens = self.bdd.variable(variable)?;
                let (list, literal) = match self.event(variable) {
                    _ if part == Function::FALSE => break,
                    Event::Once(_) if self.bdd.implies(part, !happens)? => (&mut never, !happens),
                    Event::Once(_) if self.bdd.implies(part, happens)? => (&mut once, happens),
                    Event::Often(_) if self.bdd.implies(part, !happens)? => {
                        (&mut finitely, !happens)
                    }
                    _ => continue,
                };
                list.push(self.event(variable).wire());
                part = self.bdd.restrict(part, literal)?;
            }
            rest.push(part);
        }
        [&mut never, &mut once, &mut finitely].into_iter().for_each(sort_unique);
        if once.len() > 1 {
            for wire in &mut once {
                let earlier = self.before(*wire, gates);
                *wire = gates.or(earlier, *wire);
            }
        }
        rest.push(!self.of(Event::Once(gates.any(never)))?);
        rest.push(self.of(Event::Once(gates.all(once)))?);
        rest.push(!self.of(Event::Often(gates.any(finitely)))?);
        self.bdd.all(&mut rest)
    }

    /// Whether a run in which all colours of `condition` recur satisfies it.
    pub(crate) fn holds_with_all(&self, condition: Function) -> bool {
        self.bdd.holds(condition, |_| true)
    }

    /// The depth at which the Zielonka tree of `condition` is cut. Each step of `precision` leaves it some times
    /// wider. A tree that does not branch twice more below, as none of GR(1) does, is cheap enough to stay whole.
    pub(crate) fn cut_depth(
        &mut self,
        condition: Function,
        mut precision: usize,
    ) -> Result<usize, Limit> {
        // The conditions at some depth, each with the number of its nodes.
        let (mut level, mut wanted) = (FxHashMap::from_iter([(condition, 1usize)]), FIRST_WIDTH);
        for depth in 0.. {
            let width = level.values().fold(0, |all: usize, &nodes| all.saturating_add(nodes));
            if width >= wanted || level.is_empty() {
                if !self.branches_twice(level.keys().copied())? {
                    break;
                } else if precision == 0 {
                    return Ok(depth);
                }
                (precision, wanted) = (precision - 1, width.saturating_mul(WIDTH_GROWTH));
            }
            for (parent, nodes) in std::mem::take(&mut level) {
                for child in self.children(parent)?.iter() {
                    let count = level.entry(child.condition).or_default();
                    *count = nodes.saturating_add(*count);
                }
            }
        }
        Ok(usize::MAX)
    }

    fn branches_twice(&mut self, roots: impl Iterator<Item = Function>) -> Result<bool, Limit> {
        let (mut stack, mut seen) =
            (Vec::from_iter(roots.map(|root| (root, false))), FxHashSet::default());
        while let Some((condition, has_branched)) = stack.pop() {
            let children = self.children(condition)?;
            if has_branched && children.len() > 1 {
                return Ok(true);
            }
            let below =
                children.iter().map(|child| (child.condition, has_branched || children.len() > 1));
            stack.extend(below.filter(|&it| seen.insert(it)));
        }
        Ok(false)
    }

    /// The children of a condition on colours alone, in its Zielonka tree. A constant has none.
    pub(crate) fn children(&mut self, condition: Function) -> Result<Rc<[Child]>, Limit> {
        if let Some(known) = self.children.get(&condition) {
            return Ok(known.clone());
        }
        let holds = self.holds_with_all(condition);
        let (mut open, mut children) = (condition.negated_if(holds), Vec::new());
        // A colour on top whose lack decides is a child alone. The search below would be quadratic in a chain of those.
        while !open.is_constant() && self.bdd.node(open).low == Function::TRUE {
            let node = self.bdd.node(open);
            children.push(Child {
                condition: Function::constant(!holds),
                dropped: vec![node.variable],
            });
            open = node.high;
        }
        while open != Function::FALSE {
            // The greatest valuation in the order of words is a maximal one.
            let (mut rest, mut dropped) = (open, Vec::new());
            while !rest.is_constant() {
                let node = self.bdd.node(rest);
                dropped.extend((node.high == Function::FALSE).then_some(node.variable));
                rest = if node.high == Function::FALSE { node.low } else { node.high };
            }
            let subsets = self.bdd.cube(dropped.iter().map(|&colour| (colour, false)))?;
            open = self.bdd.and(open, !subsets)?;
            children.push(Child { condition: self.bdd.restrict(condition, subsets)?, dropped });
        }
        children.sort_by(|one, other| one.dropped.cmp(&other.dropped));
        Ok(self.children.entry(condition).or_insert(children.into()).clone())
    }
}
