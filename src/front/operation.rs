//! The operations on one matrix or polynomial, with their options.

use std::vec::Vec;

#[derive(Clone, Debug)]
pub enum Operation {
    Lu {
        blocks: Option<Vec<usize>>,
        method: LuMethod,
        l_only: bool,
    },
    Plu {
        certified: bool,
    },
    Lv {
        method: Option<LvMethod>,
    },
    Hermite {
        modular: bool,
    },
    Smith {
        transforms: bool,
    },
    Det,
    Inverse,
    Rank,
    Kernel {
        left: bool,
        modular: bool,
    },
    Hessenberg,
    Charpoly {
        reversed: bool,
    },
    Adjugate,
    Slopes,
    Eigen {
        values_only: bool,
    },
    Roots,
    Factor {
        by: By,
    },
    Split {
        by: By,
    },
    Show,
}

impl Operation {
    /// Whether its input may be a polynomial.
    pub fn takes_polynomial(&self) -> bool {
        matches!(self, Self::Slopes | Self::Roots | Self::Factor { .. })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum By {
    /// One part for each irreducible factor
    Irreducible,
    /// One part for each slope
    Slope,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum LuMethod {
    /// Tight precision
    Stable,
    /// With blocks: L is unit lower triangular, and U block upper triangular
    UnitLower,
    /// Baseline: Gauss on intervals
    Gauss,
    /// Baseline: Gauss on a lift with more digits
    Lifted,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
pub enum LvMethod {
    /// The sweep
    Plain,
    /// Hafner and McCauley's recursion
    Recursive,
}
