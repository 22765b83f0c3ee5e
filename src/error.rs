//! The library's one error type.

use core::fmt;

/// The result of a fallible operation.
pub type Result<T, E = Error> = core::result::Result<T, E>;

/// The three ways in which an operation can fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// There is no answer, at any precision.
    NoAnswer,
    /// The known digits cannot decide; more of them might.
    Undecided,
    /// The arguments make no sense, or pass a limit.
    Input,
}

/// Why an operation failed. Fields count from 0; messages count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A leading minor vanishes for some lift of the matrix.
    #[non_exhaustive]
    Minor {
        /// The number of rows of the first such minor.
        size: usize,
    },
    /// Some lift of the matrix is singular.
    #[non_exhaustive]
    Singular {
        /// The rank that the known digits prove.
        rank: usize,
        /// The rank that was needed.
        size: usize,
    },
    /// The divisor is an exact zero.
    DivisionByZero,
    /// No digit of the divisor is known to be non-zero.
    UnknownDivisor,
    /// The result has a negative valuation, so it is not in the ring.
    NotIntegral,
    /// Fewer digits are known than the result needs.
    #[non_exhaustive]
    Precision {
        /// The absolute precision needed.
        needed: i64,
        /// The absolute precision known.
        known: i64,
    },
    /// No random draw met the required bound.
    #[non_exhaustive]
    Attempts {
        /// The number of draws.
        attempts: u32,
    },
    /// The characteristic of a residue field must be prime.
    #[non_exhaustive]
    NotPrime {
        /// The number given.
        value: u64,
    },
    /// Two sizes that must agree do not.
    #[non_exhaustive]
    Shape {
        /// What was counted.
        what: &'static str,
        /// The count needed.
        expected: usize,
        /// The count given.
        found: usize,
    },
    /// The operands belong to different rings.
    RingMismatch,
    /// A quantity is larger than the library supports.
    #[non_exhaustive]
    Limit {
        /// The quantity.
        what: &'static str,
        /// Its largest allowed value.
        most: u64,
    },
    /// An argument is invalid.
    #[non_exhaustive]
    Invalid {
        /// What is wrong with it.
        reason: &'static str,
    },
    /// Something is wrong at one point of a sheaf.
    #[non_exhaustive]
    Stalk {
        /// The position of the stalk in the list.
        index: usize,
        /// What is wrong with it.
        fault: StalkFault,
    },
    /// The lifts of the matrix cannot be shown to span one lattice.
    Lattice,
    /// No value of the argument has an answer.
    #[non_exhaustive]
    Domain {
        /// Why not.
        reason: &'static str,
    },
    /// The known digits do not show that there is an answer.
    #[non_exhaustive]
    Undecided {
        /// What they leave open.
        reason: &'static str,
    },
    /// A leading minor of an exact matrix is zero.
    #[non_exhaustive]
    ZeroMinor {
        /// Its number of rows.
        size: usize,
    },
}

/// What is wrong with a stalk.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StalkFault {
    /// Its point is that of the stalk at this earlier position.
    Repeated(usize),
    /// Its point cannot be shown coprime to that of the stalk at this earlier position.
    NotCoprime(usize),
    /// Its matrix cannot be shown invertible at the point.
    Singular,
    /// The size of its matrix is not the rank of the sheaf.
    Size,
    /// Too few of its digits are known to factor it.
    Precision,
}

impl Error {
    /// Whether the fault lies with the mathematics, the precision or the arguments.
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::DivisionByZero
            | Self::NotIntegral
            | Self::Domain { .. }
            | Self::ZeroMinor { .. } => ErrorKind::NoAnswer,
            Self::Stalk {
                fault: StalkFault::Repeated(_) | StalkFault::Size,
                ..
            }
            | Self::NotPrime { .. }
            | Self::Shape { .. }
            | Self::RingMismatch
            | Self::Limit { .. }
            | Self::Invalid { .. } => ErrorKind::Input,
            Self::Minor { .. }
            | Self::Singular { .. }
            | Self::Lattice
            | Self::UnknownDivisor
            | Self::Precision { .. }
            | Self::Attempts { .. }
            | Self::Undecided { .. }
            | Self::Stalk { .. } => ErrorKind::Undecided,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Minor { size } => {
                write!(
                    f,
                    "the leading {size}x{size} minor is zero, or too few digits are known to show that it is not"
                )
            }
            Self::Singular { rank, size } => write!(
                f,
                "the matrix is singular, or too few digits are known to show that it is not: \
                 they prove rank {rank} of {size}"
            ),
            Self::ZeroMinor { size } => write!(f, "the leading {size}x{size} minor is zero"),
            Self::Lattice => {
                f.write_str("too few digits are known to show that all lifts span the same lattice")
            }
            Self::DivisionByZero => f.write_str("division by zero"),
            Self::UnknownDivisor => f.write_str("the divisor has no known non-zero digit"),
            Self::NotIntegral => {
                f.write_str("the result has a negative valuation, so it is not in the ring")
            }
            Self::Precision { needed, known } => {
                write!(
                    f,
                    "too little precision: at least {needed} digits are needed and {known} are known"
                )
            }
            Self::Attempts { attempts } => {
                write!(
                    f,
                    "none of {attempts} random draws met the bound; more digits may help"
                )
            }
            Self::NotPrime { value } => write!(f, "{value} is not prime"),
            Self::Shape {
                what,
                expected,
                found,
            } => {
                write!(
                    f,
                    "mismatched sizes: {what} should be {expected}, not {found}"
                )
            }
            Self::RingMismatch => f.write_str("the operands belong to different rings"),
            Self::Limit { what, most } => write!(f, "{what} is above the limit of {most}"),
            Self::Invalid { reason } | Self::Domain { reason } | Self::Undecided { reason } => {
                f.write_str(reason)
            }
            Self::Stalk { index, fault } => write!(f, "point {}: {fault}", index + 1),
        }
    }
}

impl fmt::Display for StalkFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Repeated(other) => write!(f, "it repeats point {}", other + 1),
            Self::NotCoprime(other) => {
                write!(f, "it is not coprime to point {}, or too few digits are known to show that it is", other + 1)
            }
            Self::Singular => {
                f.write_str("its matrix is singular at the point, or too few digits are known to show that it is not")
            }
            Self::Size => f.write_str("mismatched sizes: the size of its matrix is not the rank of the sheaf"),
            Self::Precision => f.write_str("too little precision to factor its matrix"),
        }
    }
}

impl core::error::Error for Error {}

#[inline]
pub(crate) fn same_size(what: &'static str, expected: usize, found: usize) -> Result<()> {
    if expected == found {
        Ok(())
    } else {
        Err(Error::Shape {
            what,
            expected,
            found,
        })
    }
}

#[inline]
pub(crate) fn same_ring<R: PartialEq>(a: R, b: R) -> Result<()> {
    if a == b {
        Ok(())
    } else {
        Err(Error::RingMismatch)
    }
}

#[inline]
pub(crate) fn require(holds: bool, reason: &'static str) -> Result<()> {
    if holds {
        Ok(())
    } else {
        Err(Error::Invalid { reason })
    }
}

#[inline]
pub(crate) fn at_most(what: &'static str, most: u64, value: u64) -> Result<()> {
    if value <= most {
        Ok(())
    } else {
        Err(Error::Limit { what, most })
    }
}

/// Turns the result of a checked method into that of its operator.
#[inline]
#[track_caller]
pub(crate) fn or_panic<T>(result: Result<T>) -> T {
    match result {
        Ok(value) => value,
        Err(error) => panic!("{error}"),
    }
}
