//! Which work is too short to be worth a thread.

use dvr::__private::front::Operation;
use dvr::{AnyRing, Ring};

use crate::arguments::Reading;
use crate::given::{Form, Given, Home};
use crate::scalar::Number;

const MOST_ENTRIES: usize = 64;
/// The bits from the units to any known digit.
const MOST_BITS: u64 = 128;

/// What is known of the length of some work.
#[derive(Clone, Copy)]
pub enum Length {
    /// Far below a second, and often below the tens of microseconds that a thread costs.
    Short,
    Unknown,
}

impl Length {
    /// That of so many products of elements, which are all that the work takes.
    pub fn of_products(ring: AnyRing, products: usize) -> Self {
        let words = element_bits(ring).div_ceil(64);
        match (products as u64).saturating_mul(words * words) {
            ..=0x4000 => Self::Short,
            _ => Self::Unknown,
        }
    }

    /// That of writing out the digits of so many numbers, each of which may take a product.
    pub fn of_digits(ring: AnyRing, numbers: usize) -> Self {
        Self::of_products(ring, numbers.saturating_mul(ring.precision() as usize))
    }

    /// That of moving the input to its ring.
    pub fn of_loading(given: &[Given], reading: &Reading) -> Self {
        let options = &reading.options;
        let mut homes = given.iter().flat_map(|given| &given.homes);
        let prime = homes
            .clone()
            .next()
            .map(|home| home.field.prime)
            .or(options.prime);
        let digit_bits = digit_bits(prime.unwrap_or(2));
        let is_small_ring = |home: &Home| {
            !home.field.is_extension() && u64::from(home.digits) * digit_bits <= MOST_BITS
        };
        let is_short = options.unramified.is_none()
            && options.eisenstein.is_none()
            && options.prec.unwrap_or(0) <= MOST_BITS / digit_bits
            && homes.all(is_small_ring)
            && given.iter().all(|given| is_small(&given.form, digit_bits));
        if is_short { Self::Short } else { Self::Unknown }
    }

    /// That of an elimination. It takes more digits where precisions call for them, but only a multiple of the size of
    /// the matrix times as many. Exact numbers may take far more, and the digits of series are many times as long.
    pub fn of_elimination(given: &[Given], reading: &Reading) -> Self {
        let is_plain = |ball: &Number| !ball.is_exact() || ball.is_exact_zero();
        let has_plain_balls = |given: &Given| {
            given.homes.iter().all(|home| !home.field.series)
                && match &given.form {
                    Form::Text(_) => false,
                    Form::Balls(balls) => balls.iter().all(is_plain),
                    Form::Table(table) => {
                        !table.has_fractions() && table.balls().all(|ball| is_plain(&ball.value))
                    }
                }
        };
        match Self::of_loading(given, reading) {
            Self::Short if given.iter().all(has_plain_balls) => Self::Short,
            _ => Self::Unknown,
        }
    }

    /// The other operations search for roots, or eliminate many times.
    pub fn of_operation(operation: &Operation, given: &[Given], reading: &Reading) -> Self {
        use Operation::*;
        match operation {
            Det | Inverse | Rank | Show | Lu { .. } | Plu { .. } | Smith { .. } | Kernel { .. } => {
                Self::of_elimination(given, reading)
            }
            // Its last resort goes through all the minors.
            Charpoly { .. } if matches!(&given[0].form, Form::Balls(balls) if balls.nrows() <= 6) => {
                Self::of_elimination(given, reading)
            }
            _ => Self::Unknown,
        }
    }
}

fn is_small(form: &Form, digit_bits: u64) -> bool {
    let is_small_ball = |ball: &Number| {
        let valuation = ball.valuation().unwrap_or(0).unsigned_abs();
        valuation.max(ball.precision().unwrap_or(0).unsigned_abs()) * digit_bits <= MOST_BITS
    };
    // A matrix with no entries may still have a long side.
    let has_few_entries = |rows: usize, cols: usize| rows.max(1) * cols.max(1) <= MOST_ENTRIES;
    match form {
        Form::Text(_) => false,
        Form::Balls(balls) => {
            has_few_entries(balls.nrows(), balls.ncols()) && balls.iter().all(is_small_ball)
        }
        Form::Table(table) => {
            has_few_entries(table.rows, table.cols)
                && table.balls().all(|ball| is_small_ball(&ball.value))
                && table
                    .fractions()
                    .flatten()
                    .all(|x| x.numer().bits() + x.denom().bits() <= MOST_BITS)
        }
    }
}

/// About the size of an element.
pub fn element_bits(ring: AnyRing) -> u64 {
    u64::from(ring.precision()) * ring.residue_degree() as u64 * digit_bits(ring.prime())
}

/// The number given may be no prime.
fn digit_bits(prime: u64) -> u64 {
    u64::from(prime.max(2).ilog2() + 1)
}
