//! Newton polygons of polynomials whose coefficients are balls.

use std::vec::Vec;

use num_rational::Ratio;

use crate::error::{Error, Result};
use crate::field::Ball;
use crate::poly::Poly;
use crate::ring::Ring;

/// The result of [`Poly::newton_polygon`] and [`Matrix::slopes`](crate::Matrix::slopes).
///
/// It starts at the leading coefficient, so a slope is the valuation of a root, and they increase.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NewtonPolygon {
    segments: Vec<Segment>,
    zeros: usize,
}

/// A straight piece of a [`NewtonPolygon`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Segment {
    valuation: Ratio<i64>,
    multiplicity: usize,
    is_certain: bool,
}

impl Segment {
    /// Its slope, where π has valuation 1.
    pub fn valuation(self) -> Ratio<i64> {
        self.valuation
    }

    /// Its width: the number of roots.
    pub fn multiplicity(self) -> usize {
        self.multiplicity
    }

    /// Whether it is part of the polygon of every lift. If not, those are on or above it.
    pub fn is_certain(self) -> bool {
        self.is_certain
    }
}

impl NewtonPolygon {
    /// The lowest polygon that the balls allow, from left to right.
    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// The certain segments. Every lift has that many roots of each valuation, and perhaps more
    /// among the undecided.
    pub fn slopes(&self) -> impl Iterator<Item = Segment> {
        self.segments
            .iter()
            .copied()
            .filter(|segment| segment.is_certain)
    }

    /// The number of the other roots, the [`zeros`](Self::zeros) included.
    pub fn undecided(&self) -> usize {
        let uncertain = self.segments.iter().filter(|segment| !segment.is_certain);
        self.zeros + uncertain.map(|segment| segment.multiplicity).sum::<usize>()
    }

    /// A lower bound on their valuations, or `None` if there are none but zeros.
    pub fn undecided_at_least(&self) -> Option<Ratio<i64>> {
        let first = self.segments.iter().find(|segment| !segment.is_certain)?;
        Some(first.valuation)
    }

    /// Whether it is the polygon of every lift.
    pub(crate) fn is_certain(&self) -> bool {
        self.undecided() == self.zeros
    }

    /// The number of roots that exact zeros among the coefficients make exactly 0.
    pub fn zeros(&self) -> usize {
        self.zeros
    }
}

impl<R: Ring> Poly<R> {
    /// The valuations of the roots, in an algebraic closure, as far as they hold for every lift.
    ///
    /// ```
    /// # use dvr::{Poly, ZpRing};
    /// let polygon = Poly::from_integers(ZpRing::<5, 6>::new(), &[125, 25, 1, 1]).newton_polygon()?;
    /// let slopes: Vec<_> = polygon.slopes().map(|s| s.valuation().to_string()).collect();
    /// assert_eq!(slopes, ["0", "3/2"]);
    /// # Ok::<(), dvr::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::UnknownDivisor`] if the leading coefficient has no known non-zero digit, so that
    /// the degree is not known. Also for the exact zero.
    pub fn newton_polygon(&self) -> Result<NewtonPolygon> {
        if self.coefficient(self.nominal_degree()?).contains_zero() {
            return Err(Error::UnknownDivisor);
        }
        let diagram = Diagram::new(self.coefficients());
        let mut segments = Vec::new();
        for edge in diagram.edges() {
            let mut known = diagram.points_on(edge).filter(|point| point.is_known);
            let first = known.next().map_or(edge.end.index, |point| point.index);
            let last = known.last().map_or(first, |point| point.index);
            let pieces = [
                (edge.start.index..first, false),
                (first..last, true),
                (last..edge.end.index, false),
            ];
            let pieces = pieces.into_iter().filter(|(range, _)| !range.is_empty());
            segments.extend(pieces.map(|(range, is_certain)| Segment {
                valuation: edge.slope(),
                multiplicity: range.len(),
                is_certain,
            }));
        }
        Ok(NewtonPolygon {
            segments,
            zeros: diagram.zeros,
        })
    }

    /// The greatest degree of a lift.
    pub(super) fn nominal_degree(&self) -> Result<usize> {
        self.degree().ok_or(Error::Invalid {
            reason: "every number is a root of the zero polynomial",
        })
    }
}

/// A coefficient that is not an exact zero.
#[derive(Clone, Copy)]
pub(super) struct Point {
    /// Counted from the leading coefficient.
    pub index: usize,
    /// The least valuation that it can have.
    pub height: i64,
    /// Whether it has a known non-zero digit, and so just that valuation.
    pub is_known: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub start: Point,
    pub end: Point,
}

impl Edge {
    pub fn width(self) -> usize {
        self.end.index - self.start.index
    }

    pub fn slope(self) -> Ratio<i64> {
        Ratio::new(self.end.height - self.start.height, self.width() as i64)
    }

    /// Positive if the point is above the edge's line, and zero if it is on it.
    fn side(self, point: Point) -> i128 {
        let rise = |point: Point| i128::from(point.height - self.start.height);
        let run = |point: Point| (point.index - self.start.index) as i128;
        rise(point) * run(self.end) - rise(self.end) * run(point)
    }
}

/// The points of a polynomial, and their lower convex hull.
pub(super) struct Diagram {
    points: Vec<Point>,
    vertices: Vec<Point>,
    /// The exact zeros after the last point.
    pub zeros: usize,
}

impl Diagram {
    /// The constant term comes first, and the last coefficient is not an exact zero.
    pub fn new<R: Ring>(coefficients: &[Ball<R>]) -> Self {
        let points: Vec<_> = coefficients
            .iter()
            .rev()
            .enumerate()
            .filter(|(_, ball)| !ball.is_exact_zero())
            .map(|(index, ball)| Point {
                index,
                height: ball.least_valuation(),
                is_known: !ball.contains_zero(),
            })
            .collect();
        let mut vertices: Vec<Point> = Vec::new();
        for &end in &points {
            while let [.., start, middle] = vertices[..]
                && (Edge { start, end }).side(middle) >= 0
            {
                vertices.pop();
            }
            vertices.push(end);
        }
        let zeros = coefficients
            .iter()
            .take_while(|ball| ball.is_exact_zero())
            .count();
        Self {
            points,
            vertices,
            zeros,
        }
    }

    pub fn edges(&self) -> impl Iterator<Item = Edge> {
        self.vertices.windows(2).map(|pair| Edge {
            start: pair[0],
            end: pair[1],
        })
    }

    /// Whether a coefficient with no known digit is on the hull.
    pub fn is_vague(&self) -> bool {
        let mut points = self.edges().flat_map(|edge| self.points_on(edge));
        points.any(|point| !point.is_known)
    }

    /// The points that lie on an edge, its ends included.
    pub fn points_on(&self, edge: Edge) -> impl Iterator<Item = Point> {
        let first = self
            .points
            .partition_point(|point| point.index < edge.start.index);
        self.points[first..]
            .iter()
            .copied()
            .take_while(move |point| point.index <= edge.end.index)
            .filter(move |&point| edge.side(point) == 0)
    }
}
