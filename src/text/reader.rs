//! What the names of a text mean in a ring.

use std::format;
use std::string::{String, ToString};
use std::vec::Vec;

use super::clues::{Clues, Polmod};
use super::expression::whole;
use super::{Fault, Parsed, excerpt, fault};
use crate::field::Ball;
use crate::ring::methods::*;
use crate::ring::{Element, Ring, Symbol};

pub enum Meaning<R: Ring> {
    Uniformizer,
    /// A generator of the residue field, whose power k is coordinate k·stride of a digit.
    Generator {
        stride: usize,
        degree: usize,
        value: Ball<R>,
    },
    /// The uniformiser of a ring further down the tower.
    Value(Ball<R>),
    /// The X of a polynomial.
    Variable,
}

/// A name that is neither the ring's own nor in an O-term, and is taken for the only thing it can be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guess {
    name: String,
    meaning: String,
}

impl Guess {
    /// The name in the text.
    pub fn name(&self) -> &str {
        &self.name
    }
}

/// Such as "`x` is read as the uniformiser t".
impl core::fmt::Display for Guess {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "`{}` is read as {}", excerpt(&self.name), self.meaning)
    }
}

pub struct Reader<R: Ring> {
    pub ring: R,
    pub prime_is_uniformizer: bool,
    meanings: Vec<(String, Meaning<R>)>,
    pub guesses: Vec<Guess>,
    /// How many coefficients the polynomials that it has read have.
    pub coefficients: core::cell::Cell<usize>,
}

/// What the ring itself calls `name`.
fn own_meaning<R: Ring>(ring: R, name: &str) -> Option<Meaning<R>> {
    let ops = ring.ops();
    let value = ops.named(name)?;
    if ops.uniformizer_symbol().to_string() == name {
        return Some(Meaning::Uniformizer);
    }
    let mut stride = 0;
    let mut degree = 1;
    for coordinate in (0..ops.residue_degree()).rev() {
        ops.monomial(coordinate, &mut |symbol, power| {
            if symbol.to_string() == name {
                stride = coordinate;
                degree = degree.max(power + 1);
            }
        });
    }
    Some(match degree {
        1 => Meaning::Value(Element::new(ring, value).into()),
        _ => Meaning::Generator {
            stride,
            degree,
            value: Ball::exact(ring, value, 0).ok()?,
        },
    })
}

/// The clues of one polynomial, with its variable chosen among the names that the ring does not have.
pub fn with_variable<R: Ring>(ring: R, clues: &Clues) -> Clues {
    let mut clues = clues.clone();
    if clues.variable.is_none() {
        clues.take_variable(|name| own_meaning(ring, name).is_some());
    }
    clues
}

impl<R: Ring> Reader<R> {
    /// Checks the text's clues against the ring, and gives each name a meaning.
    pub fn new(ring: R, clues: &Clues, allows_variable: bool) -> Parsed<Self> {
        let ops = ring.ops();
        let symbol = ring.ops().uniformizer_symbol();
        if let Some((prime, at)) = clues.prime.filter(|&(prime, _)| prime != ring.prime()) {
            return Err(fault(
                at,
                format!(
                    "the text has the prime {prime}, but the prime given is {}",
                    ring.prime()
                ),
            ));
        }
        if let (Some(at), true) = (clues.adic, ops.is_series()) {
            return Err(fault(
                at,
                "this O-term is p-adic, but the ring is one of series",
            ));
        }
        let mut reader = Self {
            ring,
            coefficients: 0.into(),
            prime_is_uniformizer: ops.prime_is_uniformizer(),
            meanings: Vec::new(),
            guesses: Vec::new(),
        };
        let uses = |text: &str| clues.names.iter().any(|name| name.text == text);
        let variable = if uses("X") { "X" } else { "x" };
        reader
            .meanings
            .extend(clues.variable.clone().map(|name| (name, Meaning::Variable)));
        let allows_variable = allows_variable && clues.variable.is_none();
        let mut unknown = Vec::new();
        for name in &clues.names {
            if allows_variable && name.text == "X" && name.is_order {
                return Err(fault(
                    name.at,
                    "X is the variable of polynomials, so it cannot be in an O-term",
                ));
            }
            let is_variable = allows_variable && name.text == variable && !name.is_order;
            let own = own_meaning(ring, &name.text)
                .filter(|meaning| !(name.is_order && matches!(meaning, Meaning::Generator { .. })));
            match if is_variable {
                Some(Meaning::Variable)
            } else {
                own
            } {
                Some(meaning) => reader.meanings.push((name.text.clone(), meaning)),
                None => unknown.push(name),
            }
        }
        // Another name stands for the uniformiser or the generator, if only one of them can be
        // meant.
        let mut free = Vec::new();
        if !reader.prime_is_uniformizer && !uses(&symbol.to_string()) {
            free.push(Meaning::Uniformizer);
        }
        let is_free = !uses("a") && ops.named("a2").is_none() && clues.polmod.is_none();
        free.extend(own_meaning(ring, "a").filter(|_| is_free));
        unknown.sort_by_key(|name| !name.is_order);
        for name in unknown {
            let is_clear = if name.is_order {
                matches!(free.first(), Some(Meaning::Uniformizer))
            } else {
                free.len() == 1
            };
            if !is_clear {
                let hint = match (
                    free.len(),
                    reader.prime_is_uniformizer && ops.residue_degree() == 1,
                ) {
                    (_, true) => "the ring is p-adic and has no variable",
                    (2, _) => "it may be the uniformiser or the generator `a`",
                    _ => "the ring has no variable left for it",
                };
                return Err(fault(
                    name.at,
                    format!(
                        "the variable `{}` has no meaning here: {hint}",
                        excerpt(&name.text)
                    ),
                ));
            }
            let meaning = free.remove(0);
            if !name.is_order {
                reader.guesses.push(Guess {
                    name: name.text.clone(),
                    meaning: match meaning {
                        Meaning::Uniformizer => format!("the uniformiser {symbol}"),
                        _ => "the generator a".into(),
                    },
                });
            }
            reader.meanings.push((name.text.clone(), meaning));
        }
        if let Some(polmod) = &clues.polmod {
            reader.find_root(polmod)?;
        }
        Ok(reader)
    }

    /// Lets the variable of the polmods mean the generator that is a root of their modulus.
    fn find_root(&mut self, polmod: &Polmod) -> Parsed<()> {
        let ring = self.ring;
        let here = |inner: Fault| fault(polmod.at, inner.cause);
        let modulus = whole(&polmod.polynomial).map_err(here)?;
        self.meanings
            .insert(0, (polmod.variable.clone(), Meaning::Variable));
        let polynomial = self.poly(&modulus).map_err(here)?;
        let degree = polynomial.degree().unwrap_or(0);
        let is_monic = polynomial.coefficient(degree).valuation() == Some(0);
        // A root of a monic polynomial of the step's degree shows that it is the step's own.
        let steps = ring.ops().describe().extensions;
        for (index, step) in steps.iter().enumerate() {
            let below = steps[..index]
                .iter()
                .filter(|lower| lower.kind == step.kind);
            let name = Symbol::Name(step.kind.stem(), below.count()).to_string();
            let fits = is_monic && step.polynomial.len() == degree;
            let Some(meaning) = own_meaning(ring, &name).filter(|_| fits) else {
                continue;
            };
            self.meanings[0].1 = meaning;
            let value = self.ball(&modulus).map_err(here)?;
            if value.has_valuation_at_least(ring.precision().into()) {
                return Ok(());
            }
            if value.contains_zero() {
                return Err(fault(
                    polmod.at,
                    "the modulus of the polmods has fewer digits than the ring",
                ));
            }
        }
        Err(fault(
            polmod.at,
            format!(
                "the polmods are modulo {}, which is not a polynomial of the ring",
                excerpt(&polmod.polynomial)
            ),
        ))
    }

    pub fn meaning(&self, name: &str) -> Option<&Meaning<R>> {
        self.meanings
            .iter()
            .find(|(text, _)| text == name)
            .map(|(_, meaning)| meaning)
    }
}
