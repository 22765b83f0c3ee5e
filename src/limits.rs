//! The sizes past which the library refuses, at once, instead of running out of time or memory.

use crate::error::{Result, at_most};
use crate::ring::prime::modulus_bits;
use crate::ring::{Arithmetic, Element, Ring, field_bits};

/// The bits of one ring element.
pub const ELEMENT_BITS: u64 = 1 << 17;

/// The degree of a tower of extensions over Z_p or F_p\[\[t\]\].
pub const EXTENSION_DEGREE: u64 = 128;

/// The absolute value of a [`Ball`](crate::Ball)'s valuation and precision.
pub const EXPONENT: u64 = 1 << 29;

/// The rows, and the columns, of a matrix that is read from text or storage, or sampled for statistics.
pub const MATRIX_SIDE: u64 = 1 << 15;

/// The bytes of a matrix that is read from text or storage, or sampled for statistics.
pub const MATRIX_BYTES: u64 = 1 << 32;

/// The depth of brackets in text.
pub const NESTING: u64 = 32;

/// The decimal digits of one integer in text.
pub const INTEGER_DIGITS: u64 = 100_000;

/// The degree of a polynomial that is read from text, of a local ring, and of all the points of a
/// sheaf, each counted once more than its largest exponent.
pub const POLYNOMIAL_DEGREE: u64 = 1024;

/// The products of words, counted as d³·(the words of an element)², past which a heap matrix with
/// unequal precisions gets no more working digits. It may always have 4N + 64.
pub const WORKING_PRODUCTS: u64 = 1 << 32;

/// Checks that a matrix of this size over `ring` is within [`MATRIX_SIDE`] and [`MATRIX_BYTES`].
///
/// # Errors
/// [`Error::Limit`](crate::Error::Limit) if it is not.
pub fn check_matrix<R: Ring>(ring: R, rows: usize, cols: usize) -> Result<()> {
    at_most("the number of rows or columns", MATRIX_SIDE, rows.max(cols) as u64)?;
    let bytes = element_bits(ring, 1).div_ceil(8).max(size_of::<Element<R>>() as u64);
    at_most("the size of the matrix in bytes", MATRIX_BYTES, bytes * rows as u64 * cols as u64)
}

/// The bits of an element of an extension of this degree over `ring`.
pub(crate) fn element_bits<R: Ring>(ring: R, degree: usize) -> u64 {
    base_bits(ring, u64::from(ring.precision()) * (ring.residue_degree() * degree) as u64)
}

/// The bits of so many digits of the Z_p or F_p\[\[t\]\] under `ring`.
fn base_bits<R: Ring>(ring: R, digits: u64) -> u64 {
    if ring.core().is_series() { field_bits(ring.prime()) * digits } else { modulus_bits(ring.prime(), digits) }
}

/// The 64-bit words of an element, in a ring like this one but with so many digits.
#[cfg(feature = "std")]
pub(crate) fn words_for<R: Ring>(ring: R, digits: u64) -> u64 {
    let index = u64::from(ring.ramification_index());
    let coordinates = index * ring.residue_degree() as u64;
    coordinates * base_bits(ring, digits.div_ceil(index)).div_ceil(64)
}

/// The most digits for which `words_for` is at most `words`.
#[cfg(feature = "std")]
pub(crate) fn digits_in<R: Ring>(ring: R, words: u64) -> u64 {
    // No digit takes less than a bit.
    let places = (0..=(64 * words).max(1).ilog2()).rev().map(|bit| 1 << bit);
    places.fold(0, |digits, place| if words_for(ring, digits + place) <= words { digits + place } else { digits })
}
