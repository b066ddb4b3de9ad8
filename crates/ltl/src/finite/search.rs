//! A shortest model, by a breadth-first search over sets of obligations. It builds no automaton.

use omegakit_automata_core::{Budget, Error, Letter, Limit};
use omegakit_bdd::Function;
use omegakit_support::Charged;

use super::normal::Terms;
use super::unfolding::{Layout, Unfolding};

pub(super) fn shortest_model(terms: &Terms, budget: &Budget) -> Result<Option<Vec<Letter>>, Error> {
    let mut roots = vec![terms.root];
    terms.add_definitions(&mut roots);
    let mut unfolding = Unfolding::new(terms, roots.iter().copied(), Layout::Interleaved, budget)?;
    let letter = unfolding.bdd.cube(unfolding.propositions.iter().map(|&it| (it, true)))?;
    let (mut steps, mut seen) = (Charged::<Vec<_>>::new(budget), Function::FALSE);
    let mut step = unfolding.of(&roots)?;
    loop {
        steps.push(step)?;
        let bdd = &mut unfolding.bdd;
        bdd.meter.tick(16)?;
        let [going_on, ending] = bdd.cofactors(step, unfolding.end);
        if ending != Function::FALSE {
            return Ok(Some(word(terms, &mut unfolding, &steps)?));
        }
        let reached = bdd.exists(going_on, letter)?;
        if bdd.implies(reached, seen)? {
            return Ok(None);
        }
        // What was seen before leads to no shortest word, so it may be dropped or added at will.
        let frontier = bdd.restrict(reached, !seen)?;
        seen = bdd.or(seen, reached)?;
        step = unfolding.advance(frontier)?;
    }
}

/// Chooses the letters from the last to the first. The rest of a word settles all obligations.
fn word(
    terms: &Terms,
    unfolding: &mut Unfolding,
    steps: &[Function],
) -> Result<Vec<Letter>, Limit> {
    let Unfolding { bdd, propositions, obligations, end, .. } = unfolding;
    let (mut word, mut rest) = (Vec::new(), vec![(*end, true)]);
    let mut values = vec![false; propositions.len() + obligations.len() + 1];
    for &step in steps.iter().rev() {
        let cube = bdd.cube(rest.iter().copied())?;
        let letters = bdd.restrict(step, cube)?;
        values.fill(false);
        rest.iter().for_each(|&(variable, value)| values[variable as usize] = value);
        bdd.witness(letters).into_iter().for_each(|variable| values[variable as usize] = true);
        let value = |variable: u32| values[variable as usize];
        let names = terms.alphabet.names().zip(propositions.iter());
        word.push(Letter::valuation(names.filter(|it| value(*it.1)).map(|it| it.0)));
        rest = obligations.iter().map(|&(own, asked)| (own, bdd.holds(asked, value))).collect();
        rest.push((*end, false));
    }
    word.reverse();
    Ok(word)
}
