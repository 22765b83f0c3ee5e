//! The zeta function of the curve y² = x⁵ + 2x³ + x² + 3x + 2 over F_7, from its Frobenius matrix.
//!
//! `data/frobenius.txt` is what PARI/GP prints for
//! `hyperellpadicfrobenius(x^5 + 2*x^3 + x^2 + 3*x + 2, 7, 5)`.

use std::error::Error;

use dvr::{Qp, SMatrix};

const PRIME: i64 = 7;
/// Twice the genus.
const SIZE: usize = 4;

type Number = Qp<{ PRIME as u64 }, 8>;

/// The one integer in a ball whose absolute value is at most `bound`.
fn integer_in(ball: &Number, bound: i64) -> Result<i64, Box<dyn Error>> {
    let mut candidates = (-bound..=bound).filter(|&integer| ball.overlaps(&integer.into()));
    match (candidates.next(), candidates.next()) {
        (Some(integer), None) => Ok(integer),
        _ => Err(format!("{ball} does not single out an integer up to {bound}").into()),
    }
}

/// The coefficients of det(1 − T·F), constant term first.
fn numerator() -> Result<Vec<i64>, Box<dyn Error>> {
    let frobenius: SMatrix<Number, SIZE, SIZE> = include_str!("data/frobenius.txt").parse()?;
    let mut integers = Vec::new();
    let mut binomial = 1;
    for (k, ball) in (0..).zip(frobenius.charpoly()?.coefficients().rev()) {
        // By Weil, every eigenvalue has the absolute value √p.
        let bound = (binomial * binomial * PRIME.pow(k as u32)).isqrt();
        integers.push(integer_in(&ball, bound)?);
        binomial = binomial * (SIZE as i64 - k) / (k + 1);
    }
    Ok(integers)
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut terms = String::from("1");
    for (power, coefficient) in numerator()?.into_iter().enumerate().skip(1) {
        let sign = if coefficient < 0 { '-' } else { '+' };
        terms += &format!(" {sign} {}*T^{power}", coefficient.abs());
    }
    println!("Z(T) = ({terms}) / ((1 - T)*(1 - {PRIME}*T))");
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// a + b·i in F_49, where i² = −1.
    type Pair = [i64; 2];

    fn product([a, b]: Pair, [c, d]: Pair) -> Pair {
        [a * c - b * d, a * d + b * c].map(|x| x.rem_euclid(PRIME))
    }

    /// With the point at infinity.
    fn points_over(field: &[Pair]) -> i64 {
        let count_above = |&x: &Pair| {
            let value = [1, 0, 2, 1, 3, 2]
                .into_iter()
                .fold([0, 0], |sum, coefficient| {
                    let [a, b] = product(sum, x);
                    [(a + coefficient) % PRIME, b]
                });
            field.iter().filter(|&&y| product(y, y) == value).count() as i64
        };
        1 + field.iter().map(count_above).sum::<i64>()
    }

    #[test]
    fn the_zeta_function_counts_the_points() {
        let large: Vec<Pair> = (0..PRIME * PRIME).map(|n| [n % PRIME, n / PRIME]).collect();
        // The sums of the eigenvalues and of their squares.
        let sum = PRIME + 1 - points_over(&large[..PRIME as usize]);
        let squares = PRIME * PRIME + 1 - points_over(&large);
        assert_ne!(sum, 0);
        let expected = [
            1,
            -sum,
            (sum * sum - squares) / 2,
            -sum * PRIME,
            PRIME * PRIME,
        ];
        assert_eq!(numerator().unwrap(), expected);
    }
}
