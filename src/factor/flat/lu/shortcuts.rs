//! The two steps that make up nearly all of a random matrix, written out for speed. Both start and
//! end with an empty window, and give what the general step would.

use core::iter::once;

use super::output::{Output, Tail};
use crate::factor::flat::panel::{Panel, Side};
use crate::matrix::{Buffer, Dim, Frame};
use crate::ring::methods::*;
use crate::ring::{Raw, Ring};

pub struct Shortcuts<R: Ring, D: Dim> {
    frame: Frame,
    /// Scratch. The poles are zero between steps.
    line: D::Array<Raw<R>>,
    poles: D::Array<u32>,
}

/// The 2×2 corner of a pair of steps.
struct Corner<T> {
    a: T,
    b: T,
    c: T,
    d: T,
}

impl<R: Ring, D: Dim> Shortcuts<R, D> {
    #[inline]
    pub fn new(ring: R, size: D, frame: Frame) -> Self {
        Self {
            frame,
            line: size.array(|_| ring.ops().zero()),
            poles: size.array(|_| 0),
        }
    }

    /// Gauss's step, if the pivot of the row just fetched is a unit or the last. No digit is lost.
    #[inline]
    pub fn unit_step(
        &self,
        panel: &mut Panel<R, D, D>,
        j: usize,
        factors: &mut dyn Output<R>,
    ) -> bool {
        let ring = panel.ring();
        let ops = ring.ops();
        let slot = panel.pending();
        let row = &panel.vector(Side::Row, slot)[j..];
        let is_last = row.len() == 1;
        if !is_last && (self.frame.digits == 0 || ops.divisible(&row[0], 1)) {
            return false;
        }
        // The inversion is a long chain of products: start it first, and let the rest overlap it.
        let inverse = (!is_last).then(|| ops.invert(&row[0]));
        factors.write_row(j, Tail::whole(row, self.frame));
        if let Some(inverse) = inverse {
            panel.fetch(Side::Column, slot, j, j + 1);
            let column = &mut panel.vector_mut(Side::Column, slot)[j + 1..];
            ops.scale(column, &inverse);
            factors.write_column(
                j,
                Tail::whole(
                    column,
                    Frame {
                        shift: 0,
                        ..self.frame
                    },
                ),
            );
            panel.commit(1);
        }
        true
    }

    /// Two steps at once, if the pivot a = π^e·u is not a unit but b and c are, in the corner
    /// \[a b; c d\]. That corner is unimodular, so only the column and row between the pivots lose
    /// digits. The last corner need not be, as nothing is divided by it.
    #[inline(never)]
    pub fn pair_step(
        &mut self,
        panel: &mut Panel<R, D, D>,
        j: usize,
        factors: &mut dyn Output<R>,
    ) -> bool {
        let ops = panel.ring().ops();
        let slot = panel.pending();
        let is_last = j + 2 == panel.len(Side::Row);
        let a = panel.vector(Side::Row, slot)[j].clone();
        let b = panel.vector(Side::Row, slot)[j + 1].clone();
        let exponent = ops.valuation(&a);
        if exponent >= self.frame.digits || !is_last && ops.divisible(&b, 1) {
            return false;
        }
        panel.fetch_column(slot, j);
        let c = panel.vector(Side::Column, slot)[j + 1].clone();
        if !is_last && ops.divisible(&c, 1) {
            return false;
        }
        panel.fetch_row(slot + 1, j + 1, j + 1);
        panel.fetch_column(slot + 1, j + 1);
        let d = panel.vector(Side::Row, slot + 1)[j + 1].clone();

        let unit = ops.shift_down(&a, exponent);
        if is_last {
            self.write_lossy_part(panel, j, exponent, &ops.invert(&unit), factors);
            return true;
        }
        let mut det = ops.mul(&a, &d);
        ops.sub_dot(&mut det, once((&b, &c)));
        // One inversion serves both.
        let both = ops.invert(&ops.mul(&unit, &det));
        self.write_lossy_part(panel, j, exponent, &ops.mul(&both, &det), factors);
        self.eliminate_pair(
            panel,
            j,
            &Corner { a, b, c, d },
            &ops.mul(&both, &unit),
            factors,
        );
        true
    }

    /// Rows j and j + 1 of U, and column j of L between them.
    #[inline]
    fn write_lossy_part(
        &mut self,
        panel: &Panel<R, D, D>,
        j: usize,
        exponent: u32,
        unit_inverse: &Raw<R>,
        factors: &mut dyn Output<R>,
    ) {
        let ring = panel.ring();
        let ops = ring.ops();
        let slot = panel.pending();
        let line = &mut self.line.items_mut()[j + 1..];
        let poles = &mut self.poles.items_mut()[j + 1..];
        let column = &panel.vector(Side::Column, slot)[j + 1..];
        let row = &panel.vector(Side::Row, slot)[j..];
        factors.write_row(j, Tail::whole(row, self.frame));

        ops.raise_poles(poles, column, exponent);
        line.clone_from_slice(column);
        ops.scale(line, unit_inverse);
        factors.write_column(
            j,
            Tail::with_poles(
                line,
                poles,
                Frame {
                    shift: -(exponent as i32),
                    ..self.frame
                },
            ),
        );
        // The pole of the next row. It is e unless this row is the last.
        let row_pole = poles[0];
        poles.fill(0);

        let multiplier = ops.shift_down(&line[0], exponent - row_pole);
        ops.raise_poles(poles, &row[1..], exponent);
        line.clone_from_slice(&panel.vector(Side::Row, slot + 1)[j + 1..]);
        ops.shift_all_up(line, row_pole);
        ops.sub_scaled(line, &multiplier, &row[1..]);
        factors.write_row(
            j + 1,
            Tail::with_poles(
                line,
                poles,
                Frame {
                    shift: self.frame.shift - row_pole as i32,
                    ..self.frame
                },
            ),
        );
        poles.fill(0);
    }

    /// Multiplies the two columns by the corner's inverse. The second is then a column of L.
    #[inline]
    fn eliminate_pair(
        &mut self,
        panel: &mut Panel<R, D, D>,
        j: usize,
        corner: &Corner<Raw<R>>,
        det_inverse: &Raw<R>,
        factors: &mut dyn Output<R>,
    ) {
        let ring = panel.ring();
        let ops = ring.ops();
        let slot = panel.pending();
        let mut columns = panel.slots_mut(Side::Column, slot + 2, j + 2);
        let (first, second) = columns.two_rows(slot, slot + 1);
        let line = &mut self.line.items_mut()[j + 2..];
        line.clone_from_slice(second);
        ops.scale(second, &ops.mul(&corner.a, det_inverse));
        ops.sub_scaled(second, &ops.mul(&corner.b, det_inverse), first);
        ops.scale(first, &ops.mul(&corner.d, det_inverse));
        ops.sub_scaled(first, &ops.mul(&corner.c, det_inverse), line);
        factors.write_column(
            j + 1,
            Tail::whole(
                second,
                Frame {
                    shift: 0,
                    ..self.frame
                },
            ),
        );
        panel.commit(2);
    }
}
