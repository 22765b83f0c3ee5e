//! Sums and products of sizes, for the shapes of joined matrices.
//!
//! Stable Rust cannot add generic constants, so they go to typenum's numbers and back.

use core::ops::{Add, Mul};

use typenum::{B0, B1, Prod, Sum, ToUInt, U, UInt, UTerm, Unsigned};

#[cfg(feature = "std")]
use super::Dyn;
use super::{Const, Dim};

/// A number that has a [`Const`].
#[diagnostic::on_unimplemented(
    message = "a joined static matrix has at most 255 rows and columns",
    note = "call `to_dynamic` on one of the two"
)]
pub trait ToConst {
    type Const: Dim;
}

/// The impls for a number and for those with so many more bits.
macro_rules! constants {
    ($number:ty;) => {
        #[diagnostic::do_not_recommend]
        impl ToConst for $number {
            type Const = Const<{ <$number>::USIZE }>;
        }
    };
    ($number:ty; $_bit:tt $($more:tt)*) => {
        constants!($number;);
        constants!(UInt<$number, B0>; $($more)*);
        constants!(UInt<$number, B1>; $($more)*);
    };
}

constants!(UTerm;);
constants!(UInt<UTerm, B1>; 1 2 3 4 5 6 7);

/// The private half of [`DimAdd`] and [`DimMul`].
pub trait Pair<Other> {}

impl<A: Dim, B: Dim> Pair<B> for A {}

macro_rules! operation {
    ($(#[$doc:meta])* $Trait:ident, $Op:ident, $Result:ident) => {
        $(#[$doc])*
        pub trait $Trait<Other: Dim>: Dim + Pair<Other> {
            /// Static if both are, and then at most 255.
            type Output: Dim;
        }

        impl<const A: usize, const B: usize> $Trait<Const<B>> for Const<A>
        where
            typenum::Const<A>: ToUInt,
            typenum::Const<B>: ToUInt,
            U<A>: $Op<U<B>, Output: ToConst>,
        {
            type Output = <$Result<U<A>, U<B>> as ToConst>::Const;
        }

        #[cfg(feature = "std")]
        impl<const A: usize> $Trait<Dyn> for Const<A> {
            type Output = Dyn;
        }

        #[cfg(feature = "std")]
        impl<Other: Dim> $Trait<Other> for Dyn {
            type Output = Dyn;
        }
    };
}

operation! {
    /// Sizes that can be added, for [`hstack`](crate::Matrix::hstack) and
    /// [`vstack`](crate::Matrix::vstack). The trait is sealed.
    DimAdd, Add, Sum
}

operation! {
    /// Sizes that can be multiplied, for [`kronecker`](crate::Matrix::kronecker). The trait is
    /// sealed.
    DimMul, Mul, Prod
}
