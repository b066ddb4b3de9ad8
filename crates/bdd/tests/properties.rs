//! Every operation against truth tables.

use omegakit_bdd::{
    Bdd, Budget, Function, Limit, Manager, Replacement, cut_width, order_by_groups,
};
use omegakit_support::Rng;

/// A truth table of so many variables is one word. Bit `i` is the valuation whose variables are the bits of `i`.
const VARIABLES: u32 = 6;

fn tabulate(value: impl Fn(u32) -> bool) -> u64 {
    (0..64).map(|valuation| u64::from(value(valuation)) << valuation).sum()
}

fn at(table: u64, valuation: u32) -> bool {
    table >> valuation & 1 == 1
}

fn of_table(bdd: &mut Bdd, table: u64) -> Function {
    let mut layer =
        Vec::from_iter((0..64).map(|valuation| Function::constant(at(table, valuation))));
    for variable in (0..VARIABLES).rev() {
        let (lows, highs) = layer.split_at(1 << variable);
        layer = lows
            .iter()
            .zip(highs)
            .map(|(&low, &high)| bdd.branch(variable, low, high).unwrap())
            .collect();
    }
    layer[0]
}

fn table_of(bdd: &Bdd, function: Function) -> u64 {
    tabulate(|valuation| bdd.holds(function, |variable| valuation >> variable & 1 == 1))
}

/// Sparse, dense and constant tables, and those that ignore variables, as well as arbitrary ones.
fn random_table(rng: &mut Rng) -> u64 {
    let (density, used) = (rng.below(5), rng.below(64) as u32 | rng.below(64) as u32);
    let values = Vec::from_iter((0..64).map(|_| rng.below(4) < density));
    tabulate(|valuation| values[(valuation & used) as usize])
}

#[test]
fn operations_agree_with_truth_tables() -> Result<(), Limit> {
    let (mut bdd, mut rng) = (Bdd::new(&Budget::unlimited()), Rng::new(1));
    for round in 0..3000 {
        let tables @ [a, b, c] = [(); 3].map(|()| random_table(&mut rng));
        let functions @ [f, g, h] = tables.map(|table| of_table(&mut bdd, table));
        if round % 100 == 0 {
            bdd.collect(functions)?;
            assert_eq!(bdd.node_count(), 1 + bdd.size(functions));
        }
        let bound = rng.below(64) as u32;
        let cube =
            bdd.cube((0..VARIABLES).filter(|it| bound >> it & 1 == 1).map(|it| (it, true)))?;
        let exists =
            |table| tabulate(|it| (0..64).any(|other| at(table, it & !bound | other & bound)));
        let swap = bdd.substitution([(1, g), (3, h)]);
        let replaced =
            |it: u32| it & !0b1010 | u32::from(at(b, it)) << 1 | u32::from(at(c, it)) << 3;
        for (function, table) in [
            (bdd.and(f, g)?, a & b),
            (bdd.or(f, !g)?, a | !b),
            (bdd.xor(f, g)?, a ^ b),
            (bdd.ite(f, g, h)?, a & b | !a & c),
            (bdd.ite(f, !f, h)?, !a & c),
            (bdd.any(&mut vec![f, g, h])?, a | b | c),
            (bdd.all(&mut [f, g, h])?, a & b & c),
            (bdd.exists(f, cube)?, exists(a)),
            (bdd.forall(f, cube)?, !exists(!a)),
            (bdd.and_exists(f, g, cube)?, exists(a & b)),
            (bdd.substitute(f, &swap)?, tabulate(|it| at(a, replaced(it)))),
        ] {
            assert_eq!(function, of_table(&mut bdd, table));
        }
        assert_eq!((bdd.meets(f, g)?, bdd.implies(f, g)?), (a & b != 0, a & !b == 0));
        let restricted = bdd.restrict(f, g)?;
        assert_eq!(table_of(&bdd, restricted) & b, a & b);
        assert!(bdd.support([restricted], 6).is_subset(&bdd.support([f], 6)));
        assert!(a == 0 || at(a, bdd.witness(f).iter().map(|variable| 1 << variable).sum()));
    }
    Ok(())
}

#[test]
fn sifting_keeps_every_function_and_adds_no_node() -> Result<(), Limit> {
    let (mut bdd, mut rng) = (Bdd::new(&Budget::unlimited()), Rng::new(2));
    for _ in 0..500 {
        let tables = [(); 3].map(|()| random_table(&mut rng));
        let functions = tables.map(|table| of_table(&mut bdd, table));
        let (before, first) = (bdd.size(functions), rng.below(2) as u32);
        let numbers = bdd.sift(functions, first..VARIABLES)?;
        assert!(bdd.size(functions) <= before && (first == 0 || numbers[0] == 0));
        assert_eq!(bdd.node_count(), 1 + bdd.size(functions));
        let old = |new: u32| (0..VARIABLES).map(|it| (new >> numbers[it as usize] & 1) << it).sum();
        for (table, function) in tables.into_iter().zip(functions) {
            assert_eq!(function, of_table(&mut bdd, tabulate(|new| at(table, old(new)))));
        }
    }
    Ok(())
}

/// Variable `i` equals variable `pairs + i`, which is exponential in this order.
fn comparator(bdd: &mut Bdd, pairs: u32) -> Result<Function, Limit> {
    (0..pairs).try_fold(Function::TRUE, |all, pair| {
        let (one, other) = (bdd.variable(pair)?, bdd.variable(pairs + pair)?);
        let differ = bdd.xor(one, other)?;
        bdd.and(all, !differ)
    })
}

#[test]
fn both_ways_to_an_order_bring_pairs_together() -> Result<(), Limit> {
    let mut bdd = Bdd::new(&Budget::unlimited());
    let equal = comparator(&mut bdd, 10)?;
    bdd.sift([equal], 0..20)?;
    assert!(bdd.size([equal]) <= 30);

    let groups = Vec::from_iter((0..10).map(|pair| vec![pair, 10 + pair]));
    let orders = [(0..20).collect(), order_by_groups(20, &groups)];
    assert_eq!(orders.map(|order| cut_width(&order, &groups)), [10, 1]);
    Ok(())
}

#[test]
fn the_budget_ends_an_operation() {
    let mut bdd = Bdd::new(&Budget::unlimited().with_memory(1 << 20));
    assert_eq!(comparator(&mut bdd, 30), Err(Limit::Memory));
}

#[test]
fn a_manager_finds_an_order_while_it_builds() -> Result<(), Limit> {
    const PAIRS: u32 = 40;
    let manager = Manager::new((0..2 * PAIRS).collect(), &Budget::unlimited().with_memory(1 << 26));
    let mut equal = manager.constant(true);
    for pair in 0..PAIRS {
        equal = equal.and(&!&manager.variable(pair)?.xor(&manager.variable(PAIRS + pair)?)?)?;
    }
    let [spare] = manager.add_variables(&[Some(3)])[..] else { unreachable!() };
    let copied = (0..PAIRS).map(|pair| (PAIRS + pair, manager.variable(pair).unwrap()));
    assert!(equal.substitute(&Replacement::new(copied))?.is(true));
    assert!(equal.meets(&manager.cube([(3, true), (PAIRS + 3, true), (spare, false)])?)?);
    assert!(!equal.meets(&manager.cube([(3, true), (PAIRS + 3, false)])?)?);
    Ok(())
}
