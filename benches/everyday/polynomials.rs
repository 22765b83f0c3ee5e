//! Polynomials, their roots and their quotient rings.

use dvr::{Ball, Crt, LocalRing, Poly, Result, Ring};

use crate::peer::Peer;
use crate::table::Table;
use crate::{Named, rng};

/// Monic, with random lower coefficients.
pub fn monic<R: Ring>(ring: R, degree: usize, rng: &mut impl rand::Rng) -> Result<Poly<R>> {
    let lower = (0..degree).map(|_| ring.random(rng).into());
    Poly::new(ring, lower.chain([Ball::exact_one(ring)]).collect())
}

const MONIC: &str = "monic(n) = X^n + Polrev(vector(n, k, random(p^N) + O(p^N)), X);\n";

pub fn products<R: Ring>(table: &mut Table, named: Named<'_, R>) -> Result<()> {
    let ring = named.ring;
    let rng = &mut rng();
    for degree in [100, 1000, 10_000] {
        let name = &format!("{}, degree {degree}", named.name);
        let [f, g, h] = [degree, degree, 2 * degree].map(|degree| monic(ring, degree, rng));
        let (f, g, h) = (f?, g?, h?);
        let setup = format!(
            "m = {}**{}\nf, g, h = (nmod_poly([random.randrange(m) for _ in range(n)] + [1], m) for n in [{degree}, {degree}, 2 * {degree}])",
            ring.prime(),
            ring.precision()
        );
        let flint = |call| Peer::Flint(setup.clone(), call);
        table.add("Poly product", name, flint("f * g"), || &f * &g);
        table.add("Poly div_rem", name, flint("divmod(h, g)"), || {
            h.div_rem(&g)
        });
        if degree > 1000 {
            continue;
        }
        let x = Ball::from(ring.random(rng));
        let text = f.to_string();
        let setup = named.in_pari()
            + MONIC
            + &format!("f = monic({degree}); g = monic({degree}); x = unit(); text = Str(f);");
        let pari = |call| Peer::Pari(setup.clone(), call);
        table.add("Poly sum", name, pari("f + g"), || &f + &g);
        table.add("Poly evaluate", name, pari("subst(f, X, x)"), || {
            f.evaluate(&x)
        });
        table.add(
            "Poly newton_polygon",
            name,
            pari("newtonpoly(f, p)"),
            || f.newton_polygon(),
        );
        table.add("Poly print", name, pari("Str(f)"), || f.to_string());
        table.add("Poly read", name, pari("eval(text)"), || {
            Poly::parse(ring, &text)
        });
    }
    Ok(())
}

/// Both sides have the same polynomial, as the time depends on how many roots it has.
pub fn roots<R: Ring>(table: &mut Table, named: Named<'_, R>) -> Result<()> {
    let ring = named.ring;
    let rng = &mut rng();
    for degree in [5, 50] {
        let f = loop {
            let f = monic(ring, degree, rng)?;
            if f.roots()?.simple().len() == 2 {
                break f;
            }
        };
        let peer = Peer::Pari(
            named.in_pari() + &format!("f = {f};"),
            "polrootspadic(f, p, N)",
        );
        table.add(
            "roots",
            &format!("{}, degree {degree}", named.name),
            peer,
            || f.roots(),
        );
    }
    Ok(())
}

pub fn quotient_rings<R: Ring>(table: &mut Table, named: Named<'_, R>) -> Result<()> {
    let ring = named.ring;
    let rng = &mut rng();
    for degree in [2, 20] {
        let name = &format!("{}, 4 times degree {degree}", named.name);
        let moduli = (0..4)
            .map(|_| monic(ring, degree, rng))
            .collect::<Result<Vec<_>>>()?;
        let residues = (0..4)
            .map(|_| monic(ring, degree - 1, rng))
            .collect::<Result<Vec<_>>>()?;
        let local = LocalRing::new(moduli[0].clone(), 4)?;
        let f = monic(ring, 4 * degree - 1, rng)?;
        // PARI's own p-adic polynomials fail at these, so it works modulo a prime of their size.
        let setup = named.in_pari()
            + "l = precprime(p^N); monic(n) = Mod(1, l) * (X^n + Polrev(vector(n, k, random(l)), X));\n"
            + &format!(
                "n = {degree}; pairs = vector(4, k, Mod(monic(n - 1), monic(n))); P = monic(n); f = Mod(monic(4 * n - 1), P^4);"
            );
        let pari = |call| Peer::Pari(setup.clone(), call);
        table.add("Crt new and combine", name, pari("chinese(pairs)"), || {
            Crt::new(ring, moduli.clone())?.combine(&residues)
        });
        table.add("LocalRing mul", name, pari("f * f"), || local.mul(&f, &f));
        table.add("LocalRing inverse", name, pari("1 / f"), || {
            local.inverse(&f)
        });
        let series = "subst(lift(f), X, Mod(a, subst(P, X, a)) + X + O(X^4))";
        table.add("LocalRing expand", name, pari(series), || local.expand(&f));
    }
    Ok(())
}
