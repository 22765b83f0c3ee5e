//! What the command and the Python package share: the way from options and texts to a ring, and from an
//! operation to its named results. Nothing here is stable.
//!
//! Messages spell an option as the command does, as in `--prime`.

mod choice;
mod coordinates;
mod extensions;
mod failure;
mod field;
mod matrix;
mod modular;
mod operation;
mod polynomial;
mod results;
mod sheaf;
mod simultaneous;
mod source;
mod spectrum;
mod system;

pub use choice::{Choice, Options};
pub use coordinates::Written;
pub use failure::{Failure, Notes, Outcome, usage};
pub use field::Field;
pub use matrix::{Call, turned};
pub use operation::{By, LuMethod, LvMethod, Operation};
pub use polynomial::Polynomial;
pub use results::{Item, Report, Results, Value};
pub use sheaf::{SheafBasis, StalkText};
pub use simultaneous::{Member, simultaneous};
pub use source::{Source, check_room};
pub use system::{Operand, Sense, System};

pub type Balls = crate::matrix::AnyBalls;
