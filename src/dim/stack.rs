//! Keeping static matrices off long-lived stack frames.
//!
//! A frame has room for every temporary of its function, and of all that is inlined in it, for as long
//! as its callees run. So code that builds a large value runs `apart`, deep calls write to a matrix that
//! their caller owns, and a large `Result` is read where it stands. `benches/stack.rs` holds the budgets.

use crate::error::Result;

/// Whether a value is worth a call to keep its copies off a frame. No 16×16 matrix of words is.
pub const fn is_large<T>() -> bool {
    size_of::<T>() > 16 << 10
}

/// Builds a value, in a frame of its own if it is large.
#[inline(always)]
pub fn apart<T>(build: impl FnOnce() -> T) -> T {
    #[inline(never)]
    fn in_own_frame<T>(build: impl FnOnce() -> T) -> T {
        build()
    }
    if const { is_large::<T>() } {
        in_own_frame(build)
    } else {
        build()
    }
}

/// For `?` on a result whose value should not be copied out of it.
#[inline(always)]
pub fn borrowed<T>(result: &Result<T>) -> Result<&T> {
    result.as_ref().map_err(Clone::clone)
}

/// As [`borrowed`], to write.
#[inline(always)]
pub fn borrowed_mut<T>(result: &mut Result<T>) -> Result<&mut T> {
    result.as_mut().map_err(|error| error.clone())
}

/// An item that a panel is filled with. Only one that is `Copy` can be repeated with no temporary.
pub trait Filler: super::Item {
    /// Three grids' worth.
    #[inline(always)]
    fn triple<const ROWS: usize, const COLS: usize>(self) -> [[[Self; COLS]; 3]; ROWS] {
        use core::array::from_fn;
        from_fn(|_| from_fn(|_| from_fn(|_| self.clone())))
    }
}

macro_rules! copied_filler {
    ([$($generics:tt)*] $type:ty) => {
        impl<$($generics)*> $crate::dim::stack::Filler for $type {
            #[inline(always)]
            fn triple<const ROWS: usize, const COLS: usize>(self) -> [[[Self; COLS]; 3]; ROWS] {
                [[[self; COLS]; 3]; ROWS]
            }
        }
    };
}
pub(crate) use copied_filler;

copied_filler!([] u32);
copied_filler!([] u64);
