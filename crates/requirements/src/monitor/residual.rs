//! What a formula still asks of the later rows, in a form that stays small.
//!
//! It is a conjunction of disjunctions of conjunctions. With two levels alone, either `G(a -> X b | X X c)` or its
//! negation would multiply out all the instances that are open.

use omegakit_automata_core::Limit;
use omegakit_support::Meter;

use super::program::Term;

/// That a window holds at the next row with these bounds, or that it fails there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Obligation {
    pub(super) window: Term,
    pub(super) from: usize,
    pub(super) to: usize,
}

type Cube = Vec<Obligation>;
type Clause = Vec<Cube>;

/// No clause is empty unless it is the only one, and no cube is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Residual(pub(super) Vec<Clause>);

fn implies(one: &Obligation, other: &Obligation) -> bool {
    let [inner, outer] = if one.window.is_negated { [other, one] } else { [one, other] };
    one.window == other.window && outer.from <= inner.from && inner.to <= outer.to
}

fn cube_implies(one: &Cube, other: &Cube) -> bool {
    other.iter().all(|needed| one.iter().any(|it| implies(it, needed)))
}

fn clause_implies(one: &Clause, other: &Clause) -> bool {
    one.iter().all(|cube| other.iter().any(|it| cube_implies(cube, it)))
}

/// Sorts `items`, and drops each that a neighbour `covers`. Windows of one node are neighbours.
fn keep_uncovered<T: Ord>(items: &mut Vec<T>, covers: impl Fn(&T, &T) -> bool) {
    items.sort_unstable();
    let mut kept = 0usize;
    for next in 0..items.len() {
        if kept == 0 || !covers(&items[kept - 1], &items[next]) {
            while kept > 0 && covers(&items[next], &items[kept - 1]) {
                kept -= 1;
            }
            items.swap(kept, next);
            kept += 1;
        }
    }
    items.truncate(kept);
}

/// Drops the cubes that imply another.
fn absorb(cubes: Vec<Cube>, meter: &mut Meter) -> Result<Clause, Limit> {
    let mut kept = Clause::new();
    for cube in cubes {
        meter.tick(8 + 2 * kept.len() * cube.len())?;
        if !kept.iter().any(|it| cube_implies(&cube, it)) {
            kept.retain(|it| !cube_implies(it, &cube));
            kept.push(cube);
        }
    }
    kept.sort_unstable();
    Ok(kept)
}

impl Residual {
    pub(super) fn constant(value: bool) -> Self {
        Self(if value { Vec::new() } else { vec![Clause::new()] })
    }

    pub(super) fn of(obligation: Obligation) -> Self {
        Self(vec![vec![vec![obligation]]])
    }

    pub(super) fn is(&self, value: bool) -> bool {
        if value { self.0.is_empty() } else { self.0.first().is_some_and(Vec::is_empty) }
    }

    pub(super) fn size(&self) -> usize {
        self.0.iter().flatten().map(Vec::len).sum()
    }

    /// The conjunction, or the disjunction if that `is_dual`.
    pub(super) fn join(
        mut self,
        other: Self,
        is_dual: bool,
        meter: &mut Meter,
    ) -> Result<Self, Limit> {
        if self.is(is_dual) || other.is(!is_dual) {
            return Ok(self);
        } else if other.is(is_dual) || self.is(!is_dual) {
            return Ok(other);
        } else if !is_dual {
            self.0.extend(other.0);
            return Ok(self);
        }
        let mut cubes = self.multiplied(meter)?;
        cubes.extend(other.multiplied(meter)?);
        let cubes = absorb(cubes, meter)?;
        Ok(Self(match &cubes[..] {
            [only] => only.iter().map(|&it| vec![vec![it]]).collect(),
            _ => vec![cubes],
        }))
    }

    /// The same as one clause.
    fn multiplied(mut self, meter: &mut Meter) -> Result<Clause, Limit> {
        self.0.sort_by_key(Vec::len);
        let units = self.0.partition_point(|it| it.len() == 1);
        let mut product = vec![self.0.drain(..units).flatten().flatten().collect::<Cube>()];
        keep_uncovered(&mut product[0], implies);
        for clause in self.0 {
            let pairs =
                product.iter().flat_map(|one| clause.iter().map(move |it| [&one[..], it].concat()));
            let mut cubes = Vec::from_iter(pairs);
            cubes.iter_mut().for_each(|cube| keep_uncovered(cube, implies));
            product = absorb(cubes, meter)?;
        }
        Ok(product)
    }

    /// Puts it in the form in which it is compared with others.
    pub(super) fn tidied(mut self) -> Self {
        keep_uncovered(&mut self.0, clause_implies);
        self
    }

    /// Its value, given that of each obligation and the two connectives. `values` are those of `false` and `true`.
    pub(super) fn evaluate<T: Clone>(
        &self,
        values: [T; 2],
        mut value: impl FnMut(Obligation) -> T,
        [or, and]: [fn(T, T) -> T; 2],
    ) -> T {
        let mut cube = |it: &Cube| it.iter().map(|&it| value(it)).fold(values[1].clone(), and);
        let clause = |it: &Clause| it.iter().map(&mut cube).fold(values[0].clone(), or);
        self.0.iter().map(clause).fold(values[1].clone(), and)
    }
}
