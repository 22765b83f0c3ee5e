//! Matrices: products, solving again, unequal precisions, the factorizations, and text.

use std::hint::black_box;

use dvr::{Ball, Const, DMatrix, Dim, Element, Matrix, Result, Ring};
use rand::RngExt;

use crate::peer::Peer;
use crate::table::Table;
use crate::{Named, rng};

const MODULUS: u64 = 5u64.pow(20);

/// The dot product of a plain loop modulo 5^20, with Montgomery's reduction.
#[inline(always)]
fn plain_dot(a: &[u64], b: &[u64]) -> u64 {
    const INVERSE: u64 = 0xd489e3a9addec2d1;
    const _: () = assert!(INVERSE.wrapping_mul(MODULUS) == 1);
    let sum: u128 = a
        .iter()
        .zip(b)
        .map(|(&a, &b)| u128::from(a) * u128::from(b))
        .sum();
    let multiple = u128::from((sum as u64).wrapping_mul(INVERSE)) * u128::from(MODULUS);
    minus((sum >> 64) as u64, (multiple >> 64) as u64)
}

#[inline(always)]
fn minus(a: u64, b: u64) -> u64 {
    a.wrapping_sub(b)
        .min(a.wrapping_sub(b).wrapping_add(MODULUS))
}

fn words(len: usize) -> Vec<u64> {
    let mut rng = rng();
    (0..len).map(|_| rng.random_range(0..MODULUS)).collect()
}

/// Forward and back substitution through packed triangles, whose diagonal is inverted already.
#[inline(always)]
fn plain_substitution(d: usize, triangles: &[u64], rhs: &[u64], x: &mut [u64]) {
    for i in 0..d {
        x[i] = minus(rhs[i], plain_dot(&triangles[i * d..][..i], &x[..i]));
    }
    for i in (0..d).rev() {
        let row = &triangles[i * d..][..d];
        x[i] = plain_dot(
            &[minus(x[i], plain_dot(&row[i + 1..], &x[i + 1..d]))],
            &[row[i]],
        );
    }
}

/// Each entry has a precision from N − 5 to N.
fn scattered<R: Ring, Rows: Dim, Cols: Dim>(
    matrix: &Matrix<Element<R>, Rows, Cols>,
) -> Matrix<Ball<R>, Rows, Cols> {
    let mut rng = rng();
    matrix.map(|x| Ball::from(x.clone()).with_precision(rng.random_range(15..=20)))
}

/// The rows that static and heap matrices share.
pub fn small<R: Ring, D: Dim>(table: &mut Table, named: Named<'_, R>, size: D) -> Result<()> {
    let ring = named.ring;
    let d = size.size();
    let shape = if size_of::<D>() == 0 {
        "SMatrix"
    } else {
        "DMatrix"
    };
    let name = &format!("{}, {shape}, d = {d}", named.name);
    let rng = &mut rng();
    let m = Matrix::random(ring, size, size, rng);
    let column = Matrix::random(ring, size, Const::<1>, rng);
    let triangles = words(d * d);
    let (rhs, mut x) = (words(d), words(d));

    let by_loop = &mut || {
        let rows = black_box(&triangles).chunks_exact(size.size());
        (x.iter_mut().zip(rows)).for_each(|(x, row)| *x = plain_dot(row, &rhs));
        black_box(&x);
    };
    table.add(
        "matrix times vector",
        name,
        Peer::Own("a plain loop", by_loop),
        || black_box(&m) * &column,
    );
    let balls = m.to_balls();
    let poles = balls.map(|x| x >> rng.random_range(0..4));
    for (call, factor) in [
        ("product of balls", &balls),
        ("product of balls with poles", &poles),
    ] {
        let of_elements = &mut || _ = black_box(&(black_box(&m) * &m));
        table.add(
            call,
            name,
            Peer::Own("our product of elements", of_elements),
            || black_box(factor) * factor,
        );
    }

    let mut by_substitution = || {
        plain_substitution(size.size(), black_box(&triangles), &rhs, &mut x);
        black_box(&x);
    };
    let mut solve = |call: &str, ours: &dyn Fn()| {
        table.add(
            call,
            name,
            Peer::Own("plain substitution", &mut by_substitution),
            ours,
        );
    };
    let (lu, smith) = (m.lu()?, m.smith()?);
    let exact = column.map(|_| Ball::integer(ring, rng.random_range(0..1000)));
    let unequal = scattered(&column);
    let (solver, of_unequal) = (m.solver()?, scattered(&m).solver()?);
    solve("kept Lu, solve", &|| {
        _ = black_box(&lu.solve(black_box(&column)))
    });
    solve("Solver", &|| {
        _ = black_box(&solver.solve(black_box(&column)))
    });
    solve("kept Smith, solve", &|| {
        _ = black_box(&smith.solve(black_box(&column)))
    });
    solve("Solver, exact column", &|| {
        _ = black_box(&solver.solve(&exact))
    });
    solve("Solver, unequal column", &|| {
        _ = black_box(&solver.solve(&unequal))
    });
    solve("Solver, unequal matrix", &|| {
        _ = black_box(&of_unequal.solve(&column))
    });
    Ok(())
}

pub fn on_heap<R: Ring>(table: &mut Table, named: Named<'_, R>) -> Result<()> {
    let ring = named.ring;
    for d in [10, 200] {
        small(table, named, d)?;
    }
    for d in [2, 3, 4, 10, 50] {
        let name = &format!("{}, d = {d}", named.name);
        let rng = &mut rng();
        // Several matrices, as the time depends on the valuations that each has.
        let pool: Vec<_> = (0..10)
            .map(|_| scattered(&DMatrix::random(ring, d, d, rng)))
            .collect();
        let listed = pool.iter().map(|m| m.to_string().replace("\\\n", ""));
        let setup =
            named.in_pari() + &format!("pool = [{}];", listed.collect::<Vec<_>>().join(", "));
        let pari = |call| Peer::Pari(setup.clone(), call);
        table.add("ten unequal det", name, pari("apply(matdet, pool)"), || {
            pool.iter().for_each(|m| _ = black_box(m.det()))
        });
        table.add(
            "ten unequal inverse",
            name,
            pari("[M^-1 | M <- pool]"),
            || pool.iter().for_each(|m| _ = black_box(m.inverse())),
        );
        table.add(
            "ten unequal charpoly",
            name,
            pari("apply(charpoly, pool)"),
            || pool.iter().for_each(|m| _ = black_box(m.charpoly())),
        );
    }
    for d in [4, 50] {
        of_elements(table, named, d)?;
    }
    Ok(())
}

/// Where PARI has no such factorization over Q_p, the peer is its determinant, which is one elimination.
fn of_elements<R: Ring>(table: &mut Table, named: Named<'_, R>, d: usize) -> Result<()> {
    let ring = named.ring;
    let name = &format!("{}, d = {d}", named.name);
    let m = &DMatrix::random(ring, d, d, &mut rng());
    let column = &m.column(0);
    let text = m.to_string();
    let rows = m.rows().map(|row| {
        row.iter()
            .map(|x| x.to_integer::<u64>().map(|x| x.to_string()))
            .collect::<Result<Vec<_>>>()
            .map(|row| row.join(", "))
    });
    let integers = format!("[{}]", rows.collect::<Result<Vec<_>>>()?.join("; "));
    let setup = named.in_pari()
        + &format!("M = {text};\nb = M[, 1]; text = Str(M); integers = \"{integers}\";");
    let pari = |call| Peer::Pari(setup.clone(), call);
    table.add("matrix sum", name, pari("M + M"), || m + m);
    table.add("matrix product", name, pari("M * M"), || m * m);
    table.add("matrix pow", name, pari("M^10"), || m.pow(10));
    table.add("transpose", name, pari("M~"), || m.transpose());
    table.add("trace", name, pari("trace(M)"), || m.trace());
    table.add("hstack", name, pari("concat(M, M)"), || m.hstack(m));
    table.add("det", name, pari("matdet(M)"), || m.det());
    table.add("inverse", name, pari("M^-1"), || m.inverse());
    table.add("solve", name, pari("matsolve(M, b)"), || m.solve(column));
    table.add("solutions", name, pari("matinverseimage(M, b)"), || {
        m.solutions(column)
    });
    table.add("rank", name, pari("matrank(M)"), || m.rank());
    table.add("kernel", name, pari("matker(M)"), || m.kernel());
    table.add("lu", name, pari("matdet(M)"), || m.lu());
    table.add("plu", name, pari("matdet(M)"), || m.plu());
    table.add("lv", name, pari("matdet(M)"), || m.lv());
    table.add("hermite", name, pari("matdet(M)"), || m.hermite());
    table.add("smith", name, pari("matdet(M)"), || m.smith());
    table.add("hessenberg", name, pari("mathess(M)"), || m.hessenberg());
    table.add("charpoly", name, pari("charpoly(M)"), || m.charpoly());
    table.add("adjugate", name, pari("matdet(M) * M^-1"), || m.adjugate());
    table.add("slopes", name, pari("newtonpoly(charpoly(M), p)"), || {
        m.slopes()
    });
    table.add(
        "eigen",
        name,
        pari("[matker(M - r) | r <- polrootspadic(charpoly(M), p, N)]"),
        || m.eigen(),
    );
    table.add("matrix print", name, pari("Str(M)"), || m.to_string());
    table.add("matrix read", name, pari("eval(text)"), || {
        DMatrix::<Element<R>>::parse(ring, &text)
    });
    table.add(
        "matrix read, integers",
        name,
        pari("eval(integers)"),
        || DMatrix::<Element<R>>::parse(ring, &integers),
    );
    Ok(())
}
