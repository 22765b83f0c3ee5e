//! The auto traits of every public type. Losing one breaks programs, and no signature shows it.

use std::panic::{RefUnwindSafe, UnwindSafe, catch_unwind};

#[cfg(feature = "exact")]
use dvr::exact::{Answer, ExactMatrix, ExactPoly};
use dvr::factor::*;
use dvr::sheaf::{Basis, Condition, LossBound, Point, Sheaf, Stalk, Verdict};
use dvr::simultaneous::{Family, Member, SimultaneousPlu};
use dvr::spectrum::{Cluster, Eigen, Eigenpair, NewtonPolygon, Roots, Segment};
#[cfg(feature = "factors")]
use dvr::spectrum::{PolyFactor, Subspace};
use dvr::stats::*;
use dvr::text::{Document, Guess, ParseError};
use dvr::tracked::{Sources, Tracked, TrackedLu};
use dvr::*;

fn crosses_threads<T: Send + Sync + Unpin>() {}

fn has_all<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>() {}

macro_rules! each {
    ($check:ident: $($type:ty),* $(,)?) => {$($check::<$type>();)*};
}

macro_rules! with_size {
    ($r:ty, $d:ty) => {
        each!(has_all:
            Matrix<Element<$r>, $d, $d>, Matrix<Ball<$r>, $d, $d>, Matrix<Poly<$r>, $d, $d>,
            Lu<$r, $d>, Factor<'static, $r, $d>, LiftedLu<$r, $d>, UnitLowerLu<$r, $d>,
            Plu<Element<$r>, $d, $d>, Plu<Ball<$r>, $d, $d>, Lv<Element<$r>, $d, $d>, Lv<Ball<$r>, $d, $d>,
            Solver<$r, $d>, Smith<$r, $d, $d>, Hermite<$r, $d, $d>, Kernel<$r, $d>, Solutions<$r, $d, $d>,
            ModularKernel<$r, $d>, ModularSolution<$r, $d, $d, $d>, ModularSpan<$r, $d>,
            Tracked<$r, $d>, Sources<$r, $d>, TrackedLu<$r, $d, $d>,
            Hessenberg<$r, $d>, Charpoly<$r, $d>, Permutation<$d>, $d,
        );
    };
}

macro_rules! over {
    ($($r:ty),* $(,)?) => {$(
        each!(has_all:
            $r, Element<$r>, Ball<$r>, Poly<$r>, LocalRing<$r>, Crt<$r>, View<'static, Ball<$r>>,
            Roots<$r>, Cluster<$r>, Eigen<$r>, Eigenpair<$r>, Experiment<$r>, Member<$r>,
            Sheaf<$r>, Stalk<$r>, Point<$r>, Basis<$r>,
        );
        #[cfg(feature = "factors")]
        each!(has_all: PolyFactor<$r>, Subspace<$r>);
        // A mutable borrow is never unwind-safe, and the other two erase the rings of their members.
        each!(crosses_threads: ViewMut<'static, Ball<$r>>, Family<$r>, SimultaneousPlu<$r>);
        with_size!($r, Const<3>);
        with_size!($r, Dyn);
    )*};
}

#[test]
fn public_types_keep_their_auto_traits() {
    over!(
        ZpRing<5, 20>, ZpRing<5, 100>, SeriesRing<2, 70>,
        DynZpRing, DynZpRing<u32>, DynZpRing<Limbs<2>>, DynSeriesRing, DynSeriesRing<Limbs<1>>,
        Extension<ZpRing<5, 20>, Const<2>>, Extension<DynZpRing>, Extension<Extension<DynSeriesRing>>,
        AnyRing, Extension<AnyRing>,
    );
    each!(has_all:
        Error, ErrorKind, StalkFault, ParseError, Document, Simd, Auto, Heap, Limbs<2>, Rank,
        Guess, NewtonPolygon, Segment, Condition, Verdict, LossBound,
        Estimate, Histogram, Laws, Goal, Quantity, Tally, Observation, Variables,
    );
    #[cfg(feature = "exact")]
    each!(has_all: ExactMatrix, ExactPoly, Answer<Rank>);
    #[cfg(feature = "plot")]
    has_all::<Chart>();
}

#[test]
fn an_element_of_an_extension_crosses_catch_unwind() {
    let ring = Extension::unramified(ZpRing::<5, 20>::new(), 2).unwrap();
    let x = ring.generator();
    assert_eq!(
        catch_unwind(|| x.inverse()).unwrap().unwrap() * &x,
        ring.one()
    );
}
