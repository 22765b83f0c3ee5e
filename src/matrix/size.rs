//! The limits on the size of a matrix.

use crate::error::{Result, at_most};
use crate::limits::constants::{MATRIX_BYTES, MATRIX_SIDE};
use crate::ring::{Element, Ring, Size};

/// Checks that a matrix of this size over `ring` is within [`MATRIX_SIDE`] and [`MATRIX_BYTES`].
///
/// # Errors
/// [`Error::Limit`](crate::Error::Limit) if it is not.
pub fn check_matrix<Rows: Ring>(ring: Rows, rows: usize, cols: usize) -> Result<()> {
    check_for::<Rows>(Size::of(ring), rows, cols)
}

/// The same, for a ring that is not built yet.
pub(crate) fn check_for<Rows: Ring>(size: Size, rows: usize, cols: usize) -> Result<()> {
    let bytes = size
        .element_bits()
        .div_ceil(8)
        .max(size_of::<Element<Rows>>() as u64);
    check_within(usize::MAX as u64, bytes, rows, cols)
}

fn check_within(last_address: u64, entry_bytes: u64, rows: usize, cols: usize) -> Result<()> {
    at_most(
        "the number of rows or columns",
        MATRIX_SIDE,
        rows.max(cols) as u64,
    )?;
    // A factorization asks for up to six times as much at once, and no block may pass half the
    // addresses.
    let most = MATRIX_BYTES.min(last_address / 16 + 1);
    at_most(
        "the size of the matrix in bytes",
        most,
        entry_bytes * rows as u64 * cols as u64,
    )
}

#[test]
fn short_addresses_lower_the_limit() {
    assert!(check_within(u64::MAX, 8, 23_000, 23_000).is_ok());
    assert!(check_within(u32::MAX.into(), 8, 23_000, 23_000).is_err());
    assert!(check_within(u32::MAX.into(), 8, 5_000, 5_000).is_ok());
}
