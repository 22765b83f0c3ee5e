//! An exact oracle, and the means to hold the library against it.

pub mod corners;
pub mod domain;
pub mod linear;
pub mod spectrum;

pub use domain::{Domain, INF, Integers, Polynomials, Quotient};
use dvr::{Ball, DMatrix, Dim, Element, Extension, Matrix, Ring};
pub use linear::{Best, Rows};
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

pub fn rng(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// A ring of the library, and the exact ring that it is a quotient of.
#[derive(Clone)]
pub struct Model<R, D> {
    pub ring: R,
    pub domain: D,
}

pub fn integers<R: Ring>(ring: R) -> Model<R, Integers> {
    Model {
        ring,
        domain: Integers(ring.prime()),
    }
}

pub fn polynomials<R: Ring>(ring: R) -> Model<R, Polynomials> {
    Model {
        ring,
        domain: Polynomials(ring.prime()),
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Random,
    Scaled,
    HalfScaled,
    Skewed,
    Antidiagonal,
    Vandermonde,
    Sparse,
    /// Entry (i, j) has a valuation that depends on both, so the corners have many distinct
    /// divisors.
    Graded,
}

pub const FAMILIES: [Family; 8] = {
    use Family::*;
    [
        Random,
        Scaled,
        HalfScaled,
        Skewed,
        Antidiagonal,
        Vandermonde,
        Sparse,
        Graded,
    ]
};

impl<R: Ring, D: Domain> Model<R, D> {
    pub fn precision(&self) -> i64 {
        self.ring.precision().into()
    }

    pub fn unramified<N: Dim>(&self, degree: N) -> Model<Extension<R, N>, Quotient<D>> {
        self.over(Extension::unramified(self.ring, degree).unwrap(), false)
    }

    /// By X^e + π·X^(e−1) − π − π².
    pub fn eisenstein<N: Dim>(&self, degree: N) -> Model<Extension<R, N>, Quotient<D>> {
        let pi = self.ring.uniformizer();
        let e = degree.size();
        let mut polynomial = vec![self.ring.zero(); e + 1];
        polynomial[e - 1] = pi.clone();
        polynomial[e] = self.ring.one();
        polynomial[0] = -(&pi + pi.pow(2));
        self.over(
            Extension::eisenstein(self.ring, degree, &polynomial).unwrap(),
            true,
        )
    }

    fn over<N: Dim>(
        &self,
        ring: Extension<R, N>,
        eisenstein: bool,
    ) -> Model<Extension<R, N>, Quotient<D>> {
        let lower = ring.polynomial()[..ring.degree()]
            .iter()
            .map(|c| self.exact(c))
            .collect();
        Model {
            ring,
            domain: Quotient {
                base: self.domain.clone(),
                lower,
                eisenstein,
            },
        }
    }

    pub fn exact(&self, x: &Element<R>) -> D::X {
        self.domain.expand(&x.digits())
    }

    pub fn rows<A: Dim, B: Dim>(&self, m: &Matrix<Element<R>, A, B>) -> Rows<D::X> {
        m.rows()
            .map(|row| row.iter().map(|x| self.exact(x)).collect())
            .collect()
    }

    /// A random multiple of π^precision, to add to a value.
    pub fn noise(&self, precision: i64, rng: &mut ChaCha8Rng) -> D::X {
        let digits: Vec<u64> = (0..3 * self.domain.width())
            .map(|_| rng.random_range(0..self.ring.prime()))
            .collect();
        self.domain.shift(&self.domain.expand(&digits), precision)
    }

    /// A random lift.
    pub fn lift<A: Dim, B: Dim>(
        &self,
        m: &Matrix<Element<R>, A, B>,
        rng: &mut ChaCha8Rng,
    ) -> Rows<D::X> {
        let mut rows = self.rows(m);
        rows.iter_mut()
            .flatten()
            .for_each(|x| *x = self.domain.add(x, &self.noise(self.precision(), rng)));
        rows
    }

    /// The centre of a ball.
    pub fn centre(&self, ball: &Ball<R>) -> Best<D::X> {
        let domain = &self.domain;
        let valuation = ball.valuation().unwrap_or(0);
        let top = domain.shift(&domain.expand(&ball.digits()), valuation);
        let bottom = domain.shift(&domain.int(1), -valuation);
        Best {
            top,
            bottom,
            precision: ball.precision().unwrap_or(INF),
        }
    }

    /// The valuation of the difference between a ball's centre and a fraction.
    pub fn agreement(&self, ball: &Ball<R>, value: &Best<D::X>) -> i64 {
        let domain = &self.domain;
        let centre = self.centre(ball);
        let cross = domain.sub(
            &domain.mul(&centre.top, &value.bottom),
            &domain.mul(&value.top, &centre.bottom),
        );
        if cross == domain.int(0) {
            INF
        } else {
            domain.val(&cross) - domain.val(&centre.bottom) - domain.val(&value.bottom)
        }
    }

    pub fn contains(&self, ball: &Ball<R>, value: &Best<D::X>) -> bool {
        self.agreement(ball, value) >= ball.precision().unwrap_or(INF)
    }

    /// Every digit claimed is right.
    #[track_caller]
    pub fn assert_sound<'a>(
        &self,
        balls: impl IntoIterator<Item = &'a Ball<R>>,
        values: &Rows<Best<D::X>>,
        context: &dyn std::fmt::Debug,
    ) {
        let balls: Vec<_> = balls.into_iter().collect();
        assert_eq!(balls.len(), values.iter().flatten().count());
        for (index, (ball, value)) in balls.into_iter().zip(values.iter().flatten()).enumerate() {
            assert!(
                self.contains(ball, value),
                "entry {index} is {ball}, not {value:?}, over {:?} for\n{context:?}",
                self.ring
            );
        }
    }

    /// Every digit claimed is right, and the precision is the best one.
    #[track_caller]
    pub fn assert_tight<'a>(
        &self,
        balls: impl IntoIterator<Item = &'a Ball<R>>,
        values: &Rows<Best<D::X>>,
        context: &dyn std::fmt::Debug,
    ) {
        let balls: Vec<_> = balls.into_iter().collect();
        self.assert_sound(balls.iter().copied(), values, context);
        for (index, (ball, value)) in balls.into_iter().zip(values.iter().flatten()).enumerate() {
            assert_eq!(
                ball.precision().unwrap_or(INF),
                value.precision,
                "entry {index} over {:?} for\n{context:?}",
                self.ring
            );
        }
    }

    /// An element whose valuation is often high.
    pub fn skewed(&self, rng: &mut ChaCha8Rng) -> Element<R> {
        let shift = if rng.random() {
            rng.random_range(0..=self.ring.precision())
        } else {
            0
        };
        self.ring.random(rng) * self.ring.uniformizer().pow(shift.into())
    }

    pub fn matrix(
        &self,
        family: Family,
        rows: usize,
        cols: usize,
        rng: &mut ChaCha8Rng,
    ) -> DMatrix<Element<R>> {
        let ring = self.ring;
        let pi = self.ring.uniformizer();
        let weights: Vec<u64> = (0..2 * (rows + cols))
            .map(|_| rng.random_range(0..4))
            .collect();
        DMatrix::from_fn(ring, rows, cols, |i, j| {
            let x = ring.random(rng);
            match family {
                Family::Random => x,
                Family::Scaled => x * &pi,
                Family::HalfScaled => x * pi.pow((2 * j < cols).into()),
                Family::Skewed => x * pi.pow([0, 0, 1, 2][rng.random_range(0..4)]),
                Family::Antidiagonal => x * &pi + ring.integer(u8::from(i + j + 1 == cols)),
                Family::Vandermonde => (ring.integer(i as u64 + 1)
                    + pi.pow(2) * ring.integer(i as u64 / 2))
                .pow(j as u64),
                Family::Sparse if i == j || rng.random_bool(0.3) => x,
                Family::Sparse => ring.zero(),
                Family::Graded => {
                    let row = &weights[2 * i..];
                    let col = &weights[2 * (rows + j)..];
                    x * pi.pow((row[0] + col[0]).min(row[1] + col[1] + 1))
                }
            }
        })
    }
}

/// Random block sizes that sum to `d`.
pub fn partition(mut d: usize, rng: &mut ChaCha8Rng) -> Vec<usize> {
    let mut blocks = Vec::new();
    while d > 0 {
        let most = d.min([2, 4, 12][rng.random_range(0..3)]);
        blocks.push(rng.random_range(1..=most));
        d -= blocks[blocks.len() - 1];
    }
    blocks
}

/// Runs a generic check on each kind of run-time ring, with precisions low enough to fail.
macro_rules! for_each_model {
    ($check:ident) => {{
        use dvr::{DynSeriesRing, DynZpRing};
        use $crate::oracle::{integers, polynomials};
        let word = |p, n| integers(DynZpRing::<u64>::with_storage(p, n).unwrap());
        for (p, n) in [
            (2, 1),
            (2, 4),
            (2, 9),
            (2, 64),
            (3, 3),
            (3, 7),
            (5, 9),
            (5, 20),
            (5, 27),
            (65537, 3),
        ] {
            $check(&word(p, n));
        }
        for (p, n) in [(2, 130), (3, 6), (5, 28), (7, 100), ((1 << 61) - 1, 3)] {
            $check(&integers(DynZpRing::new(p, n).unwrap()));
        }
        for (p, n) in [(2, 9), (3, 6), (65537, 3)] {
            $check(&polynomials(DynSeriesRing::new(p, n).unwrap()));
        }
        $check(&word(2, 6).unramified(2));
        $check(&word(3, 4).eisenstein(2));
        $check(
            &polynomials(DynSeriesRing::new(2, 3).unwrap())
                .unramified(2)
                .eisenstein(2),
        );
    }};
}
pub(crate) use for_each_model;
