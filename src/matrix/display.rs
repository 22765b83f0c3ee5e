//! Aligned printing, in a form that PARI/GP reads.

use core::fmt::{self, Display, Write};

use super::{Dim, Entry, Matrix};
use crate::ring::expansion::width;

/// The widths of this many columns are kept on the stack; later columns share them in turn.
const COLUMNS: usize = 256;

const SPACES: &str = "                                ";

/// A short text on the stack. Writing past its end fails.
struct Text {
    bytes: [u8; 1024],
    len: usize,
}

impl Write for Text {
    fn write_str(&mut self, more: &str) -> fmt::Result {
        let room = self.bytes[self.len..]
            .get_mut(..more.len())
            .ok_or(fmt::Error)?;
        room.copy_from_slice(more.as_bytes());
        self.len += more.len();
        Ok(())
    }
}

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
    let mut text = Text {
        bytes: [0; _],
        len: 0,
    };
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
            // An entry that fits the buffer is formatted once for both its width and its text.
            text.len = 0;
            let is_kept = write!(text, "{}", entry(i, j)).is_ok();
            let kept = str::from_utf8(&text.bytes[..text.len])
                .ok()
                .filter(|_| is_kept);
            let mut spaces = widths[j % COLUMNS].saturating_sub(
                kept.map_or_else(|| width(entry(i, j)), |kept| kept.chars().count()),
            );
            while spaces > 0 {
                let count = spaces.min(SPACES.len());
                f.write_str(&SPACES[..count])?;
                spaces -= count;
            }
            match kept {
                Some(kept) => f.write_str(kept)?,
                None => write!(f, "{}", entry(i, j))?,
            }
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
