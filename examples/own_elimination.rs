//! An elimination written outside the library, for any ring and any size, and its loss beside
//! `lu`'s.
//!
//! It is the paper's sweep: operations on two columns at a time clear each row to the right of the
//! diagonal. Their multipliers are in the ring, so they lose no digit; only the last division does.

use dvr::{Ball, Const, Dim, DynSeriesRing, Element, Matrix, Ring, ZpRing};
use rand::SeedableRng;

type Square<T, D> = Matrix<T, D, D>;

/// The L of M = L·U.
fn sweep<R: Ring, D: Dim>(m: &Square<Element<R>, D>) -> dvr::Result<Square<Ball<R>, D>> {
    let ring = m.ring();
    let (size, _) = m.shape_generic();
    let valuation = |x: &Element<R>| x.valuation().unwrap_or(ring.precision());
    let mut work = m.clone();
    let mut l: Square<Ball<R>, D> = Matrix::identity(ring, size);
    for j in 0..size.size().saturating_sub(1) {
        for i in 0..j {
            if valuation(&work[(i, j)]) < valuation(&work[(i, i)]) {
                work.swap_columns(i, j)?;
            }
            let places = valuation(&work[(i, i)]);
            let unit = work[(i, i)].div_uniformizer(places)?;
            let multiplier = work[(i, j)].div_uniformizer(places)?.checked_div(&unit)?;
            work.add_multiple_of_column(j, i, &-multiplier)?;
        }
        // An entry of L is a quotient of two minors, which share the earlier pivots as a factor.
        let shared: u32 = (0..j).map(|i| valuation(&work[(i, i)])).sum();
        let known = i64::from(ring.precision()) - i64::from(shared);
        let entry = |i: usize| Ball::from(work[(i, j)].clone()).with_precision(known);
        for i in j + 1..size.size() {
            l[(i, j)] = entry(i).checked_div(&entry(j))?;
        }
    }
    Ok(l)
}

/// The mean digits lost.
struct Losses {
    sweep: f64,
    library: f64,
}

fn compare<R: Ring, D: Dim>(ring: R, size: D) -> dvr::Result<Losses> {
    const SAMPLES: u32 = 100;
    let mut rng = rand::rngs::StdRng::seed_from_u64(1);
    let share = |kept: Option<i64>| {
        kept.map_or(0.0, |kept| {
            (f64::from(ring.precision()) - kept as f64) / f64::from(SAMPLES)
        })
    };
    let mut losses = Losses {
        sweep: 0.0,
        library: 0.0,
    };
    for _ in 0..SAMPLES {
        let m = Matrix::random(ring, size, size, &mut rng);
        let own = sweep(&m)?;
        let lu = m.lu()?;
        assert!(own.overlaps(&lu.l()));
        losses.sweep += share(own.precision());
        losses.library += share(lu.l().precision());
    }
    Ok(losses)
}

fn main() -> dvr::Result<()> {
    for (name, losses) in [
        ("Z_2, size 8", compare(ZpRing::<2, 40>::new(), Const::<8>)?),
        ("Z_5, size 8", compare(ZpRing::<5, 20>::new(), Const::<8>)?),
        (
            "F_2[[t]], size 20",
            compare(DynSeriesRing::new(2, 60)?, 20)?,
        ),
    ] {
        println!(
            "{name}: the sweep loses {:.2} digits of L, and `lu` {:.2}",
            losses.sweep, losses.library
        );
    }
    Ok(())
}

#[test]
fn the_sweep_agrees_with_lu_and_loses_more() {
    let losses = compare(ZpRing::<2, 40>::new(), Const::<8>).unwrap();
    assert!(losses.sweep > losses.library);
}
