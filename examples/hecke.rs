//! The slopes of the Hecke operator T_2 on cusp forms of level 1 and weight 240. If given a path, it also
//! draws them there.
//!
//! ```text
//! cargo run --features exact,plot --example hecke -- hecke.svg
//! ```
//!
//! `data/hecke.txt` is what PARI/GP prints for `mfheckemat(mfinit([1, 240], 1), 2)`.

use dvr::exact::ExactMatrix;
use dvr::spectrum::NewtonPolygon;
use dvr::stats::Chart;
use dvr::{Ball, DMatrix, ZpRing};

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;

const MATRIX: &str = include_str!("data/hecke.txt");

/// The certain slopes, each as often as its multiplicity.
fn slopes_of(polygon: &NewtonPolygon) -> Vec<f64> {
    let repeated = polygon.slopes().flat_map(|slope| {
        let valuation = slope.valuation();
        vec![*valuation.numer() as f64 / *valuation.denom() as f64; slope.multiplicity()]
    });
    repeated.collect()
}

/// The vertices of the polygon with these slopes.
fn vertices(slopes: impl IntoIterator<Item = f64>) -> Vec<(f64, f64)> {
    let mut vertices = vec![(0.0, 0.0)];
    for slope in slopes {
        let (x, y) = vertices[vertices.len() - 1];
        vertices.push((x + 1.0, y + slope));
    }
    vertices
}

fn main() -> Outcome {
    // Exact input takes the digits that it needs, whatever the ring's are.
    let exact = ExactMatrix::parse(ZpRing::<2, 10>::new(), MATRIX)?;
    let slopes = slopes_of(&exact.slopes()?.complete()?);
    println!("exact: {slopes:?}");

    // Balls give the slopes of every matrix with the same digits.
    let balls = DMatrix::<Ball<_>>::parse(ZpRing::<2, 200>::new(), MATRIX)?;
    for digits in [40, 100, 153] {
        let certain = slopes_of(&balls.with_precision(digits).slopes()?);
        println!("modulo 2^{digits}: {certain:?}");
    }

    if let Some(path) = std::env::args().nth(1) {
        let divisors = exact.smith_valuations()?.complete()?;
        let hodge = vertices(divisors.into_iter().map(|valuation| valuation as f64));
        let chart = Chart::new("T_2 in weight 240", "number of eigenvalues", "valuation")
            .line("Newton polygon", vertices(slopes))
            .line("Hodge polygon", hodge);
        std::fs::write(path, chart.to_svg()?)?;
    }
    Ok(())
}
