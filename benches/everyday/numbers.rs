//! Single numbers: of the base rings, and of their extensions.

use std::hint::black_box;

use dvr::{Ball, DMatrix, Dim, DynZpRing, Extension, Result, Ring};
use num_bigint::BigInt;

use crate::peer::Peer;
use crate::table::Table;
use crate::{Named, rng};

/// Two units with N digits, and a number that has an exponential.
fn operands<R: Ring>(ring: R) -> [Ball<R>; 3] {
    let mut rng = rng();
    let mut unit = || loop {
        let x = ring.random(&mut rng);
        if x.is_unit() && (ring.prime() == 2 || (&x - 1i64).is_unit()) {
            return x;
        }
    };
    let small = unit() * ring.prime() * (1 + u8::from(ring.prime() == 2));
    [unit(), unit(), small].map(Ball::from)
}

pub fn of_ring<R: Ring>(table: &mut Table, named: Named<'_, R>) -> Result<()> {
    let Named { name, ring } = named;
    let [x, y, small] = &operands(ring);
    let square = &(x * x);
    let is_series = name.contains("[[t]]");
    let fraction = &Ball::rational(ring, -22, 7)?;
    let text = x.to_string();
    let setup = named.in_pari()
        + "x = unit(); y = unit(); square = x^2; small = unit() * p * (1 + (p == 2)); text = Str(x);";
    let pari = |call| Peer::Pari(setup.clone(), call);
    table.add("x + y", name, pari("x + y"), || black_box(x) + y);
    table.add("x * y", name, pari("x * y"), || black_box(x) * y);
    table.add("x / y", name, pari("x / y"), || black_box(x) / y);
    table.add("x * 3", name, pari("x * 3"), || black_box(x) * black_box(3));
    table.add("x / 3", name, pari("x / 3"), || black_box(x) / black_box(3));
    table.add("pow", name, pari("x^100"), || black_box(x).pow(100));
    table.add("==", name, pari("x == y"), || black_box(x) == y);
    table.add("sqrt", name, pari("sqrt(square)"), || {
        black_box(square).sqrt()
    });
    table.add("print", name, pari("Str(x)"), || x.to_string());
    // PARI's parser cannot nest as many sums as a longer number has.
    let reader = if ring.precision() <= 1000 {
        pari("eval(text)")
    } else {
        Peer::None
    };
    table.add("read", name, reader, || Ball::parse(ring, &text));
    if is_series {
        return Ok(());
    }
    table.add("log", name, pari("log(x)"), || black_box(x).log());
    table.add("exp", name, pari("exp(small)"), || black_box(small).exp());
    table.add("teichmuller", name, pari("teichmuller(x)"), || {
        black_box(x).teichmuller()
    });
    table.add("to_integer", name, pari("lift(x)"), || {
        black_box(x).to_integer::<BigInt>()
    });
    table.add("rational_reconstruction", name, pari("bestappr(x)"), || {
        x.rational_reconstruction::<BigInt>()
    });
    let of_fraction = Peer::Pari(named.in_pari() + "x = -22/7 + O(p^N);", "bestappr(x)");
    table.add("rational_reconstruction, small", name, of_fraction, || {
        fraction.rational_reconstruction::<BigInt>()
    });
    Ok(())
}

pub fn of_unramified<B: Ring, D: Dim>(
    table: &mut Table,
    base: Named<'_, B>,
    degree: D,
) -> Result<()> {
    let ring = Extension::unramified(base.ring, degree)?;
    let name = &format!("{}, unramified of degree {}", base.name, ring.degree());
    let [x, y, small] = &operands(ring);
    let square = &(x * x);
    let coefficients: Result<Vec<BigInt>> =
        ring.polynomial().iter().map(|c| c.to_integer()).collect();
    // The functions of libpari work on lifts, and track no precision.
    let setup = base.in_pari()
        + &format!("T = Polrev({:?}, a); m = p^N;\n", coefficients?)
        + "install(FpXQ_mul, GGGG); install(ZpXQ_inv, GGGL); install(ZpXQ_sqrt, GGGL); install(ZpXQ_log, GGGL);
        install(FpX_FpXQ_eval, GGGG); install(ZpX_Frobenius, GGL);
        draw() = Polrev(vector(poldegree(T), k, random(m)), a);
        x = draw(); y = draw(); square = FpXQ_mul(x, x, T, m); near = 1 + p * draw(); image = ZpX_Frobenius(T, p, N);";
    let pari = |call| Peer::Pari(setup.clone(), call);
    let near_one = &(small + 1);
    table.add("x * y", name, pari("FpXQ_mul(x, y, T, m)"), || {
        black_box(x) * y
    });
    table.add("inverse", name, pari("ZpXQ_inv(x, T, p, N)"), || {
        black_box(x).inverse()
    });
    table.add("sqrt", name, pari("ZpXQ_sqrt(square, T, p, N)"), || {
        black_box(square).sqrt()
    });
    table.add("log", name, pari("ZpXQ_log(near, T, p, N)"), || {
        black_box(near_one).log()
    });
    table.add("exp", name, Peer::None, || black_box(small).exp());
    table.add("teichmuller", name, Peer::None, || {
        black_box(x).teichmuller()
    });
    table.add(
        "frobenius",
        name,
        pari("FpX_FpXQ_eval(x, image, T, m)"),
        || black_box(x).frobenius(),
    );
    table.add(
        "Extension::unramified, again",
        name,
        pari("ffinit(p, poldegree(T))"),
        || Extension::unramified(base.ring, degree),
    );
    Ok(())
}

pub fn of_eisenstein<B: Ring>(table: &mut Table, base: Named<'_, B>) -> Result<()> {
    let polynomial = [-5, 0, 0, 0, 1];
    let ring = Extension::eisenstein(base.ring, 4, &polynomial.map(|c| base.ring.integer(c)))?;
    let name = &format!("{}, Eisenstein of degree 4", base.name);
    let [x, y, small] = &operands(ring);
    let square = &(x * x);
    let setup = base.in_pari()
        + "draw() = Mod(Polrev(vector(4, k, unit()), a), a^4 - 5);\nx = draw(); y = draw();";
    let pari = |call| Peer::Pari(setup.clone(), call);
    table.add("x + y", name, pari("x + y"), || black_box(x) + y);
    table.add("x * y", name, pari("x * y"), || black_box(x) * y);
    table.add("inverse", name, pari("1 / x"), || black_box(x).inverse());
    table.add("print", name, pari("Str(x)"), || x.to_string());
    table.add("sqrt", name, Peer::None, || black_box(square).sqrt());
    table.add("log", name, Peer::None, || black_box(x).log());
    table.add("exp", name, Peer::None, || black_box(small).exp());

    let tower = Extension::eisenstein(ring, 2, &[-ring.generator(), ring.zero(), ring.one()])?;
    let matrix = DMatrix::random(tower, 16, 16, &mut rng()).with_precision(150);
    let copy = matrix.clone();
    let setup = setup + "M = matrix(16, 16, i, j, Mod(draw() + draw() * 'x, 'x^2 - a)); K = M * 1;";
    table.add(
        "==, 16×16",
        &format!("{name}, then of degree 2"),
        Peer::Pari(setup, "M == K"),
        || matrix == copy,
    );
    Ok(())
}

/// Rings are kept, so each call has a precision of its own.
pub fn of_new_rings(table: &mut Table) {
    for start in [10_000, 50_000] {
        let mut precisions = start..;
        let peer = Peer::Pari(format!("N = {start};"), "1 + O(5^N)");
        table.add("DynZpRing::new", &format!("5^{start}"), peer, || {
            precisions.next().map(|n| DynZpRing::new(5, n))
        });
    }
}
