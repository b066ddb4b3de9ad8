//! The same jobs on our decision diagrams and on OxiDD's, on one thread. The results must have the same
//! number of nodes, since both have complement edges. `--check` runs small sizes, for that test alone.

use std::time::{Duration, Instant};

use omegakit_bdd::{Bdd, Budget, Function};
use oxidd::bcdd::{BCDDFunction, BCDDManagerRef};
use oxidd::{
    BooleanFunction, BooleanFunctionQuant, BooleanOperator, FunctionSubst, Manager, ManagerRef,
    Subst,
};

const VARIABLES: u32 = 128;

trait Package {
    type F: Clone + PartialEq;
    fn new(is_small: bool) -> Self;
    fn variable(&mut self, variable: u32) -> Self::F;
    fn not(&mut self, f: &Self::F) -> Self::F;
    fn and(&mut self, f: &Self::F, g: &Self::F) -> Self::F;
    fn xor(&mut self, f: &Self::F, g: &Self::F) -> Self::F;
    fn ite(&mut self, f: &Self::F, g: &Self::F, h: &Self::F) -> Self::F;
    fn and_exists(&mut self, f: &Self::F, g: &Self::F, cube: &Self::F) -> Self::F;
    fn substitute(&mut self, f: &Self::F, pairs: &[(u32, Self::F)]) -> Self::F;
    fn size(&self, f: &Self::F) -> usize;

    fn constant(&mut self, value: bool) -> Self::F {
        let any = self.variable(0);
        let never = self.xor(&any, &any);
        if value { self.not(&never) } else { never }
    }

    fn or(&mut self, f: &Self::F, g: &Self::F) -> Self::F {
        let (f, g) = (self.not(f), self.not(g));
        let neither = self.and(&f, &g);
        self.not(&neither)
    }
}

impl Package for Bdd {
    type F = Function;
    fn new(_: bool) -> Self {
        Bdd::new(&Budget::unlimited())
    }
    fn variable(&mut self, variable: u32) -> Function {
        Bdd::variable(self, variable).unwrap()
    }
    fn not(&mut self, f: &Function) -> Function {
        !*f
    }
    fn and(&mut self, f: &Function, g: &Function) -> Function {
        Bdd::and(self, *f, *g).unwrap()
    }
    fn xor(&mut self, f: &Function, g: &Function) -> Function {
        Bdd::xor(self, *f, *g).unwrap()
    }
    fn ite(&mut self, f: &Function, g: &Function, h: &Function) -> Function {
        Bdd::ite(self, *f, *g, *h).unwrap()
    }
    fn and_exists(&mut self, f: &Function, g: &Function, cube: &Function) -> Function {
        Bdd::and_exists(self, *f, *g, *cube).unwrap()
    }
    fn substitute(&mut self, f: &Function, pairs: &[(u32, Function)]) -> Function {
        let substitution = self.substitution(pairs.iter().copied());
        Bdd::substitute(self, *f, &substitution).unwrap()
    }
    fn size(&self, f: &Function) -> usize {
        Bdd::size(self, [*f])
    }
}

impl Package for BCDDManagerRef {
    type F = BCDDFunction;
    fn new(is_small: bool) -> Self {
        let nodes = if is_small { 1 << 20 } else { 1 << 25 };
        let manager = oxidd::bcdd::new_manager(nodes, nodes >> 5, 1);
        manager.with_manager_exclusive(|manager| manager.add_vars(VARIABLES));
        manager
    }
    fn variable(&mut self, variable: u32) -> Self::F {
        self.with_manager_shared(|manager| BCDDFunction::var(manager, variable)).unwrap()
    }
    fn not(&mut self, f: &Self::F) -> Self::F {
        f.not().unwrap()
    }
    fn and(&mut self, f: &Self::F, g: &Self::F) -> Self::F {
        f.and(g).unwrap()
    }
    fn xor(&mut self, f: &Self::F, g: &Self::F) -> Self::F {
        f.xor(g).unwrap()
    }
    fn ite(&mut self, f: &Self::F, g: &Self::F, h: &Self::F) -> Self::F {
        f.ite(g, h).unwrap()
    }
    fn and_exists(&mut self, f: &Self::F, g: &Self::F, cube: &Self::F) -> Self::F {
        f.apply_exists(BooleanOperator::And, g, cube).unwrap()
    }
    fn substitute(&mut self, f: &Self::F, pairs: &[(u32, Self::F)]) -> Self::F {
        let (variables, replacements): (Vec<_>, Vec<_>) = pairs.iter().cloned().unzip();
        f.substitute(&Subst::new(variables, replacements)).unwrap()
    }
    fn size(&self, f: &Self::F) -> usize {
        oxidd::Function::node_count(f) - 1
    }
}

/// The placements of `n` queens.
fn queens<P: Package>(p: &mut P, n: u32) -> P::F {
    let mut board = p.constant(true);
    for row in 0..n {
        let mut somewhere = p.constant(false);
        for column in 0..n {
            let mut alone = p.constant(true);
            for cell in (0..n * n).rev() {
                let (rows, columns) = (row.abs_diff(cell / n), column.abs_diff(cell % n));
                if rows == 0 || columns == 0 || rows == columns {
                    let queen = p.variable(cell);
                    let literal = if rows + columns == 0 { queen } else { p.not(&queen) };
                    alone = p.and(&literal, &alone);
                }
            }
            somewhere = p.or(&somewhere, &alone);
        }
        board = p.and(&board, &somewhere);
    }
    board
}

/// The middle bit of the product of two numbers of `n` bits.
fn multiplier<P: Package>(p: &mut P, n: u32) -> P::F {
    let mut sum = vec![p.constant(false); n as usize];
    for shift in 0..n {
        let mut carry = p.constant(false);
        for bit in shift..n {
            let (x, y) = (p.variable(2 * shift), p.variable(2 * (bit - shift) + 1));
            let (term, old) = (p.and(&x, &y), sum[bit as usize].clone());
            let differ = p.xor(&old, &term);
            sum[bit as usize] = p.xor(&differ, &carry);
            carry = p.ite(&differ, &carry, &term);
        }
    }
    sum.pop().unwrap()
}

/// The configurations that Wolfram's rule 30 has after some steps on a ring of `n` cells.
fn images<P: Package>(p: &mut P, n: u32) -> P::F {
    let (mut step, mut cells, mut back) = (p.constant(true), p.constant(true), Vec::new());
    for cell in 0..n {
        let [left, own, right] = [n - 1, 0, 1].map(|offset| p.variable(2 * ((cell + offset) % n)));
        let (either, next) = (p.or(&own, &right), p.variable(2 * cell + 1));
        let value = p.xor(&left, &either);
        let differs = p.xor(&value, &next);
        let agrees = p.not(&differs);
        (step, cells) = (p.and(&step, &agrees), p.and(&cells, &own));
        back.push((2 * cell + 1, own));
    }
    (0..5).fold(p.constant(true), |reached, _| {
        let next = p.and_exists(&reached, &step, &cells);
        p.substitute(&next, &back)
    })
}

/// The least of some times, and the size of the result.
fn measured<P: Package>(job: fn(&mut P, u32) -> P::F, n: u32, is_small: bool) -> (Duration, usize) {
    let once = |_| {
        let (mut package, start) = (P::new(is_small), Instant::now());
        let result = job(&mut package, n);
        (start.elapsed(), package.size(&result))
    };
    (0..if is_small { 1 } else { 3 }).map(once).min().unwrap()
}

type Job<P> = fn(&mut P, u32) -> <P as Package>::F;

/// A name, the job for each package, and the sizes for a check and for a measurement.
type Contest = (&'static str, Job<Bdd>, Job<BCDDManagerRef>, [u32; 2]);

fn main() {
    let is_small = std::env::args().any(|argument| argument == "--check");
    let jobs: [Contest; 3] = [
        ("queens", queens, queens, [6, 10]),
        ("multiplier", multiplier, multiplier, [7, 14]),
        ("images", images, images, [10, 22]),
    ];
    println!("| Job | Nodes | omegakit | OxiDD | Ratio |\n|---|--:|--:|--:|--:|");
    for (name, ours, theirs, sizes) in jobs {
        let n = sizes[usize::from(!is_small)];
        let ((own, size), (other, expected)) =
            (measured(ours, n, is_small), measured(theirs, n, is_small));
        assert_eq!(size, expected, "{name}");
        println!(
            "| {name} {n} | {size} | {own:.2?} | {other:.2?} | {:.2} |",
            own.div_duration_f64(other)
        );
    }
}
