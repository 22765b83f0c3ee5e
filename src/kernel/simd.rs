//! The choice of instruction set.

use super::lanes::{Lanes, Task};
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
    /// AVX2, with fused multiply-add and carry-less multiplication. It multiplies integers as doubles,
    /// so it needs the default rounding mode, as all Rust code may. A host that changes the mode must
    /// restore it before each call.
    Avx2,
    /// AVX-512 with 52-bit integer multiply-add and carry-less multiplication.
    Avx512,
}

/// What the instruction set in use is good at. Rings choose their methods by this alone.
#[derive(Clone, Copy, Debug)]
pub struct Abilities {
    /// Whether it has several lanes.
    #[cfg_attr(not(feature = "std"), allow(dead_code))]
    pub has_vectors: bool,
    /// Whether its lanes multiply 52-bit numbers at once, and load and store under a mask.
    pub has_long_multiply: bool,
}

#[inline]
pub fn abilities() -> Abilities {
    let current = Chosen::current().set;
    Abilities {
        has_vectors: current > Simd::Portable,
        has_long_multiply: current == Simd::Avx512,
    }
}

/// The instruction set of a process. Other targets have no choice, and so need no atomics.
#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod choice {
    use core::sync::atomic::{AtomicU8, Ordering::Relaxed};

    use super::Simd;

    const UNSET: u8 = u8::MAX;
    pub static CURRENT: Choice = Choice(AtomicU8::new(UNSET));

    pub struct Choice(AtomicU8);

    impl Choice {
        #[inline]
        pub fn get(&self) -> Simd {
            match self.0.load(Relaxed) {
                0 => Simd::Portable,
                1 => Simd::Avx2,
                2 => Simd::Avx512,
                _ => self.first_use(),
            }
        }

        pub fn set(&self, simd: Simd) {
            self.0.store(simd as u8, Relaxed);
        }

        #[cold]
        fn first_use(&self) -> Simd {
            // This fails only if another thread has chosen meanwhile, and that choice stands.
            let _ = self
                .0
                .compare_exchange(UNSET, Simd::detect() as u8, Relaxed, Relaxed);
            self.get()
        }
    }

    #[test]
    fn a_limit_set_during_the_first_use_stands() {
        let choice = Choice(AtomicU8::new(UNSET));
        // As if another thread had set it after this one saw it unset.
        choice.set(Simd::Portable);
        assert_eq!(choice.first_use(), Simd::Portable);
        assert_eq!(Choice(AtomicU8::new(UNSET)).get(), Simd::detect());
    }
}

impl Simd {
    /// The instruction set in use.
    #[inline]
    pub fn current() -> Self {
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        return choice::CURRENT.get();
        #[cfg(not(all(feature = "std", target_arch = "x86_64")))]
        Self::detect()
    }

    /// Makes the whole process use the best available instruction set up to `limit`.
    pub fn set_limit(limit: Self) {
        let _chosen = limit.min(Self::detect());
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        choice::CURRENT.set(_chosen);
    }

    pub(super) fn detect() -> Self {
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        {
            use std::arch::is_x86_feature_detected as has;
            if has!("avx2") && has!("bmi2") && has!("fma") && has!("pclmulqdq") {
                let ifma = has!("avx512f")
                    && has!("avx512dq")
                    && has!("avx512vl")
                    && has!("avx512ifma")
                    && has!("vpclmulqdq");
                return if ifma { Self::Avx512 } else { Self::Avx2 };
            }
        }
        Self::Portable
    }
}

/// An instruction set that this processor has. Tasks that hand prepared operands to one another must
/// share one, as another thread may change the current set between them.
#[derive(Clone, Copy)]
pub(crate) struct Chosen {
    set: Simd,
    /// Whether eight emulated lanes stand in for the set, which the processor may then lack.
    #[cfg(all(test, feature = "std"))]
    is_emulated: bool,
}

/// A test sets it to take the paths of AVX-512 on emulated lanes.
#[cfg(all(test, feature = "std"))]
pub(super) static IS_EMULATED: core::sync::atomic::AtomicBool =
    core::sync::atomic::AtomicBool::new(false);

impl Chosen {
    #[inline(always)]
    pub fn current() -> Self {
        #[cfg(all(test, feature = "std"))]
        if IS_EMULATED.load(core::sync::atomic::Ordering::Relaxed) {
            return Self {
                set: Simd::Avx512,
                is_emulated: true,
            };
        }
        Self {
            set: Simd::current(),
            #[cfg(all(test, feature = "std"))]
            is_emulated: false,
        }
    }

    #[inline(always)]
    pub fn run<T: Task>(self, task: T) -> T::Output {
        self.run_from::<4, T>(task, |task| run_on(Portable, task))
    }

    #[inline(always)]
    #[allow(unsafe_code)]
    fn run_from<const LANES: usize, T: Task>(
        self,
        task: T,
        otherwise: impl FnOnce(T) -> T::Output,
    ) -> T::Output {
        match self.set {
            #[cfg(all(test, feature = "std"))]
            _ if self.is_emulated => run_on(super::emulated::Emulated, task),
            // SAFETY: `Simd::current` never exceeds what `detect` found on this processor.
            #[cfg(all(feature = "std", target_arch = "x86_64"))]
            Simd::Avx512 => unsafe { super::avx512::run(task) },
            // SAFETY: as above.
            #[cfg(all(feature = "std", target_arch = "x86_64"))]
            Simd::Avx2 if const { LANES <= 4 } => unsafe { super::avx2::run(task) },
            _ => otherwise(task),
        }
    }
}

/// Runs `task` compiled for the current instruction set.
#[inline(always)]
pub(crate) fn dispatch<T: Task>(task: T) -> T::Output {
    Chosen::current().run(task)
}

#[inline(never)]
fn run_on<T: Task>(lanes: impl Lanes, task: T) -> T::Output {
    task.run(lanes)
}

/// Runs a task that repays itself only from so many lanes on, or hands it to `otherwise`. It is not
/// compiled for fewer.
#[inline(always)]
pub(crate) fn dispatch_from<const LANES: usize, T: Task>(
    task: T,
    otherwise: impl FnOnce(T) -> T::Output,
) -> T::Output {
    Chosen::current().run_from::<LANES, T>(task, otherwise)
}
