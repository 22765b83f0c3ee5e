//! Eigenvalues, slopes, and exact input. Both sides have the same matrix.

use dvr::exact::{ExactMatrix, ExactPoly};
use dvr::{Ball, DMatrix, DynZpRing, Element, Result, Ring};
use rand::RngExt;

use crate::peer::{Peer, from_pari};
use crate::table::Table;
use crate::{Named, rng};

/// By a random unimodular matrix.
pub fn conjugate<R: Ring>(m: &DMatrix<Element<R>>) -> Result<DMatrix<Element<R>>> {
    let (ring, d) = (m.ring(), m.nrows());
    let rng = &mut rng();
    let mut triangle = |is_lower: bool| {
        DMatrix::from_fn(ring, d, d, |i, j| match i != j && (i > j) == is_lower {
            true => ring.random(rng),
            false => ring.integer(u8::from(i == j)),
        })
    };
    let basis = triangle(true) * triangle(false);
    Ok(&basis * m * basis.inverse()?.try_map(ring, Ball::to_element)?)
}

/// A random conjugate of a diagonal matrix with d random eigenvalues.
pub fn eigenvalues<R: Ring>(table: &mut Table, named: Named<'_, R>, d: usize) -> Result<()> {
    let ring = named.ring;
    let rng = &mut rng();
    let diagonal = DMatrix::from_fn(ring, d, d, |i, j| {
        ring.random(rng) * ring.integer(u8::from(i == j))
    });
    let m = conjugate(&diagonal)?;

    let name = &format!("{}, d = {d}", named.name);
    let setup = named.in_pari() + &format!("M = {m};");
    let values = "polrootspadic(charpoly(M), p, N)";
    table.add(
        "eigenvalues",
        name,
        Peer::Pari(setup.clone(), values),
        || m.eigenvalues(),
    );
    let both = format!("apply(x -> [matker(M - x), matker(M~ - x)], {values})");
    table.add("eigen", name, Peer::Pari(setup, &both), || m.eigen());
    Ok(())
}

pub fn hecke(table: &mut Table) -> Result<()> {
    for (level, weight, prime, digits) in [(1, 240, 2, 153), (105, 8, 5, 20)] {
        let name = &format!("T_{prime}, level {level}, weight {weight}, {prime}^{digits}");
        let matrix = format!("mfheckemat(mfinit([{level}, {weight}], 1), {prime})");
        let Some(text) = ["slopes", "slopes, exact"]
            .iter()
            .any(|call| table.wants(call, name))
            .then(|| from_pari(&matrix))
            .flatten()
        else {
            continue;
        };
        let call = format!("newtonpoly(charpoly(M), {prime})");
        let pari = || Peer::Pari(format!("M = {text};"), &call);
        // The ring has room for the entries' poles.
        let ring = DynZpRing::new(prime, digits + 7)?;
        let exact = ExactMatrix::parse(ring, &text).expect("PARI prints a matrix");
        let balls = exact.to_balls()?.with_precision(digits.into());
        table.add("slopes", name, pari(), || balls.slopes());
        table.add("slopes, exact", name, pari(), || exact.slopes());
    }
    Ok(())
}

/// Entries of three decimal digits. PARI works over Q.
pub fn exact<R: Ring>(table: &mut Table, named: Named<'_, R>) -> Result<()> {
    let ring = named.ring;
    let rng = &mut rng();
    for d in [10, 60] {
        let name = &format!("{}, d = {d}", named.name);
        let entries: Vec<i64> = (0..d * d).map(|_| rng.random_range(-999..1000)).collect();
        let repeated = [&entries[d..], &entries[d..2 * d]].concat();
        let [m, singular] =
            [&entries, &repeated].map(|entries| ExactMatrix::from_integers(ring, d, d, entries));
        let (m, singular) = (m?, singular?);
        let f = ExactPoly::from_integers(ring, &entries[..d])?;
        let setup = named.in_pari()
            + &format!("v = {entries:?}; w = {repeated:?}; d = {d};\n")
            + "shaped(v) = matrix(d, d, i, j, v[d * (i - 1) + j]);\n"
            + "M = shaped(v); S = shaped(w); f = Polrev(v[1..d]);";
        let pari = |call| Peer::Pari(setup.clone(), call);
        table.add("exact det", name, pari("matdet(M)"), || m.det());
        table.add("exact inverse", name, pari("M^-1"), || m.inverse());
        table.add("exact charpoly", name, pari("charpoly(M)"), || m.charpoly());
        table.add("exact rank, singular", name, pari("matrank(S)"), || {
            singular.rank()
        });
        table.add("exact kernel", name, pari("matker(S)"), || {
            singular.kernel()
        });
        table.add("exact roots", name, pari("polrootspadic(f, p, N)"), || {
            f.roots()
        });
    }
    Ok(())
}
