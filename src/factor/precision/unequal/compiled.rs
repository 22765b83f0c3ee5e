//! The problems for heap matrices. The library has one copy of each for Z/p^N in one word, whose balls
//! are small, and one for all other rings.

use std::vec::Vec;

use super::kept::Kept;
use super::rank::Decided;
use crate::error::Result;
use crate::factor::flat::{Partition, Rank};
use crate::factor::precision::{Coefficient, Hermite, Kernel, Pivots};
use crate::field::Ball;
use crate::matrix::{DMatrix, Dyn};
use crate::ring::{AnyRing, Ring, WordRing};

type Balls<R> = DMatrix<Ball<R>>;

/// Declares [`Compiled`], and implements it for both rings by the generic function after each `=`.
macro_rules! compiled {
    ($(fn $name:ident($($argument:ident: $type:ty),*) -> $result:ty = $problem:path;)*) => {
        /// A ring that has the problems as functions that are not generic.
        pub trait Compiled: Ring {
            $(fn $name($($argument: $type),*) -> $result;)*
        }

        impl Compiled for WordRing {
            $(fn $name($($argument: $type),*) -> $result { $problem($($argument),*) })*
        }

        impl Compiled for AnyRing {
            $(fn $name($($argument: $type),*) -> $result { $problem($($argument),*) })*
        }
    };
}

compiled! {
    fn det(matrix: &Balls<Self>) -> Result<Ball<Self>> = super::det::det;
    fn inverse(matrix: &Balls<Self>) -> Result<Balls<Self>> = super::regular::inverse;
    fn solve(matrix: &Balls<Self>, rhs: &Balls<Self>) -> Result<Balls<Self>> = super::regular::solve;
    fn keep(matrix: &Balls<Self>) -> Option<Kept<Self, Dyn>> = Kept::new;
    fn solve_kept(kept: &Kept<Self, Dyn>, rhs: &Balls<Self>) -> Option<Balls<Self>> = Kept::solve;
    fn solve_on_pivots(
        matrix: &mut Balls<Self>,
        rhs: &mut Balls<Self>,
        pivots: &Pivots<Dyn, Dyn>,
        rank: Rank,
        particular: &mut Balls<Self>
    ) -> Result<bool> = super::general::solve_on_pivots;
    fn lu(matrix: &Balls<Self>, partition: Partition<'_>, wants_upper: bool) -> Result<Balls<Self>> = super::lu::lu;
    fn hermite(matrix: &Balls<Self>) -> Result<Hermite<Self, Dyn, Dyn>> = super::hermite::hermite;
    fn charpoly(matrix: &Balls<Self>) -> Result<Vec<Coefficient<Self>>> = super::charpoly::sharpened;
    fn decide(matrix: &Balls<Self>) -> Result<Decided<Dyn, Dyn>> = Decided::new;
    fn kernel(decided: &Decided<Dyn, Dyn>, matrix: &Balls<Self>) -> Kernel<Self, Dyn> = Decided::kernel;
}
