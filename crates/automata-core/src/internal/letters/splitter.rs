//! A decision diagram from valuations to letter classes.
//!
//! All functions are split on one variable at a time, and a function leaves the list where it
//! turns false. The cost follows the size of the result, not functions times classes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::Limit;
use omegakit_bdd::{Bdd, Function};
use omegakit_support::{Charged, Csr, FixedBitSet, Interner, NONE, Numbering, sort_unique};

/// Where the valuations go that are of no interest.
const OUTSIDE: u32 = 0;

/// Like a node of a Boolean diagram, with the numbers of other nodes as children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Node {
    variable: u32,
    low: u32,
    high: u32,
}

#[derive(Debug)]
pub(super) struct Splitter {
    /// Children come before parents. A leaf has the variable [`NONE`] and its class as children.
    nodes: Charged<Numbering<Node>>,
    root: u32,
    parents: Csr<u32>,
    /// For each class, the functions that hold on it.
    signatures: Charged<Csr<u32>>,
    leaves: Vec<u32>,
}

/// The lists that have been split: each is `(number, cofactor)` pairs, then the care set.
struct Memory {
    lists: Charged<Interner<(u32, Function)>>,
    results: Charged<Vec<u32>>,
}

impl Splitter {
    /// Splits the valuations in `care` by `functions`. If a `support` is given, a variable outside it
    /// is fixed wherever one of its values makes fewer functions true.
    pub(super) fn new(
        bdd: &mut Bdd,
        functions: &[Function],
        care: Function,
        support: Option<&FixedBitSet>,
    ) -> Result<Self, Limit> {
        let budget = bdd.meter.budget();
        let mut memory = Memory { lists: Charged::new(budget), results: Charged::new(budget) };
        let mut nodes = Charged::<Numbering<Node>>::new(budget);
        nodes.number(Node { variable: NONE, low: NONE, high: NONE })?;
        let mut this = Self {
            nodes,
            root: OUTSIDE,
            parents: Csr::default(),
            signatures: Charged::new(budget),
            leaves: Vec::new(),
        };
        let list: Vec<_> = (0..).zip(functions.iter().copied()).collect();
        this.root = this.split(bdd, list, care, support, &mut memory)?;
        let inner = (0..).zip(this.nodes.keys()).filter(|(_, node)| node.variable != NONE);
        this.parents = Csr::group(
            this.nodes.keys().len(),
            inner.flat_map(|(id, node)| [(node.low, id), (node.high, id)]),
        );
        Ok(this)
    }

    /// Recurses once per variable, and their number is limited.
    fn split(
        &mut self,
        bdd: &mut Bdd,
        mut list: Vec<(u32, Function)>,
        mut care: Function,
        support: Option<&FixedBitSet>,
        memory: &mut Memory,
    ) -> Result<u32, Limit> {
        if care == Function::FALSE {
            return Ok(OUTSIDE);
        }
        let variable = list.iter().map(|&(_, function)| bdd.top(function)).min().unwrap_or(NONE);
        if variable == NONE {
            care = Function::TRUE;
        }
        let variable = variable.min(bdd.top(care));
        list.push((NONE, care));
        let (id, is_new) = memory.lists.intern(&list)?;
        list.pop();
        if !is_new {
            bdd.meter.tick(16 + 2 * list.len())?;
            return Ok(memory.results[id as usize]);
        }
        bdd.meter.tick(48 + 3 * list.len())?;
        memory.results.push(OUTSIDE)?;
        let result = if variable == NONE {
            let class = self.leaves.len() as u32;
            self.signatures.push_row(list.iter().map(|&(number, _)| number))?;
            self.leaves.push(self.nodes.number(Node { variable, low: class, high: class })?);
            self.leaves[class as usize]
        } else {
            let mut cares = bdd.cofactors(care, variable);
            if support.is_some_and(|support| !support.contains(variable as usize))
                && let Some(side) = weaker_side(bdd, &list, variable)?
            {
                cares[1 - side] = Function::FALSE;
            }
            let mut children = [OUTSIDE; 2];
            for side in 0..2 {
                let cofactors = list
                    .iter()
                    .map(|&(number, function)| (number, bdd.cofactors(function, variable)[side]));
                let rest = cofactors.filter(|&(_, function)| function != Function::FALSE).collect();
                children[side] = self.split(bdd, rest, cares[side], support, memory)?;
            }
            let [low, high] = children;
            if low == high { low } else { self.nodes.number(Node { variable, low, high })? }
        };
        memory.results[id as usize] = result;
        Ok(result)
    }

    pub(super) fn class_count(&self) -> usize {
        self.leaves.len()
    }

    /// The numbers of the functions that hold on `class`, in order.
    pub(super) fn signature(&self, class: u32) -> &[u32] {
        &self.signatures[class]
    }

    /// The classes of each of `functions`, which are among the `distinct` ones that were split by.
    pub(super) fn classes_inside(
        &self,
        functions: &[Function],
        distinct: &Numbering<Function>,
    ) -> Csr<u32> {
        let of_function =
            self.signatures.reversed(distinct.keys().len(), |class, &number| (number, class));
        let mut classes = Csr::default();
        for &function in functions {
            classes.push_row(
                distinct
                    .find(function)
                    .into_iter()
                    .flat_map(|number| &of_function[number])
                    .copied(),
            );
        }
        classes
    }

    /// The classes that share a valuation with any `function`, in order.
    pub(super) fn classes_meeting(
        &self,
        bdd: &mut Bdd,
        function: Function,
    ) -> Result<Vec<u32>, Limit> {
        let (mut classes, mut seen) = (Vec::new(), FxHashSet::default());
        let mut stack = vec![(self.root, function)];
        while let Some((id, function)) = stack.pop() {
            let node = self.nodes.keys()[id as usize];
            if id == OUTSIDE || function == Function::FALSE {
                continue;
            } else if node.variable == NONE {
                classes.push(node.low);
                continue;
            }
            bdd.meter.tick(4)?;
            let variable = node.variable.min(bdd.top(function));
            let functions = bdd.cofactors(function, variable);
            // A step with one way on cannot multiply the paths, so it need not be remembered.
            if functions.contains(&Function::FALSE) || seen.insert((id, function)) {
                let ids = if node.variable == variable { [node.low, node.high] } else { [id; 2] };
                stack.extend(ids.into_iter().zip(functions));
            }
        }
        sort_unique(&mut classes);
        Ok(classes)
    }

    /// The function that holds on exactly these classes.
    pub(super) fn union_of(&self, bdd: &mut Bdd, classes: &[u32]) -> Result<Function, Limit> {
        let mut functions: FxHashMap<u32, Function> =
            classes.iter().map(|&class| (self.leaves[class as usize], Function::TRUE)).collect();
        let mut above: Vec<u32> =
            classes.iter().map(|&class| self.leaves[class as usize]).collect();
        let mut next = 0;
        while let Some(&id) = above.get(next) {
            bdd.meter.tick(8 + self.parents[id].len())?;
            above.extend(
                self.parents[id]
                    .iter()
                    .filter(|&&parent| functions.insert(parent, Function::FALSE).is_none()),
            );
            next += 1;
        }
        let inner = &mut above[classes.len()..];
        inner.sort_unstable();
        for &mut id in inner {
            let node = self.nodes.keys()[id as usize];
            let [low, high] = [node.low, node.high]
                .map(|child| functions.get(&child).copied().unwrap_or(Function::FALSE));
            functions.insert(id, bdd.branch(node.variable, low, high)?);
        }
        Ok(functions.get(&self.root).copied().unwrap_or(Function::FALSE))
    }
}

/// The value of `variable`, if any, under which every function implies what it is under the other.
fn weaker_side(
    bdd: &mut Bdd,
    list: &[(u32, Function)],
    variable: u32,
) -> Result<Option<usize>, Limit> {
    'sides: for side in 0..2 {
        for &(_, function) in list {
            let cofactors = bdd.cofactors(function, variable);
            if bdd.meets(cofactors[side], !cofactors[1 - side])? {
                continue 'sides;
            }
        }
        return Ok(Some(side));
    }
    Ok(None)
}
