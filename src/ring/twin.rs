//! The same ring in a faster storage.
//!
//! The default run-time storage holds any size, so it cannot be packed into vectors. When an
//! element fits two words, a matrix is copied to a *twin* ring on a named storage, worked on there,
//! and copied back. `Context::fastest` makes that choice, and every operation goes through it.

use core::fmt::Debug;

use super::{Context, Raw, Ring};

/// The way from the ring `R` to another storage of it, and back.
pub trait Twin<R: Context>: Copy + Debug + Send + Sync + 'static {
    type Ring: Ring;

    fn home(self) -> R;
    fn ring(self) -> Self::Ring;
    fn enter(self, raw: &Raw<R>) -> Raw<Self::Ring>;
    fn leave(self, raw: &Raw<Self::Ring>) -> Raw<R>;
}

/// A ring is its own twin.
impl<R: Ring> Twin<R> for Same<R> {
    type Ring = R;

    #[inline]
    fn home(self) -> R {
        self.0
    }

    #[inline]
    fn ring(self) -> R {
        self.0
    }

    #[inline]
    fn enter(self, raw: &Raw<R>) -> Raw<R> {
        raw.clone()
    }

    #[inline]
    fn leave(self, raw: &Raw<R>) -> Raw<R> {
        raw.clone()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Same<R>(pub R);

/// The twin of a ring that has none. It has no values, so its branches compile to nothing.
#[derive(Clone, Copy, Debug)]
pub enum NoTwin {}

impl<R: Ring> Twin<R> for NoTwin {
    type Ring = R;

    fn home(self) -> R {
        match self {}
    }

    fn ring(self) -> R {
        match self {}
    }

    fn enter(self, _: &Raw<R>) -> Raw<R> {
        match self {}
    }

    fn leave(self, _: &Raw<R>) -> Raw<R> {
        match self {}
    }
}

/// Something that is held in the fastest storage of `R`, with a type for each that this may be.
#[derive(Clone, Copy, Debug)]
pub enum Fastest<R: Context, Own = (), Half = (), Word = (), Pair = ()> {
    Own(Same<R>, Own),
    Half(R::Half, Half),
    Word(R::Word, Word),
    Pair(R::Pair, Pair),
}

/// The twin rings on half a word, on one word, and on two.
pub type HalfOf<R> = <<R as Context>::Half as Twin<R>>::Ring;
pub type WordOf<R> = <<R as Context>::Word as Twin<R>>::Ring;
pub type PairOf<R> = <<R as Context>::Pair as Twin<R>>::Ring;

/// Evaluates an expression for whichever storage a [`Fastest`] is in. All give one type, or, with
/// `map`, they make another `Fastest`.
macro_rules! in_fastest {
    ($fastest:expr, |$twin:pat_param, $held:pat_param| $body:expr) => {
        match $fastest {
            $crate::ring::twin::Fastest::Own($twin, $held) => $body,
            $crate::ring::twin::Fastest::Half($twin, $held) => $body,
            $crate::ring::twin::Fastest::Word($twin, $held) => $body,
            $crate::ring::twin::Fastest::Pair($twin, $held) => $body,
        }
    };
    (map $fastest:expr, |$twin:ident, $held:pat_param| $body:expr) => {
        match $fastest {
            $crate::ring::twin::Fastest::Own($twin, $held) => {
                $crate::ring::twin::Fastest::Own($twin.clone(), $body)
            }
            $crate::ring::twin::Fastest::Half($twin, $held) => {
                $crate::ring::twin::Fastest::Half($twin.clone(), $body)
            }
            $crate::ring::twin::Fastest::Word($twin, $held) => {
                $crate::ring::twin::Fastest::Word($twin.clone(), $body)
            }
            $crate::ring::twin::Fastest::Pair($twin, $held) => {
                $crate::ring::twin::Fastest::Pair($twin.clone(), $body)
            }
        }
    };
}

/// The items of `Context` for a ring whose own storage is the fastest.
macro_rules! no_twins {
    () => {
        type Half = $crate::ring::twin::NoTwin;
        type Word = $crate::ring::twin::NoTwin;
        type Pair = $crate::ring::twin::NoTwin;

        #[inline]
        fn fastest(self) -> $crate::ring::twin::Fastest<Self> {
            $crate::ring::twin::Fastest::Own($crate::ring::twin::Same(self), ())
        }
    };
}

pub(crate) use {in_fastest, no_twins};
