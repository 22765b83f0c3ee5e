//! Line charts as SVG.

use std::string::{String, ToString};
use std::vec::Vec;

use plotters::prelude::*;

use crate::error::{Error, Result, require};

/// Colours that stay apart for colour-blind readers.
const PALETTE: [RGBColor; 5] = [
    RGBColor(213, 94, 0),
    RGBColor(0, 114, 178),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(90, 90, 90),
];

/// A line chart, for the results of experiments. It needs the `plot` feature.
///
/// ```
/// let chart = dvr::stats::Chart::new("Loss", "size", "digits").line("stable", [(5.0, 1.6), (25.0, 3.7)]);
/// assert!(chart.to_svg()?.starts_with("<svg"));
/// # Ok::<(), dvr::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Chart {
    title: String,
    axes: [String; 2],
    lines: Vec<(String, Vec<(f64, f64)>)>,
}

impl Chart {
    /// An empty chart with these labels.
    pub fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        Self {
            title: title.to_string(),
            axes: [x_label.to_string(), y_label.to_string()],
            lines: Vec::new(),
        }
    }

    /// Adds a line through points (x, y).
    pub fn line(mut self, label: &str, points: impl IntoIterator<Item = (f64, f64)>) -> Self {
        self.lines
            .push((label.to_string(), points.into_iter().collect()));
        self
    }

    /// The picture, or an error if a coordinate is not finite.
    pub fn to_svg(&self) -> Result<String> {
        let is_finite = self
            .points()
            .all(|(x, y)| x.abs() < 1e300 && y.abs() < 1e300);
        require(is_finite, "a chart's coordinates must be finite")?;
        let mut svg = String::new();
        self.draw(&mut svg).map_err(|_| Error::Invalid {
            reason: "the chart cannot be drawn",
        })?;
        Ok(svg)
    }

    fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        self.lines
            .iter()
            .flat_map(|(_, points)| points.iter().copied())
    }

    fn draw(&self, svg: &mut String) -> Result<(), DrawingAreaErrorKind<std::io::Error>> {
        let extent = |coordinate: fn((f64, f64)) -> f64| {
            let (low, high) = self
                .points()
                .map(coordinate)
                .fold((0.0f64, 0.0f64), |(low, high), x| (low.min(x), high.max(x)));
            low..high + if high > low { 0.05 * (high - low) } else { 1.0 }
        };
        let area = SVGBackend::with_string(svg, (720, 400)).into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area)
            .caption(&self.title, ("sans-serif", 22))
            .margin(14)
            .x_label_area_size(46)
            .y_label_area_size(56)
            .build_cartesian_2d(extent(|point| point.0), extent(|point| point.1))?;
        let number = |x: &f64| ((x * 1e6).round() / 1e6).to_string();
        let mut mesh = chart.configure_mesh();
        mesh.max_light_lines(0)
            .label_style(("sans-serif", 16))
            .x_label_formatter(&number)
            .y_label_formatter(&number);
        mesh.x_desc(&self.axes[0]).y_desc(&self.axes[1]).draw()?;
        for ((label, points), colour) in self.lines.iter().zip(PALETTE.into_iter().cycle()) {
            let key = move |(x, y)| PathElement::new([(x, y), (x + 20, y)], colour.stroke_width(2));
            chart
                .draw_series(LineSeries::new(
                    points.iter().copied(),
                    colour.stroke_width(2),
                ))?
                .label(label)
                .legend(key);
            chart.draw_series(
                points
                    .iter()
                    .map(|&point| Circle::new(point, 3, colour.filled())),
            )?;
        }
        // The legend goes in the corner that the first line leaves free.
        let rises = self
            .lines
            .first()
            .is_none_or(|(_, points)| points.first().map(|p| p.1) <= points.last().map(|p| p.1));
        let corner = if rises {
            SeriesLabelPosition::UpperLeft
        } else {
            SeriesLabelPosition::UpperRight
        };
        let mut legend = chart.configure_series_labels();
        legend
            .position(corner)
            .label_font(("sans-serif", 16))
            .background_style(WHITE)
            .border_style(BLACK.mix(0.3))
            .draw()?;
        area.present()
    }
}
