//! The results of the factorizations, which are methods of [`Matrix`](crate::Matrix).

// Three layers, of which each imports only from those before it:
//
// 1. `flat`: eliminations on raw entries at one precision.
// 2. `precision`: balls from their digits, for equal and for unequal precisions.
// 3. The files here: the public methods, which check their arguments and choose, and the results.
pub(crate) mod flat;
mod original;
mod precision;

// The page of `Matrix` shows its methods in this order. Blank lines keep rustfmt from sorting.
mod solve;
mod solver;

mod kernel;
mod solutions;

mod lu;
mod plu;
mod smith;

mod hermite;
mod lv;
mod unit_lower;

mod modular;

mod adjugate;
mod charpoly;
mod hessenberg;

mod baseline;

#[cfg(feature = "std")]
pub use baseline::LiftedLu;
pub use charpoly::Charpoly;
pub(crate) use flat::Partition;
pub use flat::{Permutation, Rank};
pub use hessenberg::Hessenberg;
pub use lu::{Factor, Lu};
pub use lv::Lv;
pub use modular::ModularSpan;
pub use plu::Plu;
#[cfg(feature = "factors")]
pub(crate) use precision::unequal::paths;
#[cfg(feature = "std")]
pub(crate) use precision::unequal::{lifted, rough_charpoly, sharp};
#[cfg(feature = "std")]
pub(crate) use precision::{Coefficient, equal::generic_charpoly};
pub use precision::{Hermite, Kernel, ModularKernel, ModularSolution};
pub use smith::Smith;
pub use solutions::Solutions;
pub use solver::Solver;
pub use unit_lower::UnitLowerLu;

/// `Debug` for a result, by its accessors.
macro_rules! debug_by {
    ([$($generics:tt)*] $name:ident $($arguments:ident)*: $($accessor:ident),*) => {
        impl<$($generics)*> core::fmt::Debug for $name<$($arguments),*> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct(stringify!($name))$(.field(stringify!($accessor), &self.$accessor()))*.finish()
            }
        }
    };
}
pub(crate) use debug_by;
