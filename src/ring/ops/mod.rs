//! The representations of Z/p^N and F_p\[t\]/t^N. Static and run-time rings share them.

pub mod limbs;
pub mod series;
pub mod word;
