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

/// Gathers ASCII, as a call of the formatter for each piece would cost ten times as much.
struct Printer<'a, 'f> {
    f: &'a mut fmt::Formatter<'f>,
    bytes: [u8; 256],
    len: usize,
    result: fmt::Result,
}

impl<'a, 'f> Printer<'a, 'f> {
    fn new(f: &'a mut fmt::Formatter<'f>) -> Self {
        Self {
            f,
            bytes: [0; _],
            len: 0,
            result: Ok(()),
        }
    }

    fn flush(&mut self) {
        let text = str::from_utf8(&self.bytes[..core::mem::take(&mut self.len)]);
        self.result = (self.result).and_then(|()| self.f.write_str(text.map_err(|_| fmt::Error)?));
    }

    fn finish(mut self) -> fmt::Result {
        self.flush();
        self.result
    }

    /// The place for the next few bytes.
    #[inline(always)]
    fn reserve(&mut self, count: usize) -> &mut [u8] {
        if self.len + count > self.bytes.len() {
            self.flush();
        }
        self.len += count;
        &mut self.bytes[self.len - count..self.len]
    }

    #[inline(always)]
    fn text_if(&mut self, condition: bool, text: &str) {
        if condition {
            self.reserve(text.len()).copy_from_slice(text.as_bytes());
        }
    }

    #[inline(always)]
    fn number(&mut self, mut value: u64) {
        let count = value.checked_ilog10().map_or(1, |log| log + 1);
        for byte in self.reserve(count as usize).iter_mut().rev() {
            *byte = b'0' + (value % 10) as u8;
            value /= 10;
        }
    }

    fn power(&mut self, symbol: Symbol, exponent: i64) {
        match symbol {
            Symbol::Prime(prime) => self.number(prime),
            Symbol::Name(stem, below) => {
                self.text_if(true, stem);
                if below > 0 {
                    self.number(below as u64 + 1);
                }
            }
        }
        if exponent != 1 {
            self.text_if(true, "^");
            self.text_if(exponent < 0, "-");
            self.number(exponent.unsigned_abs());
        }
    }
}

impl<A: Arithmetic> Expansion<'_, A> {
    /// Writes one non-zero term, whose digit has these coordinates.
    #[inline]
    fn term(&self, out: &mut Printer<'_, '_>, digit: &[u64], exponent: i64) {
        let monomials = || {
            digit
                .iter()
                .enumerate()
                .rev()
                .filter(|(_, coef)| **coef != 0)
        };
        let bracket = exponent != 0 && monomials().count() > 1;
        out.text_if(bracket, "(");
        let mut bare = true;
        for (index, (coordinate, &coef)) in monomials().enumerate() {
            out.text_if(index > 0, " + ");
            bare = coef == 1 && (coordinate > 0 || exponent != 0 && !bracket);
            if !bare {
                out.number(coef);
            }
            if coordinate > 0 {
                self.ops.monomial(coordinate, &mut |symbol, power| {
                    out.text_if(!bare, "*");
                    out.power(symbol, power as i64);
                    bare = false;
                });
            }
        }
        out.text_if(bracket, ")");
        if exponent != 0 {
            out.text_if(!bare, "*");
            out.power(self.ops.uniformizer_symbol(), exponent);
        }
    }
}

impl<A: Arithmetic> Display for Expansion<'_, A> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.precision.map_or(self.ops.precision(), |precision| {
            (precision - self.shift) as u32
        });
        let mut out = Printer::new(f);
        let mut exponent = self.shift;
        let mut empty = true;
        let mut term = |digit: &[u64]| {
            if digit.iter().any(|&coef| coef != 0) {
                out.text_if(!empty, " + ");
                self.term(&mut out, digit, exponent);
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
        match self.precision {
            Some(precision) => {
                out.text_if(!empty, " + ");
                out.text_if(true, "O(");
                out.power(self.ops.uniformizer_symbol(), precision);
                out.text_if(true, ")");
            }
            None => out.text_if(empty, "0"),
        }
        out.finish()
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
