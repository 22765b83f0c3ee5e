//! Working digits: a problem is tried in the matrix's own ring, and then in wider ones.

use crate::error::{Error, Result};
use crate::field::Ball;
use crate::ring::Ring;

/// What one try left in its answer. A refusal that more digits would not change is an `Err` around this.
pub enum Outcome {
    Tight,
    /// Sound, but more working digits may improve it.
    Loose,
    /// Nothing of use, with the error to give if no more digits are to be had.
    Undecided(Error),
}

impl Outcome {
    pub fn new(is_tight: bool) -> Self {
        if is_tight { Self::Tight } else { Self::Loose }
    }

    pub fn is_tight(&self) -> bool {
        matches!(self, Self::Tight)
    }

    pub fn into_result(self) -> Result<()> {
        match self {
            Self::Undecided(error) => Err(error),
            Self::Tight | Self::Loose => Ok(()),
        }
    }

    /// Gives the answer what another sound result for the same balls adds to it.
    pub fn offer<R: Ring>(&mut self, answer: &mut [Ball<R>], other: &[Ball<R>]) {
        if let Self::Undecided(_) = self {
            answer.clone_from_slice(other);
            *self = Self::Loose;
        } else {
            answer
                .iter_mut()
                .zip(other)
                .for_each(|(ball, other)| ball.improve(other.clone()));
        }
    }
}

/// The ring `W` that a try works in, for a matrix over `R`.
#[derive(Clone, Copy)]
pub struct Workspace<R: Ring, W: Ring> {
    pub home: R,
    pub ring: W,
}

impl<R: Ring> Workspace<R, R> {
    pub fn own(ring: R) -> Self {
        Self { home: ring, ring }
    }
}

impl<R: Ring, W: Ring> Workspace<R, W> {
    /// The ball to at most N significant digits.
    pub fn narrow(&self, ball: &Ball<W>) -> Result<Ball<R>> {
        ball.transfer(self.home)
    }
}

/// How large a problem is.
#[derive(Clone, Copy)]
#[cfg_attr(
    not(feature = "std"),
    expect(dead_code, reason = "only heap matrices get more digits")
)]
pub struct Extent {
    pub rows: usize,
    /// The columns of the matrix and of its right-hand side together.
    pub cols: usize,
    /// The position that the digits of the scaled entries reach.
    pub depth: u64,
}

#[cfg_attr(not(feature = "std"), allow(dead_code))]
pub trait Problem<R: Ring> {
    type Answer: Clone;
    /// Whether all the sizes are constants, so that nothing may allocate.
    const IS_STATIC: bool;

    fn extent(&self) -> Extent;
    fn attempt<W: Ring>(
        &self,
        space: Workspace<R, W>,
        answer: &mut Self::Answer,
    ) -> Result<Outcome>;
}

/// The first tight outcome, or the best within the [limits](crate::limits::WORKING_PRODUCTS).
pub fn with_enough_digits<R: Ring, P: Problem<R>>(
    ring: R,
    problem: &P,
    answer: &mut P::Answer,
) -> Result<Outcome> {
    let outcome = problem.attempt(Workspace::own(ring), answer)?;
    #[cfg(feature = "std")]
    if const { !P::IS_STATIC } && !outcome.is_tight() {
        return wider::improve(ring, problem, outcome, answer);
    }
    Ok(outcome)
}

#[cfg(feature = "std")]
mod wider {
    use super::{Extent, Outcome, Problem, Result, Ring, Workspace};
    use crate::limits::constants::WORKING_PRODUCTS;
    use crate::matrix::size::check_matrix;
    use crate::ring::{Ladder, Size};

    pub fn improve<R: Ring, P: Problem<R>>(
        home: R,
        problem: &P,
        mut best: Outcome,
        answer: &mut P::Answer,
    ) -> Result<Outcome> {
        let extent = problem.extent();
        let mut rings = Ladder::above(home.to_any(), most_digits(home, extent))
            .take_while(|&ring| check_matrix(ring, extent.rows, extent.cols).is_ok());
        while !best.is_tight() {
            let Some(ring) = rings.next() else { break };
            // An undecided try may spoil what it writes to.
            let sound = matches!(best, Outcome::Loose).then(|| answer.clone());
            match (problem.attempt(Workspace { home, ring }, answer)?, sound) {
                (Outcome::Undecided(_), Some(sound)) => *answer = sound,
                (outcome, _) => best = outcome,
            }
        }
        Ok(best)
    }

    fn most_digits<R: Ring>(home: R, Extent { rows, cols, depth }: Extent) -> u64 {
        // By Hadamard's bound, a minor of finite expansions that has a larger valuation than
        // d·(depth + log d) is zero. A result needs at most four times that.
        let size = rows as u64 + 1;
        let useful = (4 * size).saturating_mul(depth + u64::from(size.ilog2()));
        let products = (rows as u64).pow(2).saturating_mul(cols as u64).max(1);
        let modest = Size::of(home).words_for(4 * u64::from(home.precision()) + 64);
        let words = (WORKING_PRODUCTS / products).isqrt().max(modest);
        // In a ramified ring, moving an entry costs a product for each digit.
        let entries = (rows as u64).saturating_mul(cols as u64).max(1);
        let movable = match home.ramification_index() {
            1 => u64::MAX,
            _ => (WORKING_PRODUCTS / 64 / entries)
                .isqrt()
                .max(4 * u64::from(home.precision()) + 64),
        };
        useful.min(movable).min(Size::of(home).digits_in(words))
    }
}
