//! The library's behaviour, held against an exact oracle. One binary, so that each ring compiles
//! once.

mod any_ring;
mod auto_traits;
mod ball_products;
mod balls;
#[cfg(feature = "exact")]
mod exact;
mod functions;
mod habits;
mod integers;
mod known_cases;
mod long;
mod long_numbers;
mod lu;
mod matrices;
mod modular;
mod normal_forms;
mod oracle;
mod pasted;
mod polys;
#[cfg(feature = "quickcheck")]
mod properties;
mod reading;
mod rings;
mod sheaves;
mod simultaneous;
mod small;
mod solvers;
mod spectrum;
mod statistics;
mod storages;
#[cfg(feature = "serde")]
mod stored;
mod systems;
mod tracked;
mod unequal;
