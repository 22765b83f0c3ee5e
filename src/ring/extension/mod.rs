//! Unramified and Eisenstein extensions of any ring.

mod arithmetic;
mod irreducible;

use std::vec::Vec;

use self::arithmetic::ExtensionCore;
use super::arithmetic::Arithmetic;
use super::intern::{Interned, interned_ring_traits};
use super::{Context, Description, Element, Over, Raw, Ring, Step, StepKind};
use crate::error::{Error, Result, at_most, require, same_ring};
use crate::limits::{ELEMENT_BITS, EXTENSION_DEGREE};
use crate::matrix::{Dim, Dyn};

/// The ring B\[X\]/(f) for a monic f that is irreducible modulo π, or Eisenstein.
///
/// With a constant degree `D` = [`Const`](crate::Const) over a ring whose elements are `Copy`, its
/// elements are `Copy` too, and static matrices over it never allocate. Extensions nest in any order.
/// An unramified one keeps the uniformiser and the precision, and prints its generator as `a`. An
/// Eisenstein one of degree e has e·N digits in its generator, printed `pi`. A second step of the
/// same kind uses `a2` or `pi2`.
///
/// ```
/// use dvr::{Const, Extension, Ring, SeriesRing, ZpRing};
///
/// // Z_25, and Z_25[√5] over it.
/// let unramified = Extension::unramified(ZpRing::<5, 10>::new(), Const::<2>)?;
/// let polynomial = [-5, 0, 1].map(|c| unramified.integer(c));
/// let tower = Extension::eisenstein(unramified, Const::<2>, &polynomial)?;
/// assert_eq!(tower.integer(5).to_string(), "pi^2 + O(pi^20)");
///
/// // F_8[[t]], with the degree chosen at run time.
/// let series = Extension::unramified(SeriesRing::<2, 4>::new(), 3)?;
/// assert_eq!(series.generator().pow(3).to_string(), "a + 1 + O(t^4)");
/// # Ok::<(), dvr::Error>(())
/// ```
pub struct Extension<B: Ring, D: Dim = Dyn>(Interned<ExtensionCore<B, D>>);

impl<B: Ring, D: Dim> Extension<B, D> {
    /// The unramified extension of this degree. Its polynomial is the first irreducible one in a
    /// fixed order, so it depends only on the residue field and the degree.
    ///
    /// # Errors
    /// If the degree is 0, or too large.
    pub fn unramified(base: B, degree: D) -> Result<Self> {
        check_degree(base, degree.size())?;
        Self::build(base, degree, StepKind::Unramified, irreducible::find(base, degree.size())?)
    }

    /// The unramified extension by `polynomial`, constant term first.
    ///
    /// # Errors
    /// If the polynomial is not monic of this degree, or is reducible over the residue field.
    pub fn unramified_by(base: B, degree: D, polynomial: &[Element<B>]) -> Result<Self> {
        Self::build(base, degree, StepKind::Unramified, lower_coefficients(base, degree.size(), polynomial)?)
    }

    /// The totally ramified extension by `polynomial`, constant term first.
    ///
    /// # Errors
    /// If the polynomial is not monic of this degree, or is not Eisenstein.
    pub fn eisenstein(base: B, degree: D, polynomial: &[Element<B>]) -> Result<Self> {
        Self::build(base, degree, StepKind::Eisenstein, lower_coefficients(base, degree.size(), polynomial)?)
    }

    fn build(base: B, degree: D, kind: StepKind, lower: Vec<Raw<B>>) -> Result<Self> {
        check_degree(base, degree.size())?;
        let core = base.core();
        let trimmed = |coef| {
            let mut digits = core.digit_list(coef, core.precision());
            digits.truncate(digits.iter().rposition(|&digit| digit != 0).map_or(0, |last| last + 1));
            digits
        };
        let mut description = core.describe();
        description.extensions.push(Step { kind, polynomial: lower.iter().map(trimmed).collect() });
        let build = || {
            match kind {
                StepKind::Unramified => require(
                    irreducible::is_irreducible(base, &lower)?,
                    "the polynomial of an unramified extension must be irreducible over the residue field",
                )?,
                StepKind::Eisenstein if core.precision() < 2 => return Err(Error::Precision { needed: 2, known: 1 }),
                StepKind::Eisenstein => require(
                    core.valuation(&lower[0]) == 1 && lower.iter().all(|coef| core.divisible(coef, 1)),
                    "the polynomial is not Eisenstein: the uniformiser must divide all its lower \
                     coefficients, and the constant term only once",
                )?,
            }
            Ok(ExtensionCore::new(base, degree, kind, lower, description.clone()))
        };
        Interned::get(description.clone(), build).map(Self)
    }

    /// The ring that it extends.
    pub fn base(self) -> B {
        self.core().base
    }

    /// Its degree over the base.
    pub fn degree(self) -> usize {
        self.core().lower.len()
    }

    /// The defining polynomial, constant term first.
    pub fn polynomial(self) -> Vec<Element<B>> {
        let lower = self.core().lower.iter().map(|coef| Element::new(self.base(), coef.clone()));
        lower.chain([self.base().one()]).collect()
    }

    /// The class of X, a root of the defining polynomial.
    pub fn generator(self) -> Element<Self> {
        Element::new(self, self.core().generator())
    }

    /// The value at the generator of the polynomial with these coefficients, constant term first.
    ///
    /// # Errors
    /// If a coefficient is not in the base.
    pub fn evaluate(self, coefficients: &[Element<B>]) -> Result<Element<Self>> {
        let generator = self.generator();
        coefficients.iter().rev().try_fold(self.zero(), |sum, coef| Ok(sum * &generator + coef.embed(self)?))
    }
}

impl<B: Ring, D: Dim> Element<Extension<B, D>> {
    /// Its coefficients on the powers of the generator, lowest first.
    pub fn coordinates(&self) -> impl ExactSizeIterator<Item = Element<B>> {
        self.raw.coordinates().iter().map(|raw| Element::new(self.ring.base(), raw.clone()))
    }
}

fn check_degree<B: Ring>(base: B, degree: usize) -> Result<()> {
    require(degree > 0, "the degree of an extension must be at least 1")?;
    let below = base.residue_degree() as u64 * u64::from(base.ramification_index());
    at_most("the total degree of an extension", EXTENSION_DEGREE, below.saturating_mul(degree as u64))?;
    at_most("the size of an element in bits", ELEMENT_BITS, crate::limits::element_bits(base, degree))
}

fn lower_coefficients<B: Ring>(base: B, degree: usize, polynomial: &[Element<B>]) -> Result<Vec<Raw<B>>> {
    crate::error::same_size("the number of coefficients", degree.saturating_add(1), polynomial.len())?;
    polynomial.iter().try_for_each(|coef| same_ring(base, coef.ring))?;
    require(polynomial[degree] == base.one(), "the defining polynomial must be monic")?;
    Ok(polynomial[..degree].iter().map(|coef| coef.raw.clone()).collect())
}

impl<B: Ring, D: Dim> Context for Extension<B, D> {
    type Core = ExtensionCore<B, D>;
    type Runtime = Extension<B::Runtime>;

    #[inline(always)]
    fn core(self) -> &'static Self::Core {
        self.0.0
    }

    fn from_description(description: &Description) -> Result<Self> {
        let mut below = description.clone();
        let step = below.extensions.pop().ok_or(Error::RingMismatch)?;
        let base = B::from_description(&below)?;
        let degree = D::from_size(step.polynomial.len()).ok_or(Error::RingMismatch)?;
        check_degree(base, degree.size())?;
        let lower = step.polynomial.iter().map(|digits| Ok(base.with_digits(digits)?.raw)).collect::<Result<_>>()?;
        Self::build(base, degree, step.kind, lower)
    }
}

interned_ring_traits!([B: Ring, D: Dim] Extension<B, D>);

impl<B: Ring, D: Dim> Over<B> for Extension<B, D> {
    fn subring(self) -> B {
        self.base()
    }

    fn embed_raw(self, raw: &Raw<B>) -> Raw<Self> {
        self.core().constant(raw.clone())
    }
}

impl<B: Ring, C: Dim, D: Dim> Over<B> for Extension<Extension<B, C>, D> {
    fn subring(self) -> B {
        self.base().base()
    }

    fn embed_raw(self, raw: &Raw<B>) -> Raw<Self> {
        self.core().constant(self.base().core().constant(raw.clone()))
    }
}
