//! Model checking of circuits, by the fixpoint of Emerson and Lei, run forwards on the product with a [`Tableau`].

use omegakit_automata_core::internal::{Netlist, Wire, netlist, suggestion};
use omegakit_automata_core::{Alphabet, Budget, Circuit, Error, Lasso, Letter, Limit};
use omegakit_bdd::{Diagram, Manager};
use omegakit_logic::internal::{Id, Pool};
use omegakit_ltl::Formula;
use omegakit_support::{Charged, Interner, Meter};
use rustc_hash::FxHashMap;

use super::tableau::Tableau;
use crate::diagrams::{Diagrams, Images};
use crate::signature::with_arithmetic;

/// So many nested disjunctions are searched case by case. That separates the guarantees of `A -> G & (B -> H)`.
const SPLIT_DEPTH: u32 = 2;

/// A run of `circuit` on which `formula` fails, if there is one.
///
/// # Errors
/// Fails if the formula has a name that the circuit lacks, or `budget` runs out.
///
/// # Complexity
/// Some fixpoints over decision diagrams of the latches and the temporal operators. States are not enumerated.
pub fn counterexample(
    circuit: &Circuit,
    formula: &Formula,
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    let formula = &with_arithmetic(formula, &Vec::from_iter(circuit.outputs().map(str::to_owned)));
    let (inside, (mut pool, root)) = (netlist(circuit), Pool::of(formula, budget)?);
    let signals = signals(inside, &pool.alphabet)?;
    for case in cases(&mut pool, !root)? {
        let tableau = Tableau::new(inside, &signals, &mut pool, case)?;
        if let Some([prefix, cycle]) = Product::new(&tableau, budget)?.fair_run()? {
            let word = run_on(circuit, &prefix, &cycle, budget)?;
            if formula.holds_within(&word, budget)? {
                return Err(Error::Internal("a counterexample satisfies its formula".into()));
            }
            return Ok(Some(word));
        }
    }
    Ok(None)
}

/// The wire of each name of `alphabet`.
pub(super) fn signals(circuit: &Netlist, alphabet: &Alphabet) -> Result<Vec<Wire>, Error> {
    let inputs =
        circuit.inputs.iter().zip(0..).map(|(name, it)| (name.as_str(), circuit.gates.input(it)));
    let all = Vec::from_iter(
        inputs.chain(circuit.outputs.iter().map(|(name, wire)| (name.as_str(), *wire))),
    );
    let wires = FxHashMap::from_iter(all.iter().copied());
    let missing = |name: &str| {
        let hint = suggestion(name, all.iter().map(|it| it.0));
        Error::Invalid(format!("the circuit has no signal `{}`{hint}", name.escape_debug()))
    };
    alphabet.names().map(|name| wires.get(name).copied().ok_or_else(|| missing(name))).collect()
}

/// Formulas whose disjunction is `root`.
fn cases(pool: &mut Pool, root: Id) -> Result<Vec<Id>, Limit> {
    let (mut open, mut found) = (vec![(root, 0)], Vec::new());
    while let Some((id, depth)) = open.pop() {
        let mut conjuncts = pool.conjuncts(id);
        let width = |&position: &usize| {
            if pool.class(conjuncts[position]).is_boolean {
                0
            } else {
                pool.disjuncts(conjuncts[position]).len()
            }
        };
        match (0..conjuncts.len())
            .max_by_key(width)
            .filter(|it| depth < SPLIT_DEPTH && width(it) > 1)
        {
            Some(widest) => {
                for disjunct in pool.disjuncts(conjuncts[widest]) {
                    conjuncts[widest] = disjunct;
                    open.push((pool.and(&conjuncts)?, depth + 1));
                }
            }
            None => found.push(id),
        }
    }
    Ok(found)
}

/// The value of each variable in one step.
type Move = Vec<bool>;

struct Product {
    manager: Manager,
    images: Images,
    next: Vec<(u32, Diagram)>,
    constraints: Vec<Diagram>,
    fairness: Vec<Diagram>,
}

impl Product {
    fn new(tableau: &Tableau, budget: &Budget) -> Result<Self, Limit> {
        let wires = [&tableau.constraints[..], &tableau.fairness].concat();
        let Diagrams { manager, roots: mut constraints, next } =
            Diagrams::new(&tableau.gates, tableau.inputs, &wires, budget)?;
        let mut fairness = constraints.split_off(tableau.constraints.len());
        fairness.extend(fairness.is_empty().then(|| manager.constant(true)));
        Ok(Self {
            images: Images::new(&manager, &next, &constraints)?,
            manager,
            next,
            constraints,
            fairness,
        })
    }

    /// The moves of a lasso that meets each fairness condition on its cycle.
    fn fair_run(&self) -> Result<Option<[Vec<Move>; 2]>, Limit> {
        let (any, mut stem) = (self.manager.constant(true), Vec::new());
        let mut states =
            self.images.search(&self.images.initial, &any, &any, |it| stem.push(it.clone()))?;
        // For each condition, the states by their distance from a move that meets it.
        let mut rings = vec![Vec::new(); self.fairness.len()];
        let (mut turn, mut unchanged) = (0, 0);
        while unchanged < rings.len() {
            let start = self.images.image(&states.and(&self.fairness[turn])?)?;
            rings[turn].clear();
            let after =
                self.images.search(&start, &any, &states, |it| rings[turn].push(it.clone()))?;
            if after.is(false) {
                return Ok(None);
            }
            unchanged = if after == states { unchanged + 1 } else { 0 };
            (states, turn) = (after, (turn + 1) % rings.len());
        }
        // Each of the states comes after each condition, so a walk backwards through all of them closes a cycle.
        let (mut current, mut moves, mut laps) =
            (self.pick(&states), Vec::new(), FxHashMap::default());
        let first = loop {
            if let Some(first) = laps.insert(self.state_of(&current)?, moves.len()) {
                break first;
            }
            for (rings, condition) in rings.iter().zip(&self.fairness) {
                current = self.walk_back(current, rings, &mut moves)?;
                current = self.move_into(&current, &states.and(condition)?)?;
                moves.push(current.clone());
            }
        };
        let (mut prefix, mut cycle) = (Vec::new(), moves.split_off(first));
        self.walk_back(current, &stem, &mut prefix)?;
        [&mut prefix, &mut cycle].into_iter().for_each(|it| it.reverse());
        Ok(Some([prefix, cycle]))
    }

    /// Goes from the state of `current` to the first of `rings`, and lists the moves, the last one first.
    fn walk_back(
        &self,
        mut current: Move,
        rings: &[Diagram],
        moves: &mut Vec<Move>,
    ) -> Result<Move, Limit> {
        let (state, mut distance) = (self.state_of(&current)?, 0);
        while !rings[distance].meets(&state)? {
            distance += 1;
        }
        for ring in rings[..distance].iter().rev() {
            current = self.move_into(&current, ring)?;
            moves.push(current.clone());
        }
        Ok(current)
    }

    /// One of `moves` that enters the state of `later`. There must be one.
    fn move_into(&self, later: &Move, moves: &Diagram) -> Result<Move, Limit> {
        let entering =
            self.next.iter().map(|(latch, next)| next.negated_if(!later[*latch as usize]));
        let mut demands = entering.chain(self.constraints.iter().cloned());
        Ok(self.pick(&demands.try_fold(moves.clone(), |all, it| all.and(&it))?))
    }

    fn pick(&self, moves: &Diagram) -> Move {
        self.manager.with_nodes(|bdd, order| {
            let mut values = vec![false; order.len()];
            bdd.witness(moves.function())
                .into_iter()
                .for_each(|place| values[order[place as usize] as usize] = true);
            values
        })
    }

    fn state_of(&self, values: &Move) -> Result<Diagram, Limit> {
        self.manager.cube(self.next.iter().map(|(latch, _)| (*latch, values[*latch as usize])))
    }
}

/// The word of `circuit` on the inputs of these moves. Latches that the formula does not see may need several laps to repeat.
fn run_on(
    circuit: &Circuit,
    prefix: &[Move],
    cycle: &[Move],
    budget: &Budget,
) -> Result<Lasso, Error> {
    let (mut latches, mut meter) = (vec![false; circuit.latch_count()], Meter::new(budget));
    let names = || circuit.inputs().chain(circuit.outputs());
    let (mut letters, mut laps) =
        (Charged::<Vec<Letter>>::new(budget), Charged::<Interner<bool>>::new(budget));
    let mut moves = prefix;
    loop {
        for values in moves {
            meter.tick(4 * netlist(circuit).gates.cells().len())?;
            let inputs = &values[..circuit.inputs().len()];
            let values = inputs.iter().copied().chain(circuit.step(&mut latches, inputs));
            letters
                .push(Letter::valuation(names().zip(values).filter(|it| it.1).map(|it| it.0)))?;
        }
        if let (lap, false) = laps.intern(&latches)? {
            let (prefix, cycle) = letters.split_at(prefix.len() + lap as usize * cycle.len());
            return Ok(Lasso::new(prefix.to_vec(), cycle.to_vec())?
                .shortened()
                .over(&Alphabet::propositions(names())?));
        }
        moves = cycle;
    }
}
