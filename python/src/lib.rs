//! The compiled half of the Python package: its classes, and the way from Python's objects to the library's
//! operations. `package/dvr` has the public functions, and all that knows of Sage.

#[cfg(panic = "abort")]
compile_error!("a panic must unwind, or it would end the interpreter");

mod arguments;
mod ball;
mod errors;
mod given;
mod integers;
mod length;
mod load;
mod matrix;
mod operations;
mod polynomial;
mod results;
mod scalar;
mod worker;
mod written;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::ball::Ball;
    #[pymodule_export]
    use crate::matrix::Matrix;
    #[pymodule_export]
    use crate::operations::{run, sheaf, simultaneous, solve};
    #[pymodule_export]
    use crate::polynomial::Polynomial;
    #[pymodule_export]
    use crate::written::{check_same_field, read_written, restore, write};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
