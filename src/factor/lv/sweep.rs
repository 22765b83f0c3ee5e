//! The paper's sweep: column operations that clear what is above the diagonal and lose no digit.

use crate::kernel::BlockMut;
use crate::ring::Arithmetic;

/// What a sweep remembers of a diagonal entry, while that entry stays.
#[derive(Clone, Debug)]
pub struct Pivot<T> {
    valuation: u32,
    /// Of its unit part.
    inverse: T,
}

/// Both matrices are transposed, so that each column is a slice.
pub struct Sweep<'a, A: Arithmetic> {
    pub core: &'a A,
    /// ω.
    pub columns: BlockMut<'a, A::Raw>,
    /// W', if it is wanted; it starts as the identity.
    pub transform: Option<BlockMut<'a, A::Raw>>,
    /// One for each column; they start as `None`.
    pub pivots: &'a mut [Option<Pivot<A::Raw>>],
}

impl<A: Arithmetic> Sweep<'_, A> {
    /// Clears the entry (i, j) with column i, after exchanging the two columns if the entry has the
    /// smaller valuation. Returns the entry's valuation, V_ij. The entries above both are zero.
    #[inline]
    pub fn clear(&mut self, i: usize, j: usize) -> u32 {
        let core = self.core;
        let valuation = core.valuation(&self.columns.row(j)[i]);
        if valuation == core.precision() {
            return valuation;
        }
        let current = self.pivots[i].as_ref().map_or_else(|| core.valuation(&self.columns.row(i)[i]), |p| p.valuation);
        if valuation < current {
            self.columns.swap_rows(i, j);
            if let Some(transform) = &mut self.transform {
                transform.swap_rows(i, j);
            }
            self.pivots[i] = None;
        }
        let (target, source) = self.columns.two_rows(j, i);
        let pivot = self.pivots[i].get_or_insert_with(|| {
            let valuation = valuation.min(current);
            Pivot { valuation, inverse: core.invert(&core.shift_down(&source[i], valuation)) }
        });
        // Of all the quotients, take the one whose free digits are zero: every storage then agrees.
        let quotient = core.mul(&core.shift_down(&target[i], pivot.valuation), &pivot.inverse);
        let quotient = core.truncate(&quotient, core.precision() - pivot.valuation);
        core.sub_scaled(&mut target[i..], &quotient, &source[i..]);
        if let Some(transform) = &mut self.transform {
            let (target, source) = transform.two_rows(j, i);
            core.sub_scaled(&mut target[..=j], &quotient, &source[..=j]);
        }
        valuation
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
        self.core.valuation(self.columns.as_block().at(j, j))
    }
}
