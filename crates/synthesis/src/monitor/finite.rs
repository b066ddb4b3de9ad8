//! The monitor of a formula on finite words: a wire tells in each step whether the word so far satisfies it.
//!
//! Boolean operators become gates. `G` and `F` of a bounded formula look at the last few letters, and each other
//! part gets its minimal deterministic automaton.

use omegakit_automata_core::internal::{AsGraph, Gates, Link, Wire, bits_for};
use omegakit_automata_core::{Alphabet, Automaton, Budget, Error, Limit};
use omegakit_logic::internal::subformulas;
use omegakit_logic::{Binary, Formula, Unary, View};
use omegakit_ltl::translate_finite;
use omegakit_support::{Meter, Numbering};
use rustc_hash::{FxHashMap, FxHashSet};

use super::condition::{Conditions, Event};
use super::history::{History, Memory};
use super::skeleton::labels;
use super::{MOST_DEPTH, Monitor};

/// Further ahead than this, an automaton counts with fewer latches than the letters need.
const MOST_LOOKAHEAD: u32 = 12;

impl Monitor {
    /// The words with a prefix that satisfies `formula`, whose propositions are those of `alphabet`.
    pub(crate) fn of_prefix(
        formula: &Formula,
        alphabet: &Alphabet,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let mut builder = Builder::new(formula, alphabet, budget);
        let whole =
            Claim { node: builder.nodes.len() - 1, value: true, start: 0, is_always: false };
        let (holds, mut conditions) = (builder.holds(whole, MOST_DEPTH)?, Conditions::new(budget));
        Ok(Self { goal: conditions.of(Event::Once(holds))?, gates: builder.gates, conditions })
    }
}

/// That a subformula has a value at the position `start`, if the word has that one, and perhaps at all later ones.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Claim {
    node: usize,
    value: bool,
    start: u32,
    is_always: bool,
}

struct Builder<'a> {
    nodes: Vec<(&'a Formula, [usize; 2])>,
    /// `None` for a node that is not bounded.
    lookaheads: Vec<Option<u32>>,
    alphabet: &'a Alphabet,
    gates: Gates,
    history: History,
    /// The value of a bounded node so many positions before the last.
    values: FxHashMap<(usize, u32), Wire>,
    known: FxHashMap<Claim, Wire>,
    automata: FxHashMap<Formula, Automaton>,
    meter: Meter,
}

impl<'a> Builder<'a> {
    fn new(formula: &'a Formula, alphabet: &'a Alphabet, budget: &Budget) -> Self {
        let (nodes, mut lookaheads) = (subformulas(formula), Vec::<Option<u32>>::new());
        for &(formula, [left, right]) in &nodes {
            lookaheads.push(match formula.view() {
                View::Constant(_) | View::Atom(_) => Some(0),
                View::Unary(Unary::Not, _) => lookaheads[left],
                View::Unary(Unary::Next | Unary::StrongNext, _) => {
                    lookaheads[left].map(|it| it + 1).filter(|&it| it <= MOST_LOOKAHEAD)
                }
                View::Binary(
                    Binary::And | Binary::Or | Binary::Implies | Binary::Iff | Binary::Xor,
                    ..,
                ) => lookaheads[left].zip(lookaheads[right]).map(|(one, other)| one.max(other)),
                _ => None,
            });
        }
        let (gates, history) = (Gates::new(alphabet.names().len()), History::new(Memory::Signals));
        let (values, known, automata) = Default::default();
        Self {
            nodes,
            lookaheads,
            alphabet,
            gates,
            history,
            values,
            known,
            automata,
            meter: Meter::new(budget),
        }
    }

    /// The wire that tells whether the word so far meets `whole`.
    fn holds(&mut self, whole: Claim, depth: u32) -> Result<Wire, Error> {
        if let Some(&wire) = self.known.get(&whole) {
            return Ok(wire);
        }
        let (mut open, mut seen, mut demands, mut failures) =
            (vec![whole], FxHashSet::default(), Vec::new(), Vec::new());
        while let Some(claim) = open.pop() {
            self.meter.tick(32)?;
            let (formula, [left, right]) = self.nodes[claim.node];
            let part = |node, value| Claim { node, value, ..claim };
            match (formula.view(), claim.value) {
                _ if !seen.insert(claim) => {}
                (View::Unary(Unary::Not, _), value) => open.push(part(left, !value)),
                (View::Binary(Binary::And, ..), value @ true)
                | (View::Binary(Binary::Or, ..), value @ false) => {
                    open.extend([part(right, value), part(left, value)]);
                }
                (View::Binary(Binary::Implies, ..), false) => {
                    open.extend([part(right, false), part(left, true)])
                }
                (View::Unary(Unary::Always, _), value @ true)
                | (View::Unary(Unary::Eventually, _), value @ false) => {
                    open.push(Claim { is_always: true, ..part(left, value) });
                }
                _ if self.lookaheads[claim.node].is_some() => {
                    self.watch(claim, &mut demands, &mut failures)?
                }
                (View::Unary(next @ (Unary::Next | Unary::StrongNext), _), value)
                    if !claim.is_always =>
                {
                    if (next == Unary::StrongNext) == value {
                        let [has_this, has_next] =
                            [0, 1].map(|it| self.has_position(claim.start + it));
                        demands.push(self.gates.or(!has_this, has_next));
                    }
                    open.push(Claim { start: claim.start + 1, ..part(left, value) });
                }
                _ => {
                    let (wire, has_start) =
                        (self.holds_once_started(claim, depth)?, self.has_position(claim.start));
                    demands.push(self.gates.or(!has_start, wire));
                }
            }
        }
        if !failures.is_empty() {
            let has_failed = self.gates.latch();
            let by_now = self.gates.any(failures.into_iter().chain([has_failed]));
            self.gates.connect(has_failed, by_now);
            demands.push(!by_now);
        }
        let wire = self.gates.all(demands);
        Ok(*self.known.entry(whole).or_insert(wire))
    }

    /// For a `claim` that is no conjunction.
    fn holds_once_started(&mut self, claim: Claim, depth: u32) -> Result<Wire, Error> {
        let (formula, [left, right]) = self.nodes[claim.node];
        match formula.view() {
            _ if claim.is_always || depth == 0 => self.by_automaton(claim),
            View::Binary(Binary::And | Binary::Or | Binary::Implies, ..)
            | View::Unary(Unary::Always | Unary::Eventually, _) => {
                Ok(!self.holds(Claim { value: !claim.value, ..claim }, depth - 1)?)
            }
            View::Binary(operator @ (Binary::Iff | Binary::Xor), ..) => {
                let one = self.holds(Claim { node: left, value: true, ..claim }, depth - 1)?;
                let other = self.holds(Claim { node: right, value: true, ..claim }, depth - 1)?;
                Ok(self.gates.xor(one, other).negated_if((operator == Binary::Iff) == claim.value))
            }
            _ => self.by_automaton(claim),
        }
    }

    fn has_position(&mut self, position: u32) -> Wire {
        self.history.has_passed(position, &mut self.gates)
    }

    /// A bounded claim `demands` something of the last positions, and `fails` for good at one whose lookahead is all there.
    fn watch(
        &mut self,
        claim: Claim,
        demands: &mut Vec<Wire>,
        failures: &mut Vec<Wire>,
    ) -> Result<(), Limit> {
        let lookahead = self.lookaheads[claim.node].unwrap_or_default();
        for ago in 0..=lookahead {
            let is_over = if claim.is_always {
                Wire::FALSE
            } else {
                self.has_position(claim.start + ago + 1)
            };
            let wires = [
                self.has_position(claim.start + ago),
                !is_over,
                self.value(claim.node, ago)?.negated_if(claim.value),
            ];
            let is_broken = self.gates.all(wires);
            if ago == lookahead { failures.push(is_broken) } else { demands.push(!is_broken) }
        }
        Ok(())
    }

    /// The value of a bounded node so many positions `ago`, if the word ends in this step.
    fn value(&mut self, root: usize, ago: u32) -> Result<Wire, Limit> {
        let mut stack = vec![(root, ago)];
        while let Some(&(node, ago)) = stack.last() {
            self.meter.tick(16)?;
            let (formula, [left, right]) = self.nodes[node];
            let needed = match formula.view() {
                View::Binary(..) => vec![(left, ago), (right, ago)],
                View::Unary(Unary::Not, _) => vec![(left, ago)],
                View::Unary(..) if ago > 0 => vec![(left, ago - 1)],
                _ => Vec::new(),
            };
            if let Some(&missing) = needed.iter().find(|it| !self.values.contains_key(it)) {
                stack.push(missing);
                continue;
            }
            let (operands, gates) =
                (Vec::from_iter(needed.iter().map(|it| self.values[it])), &mut self.gates);
            let wire = match (formula.view(), &operands[..]) {
                (View::Constant(value), _) => Wire::FALSE.negated_if(value),
                (View::Atom(name), _) => {
                    let input = gates
                        .input(self.alphabet.index_of(name).expect("the alphabet has it") as u32);
                    self.history.delay(input, ago, gates)
                }
                (View::Unary(operator, _), &[operand]) => {
                    operand.negated_if(operator == Unary::Not)
                }
                (View::Binary(Binary::And, ..), &[one, other]) => gates.and(one, other),
                (View::Binary(Binary::Or, ..), &[one, other]) => gates.or(one, other),
                (View::Binary(Binary::Implies, ..), &[one, other]) => gates.or(!one, other),
                (View::Binary(operator, ..), &[one, other]) => {
                    gates.xor(one, other).negated_if(operator == Binary::Iff)
                }
                (view, _) => Wire::FALSE.negated_if(matches!(view, View::Unary(Unary::Next, _))),
            };
            self.values.insert((node, ago), wire);
            stack.pop();
        }
        Ok(self.values[&(root, ago)])
    }

    /// The formula of `root` with a number in the place of each largest Boolean subformula, and the wires of those.
    fn skeleton(&mut self, root: usize) -> Result<(Formula, Vec<Wire>), Limit> {
        let (mut atoms, mut built, mut stack) =
            (Numbering::<Wire>::default(), FxHashMap::<usize, Formula>::default(), vec![root]);
        while let Some(&node) = stack.last() {
            self.meter.tick(64)?;
            let (formula, operands) = self.nodes[node];
            let arity = if matches!(formula.view(), View::Binary(..)) { 2 } else { 1 };
            let own = if self.lookaheads[node] == Some(0) {
                let wire = self.value(node, 0)?;
                let atom = if wire.cell() == 0 {
                    Formula::constant(false)
                } else {
                    Formula::atom(&atoms.number(Wire::of(wire.cell())).to_string())
                };
                if wire.is_negated() { !atom } else { atom }
            } else if let Some(&missing) =
                operands[..arity].iter().find(|it| !built.contains_key(it))
            {
                stack.push(missing);
                continue;
            } else {
                let operand = |position: usize| built[&operands[position]].clone();
                match formula.view() {
                    View::Unary(operator, _) => Formula::unary(operator, operand(0)),
                    View::Binary(operator, ..) => Formula::binary(operator, operand(0), operand(1)),
                    _ => formula.clone(),
                }
            };
            built.insert(node, own);
            stack.pop();
        }
        Ok((built[&root].clone(), atoms.into_keys()))
    }

    /// The state is kept in binary. The initial one has the code 0, and the last code is for a run that has ended.
    fn by_automaton(&mut self, claim: Claim) -> Result<Wire, Error> {
        let (skeleton, atoms) = self.skeleton(claim.node)?;
        let signed = if claim.value { skeleton } else { !skeleton };
        let formula = if claim.is_always { signed.always() } else { signed };
        if !self.automata.contains_key(&formula) {
            self.automata.insert(formula.clone(), translate_finite(&formula, self.meter.budget())?);
        }
        let (is_running, automaton) = (self.has_position(claim.start), &self.automata[&formula]);
        let (graph, gates) = (automaton.graph(), &mut self.gates);
        self.meter.tick(64 * automaton.edge_count())?;
        let mut states = Numbering::<u32>::default();
        graph
            .initial
            .iter()
            .copied()
            .chain(graph.states())
            .for_each(|state| _ = states.number(state));
        let sink = (!omegakit_automata_core::is_complete(automaton, self.meter.budget())?)
            .then_some(states.keys().len());
        let bits = Vec::from_iter(
            (0..bits_for(states.keys().len() + usize::from(sink.is_some()))).map(|_| gates.latch()),
        );
        let wires = labels(automaton, &atoms, gates);
        // The wire that tells that an edge is taken which `is_meant`.
        let taking = |is_meant: &dyn Fn(&Link) -> bool, gates: &mut Gates| {
            let mut in_state = |&state: &u32| {
                gates.any(
                    graph.links[state]
                        .iter()
                        .filter(|it| is_meant(it))
                        .map(|it| wires[it.label.index()]),
                )
            };
            let cases = Vec::from_iter(
                states.keys().iter().map(&mut in_state).chain(sink.map(|_| Wire::FALSE)),
            );
            gates.select(&bits, &cases)
        };
        for (position, &bit) in bits.iter().enumerate() {
            let has = |code: usize| code >> position & 1 == 1;
            let by_default = sink.is_some_and(has);
            let differs = taking(
                &|link| states.find(link.target).is_some_and(|it| has(it as usize) != by_default),
                gates,
            );
            let next = gates.and(is_running, differs.negated_if(by_default));
            gates.connect(bit, next);
        }
        Ok(taking(&|link| graph.is_final(link.target), gates))
    }
}
