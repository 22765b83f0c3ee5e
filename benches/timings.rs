//! Our side of `compare.py`. With `--serve`, it reads one case a line,
//!
//! ```text
//! OPERATION RING PRIME PRECISION SIZE FAMILY THREADS SIMD
//! ```
//!
//! and answers with the seconds of one call, and the process's peak memory over the input's size.

mod common;

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use dvr::sheaf::{Point, Sheaf, Stalk};
use dvr::{
    Ball, Const, DMatrix, Dim, DynSeriesRing, DynZpRing, Element, Extension, Matrix, Poly, Ring,
    Simd, ZpRing,
};
use rand::{RngExt, SeedableRng};

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

struct Case<'a> {
    operation: &'a str,
    size: usize,
    family: &'a str,
}

struct Timing {
    seconds: f64,
    input_bytes: usize,
}

/// The best of three means over the pool, each of about 10 ms; or one call, if that is long.
fn time<M>(pool: &[M], work: impl Fn(&M)) -> f64 {
    let mean = |passes: usize| {
        let start = Instant::now();
        (0..passes).for_each(|_| pool.iter().map(black_box).for_each(&work));
        start.elapsed().as_secs_f64() / (passes * pool.len()) as f64
    };
    let first = mean(1);
    let passes = (0.01 / (first * pool.len() as f64)).ceil() as usize;
    (0..if first < 0.5 { 3 } else { 0 })
        .map(|_| mean(passes))
        .fold(first, f64::min)
}

impl Case<'_> {
    fn pool<R: Ring, D: Dim>(&self, ring: R, size: D) -> Vec<Matrix<Element<R>, D, D>> {
        let mut pool = common::pool(ring, size);
        let pi = ring.uniformizer();
        let d = size.size();
        for (index, entry) in pool
            .iter_mut()
            .flat_map(|matrix| matrix.iter_mut().enumerate())
        {
            let i = index / d;
            let j = index % d;
            if self.family != "random" && (self.family != "half" || 2 * j < d) {
                *entry = &*entry * &pi
                    + ring.integer(u8::from(self.family == "antidiagonal" && i + j + 1 == d));
            }
        }
        pool
    }

    fn lu<R: Ring, D: Dim>(&self, ring: R, size: D) -> Outcome<Timing> {
        let pool = self.pool(ring, size);
        let seconds = time(&pool, |m| _ = black_box(&m.lu()));
        // A matrix that fails early would flatter us.
        if pool.iter().filter(|m| m.lu().is_err()).count() * 20 > pool.len() {
            return Err("too few digits for these matrices".into());
        }
        Ok(Timing {
            seconds,
            input_bytes: size_of_val(pool[0].as_slice()),
        })
    }

    /// What is timed on static matrices of one word.
    fn small<R: Ring, const D: usize>(&self, ring: R, size: Const<D>) -> Outcome<Timing> {
        let pool = self.pool(ring, size);
        let column = pool[1].column(0);
        let seconds = match self.operation {
            "lu" => return self.lu(ring, size),
            "lu-each" => {
                let all = |pool: &&[_]| Matrix::lu_each(pool, |_, lu| _ = black_box(&lu));
                time(&[&pool[..]], all) / pool.len() as f64
            }
            "lv" => time(&pool, |m| _ = black_box(&m.lv())),
            "det" => time(&pool, |m| _ = black_box(&m.det())),
            "inverse" => time(&pool, |m| _ = black_box(&m.inverse())),
            "solve" => time(&pool, |m| _ = black_box(&m.solve(&column))),
            other => return Err(format!("unknown operation {other}").into()),
        };
        Ok(Timing {
            seconds,
            input_bytes: size_of_val(&pool[0]),
        })
    }

    fn small_lu<R: Ring>(&self, ring: R) -> Outcome<Timing> {
        match self.size {
            4 => self.lu(ring, Const::<4>),
            8 => self.lu(ring, Const::<8>),
            16 => self.lu(ring, Const::<16>),
            _ => Err("this size is not compiled in".into()),
        }
    }

    /// The operations that are timed on run-time rings too.
    fn basic<R: Ring>(&self, ring: R) -> Outcome<Timing> {
        let work: fn(&DMatrix<Element<R>>) = match self.operation {
            "lu" => return self.lu(ring, self.size),
            // Borrowing one entry turns all the words of the factors into balls.
            "lu-read" => |m| _ = m.lu().map(|lu| _ = black_box(&lu.u()[(0, 0)])),
            "det" => |m| _ = black_box(m.det()),
            "inverse" => |m| _ = black_box(m.inverse()),
            "charpoly" => |m| _ = black_box(m.charpoly()),
            other => return Err(format!("unknown operation {other}").into()),
        };
        Ok(self.on_heap(ring, work))
    }

    fn on_heap<R: Ring>(&self, ring: R, work: fn(&DMatrix<Element<R>>)) -> Timing {
        let pool = self.pool(ring, self.size);
        Timing {
            seconds: time(&pool, work),
            input_bytes: size_of_val(pool[0].as_slice()),
        }
    }

    fn any<R: Ring>(&self, ring: R) -> Outcome<Timing> {
        let work: fn(&DMatrix<Element<R>>) = match self.operation {
            "lv" => |m| _ = black_box(m.lv()),
            "hermite" => |m| _ = black_box(m.hermite()),
            "product" => |m| _ = black_box(m * m),
            "lv-plain" => |m| _ = black_box(m.lv_plain()),
            "lv-recursive" => |m| _ = black_box(m.lv_recursive()),
            "block-lu" => |m| _ = black_box(m.block_lu(&vec![5; m.nrows() / 5])),
            "unit-lower" => |m| _ = black_box(m.unit_lower_l_factor(&vec![5; m.nrows() / 5])),
            _ => return self.basic(ring),
        };
        Ok(self.on_heap(ring, work))
    }

    /// Each entry has its own precision, from N − 5 to N.
    fn scattered<R: Ring>(&self, ring: R) -> Outcome<Timing> {
        let work: fn(&DMatrix<Ball<R>>) = match self.operation {
            "lu" => |m| _ = black_box(m.lu().expect("there are enough digits")),
            "det" => |m| _ = black_box(m.det()),
            "inverse" => |m| _ = black_box(m.inverse().expect("there are enough digits")),
            other => return Err(format!("unknown operation {other}").into()),
        };
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(2);
        let most = i64::from(ring.precision());
        let mut cut = |x: &Element<R>| {
            Ball::from(x.clone()).with_precision(rng.random_range(most - 5..=most))
        };
        let pool: Vec<_> = common::pool(ring, self.size)
            .into_iter()
            .map(|m| m.map(&mut cut))
            .collect();
        Ok(Timing {
            seconds: time(&pool, work),
            input_bytes: size_of_val(pool[0].as_slice()),
        })
    }

    /// Entry (i, j) is π^(2i + j) times N random digits, much as in a Hecke operator.
    fn graded(&self, ring: DynZpRing) -> Outcome<Timing> {
        let d = self.size;
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(3);
        let mut matrix = DMatrix::random(ring, d, d, &mut rng).to_balls();
        for (index, entry) in matrix.iter_mut().enumerate() {
            *entry = entry.shifted((2 * (index / d) + index % d) as i64)?;
        }
        Ok(Timing {
            seconds: time(&[matrix], |m| _ = black_box(m.charpoly())),
            input_bytes: 1,
        })
    }

    /// Ten points of degree up to 3, with exponents from 0 to 4.
    fn sheaf(&self, ring: DynZpRing) -> Outcome<Timing> {
        let d = self.size;
        let mut rng = rand::rngs::ChaCha8Rng::seed_from_u64(1);
        let points = "X, X - 1, X - 5, X^2 + 2, X^2 - 5, X^2 + X + 1, X^3 - 5, X^3 + X + 1, X^3 + 2*X + 1, X^3 - 10";
        let mut stalks = Vec::new();
        for text in points.split(", ") {
            let point = Point::parse(ring, text)?;
            let entry = |_: &Poly<_>| {
                Poly::new(
                    ring,
                    (0..5 * point.degree())
                        .map(|_| ring.random(&mut rng).into())
                        .collect(),
                )
            };
            let matrix = DMatrix::zeros(ring, d, d).try_map(ring, entry)?;
            stalks.push(Stalk::new(
                point,
                matrix,
                (0..d).map(|j| (5 * j / d) as u32).collect(),
            )?);
        }
        let start = Instant::now();
        Sheaf::new(ring, d, stalks)?.basis(&mut rng)?;
        Ok(Timing {
            seconds: start.elapsed().as_secs_f64(),
            input_bytes: 1,
        })
    }

    fn run(&self, kind: &str, p: u64, n: u32) -> Outcome<Timing> {
        match (kind, p, n, self.size) {
            ("static", 5, 20, _) if self.family == "scattered" => {
                self.scattered(ZpRing::<5, 20>::new())
            }
            ("heap", ..) if self.family == "scattered" => self.scattered(DynZpRing::new(p, n)?),
            ("heap", ..) if self.family == "graded" => self.graded(DynZpRing::new(p, n)?),
            ("stack", 5, 20, 4) => self.small(ZpRing::<5, 20>::new(), Const::<4>),
            ("stack", 5, 20, 8) => self.small(ZpRing::<5, 20>::new(), Const::<8>),
            ("stack", 5, 20, 16) => self.small(ZpRing::<5, 20>::new(), Const::<16>),
            ("stack", 2, 47, _) => self.small_lu(ZpRing::<2, 47>::new()),
            ("stack", 5, 27, _) => self.small_lu(ZpRing::<5, 27>::new()),
            ("stack", 5, 55, 8) => self.lu(ZpRing::<5, 55>::new(), Const::<8>),
            ("stack", 5, 110, 8) => self.lu(ZpRing::<5, 110>::new(), Const::<8>),
            ("stack", 5, 400, 8) => self.lu(ZpRing::<5, 400>::new(), Const::<8>),
            ("static", 5, 20, _) => self.any(ZpRing::<5, 20>::new()),
            ("static", 5, 110, _) => self.any(ZpRing::<5, 110>::new()),
            ("static", 5, 27, d) => self.lu(ZpRing::<5, 27>::new(), d),
            ("static", 5, 55, d) => self.lu(ZpRing::<5, 55>::new(), d),
            ("static", 2, 64, d) => self.lu(ZpRing::<2, 64>::new(), d),
            ("runtime", .., d) => self.lu(DynZpRing::<u64>::with_storage(p, n)?, d),
            ("heap", ..) if self.operation == "sheaf" => self.sheaf(DynZpRing::new(p, n)?),
            ("heap", ..) => self.basic(DynZpRing::new(p, n)?),
            ("any", ..) => self.basic(dvr::AnyRing::new(DynZpRing::new(p, n)?)),
            ("heap-stack", ..) => self.small_lu(DynZpRing::new(p, n)?),
            ("runtime-stack", ..) => self.small_lu(DynZpRing::<u64>::with_storage(p, n)?),
            ("heap-series", ..) => self.basic(DynSeriesRing::new(p, n)?),
            ("heap-quadratic", .., d) => {
                self.lu(Extension::unramified(DynZpRing::new(p, n)?, Const::<2>)?, d)
            }
            _ => Err("this ring and size are not compiled in".into()),
        }
    }
}

/// Zero where the system does not say.
fn peak_bytes() -> f64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?
            .split_whitespace()
            .next()?
            .parse()
            .ok()
    });
    1024.0 * kilobytes.unwrap_or(0.0)
}

fn main() -> Outcome<()> {
    if !std::env::args().any(|argument| argument == "--serve") {
        println!("Run benches/compare.py, which drives this program.");
        return Ok(());
    }
    for line in std::io::stdin().lines() {
        let line = line?;
        let [
            operation,
            ring,
            prime,
            precision,
            size,
            family,
            threads,
            simd,
        ] = line.split(' ').collect::<Vec<_>>()[..]
        else {
            return Err("a case has eight words".into());
        };
        Simd::set_limit(match simd {
            "portable" => Simd::Portable,
            "avx2" => Simd::Avx2,
            _ => Simd::Avx512,
        });
        let case = Case {
            operation,
            size: size.parse()?,
            family,
        };
        let prime = prime.parse()?;
        let precision = precision.parse()?;
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.parse()?)
            .build()?;
        let timing = pool.install(|| case.run(ring, prime, precision))?;
        println!(
            "{} {}",
            timing.seconds,
            peak_bytes() / timing.input_bytes as f64
        );
    }
    Ok(())
}
