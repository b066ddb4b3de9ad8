//! An automaton of at most some size that is right on the samples, as clauses.
//!
//! Each class has the same number of *copies*, which are the states that it may get. All copies of a class have its
//! language, so no variable has to say what is reachable.

use omegakit_automata_core::internal::explicit::Step;
use omegakit_automata_core::{Budget, Limit};
use omegakit_support::sat::{Literal, Solver};
use omegakit_support::{Charge, Csr, Meter};
use rustc_hash::FxHashMap;

use super::machine::{Machine, Marks};
use super::part::{Language, Sample};

/// What a word does to the copies of a class.
struct Effect {
    /// The classes that it leads from and to.
    classes: [u32; 2],
    /// For each copy, that it leads to each copy.
    targets: Csr<Literal>,
    /// For each copy, that it meets each atom of the condition on the way.
    atoms: Csr<Literal>,
}

pub(super) struct Encoding {
    solver: Solver,
    copies: usize,
    /// For each class, that each of its copies exists.
    exists: Csr<Literal>,
    effects: Vec<Effect>,
    /// For each class, the effects of its letters.
    letters: Csr<usize>,
    /// By the effects of its two parts, that of a word.
    products: FxHashMap<[usize; 2], usize>,
    /// So many samples have their clauses.
    known: usize,
    /// The last model. A proposal that stays near it is less often wrong on words that it got right.
    wishes: Vec<Literal>,
}

impl Encoding {
    /// Its tables are charged to `budget`, and the work to `turn`.
    pub(super) fn new(
        language: &Language<'_>,
        size: usize,
        budget: &Budget,
        turn: &Budget,
    ) -> Result<Self, Limit> {
        let (classes, mut meter) = (language.successors.len(), Meter::new(turn));
        let copies = size - classes + 1;
        let clauses = language.successors.items().len().saturating_mul(copies.saturating_pow(3));
        drop(Charge::of::<[u32; 4]>(clauses, budget)?);
        let mut this = Self {
            solver: Solver::new(budget)?,
            copies,
            exists: Csr::default(),
            effects: Vec::new(),
            letters: Csr::default(),
            products: FxHashMap::default(),
            known: 0,
            wishes: Vec::new(),
        };
        meter.tick(clauses.saturating_mul(8))?;
        this.count_states(classes)?;
        for (class, successors) in (0..).zip(language.successors.rows()) {
            let mut shared = None;
            for &successor in successors {
                let effect = this.letter([class, successor], shared.take(), language)?;
                shared = language.condition.is_state_based.then(|| effect.atoms.clone());
                this.letters.push(this.effects.len());
                this.effects.push(effect);
            }
            this.letters.end_row();
        }
        this.break_symmetries()?;
        Ok(this)
    }

    fn variables(&mut self, count: usize) -> Result<Vec<Literal>, Limit> {
        (0..count).map(|_| self.solver.variable()).collect()
    }

    /// The copies of a class exist in order, and at most `copies - 1` beyond the first of each.
    fn count_states(&mut self, classes: usize) -> Result<(), Limit> {
        // That the classes so far have at least so many more.
        let mut sums = vec![Literal::TRUE];
        for _ in 0..classes {
            let own = [vec![Literal::TRUE], self.variables(self.copies - 1)?].concat();
            let next = [vec![Literal::TRUE], self.variables(self.copies - 1)?].concat();
            own.windows(2).try_for_each(|pair| self.solver.add([!pair[1], pair[0]]))?;
            for (before, &sum) in sums.iter().enumerate() {
                for (more, &copy) in own.iter().enumerate() {
                    self.solver
                        .add([!sum, !copy].into_iter().chain(next.get(before + more).copied()))?;
                }
            }
            self.exists.push_row(own);
            sums = next;
        }
        Ok(())
    }

    /// `marks` are those of another letter, if they are on the states.
    fn letter(
        &mut self,
        classes: [u32; 2],
        marks: Option<Csr<Literal>>,
        language: &Language<'_>,
    ) -> Result<Effect, Limit> {
        let (condition, targets) = (language.condition, self.targets(classes)?);
        for row in targets.rows() {
            self.at_most_one(row)?;
        }
        let mut atoms = marks.unwrap_or_default();
        while atoms.len() < self.copies {
            let sets = self.variables(condition.sets)?;
            if condition.is_parity {
                self.at_most_one(&sets)?;
            }
            let literal = |set: u32, is_negated| {
                if is_negated { !sets[set as usize] } else { sets[set as usize] }
            };
            atoms.push_row(condition.atoms.iter().map(|it| literal(it.set, it.negated)));
        }
        Ok(Effect { classes, targets, atoms })
    }

    /// Each copy that exists leads to one that does.
    fn targets(&mut self, [from, to]: [u32; 2]) -> Result<Csr<Literal>, Limit> {
        let mut targets = Csr::default();
        for copy in 0..self.copies {
            let (row, exists) = (self.variables(self.copies)?, self.exists[from][copy]);
            self.solver.add(row.iter().copied().chain([!exists]))?;
            for (&target, &other) in row.iter().zip(&self.exists[to]) {
                self.solver.add([!target, other])?;
                self.solver.add([!target, exists])?;
            }
            targets.push_row(row);
        }
        Ok(targets)
    }

    fn at_most_one(&mut self, literals: &[Literal]) -> Result<(), Limit> {
        let mut pairs = (0..literals.len()).flat_map(|one| (0..one).map(move |other| [one, other]));
        pairs.try_for_each(|pair| self.solver.add(pair.map(|it| !literals[it])))
    }

    /// Copies are numbered as a search meets them, which visits the first copies of all classes, then the second ones, and
    /// so on. So a step enters a copy only after its predecessor has been entered or visited.
    fn break_symmetries(&mut self) -> Result<(), Limit> {
        let mut is_met = vec![vec![!Literal::TRUE; self.copies]; self.exists.len()];
        for copy in 0..self.copies {
            // With one class, a strongly connected automaton is met in full from its first state.
            if let [only] = &is_met[..]
                && copy > 0
            {
                self.solver.add([!self.exists[0][copy], only[copy]])?;
            }
            for Effect { classes: [_, to], targets, .. } in &self.effects {
                let (met, row) = (&mut is_met[*to as usize], &targets[copy as u32]);
                for target in (copy + 1..self.copies).rev() {
                    if target > copy + 1 {
                        self.solver.add([!row[target], met[target - 1]])?;
                    }
                    let by_now = self.solver.variable()?;
                    self.solver.add([!by_now, met[target], row[target]])?;
                    met[target] = by_now;
                }
            }
        }
        Ok(())
    }

    /// The effect of one word and then another.
    fn product(&mut self, parts: [usize; 2]) -> Result<usize, Limit> {
        if let Some(&known) = self.products.get(&parts) {
            return Ok(known);
        }
        let count = self.effects[parts[0]].atoms[0].len();
        self.solver.meter.tick(32 * self.copies.pow(2) * (self.copies + 2 * count))?;
        let classes = [self.effects[parts[0]].classes[0], self.effects[parts[1]].classes[1]];
        let (targets, mut atoms) = (self.targets(classes)?, Csr::default());
        for copy in 0..self.copies as u32 {
            let (own, [first, second]) =
                (self.variables(count)?, parts.map(|it| &self.effects[it]));
            own.iter()
                .zip(&first.atoms[copy])
                .try_for_each(|(&whole, &early)| self.solver.add([!early, whole]))?;
            for (middle, &via) in (0..).zip(&first.targets[copy]) {
                for (&onward, &whole) in second.targets[middle].iter().zip(&targets[copy]) {
                    self.solver.add([!via, !onward, whole])?;
                    self.solver.add([!via, onward, !whole])?;
                }
                for ((&whole, &early), &late) in
                    own.iter().zip(&first.atoms[copy]).zip(&second.atoms[middle])
                {
                    self.solver.add([!via, !late, whole])?;
                    self.solver.add([!via, !whole, early, late])?;
                }
            }
            atoms.push_row(own);
        }
        self.effects.push(Effect { classes, targets, atoms });
        Ok(*self.products.entry(parts).or_insert(self.effects.len() - 1))
    }

    /// Each cycle on a power of the word has the verdict of the `sample`.
    fn require(&mut self, sample: &Sample, language: &Language<'_>) -> Result<(), Limit> {
        let mut word = self.letters[sample.class][sample.word[0] as usize];
        for &letter in &sample.word[1..] {
            word =
                self.product([word, self.letters[self.effects[word].classes[1]][letter as usize]])?;
        }
        let (condition, mut power) = (language.condition, word);
        for exponent in 1..=self.copies {
            if exponent > 1 {
                power = self.product([power, word])?;
            }
            let Effect { targets, atoms, .. } = &self.effects[power];
            for copy in 0..self.copies as u32 {
                let meets = |atom| atoms[copy][condition.atoms.partition_point(|it| it < atom)];
                for case in &condition.cases[usize::from(!sample.accepts)] {
                    let excuses =
                        case.fin.iter().map(meets).chain(case.inf.iter().map(|it| !meets(it)));
                    self.solver.add(excuses.chain([!targets[copy][copy as usize]]))?;
                }
            }
        }
        Ok(())
    }

    /// An automaton that is right on all `samples`, unless there is none.
    pub(super) fn propose(
        &mut self,
        language: &Language<'_>,
        samples: &[Sample],
        turn: &Budget,
    ) -> Result<Option<Machine>, Limit> {
        self.solver.meter = Meter::new(turn);
        while let Some(sample) = samples.get(self.known) {
            self.require(sample, language)?;
            self.known += 1;
        }
        if !self.solver.solve(&[], &self.wishes, false)? {
            return Ok(None);
        }
        let holds = |literal: &Literal| self.solver.holds(*literal);
        let (mut machine, mut firsts) = (Machine::default(), Vec::new());
        for (class, copies) in (0..).zip(self.exists.rows()) {
            firsts.push(machine.classes.len() as u32);
            machine.classes.extend(copies.iter().filter(|it| holds(it)).map(|_| class));
        }
        self.wishes.clear();
        for (state, &class) in (0..).zip(&machine.classes) {
            let copy = state - firsts[class as usize];
            for (letter, &effect) in (0..).zip(&self.letters[class]) {
                let Effect { classes: [_, to], targets, atoms } = &self.effects[effect];
                let target =
                    targets[copy].iter().position(holds).expect("a copy that exists has a step");
                machine
                    .lts
                    .steps
                    .push(Step { letter, target: firsts[*to as usize] + target as u32 });
                let sets = language
                    .condition
                    .atoms
                    .iter()
                    .zip(&atoms[copy])
                    .filter(|it| holds(it.1) != it.0.negated);
                machine.marks.push(sets.fold(0, |all: Marks, it| all | 1 << it.0.set));
                self.wishes.push(targets[copy][target]);
                self.wishes.extend(atoms[copy].iter().map(|it| if holds(it) { *it } else { !*it }));
            }
            machine.lts.steps.end_row();
        }
        Ok(Some(machine))
    }
}
