//! Sets as slices of words. Wide rows use the best vector instructions of the running machine;
//! narrow ones are fastest with a [`Width`] that the compiler knows.

use fearless_simd::{Level, dispatch};

/// From this many words on, dispatching costs less than it gains.
const WIDE: usize = 16;

/// Defines a kernel whose body is compiled once more for each instruction set.
macro_rules! kernel {
    ($(#[$doc:meta])* fn $name:ident($first:ident: $kind:ty $(, $arg:ident: $type:ty)*) -> $result:ty $body:block) => {
        $(#[$doc])*
        #[inline(always)]
        pub fn $name($first: $kind $(, $arg: $type)*) -> $result {
            #[inline(always)]
            fn body($first: $kind $(, $arg: $type)*) -> $result $body
            #[inline(never)]
            fn wide($first: $kind $(, $arg: $type)*) -> $result {
                dispatch!(Level::new(), _simd => body($first $(, $arg)*))
            }
            if $first.len() < WIDE { body($first $(, $arg)*) } else { wide($first $(, $arg)*) }
        }
    };
}

kernel! {
    /// Adds the members of `other`.
    fn unite(set: &mut [u64], other: &[u64]) -> () {
        set.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
    }
}

kernel! {
    /// Keeps the members of `other`, and tells whether any were lost.
    fn intersect(set: &mut [u64], other: &[u64]) -> bool {
        let mut lost = 0;
        for (word, other) in set.iter_mut().zip(other) {
            lost |= *word & !other;
            *word &= other;
        }
        lost != 0
    }
}

kernel! {
    /// Removes the members of `other`.
    fn subtract(set: &mut [u64], other: &[u64]) -> () {
        set.iter_mut().zip(other).for_each(|(word, other)| *word &= !other);
    }
}

kernel! {
    /// Whether `other` has every member of `set`.
    fn is_subset(set: &[u64], other: &[u64]) -> bool {
        set.chunks(WIDE).zip(other.chunks(WIDE)).all(|(words, others)| {
            words.iter().zip(others).fold(0, |extra, (word, other)| extra | word & !other) == 0
        })
    }
}

kernel! {
    /// Whether the two share a member.
    fn intersects(set: &[u64], other: &[u64]) -> bool {
        set.chunks(WIDE).zip(other.chunks(WIDE)).any(|(words, others)| {
            words.iter().zip(others).fold(0, |common, (word, other)| common | word & other) != 0
        })
    }
}

kernel! {
    /// The number of members.
    fn count(set: &[u64]) -> usize {
        set.iter().map(|word| word.count_ones() as usize).sum()
    }
}

/// Whether it has no member.
#[inline(always)]
pub fn is_empty(set: &[u64]) -> bool {
    set.iter().all(|&word| word == 0)
}

/// Whether it has `member`, which must be within its words.
#[inline(always)]
pub fn contains(set: &[u64], member: u32) -> bool {
    set[member as usize / 64] >> (member % 64) & 1 == 1
}

/// Adds `member`, which must be within its words.
#[inline(always)]
pub fn insert(set: &mut [u64], member: u32) {
    set[member as usize / 64] |= 1 << (member % 64);
}

/// Removes `member`, which must be within its words.
#[inline(always)]
pub fn remove(set: &mut [u64], member: u32) {
    set[member as usize / 64] &= !(1 << (member % 64));
}

/// The words of a set over `universe` members. Three round up to four, a [`Fixed`] width.
pub fn words_for(universe: usize) -> usize {
    match universe.div_ceil(64) {
        0 => 1,
        3 => 4,
        words => words,
    }
}

/// The set of these `members`, all below `universe`.
pub fn set_of(universe: usize, members: impl IntoIterator<Item = u32>) -> Vec<u64> {
    let mut set = vec![0; words_for(universe)];
    members.into_iter().for_each(|member| insert(&mut set, member));
    set
}

/// The members of a set, in order.
#[inline(always)]
pub fn members(set: &[u64]) -> Members<impl Iterator<Item = u64> + Clone + '_> {
    members_of(set.iter().copied())
}

/// The members of a set that is computed word by word.
#[inline(always)]
pub fn members_of<I: Iterator<Item = u64>>(words: I) -> Members<I> {
    Members { words, word: 0, base: 0u32.wrapping_sub(64) }
}

/// The iterator of [`members`] and [`members_of`].
#[derive(Clone, Debug)]
pub struct Members<I> {
    words: I,
    word: u64,
    base: u32,
}

impl<I: Iterator<Item = u64>> Iterator for Members<I> {
    type Item = u32;

    #[inline(always)]
    fn next(&mut self) -> Option<u32> {
        while self.word == 0 {
            self.word = self.words.next()?;
            self.base = self.base.wrapping_add(64);
        }
        let bit = self.word.trailing_zeros();
        self.word &= self.word - 1;
        Some(self.base + bit)
    }
}

/// The number of words in a set.
pub trait Width: Copy + Sync + std::fmt::Debug {
    /// That number.
    fn words(self) -> usize;

    /// The set at position `index` of a flat array of sets.
    #[inline(always)]
    fn at(self, sets: &[u64], index: usize) -> &[u64] {
        &sets[index * self.words()..][..self.words()]
    }

    /// Like [`at`](Self::at), to change the set.
    #[inline(always)]
    fn at_mut(self, sets: &mut [u64], index: usize) -> &mut [u64] {
        &mut sets[index * self.words()..][..self.words()]
    }
}

/// A width that the compiler knows, so that it unrolls the loops over a set.
#[derive(Clone, Copy, Debug)]
pub struct Fixed<const WORDS: usize>;

impl<const WORDS: usize> Width for Fixed<WORDS> {
    #[inline(always)]
    fn words(self) -> usize {
        WORDS
    }
}

impl Width for usize {
    #[inline(always)]
    fn words(self) -> usize {
        self
    }
}

/// Evaluates `$body` with `$width` bound to the [`Width`] of sets over `$universe` members.
#[doc(hidden)]
#[macro_export]
macro_rules! with_width {
    ($universe:expr, $width:ident => $body:expr) => {
        match $crate::bits::words_for($universe) {
            1 => {
                let $width = $crate::bits::Fixed::<1>;
                $body
            }
            2 => {
                let $width = $crate::bits::Fixed::<2>;
                $body
            }
            4 => {
                let $width = $crate::bits::Fixed::<4>;
                $body
            }
            $width => $body,
        }
    };
}
