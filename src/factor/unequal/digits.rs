//! Working digits: a problem is tried in the matrix's own ring, and then in wider ones.

use crate::error::{Error, Result};
use crate::field::Ball;
use crate::ring::{Raw, Ring};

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

/// The ring `W` that a try works in, for a matrix over `A`.
#[derive(Clone, Copy)]
pub struct Workspace<R: Ring, W: Ring> {
    pub home: R,
    pub ring: W,
    // Pointers, so that one copy of a try serves where `W` is `A`.
    widen: fn(R, &Raw<R>, W) -> Raw<W>,
    narrow: fn(&Ball<W>, R) -> Result<Ball<R>>,
}

impl<R: Ring> Workspace<R, R> {
    pub fn own(ring: R) -> Self {
        Self {
            home: ring,
            ring,
            widen: |_, raw, _| raw.clone(),
            narrow: |ball, _| Ok(ball.clone()),
        }
    }
}

impl<R: Ring, W: Ring> Workspace<R, W> {
    /// The element with the same digits, and then zeros.
    pub fn widen(&self, raw: &Raw<R>) -> Raw<W> {
        (self.widen)(self.home, raw, self.ring)
    }

    /// The ball to at most N significant digits.
    pub fn narrow(&self, ball: &Ball<W>) -> Result<Ball<R>> {
        (self.narrow)(ball, self.home)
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
    /// Those of a right-hand side included.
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
    if const { !P::IS_STATIC } {
        return wider::improve(ring, problem, outcome, answer);
    }
    Ok(outcome)
}

#[cfg(feature = "std")]
mod wider {
    use super::{Ball, Extent, Outcome, Problem, Result, Ring, Workspace};
    use crate::limits::constants::{ELEMENT_BITS, WORKING_PRODUCTS};
    use crate::ring::{Size, transfer, widened};

    impl<R: Ring> Workspace<R, R::Runtime> {
        fn between(home: R, ring: R::Runtime) -> Self {
            Self {
                home,
                ring,
                widen: transfer,
                narrow: Ball::transfer,
            }
        }

        /// With at least these digits, which may be fewer than `home` has.
        pub fn with_digits(home: R, digits: u32) -> Result<Self> {
            let size = Size::of(home);
            let filled = size.digits_in(size.words_for(digits.into()));
            Ok(Self::between(home, widened(home, filled as u32)?))
        }
    }

    pub fn improve<R: Ring, P: Problem<R>>(
        home: R,
        problem: &P,
        mut best: Outcome,
        answer: &mut P::Answer,
    ) -> Result<Outcome> {
        let mut rings = rings(home, problem.extent());
        while !best.is_tight() {
            let Some(ring) = rings.next() else { break };
            // An undecided try may spoil what it writes to.
            let sound = matches!(best, Outcome::Loose).then(|| answer.clone());
            match (
                problem.attempt(Workspace::between(home, ring), answer)?,
                sound,
            ) {
                (Outcome::Undecided(_), Some(sound)) => *answer = sound,
                (outcome, _) => best = outcome,
            }
        }
        Ok(best)
    }

    /// The digits added double each time. Each ring fills its last word, which costs nothing and
    /// keeps the rings few.
    fn rings<R: Ring>(home: R, extent: Extent) -> impl Iterator<Item = R::Runtime> {
        let own = u64::from(home.precision());
        let most = most_digits(home, extent);
        let mut digits = own;
        core::iter::from_fn(move || {
            if digits >= most {
                return None;
            }
            let wanted = digits + (digits - own).max(own / 8).max(4);
            digits = Size::of(home)
                .digits_in(Size::of(home).words_for(wanted))
                .min(most);
            let ring = widened(home, digits as u32).ok()?;
            crate::matrix::size::check_matrix(ring, extent.rows, extent.cols)
                .ok()
                .map(|()| ring)
        })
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
        useful
            .min(movable)
            .min(Size::of(home).digits_in(words.min(ELEMENT_BITS / 64)))
    }
}
