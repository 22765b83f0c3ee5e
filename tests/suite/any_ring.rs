//! `AnyRing` is the ring that it wraps, in each storage that a heap matrix may be eliminated in.

use dvr::{
    AnyRing, Const, DMatrix, DynSeriesRing, DynZpRing, Element, Error, Extension, Limbs, Ring,
    SMatrix, ZpRing,
};

use crate::oracle::spectrum::whole;
use crate::oracle::*;

fn integers_modulo(prime: u64, precision: u32) -> AnyRing {
    AnyRing::new(DynZpRing::new(prime, precision).unwrap())
}

fn wrapped<D: Domain>(model: Model<impl Ring, D>) -> Model<AnyRing, D> {
    Model {
        ring: AnyRing::new(model.ring),
        domain: model.domain,
    }
}

/// A static matrix is eliminated where it is, so it also checks the way to a heap matrix's storage and back.
fn check_against_exact<D: Domain>(model: &Model<AnyRing, D>) {
    let mut rng = rng(5);
    for family in [Family::Random, Family::HalfScaled, Family::Antidiagonal] {
        let heap = model.matrix(family, 5, 5, &mut rng);
        let det = heap.det().unwrap();
        let exact = model.domain.det(&model.lift(&heap, &mut rng));
        assert!(
            model.contains(&det, &whole(&model.domain, exact)),
            "{:?}",
            model.ring
        );
        assert!(det.precision() >= Some(model.precision()));
        let fixed: SMatrix<_, 5, 5> = heap.to_static().unwrap();
        assert_eq!(fixed.det().unwrap(), det);
        assert_eq!(
            fixed.inverse().map(|inverse| inverse.to_dynamic()),
            heap.inverse()
        );
    }
}

/// The precisions are the last and the first of one word, two and eight.
#[test]
fn every_storage_gives_the_exact_digits() {
    for (prime, precision) in [
        (5, 27),
        (5, 28),
        (5, 55),
        (5, 56),
        (5, 220),
        (5, 221),
        (2, 64),
        (2, 65),
        (2, 512),
        (2, 513),
    ] {
        check_against_exact(&integers(integers_modulo(prime, precision)));
    }
    for (prime, precision) in [(2, 20), (5, 8), (5, 9), (65537, 8), (65537, 9)] {
        check_against_exact(&wrapped(polynomials(
            DynSeriesRing::new(prime, precision).unwrap(),
        )));
    }
    for degree in 2..=4 {
        check_against_exact(&wrapped(integers(integers_modulo(3, 5)).unramified(degree)));
    }
    check_against_exact(&wrapped(integers(integers_modulo(3, 41)).eisenstein(2)));
}

#[test]
fn a_ring_is_the_same_whatever_type_it_came_from() {
    let ring = AnyRing::new(ZpRing::<5, 20>::new());
    assert_eq!(ring, integers_modulo(5, 20));
    assert_eq!(ring, AnyRing::new(ring));
    assert_eq!(
        ring,
        AnyRing::new(DynZpRing::<Limbs<3>>::with_storage(5, 20).unwrap())
    );
    assert_eq!(
        AnyRing::new(Extension::unramified(ZpRing::<5, 20>::new(), Const::<2>).unwrap()),
        AnyRing::new(Extension::unramified(ring, 2).unwrap())
    );
    assert_ne!(ring, integers_modulo(5, 21));
    assert_ne!(ring, AnyRing::new(DynSeriesRing::new(5, 20).unwrap()));
}

#[test]
fn an_element_embeds_only_in_rings_that_extend_its_own() {
    let base = integers(integers_modulo(5, 4));
    let middle = wrapped(base.unramified(2));
    let top = wrapped(middle.eisenstein(2)).ring;
    assert_eq!(base.ring.integer(7).embed(top), Ok(top.integer(7)));
    let generator = Element::parse(middle.ring, "a").unwrap();
    assert_eq!(generator.embed(top), Ok(Element::parse(top, "a").unwrap()));
    assert_eq!(generator.embed(base.ring), Err(Error::RingMismatch));
    assert_eq!(
        integers_modulo(5, 5).one().embed(top),
        Err(Error::RingMismatch)
    );
}

#[test]
fn matrices_over_different_rings_do_not_mix() {
    let matrix = DMatrix::<Element<_>>::identity(integers_modulo(5, 4), 2);
    let series = AnyRing::new(DynSeriesRing::new(5, 4).unwrap());
    let rhs = DMatrix::<Element<_>>::identity(series, 2);
    assert_eq!(matrix.solve(&rhs), Err(Error::RingMismatch));
    assert_eq!(matrix.checked_mul(&rhs), Err(Error::RingMismatch));
}
