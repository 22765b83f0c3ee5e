//! The choice of instruction set.

use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

use super::lanes::Task;
use super::portable::Portable;

/// An instruction set for the kernels. The best available is chosen at run time, and every choice
/// gives the same results.
///
/// ```
/// use dvr::Simd;
///
/// Simd::set_limit(Simd::Portable);
/// assert_eq!(Simd::current(), Simd::Portable);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Simd {
    /// Plain Rust, the only choice without `std` or outside x86-64.
    Portable,
    /// AVX2, with carry-less multiplication.
    Avx2,
    /// AVX-512 with 52-bit integer multiply-add.
    Avx512,
}

const UNSET: u8 = u8::MAX;
static CURRENT: AtomicU8 = AtomicU8::new(UNSET);

impl Simd {
    /// The instruction set in use.
    #[inline]
    pub fn current() -> Self {
        match CURRENT.load(Relaxed) {
            0 => Self::Portable,
            1 => Self::Avx2,
            2 => Self::Avx512,
            _ => Self::first_use(),
        }
    }

    /// Makes the whole process use the best available instruction set up to `limit`.
    pub fn set_limit(limit: Self) {
        CURRENT.store(limit.min(Self::detect()) as u8, Relaxed);
    }

    #[cold]
    fn first_use() -> Self {
        let best = Self::detect();
        CURRENT.store(best as u8, Relaxed);
        best
    }

    pub(super) fn detect() -> Self {
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        {
            use std::arch::is_x86_feature_detected as has;
            if has!("avx2") && has!("bmi2") && has!("pclmulqdq") {
                let ifma = has!("avx512f") && has!("avx512dq") && has!("avx512vl") && has!("avx512ifma");
                return if ifma { Self::Avx512 } else { Self::Avx2 };
            }
        }
        Self::Portable
    }
}

/// Runs `task` compiled for the current instruction set.
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn dispatch<T: Task>(task: T) -> T::Output {
    match Simd::current() {
        // SAFETY: `current` never exceeds what `detect` found on this processor.
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        Simd::Avx512 => unsafe { super::avx512::run(task) },
        // SAFETY: as above.
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        Simd::Avx2 => unsafe { super::avx2::run(task) },
        _ => run_portable(task),
    }
}

#[inline(never)]
fn run_portable<T: Task>(task: T) -> T::Output {
    task.run(Portable)
}
