//! The Newton polygon above the Hodge polygon, as SVG.

use std::path::Path;

use dvr::__private::front::{Outcome, usage};
use dvr::spectrum::NewtonPolygon;
use dvr::{Ball, Ring};
use plotters::element::DashedPathElement;
use plotters::prelude::*;

use crate::failure::write_file;

const NEWTON: RGBColor = RGBColor(213, 94, 0);
const HODGE: RGBColor = RGBColor(0, 114, 178);

type Point = (f64, f64);

/// A straight piece of a polygon. One that is not certain is a lower bound.
struct Piece {
    ends: [Point; 2],
    is_certain: bool,
}

#[derive(Default)]
struct Polygon(Vec<Piece>);

impl Polygon {
    fn push(&mut self, width: f64, rise: f64, is_certain: bool) {
        let (x, y) = self.0.last().map_or((0.0, 0.0), |piece| piece.ends[1]);
        self.0.push(Piece {
            ends: [(x, y), (x + width, y + rise)],
            is_certain,
        });
    }
}

pub struct Picture {
    size: usize,
    newton: Polygon,
    hodge: Polygon,
    /// The coefficients with a known valuation, and those with a lower bound.
    known: Vec<Point>,
    vague: Vec<Point>,
}

impl Picture {
    /// `coefficients` are those of the polynomial, constant term first.
    pub fn new<R: Ring>(coefficients: &[Ball<R>], polygon: &NewtonPolygon) -> Self {
        let mut newton = Polygon::default();
        for segment in polygon.segments() {
            let width = segment.multiplicity() as f64;
            let slope = segment.valuation();
            let rise = width * *slope.numer() as f64 / *slope.denom() as f64;
            newton.push(width, rise, segment.is_certain());
        }
        // The polygon starts at the leading coefficient.
        let start = coefficients.last().and_then(height).unwrap_or(0.0);
        let points = |are_vague: bool| {
            let balls = coefficients.iter().rev().enumerate();
            balls
                .filter(|(_, ball)| ball.contains_zero() == are_vague)
                .filter_map(|(k, ball)| Some((k as f64, height(ball)? - start)))
                .collect()
        };
        Self {
            size: coefficients.len().saturating_sub(1),
            newton,
            hodge: Polygon::default(),
            known: points(false),
            vague: points(true),
        }
    }

    /// Adds the Hodge polygon, from the diagonal of a Smith form.
    pub fn above_hodge<R: Ring>(mut self, diagonal: &[Ball<R>]) -> Self {
        for entry in diagonal {
            if let Some(height) = height(entry) {
                self.hodge.push(1.0, height, !entry.contains_zero());
            }
        }
        self
    }

    pub fn write(&self, path: &Path) -> Outcome {
        let drawing = self
            .to_svg()
            .or_else(|error| usage(format_args!("cannot draw the polygons: {error}")));
        write_file(path, &drawing?)
    }

    fn to_svg(&self) -> Result<String, DrawingAreaErrorKind<std::io::Error>> {
        let pieces = self.newton.0.iter().chain(&self.hodge.0);
        let points = pieces
            .flat_map(|piece| &piece.ends)
            .chain(&self.known)
            .chain(&self.vague);
        let low = points.clone().fold(0.0, |low: f64, point| low.min(point.1));
        let high = points.fold(low + 1.0, |high, point| high.max(point.1));
        let margin = 0.05 * (high - low);
        let width = self.size.max(1) as f64;

        let (title, counted) = match self.hodge.0.is_empty() {
            true => ("Newton polygon", "number of roots"),
            false => ("Newton and Hodge polygons", "number of eigenvalues"),
        };
        let mut svg = String::new();
        let area = SVGBackend::with_string(&mut svg, (720, 480)).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .caption(title, ("sans-serif", 22))
            .margin(14)
            .x_label_area_size(46)
            .y_label_area_size(56)
            .build_cartesian_2d(-0.02 * width..1.02 * width, low - margin..high + margin)?;
        let whole = |x: &f64| match (x - x.round()).abs() < 1e-6 {
            true => (x.round() as i64).to_string(),
            false => String::new(),
        };
        chart
            .configure_mesh()
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.08))
            .label_style(("sans-serif", 16))
            .x_label_formatter(&whole)
            .y_label_formatter(&whole)
            .x_desc(counted)
            .y_desc("valuation")
            .draw()?;

        // Hodge is the wider, so that both show where they meet.
        for (name, polygon, style) in [
            ("Hodge", &self.hodge, HODGE.stroke_width(5)),
            ("Newton", &self.newton, NEWTON.stroke_width(2)),
        ] {
            if polygon.0.is_empty() {
                continue;
            }
            let (certain, bounds): (Vec<_>, Vec<_>) =
                polygon.0.iter().partition(|piece| piece.is_certain);
            chart
                .draw_series(
                    certain
                        .iter()
                        .map(|piece| PathElement::new(piece.ends, style)),
                )?
                .label(name)
                .legend(move |(x, y)| PathElement::new([(x, y), (x + 22, y)], style));
            if !bounds.is_empty() {
                let dashed = |piece: &&Piece| DashedPathElement::new(piece.ends, 6, 5, style);
                chart
                    .draw_series(bounds.iter().map(dashed))?
                    .label(format!("{name}, or above"))
                    .legend(move |(x, y)| {
                        DashedPathElement::new([(x, y), (x + 22, y)], 6, 3, style)
                    });
            }
        }
        for (name, points, style) in [
            ("coefficient", &self.known, NEWTON.filled()),
            ("coefficient, or above", &self.vague, NEWTON.stroke_width(2)),
        ] {
            if !points.is_empty() {
                chart
                    .draw_series(points.iter().map(|&point| Circle::new(point, 5, style)))?
                    .label(name)
                    .legend(move |(x, y)| Circle::new((x + 11, y), 5, style));
            }
        }
        // A polygon is convex, so it leaves the middle of the top free.
        chart
            .configure_series_labels()
            .position(SeriesLabelPosition::UpperMiddle)
            .label_font(("sans-serif", 16))
            .background_style(WHITE.mix(0.85))
            .draw()?;
        area.present()?;
        drop(chart);
        drop(area);
        Ok(svg)
    }
}

/// The least valuation that it can have, unless it is an exact zero.
fn height<R: Ring>(ball: &Ball<R>) -> Option<f64> {
    ball.valuation()
        .or(ball.precision())
        .map(|height| height as f64)
}
