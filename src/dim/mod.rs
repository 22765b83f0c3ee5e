//! Sizes, fixed or not, and the storage that each implies.

mod arithmetic;
pub(crate) mod place;
pub(crate) mod stack;

use core::fmt::Debug;
use core::hash::Hash;
#[cfg(feature = "std")]
use std::vec::Vec;

pub use arithmetic::{DimAdd, DimMul};
pub use place::is_static;
use stack::{Filler, apart, is_large};

/// A size fixed at compile time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Const<const N: usize>;

/// A size chosen at run time.
#[cfg(feature = "std")]
pub type Dyn = usize;

/// A number of rows or columns, or a degree: [`Const`] or [`Dyn`]. The trait is sealed.
pub trait Dim: Buffers {
    /// The number.
    fn size(self) -> usize;
}

pub trait Item: Clone + Send + Sync + 'static {}

impl<T: Clone + Send + Sync + 'static> Item for T {}

/// An array or a vector.
pub trait Buffer<T: Item>: Item {
    fn items(&self) -> &[T];
    fn items_mut(&mut self) -> &mut [T];

    /// Makes a buffer from `Buffers::spare` hold at least `len` items.
    #[inline]
    fn grow(&mut self, _len: usize, _filler: impl FnMut() -> T) {}

    /// `append`, for one item.
    #[inline(always)]
    fn push(&mut self, at: usize, item: T) {
        self.items_mut()[at] = item;
    }

    /// Writes to a buffer from `Buffers::spare`, whose first `at` items are written.
    #[inline]
    fn append(&mut self, at: usize, items: impl Iterator<Item = T>) {
        for (place, item) in self.items_mut()[at..].iter_mut().zip(items) {
            *place = item;
        }
    }
}

impl<T: Item, const N: usize> Buffer<T> for [T; N] {
    #[inline]
    fn items(&self) -> &[T] {
        self
    }
    #[inline]
    fn items_mut(&mut self) -> &mut [T] {
        self
    }
}

impl<T: Item, const ROWS: usize, const COLS: usize> Buffer<T> for [[T; COLS]; ROWS] {
    #[inline]
    fn items(&self) -> &[T] {
        self.as_flattened()
    }
    #[inline]
    fn items_mut(&mut self) -> &mut [T] {
        self.as_flattened_mut()
    }
}

impl<T: Item, const ROWS: usize, const COLS: usize> Buffer<T> for [[[T; COLS]; 3]; ROWS] {
    #[inline]
    fn items(&self) -> &[T] {
        self.as_flattened().as_flattened()
    }
    #[inline]
    fn items_mut(&mut self) -> &mut [T] {
        self.as_flattened_mut().as_flattened_mut()
    }
}

#[cfg(feature = "std")]
impl<T: Item> Buffer<T> for Vec<T> {
    #[inline]
    fn items(&self) -> &[T] {
        self
    }
    #[inline]
    fn items_mut(&mut self) -> &mut [T] {
        self
    }
    #[inline]
    fn grow(&mut self, len: usize, filler: impl FnMut() -> T) {
        if self.len() < len {
            self.resize_with(len, filler);
        }
    }
    #[inline(always)]
    fn push(&mut self, at: usize, item: T) {
        debug_assert_eq!(at, self.len());
        // An item that a failed growth would drop has to be built in memory, and its move then stalls.
        let item = core::mem::ManuallyDrop::new(item);
        assert!(self.len() < self.capacity(), "a spare buffer has room");
        Vec::push(self, core::mem::ManuallyDrop::into_inner(item));
    }

    #[inline]
    fn append(&mut self, at: usize, items: impl Iterator<Item = T>) {
        debug_assert_eq!(at, self.len());
        self.extend(items);
    }
}

/// The entries of an `Rows`×`Cols` matrix, row by row.
pub type Grid<T, Rows, Cols> = <Rows as Buffers>::Grid<T, Cols>;

/// The grid of these items, row by row.
#[inline(always)]
pub fn collect<T: Item, Rows: Dim, Cols: Dim>(
    rows: Rows,
    cols: Cols,
    filler: impl FnMut() -> T,
    mut items: impl Iterator<Item = T>,
) -> Grid<T, Rows, Cols> {
    if const { is_large::<Grid<T, Rows, Cols>>() } {
        return rows.grid(cols, |_, _| {
            items.next().expect("there is an item for each place")
        });
    }
    let mut grid = rows.spare(cols, rows.size() * cols.size(), filler);
    grid.append(0, items);
    grid
}

/// The private half of [`Dim`].
pub trait Buffers: Copy + Eq + Hash + Debug + Send + Sync + 'static {
    #[doc(hidden)]
    const CONSTANT: Option<usize>;
    #[doc(hidden)]
    const FIXED: bool = Self::CONSTANT.is_some();
    #[doc(hidden)]
    type Array<T: Item>: Buffer<T>;
    #[doc(hidden)]
    type Grid<T: Item, Cols: Dim>: Buffer<T>;
    /// `Rows` rows of this length.
    #[doc(hidden)]
    type Stacked<T: Item, const ROWS: usize>: Buffer<T>;
    /// Room for three grids in a row.
    #[doc(hidden)]
    type Triple<T: Item, Cols: Dim>: Buffer<T>;
    #[doc(hidden)]
    type TripleRows<T: Item, const ROWS: usize>: Buffer<T>;
    /// See `place::Either`.
    #[doc(hidden)]
    type Either<Cols: Dim, S: Item, H: Item>: place::Place<S, H>;
    /// `Either`, for a constant number of rows of this length.
    #[doc(hidden)]
    type EitherRows<S: Item, H: Item>: place::Place<S, H>;

    #[doc(hidden)]
    fn from_size(size: usize) -> Option<Self>;
    #[doc(hidden)]
    fn array<T: Item>(self, item: impl FnMut(usize) -> T) -> Self::Array<T>;
    /// Calls `item` row by row.
    #[doc(hidden)]
    fn grid<T: Item, Cols: Dim>(
        self,
        cols: Cols,
        item: impl FnMut(usize, usize) -> T,
    ) -> Self::Grid<T, Cols>;
    #[doc(hidden)]
    fn rows<T: Item, const ROWS: usize>(
        self,
        item: impl FnMut(usize, usize) -> T,
    ) -> Self::Stacked<T, ROWS>;
    #[doc(hidden)]
    fn spare_rows<T: Item, const ROWS: usize>(self, filler: T) -> Self::Stacked<T, ROWS>;
    /// A grid to be filled by `grow` or `append`: a vector starts empty, with room for `capacity`.
    #[doc(hidden)]
    fn spare<T: Item, Cols: Dim>(
        self,
        cols: Cols,
        capacity: usize,
        filler: impl FnMut() -> T,
    ) -> Self::Grid<T, Cols>;
    /// As `spare`, for three grids. A vector has room for `capacity` items.
    #[doc(hidden)]
    fn spare_triple<T: Filler, Cols: Dim>(
        self,
        cols: Cols,
        capacity: usize,
        filler: T,
    ) -> Self::Triple<T, Cols>;
    /// The first grid of three. A vector is taken, and not copied.
    #[doc(hidden)]
    fn take_first<T: Item, Cols: Dim>(
        self,
        cols: Cols,
        triple: &mut Self::Triple<T, Cols>,
    ) -> Self::Grid<T, Cols>;
    #[doc(hidden)]
    fn spare_triple_rows<T: Filler, const ROWS: usize>(
        self,
        filler: T,
    ) -> Self::TripleRows<T, ROWS>;
}

impl<const N: usize> Dim for Const<N> {
    #[inline]
    fn size(self) -> usize {
        N
    }
}

impl<const N: usize> Buffers for Const<N> {
    const CONSTANT: Option<usize> = Some(N);
    type Array<T: Item> = [T; N];
    type Grid<T: Item, Cols: Dim> = Cols::Stacked<T, N>;
    type Stacked<T: Item, const ROWS: usize> = [[T; N]; ROWS];
    type Triple<T: Item, Cols: Dim> = Cols::TripleRows<T, N>;
    type TripleRows<T: Item, const ROWS: usize> = [[[T; N]; 3]; ROWS];
    type Either<Cols: Dim, S: Item, H: Item> = Cols::EitherRows<S, H>;
    type EitherRows<S: Item, H: Item> = place::OnStack<S>;

    fn from_size(size: usize) -> Option<Self> {
        (size == N).then_some(Self)
    }
    #[inline]
    fn array<T: Item>(self, item: impl FnMut(usize) -> T) -> [T; N] {
        core::array::from_fn(item)
    }
    #[inline]
    fn grid<T: Item, Cols: Dim>(
        self,
        cols: Cols,
        item: impl FnMut(usize, usize) -> T,
    ) -> Cols::Stacked<T, N> {
        cols.rows(item)
    }
    #[inline]
    fn rows<T: Item, const ROWS: usize>(
        self,
        mut item: impl FnMut(usize, usize) -> T,
    ) -> [[T; N]; ROWS] {
        if const { core::mem::needs_drop::<T>() || ROWS * N == 0 || is_large::<[[T; N]; ROWS]>() } {
            return apart(|| core::array::from_fn(|i| core::array::from_fn(|j| item(i, j))));
        }
        // Nested `from_fn`s copy each row several times, which costs more than filling twice.
        let mut rows = self.spare_rows(item(0, 0));
        for i in 0..ROWS {
            for j in usize::from(i == 0)..N {
                rows[i][j] = item(i, j);
            }
        }
        rows
    }
    #[inline]
    fn spare<T: Item, Cols: Dim>(
        self,
        cols: Cols,
        _: usize,
        mut filler: impl FnMut() -> T,
    ) -> Cols::Stacked<T, N> {
        cols.spare_rows(filler())
    }
    #[inline(always)]
    fn spare_rows<T: Item, const ROWS: usize>(self, filler: T) -> [[T; N]; ROWS] {
        // `array::repeat` of a row is not always inlined, and then copies each row four times.
        let row: [T; N] = core::array::from_fn(|_| filler.clone());
        apart(
            #[inline(always)]
            || core::array::from_fn(|_| row.clone()),
        )
    }
    #[inline]
    fn spare_triple<T: Filler, Cols: Dim>(
        self,
        cols: Cols,
        _: usize,
        filler: T,
    ) -> Cols::TripleRows<T, N> {
        cols.spare_triple_rows(filler)
    }
    #[inline]
    fn take_first<T: Item, Cols: Dim>(
        self,
        cols: Cols,
        triple: &mut Cols::TripleRows<T, N>,
    ) -> Cols::Stacked<T, N> {
        cols.rows(|i, j| triple.items()[i * cols.size() + j].clone())
    }
    #[inline]
    fn spare_triple_rows<T: Filler, const ROWS: usize>(self, filler: T) -> [[[T; N]; 3]; ROWS] {
        apart(|| filler.triple())
    }
}

#[cfg(feature = "std")]
impl Dim for usize {
    #[inline]
    fn size(self) -> usize {
        self
    }
}

#[cfg(feature = "std")]
impl Buffers for usize {
    const CONSTANT: Option<usize> = None;
    type Array<T: Item> = Vec<T>;
    type Grid<T: Item, Cols: Dim> = Vec<T>;
    type Stacked<T: Item, const ROWS: usize> = Vec<T>;
    type Triple<T: Item, Cols: Dim> = Vec<T>;
    type TripleRows<T: Item, const ROWS: usize> = Vec<T>;
    type Either<Cols: Dim, S: Item, H: Item> = place::OnHeap<H>;
    type EitherRows<S: Item, H: Item> = place::OnHeap<H>;

    fn from_size(size: usize) -> Option<Self> {
        Some(size)
    }
    #[inline]
    fn array<T: Item>(self, item: impl FnMut(usize) -> T) -> Vec<T> {
        (0..self).map(item).collect()
    }
    #[inline]
    fn grid<T: Item, Cols: Dim>(
        self,
        cols: Cols,
        mut item: impl FnMut(usize, usize) -> T,
    ) -> Vec<T> {
        let mut items = Vec::with_capacity(self.saturating_mul(cols.size()));
        for i in 0..self {
            items.extend((0..cols.size()).map(|j| item(i, j)));
        }
        items
    }
    fn rows<T: Item, const ROWS: usize>(self, item: impl FnMut(usize, usize) -> T) -> Vec<T> {
        ROWS.grid(self, item)
    }
    fn spare_rows<T: Item, const ROWS: usize>(self, _: T) -> Vec<T> {
        Vec::with_capacity(ROWS * self)
    }
    fn spare<T: Item, Cols: Dim>(self, _: Cols, capacity: usize, _: impl FnMut() -> T) -> Vec<T> {
        Vec::with_capacity(capacity)
    }
    fn spare_triple<T: Filler, Cols: Dim>(self, _: Cols, capacity: usize, _: T) -> Vec<T> {
        Vec::with_capacity(capacity)
    }
    fn take_first<T: Item, Cols: Dim>(self, cols: Cols, triple: &mut Vec<T>) -> Vec<T> {
        // Giving back less than this costs more time than the room is worth.
        const LEAST_SPARE_BYTES: usize = 16 << 10;
        triple.truncate(self * cols.size());
        if size_of_val(&triple[..]) >= LEAST_SPARE_BYTES {
            triple.shrink_to_fit();
        }
        core::mem::take(triple)
    }
    fn spare_triple_rows<T: Filler, const ROWS: usize>(self, _: T) -> Vec<T> {
        Vec::with_capacity(3 * ROWS * self)
    }
}
