//! A document that is one polynomial.

use std::format;
use std::string::String;
use std::vec::Vec;

use super::brackets::assignment;
use super::decode::decode;
use super::document::Document;
use super::expression::{Expr, Node, Operand, Style, entry};
use super::layout::Layout;
use super::lexer::{Kind, Lexer};
use super::reader::with_variable;
use super::words::starts_assignment;
use super::{ParseError, Parsed, excerpt, fault};
use crate::matrix::DMatrix;
use crate::poly::Poly;
use crate::ring::Ring;

/// The name of the polynomial among the results that the command prints.
const RESULT: &str = "charpoly";

/// The names that the uniformisers and generators of some ring have.
fn is_ring_name(name: &str) -> bool {
    ["t", "a", "pi"].contains(&name.trim_end_matches(|c: char| c.is_ascii_digit()))
}

impl Document {
    /// Reads a polynomial in any one variable, such as `x^2 - 5` or what `dvr charpoly` prints. Any other
    /// text is read as by [`new`](Self::new).
    ///
    /// ```
    /// # use dvr::{ZpRing, text::Document};
    /// let ring = ZpRing::<5, 3>::new();
    /// let written = Document::polynomial(b"f = y^2 + 3*y")?.to_poly(ring)?;
    /// assert_eq!(written, Document::polynomial(b"[0, 3, 1]")?.to_poly(ring)?);
    /// # Ok::<(), dvr::text::ParseError>(())
    /// ```
    ///
    /// # Errors
    /// As for `new`.
    pub fn polynomial(bytes: &[u8]) -> Result<Self, ParseError> {
        Self::read_polynomial(decode(bytes)?)
    }

    pub(crate) fn read_polynomial(text: String) -> Result<Self, ParseError> {
        let titles = super::title::titles(&text);
        let start = titles.last().map_or(0, |title| title.end);
        let layout = match written_polynomial(&text, start) {
            Ok(Some(layout)) => layout,
            _ => return Self::read(text, None),
        };
        // A row such as `1 -t` is also one sum, but in no variable.
        if layout.clues.variable.is_none()
            && let Ok(row) = Self::read(text.clone(), None)
            && row.layout.cells.len() > 1
        {
            return Ok(row);
        }
        Ok(Self {
            text,
            titles,
            layout,
            is_polynomial: true,
        })
    }

    /// Whether [`polynomial`](Self::polynomial) found one written out.
    pub fn is_polynomial(&self) -> bool {
        self.is_polynomial
    }

    /// The polynomial that is written out, or whose coefficients are one row or one column, constant term
    /// first.
    ///
    /// # Errors
    /// As for [`to_matrix`](Self::to_matrix), and for any other shape. Also if it is written with names
    /// and none can be its variable, as it would be read as a constant.
    pub fn to_poly<R: Ring>(&self, ring: R) -> Result<Poly<R>, ParseError> {
        let refuse = |cause: String| Err(fault(self.layout.at, cause).locate(&self.text));
        if self.is_polynomial && with_variable(ring, &self.layout.clues).variable.is_some() {
            let read = || self.reader(ring)?.poly(&self.cell(0, 0)?);
            return read().map_err(|fault| fault.locate(&self.text));
        }
        if self.is_polynomial {
            let names: Vec<_> = self.variables().map(excerpt).collect();
            return refuse(format!(
                "the polynomial's variable is not clear: write it as X, as `{}` may be the ring's uniformiser or generator",
                names.join("` or `")
            ));
        }
        if self.nrows().min(self.ncols()) != 1 {
            return refuse(
                "expected a polynomial, or its coefficients as one row or one column".into(),
            );
        }
        let coefficients: DMatrix<_> = self.to_matrix(ring)?;
        Ok(Poly::collect(ring, coefficients.iter().cloned()))
    }
}

/// The layout of a text that is one expression with a name in it.
fn written_polynomial(text: &str, start: usize) -> Parsed<Option<Layout>> {
    let mut lexer = Lexer::new(text, start, false)?;
    let mut layout = Layout {
        name: assignment(&mut lexer)?,
        at: lexer.token.at,
        cells: std::vec![lexer.token.at],
        rows: 1,
        cols: 1,
        ..Layout::default()
    };
    let expr = entry(&mut lexer, Style::default())?;
    lexer.eat(';')?;
    let is_result = layout.name.as_deref() == Some(RESULT) && starts_assignment(&lexer)?;
    layout.clues.gather(&expr)?;
    if layout.clues.names.is_empty() || lexer.token.kind != Kind::End && !is_result {
        return Ok(None);
    }
    layout.clues.take_variable(is_ring_name);
    layout.bare = match &expr.node {
        Node::Sum(terms) => bare_terms(terms, layout.clues.variable.as_deref()),
        _ => 0,
    }
    .max(expr.is_bare().into());
    Ok(Some(layout))
}

/// How many terms lack a precision. Sage writes the constant term with no brackets, as in `x + 2 + O(5^3)`, so
/// one O-term serves all that are constant. A power of the variable alone is monic, which needs no precision.
fn bare_terms(terms: &[Operand<'_>], variable: Option<&str>) -> usize {
    let is_constant = |term: &Expr<'_>| {
        variable.is_some_and(|variable| {
            !term.any(|node| matches!(node, Node::Name(name) if name == variable))
        })
    };
    let terms = || terms.iter().map(|term| &term.expr);
    let has_vague_constant = terms().any(|term| is_constant(term) && !term.is_bare());
    terms()
        .filter(|term| term.is_bare() && term.any(|node| matches!(node, Node::Integer(_))))
        .filter(|term| !(has_vague_constant && is_constant(term)))
        .count()
}
