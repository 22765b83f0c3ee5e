//! Sage's digits mode: `...0120` is 35 + O(5^4), and `...12.3` has a pole.

use std::format;
use std::vec::Vec;

use super::{Parsed, fault};
use crate::field::Ball;
use crate::limits::constants::INTEGER_DIGITS;
use crate::ring::Ring;
use crate::ring::methods::*;

/// The digits from 10 on are capitals, and then small letters.
const ALPHABET: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz";

#[derive(Debug)]
pub struct Digits {
    /// Lowest first.
    values: Vec<u64>,
    /// The position of the lowest.
    shift: i64,
}

impl Digits {
    pub fn parse(text: &str, at: usize) -> Parsed<Self> {
        if text.len() as u64 > INTEGER_DIGITS {
            return Err(fault(
                at,
                format!("a number is above the limit of {INTEGER_DIGITS} digits"),
            ));
        }
        let text = text.trim_start_matches(['.', '…']);
        let fraction = text.split_once('.').map_or("", |(_, fraction)| fraction);
        // Question marks stand for the places between the point and a precision below it.
        let known = text.chars().filter(|&c| c != '.').skip_while(|&c| c == '?');
        let values = known.map(|c| ALPHABET.find(c).map(|value| value as u64));
        let mut values: Vec<_> = values
            .collect::<Option<_>>()
            .ok_or_else(|| fault(at, "a `?` stands after a known digit"))?;
        values.reverse();
        Ok(Self {
            values,
            shift: -(fraction.len() as i64),
        })
    }

    pub fn precision(&self) -> i64 {
        self.shift + self.values.len() as i64
    }

    /// Over a ring whose uniformiser is its prime.
    pub fn to_ball<R: Ring>(&self, ring: R, at: usize) -> Parsed<Ball<R>> {
        let prime = ring.prime();
        if let Some(digit) = self.values.iter().find(|&&digit| digit >= prime) {
            return Err(fault(
                at,
                format!("after `...` come digits in base {prime}, and {digit} is not one"),
            ));
        }
        let zeros = self.values.iter().take_while(|&&digit| digit == 0).count();
        let significant = &self.values[zeros..];
        let width = ring.residue_degree();
        let count = ring.precision().min(significant.len() as u32);
        let coordinate = |index: usize| match index % width {
            0 => significant[index / width],
            _ => 0,
        };
        let unit = ring.ops().assemble(count, &coordinate);
        Ball::inexact(ring, unit, self.shift + zeros as i64, self.precision())
            .map_err(|error| fault(at, error))
    }
}
