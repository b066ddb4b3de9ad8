//! For inclusion when the labels of the larger automaton make too many letter classes.
//!
//! An edge of the smaller automaton has to be split only by the labels of those states in which the
//! larger one can be at the same time. One valuation of each local class is enough.

use rustc_hash::FxHashMap;

use super::functions::compile;
use super::splitter::Splitter;
use crate::internal::{Draft, Graph, Header, LabelIndex, Link};
use crate::{Automaton, Budget, Error, Limit};
use omegakit_bdd::{Bdd, Function};
use omegakit_support::{Charge, Charged, Csr, Interner, Numbering};

/// A part of the nondeterministic `smaller`, in which each edge reads one valuation, that has a word
/// outside `larger` if `smaller` has.
pub fn representatives(
    smaller: &Graph,
    larger: &Graph,
    budget: &Budget,
) -> Result<Automaton, Error> {
    let alphabet = smaller.header.alphabet.union(&larger.header.alphabet)?;
    let (mut bdd, variables) = (Bdd::new(budget), alphabet.names().len());
    let functions = [compile(&mut bdd, smaller, &alphabet)?, compile(&mut bdd, larger, &alphabet)?];
    let company = company(&mut bdd, [smaller, larger], &functions)?;

    let header = Header { alphabet, labels: Default::default(), ..smaller.header.clone() };
    let mut draft = Draft {
        initial: smaller.initial.clone(),
        state_marks: smaller.state_marks.clone(),
        ..Draft::new(header)
    };
    let (mut links, mut charge) = (Charged::<Vec<_>>::new(budget), Charge::new(budget));
    let (mut lists, mut known) =
        (Interner::default(), FxHashMap::<(u32, Function), Vec<LabelIndex>>::default());
    for source in smaller.states() {
        let list = lists.intern(&company[source]).0;
        for link in &smaller.links[source] {
            let function = functions[0][link.label.index()];
            if let std::collections::hash_map::Entry::Vacant(entry) = known.entry((list, function))
            {
                let support = bdd.support([function], variables);
                let splitter = Splitter::new(&mut bdd, &company[source], function, Some(&support))?;
                let mut cubes = Vec::new();
                for class in splitter.classes_meeting(&mut bdd, function)? {
                    bdd.meter.tick(4 * variables)?;
                    charge.set(draft.header.labels.bytes())?;
                    let members = splitter.union_of(&mut bdd, &[class])?;
                    let common = bdd.and(members, function)?;
                    let (holding, labels) = (bdd.witness(common), &mut draft.header.labels);
                    let literals: Vec<LabelIndex> = (0..variables as u32)
                        .map(|variable| {
                            labels.literal(variable, holding.binary_search(&variable).is_ok())
                        })
                        .collect();
                    cubes.push(labels.and(&literals));
                }
                entry.insert(cubes);
            }
            let cubes = &known[&(list, function)];
            bdd.meter.tick(1 + cubes.len())?;
            links.extend(
                cubes.iter().map(|&label| {
                    (source, Link { label, marks: smaller.own_marks(link), ..*link })
                }),
            )?;
        }
    }
    Ok(Draft { links: links.into_inner(), ..draft }.into_automaton())
}

/// For each state of the first automaton, the functions on the edges of the states that the same
/// words lead to in the second.
fn company(
    bdd: &mut Bdd,
    [left, right]: [&Graph; 2],
    [own, others]: &[Vec<Function>; 2],
) -> Result<Csr<Function>, Limit> {
    let mut pairs = Charged::<Numbering<_>>::new(bdd.meter.budget());
    let (mut met, mut next) = (Charged::<Vec<_>>::new(bdd.meter.budget()), 0);
    for &one in &left.initial {
        bdd.meter.tick(right.initial.len())?;
        right.initial.iter().try_for_each(|&other| pairs.number((one, other)).map(drop))?;
    }
    while let Some((one, other)) = pairs.key(next) {
        next += 1;
        for partner in right.links[other]
            .iter()
            .filter(|partner| others[partner.label.index()] != Function::FALSE)
        {
            bdd.meter.tick(8)?;
            met.push((one, others[partner.label.index()]))?;
            for link in &left.links[one] {
                bdd.meter.tick(4)?;
                if bdd.meets(own[link.label.index()], others[partner.label.index()])? {
                    pairs.number((link.target, partner.target))?;
                }
            }
        }
    }
    Ok(Csr::group(left.state_count(), met.iter().copied()).into_sets())
}
