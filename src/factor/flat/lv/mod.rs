//! The paper's sweep, in its several orders, and what is read straight off it.

mod forms;
#[cfg(feature = "std")]
mod recursive;
mod rows;
mod small;
mod sweep;
#[cfg(test)]
mod tests;
mod unit_lower;

pub use forms::Forms;
pub use rows::Delayed;
pub use small::Swept;
pub use unit_lower::UnitLower;
