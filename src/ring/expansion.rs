//! Printing digit expansions, without allocation over the base rings.

use core::fmt::{self, Display, Write};

use super::arithmetic::{Arithmetic, Symbol};

/// π^shift·mantissa + O(π^precision).
pub struct Expansion<'a, A: Arithmetic> {
    pub ops: &'a A,
    pub mantissa: &'a A::Raw,
    pub shift: i64,
    pub precision: Option<i64>,
}

pub struct Power(pub Symbol, pub i64);

impl Display for Power {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.1 == 1 {
            write!(f, "{}", self.0)
        } else {
            write!(f, "{}^{}", self.0, self.1)
        }
    }
}

impl<A: Arithmetic> Expansion<'_, A> {
    /// Writes one non-zero term, whose digit has these coordinates.
    fn term(&self, f: &mut fmt::Formatter<'_>, digit: &[u64], exponent: i64) -> fmt::Result {
        let monomials = || {
            digit
                .iter()
                .enumerate()
                .rev()
                .filter(|(_, coef)| **coef != 0)
        };
        let bracket = exponent != 0 && monomials().count() > 1;
        let mut result = f.write_str(if bracket { "(" } else { "" });
        let mut bare = true;
        for (index, (coordinate, &coef)) in monomials().enumerate() {
            result = result.and(f.write_str(if index > 0 { " + " } else { "" }));
            bare = coef == 1 && (coordinate > 0 || exponent != 0 && !bracket);
            if !bare {
                result = result.and(write!(f, "{coef}"));
            }
            self.ops.monomial(coordinate, &mut |symbol, power| {
                result = result.and(write!(
                    f,
                    "{}{}",
                    if bare { "" } else { "*" },
                    Power(symbol, power as i64)
                ));
                bare = false;
            });
        }
        result.and(f.write_str(if bracket { ")" } else { "" }))?;
        match exponent {
            0 => Ok(()),
            _ => write!(
                f,
                "{}{}",
                if bare { "" } else { "*" },
                Power(self.ops.uniformizer_symbol(), exponent)
            ),
        }
    }
}

impl<A: Arithmetic> Display for Expansion<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.precision.map_or(self.ops.precision(), |precision| {
            (precision - self.shift) as u32
        });
        let mut exponent = self.shift;
        let mut empty = true;
        let mut result = Ok(());
        let mut term = |digit: &[u64]| {
            if digit.iter().any(|&coef| coef != 0) {
                result = result
                    .and(f.write_str(if empty { "" } else { " + " }))
                    .and(self.term(f, digit, exponent));
                empty = false;
            }
            exponent += 1;
        };
        match self.ops.residue_degree() {
            #[cfg(feature = "std")]
            degree @ 2.. => self
                .ops
                .digit_list(self.mantissa, count)
                .chunks(degree)
                .for_each(term),
            _ => self
                .ops
                .digits(self.mantissa, count, &mut |digit| term(&[digit])),
        }
        result?;
        match self.precision {
            Some(precision) => {
                write!(
                    f,
                    "{}O({})",
                    if empty { "" } else { " + " },
                    Power(self.ops.uniformizer_symbol(), precision)
                )
            }
            None => f.write_str(if empty { "0" } else { "" }),
        }
    }
}

/// The number of characters that `item` prints.
pub fn width(item: &impl Display) -> usize {
    struct Counter(usize);
    impl Write for Counter {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 += text.chars().count();
            Ok(())
        }
    }
    let mut counter = Counter(0);
    // The counter cannot fail.
    let _ = write!(counter, "{item}");
    counter.0
}

/// Prints `item` with the formatter's width, fill and alignment; to the right by default, as
/// numbers are.
pub fn pad(f: &mut fmt::Formatter<'_>, item: impl Display) -> fmt::Result {
    let spare = f
        .width()
        .map_or(0, |wanted| wanted.saturating_sub(width(&item)));
    let before = match f.align() {
        Some(fmt::Alignment::Left) => 0,
        Some(fmt::Alignment::Center) => spare / 2,
        _ => spare,
    };
    let fill = f.fill();
    (0..before).try_for_each(|_| f.write_char(fill))?;
    write!(f, "{item}")?;
    (before..spare).try_for_each(|_| f.write_char(fill))
}
