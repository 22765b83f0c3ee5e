//! The paper's sweep: column operations that clear what is above the diagonal and lose no digit.

use crate::kernel::{Block, BlockMut};
use crate::ring::Arithmetic;

/// What a sweep remembers of a diagonal entry, while that entry stays.
#[derive(Clone, Debug)]
pub struct Pivot<T> {
    valuation: u32,
    /// The inverse of the entry's unit part.
    pub(super) inverse: T,
}

impl<T> Pivot<T> {
    #[inline(always)]
    pub(super) fn new<A: Arithmetic<Raw = T>>(ops: &A, diagonal: &T) -> Self {
        let valuation = ops.valuation(diagonal);
        Self {
            valuation,
            inverse: ops.invert(&ops.shift_down(diagonal, valuation)),
        }
    }

    /// Completes the division of an entry that has been multiplied by `inverse`. Of all the quotients,
    /// it takes the one whose free digits are zero: every storage then agrees.
    #[inline(always)]
    pub(super) fn quotient<A: Arithmetic<Raw = T>>(&self, ops: &A, scaled: T) -> T {
        match self.valuation {
            0 => scaled,
            valuation => ops.truncate(
                &ops.shift_down(&scaled, valuation),
                ops.precision() - valuation,
            ),
        }
    }
}

/// Both matrices are transposed, so that each column is a slice.
pub struct Sweep<'a, A: Arithmetic> {
    pub(super) ops: &'a A,
    /// ω.
    pub(super) columns: BlockMut<'a, A::Raw>,
    /// W', if it is wanted; it starts as the identity.
    pub(super) transform: Option<BlockMut<'a, A::Raw>>,
    /// One for each column; they start as `None`.
    pivots: &'a mut [Option<Pivot<A::Raw>>],
}

impl<'a, A: Arithmetic> Sweep<'a, A> {
    pub fn new(
        ops: &'a A,
        columns: BlockMut<'a, A::Raw>,
        transform: Option<BlockMut<'a, A::Raw>>,
        pivots: &'a mut [Option<Pivot<A::Raw>>],
    ) -> Self {
        Self {
            ops,
            columns,
            transform,
            pivots,
        }
    }

    /// ω, transposed.
    pub fn columns(&self) -> Block<'_, A::Raw> {
        self.columns.as_block()
    }

    pub fn column(&self, j: usize) -> &[A::Raw] {
        self.columns().row_slice(j)
    }

    /// Column j of W', or an empty slice if W' is not kept.
    pub fn transform_column(&self, j: usize) -> &[A::Raw] {
        self.transform
            .as_ref()
            .map_or(&[], |transform| transform.as_block().row_slice(j))
    }

    /// Clears the entry (i, j) with column i, after exchanging the two columns if the entry has the
    /// smaller valuation. Returns the entry's valuation, V_ij. The entries above both are zero.
    #[inline]
    pub fn clear(&mut self, i: usize, j: usize) -> u32 {
        let ops = self.ops;
        let valuation = ops.valuation(&self.columns.row(j)[i]);
        if valuation == ops.precision() {
            return valuation;
        }
        let current = self.pivots[i]
            .as_ref()
            .map_or_else(|| ops.valuation(&self.columns.row(i)[i]), |p| p.valuation);
        if valuation < current {
            self.columns.swap_rows(i, j);
            if let Some(transform) = &mut self.transform {
                transform.swap_rows(i, j);
            }
            self.pivots[i] = None;
        }
        let mut quotient = [self.columns.row(j)[i].clone()];
        self.divide_by_pivot(i, &mut quotient);
        let [quotient] = quotient;
        let (target, source) = self.columns.two_rows(j, i);
        ops.sub_scaled(&mut target[i..], &quotient, &source[i..]);
        if let Some(transform) = &mut self.transform {
            let (target, source) = transform.two_rows(j, i);
            ops.sub_scaled(&mut target[..=j], &quotient, &source[..=j]);
        }
        valuation
    }

    /// Divides some multiples of the diagonal entry i by it.
    #[inline(always)]
    pub(super) fn divide_by_pivot(&mut self, i: usize, entries: &mut [A::Raw]) {
        let ops = self.ops;
        let diagonal = self.columns.as_block().at(i, i);
        let pivot = match &mut self.pivots[i] {
            Some(pivot) => pivot,
            unknown => unknown.insert(Pivot::new(ops, diagonal)),
        };
        ops.scale(entries, &pivot.inverse);
        if pivot.valuation > 0 {
            for entry in entries {
                *entry = pivot.quotient(ops, entry.clone());
            }
        }
    }

    /// Clears column j above the diagonal.
    #[inline]
    pub fn round(&mut self, j: usize) {
        for i in 0..j.min(self.columns.cols) {
            self.clear(i, j);
        }
    }

    /// The valuation of the diagonal entry j.
    pub fn diagonal_valuation(&self, j: usize) -> u32 {
        self.ops.valuation(self.columns.as_block().at(j, j))
    }
}
