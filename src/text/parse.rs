//! `parse` and `FromStr` for each type.

use core::str::FromStr;

use super::ParseError;
use super::clues::Clues;
use super::decode::normalize;
use super::document::{Document, value};
use super::expression::whole;
use super::reader::{Reader, with_variable};
use crate::field::Ball;
use crate::matrix::{Dim, Entry, Matrix};
use crate::poly::Poly;
use crate::ring::{Element, Ring, StaticRing};

fn single<T: Entry>(ring: T::Ring, text: &str) -> Result<T, ParseError> {
    let text = normalize(text);
    let read = || {
        let expr = whole(&text)?;
        let mut clues = Clues::default();
        clues.gather(&expr)?;
        if T::HAS_VARIABLE {
            clues = with_variable(ring, &clues);
        }
        value(&Reader::new(ring, &clues, T::HAS_VARIABLE)?, &expr)
    };
    read().map_err(|fault| fault.locate(&text))
}

macro_rules! parsers {
    ($($type:ident),*) => {$(
        impl<R: Ring> $type<R> {
            /// Reads one value, in any form that an entry of a [`Document`] may take.
            ///
            /// # Errors
            /// As for [`Document::new`] and [`Document::to_matrix`].
            pub fn parse(ring: R, text: &str) -> Result<Self, ParseError> {
                single(ring, text)
            }
        }

        impl<R: StaticRing> FromStr for $type<R> {
            type Err = ParseError;

            fn from_str(text: &str) -> Result<Self, ParseError> {
                single(R::default(), text)
            }
        }
    )*};
}

parsers!(Element, Ball, Poly);

/// # Reading text
impl<T: Entry, R: Dim, C: Dim> Matrix<T, R, C> {
    /// Reads a matrix, in any form that a [`Document`] may take.
    ///
    /// # Errors
    /// As for [`Document::new`] and [`Document::to_matrix`].
    pub fn parse(ring: T::Ring, text: &str) -> Result<Self, ParseError> {
        Document::read(normalize(text), None)?.to_matrix(ring)
    }
}

impl<T: Entry<Ring: StaticRing>, R: Dim, C: Dim> FromStr for Matrix<T, R, C> {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        Self::parse(Default::default(), text)
    }
}
