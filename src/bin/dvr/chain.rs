//! The operations that keep what the matrices of a formula determine.

use dvr::tracked::TrackedMatrix;
use dvr::{AnyRing, Ball, Scalar};

use crate::args::{Lu, LuMethod, Operation};
use crate::failure::Outcome;
use crate::formula::{Chain, narrowed};
use crate::operations::Call;
use crate::spectrum::print_charpoly;

impl<T: Scalar<Ring = AnyRing>> Call<'_, T> {
    /// `None` if the operation takes the balls of the formula's value. `solve` looks for a chain itself.
    pub fn on_chain(&self, operation: &Operation, chain: &Chain) -> Option<Outcome> {
        let ring = self.matrix.ring();
        Some(match operation {
            Operation::Det(_) => self.report(
                |_| chain.det()?.to_ball().to_ring(ring),
                |report, det| report.number("det", &det),
            ),
            Operation::Inverse(_) => self.report(
                |_| narrowed(&chain.inverse()?, ring),
                |report, inverse| report.matrix("inverse", &inverse),
            ),
            Operation::Charpoly { reversed, .. } => self.report(
                |_| chain.charpoly(),
                |report, lower| {
                    let mut coefficients = Vec::new();
                    let mut tight = Vec::new();
                    for number in &lower {
                        let ball = number.to_ball().to_ring(ring)?;
                        tight.push(
                            number.is_tight()
                                || ball.relative_precision() >= Some(self.choice.precision),
                        );
                        coefficients.push(ball);
                    }
                    coefficients.push(Ball::exact_one(ring));
                    tight.push(true);
                    print_charpoly(report, coefficients, tight, *reversed)
                },
            ),
            // A matrix that may be singular has factors too, but only as balls.
            Operation::Lu(Lu {
                method: LuMethod::Stable,
                blocks: None,
                l_only,
                ..
            }) => {
                let lu = chain.lu().ok()?;
                self.report(
                    |_| Ok([narrowed(lu.l(), ring)?, narrowed(lu.u(), ring)?]),
                    |report, [l, u]| {
                        report.matrix("L", &l)?;
                        if *l_only {
                            Ok(())
                        } else {
                            report.matrix("U", &u)
                        }
                    },
                )
            }
            _ => return None,
        })
    }
}
