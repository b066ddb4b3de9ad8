//! Model checking of circuits on finite words.
//!
//! A circuit has finitely many states, so if it always wins, it does so within some number of steps. A SAT solver
//! proves that from the meaning of the formula alone, however many states those steps reach. Only the product of the
//! machine with an automaton can find a run that never wins, and it also serves circuits that take long to win.

use omegakit_automata_core::internal::{Cell, Netlist, Wire, netlist};
use omegakit_automata_core::{Alphabet, Budget, Circuit, Error, Lasso, Limit};
use omegakit_inclusion as inclusion;
use omegakit_logic::internal::subformulas;
use omegakit_logic::{Binary, Formula, Unary, View};
use omegakit_support::sat::{Literal, Solver};
use omegakit_support::{Charged, Race};
use rustc_hash::FxHashMap;

use super::check::signals;
use crate::signature::with_arithmetic;
use crate::winning_words;

/// A run of `circuit` of which no prefix satisfies `formula` as a finite word, if there is one.
///
/// # Errors
/// Fails if the formula has a name that the circuit lacks, or `budget` runs out.
///
/// # Complexity
/// For a circuit that wins within `k` steps, `k` calls of a SAT solver on `k²` copies of the formula. For others,
/// that of inclusion between its machine and the minimal automaton of the formula.
pub fn finite_counterexample(
    circuit: &Circuit,
    formula: &Formula,
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    let formula = &with_arithmetic(formula, &Vec::from_iter(circuit.outputs().map(str::to_owned)));
    let alphabet = Alphabet::propositions(formula.propositions())?;
    let wires = FxHashMap::from_iter(alphabet.names().zip(signals(netlist(circuit), &alphabet)?));
    let mut race = Race::new(budget);
    race.enter("unrolling", |budget| {
        steps_to_win(netlist(circuit), formula, &wires, budget).map(|_| Some(None))
    });
    race.enter("product", |budget| {
        let (machine, goal) = (circuit.to_automaton(budget)?, winning_words(formula, budget)?);
        let outcome = inclusion::check(machine, goal, &inclusion::Config::default(), budget)?;
        Ok(Some(outcome.counterexample().cloned()))
    });
    race.run()?.ok_or_else(|| Error::Internal("no engine has checked the circuit".into()))
}

/// The least number of steps within which every run has a prefix that satisfies `formula`. If there is none, only
/// `budget` ends the search.
fn steps_to_win(
    circuit: &Netlist,
    formula: &Formula,
    wires: &FxHashMap<&str, Wire>,
    budget: &Budget,
) -> Result<usize, Error> {
    let mut unrolling = Unrolling { solver: Solver::new(budget)?, gates: Charged::new(budget) };
    let (nodes, mut latches) =
        (subformulas(formula), vec![!Literal::TRUE; circuit.gates.latches.len()]);
    let mut word = FxHashMap::from_iter(wires.keys().map(|&name| (name, Vec::new())));
    let mut length = 0;
    while unrolling.solver.solve(&[], &[], false)? {
        let cells = unrolling.step(circuit, &latches)?;
        latches = circuit.gates.latches.iter().map(|it| read(&cells, it.next)).collect();
        word.iter_mut().for_each(|(name, values)| values.push(read(&cells, wires[name])));
        length += 1;
        let has_won = unrolling.holds(&nodes, &word, length)?;
        unrolling.solver.add([!has_won])?;
    }
    Ok(length)
}

fn read(cells: &[Literal], wire: Wire) -> Literal {
    if wire.is_negated() { !cells[wire.cell()] } else { cells[wire.cell()] }
}

/// The first steps of a circuit as clauses. Its models are the runs that have not won yet.
struct Unrolling {
    solver: Solver,
    gates: Charged<FxHashMap<[Literal; 2], Literal>>,
}

impl Unrolling {
    /// The value of each cell in one more step.
    fn step(&mut self, circuit: &Netlist, latches: &[Literal]) -> Result<Vec<Literal>, Limit> {
        let mut cells = Vec::new();
        for &cell in circuit.gates.cells() {
            cells.push(match cell {
                Cell::False => !Literal::TRUE,
                Cell::Input(_) => self.solver.variable()?,
                Cell::Latch(latch) => latches[latch as usize],
                Cell::And(left, right) => self.and(read(&cells, left), read(&cells, right))?,
            });
        }
        Ok(cells)
    }

    /// Whether the last of `nodes` holds on the `word`, which has the values of each name at so many positions.
    fn holds(
        &mut self,
        nodes: &[(&Formula, [usize; 2])],
        word: &FxHashMap<&str, Vec<Literal>>,
        length: usize,
    ) -> Result<Literal, Error> {
        let mut rows = Charged::<Vec<Literal>>::new(self.solver.meter.budget());
        for (number, &(formula, operands)) in nodes.iter().enumerate() {
            self.solver.meter.tick(length)?;
            rows.extend(std::iter::repeat_n(Literal::TRUE, length))?;
            let view = formula.view();
            let is_past = matches!(view, View::Unary(it, _) if it.is_past())
                || matches!(view, View::Binary(it, ..) if it.is_past());
            // Each position follows from its neighbour in the direction in which the operator looks.
            let mut neighbour = None;
            for at in (0..length).map(|it| if is_past { it } else { length - 1 - it }) {
                let [f, g] = operands.map(|it| rows[it * length + at]);
                let beside = |node: usize| neighbour.map(|it: usize| rows[node * length + it]);
                rows[number * length + at] = match view {
                    View::Atom(name) => word[name][at],
                    _ => self.value(view, [f, g], [beside(operands[0]), beside(number)])?,
                };
                neighbour = Some(at);
            }
        }
        Ok(rows[(nodes.len() - 1) * length])
    }

    /// The value of an operator on `f` and `g`. If the word has a neighbouring position, `f` is `shifted` there, and
    /// the operator has the value `rest`.
    fn value(
        &mut self,
        view: View<'_>,
        [f, g]: [Literal; 2],
        [shifted, rest]: [Option<Literal>; 2],
    ) -> Result<Literal, Error> {
        let (yes, no) = (Literal::TRUE, !Literal::TRUE);
        let [weak, strong] = [yes, no].map(|beyond| rest.unwrap_or(beyond));
        Ok(match view {
            View::Constant(true) => yes,
            View::Constant(false) => no,
            View::Unary(Unary::Not, _) => !f,
            View::Unary(Unary::Next | Unary::WeakYesterday, _) => shifted.unwrap_or(yes),
            View::Unary(Unary::StrongNext | Unary::Yesterday, _) => shifted.unwrap_or(no),
            View::Unary(Unary::Eventually | Unary::Once, _) => !self.and(!f, !strong)?,
            View::Unary(Unary::Always | Unary::Historically, _) => self.and(f, weak)?,
            View::Binary(Binary::And, ..) => self.and(f, g)?,
            View::Binary(Binary::Or, ..) => !self.and(!f, !g)?,
            View::Binary(Binary::Implies, ..) => !self.and(f, !g)?,
            View::Binary(Binary::Xor, ..) => self.xor(f, g)?,
            View::Binary(Binary::Iff, ..) => !self.xor(f, g)?,
            View::Binary(Binary::Until | Binary::Since, ..) => self.until(f, g, strong)?,
            View::Binary(Binary::WeakUntil, ..) => self.until(f, g, weak)?,
            View::Binary(Binary::Release | Binary::Triggered, ..) => !self.until(!f, !g, !weak)?,
            View::Binary(Binary::StrongRelease, ..) => !self.until(!f, !g, !strong)?,
            _ => return Err(Error::Invalid("this operator is for infinite words only".into())),
        })
    }

    fn until(&mut self, f: Literal, g: Literal, rest: Literal) -> Result<Literal, Limit> {
        let waits = self.and(f, rest)?;
        Ok(!self.and(!g, !waits)?)
    }

    fn xor(&mut self, f: Literal, g: Literal) -> Result<Literal, Limit> {
        let [both, neither] = [self.and(f, g)?, self.and(!f, !g)?];
        self.and(!both, !neither)
    }

    fn and(&mut self, left: Literal, right: Literal) -> Result<Literal, Limit> {
        self.solver.meter.tick(8)?;
        let (left, right) = (left.min(right), left.max(right));
        if left == !Literal::TRUE || left == !right {
            return Ok(!Literal::TRUE);
        } else if left == Literal::TRUE || left == right {
            return Ok(right);
        } else if let Some(&known) = self.gates.get(&[left, right]) {
            return Ok(known);
        }
        self.solver.meter.tick(64)?;
        let both = self.solver.variable()?;
        self.solver.add([!both, left])?;
        self.solver.add([!both, right])?;
        self.solver.add([both, !left, !right])?;
        self.gates.insert([left, right], both).map(|()| both)
    }
}

#[cfg(test)]
mod tests {
    use omegakit_automata_core::Letter;
    use omegakit_logic::internal::formula_with_past;
    use omegakit_support::within_steps;
    use omegakit_testkit::circuits::any_circuit;
    use omegakit_testkit::support::{config, propositions, unlimited};
    use proptest::prelude::*;

    use super::*;

    const NAMES: [&str; 4] = ["a", "b", "c", "d"];
    const LONGEST: usize = 4;

    /// Tries every continuation of `word`, up to `LONGEST` letters.
    fn latest_win(
        circuit: &Circuit,
        formula: &Formula,
        latches: &[bool],
        word: &[Letter],
    ) -> Option<usize> {
        if formula.holds_on_finite(word) {
            return Some(word.len());
        } else if word.len() == LONGEST {
            return None;
        }
        [[false, false], [false, true], [true, false], [true, true]].iter().try_fold(
            0,
            |latest, inputs| {
                let mut latches = latches.to_vec();
                let values = inputs.iter().copied().chain(circuit.step(&mut latches, inputs));
                let letter = Letter::valuation(values.zip(NAMES).filter(|it| it.0).map(|it| it.1));
                Some(latest.max(latest_win(
                    circuit,
                    formula,
                    &latches,
                    &[word, &[letter]].concat(),
                )?))
            },
        )
    }

    proptest! {
        #![proptest_config(config(1500))]

        #[test]
        fn the_unrolling_finds_the_latest_win(circuit in any_circuit(), body in formula_with_past(&propositions(&NAMES), 3), delay in 0..3) {
            let formula = (0..delay).fold(body, |it, _| Formula::unary(Unary::StrongNext, it));
            let wires = NAMES.into_iter().zip(signals(netlist(&circuit), &propositions(&NAMES))?).collect();
            let found = within_steps(&unlimited(), 1 << 16, |budget| steps_to_win(netlist(&circuit), &formula, &wires, budget))?;
            let expected = latest_win(&circuit, &formula, &vec![false; circuit.latch_count()], &[]);
            prop_assert_eq!(found.filter(|&it| it <= LONGEST), expected);
        }
    }
}
