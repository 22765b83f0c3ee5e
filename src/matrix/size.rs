//! The limits on the size of a matrix.

use crate::error::{Result, at_most};
use crate::limits::constants::{MATRIX_BYTES, MATRIX_SIDE};
use crate::ring::{Element, Ring, Size};

/// Checks that a matrix of this size over `ring` is within [`MATRIX_SIDE`] and [`MATRIX_BYTES`].
///
/// # Errors
/// [`Error::Limit`](crate::Error::Limit) if it is not.
pub fn check_matrix<R: Ring>(ring: R, rows: usize, cols: usize) -> Result<()> {
    at_most(
        "the number of rows or columns",
        MATRIX_SIDE,
        rows.max(cols) as u64,
    )?;
    check_bytes::<R>(Size::of(ring), rows, cols)
}

/// The one limit on a matrix that is read back, whose ring may not be built yet.
pub(crate) fn check_bytes<R: Ring>(size: Size, rows: usize, cols: usize) -> Result<()> {
    let bytes = size
        .element_bits()
        .div_ceil(8)
        .max(size_of::<Element<R>>() as u64);
    check_within(usize::MAX as u64, bytes, rows, cols)
}

fn check_within(last_address: u64, entry_bytes: u64, rows: usize, cols: usize) -> Result<()> {
    // An empty line counts as one entry, as loops still go through it.
    let entries = (rows.max(1) as u64).saturating_mul(cols.max(1) as u64);
    // A factorization asks for up to six times as much at once, and no block may pass half the
    // addresses.
    let most = MATRIX_BYTES.min(last_address / 16 + 1);
    at_most(
        "the size of the matrix in bytes",
        most,
        entry_bytes.saturating_mul(entries),
    )
}

#[test]
fn short_addresses_lower_the_limit() {
    assert!(check_within(u64::MAX, 8, 23_000, 23_000).is_ok());
    assert!(check_within(u32::MAX.into(), 8, 23_000, 23_000).is_err());
    assert!(check_within(u32::MAX.into(), 8, 5_000, 5_000).is_ok());
}
