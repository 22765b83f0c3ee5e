//! All that `solve` finds from the matrix alone, kept so that a later column costs d².

use core::any::Any;

use once_cell::race::OnceBox;

use super::digits::{Extent, Outcome, Problem, Workspace, with_enough_digits};
use super::lift::Scaled;
use super::paths::{Edges, Graph, Links, Nodes, Weight};
use super::pattern::Pattern;
use super::scaling::Scaling;
use super::solve::{SINGULAR, Walks, extent, graph_of, scaled_rhs};
use super::weights::{Valuations, Weights};
use crate::dim::stack::{apart, borrowed};
use crate::error::Result;
use crate::factor::precision::equal::Eliminated;
use crate::matrix::{Balls, Dim, Matrix};
use crate::ring::{AnyRing, Ring};

#[derive(Clone)]
pub struct Kept<R: Ring, D: Dim> {
    matrix: Balls<R, D, D>,
    pattern: Pattern<D, D>,
    scaling: Scaling<D, D>,
    depth: u64,
    /// Transposed, with the least of them.
    errors: Weights<D, D>,
    least_error: Weight,
    own: Attempt<R, D>,
    /// The wider rings that a heap matrix has been tried in.
    wider: OnceBox<Rung<D>>,
}

/// `None` if more working digits may show the matrix invertible, and an error if none can.
type Attempt<W, D> = Result<Option<Inverted<W, D>>>;

/// A lift in a working ring that shows every lift to be invertible.
#[derive(Clone)]
struct Inverted<W: Ring, D: Dim> {
    eliminated: Eliminated<W, D, D>,
    poles: Valuations<D, D>,
    least_pole: Weight,
    potentials: Nodes<D>,
}

#[derive(Clone)]
struct Rung<D: Dim> {
    ring: AnyRing,
    inverted: Attempt<AnyRing, D>,
    next: OnceBox<Self>,
}

impl<R: Ring, D: Dim> Kept<R, D> {
    /// `None` if its exact zeros make the matrix singular.
    #[inline(never)]
    pub fn new(matrix: &Balls<R, D, D>) -> Option<Self> {
        let d = matrix.nrows();
        let mut pattern = Pattern::new(matrix);
        if pattern.match_corner(d, d) < d {
            return None;
        }
        let scaled = Scaled::balanced(matrix);
        let errors = scaled.errors.transposed();
        let own = Inverted::new(&scaled, Workspace::own(matrix.ring), &errors);
        apart(|| {
            Some(Self {
                own,
                matrix: matrix.clone(),
                pattern,
                depth: scaled.depth,
                scaling: scaled.scaling,
                least_error: Links::new(errors.block()).floor,
                errors,
                wider: OnceBox::new(),
            })
        })
    }

    /// The solution, if it is tight. Otherwise `solve` has more to try, or the error to give.
    #[inline(never)]
    pub fn solve<Cols: Dim>(&self, rhs: &Balls<R, D, Cols>) -> Option<Balls<R, D, Cols>> {
        let system = System {
            kept: self,
            rhs: &scaled_rhs(&self.scaling, rhs),
        };
        let mut solution = Matrix::zeros(rhs.ring, rhs.rows, rhs.cols);
        let outcome = with_enough_digits(rhs.ring, &system, &mut solution);
        outcome.ok()?.is_tight().then_some(solution)
    }

    fn inverted_in<W: Ring>(&self, ring: W) -> &Attempt<W, D> {
        let home = self.matrix.ring;
        let mut found: &dyn Any = &self.own;
        if const { !D::FIXED } && ring.precision() != home.precision() {
            let ring = ring.to_any();
            let add = || {
                let scaled = Scaled::new(&self.matrix, self.scaling.clone());
                let inverted = Inverted::new(&scaled, Workspace { home, ring }, &self.errors);
                Rung {
                    ring,
                    inverted,
                    next: OnceBox::new(),
                }
                .into()
            };
            let mut rung = self.wider.get_or_init(add);
            while rung.ring != ring {
                rung = rung.next.get_or_init(add);
            }
            found = &rung.inverted;
        }
        found.downcast_ref().expect("a wider ring is an `AnyRing`")
    }
}

impl<W: Ring, D: Dim> Inverted<W, D> {
    #[inline(never)]
    fn new<R: Ring>(
        scaled: &Scaled<'_, R, D, D>,
        space: Workspace<R, W>,
        errors: &Weights<D, D>,
    ) -> Attempt<W, D> {
        let size = scaled.matrix.rows;
        let mut eliminated = scaled.eliminated(space, 0);
        eliminated.prepare_to_solve();
        let poles = apart(|| {
            Some(Valuations::of_columns(
                size,
                size,
                eliminated.inverse().as_ref().ok()?.block(),
            ))
        });
        let Some(poles) = poles else { return Ok(None) };
        let Some(graph) = graph_of(size, Links::new(errors.block()), &poles)? else {
            return Ok(None);
        };
        Ok(Some(Self {
            least_pole: graph.edges().inverse.floor,
            potentials: graph.potentials().clone(),
            eliminated,
            poles,
        }))
    }
}

struct System<'a, R: Ring, D: Dim, Cols: Dim> {
    kept: &'a Kept<R, D>,
    rhs: &'a Scaled<'a, R, D, Cols>,
}

impl<R: Ring, D: Dim, Cols: Dim> Problem<R> for System<'_, R, D, Cols> {
    type Answer = Balls<R, D, Cols>;
    const IS_STATIC: bool = D::FIXED;

    fn extent(&self) -> Extent {
        extent(self.kept.depth, self.rhs)
    }

    fn attempt<W: Ring>(
        &self,
        space: Workspace<R, W>,
        solution: &mut Self::Answer,
    ) -> Result<Outcome> {
        let kept = self.kept;
        let Some(inverted) = borrowed(kept.inverted_in(space.ring))? else {
            return Ok(Outcome::Undecided(SINGULAR));
        };
        let edges = Edges {
            errors: Links {
                weights: kept.errors.block(),
                floor: kept.least_error,
            },
            inverse: Links {
                weights: inverted.poles.low.block(),
                floor: inverted.least_pole,
            },
        };
        let walks = Walks {
            matrix: &kept.matrix,
            scaling: &kept.scaling,
            pattern: &kept.pattern,
            poles: &inverted.poles,
            graph: Graph::again(kept.matrix.rows, edges, &inverted.potentials),
        };
        let x = apart(|| inverted.eliminated.solve(&self.rhs.lift(space, 1)));
        walks.certify(space, self.rhs, borrowed(&x)?.block(), solution)
    }
}
