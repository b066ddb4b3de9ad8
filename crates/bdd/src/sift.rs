//! A better order of the variables, after Rudell, "Dynamic variable ordering for ordered binary decision
//! diagrams": each variable in turn is tried at every place, and stays where the diagram was smallest.

use std::ops::Range;

use omegakit_support::Charge;
use rustc_hash::FxHashMap;

use crate::{Bdd, Function, Limit, NO_VARIABLE, Node, Slot};

/// A variable goes no further in a direction once the diagram has grown by one part in so many.
const MOST_GROWTH: usize = 8;

/// The widest levels go first and gain most, so sifting ends once so many in a row have gained next to nothing.
const PATIENCE: usize = 16;

impl Bdd {
    /// Collects garbage, and then reorders the variables in `places` among themselves. The functions of `roots`
    /// keep their handles and their meaning, but the variables get new numbers: the result has the new
    /// number of each old one, up to the end of `places`. After an error the diagram must be dropped.
    pub fn sift(
        &mut self,
        roots: impl IntoIterator<Item = Function> + Clone,
        places: Range<u32>,
    ) -> Result<Vec<u32>, Limit> {
        self.collect(roots.clone())?;
        let _tables = Charge::of::<[u32; 8]>(self.slots.len(), self.meter.budget())?;
        let mut sifter = Sifter::new(self, roots, places.end);
        let mut variables = Vec::from_iter(places.clone());
        variables.sort_by_key(|&it| std::cmp::Reverse(sifter.levels[it as usize].len()));
        let mut sizes = Vec::new();
        for variable in variables {
            sizes.push(sifter.bdd.node_count());
            if sizes
                .rchunks_exact(PATIENCE)
                .next()
                .is_some_and(|it| it[PATIENCE - 1] > it[0] - it[0] / 64)
            {
                break;
            }
            let place = sifter.variables.iter().position(|&it| it == variable).unwrap_or_default();
            sifter.find_best_place(place as u32, &places)?;
        }
        let mut numbers = vec![0; places.end as usize];
        (0..).zip(sifter.variables).for_each(|(place, old)| numbers[old as usize] = place);
        self.settle();
        if self.slots.len() > self.buckets.len() {
            self.grow()?;
        }
        Ok(numbers)
    }
}

/// The diagram level by level. Meanwhile its buckets are stale.
struct Sifter<'a> {
    bdd: &'a mut Bdd,
    /// The slots at each place.
    levels: Vec<Vec<u32>>,
    /// The old number of the variable at each place.
    variables: Vec<u32>,
    /// For each slot, the number of edges and roots that lead to it.
    references: Vec<u32>,
    /// The nodes of the lower of two levels that are being swapped, by their children.
    lower: FxHashMap<[Function; 2], u32>,
}

impl<'a> Sifter<'a> {
    fn new(bdd: &'a mut Bdd, roots: impl IntoIterator<Item = Function>, count: u32) -> Self {
        let (mut levels, mut references) =
            (vec![Vec::new(); count as usize], vec![0; bdd.slots.len()]);
        roots.into_iter().for_each(|root| references[root.slot()] += 1);
        for (slot, &Slot { node, .. }) in
            (0..).zip(&bdd.slots).filter(|it| it.1.node.variable != NO_VARIABLE)
        {
            levels.get_mut(node.variable as usize).into_iter().for_each(|level| level.push(slot));
            [node.low, node.high].into_iter().for_each(|child| references[child.slot()] += 1);
        }
        Self {
            bdd,
            levels,
            variables: (0..count).collect(),
            references,
            lower: FxHashMap::default(),
        }
    }

    fn find_best_place(&mut self, mut place: u32, places: &Range<u32>) -> Result<(), Limit> {
        // A variable that is alone in its level, as an unused one is, has next to nothing to gain.
        if self.levels[place as usize].len() <= 1 {
            return Ok(());
        }
        let (start, mut best) = (place, (self.bdd.node_count(), place));
        let (first, last) = (places.start, places.end - 1);
        let ends = if place - first < last - place { [first, last] } else { [last, first] };
        for end in ends {
            while place != end {
                place = self.step(place, end)?;
                let size = self.bdd.node_count();
                best = if size < best.0 { (size, place) } else { best };
                if size > best.0 + best.0 / MOST_GROWTH && (place < start) == (end < start) {
                    break;
                }
            }
        }
        while place != best.1 {
            place = self.step(place, best.1)?;
        }
        Ok(())
    }

    /// Moves the variable at `place` one place towards `goal`.
    fn step(&mut self, place: u32, goal: u32) -> Result<u32, Limit> {
        let next = if goal < place { place - 1 } else { place + 1 };
        self.swap(place.min(next)).map(|()| next)
    }

    /// Swaps the variables at `upper` and just below it. Each slot keeps its function.
    fn swap(&mut self, upper: u32) -> Result<(), Limit> {
        let (lower, at) = (upper + 1, upper as usize);
        let (mut tangled, risen) =
            (std::mem::take(&mut self.levels[at]), std::mem::take(&mut self.levels[at + 1]));
        self.bdd.meter.tick(4 + 3 * (tangled.len() + risen.len()))?;
        self.variables.swap(at, at + 1);
        // A node that does not look at the lower variable just moves down.
        let slots = &mut self.bdd.slots;
        let mut sunk = Vec::from_iter(tangled.extract_if(.., |&mut slot| {
            let Node { low, high, .. } = slots[slot as usize].node;
            [low, high].iter().all(|child| slots[child.slot()].node.variable != lower)
        }));
        sunk.iter().for_each(|&slot| slots[slot as usize].node.variable = lower);
        if !tangled.is_empty() {
            self.lower.clear();
            self.lower.shrink_to(2 * (sunk.len() + 2 * tangled.len()));
            let children = |&slot: &u32| {
                ([slots[slot as usize].node.low, slots[slot as usize].node.high], slot)
            };
            self.lower.extend(sunk.iter().map(children));
        }
        for &slot in &tangled {
            self.bdd.meter.tick(12)?;
            let Node { low, high, .. } = self.bdd.slots[slot as usize].node;
            let [lows, highs] = [low, high].map(|child| self.bdd.cofactors(child, lower));
            let new_low = self.refer(lower, [lows[0], highs[0]], &mut sunk)?;
            let new_high = self.refer(lower, [lows[1], highs[1]], &mut sunk)?;
            self.bdd.slots[slot as usize].node =
                Node { variable: upper, low: new_low, high: new_high };
            [low, high].into_iter().for_each(|child| self.references[child.slot()] -= 1);
        }
        // The children of a node that has lost its parents are now those of new nodes, so nothing else dies.
        for slot in risen {
            let node = &mut self.bdd.slots[slot as usize].node;
            if self.references[slot as usize] == 0 {
                [node.low, node.high]
                    .into_iter()
                    .for_each(|child| self.references[child.slot()] -= 1);
                self.bdd.release(slot);
            } else {
                node.variable = upper;
                tangled.push(slot);
            }
        }
        (self.levels[at], self.levels[at + 1]) = (tangled, sunk);
        Ok(())
    }

    /// A new edge to the node with these children at `variable`, which joins `level` if it is new.
    fn refer(
        &mut self,
        variable: u32,
        [low, high]: [Function; 2],
        level: &mut Vec<u32>,
    ) -> Result<Function, Limit> {
        let children = [low, high].map(|child| child.negated_if(low.is_complemented()));
        let function = if low == high {
            low
        } else if let Some(&slot) = self.lower.get(&children) {
            Function(slot << 1).negated_if(low.is_complemented())
        } else {
            let slot = self.bdd.store(Slot {
                node: Node { variable, low: children[0], high: children[1] },
                next: 0,
            })?;
            self.references.resize(self.bdd.slots.len(), 0);
            children.into_iter().for_each(|child| self.references[child.slot()] += 1);
            self.lower.insert(children, slot);
            level.push(slot);
            Function(slot << 1).negated_if(low.is_complemented())
        };
        self.references[function.slot()] += 1;
        Ok(function)
    }
}
