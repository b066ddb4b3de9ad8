//! From a decision diagram back to a formula that a person can read.

use rustc_hash::FxHashMap;

use crate::Limit;
use crate::internal::{LabelIndex, Labels};
use omegakit_bdd::{Bdd, Function};

/// Some small diagrams have exponentially many cubes; past this count their shape is kept.
const MOST_CUBES: usize = 4096;

/// A label for `function`: an irredundant sum of products where that is of a sensible size.
pub fn label_of(
    bdd: &mut Bdd,
    function: Function,
    labels: &mut Labels,
) -> Result<LabelIndex, Limit> {
    let mut cover = Cover { bdd, labels, literals: Vec::new(), cubes: Vec::new() };
    cover.between(function, function)?;
    if cover.cubes.len() <= MOST_CUBES {
        return Ok(cover.labels.or(&cover.cubes));
    }
    Ok(expansion(bdd, function, labels, &mut FxHashMap::default()))
}

struct Cover<'a> {
    bdd: &'a mut Bdd,
    labels: &'a mut Labels,
    literals: Vec<LabelIndex>,
    cubes: Vec<LabelIndex>,
}

impl Cover<'_> {
    /// Minato and Morreale's method: adds cubes that cover `lower` within `upper`, and returns
    /// their function.
    fn between(&mut self, lower: Function, upper: Function) -> Result<Function, Limit> {
        if lower == Function::FALSE || self.cubes.len() > MOST_CUBES {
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
