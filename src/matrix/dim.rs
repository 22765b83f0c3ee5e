//! Sizes, fixed or not, and the storage that each implies.

use core::fmt::Debug;
use core::hash::Hash;
#[cfg(feature = "std")]
use std::vec::Vec;

/// A size fixed at compile time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Const<const N: usize>;

/// A size chosen at run time.
#[cfg(feature = "std")]
pub type Dyn = usize;

/// A number of rows or columns, or a degree: [`Const`] or [`Dyn`]. The trait is sealed.
pub trait Dim: Storage {
    /// The number.
    fn size(self) -> usize;
}

pub trait Item: Clone + Send + Sync + 'static {}

impl<T: Clone + Send + Sync + 'static> Item for T {}

/// An array or a vector.
pub trait Buffer<T: Item>: Item {
    fn items(&self) -> &[T];
    fn items_mut(&mut self) -> &mut [T];

    /// Makes a buffer from `Storage::spare` hold at least `len` items.
    #[inline(always)]
    fn grow(&mut self, _len: usize, _filler: impl FnMut() -> T) {}

    /// Writes to a buffer from `Storage::spare`, whose first `at` items are written.
    #[inline(always)]
    fn append(&mut self, at: usize, items: impl Iterator<Item = T>) {
        for (place, item) in self.items_mut()[at..].iter_mut().zip(items) {
            *place = item;
        }
    }
}

impl<T: Item, const N: usize> Buffer<T> for [T; N] {
    #[inline(always)]
    fn items(&self) -> &[T] {
        self
    }
    #[inline(always)]
    fn items_mut(&mut self) -> &mut [T] {
        self
    }
}

impl<T: Item, const R: usize, const C: usize> Buffer<T> for [[T; C]; R] {
    #[inline(always)]
    fn items(&self) -> &[T] {
        self.as_flattened()
    }
    #[inline(always)]
    fn items_mut(&mut self) -> &mut [T] {
        self.as_flattened_mut()
    }
}

impl<T: Item, const R: usize, const C: usize> Buffer<T> for [[[T; C]; R]; 3] {
    #[inline(always)]
    fn items(&self) -> &[T] {
        self.as_flattened().as_flattened()
    }
    #[inline(always)]
    fn items_mut(&mut self) -> &mut [T] {
        self.as_flattened_mut().as_flattened_mut()
    }
}

#[cfg(feature = "std")]
impl<T: Item> Buffer<T> for Vec<T> {
    #[inline(always)]
    fn items(&self) -> &[T] {
        self
    }
    #[inline(always)]
    fn items_mut(&mut self) -> &mut [T] {
        self
    }
    #[inline]
    fn grow(&mut self, len: usize, filler: impl FnMut() -> T) {
        if self.len() < len {
            self.resize_with(len, filler);
        }
    }
    #[inline]
    fn append(&mut self, at: usize, items: impl Iterator<Item = T>) {
        debug_assert_eq!(at, self.len());
        self.extend(items);
    }
}

/// The entries of an `R`×`C` matrix, row by row.
pub type Grid<T, R, C> = <R as Storage>::Grid<T, C>;

/// The private half of [`Dim`].
pub trait Storage: Copy + Eq + Hash + Debug + Send + Sync + 'static {
    #[doc(hidden)]
    const CONSTANT: Option<usize>;
    #[doc(hidden)]
    const FIXED: bool = Self::CONSTANT.is_some();
    #[doc(hidden)]
    type Array<T: Item>: Buffer<T>;
    #[doc(hidden)]
    type Grid<T: Item, C: Dim>: Buffer<T>;
    /// `R` rows of this length.
    #[doc(hidden)]
    type Rows<T: Item, const R: usize>: Buffer<T>;
    /// Room for three grids in a row.
    #[doc(hidden)]
    type Triple<T: Item, C: Dim>: Buffer<T>;
    #[doc(hidden)]
    type TripleRows<T: Item, const R: usize>: Buffer<T>;

    #[doc(hidden)]
    fn from_size(size: usize) -> Option<Self>;
    #[doc(hidden)]
    fn array<T: Item>(self, item: impl FnMut(usize) -> T) -> Self::Array<T>;
    /// Calls `item` row by row.
    #[doc(hidden)]
    fn grid<T: Item, C: Dim>(self, cols: C, item: impl FnMut(usize, usize) -> T) -> Self::Grid<T, C>;
    #[doc(hidden)]
    fn rows<T: Item, const R: usize>(self, item: impl FnMut(usize, usize) -> T) -> Self::Rows<T, R>;
    #[doc(hidden)]
    fn spare_rows<T: Item, const R: usize>(self, filler: T) -> Self::Rows<T, R>;
    /// A grid to be filled by `grow` or `append`: a vector starts empty, with room for `capacity`.
    #[doc(hidden)]
    fn spare<T: Item, C: Dim>(self, cols: C, capacity: usize, filler: impl FnMut() -> T) -> Self::Grid<T, C>;
    /// As `spare`, for three grids.
    #[doc(hidden)]
    fn spare_triple<T: Item, C: Dim>(self, cols: C, filler: T) -> Self::Triple<T, C>;
    #[doc(hidden)]
    fn spare_triple_rows<T: Item, const R: usize>(self, filler: T) -> Self::TripleRows<T, R>;
}

impl<const N: usize> Dim for Const<N> {
    #[inline(always)]
    fn size(self) -> usize {
        N
    }
}

impl<const N: usize> Storage for Const<N> {
    const CONSTANT: Option<usize> = Some(N);
    type Array<T: Item> = [T; N];
    type Grid<T: Item, C: Dim> = C::Rows<T, N>;
    type Rows<T: Item, const R: usize> = [[T; N]; R];
    type Triple<T: Item, C: Dim> = C::TripleRows<T, N>;
    type TripleRows<T: Item, const R: usize> = [[[T; N]; R]; 3];

    fn from_size(size: usize) -> Option<Self> {
        (size == N).then_some(Self)
    }
    #[inline(always)]
    fn array<T: Item>(self, item: impl FnMut(usize) -> T) -> [T; N] {
        core::array::from_fn(item)
    }
    #[inline(always)]
    fn grid<T: Item, C: Dim>(self, cols: C, item: impl FnMut(usize, usize) -> T) -> C::Rows<T, N> {
        cols.rows(item)
    }
    #[inline(always)]
    fn rows<T: Item, const R: usize>(self, mut item: impl FnMut(usize, usize) -> T) -> [[T; N]; R] {
        core::array::from_fn(|i| core::array::from_fn(|j| item(i, j)))
    }
    #[inline(always)]
    fn spare<T: Item, C: Dim>(self, cols: C, _: usize, mut filler: impl FnMut() -> T) -> C::Rows<T, N> {
        cols.spare_rows(filler())
    }
    #[inline(always)]
    fn spare_rows<T: Item, const R: usize>(self, filler: T) -> [[T; N]; R] {
        core::array::repeat(core::array::repeat(filler))
    }
    #[inline(always)]
    fn spare_triple<T: Item, C: Dim>(self, cols: C, filler: T) -> C::TripleRows<T, N> {
        cols.spare_triple_rows(filler)
    }
    #[inline(always)]
    fn spare_triple_rows<T: Item, const R: usize>(self, filler: T) -> [[[T; N]; R]; 3] {
        core::array::repeat(self.spare_rows(filler))
    }
}

#[cfg(feature = "std")]
impl Dim for usize {
    #[inline(always)]
    fn size(self) -> usize {
        self
    }
}

#[cfg(feature = "std")]
impl Storage for usize {
    const CONSTANT: Option<usize> = None;
    type Array<T: Item> = Vec<T>;
    type Grid<T: Item, C: Dim> = Vec<T>;
    type Rows<T: Item, const R: usize> = Vec<T>;
    type Triple<T: Item, C: Dim> = Vec<T>;
    type TripleRows<T: Item, const R: usize> = Vec<T>;

    fn from_size(size: usize) -> Option<Self> {
        Some(size)
    }
    #[inline]
    fn array<T: Item>(self, item: impl FnMut(usize) -> T) -> Vec<T> {
        (0..self).map(item).collect()
    }
    #[inline]
    fn grid<T: Item, C: Dim>(self, cols: C, mut item: impl FnMut(usize, usize) -> T) -> Vec<T> {
        let mut items = Vec::with_capacity(self.saturating_mul(cols.size()));
        for i in 0..self {
            items.extend((0..cols.size()).map(|j| item(i, j)));
        }
        items
    }
    fn rows<T: Item, const R: usize>(self, item: impl FnMut(usize, usize) -> T) -> Vec<T> {
        R.grid(self, item)
    }
    fn spare_rows<T: Item, const R: usize>(self, _: T) -> Vec<T> {
        Vec::with_capacity(R * self)
    }
    fn spare<T: Item, C: Dim>(self, _: C, capacity: usize, _: impl FnMut() -> T) -> Vec<T> {
        Vec::with_capacity(capacity)
    }
    fn spare_triple<T: Item, C: Dim>(self, cols: C, _: T) -> Vec<T> {
        // The fourth is never touched. It keeps this the largest block of a factorization, by enough
        // that glibc's allocator holds on to the pages from one call to the next.
        Vec::with_capacity(4 * self * cols.size())
    }
    fn spare_triple_rows<T: Item, const R: usize>(self, filler: T) -> Vec<T> {
        R.spare_triple(self, filler)
    }
}
