//! The results of the factorizations, which are methods of [`Matrix`](crate::Matrix).

// Three eliminations do all the work, on bare entries at flat precision: that of `lu`, which never
// moves a row or column out of the leading corner; the paper's sweep, in `lv`; and that of `smith`,
// which pivots freely. The first and the last delay their updates in a `panel`.
// `unequal` builds on them for entries whose precisions differ.
mod adjugate;
mod baseline;
mod charpoly;
mod cofactors;
mod hermite;
mod hessenberg;
mod kernel;
mod lu;
pub(crate) mod lv;
mod original;
mod panel;
mod partition;
mod permutation;
mod plu;
mod smith;
mod solutions;
mod solve;
mod triangular;
mod unequal;
mod unit_lower;

#[cfg(feature = "std")]
pub use baseline::LiftedLu;
pub use charpoly::Charpoly;
pub use hermite::Hermite;
pub use hessenberg::Hessenberg;
pub use kernel::{Kernel, Rank};
pub use lu::{Factor, Lu};
pub use lv::Lv;
pub(crate) use partition::Partition;
pub use permutation::Permutation;
pub use plu::Plu;
pub use smith::Smith;
pub use solutions::Solutions;
#[cfg(feature = "std")]
pub(crate) use unequal::rough_charpoly;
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
