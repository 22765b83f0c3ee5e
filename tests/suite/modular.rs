//! Kernels, solutions and spans modulo π^N, against every vector of small rings.

use std::collections::HashSet;

use dvr::factor::ModularSolution;
use dvr::{DMatrix, DynSeriesRing, DynZpRing, Element, Ring, SMatrix, Zp};
use rand::RngExt;

use crate::oracle::*;

type Elements<R> = DMatrix<Element<R>>;

fn all_columns<R: Ring>(ring: R, len: usize) -> Vec<Elements<R>> {
    let (prime, places) = (
        ring.prime(),
        ring.precision() * ring.residue_degree() as u32,
    );
    let size = prime.pow(places);
    let element = |number: u64| {
        let digits: Vec<_> = (0..places).map(|k| number / prime.pow(k) % prime).collect();
        ring.with_digits(&digits).unwrap()
    };
    let column =
        |number: u64| DMatrix::from_fn(ring, len, 1, |i, _| element(number / size.pow(i as u32)));
    (0..size.pow(len as u32)).map(column).collect()
}

fn image<R: Ring>(m: &Elements<R>) -> HashSet<Elements<R>> {
    all_columns(m.ring(), m.ncols())
        .iter()
        .map(|x| m * x)
        .collect()
}

fn is_zero<R: Ring>(m: &Elements<R>) -> bool {
    m.iter().all(Element::is_zero)
}

fn check<R: Ring, D: Domain>(model: &Model<R, D>, most: usize) {
    let ring = model.ring;
    let field = ring.prime().pow(ring.residue_degree() as u32) as usize;
    let mut rng = rng(1);
    for case in 0..24 {
        let [rows, cols] = [0; 2].map(|_| rng.random_range(usize::from(case > 3)..=most));
        let m = DMatrix::from_fn(ring, rows, cols, |_, _| model.skewed(&mut rng));

        let kernel = m.modular_kernel().unwrap();
        let generators = kernel.generators().to_dynamic();
        let zeros: HashSet<_> = all_columns(ring, cols)
            .into_iter()
            .filter(|x| is_zero(&(&m * x)))
            .collect();
        assert_eq!(image(&generators), zeros, "{m}");
        // The vectors that π kills count the fewest generators.
        let socle = zeros
            .iter()
            .filter(|x| x.iter().all(|x| (x * ring.uniformizer()).is_zero()));
        assert_eq!(socle.count(), field.pow(generators.ncols() as u32));
        for (k, &exponent) in kernel.order_exponents().iter().enumerate() {
            let multiples = image(&generators.view(.., k..=k).unwrap().to_dynamic());
            assert_eq!(multiples.len(), field.pow(exponent));
        }

        let (span, reached) = (m.modular_span().unwrap(), image(&m));
        assert_eq!(field.pow(span.length() as u32), reached.len());
        assert_eq!(image(span.h()), reached);
        let mixed = &m * DMatrix::random(ring, cols, 2, &mut rng);
        assert_eq!(mixed.hstack(&m).unwrap().modular_span().unwrap(), span);
        assert_eq!(
            mixed.modular_span().unwrap() == span,
            image(&mixed) == reached
        );
        for b in all_columns(ring, rows)
            .into_iter()
            .step_by(7)
            .chain([mixed.column(0).to_dynamic()])
        {
            assert_eq!(span.contains(&b), Ok(reached.contains(&b)));
            match m.modular_solve(&b).unwrap() {
                ModularSolution::Found(x) => assert_eq!(&m * x, b),
                ModularSolution::Impossible(proof) => {
                    let proof = proof.to_dynamic();
                    assert!(is_zero(&(&proof * &m)) && !is_zero(&(proof * b)), "{m}");
                }
            }
        }
    }
}

#[test]
fn every_vector_of_small_rings_agrees() {
    let word = |p, n| integers(DynZpRing::<u64>::with_storage(p, n).unwrap());
    check(&word(2, 3), 3);
    check(&integers(DynZpRing::new(3, 3).unwrap()), 2);
    check(&polynomials(DynSeriesRing::new(2, 3).unwrap()), 3);
    check(&word(2, 2).unramified(2), 2);
    check(&word(2, 2).eisenstein(2), 2);
}

#[test]
fn large_and_long_systems_are_solved() {
    for (prime, precision, d) in [(2, 64, 70), (5, 20, 70), (7, 100, 9)] {
        let model = integers(DynZpRing::new(prime, precision).unwrap());
        let mut rng = rng(2);
        let m = model.matrix(Family::Graded, d + 3, d - 2, &mut rng)
            * model.matrix(Family::HalfScaled, d - 2, d, &mut rng);
        let b = &m * DMatrix::random(model.ring, d, 2, &mut rng);
        assert_eq!(&m * m.modular_solve(&b).unwrap().found().unwrap(), b);
        let (kernel, span) = (m.modular_kernel().unwrap(), m.modular_span().unwrap());
        assert!(is_zero(&(&m * kernel.generators().to_dynamic())) && span.contains(&b).unwrap());
        let lost: u32 = kernel.order_exponents().iter().sum();
        assert_eq!(
            u64::from(lost) + span.length(),
            d as u64 * u64::from(precision)
        );
    }
}

#[test]
fn static_matrices_agree_with_those_on_the_heap() {
    let mut rng = rng(3);
    for _ in 0..20 {
        let m: SMatrix<Zp<2, 3>, 3, 2> = rng.random();
        let b: SMatrix<Zp<2, 3>, 3, 1> = rng.random();
        let heap = m.to_dynamic();
        assert_eq!(
            m.modular_span().unwrap().h().to_dynamic(),
            *heap.modular_span().unwrap().h()
        );
        assert_eq!(
            m.modular_kernel().unwrap().order_exponents(),
            heap.modular_kernel().unwrap().order_exponents()
        );
        let found = m.modular_solve(&b).unwrap().found();
        assert_eq!(
            found.map(|x| m * x),
            heap.modular_span()
                .unwrap()
                .contains(&b.to_dynamic())
                .unwrap()
                .then_some(b)
        );
    }
    let tall = DMatrix::<Zp<2, 3>>::from([[1], [2]]);
    assert!(tall.modular_solve(&tall.transpose()).is_err());
}
