//! The hard side of `--memory`.
//!
//! The library's budget counts the tables that can explode. This allocator counts everything, and
//! turns both an overrun and a refusal by the system into exit status 3 where Rust would abort.
//! An allocator cannot be written without `unsafe`.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicIsize, Ordering::Relaxed};

use omegakit::Limit;

const UNLIMITED: isize = isize::MAX;

static LIMIT: AtomicIsize = AtomicIsize::new(UNLIMITED);
/// Signed, because memory from before the limit was set may be freed after.
static USED: AtomicIsize = AtomicIsize::new(0);

#[global_allocator]
static ALLOCATOR: Counting = Counting;

struct Counting;

pub fn set_limit(bytes: usize) {
    LIMIT.store(isize::try_from(bytes).unwrap_or(UNLIMITED), Relaxed);
}

#[inline]
fn count(change: isize) {
    let limit = LIMIT.load(Relaxed);
    if limit != UNLIMITED
        && USED.fetch_add(change, Relaxed).saturating_add(change) > limit
        && change > 0
    {
        give_up();
    }
}

#[inline]
fn checked(pointer: *mut u8) -> *mut u8 {
    if pointer.is_null() {
        give_up();
    }
    pointer
}

#[cold]
fn give_up() {
    // Saying goodbye allocates too.
    let limit = LIMIT.swap(UNLIMITED, Relaxed);
    crate::watchdog::end_unless_answering(Limit::Memory);
    LIMIT.store(limit, Relaxed);
}

// SAFETY: every call goes to `System` with the caller's own arguments, and its result comes back
// unchanged. The counting around it never unwinds: it returns or ends the process.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller upholds the contract of `alloc`.
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(layout.size() as isize);
        // SAFETY: the caller upholds the contract of `alloc_zeroed`.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(size as isize - layout.size() as isize);
        // SAFETY: the caller upholds the contract of `realloc`, and `System` made the block.
        checked(unsafe { System.realloc(pointer, layout, size) })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(-(layout.size() as isize));
        // SAFETY: the caller upholds the contract of `dealloc`, and `System` made the block.
        unsafe { System.dealloc(pointer, layout) }
    }
}
