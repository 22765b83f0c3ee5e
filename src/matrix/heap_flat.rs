//! The flat copy of a heap matrix. Its type names no ring, so what works on it is compiled once, in
//! the library. This file has the only ways in and out, which are all that a program compiles.

use core::any::Any;
use std::borrow::Cow;

use super::flat::Entries;
use super::{DMatrix, Dim, Dyn, Flat, Frame, Matrix, Scalar};
use crate::field::Ball;
use crate::ring::WordRing;
use crate::ring::any::{InStorage, MediumRing, ShortRing};
use crate::ring::arithmetic::Words;
use crate::ring::storage::{LimbStorage, Padded};
use crate::ring::transfer::by_words;
use crate::ring::{AnyRing, Context, Raw, Ring};

/// A [`Flat`] in the [storage](InStorage) that its ring has. Only the library's own generic code gives
/// it other sizes than `Dyn`.
pub type HeapFlat<Rows = Dyn, Cols = Dyn> = InStorage<
    Flat<WordRing, Rows, Cols>,
    Flat<ShortRing, Rows, Cols>,
    Flat<MediumRing, Rows, Cols>,
    Flat<AnyRing, Rows, Cols>,
>;

/// Evaluates an expression on the value in an [`InStorage`]. That compiles it for each storage, so
/// the function around it must not be generic in a program's ring.
macro_rules! in_storage {
    ($stored:expr, |$value:pat_param| $body:expr) => {
        match $stored {
            $crate::ring::any::InStorage::Word($value) => $body,
            $crate::ring::any::InStorage::Short($value) => $body,
            $crate::ring::any::InStorage::Medium($value) => $body,
            $crate::ring::any::InStorage::Long($value) => $body,
        }
    };
}
pub(crate) use in_storage;

/// The ring of one variant of [`HeapFlat`].
pub trait HeapRing: Ring {
    fn wrap(flat: Flat<Self, Dyn, Dyn>) -> HeapFlat;

    /// The inverse of `wrap`, for a second operand over this ring.
    fn unwrap(self, flat: &HeapFlat) -> &Flat<Self, Dyn, Dyn>;
}

macro_rules! heap_rings {
    ($($variant:ident: $ring:ty),*) => {$(
        impl HeapRing for $ring {
            #[inline]
            fn wrap(flat: Flat<Self, Dyn, Dyn>) -> HeapFlat {
                HeapFlat::$variant(flat)
            }

            #[inline]
            fn unwrap(self, flat: &HeapFlat) -> &Flat<Self, Dyn, Dyn> {
                let HeapFlat::$variant(flat) = flat else {
                    unreachable!("a ring has one storage")
                };
                flat
            }
        }
    )*};
}

heap_rings!(Word: WordRing, Short: ShortRing, Medium: MediumRing, Long: AnyRing);

impl HeapFlat {
    pub fn frame(&self) -> Frame {
        in_storage!(self, |flat| flat.frame)
    }
}

impl<W: HeapRing, Cols: Dim> From<Flat<W, Dyn, Cols>> for HeapFlat {
    #[inline]
    fn from(flat: Flat<W, Dyn, Cols>) -> Self {
        W::wrap(Flat {
            ring: flat.ring,
            rows: flat.rows,
            cols: flat.cols.size(),
            frame: flat.frame,
            grid: flat.grid,
        })
    }
}

impl<T: Scalar, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    /// A copy for the library's eliminations.
    #[inline]
    pub(crate) fn heap_flat(&self, frame: Frame) -> HeapFlat {
        self.heap_flat_shaped(self.nrows(), self.ncols(), frame)
    }

    /// `heap_flat`, with its sizes in the types given.
    pub(crate) fn heap_flat_shaped<H: Dim, W: Dim>(
        &self,
        rows: H,
        cols: W,
        frame: Frame,
    ) -> HeapFlat<H, W> {
        let ops = self.ring.ops();
        macro_rules! copy {
            ($ring:expr, $convert:expr) => {{
                let entries = self.iter().map(|entry| entry.lend_flat(frame, $convert));
                Flat::collect($ring, rows, cols, frame, entries)
            }};
        }
        match self.ring.to_any().storage() {
            InStorage::Word(ring) => InStorage::Word(copy!(ring, |raw| ops.to_word(raw))),
            _ if const { <T::Ring as Context>::Ops::IS_WORD } => unreachable!("it has one word"),
            InStorage::Short(ring) => InStorage::Short(copy!(ring, |raw| pad(ops, raw))),
            InStorage::Medium(ring) => InStorage::Medium(copy!(ring, |raw| pad(ops, raw))),
            InStorage::Long(ring) => {
                InStorage::Long(copy!(ring, |raw| by_words(ops, raw, ring.ops())))
            }
        }
    }
}

#[inline]
fn pad<A: Words, const L: usize>(ops: &A, raw: &A::Raw) -> Padded<L> {
    let mut padded = Padded::zeroed(L);
    // Constant lengths are copied with no call.
    match ops.word_count() {
        1 if const { L == 2 } => ops.write_words(raw, padded.first_mut(1)),
        _ if const { L == 2 } => ops.write_words(raw, padded.first_mut(2)),
        count => ops.write_words(raw, padded.first_mut(count)),
    }
    padded
}

impl<R: Ring> Entries<R> for HeapFlat {
    #[inline(always)]
    fn raw(&self, ring: R, index: usize) -> Raw<R> {
        let ops = ring.ops();
        // All storages share one `read_words`, or its result would go through memory and stall.
        let words = match self {
            Self::Word(flat) => core::slice::from_ref(&flat.grid[index]),
            _ if const { R::Ops::IS_WORD } => unreachable!("the ring has one word"),
            Self::Short(flat) => flat.grid[index].limbs(),
            Self::Medium(flat) => flat.grid[index].limbs(),
            Self::Long(flat) if const { R::Ops::MAY_BE_EXTENSION } => {
                return of_long(flat, index, ops);
            }
            Self::Long(flat) => flat.grid[index].limbs(),
        };
        ops.read_words(&words[..ops.word_count()])
    }
}

#[inline(never)]
fn of_long<A: Words>(flat: &Flat<AnyRing, Dyn, Dyn>, index: usize, ops: &A) -> A::Raw {
    by_words(flat.ring.ops(), &flat.grid[index], ops)
}

/// Balls in the type that the library's own code takes from any ring.
pub type AnyBalls = DMatrix<Ball<AnyRing>>;

impl<R: Ring, Rows: Dim, Cols: Dim> Matrix<Ball<R>, Rows, Cols> {
    /// The same balls in another storage of their ring, with the sizes in the types given.
    pub(crate) fn in_storage<B: Ring, H: Dim, W: Dim>(
        &self,
        ring: B,
        rows: H,
        cols: W,
    ) -> Matrix<Ball<B>, H, W> {
        let balls = self.iter().map(|ball| ball.in_storage(ring));
        Matrix::collect(ring, rows, cols, balls)
    }

    /// `in_storage` with run-time sizes. It makes no copy if the matrix has that type already.
    pub(crate) fn on_heap<B: Ring>(&self, ring: B) -> Cow<'_, DMatrix<Ball<B>>> {
        let copy = || Cow::Owned(self.in_storage(ring, self.nrows(), self.ncols()));
        (self as &dyn Any)
            .downcast_ref()
            .map_or_else(copy, Cow::Borrowed)
    }
}
