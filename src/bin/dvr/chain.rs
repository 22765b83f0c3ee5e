//! The operations that keep what the matrices of a formula determine.

use dvr::spectrum::NewtonPolygon;
use dvr::tracked::{Tracked, TrackedMatrix};
use dvr::{AnyRing, Ball, Poly, Scalar};

use crate::args::{Lu, LuMethod, Operation};
use crate::failure::Outcome;
use crate::formula::{Chain, narrowed};
use crate::operations::Call;
use crate::spectrum::print_charpoly;

impl<T: Scalar<Ring = AnyRing>> Call<'_, T> {
    /// Whether it is exact, or has N significant digits.
    pub fn is_full(&self, ball: &Ball<AnyRing>) -> bool {
        ball.relative_precision()
            .is_none_or(|digits| digits >= self.choice.precision.max(1))
    }

    /// Those of the matrix, or of its tracked polynomial if that decides more.
    pub fn best_slopes(&self) -> dvr::Result<NewtonPolygon> {
        let of_balls = self.matrix.slopes()?;
        let Some(chain) = self
            .tracked
            .filter(|_| of_balls.undecided() > of_balls.zeros())
        else {
            return Ok(of_balls);
        };
        let mut coefficients: Vec<_> = chain.charpoly()?.iter().map(Tracked::to_ball).collect();
        coefficients.push(Ball::exact_one(chain.ring()));
        let of_chain = Poly::new(chain.ring(), coefficients)?.newton_polygon()?;
        Ok(std::cmp::min_by_key(
            of_balls,
            of_chain,
            NewtonPolygon::undecided,
        ))
    }

    /// `None` if the operation takes the balls of the formula's value. `solve` and `slopes` look for a chain themselves.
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
                        tight.push(number.is_tight() || self.is_full(&ball));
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
