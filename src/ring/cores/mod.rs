//! The representations of Z/p^N and F_p\[t\]/t^N, shared by static and run-time rings.

mod limb_inverse;
mod limb_math;
mod limb_product;
pub mod multi;
pub mod series;
pub mod store;
pub mod word;
