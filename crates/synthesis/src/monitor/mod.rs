//! A deterministic automaton for a formula, as a circuit.
//!
//! The formula is [split](split) into a Boolean combination of small parts. Each part gets a few latches of its
//! own, so the circuit grows with the sum of the parts, where an explicit automaton would have their product.
//! What the formula asks of a run is then a [condition](condition) on which wires are true once, or again and again.

pub(crate) mod condition;
mod encoded;
mod finite;
mod history;
mod skeleton;
pub(crate) mod split;
mod subsets;

use std::ops::Not;

use omegakit_automata_core::{Automaton, Budget, Error};
use omegakit_bdd::Function;
use omegakit_logic::internal::{Id, Node, Pool};
use rustc_hash::FxHashMap;

use condition::{Conditions, Event};
use encoded::Encoded;
use history::History;
pub(crate) use history::Memory;
use omegakit_automata_core::internal::{AsGraph, Gates, LabelNode, Wire};
pub(crate) use skeleton::Skeletons;
use split::Splitter;

/// Boolean operators are split this deep, which bounds the recursion. What lies deeper is one part.
const MOST_DEPTH: u32 = 32;

/// Input `i` of the circuit is proposition `i` of the pool or automaton.
#[derive(Debug)]
pub(crate) struct Monitor {
    pub(crate) gates: Gates,
    pub(crate) conditions: Conditions,
    /// The runs on the words that satisfy the formula.
    pub(crate) goal: Function,
}

impl Monitor {
    /// The monitor of the conjunction of `parts`, with whichever of the `memories` needs the fewest latches.
    pub(crate) fn new(
        pool: &mut Pool,
        parts: &[Id],
        memories: &[Memory],
        skeletons: &mut Skeletons,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let build = |&memory| Builder::new(pool, memory, skeletons, budget).finish(parts);
        let monitors = memories.iter().map(build).collect::<Result<Vec<_>, _>>()?;
        Ok(monitors
            .into_iter()
            .min_by_key(|it| it.gates.latches.len())
            .expect("there is a kind of memory"))
    }

    /// The monitor of a deterministic parity automaton.
    pub(crate) fn of_parity(automaton: &Automaton, budget: &Budget) -> Result<Self, Error> {
        let (mut gates, mut conditions) =
            (Gates::new(automaton.alphabet().names().len()), Conditions::new(budget));
        let inputs = Vec::from_iter(
            (0..automaton.alphabet().names().len() as u32).map(|it| gates.input(it)),
        );
        let labels = label_wires(automaton, &inputs, &mut gates);
        let goal = Encoded::new(automaton.clone(), budget)?.build(
            &labels,
            Wire::TRUE,
            &mut gates,
            &mut conditions,
        )?;
        Ok(Self { gates, conditions, goal })
    }
}

/// The wire of each label of `automaton`, from that of each of its `propositions`.
fn label_wires(automaton: &Automaton, propositions: &[Wire], gates: &mut Gates) -> Vec<Wire> {
    let (labels, mut wires) = (&automaton.graph().header.labels, Vec::<Wire>::new());
    for label in labels.ids() {
        let operands = labels.operands(label).iter().map(|operand| wires[operand.index()]);
        wires.push(match labels.get(label) {
            LabelNode::Atom(proposition) => propositions[proposition],
            LabelNode::True | LabelNode::And(_) => gates.all(operands),
            LabelNode::False | LabelNode::Or(_) => gates.any(operands),
            LabelNode::Not(operand) => !wires[operand.index()],
        });
    }
    wires
}

struct Builder<'a> {
    splitter: Splitter<'a>,
    gates: Gates,
    history: History,
    conditions: Conditions,
    skeletons: &'a mut Skeletons,
    known: FxHashMap<Id, Function>,
    budget: &'a Budget,
}

impl<'a> Builder<'a> {
    fn new(
        pool: &'a mut Pool,
        memory: Memory,
        skeletons: &'a mut Skeletons,
        budget: &'a Budget,
    ) -> Self {
        let gates = Gates::new(pool.alphabet.names().len());
        Self {
            gates,
            splitter: Splitter::new(pool),
            history: History::new(memory),
            conditions: Conditions::new(budget),
            skeletons,
            known: FxHashMap::default(),
            budget,
        }
    }

    fn finish(mut self, parts: &[Id]) -> Result<Monitor, Error> {
        let goal = self.conjunction(parts, MOST_DEPTH)?;
        Ok(Monitor { gates: self.gates, conditions: self.conditions, goal })
    }

    fn conjunction(&mut self, parts: &[Id], depth: u32) -> Result<Function, Error> {
        // That a bounded part holds is an event, and so is that it fails. The second joins the other failures.
        let condition = |&part: &Id| match self.splitter.lookahead(part) {
            Some(_) => self.new_condition(!part, 0).map(Function::not),
            None => self.condition(part, depth),
        };
        let parts = parts.iter().map(condition).collect::<Result<Vec<_>, _>>()?;
        Ok(self.conditions.all(parts, &mut self.gates)?)
    }

    /// The runs on the words that satisfy `id`.
    fn condition(&mut self, id: Id, depth: u32) -> Result<Function, Error> {
        let plain = id.negated_if(id.is_negated());
        if !self.known.contains_key(&plain) {
            let condition = self.new_condition(plain, depth)?;
            self.known.insert(plain, condition);
        }
        Ok(self.known[&plain].negated_if(id.is_negated()))
    }

    fn new_condition(&mut self, id: Id, depth: u32) -> Result<Function, Error> {
        for is_dual in [false, true] {
            if depth > 0 && self.splitter.lookahead(id).is_none() {
                let parts = self.splitter.conjuncts(id.negated_if(is_dual))?;
                if parts.len() > 1 {
                    return Ok(self.conjunction(&parts, depth - 1)?.negated_if(is_dual));
                }
            }
        }
        let (mut id, mut start) = (id, 0);
        while let Node::Next(later) = self.splitter.pool.node(id) {
            (id, start) = (later, start + 1);
        }
        for is_dual in [false, true] {
            if let Some(event) = self.plain_event(id.negated_if(is_dual), start)? {
                return Ok(self.conditions.of(event)?.negated_if(is_dual));
            }
        }
        self.by_skeleton(id, start)
    }

    /// The event that `id` is from step `start` on, if it is `f`, `F f` or `G F f` for a bounded `f`.
    fn plain_event(&mut self, id: Id, start: u32) -> Result<Option<Event>, Error> {
        let pool = &*self.splitter.pool;
        let eventual = pool.under_eventually(id);
        let recurring = pool.under_always(id).and_then(|body| pool.under_eventually(body));
        let body = recurring.or(eventual).unwrap_or(id);
        let Some(lookahead) = self.splitter.lookahead(body) else { return Ok(None) };
        let (gates, history) = (&mut self.gates, &mut self.history);
        let value = history.value(self.splitter.pool, body, lookahead, gates, self.budget)?;
        if recurring.is_some() {
            return Ok(Some(Event::Often(value)));
        }
        let is_over = if eventual.is_some() {
            Wire::FALSE
        } else {
            history.has_passed(start + lookahead + 1, gates)
        };
        let value = history.starting_at(start + lookahead, value, gates);
        Ok(Some(Event::Once(gates.and(value, !is_over))))
    }

    fn by_skeleton(&mut self, id: Id, start: u32) -> Result<Function, Error> {
        let (skeleton, atoms) = self.skeletons.of(&mut self.splitter, id, self.budget)?;
        let delay =
            atoms.iter().filter_map(|&atom| self.splitter.lookahead(atom)).max().unwrap_or(0);
        let value = |&atom: &Id| {
            self.history.value(self.splitter.pool, atom, delay, &mut self.gates, self.budget)
        };
        let values = atoms.iter().map(value).collect::<Result<Vec<_>, _>>()?;
        let is_running = self.history.has_passed(start + delay, &mut self.gates);
        Ok(skeleton.build(&values, is_running, &mut self.gates, &mut self.conditions)?)
    }
}
