//! The numbers alone, so that every layer can import them.

/// The bits of one ring element.
pub const ELEMENT_BITS: u64 = 1 << 17;

/// The degree of a tower of extensions over Z_p or F_p\[\[t\]\].
pub const EXTENSION_DEGREE: u64 = 128;

/// The steps of a tower of extensions, those of degree 1 included.
pub const EXTENSION_STEPS: u64 = 64;

/// The absolute value of a [`Ball`](crate::Ball)'s valuation and precision.
pub const EXPONENT: u64 = 1 << 29;

/// The rows, and the columns, of a matrix that is sampled, joined from others, or given to the command.
pub const MATRIX_SIDE: u64 = 1 << 15;

/// The bytes of a matrix that is read from text or storage, or sampled for statistics. With
/// 32-bit addresses the limit is 2^28, which leaves room to work on it.
pub const MATRIX_BYTES: u64 = 1 << 32;

/// The depth of brackets in text.
pub const NESTING: u64 = 32;

/// The decimal digits of one integer in text.
pub const INTEGER_DIGITS: u64 = 100_000;

/// The degree of a product or power of polynomials, and of one that is read from text.
pub const POLYNOMIAL_DEGREE: u64 = 1 << 16;

/// The degree of a local ring, of all the moduli of a `Crt`, and of all the points of a sheaf,
/// each counted once more than its largest exponent. These work with matrices of that size.
/// It is also that of a polynomial to factor.
pub const MODULUS_DEGREE: u64 = 1024;

/// The products of words, counted as d³·(the words of an element)², past which a heap matrix with
/// unequal precisions gets no more working digits. It may always have 4N + 64.
pub const WORKING_PRODUCTS: u64 = 1 << 32;

/// The same count for the adjugate of X − M, times the columns of it that are needed, past which `charpoly`
/// keeps the bounds that need no adjugate. It also limits the digits that are taken from exact input.
pub const SPECTRUM_PRODUCTS: u64 = 1 << 35;

/// That count for `slopes`, which then keeps those bounds too, and for `eigen`, which refuses. Past it,
/// `factor` and `split` leave parts together.
pub const EIGEN_PRODUCTS: u64 = 1 << 38;
