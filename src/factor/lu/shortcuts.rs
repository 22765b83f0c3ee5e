//! The two steps that make up nearly all of a random matrix, written out for speed. Both start and
//! end with an empty window, and give what the general step would.

use core::iter::once;

use super::Sink;
use super::window::Window;
use crate::factor::panel::Side;
use crate::field::Ball;
use crate::matrix::{Buffer, Dim, Frame};
use crate::ring::{Arithmetic, Ring};

impl<A: Ring, D: Dim> Window<A, D> {
    /// Gauss's step, if the pivot of the row just fetched is a unit or the last. No digit is lost.
    #[inline(always)]
    pub fn unit_step(&mut self, j: usize, sink: &mut impl Sink<A>) -> bool {
        let (ring, slot, is_last) = (self.panel.ring, self.panel.pending, j + 1 == self.size());
        let (core, Frame { shift, digits }) = (ring.core(), self.frame);
        let row = &self.panel.vector(Side::Row, slot)[j..];
        if !is_last && (digits == 0 || core.divisible(&row[0], 1)) {
            return false;
        }
        // The inversion is a long chain of products: start it first, and let the rest overlap it.
        let inverse = (!is_last).then(|| core.invert(&row[0]));
        sink.upper(row.iter().map(|x| Ball::raw(ring, x.clone(), shift, shift + digits as i32)));
        if let Some(inverse) = inverse {
            self.panel.fetch(Side::Column, slot, j, j + 1);
            let column = &mut self.panel.vector_mut(Side::Column, slot)[j + 1..];
            core.scale(column, &inverse);
            sink.lower(j, column.iter().map(|x| Ball::raw(ring, x.clone(), 0, digits as i32)));
            self.panel.pending += 1;
        }
        true
    }

    /// Two steps at once, if the pivot a = π^e·u is not a unit but b and c are, in the corner
    /// \[a b; c d\]. That corner is unimodular, so only the column and row between the pivots lose digits.
    /// The last corner need not be, as nothing is divided by it.
    #[inline(never)]
    pub fn pair_step(&mut self, j: usize, sink: &mut impl Sink<A>) -> bool {
        let (ring, slot) = (self.panel.ring, self.panel.pending);
        let (core, Frame { shift, digits }) = (ring.core(), self.frame);
        let (a, b) = (self.panel.vector(Side::Row, slot)[j].clone(), self.panel.vector(Side::Row, slot)[j + 1].clone());
        let (exponent, is_last) = (core.valuation(&a), j + 2 == self.size());
        if exponent >= digits || !is_last && core.divisible(&b, 1) {
            return false;
        }
        self.fetch_column(slot, j);
        let c = self.panel.vector(Side::Column, slot)[j + 1].clone();
        if !is_last && core.divisible(&c, 1) {
            return false;
        }
        self.fetch_row(slot + 1, j + 1, j + 1);
        self.fetch_column(slot + 1, j + 1);
        let (d, unit) = (self.panel.vector(Side::Row, slot + 1)[j + 1].clone(), core.shift_down(&a, exponent));
        let (unit_inverse, det_inverse) = if is_last {
            (core.invert(&unit), None)
        } else {
            let mut det = core.mul(&a, &d);
            core.sub_dot(&mut det, once((&b, &c)));
            // One inversion serves both.
            let both = core.invert(&core.mul(&unit, &det));
            (core.mul(&both, &det), Some(core.mul(&both, &unit)))
        };

        let (line, poles) = (&mut self.line.items_mut()[j + 1..], &mut self.poles[0].items_mut()[j + 1..]);
        let (column, row) = (&self.panel.vector(Side::Column, slot)[j..], &self.panel.vector(Side::Row, slot)[j..]);
        let (digits, pole) = (digits as i32, exponent as i32);
        let lossy = |shift: i32| {
            move |(x, lost): (&_, &u32)| Ball::raw(ring, Clone::clone(x), shift, shift + digits - *lost as i32)
        };
        sink.upper(row.iter().map(|x| Ball::raw(ring, x.clone(), shift, shift + digits)));

        core.raise_poles(poles, &column[1..], exponent);
        line.clone_from_slice(&column[1..]);
        core.scale(line, &unit_inverse);
        sink.lower(j, line.iter().zip(&*poles).map(lossy(-pole)));
        // That of the next row; it is e unless this is the last.
        let row_pole = poles[0];
        poles.fill(0);

        let multiplier = core.shift_down(&line[0], exponent - row_pole);
        core.raise_poles(poles, &row[1..], exponent);
        line.clone_from_slice(&self.panel.vector(Side::Row, slot + 1)[j + 1..]);
        core.shift_all_up(line, row_pole);
        core.sub_scaled(line, &multiplier, &row[1..]);
        sink.upper(line.iter().zip(&*poles).map(lossy(shift - row_pole as i32)));
        poles.fill(0);
        let Some(det_inverse) = det_inverse else { return true };

        // The two columns times the corner's inverse; the second is then a column of L.
        let mut columns = self.panel.slots_mut(Side::Column, slot + 2, j + 2);
        let (first, second) = columns.two_rows(slot, slot + 1);
        let line = &mut line[1..];
        line.clone_from_slice(second);
        core.scale(second, &core.mul(&a, &det_inverse));
        core.sub_scaled(second, &core.mul(&b, &det_inverse), first);
        core.scale(first, &core.mul(&d, &det_inverse));
        core.sub_scaled(first, &core.mul(&c, &det_inverse), line);
        sink.lower(j + 1, second.iter().map(|x| Ball::raw(ring, x.clone(), 0, digits)));
        self.panel.pending += 2;
        true
    }
}
