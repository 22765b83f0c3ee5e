//! What a text says about its ring.

use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use num_bigint::BigUint;

use super::expression::{Expr, Node};
use super::lexer::{Kind, Lexer};
use super::{Parsed, excerpt, fault};
use crate::ring::integer::strip;
use crate::ring::prime::is_prime;

/// More distinct names than this cannot be those of a ring.
const MOST_NAMES: usize = 12;

#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    pub at: usize,
    /// Whether it is the base of an O-term.
    pub is_order: bool,
}

#[derive(Clone, Debug, Default)]
pub struct Clues {
    /// The prime, and where it is first seen.
    pub prime: Option<(u64, usize)>,
    /// Where the first O-term in a prime is.
    pub adic: Option<usize>,
    pub names: Vec<Name>,
    /// The least and greatest exponent of the O-terms, and of the `Mod`s.
    pub orders: Option<[i64; 2]>,
    pub moduli: Option<[i64; 2]>,
    pub polmod: Option<Polmod>,
    /// That of a text that is known to be a polynomial. It is not among the `names`.
    pub variable: Option<String>,
}

/// The extension that PARI's polmods name. Its variable is not among the `names`.
#[derive(Clone, Debug)]
pub struct Polmod {
    pub variable: String,
    /// The modulus, without blanks.
    pub polynomial: String,
    pub at: usize,
}

/// The tokens of a text, each replaced, without what is between them.
pub fn words<'a>(text: &'a str, replace: impl Fn(&'a str) -> &'a str) -> Parsed<String> {
    let mut lexer = Lexer::new(text, 0, true)?;
    let mut joined = String::new();
    while lexer.token.kind != Kind::End {
        joined.extend(replace(lexer.advance()?.text).split(['\n', '\\']));
    }
    Ok(joined)
}

pub fn big(digits: &str) -> BigUint {
    BigUint::parse_bytes(digits.as_bytes(), 10).unwrap_or_default()
}

/// An integer, or a power of one, as (p, k) with value p^k. The prime of 1 is 1.
pub fn prime_power(expr: &Expr<'_>, likely: Option<u64>) -> Parsed<(u64, i64)> {
    let digits = match &expr.node {
        Node::Integer(digits) => digits,
        Node::Power(base, exponent) => {
            return prime_power(base, likely)
                .map(|(prime, k)| (prime, k.saturating_mul(*exponent)));
        }
        _ => return Err(fault(expr.at, "a modulus must be a power of a prime")),
    };
    if let Some(prime) = digits
        .parse()
        .ok()
        .filter(|&prime| prime == 1 || Some(prime) == likely || is_prime(prime))
    {
        return Ok((prime, i64::from(prime > 1)));
    }
    // A larger prime than these is found as a root; one is enough to try, as the rest must be 1.
    let mut number = big(digits);
    let divisor = likely
        .into_iter()
        .chain(2..1000)
        .find(|&divisor| &number % divisor == BigUint::ZERO);
    let roots = (2..=(number.bits() as u32 / 9).min(64))
        .rev()
        .filter(|_| number.bits() < 4200);
    let mut roots =
        roots.filter_map(|k| Some(number.nth_root(k)).filter(|root| root.pow(k) == number));
    let prime = divisor
        .or_else(|| roots.find_map(|root| u64::try_from(root).ok()))
        .filter(|&prime| is_prime(prime));
    match prime.map(|prime| (prime, strip(&mut number, prime))) {
        Some((prime, count)) if number == BigUint::from(1u8) => Ok((prime, count)),
        _ => Err(fault(
            expr.at,
            format!(
                "{} is not a prime below 2^64, nor a power of one",
                excerpt(digits)
            ),
        )),
    }
}

fn widen(range: &mut Option<[i64; 2]>, value: i64) {
    *range = Some(range.map_or([value; 2], |[low, high]| [low.min(value), high.max(value)]));
}

impl Clues {
    pub fn gather(&mut self, entry: &Expr<'_>) -> Parsed<()> {
        entry.walk(&mut |expr| match &expr.node {
            Node::Name(name) => self.name(name, expr.at, false),
            Node::BigO(base, exponent) => {
                let scale = match &base.node {
                    Node::Name(name) => self.name(name, base.at, true).map(|()| 1)?,
                    _ => self.modulus(base)?,
                };
                if matches!(base.node, Node::Integer(_)) && scale > 0 {
                    self.adic.get_or_insert(expr.at);
                }
                widen(&mut self.orders, scale * exponent);
                Ok(())
            }
            Node::Mod(pair) => self.modulus_of_entries(&pair[1]),
            Node::Polmod(pair, text) => self.polmod(&pair[1], text),
            Node::Digits(digits) => {
                self.order(digits.precision(), expr.at);
                Ok(())
            }
            _ => Ok(()),
        })
    }

    pub fn modulus_of_entries(&mut self, modulus: &Expr<'_>) -> Parsed<()> {
        self.modulus(modulus)
            .map(|exponent| widen(&mut self.moduli, exponent))
    }

    /// Chooses the name that a polynomial is in: X, or x, or the only one that is neither in an O-term nor
    /// `is_taken`.
    pub fn take_variable(&mut self, is_taken: impl Fn(&str) -> bool) {
        let free = self.names.iter().filter(|name| !name.is_order);
        let free: Vec<_> = free
            .map(|name| &*name.text)
            .filter(|name| !is_taken(name))
            .collect();
        let variable = match free[..] {
            [name] => Some(name),
            _ => ["X", "x"].into_iter().find(|usual| free.contains(usual)),
        };
        self.variable = variable.map(String::from);
        self.names
            .retain(|name| Some(&name.text) != self.variable.as_ref());
    }

    /// Takes note of a p-adic precision.
    pub fn order(&mut self, precision: i64, at: usize) {
        self.adic.get_or_insert(at);
        widen(&mut self.orders, precision);
    }

    fn polmod(&mut self, modulus: &Expr<'_>, text: &str) -> Parsed<()> {
        let polynomial =
            words(text, |word| word).map_err(|inner| fault(modulus.at, inner.cause))?;
        if let Some(first) = &self.polmod {
            return match first.polynomial == polynomial {
                true => Ok(()),
                false => Err(fault(
                    modulus.at,
                    "the polmods have different moduli, and only one extension can be read",
                )),
            };
        }
        // PARI writes the leading term first.
        let first_name = modulus.walk(&mut |part| match &part.node {
            Node::Name(name) => Err(name.to_string()),
            _ => Ok(()),
        });
        let variable = first_name.err().unwrap_or_default();
        self.names
            .retain(|name| name.text != variable || name.is_order);
        self.polmod = Some(Polmod {
            variable,
            polynomial,
            at: modulus.at,
        });
        self.gather(modulus)
    }

    pub fn modulus(&mut self, expr: &Expr<'_>) -> Parsed<i64> {
        let (prime, exponent) = prime_power(expr, self.prime.map(|(prime, _)| prime))?;
        match *self.prime.get_or_insert((prime, expr.at)) {
            (1, _) => self.prime = None,
            (first, _) if first != prime && prime > 1 => {
                return Err(fault(
                    expr.at,
                    format!("the text has two primes, {first} and {prime}"),
                ));
            }
            _ => {}
        }
        Ok(exponent)
    }

    fn name(&mut self, text: &str, at: usize, is_order: bool) -> Parsed<()> {
        if !is_order
            && self
                .polmod
                .as_ref()
                .is_some_and(|polmod| polmod.variable == text)
        {
            return Ok(());
        }
        let is_full = self.names.len() == MOST_NAMES;
        match self.names.iter_mut().find(|name| name.text == text) {
            Some(name) => name.is_order |= is_order,
            None if is_full => return Err(fault(at, "the text has too many different variables")),
            None => self.names.push(Name {
                text: text.to_string(),
                at,
                is_order,
            }),
        }
        Ok(())
    }
}
