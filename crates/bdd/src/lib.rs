//! Reduced ordered binary decision diagrams with complement edges, under a [`Budget`].
//!
//! A [`Bdd`] holds the nodes, and a [`Function`] is a handle to one. Equal functions have equal handles.
//! Variables are numbered by their place in the order, from the top. Operations recurse once for each
//! variable, and fail only if the budget runs out.
//!
//! Nothing is freed unasked, so a short job needs no bookkeeping. A long one uses a [`Manager`], which knows the
//! functions that are still held, and so can collect garbage and reorder the variables by itself.
//!
//! ```
//! use omegakit_bdd::{Bdd, Budget, Function};
//! let mut bdd = Bdd::new(&Budget::unlimited());
//! let (x, y) = (bdd.variable(0)?, bdd.variable(1)?);
//! let both = bdd.and(x, y)?;
//! assert_eq!(bdd.exists(both, y)?, x);
//! assert_eq!(bdd.or(both, !both)?, Function::TRUE);
//! # Ok::<(), omegakit_bdd::Limit>(())
//! ```
//!
//! This is what the omegakit crates share among themselves, and any release may change it.

#![allow(clippy::missing_errors_doc, reason = "the crate's documentation says it once")]

mod cache;
mod collect;
mod connectives;
mod inspect;
mod managed;
mod order;
mod quantify;
mod sift;
mod substitute;

use std::ops::Not;

pub use inspect::Implied;
pub use managed::{Diagram, Manager, Replacement};
#[doc(no_inline)]
pub use omegakit_support::{Budget, Limit};
use omegakit_support::{Charge, Meter};
pub use order::{cut_width, order_by_groups};
pub use substitute::Substitution;

use cache::Cache;

/// The variable of the constants, which comes after all others.
pub const NO_VARIABLE: u32 = u32::MAX;

/// The cache keeps the two top bits of a handle for itself, and one more tells a complement.
const MOST_NODES: usize = 1 << 29;

/// Most diagrams hold a few labels, so starting one must cost next to nothing.
const FIRST_BUCKETS: usize = 64;

/// A Boolean function of one [`Bdd`]. `!` negates it in constant time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Function(u32);

impl Function {
    /// The function that never holds.
    pub const FALSE: Self = Self(0);
    /// The function that always holds.
    pub const TRUE: Self = Self(1);

    /// [`TRUE`](Self::TRUE) or [`FALSE`](Self::FALSE).
    #[inline]
    pub fn constant(value: bool) -> Self {
        Self(u32::from(value))
    }

    /// Whether it depends on no variable.
    #[inline]
    pub fn is_constant(self) -> bool {
        self.0 <= 1
    }

    /// A dense number, for tables that hold functions among other things.
    #[inline]
    pub fn index(self) -> u32 {
        self.0
    }

    /// The function that has this [`index`](Self::index).
    #[inline]
    pub fn from_index(index: u32) -> Self {
        Self(index)
    }

    /// Its negation if `condition` holds, and else itself.
    #[inline]
    #[must_use]
    pub fn negated_if(self, condition: bool) -> Self {
        Self(self.0 ^ u32::from(condition))
    }

    /// Whether it holds where all variables are false. Its node stores the negation then.
    #[inline]
    pub fn is_complemented(self) -> bool {
        self.0 & 1 == 1
    }

    #[inline]
    fn regular(self) -> Self {
        Self(self.0 & !1)
    }

    #[inline]
    fn slot(self) -> usize {
        (self.0 >> 1) as usize
    }
}

impl Not for Function {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The top of a function: `if variable { high } else { low }`. A constant has [`NO_VARIABLE`], and itself twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Node {
    /// The first variable that the function depends on.
    pub variable: u32,
    /// The function where that is false.
    pub low: Function,
    /// The function where that is true.
    pub high: Function,
}

/// A stored node. Its low edge is never complemented, which makes handles unique.
#[derive(Clone, Copy, Debug)]
struct Slot {
    node: Node,
    /// The next slot in the same bucket, or in the list of free ones. 0 ends either.
    next: u32,
}

impl Slot {
    fn unused(next: u32) -> Self {
        Self {
            node: Node { variable: NO_VARIABLE, low: Function::FALSE, high: Function::FALSE },
            next,
        }
    }
}

/// Operations recurse once for each variable of a function, and the stack of a thread has room for so many.
pub const MOST_VARIABLES: usize = 1 << 13;

/// The nodes of some functions.
#[derive(Debug)]
pub struct Bdd {
    /// Slot 0 is the constant.
    slots: Vec<Slot>,
    buckets: Vec<u32>,
    first_free: u32,
    free: usize,
    /// The nodes that the last collection left.
    survivors: usize,
    substitutions: u32,
    /// An operation that needs more nodes than this ends as if it had no memory.
    most_nodes: usize,
    cache: Cache,
    charge: Charge,
    /// Counts the work of all operations. Callers add theirs, or move it to another budget.
    pub meter: Meter,
}

#[inline]
fn hash(key: [u32; 3]) -> usize {
    let pair = u64::from(key[0]) << 32 | u64::from(key[1]);
    let mixed = pair.wrapping_add(u64::from(key[2]).wrapping_mul(0x2545_f491_4f6c_dd1d));
    ((mixed ^ mixed >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as usize
}

impl Node {
    #[inline]
    fn hash(self) -> usize {
        hash([self.low.0, self.high.0, self.variable])
    }
}

impl Bdd {
    /// A diagram that has only the constants.
    pub fn new(budget: &Budget) -> Self {
        Self {
            slots: vec![Slot::unused(0)],
            buckets: vec![0; FIRST_BUCKETS],
            first_free: 0,
            free: 0,
            survivors: 0,
            substitutions: 0,
            most_nodes: usize::MAX,
            cache: Cache::new(budget),
            charge: Charge::new(budget),
            meter: Meter::new(budget),
        }
    }

    /// The nodes in use, those that a collection would free included.
    pub fn node_count(&self) -> usize {
        self.slots.len() - self.free
    }

    /// The top of `function`.
    #[inline]
    pub fn node(&self, function: Function) -> Node {
        let Node { variable, low, high } = self.slots[function.slot()].node;
        let is_complemented = function.is_complemented();
        Node {
            variable,
            low: low.negated_if(is_complemented),
            high: high.negated_if(is_complemented),
        }
    }

    /// The first variable of `function`.
    #[inline]
    pub fn top(&self, function: Function) -> u32 {
        self.slots[function.slot()].node.variable
    }

    /// The function with `variable` false and with it true. No earlier variable may occur in it.
    #[inline]
    pub fn cofactors(&self, function: Function, variable: u32) -> [Function; 2] {
        let node = self.node(function);
        if node.variable == variable { [node.low, node.high] } else { [function; 2] }
    }

    /// The function that holds where `variable` does.
    pub fn variable(&mut self, variable: u32) -> Result<Function, Limit> {
        self.branch(variable, Function::FALSE, Function::TRUE)
    }

    /// `if variable { high } else { low }`, where both have only later variables.
    #[inline]
    pub fn branch(
        &mut self,
        variable: u32,
        low: Function,
        high: Function,
    ) -> Result<Function, Limit> {
        debug_assert!(variable < self.top(low).min(self.top(high)));
        if low == high {
            return Ok(low);
        }
        let is_complemented = low.is_complemented();
        let node = Node { variable, low: low.regular(), high: high.negated_if(is_complemented) };
        let bucket = node.hash() & (self.buckets.len() - 1);
        let mut slot = self.buckets[bucket];
        while slot != 0 && self.slots[slot as usize].node != node {
            slot = self.slots[slot as usize].next;
        }
        if slot == 0 {
            if self.node_count() >= self.most_nodes {
                return Err(Limit::Memory);
            }
            slot = self.store(Slot { node, next: self.buckets[bucket] })?;
            self.buckets[bucket] = slot;
            if self.slots.len() > self.buckets.len() {
                self.grow()?;
            }
        }
        Ok(Function(slot << 1).negated_if(is_complemented))
    }

    #[inline]
    fn store(&mut self, content: Slot) -> Result<u32, Limit> {
        let slot = self.first_free;
        if slot == 0 {
            self.slots.try_reserve(1).map_err(|_| Limit::Memory)?;
            self.slots.push(content);
            return Ok(self.slots.len() as u32 - 1);
        }
        (self.first_free, self.free) = (self.slots[slot as usize].next, self.free - 1);
        self.slots[slot as usize] = content;
        Ok(slot)
    }

    /// Makes room for twice the nodes.
    #[cold]
    fn grow(&mut self) -> Result<(), Limit> {
        let count = self.slots.len().next_power_of_two();
        if count > MOST_NODES {
            return Err(Limit::Memory);
        }
        self.charge.set(count * (size_of::<Slot>() + size_of::<u32>()))?;
        self.slots.try_reserve_exact(count + 1 - self.slots.len()).map_err(|_| Limit::Memory)?;
        self.buckets = vec![0; count];
        self.rehash();
        self.cache.fit(count)
    }

    /// Puts each node into its bucket. The buckets must be empty.
    fn rehash(&mut self) {
        let mask = self.buckets.len() - 1;
        for (index, slot) in
            self.slots.iter_mut().enumerate().filter(|it| it.1.node.variable != NO_VARIABLE)
        {
            slot.next = std::mem::replace(&mut self.buckets[slot.node.hash() & mask], index as u32);
        }
    }
}
