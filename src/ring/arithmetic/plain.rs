//! The defaults of the operations that rings have faster ways for, which are tested against these.

use super::{Algebra, Digits, RowOps};
use crate::kernel::{Block, BlockMut, Strided};

#[inline(always)]
pub fn sub_scaled<A: Algebra + ?Sized>(ops: &A, y: &mut [A::Raw], factor: &A::Raw, x: &[A::Raw]) {
    for (y, x) in y.iter_mut().zip(x) {
        ops.sub_dot(y, core::iter::once((factor, x)));
    }
}

#[inline(always)]
pub fn scale<A: Algebra + ?Sized>(ops: &A, y: &mut [A::Raw], factor: &A::Raw) {
    for y in y {
        ops.mul_assign(y, factor);
    }
}

pub fn sub_combination<A: Algebra + ?Sized>(
    ops: &A,
    y: &mut [A::Raw],
    coefs: Strided<'_, A::Raw>,
    vectors: Block<'_, A::Raw>,
) {
    // A window's coefficients are mostly zero: take each run of others as one dot product.
    let mut first = 0;
    while first < coefs.len {
        let end = (first..coefs.len)
            .find(|&t| ops.is_zero(coefs.at(t)))
            .unwrap_or(coefs.len);
        if first < end {
            for j in 0..y.len() {
                ops.sub_dot(
                    &mut y[j],
                    (first..end).map(|t| (coefs.at(t), vectors.at(t, j))),
                );
            }
        }
        first = end + 1;
    }
}

#[inline]
pub fn raise_poles<A: Digits + ?Sized>(
    ops: &A,
    poles: &mut [u32],
    x: &[A::Raw],
    exponent: u32,
) -> bool {
    let mut saturated = true;
    for (pole, x) in poles
        .iter_mut()
        .zip(x)
        .filter(|(pole, _)| **pole < exponent)
    {
        *pole = (*pole).max(exponent.saturating_sub(ops.valuation(x)));
        saturated &= *pole == exponent;
    }
    saturated
}

#[inline]
pub fn sub_product_by_rows<A: RowOps + ?Sized>(
    ops: &A,
    mut c: BlockMut<'_, A::Raw>,
    a: Block<'_, A::Raw>,
    b: Block<'_, A::Raw>,
) {
    (0..c.rows).for_each(|i| ops.sub_combination(c.row(i), a.row(i), b));
}

#[cfg(feature = "std")]
#[inline(never)]
pub fn sub_product<A: Algebra + ?Sized>(
    ops: &A,
    mut c: BlockMut<'_, A::Raw>,
    a: Block<'_, A::Raw>,
    b: Block<'_, A::Raw>,
) {
    (0..c.rows).for_each(|i| sub_combination(ops, c.row(i), a.row(i), b));
}

#[inline]
pub fn scale_add<A: Algebra + ?Sized>(ops: &A, x: &mut A::Raw, a: u64, y: &A::Raw, b: u64) {
    let [a, b] = [a, b].map(|factor| ops.natural(factor));
    *x = ops.dot([(&*x, &a), (y, &b)].into_iter());
}

/// Newton's iteration y ← y + y·(1 − x·y^k)/k, which doubles the right digits.
pub fn inverse_root<A: Algebra + ?Sized>(
    ops: &A,
    x: Option<&A::Raw>,
    degree: u64,
    mut y: A::Raw,
) -> A::Raw {
    let one = ops.one();
    let mut right = 1;
    while right < ops.precision() {
        let mut error = ops.pow(&y, degree);
        if let Some(x) = x {
            ops.mul_assign(&mut error, x);
        }
        ops.sub_assign(&mut error, &one);
        ops.mul_assign(&mut error, &y);
        ops.divide_by_natural(&mut error, degree);
        ops.sub_assign(&mut y, &error);
        right *= 2;
    }
    y
}
