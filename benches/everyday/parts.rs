//! Factors, invariant subspaces, and linear algebra modulo π^N.

use std::hint::black_box;

use dvr::exact::{ExactMatrix, ExactPoly};
use dvr::{Const, DMatrix, Matrix, Result, Ring};

use crate::peer::Peer;
use crate::polynomials::monic;
use crate::spectrum::conjugate;
use crate::table::Table;
use crate::{Named, rng};

/// Both sides have the same twenty polynomials, as the time depends on their factors.
pub fn factor<R: Ring>(table: &mut Table, named: Named<'_, R>) -> Result<()> {
    let rng = &mut rng();
    for degree in [5, 50] {
        let polys = (0..20)
            .map(|_| monic(named.ring, degree, rng))
            .collect::<Result<Vec<_>>>()?;
        let name = &format!("{}, 20 of degree {degree}", named.name);
        let setup = named.in_pari() + &format!("polys = apply(lift, {polys:?});");
        let pari = || Peer::Pari(setup.clone(), "apply(f -> factorpadic(f, p, N), polys)");
        table.add("Poly factor", name, pari(), || {
            polys.iter().map(|f| f.factor()).collect::<Vec<_>>()
        });
        table.add("Poly factor_by_slope", name, pari(), || {
            polys
                .iter()
                .map(|f| f.factor_by_slope())
                .collect::<Vec<_>>()
        });
    }
    let coefficients: Vec<i64> = (0..50).map(|k| k * k * 37 % 101 - 50).chain([1]).collect();
    let exact = ExactPoly::from_integers(named.ring, &coefficients)?;
    let setup = named.in_pari() + &format!("f = Polrev({coefficients:?});");
    let name = &format!("{}, degree 50", named.name);
    table.add(
        "Poly factor, exact",
        name,
        Peer::Pari(setup, "factorpadic(f, p, N)"),
        || exact.factor(),
    );
    Ok(())
}

pub fn split<R: Ring>(table: &mut Table, named: Named<'_, R>) -> Result<()> {
    let ring = named.ring;
    let rng = &mut rng();
    for d in [50, 100, 200, 400] {
        let name = &format!("{}, d = {d}", named.name);
        if !table.wants("split_by_slope, two halves", name) {
            continue;
        }
        let mut unit = || loop {
            let block = DMatrix::random(ring, d / 2, d / 2, rng);
            if block.det().is_ok_and(|det| det.valuation() == Some(0)) {
                break block;
            }
        };
        let [first, second] = [unit(), unit()];
        let m = conjugate(&DMatrix::from_fn(ring, d, d, |i, j| {
            match (2 * i / d, 2 * j / d) {
                (0, 0) => first[(i, j)].clone(),
                (1, 1) => &second[(i - d / 2, j - d / 2)] * ring.uniformizer(),
                _ => ring.zero(),
            }
        }))?;
        let generic = DMatrix::random(ring, d, d, rng);
        let charpoly = &mut || _ = black_box(generic.charpoly());
        table.add(
            "split_by_slope, two halves",
            name,
            Peer::Own("our charpoly", charpoly),
            || m.split_by_slope(),
        );
    }
    let call = "apply(g -> matker(subst(g, x, M)), factorpadic(charpoly(M), p, N)[, 1])";
    for d in [4, 30] {
        let name = &format!("{}, d = {d}", named.name);
        let m = DMatrix::random(ring, d, d, rng);
        let pari = || Peer::Pari(named.in_pari() + &format!("M = {m};"), call);
        table.add("split", name, pari(), || m.split());
        let exact = ExactMatrix::from_balls(&m.try_map(ring, |x| {
            dvr::Ball::from_integer(ring, x.to_integer::<u64>()?)
        })?)?;
        table.add("split, exact", name, pari(), || exact.split());
    }
    Ok(())
}

/// The matrix is singular modulo π.
pub fn modular<R: Ring>(table: &mut Table, named: Named<'_, R>) -> Result<()> {
    let ring = named.ring;
    let rng = &mut rng();
    for d in [8, 200] {
        let name = &format!("{}, d = {d}", named.name);
        let m = DMatrix::from_fn(ring, d, d, |_, j| {
            ring.random(rng) * ring.uniformizer().pow((j % 8 == 0).into())
        });
        let b = &m * Matrix::random(ring, d, Const::<1>, rng);
        let setup = named.in_pari()
            + &format!(
                "m = p^N; d = {d}; M = matrix(d, d, i, j, random(m) * p^(j % 8 == 0) % m); b = M * vectorv(d, i, random(m)) % m;"
            );
        let pari = |call| Peer::Pari(setup.clone(), call);
        table.add("modular_kernel", name, pari("matkermod(M, m)"), || {
            m.modular_kernel()
        });
        table.add("modular_solve", name, pari("matsolvemod(M, m, b)"), || {
            m.modular_solve(&b)
        });
        table.add("modular_span", name, pari("matimagemod(M, m)"), || {
            m.modular_span()
        });
    }
    Ok(())
}
