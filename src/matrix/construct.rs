//! Ways to make a matrix.

use rand::distr::{Distribution, StandardUniform};
use rand_core::Rng;

use super::entry::check_rings;
use super::{Buffer, Buffers, Const, Dim, Entry, Matrix, SMatrix};
use crate::dim::collect;
use crate::dim::stack::{apart, is_large};
use crate::error::{Result, same_size};
use crate::ring::{Element, Ring, StaticRing};

/// # Making a matrix
impl<T: Entry, Rows: Dim, Cols: Dim> Matrix<T, Rows, Cols> {
    #[inline]
    pub(crate) fn build(
        ring: T::Ring,
        rows: Rows,
        cols: Cols,
        entry: impl FnMut(usize, usize) -> T,
    ) -> Self {
        Self {
            ring,
            rows,
            cols,
            data: rows.grid(cols, entry),
        }
    }

    /// `entries` come row by row.
    #[inline]
    pub(crate) fn collect(
        ring: T::Ring,
        rows: Rows,
        cols: Cols,
        entries: impl Iterator<Item = T>,
    ) -> Self {
        Self {
            ring,
            rows,
            cols,
            data: collect(rows, cols, || T::zero_in(ring), entries),
        }
    }

    /// Room for the entries, all of which the caller then appends.
    #[inline(always)]
    pub(super) fn unwritten(ring: T::Ring, rows: Rows, cols: Cols) -> Self {
        Self {
            ring,
            rows,
            cols,
            data: rows.spare(cols, rows.size() * cols.size(), || T::zero_in(ring)),
        }
    }

    pub(crate) fn try_build<E>(
        ring: T::Ring,
        rows: Rows,
        cols: Cols,
        mut entry: impl FnMut(usize, usize) -> Result<T, E>,
    ) -> Result<Self, E> {
        apart(|| {
            let mut failure = None;
            let matrix = Self::build(ring, rows, cols, |i, j| {
                let entry = if failure.is_none() {
                    entry(i, j).map_err(|error| failure = Some(error))
                } else {
                    Err(())
                };
                entry.unwrap_or_else(|()| T::zero_in(ring))
            });
            match failure {
                None => Ok(matrix),
                Some(error) => Err(error),
            }
        })
    }

    /// The matrix whose entry (i, j) is `entry(i, j)`, called row by row. An entry from another
    /// ring makes later operations fail with [`RingMismatch`](crate::Error::RingMismatch).
    pub fn from_fn(
        ring: T::Ring,
        rows: Rows,
        cols: Cols,
        entry: impl FnMut(usize, usize) -> T,
    ) -> Self {
        Self::build(ring, rows, cols, entry)
    }

    /// The matrix of (exact) zeros.
    #[inline(always)]
    pub fn zeros(ring: T::Ring, rows: Rows, cols: Cols) -> Self {
        if const { is_large::<Self>() } {
            return Self::build(ring, rows, cols, |_, _| T::zero_in(ring));
        }
        let mut matrix = Self::unwritten(ring, rows, cols);
        matrix
            .data
            .grow(rows.size() * cols.size(), || T::zero_in(ring));
        matrix
    }

    /// The matrix with these rows.
    ///
    /// ```
    /// use dvr::{DMatrix, DynZpRing, Ring};
    ///
    /// let ring = DynZpRing::new(5, 20)?;
    /// let m = DMatrix::from_rows(ring, &[[1, 2], [3, 4]].map(|row| row.map(|x| ring.integer(x))))?;
    /// assert_eq!(m[(1, 0)], ring.integer(3));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the rows differ in length or do not match a static size, or an entry is of another ring.
    pub fn from_rows(ring: T::Ring, rows: &[impl AsRef<[T]>]) -> Result<Self> {
        let width = rows
            .first()
            .map_or(Cols::CONSTANT.unwrap_or(0), |row| row.as_ref().len());
        for row in rows {
            same_size("the length of a row", width, row.as_ref().len())?;
            check_rings(ring, row.as_ref())?;
        }
        let (height, width) = shape(rows.len(), width)?;
        Ok(Self::build(ring, height, width, |i, j| {
            rows[i].as_ref()[j].clone()
        }))
    }

    /// The matrix with these entries, row by row.
    ///
    /// # Errors
    /// If their number does not match the sizes, or one is of another ring.
    #[doc(alias = "from_vec", alias = "from_iterator")]
    pub fn from_row_slice(ring: T::Ring, rows: Rows, cols: Cols, entries: &[T]) -> Result<Self> {
        let len = rows.size().saturating_mul(cols.size());
        same_size("the number of entries", len, entries.len())?;
        check_rings(ring, entries)?;
        Ok(Self::collect(ring, rows, cols, entries.iter().cloned()))
    }
}

/// The sizes as dimensions, or an error if a static one differs.
pub(crate) fn shape<Rows: Buffers, Cols: Buffers>(
    rows: usize,
    cols: usize,
) -> Result<(Rows, Cols)> {
    fn dimension<D: Buffers>(what: &'static str, found: usize) -> Result<D> {
        D::from_size(found).ok_or(crate::Error::Shape {
            what,
            expected: D::CONSTANT.unwrap_or(found),
            found,
        })
    }
    Ok((
        dimension("the number of rows", rows)?,
        dimension("the number of columns", cols)?,
    ))
}

impl<T: Entry, D: Dim> Matrix<T, D, D> {
    /// The identity.
    #[inline(always)]
    pub fn identity(ring: T::Ring, size: D) -> Self {
        apart(
            #[inline(always)]
            || {
                let mut identity = Self::zeros(ring, size, size);
                for i in 0..size.size() {
                    identity[(i, i)] = T::one_in(ring);
                }
                identity
            },
        )
    }

    /// The common size, or an error if the matrix is not square.
    #[inline]
    pub(crate) fn side(&self) -> Result<D> {
        square_side(self.rows, self.cols)
    }
}

#[inline]
pub(crate) fn square_side<D: Dim>(rows: D, cols: D) -> Result<D> {
    same_size(
        "the number of columns of a square matrix",
        rows.size(),
        cols.size(),
    )
    .map(|()| rows)
}

impl<R: Ring, Rows: Dim, Cols: Dim> Matrix<Element<R>, Rows, Cols> {
    /// A Haar-random matrix: its entries are independent and exactly uniform.
    pub fn random<G: Rng + ?Sized>(ring: R, rows: Rows, cols: Cols, rng: &mut G) -> Self {
        Self::build(ring, rows, cols, |_, _| ring.random(rng))
    }
}

/// Haar-random.
impl<R: StaticRing, const ROWS: usize, const COLS: usize>
    Distribution<SMatrix<Element<R>, ROWS, COLS>> for StandardUniform
{
    fn sample<G: Rng + ?Sized>(&self, rng: &mut G) -> SMatrix<Element<R>, ROWS, COLS> {
        Matrix::random(R::default(), Const, Const, rng)
    }
}

/// From rows of entries, or of integers.
impl<T: Entry<Ring: StaticRing>, U: Into<T> + Clone, const ROWS: usize, const COLS: usize>
    From<[[U; COLS]; ROWS]> for SMatrix<T, ROWS, COLS>
{
    fn from(rows: [[U; COLS]; ROWS]) -> Self {
        Self::build(Default::default(), Const, Const, |i, j| {
            rows[i][j].clone().into()
        })
    }
}

impl<T: Entry, const ROWS: usize, const COLS: usize> From<SMatrix<T, ROWS, COLS>>
    for [[T; COLS]; ROWS]
{
    fn from(matrix: SMatrix<T, ROWS, COLS>) -> Self {
        matrix.data
    }
}

/// From rows of entries, or of integers.
#[cfg(feature = "std")]
impl<T: Entry<Ring: StaticRing>, U: Into<T> + Clone, const ROWS: usize, const COLS: usize>
    From<[[U; COLS]; ROWS]> for super::DMatrix<T>
{
    fn from(rows: [[U; COLS]; ROWS]) -> Self {
        Self::build(Default::default(), ROWS, COLS, |i, j| {
            rows[i][j].clone().into()
        })
    }
}

#[cfg(feature = "std")]
impl<T: Entry, const ROWS: usize, const COLS: usize> From<SMatrix<T, ROWS, COLS>>
    for super::DMatrix<T>
{
    fn from(matrix: SMatrix<T, ROWS, COLS>) -> Self {
        matrix.to_dynamic()
    }
}

#[cfg(feature = "std")]
impl<T: Entry, const ROWS: usize, const COLS: usize> TryFrom<super::DMatrix<T>>
    for SMatrix<T, ROWS, COLS>
{
    type Error = crate::Error;

    fn try_from(matrix: super::DMatrix<T>) -> Result<Self> {
        matrix.to_static()
    }
}

/// Zeros.
impl<T: Entry<Ring: StaticRing>, const ROWS: usize, const COLS: usize> Default
    for SMatrix<T, ROWS, COLS>
{
    fn default() -> Self {
        Self::zeros(Default::default(), Const, Const)
    }
}

#[cfg(feature = "quickcheck")]
impl<T, const ROWS: usize, const COLS: usize> quickcheck::Arbitrary for SMatrix<T, ROWS, COLS>
where
    T: Entry<Ring: StaticRing> + quickcheck::Arbitrary,
{
    fn arbitrary(source: &mut quickcheck::Gen) -> Self {
        Self::build(Default::default(), Const, Const, |_, _| {
            T::arbitrary(source)
        })
    }

    /// One entry at a time.
    fn shrink(&self) -> std::boxed::Box<dyn Iterator<Item = Self>> {
        let matrix = self.clone();
        std::boxed::Box::new((0..ROWS * COLS).flat_map(move |index| {
            let matrix = matrix.clone();
            matrix.as_slice()[index].shrink().map(move |entry| {
                let mut smaller = matrix.clone();
                smaller.as_mut_slice()[index] = entry;
                smaller
            })
        }))
    }
}
