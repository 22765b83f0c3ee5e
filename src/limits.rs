//! The sizes past which the library refuses, at once, instead of running out of time or memory.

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

/// The degree of a polynomial that is read from text, and of the last entry of a sheaf's D.
pub const POLYNOMIAL_DEGREE: u64 = 2048;
