//! A shorter condition over fewer sets, for the same states and edges.

use omegakit_automata_core::internal::{self, AsGraph, Atom, Formula, Term};
use omegakit_automata_core::{Automaton, Budget, Error, Limit};
use omegakit_support::{Charge, FixedBitSet, Meter, sort_unique};
use rustc_hash::FxHashMap;

use super::{recurring_marks, remarked};

/// The same automaton under a condition that is no longer and has no more sets.
///
/// Sets that mark the same edges on cycles become one, and those that mark all or none of them go.
/// So does a term that its neighbours imply. States keep their numbers.
///
/// # Errors
/// Fails if `budget` runs out.
///
/// # Complexity
/// Linear in the automaton, and quadratic in the condition.
///
/// ```
/// # use omegakit_automata_core::*;
/// # use omegakit_constructions::{intersection, simplify_acceptance};
/// let budget = Budget::unlimited();
/// let automaton = random::parity(&random::Config::new(9, 1).priorities(2), &budget)?;
/// let square = intersection(&automaton, &automaton, &budget)?;
/// assert!(simplify_acceptance(&square, &budget)?.acceptance().sets() <= 2);
/// # Ok::<(), Error>(())
/// ```
pub fn simplify_acceptance(automaton: &Automaton, budget: &Budget) -> Result<Automaton, Error> {
    if automaton.is_finite() {
        return Ok(automaton.clone());
    }
    let graph = automaton.graph();
    let (recurring, original) = (recurring_marks(graph, budget)?, graph.header.formula());
    let mut columns = Columns::new(recurring.len(), budget);
    let mut column_of = FxHashMap::default();
    for atom in original.atoms() {
        let holds = |row: &usize| atom.holds(&graph.header.marks[recurring[*row]]);
        column_of.insert(atom, columns.intern((0..recurring.len()).filter(holds).collect())?);
    }
    let plain = columns.simplified(original.renamed(|atom| column_of[&atom]), false)?;
    // A union is one more set where its parts are needed elsewhere.
    let merged = columns.simplified(plain.clone(), true)?;
    let size = |formula: &Formula| (formula.atoms().len(), formula.0.len());
    let best = if size(&merged) < size(&plain) { merged } else { plain };
    if size(&best) >= (automaton.acceptance().sets() as usize, original.0.len()) {
        return Ok(automaton.clone());
    }
    let atoms = best.atoms();
    let number = |atom: Atom| Atom { set: atoms.partition_point(|&it| it < atom) as u32, ..atom };
    let acceptance = internal::acceptance(atoms.len() as u32, best.renamed(number));
    let marks = |old: u32| match recurring.binary_search(&old) {
        Ok(row) => {
            (0..).zip(&atoms).filter(|(_, it)| columns.get(**it)[row]).map(|it| it.0).collect()
        }
        Err(_) => Vec::new(),
    };
    Ok(remarked(graph, acceptance, marks, budget)?)
}

/// Sets of edges, as the recurring sets of marks that they hold. An [`Atom`] names one by its number.
struct Columns {
    rows: usize,
    all: Vec<FixedBitSet>,
    numbers: FxHashMap<FixedBitSet, u32>,
    charge: Charge,
    meter: Meter,
}

/// The operands of a conjunction or a disjunction, in which more may follow.
type Chain = (Term, Vec<Formula>);

impl Columns {
    fn new(rows: usize, budget: &Budget) -> Self {
        let (charge, meter) = (Charge::new(budget), Meter::new(budget));
        Self { rows, all: Vec::new(), numbers: FxHashMap::default(), charge, meter }
    }

    fn get(&self, atom: Atom) -> &FixedBitSet {
        &self.all[atom.set as usize]
    }

    fn intern(&mut self, mut column: FixedBitSet) -> Result<Atom, Limit> {
        column.grow(self.rows);
        self.meter.tick(8 + self.rows)?;
        self.charge.set((self.all.len() + 1) * (self.rows / 4 + 64))?;
        let set = *self.numbers.entry(column).or_insert_with_key(|column| {
            self.all.push(column.clone());
            self.all.len() as u32 - 1
        });
        Ok(Atom { set, negated: false })
    }

    fn simplified(&mut self, mut formula: Formula, merges: bool) -> Result<Formula, Limit> {
        loop {
            let folded = formula.assuming(|atom| {
                let count = self.get(atom).count_ones(..);
                (count == 0 || count == self.rows).then_some(count > 0)
            });
            let next = self.round(&folded, merges)?;
            if next.0.len() >= formula.0.len() && folded == formula {
                return Ok(formula);
            }
            formula = next;
        }
    }

    fn round(&mut self, formula: &Formula, merges: bool) -> Result<Formula, Limit> {
        let mut stack: Vec<Chain> = Vec::new();
        for &term in &formula.0 {
            if !matches!(term, Term::And | Term::Or) {
                stack.push((term, vec![Formula(vec![term])]));
                continue;
            }
            let mut operands = Vec::new();
            for (operator, parts) in stack.split_off(stack.len() - 2) {
                match operator == term {
                    true if operands.is_empty() => operands = parts,
                    true => operands.extend(parts),
                    false => operands.push(self.close((operator, parts), merges)?),
                }
            }
            stack.push((term, operands));
        }
        self.close(stack.pop().expect("a formula is not empty"), merges)
    }

    fn close(&mut self, (operator, mut parts): Chain, merges: bool) -> Result<Formula, Limit> {
        Ok(match operator {
            Term::And => self.conjunction(parts, merges)?,
            Term::Or => self.conjunction(parts.iter().map(Formula::dual).collect(), merges)?.dual(),
            _ => parts.swap_remove(0),
        })
    }

    fn conjunction(&mut self, parts: Vec<Formula>, merges: bool) -> Result<Formula, Limit> {
        let (mut fin, mut inf, mut nested) = (Vec::new(), Vec::new(), Vec::new());
        let mut seen = rustc_hash::FxHashSet::default();
        for part in parts {
            match part.0[..] {
                [Term::Fin(atom)] => fin.push(atom),
                [Term::Inf(atom)] => inf.push(atom),
                _ => nested.extend(seen.insert(part.clone()).then_some(part)),
            }
        }
        [&mut fin, &mut inf].into_iter().for_each(sort_unique);
        let mut finite = FixedBitSet::with_capacity(self.rows);
        fin.iter().for_each(|&atom| finite.union_with(self.get(atom)));
        if finite.is_full() || inf.iter().any(|&atom| self.get(atom).is_subset(&finite)) {
            return Ok(Formula::constant(false));
        }
        let terms = inf.len() + nested.iter().map(|part| part.0.len()).sum::<usize>();
        self.meter.tick(terms * (1 + inf.len()) * (1 + self.rows / 64))?;
        if merges && fin.len() > 1 {
            fin = vec![self.intern(finite.clone())?];
        }
        let is_implied_by = |atom: Atom, other: Atom| self.get(other).is_subset(self.get(atom));
        let recurs = |atom: Atom| match self.get(atom).is_subset(&finite) {
            true => Some(false),
            false => inf.iter().any(|&other| is_implied_by(atom, other)).then_some(true),
        };
        let is_needed =
            |atom: &&Atom| !inf.iter().any(|it| it != *atom && is_implied_by(**atom, *it));
        let fin = fin.iter().map(|&atom| Term::Fin(atom));
        let terms = fin.chain(inf.iter().filter(is_needed).map(|&atom| Term::Inf(atom)));
        let parts = terms.map(|term| Formula(vec![term]));
        let parts = parts.chain(nested.iter().map(|part| part.assuming(recurs)));
        Ok(Formula::joined(Term::And, parts).substituted(|_| None))
    }
}
