//! Matrices whose entries have unequal precisions.

mod corners;
mod dense;
mod known_cases;
mod ranks;
mod solvers;
