//! Characteristic polynomials, and what is read off them.

mod adjugate;
mod charpoly;
mod eigen;
#[cfg(feature = "factors")]
mod factors;
mod known_cases;
#[cfg(feature = "factors")]
mod planted;
mod roots;
mod slopes;
#[cfg(feature = "factors")]
mod split;

/// Runs a check on each kind of ring that has a small residue field.
macro_rules! for_small_fields {
    ($check:ident) => {{
        use dvr::{DynSeriesRing, DynZpRing};
        use $crate::oracle::{integers, polynomials};
        let word = |p, n| integers(DynZpRing::<u64>::with_storage(p, n).unwrap());
        $check(&word(2, 14));
        $check(&word(5, 8));
        $check(&integers(DynZpRing::new(3, 10).unwrap()));
        $check(&polynomials(DynSeriesRing::new(3, 8).unwrap()));
        $check(&word(2, 8).unramified(2));
        $check(&word(3, 5).eisenstein(2));
    }};
}
pub(crate) use for_small_fields;
