//! The operations that keep what the matrices of a formula determine.

use dvr::__private::front::{Call, LuMethod, Operation, Outcome, Results, Sense, System, Value};
use dvr::exact::ExactMatrix;
use dvr::spectrum::NewtonPolygon;
use dvr::tracked::{Tracked, TrackedMatrix};
use dvr::{AnyRing, Ball, DMatrix, Poly};

use crate::formula::{Chain, narrowed};

/// A call on the value of a formula, whose entries' errors may depend on one another.
pub struct FormulaCall<'a> {
    pub call: Call<'a, Ball<AnyRing>>,
    /// The same matrix, if it is tracked.
    pub chain: Option<&'a Chain>,
}

impl FormulaCall<'_> {
    pub fn run(&self, operation: &Operation) -> Outcome<Results> {
        let ring = self.call.matrix.ring();
        Ok(match (operation, self.chain) {
            (Operation::Slopes, _) => Results::of_slopes(self.slopes()?),
            (&Operation::Charpoly { reversed }, _) => self.charpoly(reversed)?,
            (Operation::Det, Some(chain)) => {
                Results::one("det", Value::Number(chain.det()?.to_ball().to_ring(ring)?))
            }
            (Operation::Inverse, Some(chain)) => {
                Results::one("inverse", Value::Matrix(narrowed(&chain.inverse()?, ring)?))
            }
            (
                &Operation::Lu {
                    method: LuMethod::Stable,
                    blocks: None,
                    l_only,
                },
                Some(chain),
            ) => {
                // A matrix that may be singular has factors too, but only as balls.
                let Ok(lu) = chain.lu() else {
                    return self.call.run(operation);
                };
                let [l, u] = [narrowed(lu.l(), ring)?, narrowed(lu.u(), ring)?];
                Results::new(move |report| {
                    report.put("L", Value::Matrix(l));
                    if !l_only {
                        report.put("U", Value::Matrix(u));
                    }
                })
            }
            _ => self.call.run(operation)?,
        })
    }

    pub fn solve(&self, system: &System) -> Outcome<Results> {
        let is_unique = system.sense == Sense::Unique && self.call.matrix.is_square();
        let Some(chain) = self.chain.filter(|_| is_unique) else {
            return self.call.solve(system);
        };
        let rhs = system.rhs.balls.to_ring(chain.ring())?;
        let rhs = rhs.map(|entry| Tracked::from(entry.clone()));
        let x = match system.is_left {
            true => chain.transpose().solve(&rhs.transpose())?.transpose(),
            false => chain.solve(&rhs)?,
        };
        Ok(Results::one(
            "X",
            Value::Matrix(narrowed(&x, self.call.matrix.ring())?),
        ))
    }

    /// Those of the matrix, or of its tracked polynomial if that decides more.
    pub fn slopes(&self) -> dvr::Result<NewtonPolygon> {
        let of_balls = self.call.slopes()?;
        let Some(chain) = self
            .chain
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

    /// What is tight for the balls of the entries need not be so for the formula.
    fn charpoly(&self, is_reversed: bool) -> dvr::Result<Results> {
        let Some(chain) = self.chain else {
            let charpoly = self.call.either(DMatrix::charpoly, ExactMatrix::charpoly)?;
            let tight = charpoly
                .coefficients()
                .map(|ball| self.is_full(&ball))
                .collect();
            return Ok(Results::of_charpoly(
                charpoly.coefficients().collect(),
                tight,
                is_reversed,
            ));
        };
        let ring = self.call.matrix.ring();
        let mut coefficients = Vec::new();
        let mut tight = Vec::new();
        for number in &chain.charpoly()? {
            let ball = number.to_ball().to_ring(ring)?;
            tight.push(number.is_tight() || self.is_full(&ball));
            coefficients.push(ball);
        }
        coefficients.push(Ball::exact_one(ring));
        tight.push(true);
        Ok(Results::of_charpoly(coefficients, tight, is_reversed))
    }

    /// Whether it is exact, or has N significant digits.
    fn is_full(&self, ball: &Ball<AnyRing>) -> bool {
        ball.relative_precision()
            .is_none_or(|digits| digits >= self.call.choice.precision.max(1))
    }
}
