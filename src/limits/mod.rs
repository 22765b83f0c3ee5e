//! The sizes past which the library refuses, at once, instead of running out of time or memory.

pub(crate) mod constants;

pub use constants::*;

pub use crate::matrix::size::check_matrix;
