//! Unramified and Eisenstein extensions of any ring.

mod algebra;
pub(crate) mod coordinates;
pub(super) mod ops;
mod product;

use std::vec::Vec;

use once_cell::race::OnceBox;

use self::coordinates::Coordinates as _;
use self::ops::{ExtensionOps, extended, lower_of_step};
use super::arithmetic::methods::*;
use super::intern::{Interned, interned_ring_traits};
use super::{AnyRing, Context, Description, Element, Over, Raw, Ring, Size, StepKind};
use crate::dim::{Dim, Dyn};
use crate::error::{Error, Result, require, same_ring};
use crate::limits::constants::EXTENSION_DEGREE;

/// The ring B\[X\]/(f) for a monic f that is irreducible modulo π, or Eisenstein.
///
/// With a constant degree `D` = [`Const`](crate::Const) over a ring whose elements are `Copy`, its
/// elements are `Copy` too, and static matrices over it never allocate. Extensions nest in any
/// order. An unramified one keeps the uniformiser and the precision, and prints its generator as
/// `a`. An Eisenstein one of degree e has e·N digits in its generator, printed `pi`. A second step
/// of the same kind uses `a2` or `pi2`.
///
/// Each distinct extension is kept until the process ends. For degree n that is about n² elements
/// of the base, as many again for `frobenius`, and 8 bytes for each digit of the polynomial.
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
pub struct Extension<B: Ring, D: Dim = Dyn>(Interned<ExtensionOps<B, D>>);

/// For one base and each degree, the polynomial of `unramified`, once it is found.
struct Irreducibles([OnceBox<Vec<u64>>; EXTENSION_DEGREE as usize]);

impl<B: Ring, D: Dim> Extension<B, D> {
    /// The unramified extension of this degree. Its polynomial is the first irreducible one in a
    /// fixed order, so it depends only on the residue field and the degree.
    ///
    /// # Errors
    /// If the degree is 0, or too large.
    pub fn unramified(base: B, degree: D) -> Result<Self> {
        StepKind::Unramified.extend(Size::of(base), degree.size())?;
        let description = base.ops().describe();
        let known = Interned::get(&description, |_| {
            Ok(Irreducibles([const { OnceBox::new() }; _]))
        })?;
        let search = || {
            description
                .residue_field()
                .first_irreducible(degree.size())
                .into()
        };
        let residues = known.0.0[degree.size() - 1].get_or_init(search);
        let lower = residues
            .chunks(base.residue_degree())
            .map(|digit| base.ops().assemble_slice(digit));
        Self::build(base, degree, StepKind::Unramified, lower.collect())
    }

    /// The unramified extension by `polynomial`, constant term first.
    ///
    /// # Errors
    /// If the polynomial is not monic of this degree, or is reducible over the residue field.
    pub fn unramified_by(base: B, degree: D, polynomial: &[Element<B>]) -> Result<Self> {
        Self::build(
            base,
            degree,
            StepKind::Unramified,
            lower_coefficients(base, degree.size(), polynomial)?,
        )
    }

    /// The totally ramified extension by `polynomial`, constant term first.
    ///
    /// # Errors
    /// If the polynomial is not monic of this degree, or is not Eisenstein.
    pub fn eisenstein(base: B, degree: D, polynomial: &[Element<B>]) -> Result<Self> {
        Self::build(
            base,
            degree,
            StepKind::Eisenstein,
            lower_coefficients(base, degree.size(), polynomial)?,
        )
    }

    fn build(base: B, degree: D, kind: StepKind, lower: Vec<Raw<B>>) -> Result<Self> {
        Interned::get(&extended(base, kind, &lower), |_| {
            Ok(ExtensionOps::new(base, degree, kind, lower))
        })
        .map(Self)
    }

    /// The ring that it extends.
    pub fn base(self) -> B {
        self.ops().base
    }

    /// Its degree over the base.
    pub fn degree(self) -> usize {
        self.ops().lower.len()
    }

    /// The defining polynomial, constant term first.
    pub fn polynomial(self) -> Vec<Element<B>> {
        let lower = self
            .ops()
            .lower
            .iter()
            .map(|coef| Element::new(self.base(), coef.clone()));
        lower.chain([self.base().one()]).collect()
    }

    /// The class of X, a root of the defining polynomial.
    pub fn generator(self) -> Element<Self> {
        Element::new(self, self.ops().generator())
    }

    /// The value at the generator of the polynomial with these coefficients, constant term first.
    ///
    /// # Errors
    /// If a coefficient is not in the base.
    pub fn evaluate(self, coefficients: &[Element<B>]) -> Result<Element<Self>> {
        let generator = self.generator();
        coefficients
            .iter()
            .rev()
            .try_fold(self.zero(), |sum, coef| {
                Ok(sum * &generator + coef.embed(self)?)
            })
    }
}

impl<B: Ring, D: Dim> Element<Extension<B, D>> {
    /// Its coefficients on the powers of the generator, lowest first.
    pub fn coordinates(&self) -> impl ExactSizeIterator<Item = Element<B>> {
        self.raw
            .coordinates()
            .iter()
            .map(|raw| Element::new(self.ring.base(), raw.clone()))
    }
}

fn lower_coefficients<B: Ring>(
    base: B,
    degree: usize,
    polynomial: &[Element<B>],
) -> Result<Vec<Raw<B>>> {
    crate::error::same_size(
        "the number of coefficients",
        degree.saturating_add(1),
        polynomial.len(),
    )?;
    polynomial
        .iter()
        .try_for_each(|coef| same_ring(base, coef.ring))?;
    require(
        polynomial[degree] == base.one(),
        "the defining polynomial must be monic",
    )?;
    Ok(polynomial[..degree]
        .iter()
        .map(|coef| coef.raw.clone())
        .collect())
}

impl<B: Ring, D: Dim> Context for Extension<B, D> {
    type Ops = ExtensionOps<B, D>;

    #[inline]
    fn ops(self) -> &'static Self::Ops {
        self.0.0
    }

    fn to_any(self) -> AnyRing {
        let find = || AnyRing::of_existing(&self.ops().describe());
        *self.ops().any.get_or_init(find)
    }

    fn accepts(description: &Description) -> Result<()> {
        let (below, step) = description.split_last().ok_or(Error::RingMismatch)?;
        D::from_size(step.polynomial.len()).ok_or(Error::RingMismatch)?;
        B::accepts(&below)
    }

    fn from_description(description: &Description) -> Result<Self> {
        let (below, step) = description.split_last().ok_or(Error::RingMismatch)?;
        let degree = D::from_size(step.polynomial.len()).ok_or(Error::RingMismatch)?;
        let base = B::from_description(&below)?;
        Self::build(base, degree, step.kind, lower_of_step(base, step)?)
    }
}

interned_ring_traits!([B: Ring, D: Dim] Extension<B, D>);

impl<B: Ring, D: Dim> Over<B> for Extension<B, D> {
    fn subring(self) -> B {
        self.base()
    }
}

impl<B: Ring, C: Dim, D: Dim> Over<B> for Extension<Extension<B, C>, D> {
    fn subring(self) -> B {
        self.base().base()
    }
}
