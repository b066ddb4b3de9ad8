//! A circuit that runs beside another and guesses why a formula holds, after Clarke, Grumberg and Hamaguchi,
//! "Another look at LTL model checking".
//!
//! A *promise* is a formula that must hold from the next step on. Each has an input that makes it and a latch that
//! recalls it, and a constraint keeps it in the next step.

use omegakit_automata_core::Limit;
use omegakit_automata_core::internal::{Cell, Gates, Netlist, Wire};
use omegakit_logic::internal::{Id, Node, Pool};
use omegakit_support::Numbering;
use rustc_hash::FxHashMap;

/// Its runs that always meet the constraints, and meet each fairness condition again and again, are those of
/// the circuit that satisfy the formula.
pub(super) struct Tableau {
    /// Its first inputs are those of the circuit.
    pub(super) gates: Gates,
    pub(super) inputs: usize,
    pub(super) constraints: Vec<Wire>,
    pub(super) fairness: Vec<Wire>,
}

impl Tableau {
    /// `signals` has the wire in `circuit` of each proposition of the pool.
    pub(super) fn new(
        circuit: &Netlist,
        signals: &[Wire],
        pool: &mut Pool,
        root: Id,
    ) -> Result<Self, Limit> {
        let roots = [&[root], &pool.definitions(&[root], true)[..]].concat();
        let closure = pool.closure(&roots);
        pool.meter.tick(32 * closure.len() + 8 * circuit.gates.cells().len())?;
        let mut promises = Numbering::<Id>::default();
        for &id in &closure {
            match pool.node(id) {
                Node::Constant(_) | Node::Literal(..) | Node::And(_) | Node::Or(_) => {}
                Node::Next(later) => _ = promises.number(later),
                _ => _ = promises.number(id),
            }
        }
        // The hidden propositions of past operators are guessed too, by inputs before those of the promises.
        let given = circuit.inputs.len() as u32;
        let own = given + pool.hidden_count() as u32;
        let inputs = own as usize + promises.keys().len();
        let (mut gates, copies) = circuit.gates.with_inputs(inputs, &Vec::from_iter(0..given));
        let signals = signals.iter().map(|it| it.among(&copies));
        let signals = Vec::from_iter(signals.chain((given..own).map(|it| gates.input(it))));
        let made = Vec::from_iter((own..inputs as u32).map(|it| gates.input(it)));
        let promise = |id: Id| made[promises.find(id).expect("it has been numbered") as usize];
        let (mut values, mut fairness) = (FxHashMap::<Id, Wire>::default(), Vec::new());
        for &id in &closure {
            let node = pool.node(id);
            let operands = Vec::from_iter(node.clone().operands().iter().map(|it| values[it]));
            let value = match node {
                Node::Constant(value) => Wire::FALSE.negated_if(value),
                Node::Literal(proposition, value) => {
                    signals[proposition as usize].negated_if(!value)
                }
                Node::And(_) => gates.all(operands),
                Node::Or(_) => gates.any(operands),
                Node::Next(later) => promise(later),
                Node::Until(..) | Node::WeakUntil(..) => {
                    fairness.extend(
                        matches!(node, Node::Until(..))
                            .then(|| (promise(id), gates.or(operands[1], !promise(id)))),
                    );
                    let waits = gates.and(operands[0], promise(id));
                    gates.or(operands[1], waits)
                }
                Node::Release(..) | Node::StrongRelease(..) => {
                    fairness.extend(
                        matches!(node, Node::StrongRelease(..))
                            .then(|| (promise(id), gates.or(operands[0], !promise(id)))),
                    );
                    let goes_on = gates.or(operands[0], promise(id));
                    gates.and(operands[1], goes_on)
                }
            };
            values.insert(id, value);
        }
        let has_started = gates.latch();
        gates.connect(has_started, Wire::TRUE);
        // One constraint for each conjunct keeps their diagrams apart. A `G` that holds at the start is an invariant,
        // and only the promises that some constraint can ask for get latches.
        let mut duties = Vec::from_iter(roots.iter().map(|&root| (!has_started, root)));
        let mut constraints = Vec::new();
        let (mut asking, mut is_seen) = (Vec::new(), vec![false; gates.cells().len()]);
        while let Some((is_due, id)) = duties.pop() {
            pool.meter.tick(16)?;
            let demand = match (pool.node(id), pool.under_always(id)) {
                (Node::And(operands), _) => {
                    duties.extend(operands.iter().map(|&it| (is_due, it)));
                    continue;
                }
                (_, Some(body)) if is_due == !has_started || is_due == Wire::TRUE => {
                    duties.push((Wire::TRUE, body));
                    continue;
                }
                (_, Some(body)) => {
                    duties.push((is_due, body));
                    promise(id)
                }
                _ => values[&id],
            };
            constraints.push(gates.or(!is_due, demand));
            asking.push(demand);
            while let Some(wire) = asking.pop() {
                match gates.cells()[wire.cell()] {
                    _ if std::mem::replace(&mut is_seen[wire.cell()], true) => {}
                    Cell::And(left, right) => asking.extend([left, right]),
                    Cell::Input(number) if number >= own => {
                        let latch = gates.latch();
                        gates.connect(latch, Wire::of(wire.cell()));
                        duties.push((latch, promises.keys()[(number - own) as usize]));
                    }
                    _ => {}
                }
            }
        }
        let fairness =
            fairness.into_iter().filter(|(made, _)| is_seen[made.cell()]).map(|it| it.1).collect();
        Ok(Self { gates, inputs, constraints, fairness })
    }
}
