//! Which threads a call may use. `docs/embedding.md` has the promises.
//!
//! The library takes no lock. A thread that waits for rayon runs other jobs, which may want the same
//! lock, and a forked child would inherit a lock without the thread that holds it. What is computed
//! once goes in a `OnceBox`: threads that race each compute it, and the first value stays.

#[cfg(feature = "std")]
mod cell;
#[cfg(feature = "__interrupt")]
pub(crate) mod interrupt;
#[cfg(feature = "rayon")]
mod pool;

#[cfg(feature = "std")]
pub(crate) use cell::InlineCell;
#[cfg(feature = "rayon")]
pub(crate) use pool::available;

/// A place where an interrupted call may stop. Every long computation on the heap passes one often.
#[inline(always)]
pub(crate) fn checkpoint() {
    #[cfg(feature = "__interrupt")]
    interrupt::checkpoint();
}

/// Runs `work`, and keeps on this thread all the calls that it makes to this library.
///
/// With the feature `rayon`, large heap matrices and [experiments](crate::stats) otherwise use
/// rayon's threads. Cargo turns that feature on for a whole program if any crate asks for it. This
/// function is there with every set of features, and starts no thread.
///
/// ```
/// # use dvr::{SMatrix, Zp};
/// # let m = SMatrix::<Zp<5, 3>, 2, 2>::from([[1, 2], [3, 4]]);
/// let det = dvr::on_this_thread(|| m.det())?;
/// assert_eq!(det.to_balanced::<i64>()?, -2);
/// # Ok::<(), dvr::Error>(())
/// ```
#[inline]
#[doc(alias = "single_threaded", alias = "sequential", alias = "serial")]
pub fn on_this_thread<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(feature = "rayon")]
    let _confinement = pool::Confinement::begin();
    work()
}
