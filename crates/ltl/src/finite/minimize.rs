//! Moore's refinement on the diagrams of all states at once.
//!
//! A round compares fingerprints of diagrams, which takes one pass over an array and no table of branches. A
//! collision could only merge too much, and the quotient, which is exact, notices that.

use omegakit_automata_core::{Budget, Limit};
use omegakit_support::{Charge, Charged, Meter, Numbering, Partition};

use super::dfa::{Branch, Dfa, Diagram};

fn mix(one: u64, other: u64) -> u64 {
    let product =
        u128::from(one ^ 0x9e37_79b9_7f4a_7c15) * u128::from(other ^ 0x2545_f491_4f6c_dd1d);
    (product >> 64) as u64 ^ product as u64
}

impl Dfa {
    pub(super) fn minimized(&self, budget: &Budget) -> Result<Self, Limit> {
        let _arrays = Charge::of::<u64>(self.branches.len() + 6 * self.roots.len(), budget)?;
        let (mut meter, mut seed) = (Meter::new(budget), 0);
        loop {
            let blocks = self.refine(seed, &mut meter)?;
            if let Some(quotient) = self.quotient(&blocks, &mut meter)? {
                return Ok(quotient);
            }
            seed += 1;
        }
    }

    /// A partition that keeps equivalent states together, and almost surely no others.
    fn refine(&self, seed: u64, meter: &mut Meter) -> Result<Partition, Limit> {
        let mut blocks = Partition { block: vec![0; self.roots.len()], count: 1 };
        let mut prints = vec![0; self.branches.len()];
        while !blocks.is_discrete() {
            meter.tick(self.branches.len() + 8 * self.roots.len())?;
            let print = |prints: &[u64], it: Diagram| match it.is_leaf() {
                true => {
                    let block = blocks.block[it.state() as usize];
                    mix(u64::from(block) << 1 | u64::from(it.accepts()), seed)
                }
                false => prints[it.index()],
            };
            for (index, branch) in self.branches.iter().enumerate() {
                let [low, high] = branch.sides.map(|it| print(&prints, it));
                let joint = mix(low.wrapping_add(branch.proposition.into()), high);
                prints[index] = if low == high { low } else { joint };
            }
            let keys = self.roots.iter().map(|&root| print(&prints, root));
            let finer = Partition::by_key(keys.zip(&blocks.block));
            if finer.count == blocks.count {
                break;
            }
            blocks = finer;
        }
        Ok(blocks)
    }

    /// One state for each block, unless two states of a block differ.
    fn quotient(&self, blocks: &Partition, meter: &mut Meter) -> Result<Option<Self>, Limit> {
        let mut branches = Charged::<Numbering<Branch>>::new(meter.budget());
        branches.room(self.branches.len() / (self.roots.len() / blocks.count))?;
        let mut images = Vec::with_capacity(self.branches.len());
        let image = |images: &[Diagram], it: Diagram| match it.is_leaf() {
            true => Diagram::leaf(blocks.block[it.state() as usize], it.accepts()),
            false => images[it.index()],
        };
        for &Branch { proposition, sides } in self.branches.iter() {
            meter.tick(8)?;
            let sides = sides.map(|it| image(&images, it));
            images.push(match sides[0] == sides[1] {
                true => sides[0],
                false => Diagram::branch(branches.number(Branch { proposition, sides })? as usize),
            });
        }
        let mut roots = Charged::<Vec<Diagram>>::new(meter.budget());
        for (&root, &block) in self.roots.iter().zip(&blocks.block) {
            match roots.get(block as usize) {
                None => roots.push(image(&images, root))?,
                Some(&first) if first != image(&images, root) => return Ok(None),
                Some(_) => {}
            }
        }
        let branches = Charged::adopt(branches.into_inner().into_keys(), meter.budget())?;
        Ok(Some(Self { initial: blocks.block[self.initial as usize], roots, branches }))
    }
}
