//! The runs of an automaton as a formula, so that the search for a model can look among its words.

use omegakit_automata_core::internal::{AsGraph, Atom, Graph, LabelNode, Term};
use omegakit_automata_core::{Automaton, Budget, Error, Lasso, Letter, Limit, limits};
use omegakit_support::{Charge, Meter};

use crate::{Config, Formula, satisfy};

/// What the formulas for one edge or label take, roughly.
const BYTES_PER_PART: usize = 1024;

/// A word of `automaton` that satisfies `formula`. Unlike [`model_among`](crate::internal::model_among), it
/// suits a large formula beside a small automaton.
///
/// # Errors
/// Fails if `budget` runs out, or `automaton` has named letters. Too many propositions count as too much
/// memory.
pub fn model_with_run(
    formula: &Formula,
    automaton: &Automaton,
    budget: &Budget,
) -> Result<Option<Lasso>, Error> {
    let graph = automaton.graph();
    let alphabet =
        crate::Alphabet::propositions(formula.propositions())?.union(automaton.alphabet())?;
    let _charge = Charge::of::<[u8; BYTES_PER_PART]>(
        automaton.edge_count() + graph.header.labels.count(),
        budget,
    )?;
    let digits = graph.state_count().next_power_of_two().ilog2() as usize;
    let atoms = graph.header.formula().atoms();
    if alphabet.names().len() + digits + atoms.len() > limits::PROPOSITIONS {
        return Err(Limit::Memory.into());
    }
    let names = (0..).map(|number| format!("#{number}"));
    let mut fresh = names.filter(|it| alphabet.index_of(it).is_none()).map(|it| Formula::atom(&it));
    let runs = Runs {
        graph,
        digits: fresh.by_ref().take(digits).collect(),
        atoms: atoms.into_iter().zip(fresh).collect(),
    };
    let both = formula.clone() & runs.steps(budget)? & runs.acceptance();
    let outcome = satisfy(&both, &Config::default(), budget)?;
    let plain = |letters: &[Letter]| {
        Vec::from_iter(letters.iter().map(|letter| {
            Letter::valuation(alphabet.names().filter(|name| letter.makes_true(name)))
        }))
    };
    let word = outcome.model().map(|it| Lasso::new(plain(it.prefix()), plain(it.cycle())));
    Ok(word.transpose()?.map(|word| word.shortened().over(&alphabet)))
}

/// Fresh propositions spell the state in binary, and tell in which atoms of the condition the edge is.
struct Runs<'a> {
    graph: &'a Graph,
    digits: Vec<Formula>,
    atoms: Vec<(Atom, Formula)>,
}

fn all(parts: impl Iterator<Item = Formula>) -> Formula {
    parts.reduce(|one, other| one & other).unwrap_or_else(|| Formula::constant(true))
}

fn any(parts: impl Iterator<Item = Formula>) -> Formula {
    parts.reduce(|one, other| one | other).unwrap_or_else(|| Formula::constant(false))
}

fn literal(proposition: &Formula, value: bool) -> Formula {
    if value { proposition.clone() } else { !proposition.clone() }
}

impl Runs<'_> {
    fn steps(&self, budget: &Budget) -> Result<Formula, Limit> {
        let (header, mut meter) = (&self.graph.header, Meter::new(budget));
        let (mut labels, mut states) = (Vec::<Formula>::new(), Vec::new());
        for id in header.labels.ids() {
            meter.tick(64 + 64 * header.labels.operands(id).len())?;
            let operands = header.labels.operands(id).iter().map(|it| labels[it.index()].clone());
            labels.push(match header.labels.get(id) {
                LabelNode::Atom(index) => Formula::atom(header.alphabet.name(index)),
                LabelNode::Not(_) => !all(operands),
                LabelNode::True | LabelNode::And(_) => all(operands),
                LabelNode::False | LabelNode::Or(_) => any(operands),
            });
        }
        for state in self.graph.states() {
            meter.tick(128 * self.digits.len())?;
            let digits = self.digits.iter().enumerate();
            states.push(all(digits.map(|(place, it)| literal(it, state >> place & 1 == 1))));
        }
        let mut rules = Vec::new();
        for state in self.graph.states() {
            let links = &self.graph.links[state];
            meter.tick(128 * (2 + self.atoms.len()) * links.len())?;
            let edges = links.iter().map(|link| {
                let marks = &header.marks[link.marks];
                labels[link.label.index()].clone()
                    & all(self.atoms.iter().map(|(atom, it)| literal(it, atom.holds(marks))))
                    & states[link.target as usize].clone().next()
            });
            rules.push(states[state as usize].clone().implies(any(edges)));
        }
        let start = any(self.graph.initial.iter().map(|&it| states[it as usize].clone()));
        Ok(start & all(rules.into_iter()).always())
    }

    fn acceptance(&self) -> Formula {
        let recurs = |atom: Atom| {
            let place = self.atoms.partition_point(|it| it.0 < atom);
            self.atoms[place].1.clone().eventually().always()
        };
        let mut stack = Vec::new();
        for &term in &self.graph.header.formula().0 {
            let formula = match term {
                Term::Constant(value) => Formula::constant(value),
                Term::Inf(atom) => recurs(atom),
                Term::Fin(atom) => !recurs(atom),
                Term::And => all(stack.drain(stack.len() - 2..)),
                Term::Or => any(stack.drain(stack.len() - 2..)),
            };
            stack.push(formula);
        }
        all(stack.into_iter())
    }
}

#[cfg(test)]
mod tests {
    use omegakit_constructions::shape::Shape;
    use omegakit_constructions::to_parity;
    use omegakit_testkit::formulas::formula;
    use omegakit_testkit::support::{samples, unlimited};

    use super::*;
    use crate::translate;

    #[test]
    fn the_automaton_of_a_formula_serves_as_that_formula() {
        let mut found = 0;
        for (one, other) in samples((formula(3), formula(3)), 400) {
            let both = satisfy(&(one.clone() & other.clone()), &Config::default(), &unlimited());
            let buchi = translate(&other, &Shape::default(), &unlimited()).unwrap();
            for automaton in [to_parity(&buchi, &unlimited()).unwrap(), buchi] {
                let word = model_with_run(&one, &automaton, &unlimited()).unwrap();
                assert_eq!(
                    word.is_some(),
                    both.as_ref().unwrap().model().is_some(),
                    "{one}, {other}"
                );
                assert!(word.iter().all(|it| one.holds_on(it) && other.holds_on(it)));
                found += usize::from(word.is_some());
            }
        }
        assert!((100..780).contains(&found), "{found}");
    }
}
