//! The random variables of one matrix.

use core::fmt;
use std::vec::Vec;

use crate::error::{Error, Result};
use crate::factor::Partition;
use crate::field::Ball;
use crate::matrix::{Dim, Matrix};
use crate::ring::{Element, Ring};

/// A valuation, or a count of digits, as far as N digits show it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Observation {
    /// It has this value.
    Exact(u32),
    /// It is censored: it has this value or a larger one.
    AtLeast(u32),
}

impl Observation {
    /// Its value, if it is not censored.
    pub fn exact(self) -> Option<u32> {
        if let Self::Exact(value) = self {
            Some(value)
        } else {
            None
        }
    }

    /// The least value that it can have.
    pub fn at_least(self) -> u32 {
        let (Self::Exact(value) | Self::AtLeast(value)) = self;
        value
    }

    pub(super) fn largest(observations: impl Iterator<Item = Self>) -> Self {
        observations.fold(Self::Exact(0), |a, b| match (a, b) {
            (Self::Exact(a), Self::Exact(b)) => Self::Exact(a.max(b)),
            _ => Self::AtLeast(a.at_least().max(b.at_least())),
        })
    }

    /// The largest pole of a factor L.
    pub(super) fn pole_of<R: Ring, D: Dim>(lower: &Result<Matrix<Ball<R>, D, D>>) -> Result<Self> {
        match lower {
            Ok(lower) => {
                let known = lower.iter().filter_map(Ball::valuation).fold(0, i64::min);
                let pole = -known as u32;
                Ok(
                    if lower.precision().is_none_or(|precision| precision >= known) {
                        Self::Exact(pole)
                    } else {
                        Self::AtLeast(pole)
                    },
                )
            }
            Err(Error::Minor { .. }) => Ok(Self::AtLeast(0)),
            Err(error) => Err(error.clone()),
        }
    }
}

impl fmt::Display for Observation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}{}",
            if self.exact().is_some() { "" } else { ">=" },
            self.at_least()
        )
    }
}

/// The variables V_ij of the paper's sweep, and those made from them. Indices count from 0.
///
/// The minors' valuations are those of every lift. The V_ij and the block variables are those of
/// one lift, and have exactly the paper's laws, censored at N, when the matrix is uniform.
///
/// ```
/// use dvr::stats::Observation::{AtLeast, Exact};
/// use dvr::{SMatrix, Zp};
///
/// let m = SMatrix::<Zp<5, 3>, 2, 2>::from([[5, 25], [1, 5]]);
/// let variables = m.variables()?;
/// assert_eq!(variables.v(0, 1), Some(Exact(2)));
/// assert_eq!(variables.minors(), [Exact(1), AtLeast(3)]);
/// assert_eq!(m.v_l()?, Exact(1));
/// # Ok::<(), dvr::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Variables {
    precision: u32,
    /// V_0j to V_jj, for each j.
    pub(super) columns: Vec<Vec<Observation>>,
    minors: Vec<Observation>,
}

impl Variables {
    /// The variables, from the valuations V_0j to V_jj of each column j.
    fn of(precision: u32, valuations: &[Vec<u32>]) -> Self {
        let censor = |value: u64| Self::censor(precision, value);
        let mut diagonal: Vec<u32> = Vec::new();
        let minor = |column: &Vec<u32>| {
            diagonal.push(precision);
            for (least, &v) in diagonal.iter_mut().zip(column) {
                *least = v.min(*least);
            }
            censor(diagonal.iter().map(|&v| u64::from(v)).sum())
        };
        let observed = |column: &Vec<u32>| column.iter().map(|&v| censor(v.into())).collect();
        Self {
            precision,
            minors: valuations.iter().map(minor).collect(),
            columns: valuations.iter().map(observed).collect(),
        }
    }

    fn censor(precision: u32, value: u64) -> Observation {
        if value < precision.into() {
            Observation::Exact(value as u32)
        } else {
            Observation::AtLeast(precision)
        }
    }

    /// V_ij, for i ≤ j < d.
    pub fn v(&self, i: usize, j: usize) -> Option<Observation> {
        self.columns.get(j)?.get(i).copied()
    }

    /// The valuations of the leading minors, from size 1 to size d.
    pub fn minors(&self) -> &[Observation] {
        &self.minors
    }

    /// The valuation of the determinant.
    pub fn det(&self) -> Observation {
        self.minors.last().copied().unwrap_or(Observation::Exact(0))
    }

    /// The variable of each block: the sum, over its rows i, of the least V_ij up to its end.
    ///
    /// # Errors
    /// If the sizes are not positive with the matrix's as their sum.
    pub fn blocks(&self, blocks: &[usize]) -> Result<Vec<Observation>> {
        let variable = |block: core::ops::Range<usize>| {
            let least = |i: usize| {
                self.columns[i..block.end]
                    .iter()
                    .map(|column| u64::from(column[i].at_least()))
                    .min()
            };
            Self::censor(self.precision, block.clone().filter_map(least).sum())
        };
        Ok(Partition::new(blocks, self.columns.len())?
            .blocks()
            .map(variable)
            .collect())
    }
}

/// # Statistics
impl<R: Ring, D: Dim> Matrix<Element<R>, D, D> {
    /// Its [`Variables`], or an error if it is not square.
    pub fn variables(&self) -> Result<Variables> {
        self.side()?;
        let valuations = self.heap_flat(self.frame()?).sweep_valuations();
        Ok(Variables::of(self.ring.precision(), &valuations))
    }

    /// V_L, the largest pole of L. It is censored if the lifts of the matrix may differ on it.
    ///
    /// # Errors
    /// If the matrix is not square.
    pub fn v_l(&self) -> Result<Observation> {
        Observation::pole_of(&self.l_factor())
    }

    /// [`v_l`](Self::v_l) for block LU.
    ///
    /// # Errors
    /// If the matrix is not square, or the sizes are not positive with the matrix's as their sum.
    pub fn block_v_l(&self, blocks: &[usize]) -> Result<Observation> {
        Observation::pole_of(&self.l_factor_of(Partition::new(blocks, self.nrows())?))
    }
}
