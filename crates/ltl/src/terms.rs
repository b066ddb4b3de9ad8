//! Sums of terms, in which no term reads a letter that one with fewer duties reads too.

use std::rc::Rc;

use omegakit_automata_core::Limit;
use omegakit_bdd::{Bdd, Function};
use omegakit_support::{Charge, is_sorted_subset};
use smallvec::SmallVec;

use omegakit_logic::internal::Id;

/// A formula that must hold next, or a promise. Promises come last, and a formula is beside its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Duty(u32);

impl Duty {
    const PROMISE: u32 = 1 << 31;

    pub(crate) fn next(id: Id) -> Self {
        Self(id.0)
    }

    pub(crate) fn promise(goal: u32) -> Self {
        Self(Self::PROMISE | goal << 1)
    }

    pub(crate) fn as_next(self) -> Option<Id> {
        (self.0 < Self::PROMISE).then_some(Id(self.0))
    }

    pub(crate) fn as_promise(self) -> Option<u32> {
        self.0.checked_sub(Self::PROMISE).map(|shifted| shifted >> 1)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub(crate) label: Function,
    /// Sorted, and without a formula beside its negation.
    pub(crate) duties: SmallVec<[Duty; 6]>,
    /// A bit for each duty, which rules out most inclusions.
    signature: u64,
}

impl Term {
    fn new(label: Function, duties: impl IntoIterator<Item = Duty>) -> Self {
        let mut duties = SmallVec::from_iter(duties);
        duties.sort_unstable();
        let bit = |duty: &Duty| 1 << (duty.0.wrapping_mul(0x9e37_79b9) >> 26);
        Self { label, signature: duties.iter().map(bit).fold(0, |all, bit: u64| all | bit), duties }
    }

    fn and(&self, other: &Self, bdd: &mut Bdd) -> Result<Option<Self>, Limit> {
        let label = bdd.and(self.label, other.label)?;
        if label == Function::FALSE {
            return Ok(None);
        }
        bdd.meter.tick(8 + 2 * (self.duties.len() + other.duties.len()))?;
        let mut duties = SmallVec::with_capacity(self.duties.len() + other.duties.len());
        let (mut left, mut right) = (&self.duties[..], &other.duties[..]);
        while let ([one, lefts @ ..], [other, rights @ ..]) = (left, right) {
            if one.0 ^ other.0 == 1 {
                return Ok(None);
            }
            duties.push(*one.min(other));
            (left, right) = (
                if one <= other { lefts } else { left },
                if other <= one { rights } else { right },
            );
        }
        duties.extend_from_slice(left);
        duties.extend_from_slice(right);
        Ok(Some(Self { label, duties, signature: self.signature | other.signature }))
    }
}

/// Sorted by the number of duties. No two terms have the same duties.
#[derive(Clone, Debug)]
pub(crate) struct Terms {
    terms: Vec<Term>,
    /// If set, no two labels overlap.
    is_deterministic: bool,
}

impl Terms {
    pub(crate) fn single(label: Function, duties: impl IntoIterator<Item = Duty>) -> Self {
        let terms = Vec::from_iter((label != Function::FALSE).then(|| Term::new(label, duties)));
        Self { terms, is_deterministic: true }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &Term> {
        self.terms.iter()
    }

    pub(crate) fn bytes(&self) -> usize {
        self.iter().map(|term| size_of::<Term>() + size_of_val(&term.duties[..])).sum()
    }

    pub(crate) fn sum_of<'a>(
        parts: impl IntoIterator<Item = &'a Self>,
        bdd: &mut Bdd,
    ) -> Result<Self, Limit> {
        Self::tidied(parts.into_iter().flat_map(Self::iter).cloned().collect(), false, bdd)
    }

    /// The same terms, where these sorted formulas need not hold next.
    pub(crate) fn without(&self, formulas: &[Id], bdd: &mut Bdd) -> Result<Self, Limit> {
        let is_kept =
            |duty: &Duty| duty.as_next().is_none_or(|id| formulas.binary_search(&id).is_err());
        if self.iter().all(|term| term.duties.iter().all(is_kept)) {
            return Ok(self.clone());
        }
        let terms = self
            .iter()
            .map(|term| Term::new(term.label, term.duties.iter().copied().filter(is_kept)));
        Self::tidied(terms.collect(), self.is_deterministic, bdd)
    }

    /// The short factors go first, since they rule out terms of the others.
    pub(crate) fn product_of(mut factors: Vec<Rc<Self>>, bdd: &mut Bdd) -> Result<Self, Limit> {
        let is_label = |it: &Rc<Self>| matches!(&it.terms[..], [only] if only.duties.is_empty());
        let mut labels =
            Vec::from_iter(factors.extract_if(.., |it| is_label(it)).map(|it| it.terms[0].label));
        factors.sort_by_key(|factor| factor.terms.len());
        let label = if labels.is_empty() { Function::TRUE } else { bdd.all(&mut labels)? };
        factors.iter().try_fold(Self::single(label, []), |all, factor| all.times(factor, bdd))
    }

    pub(crate) fn times(&self, other: &Self, bdd: &mut Bdd) -> Result<Self, Limit> {
        let (mut terms, mut charge) = (Vec::new(), Charge::new(bdd.meter.budget()));
        let longest =
            |side: &Self| side.terms.last().map_or(0, |term| size_of_val(&term.duties[..]));
        for one in self.iter() {
            bdd.meter.tick(4 * other.terms.len())?;
            for other in other.iter() {
                terms.extend(one.and(other, bdd)?);
            }
            charge.set(terms.capacity() * (size_of::<Term>() + longest(self) + longest(other)))?;
        }
        Self::tidied(terms, self.is_deterministic && other.is_deterministic, bdd)
    }

    fn tidied(mut terms: Vec<Term>, is_deterministic: bool, bdd: &mut Bdd) -> Result<Self, Limit> {
        terms.sort_unstable_by(|one, other| {
            (one.duties.len(), &one.duties).cmp(&(other.duties.len(), &other.duties))
        });
        let mut kept: Vec<Term> = Vec::with_capacity(terms.len());
        let (mut rest, mut labels) = (terms.into_iter().peekable(), Vec::new());
        // The union of all labels so far, for as long as they are disjoint.
        let mut read = (!is_deterministic).then_some(Function::FALSE);
        while let Some(mut term) = rest.next() {
            labels.push(term.label);
            labels.extend(
                std::iter::from_fn(|| rest.next_if(|it| it.duties == term.duties))
                    .map(|it| it.label),
            );
            term.label = bdd.any(&mut labels)?;
            if !is_deterministic {
                term.label = undominated(&term, &kept, bdd)?;
                if let Some(earlier) = read {
                    let is_disjoint = !bdd.meets(earlier, term.label)?;
                    read = if is_disjoint { Some(bdd.or(earlier, term.label)?) } else { None };
                }
            }
            kept.extend((term.label != Function::FALSE).then_some(term));
        }
        Ok(Self { terms: kept, is_deterministic: is_deterministic || read.is_some() })
    }
}

/// The letters of `term` that none of the `shorter` terms reads with only some of its duties.
fn undominated(term: &Term, shorter: &[Term], bdd: &mut Bdd) -> Result<Function, Limit> {
    bdd.meter.tick(shorter.len())?;
    let mut label = term.label;
    for other in shorter.iter().filter(|other| other.signature & !term.signature == 0) {
        if label != Function::FALSE && is_sorted_subset(&other.duties, &term.duties) {
            bdd.meter.tick(8)?;
            label = bdd.and(label, !other.label)?;
        }
    }
    Ok(label)
}
