//! Statuses, messages, and the arguments and results that cross the boundary.

use std::any::Any;
use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

use omegakit::{Error, Limit};

/// How a call ended. Later releases may add values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(i32)]
pub enum OmegakitStatus {
    /// It succeeded.
    Ok = 0,
    /// An argument was null, or the request makes no sense for it.
    Invalid = 1,
    /// A text could not be read.
    Syntax = 2,
    /// The budget's time ran out.
    Timeout = 3,
    /// The budget's memory ran out.
    Memory = 4,
    /// The budget was cancelled.
    Cancelled = 5,
    /// A bug in omegakit.
    Internal = 6,
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

/// Why the last call on this thread that failed did so. It is valid until the next such failure.
#[unsafe(no_mangle)]
pub extern "C" fn omegakit_message() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

/// Frees a string that omegakit has returned. Null is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn omegakit_string_free(string: *mut c_char) {
    if !string.is_null() {
        // SAFETY: every string that is returned comes from `CString::into_raw`.
        drop(unsafe { CString::from_raw(string) });
    }
}

/// Runs the body of a call, so that neither an error nor a panic leaves it.
pub(crate) fn guarded(body: impl FnOnce() -> Result<(), Error>) -> OmegakitStatus {
    let panicked = |payload: Box<dyn Any + Send>| {
        let cause = payload.downcast_ref::<String>().map(String::as_str);
        let cause = cause.or(payload.downcast_ref::<&str>().copied());
        Err(Error::Internal(cause.unwrap_or("a call panicked").into()))
    };
    let Err(error) = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(panicked) else {
        return OmegakitStatus::Ok;
    };
    let text = CString::new(error.to_string().replace('\0', "\\0")).unwrap_or_default();
    _ = MESSAGE.try_with(|message| message.replace(text));
    match error {
        Error::Syntax(_) => OmegakitStatus::Syntax,
        Error::Limit(Limit::Time) => OmegakitStatus::Timeout,
        Error::Limit(Limit::Memory) => OmegakitStatus::Memory,
        Error::Limit(_) => OmegakitStatus::Cancelled,
        Error::Internal(_) => OmegakitStatus::Internal,
        _ => OmegakitStatus::Invalid,
    }
}

pub(crate) fn given<T>(argument: Option<T>, name: &str) -> Result<T, Error> {
    argument.ok_or_else(|| Error::Invalid(format!("`{name}` is null")))
}

/// Like [`guarded`], for a body with a result. After a failure, `*out` is `nothing`.
///
/// # Safety
/// `out` is null or can be written.
pub(crate) unsafe fn returning<T>(
    out: *mut T,
    nothing: T,
    body: impl FnOnce() -> Result<T, Error>,
) -> OmegakitStatus {
    guarded(|| {
        given((!out.is_null()).then_some(()), "out")?;
        // SAFETY: it is not null, and the caller vouches for the rest. Writing reads no old value.
        let write = |value: T| unsafe { out.write(value) };
        write(nothing);
        body().map(write)
    })
}

/// [`returning`] for a new handle.
///
/// # Safety
/// As there.
pub(crate) unsafe fn handing<T>(
    out: *mut *mut T,
    body: impl FnOnce() -> Result<T, Error>,
) -> OmegakitStatus {
    // SAFETY: the contract is the same.
    unsafe { returning(out, std::ptr::null_mut(), || Ok(Box::into_raw(Box::new(body()?)))) }
}

pub(crate) fn owned_string(text: String) -> Result<*mut c_char, Error> {
    let string = CString::new(text)
        .map_err(|_| Error::Unsupported("a name holds a null character".into()))?;
    Ok(string.into_raw())
}

/// # Safety
/// `text` is null, or a string that outlives `'a`.
pub(crate) unsafe fn text<'a>(text: *const c_char, name: &str) -> Result<&'a str, Error> {
    // SAFETY: it is not null, and the caller vouches for the rest.
    let bytes = given((!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }), name)?;
    bytes.to_str().map_err(|_| Error::Invalid(format!("`{name}` is not UTF-8")))
}

/// # Safety
/// `items` is null, or has `count` items that outlive `'a`.
pub(crate) unsafe fn array<'a, T>(
    items: *const T,
    count: usize,
    name: &str,
) -> Result<&'a [T], Error> {
    match count {
        0 => Ok(&[]),
        // SAFETY: it is not null, and the caller vouches for the rest.
        _ => given(
            (!items.is_null()).then(|| unsafe { std::slice::from_raw_parts(items, count) }),
            name,
        ),
    }
}

/// # Safety
/// As for [`array`], and as for [`text`] for each item.
pub(crate) unsafe fn texts<'a>(
    items: *const *const c_char,
    count: usize,
    name: &str,
) -> Result<Vec<&'a str>, Error> {
    // SAFETY: the contracts are the same.
    unsafe { array(items, count, name)?.iter().map(|&item| text(item, name)).collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_is_a_status() {
        assert_eq!(guarded(|| panic!("a bug")), OmegakitStatus::Internal);
        assert!(MESSAGE.with_borrow(|message| message.to_string_lossy().contains("a bug")));
    }
}
