//! Aligned printing, in a form that PARI/GP reads.

use core::fmt::{self, Display};

use super::{Dim, Entry, Matrix};
use crate::ring::expansion::width;

/// The widths of this many columns are kept on the stack; later columns share them in turn.
const COLUMNS: usize = 256;

pub fn write_aligned<'a, T: Display + 'a>(
    f: &mut fmt::Formatter<'_>,
    rows: usize,
    cols: usize,
    entry: impl Fn(usize, usize) -> &'a T,
) -> fmt::Result {
    if rows == 0 || cols == 0 {
        return write!(f, "matrix({rows}, {cols})");
    }
    let mut widths = [0; COLUMNS];
    for i in 0..rows {
        (0..cols).for_each(|j| widths[j % COLUMNS] = widths[j % COLUMNS].max(width(entry(i, j))));
    }
    // To PARI, one row in brackets is a vector; and a backslash continues a line.
    f.write_str(if rows == 1 { "Mat([" } else { "[" })?;
    for i in 0..rows {
        for j in 0..cols {
            f.write_str(if j > 0 {
                ", "
            } else if i > 0 {
                "; \\\n "
            } else {
                ""
            })?;
            (width(entry(i, j))..widths[j % COLUMNS]).try_for_each(|_| f.write_str(" "))?;
            write!(f, "{}", entry(i, j))?;
        }
    }
    f.write_str(if rows == 1 { "])" } else { "]" })
}

/// Aligned, one row to a line, in a form that PARI/GP and `parse` read back.
impl<T: Entry, Rows: Dim, Cols: Dim> Display for Matrix<T, Rows, Cols> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_view().fmt(f)
    }
}

impl<T: Entry, Rows: Dim, Cols: Dim> fmt::Debug for Matrix<T, Rows, Cols> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
