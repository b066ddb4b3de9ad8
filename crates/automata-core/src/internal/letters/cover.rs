//! From a decision diagram back to a formula that a person can read.

use rustc_hash::FxHashMap;

use crate::Limit;
use crate::internal::{LabelIndex, Labels};
use omegakit_bdd::{Bdd, Function};

/// A sum of so many products is short enough.
const FEW_CUBES: usize = 128;

/// Some small diagrams have exponentially many cubes. Past this count, or so many for each node, their shape
/// is kept.
const MOST_CUBES: usize = 4096;
const MOST_CUBES_PER_NODE: usize = 8;

/// A label for `function`: an irredundant sum of products where that is of a sensible size.
pub fn label_of(
    bdd: &mut Bdd,
    function: Function,
    labels: &mut Labels,
) -> Result<LabelIndex, Limit> {
    if let Some(label) = sum_of_products(bdd, function, labels, FEW_CUBES)? {
        return Ok(label);
    }
    for is_sum in [false, true] {
        let factors = independent_factors(bdd, function.negated_if(is_sum))?;
        if factors.len() > 1 {
            let parts = factors.into_iter().map(|it| label_of(bdd, it.negated_if(is_sum), labels));
            let parts = parts.collect::<Result<Vec<_>, _>>()?;
            return Ok(if is_sum { labels.or(&parts) } else { labels.and(&parts) });
        }
    }
    let most = MOST_CUBES.min(MOST_CUBES_PER_NODE * bdd.size([function]));
    let sum = sum_of_products(bdd, function, labels, most)?;
    Ok(sum.unwrap_or_else(|| expansion(bdd, function, labels, &mut FxHashMap::default())))
}

fn sum_of_products(
    bdd: &mut Bdd,
    function: Function,
    labels: &mut Labels,
    most: usize,
) -> Result<Option<LabelIndex>, Limit> {
    let mut cover = Cover { bdd, labels, literals: Vec::new(), cubes: Vec::new(), most };
    cover.between(function, function)?;
    Ok((cover.cubes.len() <= most).then(|| cover.labels.or(&cover.cubes)))
}

/// Functions without a common variable whose conjunction is `rest`, however their variables interleave.
///
/// If the variables of a `block` are those of a factor, fixing them as in one model leaves the other factors,
/// and fixing all others leaves that one. If not, the least valuation on which the two disagree with `rest`
/// differs from the least model in further variables of the factor.
fn independent_factors(bdd: &mut Bdd, mut rest: Function) -> Result<Vec<Function>, Limit> {
    let support = bdd.support([rest], crate::limits::PROPOSITIONS);
    let (mut open, mut block) = (Vec::from_iter(support.ones().map(|it| it as u32)), Vec::new());
    let (model, mut factors) = (bdd.witness(rest), Vec::new());
    let value = |variable: &u32| model.binary_search(variable).is_ok();
    while !open.is_empty() || !block.is_empty() {
        if block.is_empty() {
            block.push(open.remove(0));
        }
        let inside = bdd.cube(block.iter().map(|it| (*it, value(it))))?;
        let outside = bdd.cube(open.iter().map(|it| (*it, value(it))))?;
        let (factor, others) = (bdd.restrict(rest, outside)?, bdd.restrict(rest, inside)?);
        let product = bdd.and(factor, others)?;
        if product == rest {
            factors.push(factor);
            (rest, block) = (others, Vec::new());
        } else {
            let difference = bdd.xor(product, rest)?;
            let witness = bdd.witness(difference);
            block.extend(open.extract_if(.., |it| witness.binary_search(it).is_ok() != value(it)));
        }
    }
    Ok(factors)
}

struct Cover<'a> {
    bdd: &'a mut Bdd,
    labels: &'a mut Labels,
    literals: Vec<LabelIndex>,
    cubes: Vec<LabelIndex>,
    most: usize,
}

impl Cover<'_> {
    /// Minato and Morreale's method: adds cubes that cover `lower` within `upper`, and returns
    /// their function.
    fn between(&mut self, lower: Function, upper: Function) -> Result<Function, Limit> {
        if lower == Function::FALSE || self.cubes.len() > self.most {
            return Ok(Function::FALSE);
        }
        self.bdd.meter.tick(8)?;
        if upper == Function::TRUE {
            self.cubes.push(self.labels.and(&self.literals));
            return Ok(Function::TRUE);
        }
        let variable = self.bdd.top(lower).min(self.bdd.top(upper));
        let (lowers, uppers) =
            (self.bdd.cofactors(lower, variable), self.bdd.cofactors(upper, variable));
        let (mut covered, mut open) = ([Function::FALSE; 2], [Function::FALSE; 2]);
        for side in 0..2 {
            let needs_literal = self.bdd.and(lowers[side], !uppers[1 - side])?;
            self.literals.push(self.labels.literal(variable, side == 1));
            covered[side] = self.between(needs_literal, uppers[side])?;
            self.literals.pop();
            open[side] = self.bdd.and(lowers[side], !covered[side])?;
        }
        let lower = self.bdd.or(open[0], open[1])?;
        let upper = self.bdd.and(uppers[0], uppers[1])?;
        let shared = self.between(lower, upper)?;
        let sides = self.bdd.branch(variable, covered[0], covered[1])?;
        self.bdd.or(sides, shared)
    }
}

/// Shannon's expansion, with one shared subformula for each node.
fn expansion(
    bdd: &Bdd,
    function: Function,
    labels: &mut Labels,
    known: &mut FxHashMap<Function, LabelIndex>,
) -> LabelIndex {
    if function.is_constant() {
        return if function == Function::TRUE { LabelIndex::TRUE } else { LabelIndex::FALSE };
    }
    if let Some(&label) = known.get(&function) {
        return label;
    }
    let node = bdd.node(function);
    let sides = [(false, node.low), (true, node.high)].map(|(positive, rest)| {
        let operands =
            [labels.literal(node.variable, positive), expansion(bdd, rest, labels, known)];
        labels.and(&operands)
    });
    let label = labels.or(&sides);
    known.insert(function, label);
    label
}

#[cfg(test)]
mod tests {
    use omegakit_support::Rng;

    use super::*;
    use crate::Budget;
    use crate::internal::LabelText;

    #[test]
    fn pairs_are_written_one_by_one_in_any_order() {
        for (stride, distance) in [(2, 1), (1, 12)] {
            let (mut bdd, mut labels) = (Bdd::new(&Budget::unlimited()), Labels::default());
            let mut pairs = Vec::from_iter((0..12).map(|it| {
                let [a, b] = [0, distance].map(|own| bdd.variable(stride * it + own).unwrap());
                !bdd.xor(a, b).unwrap()
            }));
            let (all, other) = (bdd.all(&mut pairs).unwrap(), bdd.variable(24).unwrap());
            for function in [all, bdd.or(all, other).unwrap()] {
                let label = label_of(&mut bdd, function, &mut labels).unwrap();
                let text = LabelText::new(&labels, |it| it.to_string()).of(label);
                assert!(text.len() < 250 && !text.contains('@'), "{text}");
            }
        }
    }

    #[test]
    fn a_label_of_nested_blocks_means_its_function() {
        let mut rng = Rng::new(1);
        for _ in 0..200 {
            let (mut bdd, mut labels) = (Bdd::new(&Budget::unlimited()), Labels::default());
            let mut parts = Vec::from_iter((0..18).map(|it| bdd.variable(it % 16).unwrap()));
            while parts.len() > 1 {
                let [one, other] = [(); 2].map(|()| {
                    let index = *rng.pick(&Vec::from_iter(0..parts.len()));
                    parts.swap_remove(index).negated_if(rng.below(2) == 0)
                });
                let joint = if rng.below(2) == 0 { Bdd::xor } else { Bdd::and };
                parts.push(joint(&mut bdd, one, other).unwrap());
            }
            let label = label_of(&mut bdd, parts[0], &mut labels).unwrap();
            for bits in (0..200).map(|_| rng.below(1 << 16)) {
                let expected = bdd.holds(parts[0], |it| bits >> it & 1 == 1);
                assert_eq!(labels.holds(label, |it| bits >> it & 1 == 1), expected);
            }
        }
    }
}
