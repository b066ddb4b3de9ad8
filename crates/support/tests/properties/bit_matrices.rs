//! The bit kernels against sets of numbers, on both sides of each change of width.

use std::collections::BTreeSet;

use omegakit_support::{BitMatrix, bits};
use omegakit_testkit::oracle;
use omegakit_testkit::support::{config, unlimited};
use proptest::collection::{btree_set, vec};
use proptest::prelude::*;
use proptest::sample::select;

fn size() -> impl Strategy<Value = u32> {
    select(&[1, 5, 63, 64, 65, 128, 129, 200, 257, 960, 1024, 1025, 2100][..])
}

fn matrix(rows: u32, columns: u32, pairs: &[(u32, u32)]) -> BitMatrix {
    let mut matrix = BitMatrix::empty(rows as usize, columns as usize, &unlimited()).unwrap();
    pairs.iter().for_each(|&(row, column)| matrix.insert(row, column));
    matrix
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn set_operations(
        (size, common, left, right) in size().prop_flat_map(|size| {
            let few = || btree_set(0..size, 0..=1);
            (Just(size), prop_oneof![Just(vec![]), vec(0..size, 0..200)], few(), few())
        })
    ) {
        // The sets differ in two members at most, so one wrong word changes the answers.
        let [left, right] = [left, right].map(|own| &own | &BTreeSet::from_iter(common.clone()));
        let words = |set: &BTreeSet<u32>| bits::set_of(size as usize, set.iter().copied());
        let (one, other) = (words(&left), words(&right));
        prop_assert!(bits::members(&one).eq(left.iter().copied()));
        prop_assert_eq!(bits::count(&one), left.len());
        prop_assert_eq!(bits::is_subset(&one, &other), left.is_subset(&right));
        prop_assert_eq!(bits::intersects(&one, &other), !left.is_disjoint(&right));
        let [mut united, mut shared, mut rest] = [(); 3].map(|()| one.clone());
        bits::unite(&mut united, &other);
        prop_assert_eq!(bits::intersect(&mut shared, &other), !left.is_subset(&right));
        bits::subtract(&mut rest, &other);
        let expected = [&left | &right, &left & &right, &left - &right];
        prop_assert_eq!([united, shared, rest], expected.map(|set| words(&set)));
    }

    #[test]
    fn transposition_swaps_each_pair(
        (rows, columns, pairs) in (size(), size()).prop_flat_map(|(rows, columns)| {
            (Just(rows), Just(columns), vec((0..rows, 0..columns), 0..300))
        })
    ) {
        let swapped = Vec::from_iter(pairs.iter().map(|&(row, column)| (column, row)));
        let transposed = matrix(rows, columns, &pairs).transposed(&unlimited())?;
        prop_assert!(transposed == matrix(columns, rows, &swapped));
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn the_transitive_closure_has_the_paths_of_at_least_one_step(
        (size, pairs) in size().prop_flat_map(|size| {
            (Just(size), vec((0..size, 0..size), 0..=3 * size as usize / 2))
        })
    ) {
        let arcs = pairs.iter().map(|&(source, target)| (source as usize, target as usize));
        let reach = oracle::reachability(size as usize, arcs);
        let mut expected = matrix(size, size, &[]);
        for &(source, middle) in &pairs {
            let targets = (0..size).filter(|&target| reach[middle as usize][target as usize]);
            targets.for_each(|target| expected.insert(source, target));
        }
        let mut closed = matrix(size, size, &pairs);
        closed.close_transitively(&unlimited())?;
        prop_assert!(closed == expected);
    }
}

#[test]
fn a_large_matrix_is_the_same_on_more_threads() {
    let (one, fill) = (omegakit_support::Budget::unlimited(), |row: u32, set: &mut [u64]| {
        set[row as usize % 150] = row.into()
    });
    let three = one.with_threads(std::num::NonZeroUsize::new(3).unwrap());
    let shared = BitMatrix::from_independent_rows(5000, 9600, &three, fill).unwrap();
    assert!(shared == BitMatrix::from_rows(5000, 9600, &one, fill).unwrap());
    let refused = BitMatrix::from_independent_rows(5000, 9600, &three.with_memory(1 << 20), fill);
    assert_eq!(refused.err(), Some(omegakit_support::Limit::Memory));
}
