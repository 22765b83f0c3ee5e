//! The errors that tracked numbers share.

use core::fmt;
use core::sync::atomic::{AtomicUsize, Ordering};

use super::number::{Generation, Terms, Tracked};
use crate::error::{Error, Result, require, same_ring};
use crate::field::{Ball, INFINITY};
use crate::matrix::{Buffer, Dim, Matrix, Scalar};
use crate::ring::Ring;
use crate::ring::methods::*;

/// The number of the next `Sources`. It never wraps, so no two share one.
static OWNERS: AtomicUsize = AtomicUsize::new(0);

/// Room for K errors, which [`Tracked`] numbers share. Each input takes one, and a join frees some.
///
/// The ring's N digits are the working digits. Give it at least twice those of the inputs.
pub struct Sources<R: Ring, K: Dim> {
    pub(super) ring: R,
    pub(super) size: K,
    /// `None` until the first input or join.
    pub(super) generation: Option<Generation>,
    /// So many of the first ε are in use.
    pub(super) used: usize,
    /// Those of the inputs, unless a join has mixed their errors.
    pub(super) precisions: Option<K::Array<i64>>,
}

pub(super) fn no_room(size: usize) -> Error {
    Error::Limit {
        what: "the number of errors, which a join lowers to that of its numbers,",
        most: size as u64,
    }
}

impl<R: Ring, K: Dim> Sources<R, K> {
    /// With no input yet. The size is a [`Const`](crate::Const) or a `usize`.
    pub fn new(ring: R, size: K) -> Self {
        Self {
            ring,
            size,
            generation: None,
            used: 0,
            precisions: Some(size.array(|_| INFINITY)),
        }
    }

    pub(super) fn generation(&mut self) -> Result<Generation> {
        if let Some(generation) = self.generation {
            return Ok(generation);
        }
        let owner = OWNERS.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |next| {
            next.checked_add(1)
        });
        let owner = owner.map_err(|most| Error::Limit {
            what: "the number of `Sources` in one process",
            most: most as u64,
        })?;
        Ok(*self.generation.insert(Generation {
            owner,
            joins: 0,
            bounding: 0,
        }))
    }

    /// A number that is any value of a ball, whatever the other inputs are. The inputs count from 0.
    ///
    /// # Errors
    /// [`Limit`](Error::Limit) if all K errors are in use, and if the ring is another. [`Ball::to_ring`] moves a
    /// ball to the working digits.
    pub fn input(&mut self, value: impl Into<Ball<R>>) -> Result<Tracked<R, K>> {
        let ball = value.into();
        same_ring(self.ring, ball.ring())?;
        let generation = self.generation()?;
        let index = self.used;
        if index + generation.bounding == self.size.size() {
            return Err(no_room(self.size.size()));
        }
        self.used += 1;
        self.precisions
            .iter_mut()
            .for_each(|precisions| precisions.items_mut()[index] = ball.bound());
        let mantissas = || {
            self.size
                .array(|k| self.ring.ops().natural((k == index).into()))
        };
        Ok(Tracked {
            terms: ball.precision().map(|shift| Terms {
                generation,
                shift,
                mantissas: mantissas(),
            }),
            centre: ball.centre()?,
        })
    }

    /// Several of them.
    ///
    /// # Errors
    /// As for [`input`](Self::input).
    pub fn inputs<const LEN: usize>(
        &mut self,
        values: [impl Into<Ball<R>>; LEN],
    ) -> Result<[Tracked<R, K>; LEN]> {
        let mut numbers = core::array::from_fn(|_| Ball::exact_zero(self.ring).into());
        for (number, value) in numbers.iter_mut().zip(values) {
            *number = self.input(value)?;
        }
        Ok(numbers)
    }

    /// The entries of a matrix, row by row.
    ///
    /// # Errors
    /// As for [`input`](Self::input).
    pub fn matrix<Rows: Dim, Cols: Dim>(
        &mut self,
        matrix: &Matrix<impl Scalar<Ring = R>, Rows, Cols>,
    ) -> Result<Matrix<Tracked<R, K>, Rows, Cols>> {
        Matrix::try_build(self.ring, matrix.rows, matrix.cols, |i, j| {
            self.input(matrix[(i, j)].to_ball())
        })
    }

    /// Repeats a step on an array or a matrix of numbers, and [joins](Self::join) them after each. The state must
    /// hold every number that later steps use. A step may take new inputs.
    ///
    /// # Errors
    /// Those of the step, and of the join.
    pub fn iterate<State: AsMut<[Tracked<R, K>]>>(
        &mut self,
        start: State,
        steps: usize,
        mut step: impl FnMut(&mut Self, State) -> Result<State>,
    ) -> Result<State> {
        (0..steps).try_fold(start, |state, _| {
            let mut state = step(self, state)?;
            self.join(state.as_mut())?;
            Ok(state)
        })
    }

    /// For each input, the valuation of a number's derivative in it, or `None` if no digit of that shows.
    fn derivatives<'a>(
        &'a self,
        number: &'a Tracked<R, K>,
    ) -> Result<impl Iterator<Item = Option<i64>> + 'a> {
        let precisions = self.precisions.as_ref().ok_or(Error::Invalid {
            reason: "a join has mixed the inputs' errors: use `join_keeping_inputs`",
        })?;
        let terms = number.terms.as_ref();
        let is_ours = terms.is_none_or(|terms| Some(terms.generation) == self.generation);
        require(
            is_ours,
            "the number is from other sources, or was left out of a join",
        )?;
        let ops = self.ring.ops();
        let derivative = move |(index, precision): (usize, &i64)| {
            let terms = terms.filter(|terms| !ops.is_zero(&terms.mantissas.items()[index]))?;
            Some(
                terms.shift + i64::from(ops.valuation(&terms.mantissas.items()[index])) - precision,
            )
        };
        Ok(precisions.items()[..self.used]
            .iter()
            .enumerate()
            .map(derivative))
    }

    /// The first input whose error moves a number the most. It is `None` unless the number
    /// [is tight](Tracked::is_tight) and inexact: rounding, or terms with two errors, may then limit it.
    ///
    /// # Errors
    /// If the number is not from these sources, or a [`join`](Self::join) has mixed the inputs' errors.
    pub fn limiting_input(&self, number: &Tracked<R, K>) -> Result<Option<usize>> {
        let position = self
            .digits_needed(number, number.radius())?
            .zip(self.precisions.iter().flat_map(Buffer::items))
            .position(|(needed, &has)| needed == Some(has));
        Ok(position.filter(|_| number.is_tight()))
    }

    /// For each input, the precision that it needs for a number to have the `wanted` one. This is to first
    /// order, so run again with those to be sure. `None` is for an input that is exact, or does not move it.
    ///
    /// ```
    /// # use dvr::{Const, Qp, ZpRing, tracked::Sources};
    /// let mut sources = Sources::new(ZpRing::<5, 20>::new(), Const::<2>);
    /// let [x, y] = sources.inputs([1, 25].map(|x| Qp::from(x).with_precision(10)))?;
    /// assert_eq!(sources.limiting_input(&(x / y))?, Some(1));
    /// assert!(sources.digits_needed(&(x / y), 8)?.eq([Some(10), Some(12)]));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`limiting_input`](Self::limiting_input).
    pub fn digits_needed<'a>(
        &'a self,
        number: &'a Tracked<R, K>,
        wanted: i64,
    ) -> Result<impl Iterator<Item = Option<i64>> + 'a> {
        Ok(self
            .derivatives(number)?
            .map(move |valuation| Some(wanted.saturating_sub(valuation?))))
    }
}

impl<R: Ring, K: Dim> fmt::Debug for Sources<R, K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let used = self.used + self.generation.map_or(0, |generation| generation.bounding);
        f.debug_struct("Sources")
            .field("ring", &self.ring)
            .field("size", &self.size)
            .field("used", &used)
            .finish()
    }
}
