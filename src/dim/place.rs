//! Values whose type depends on whether a matrix is static.

use super::{Dim, Item};

/// Whether a shape has constant sizes only. Its matrices are then worked on by code of their own,
/// which never allocates; all others go to the code that the library has compiled.
pub const fn is_static<Rows: Dim, Cols: Dim>() -> bool {
    Rows::FIXED && Cols::FIXED
}

/// An `S` if the shape is static, and else an `H`. It has no room, and no code, for the other.
pub type Either<Rows, Cols, S, H> = <Rows as super::Buffers>::Either<Cols, S, H>;

/// The two forms of [`Either`]. A caller tests [`is_static`] first.
pub trait Place<S, H>: Item {
    fn on_stack(_: S) -> Self {
        unreachable!("the shape is not static")
    }

    fn stack(&self) -> &S {
        unreachable!("the shape is not static")
    }

    fn stack_mut(&mut self) -> &mut S {
        unreachable!("the shape is not static")
    }

    fn on_heap(_: H) -> Self {
        unreachable!("the shape is static")
    }

    fn heap(&self) -> &H {
        unreachable!("the shape is static")
    }
}

#[derive(Clone, Debug)]
pub struct OnStack<S>(S);

impl<S: Item, H> Place<S, H> for OnStack<S> {
    #[inline(always)]
    fn on_stack(value: S) -> Self {
        Self(value)
    }

    #[inline(always)]
    fn stack(&self) -> &S {
        &self.0
    }

    #[inline(always)]
    fn stack_mut(&mut self) -> &mut S {
        &mut self.0
    }
}

#[cfg(feature = "std")]
#[derive(Clone, Debug)]
pub struct OnHeap<H>(H);

#[cfg(feature = "std")]
impl<S, H: Item> Place<S, H> for OnHeap<H> {
    #[inline(always)]
    fn on_heap(value: H) -> Self {
        Self(value)
    }

    #[inline(always)]
    fn heap(&self) -> &H {
        &self.0
    }
}
