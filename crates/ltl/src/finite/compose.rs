//! The automaton of a formula from the minimal automata of its Boolean parts.

use omegakit_automata_core::{Budget, Error, Limit};
use omegakit_support::{FixedBitSet, Meter};

use super::dfa::{Connective, Dfa, NOTHING};
use super::normal::{Node, Term, Terms};
use super::unfolding::{Layout, Unfolding};

/// A conjunct waits while it is this many times larger than both the product so far and the smallest other.
const LARGEST_LEAP: usize = 4;

/// How the automaton of a node is made.
#[derive(Default)]
struct Recipe {
    /// A conjunction that is explored as a whole.
    direct: Vec<Term>,
    /// Further operands, which have automata of their own.
    parts: Vec<Term>,
}

/// Nodes, each with its recipe.
type Recipes = Vec<(usize, Recipe)>;

/// The minimal automaton of the root of `terms`.
pub(super) fn minimal_dfa(terms: &Terms, budget: &Budget) -> Result<Dfa, Error> {
    let (recipes, mut uses) = plan(terms, budget)?;
    let direct = recipes.iter().flat_map(|(_, recipe)| recipe.direct.iter().copied());
    let mut unfolding = Unfolding::new(terms, direct, Layout::LetterFirst, budget)?;
    let mut built = Vec::from_iter(uses.iter().map(|_| None::<Dfa>));
    let mut take = |built: &mut [Option<Dfa>], term: Term| {
        let slot = &mut built[term.index()];
        uses[term.index()] -= 1;
        let dfa = if uses[term.index()] == 0 {
            slot.take().map(Ok)
        } else {
            slot.as_ref().map(Dfa::try_clone)
        };
        dfa.expect("operands are built first").map(|it| it.negated_if(term.is_negated()))
    };
    for (index, recipe) in recipes.into_iter().rev() {
        let parts = recipe.parts.iter().map(|&part| take(&mut built, part));
        let mut parts = parts.collect::<Result<Vec<_>, _>>()?;
        if !recipe.direct.is_empty() {
            let start = unfolding.of(&recipe.direct)?;
            parts.push(Dfa::explore(&mut unfolding, start, budget)?.minimized(budget)?);
        }
        built[index] = Some(match (terms.nodes()[index], &parts[..]) {
            (_, [_]) => parts.swap_remove(0),
            (Node::Xor(..), [left, right]) => {
                left.product(right, Connective::Xor, budget)?.minimized(budget)?
            }
            _ => conjunction(parts, terms.alphabet.names().len(), budget)?,
        });
    }
    Ok(take(&mut built, terms.root)?)
}

/// The nodes that get an automaton, from the root down, and how often that of each node is used.
fn plan(terms: &Terms, budget: &Budget) -> Result<(Recipes, Vec<usize>), Limit> {
    let (mut recipes, mut uses) = (Vec::new(), vec![0; terms.nodes().len()]);
    let mut meter = Meter::new(budget);
    uses[terms.root.index()] = 1;
    for (index, node) in terms.nodes().iter().enumerate().rev() {
        if uses[index] == 0 {
            continue;
        }
        let (whole, mut recipe) = (Term::at(index), Recipe::default());
        match node {
            Node::And(..) => {
                (recipe.direct, recipe.parts) =
                    terms.operands(index).into_iter().partition(|&it| terms.is_bounded(it));
            }
            Node::Xor(..) if !terms.is_bounded(whole) => recipe.parts = terms.operands(index),
            _ => recipe.direct.push(whole),
        }
        terms.add_definitions(&mut recipe.direct);
        meter.tick(8 * (recipe.direct.len() + recipe.parts.len()))?;
        recipe.parts.iter().for_each(|part| uses[part.index()] += 1);
        recipes.push((index, recipe));
    }
    Ok((recipes, uses))
}

/// Multiplies the `parts` into one automaton, which is minimised after each.
///
/// Invariants go first: where one activity happens at a time, no product ever sees the other letters. Then small
/// parts go before large ones, and those with few new propositions before others, since they tend to constrain
/// the product where an independent part multiplies it.
fn conjunction(parts: Vec<Dfa>, propositions: usize, budget: &Budget) -> Result<Dfa, Limit> {
    let describe = |dfa: Dfa| {
        let support = (!dfa.is_invariant()).then(|| dfa.support(propositions));
        (dfa, support)
    };
    let mut parts = Vec::from_iter(parts.into_iter().map(describe));
    let (mut product, mut seen) = (None::<Dfa>, FixedBitSet::with_capacity(propositions));
    let mut meter = Meter::new(budget);
    while let Some(smallest) = parts.iter().map(|it| it.0.size()).min() {
        meter.tick(parts.len() * (4 + propositions / 64))?;
        let largest = LARGEST_LEAP * smallest.max(product.as_ref().map_or(0, Dfa::size));
        let rank = |(dfa, support): &(Dfa, Option<FixedBitSet>)| {
            support
                .as_ref()
                .map(|it| (dfa.size() > largest, it.difference_count(&seen), dfa.size()))
        };
        let best = (0..parts.len()).min_by_key(|&it| rank(&parts[it])).unwrap_or_default();
        let (part, support) = parts.remove(best);
        support.inspect(|it| seen.union_with(it));
        let joint = match product {
            Some(so_far) => so_far.product(&part, Connective::And, budget)?.minimized(budget)?,
            None => part,
        };
        if joint.initial == NOTHING {
            return Ok(joint);
        }
        product = Some(joint);
    }
    product.map_or_else(|| Dfa::everything(budget), Ok)
}
