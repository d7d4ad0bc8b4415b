//! The paper's figure for one scene: success rate and median arrival against planning time.

use std::fmt::{self, Write};

use super::experiment::{Experiment, one_line};
use super::setup::Entrant;
use super::statistics::{Median, log_spaced};
use super::store::Run;

/// In pixels: the panels' sides, each one's bottom and top, and the legend.
const SIDES: (f64, f64) = (70.0, 630.0);
const SUCCESS: (f64, f64) = (200.0, 60.0);
const ARRIVAL: (f64, f64) = (490.0, 220.0);
const LEGEND: f64 = 648.0;
const LEGEND_ROW: f64 = 20.0;
const WIDTH: f64 = 1020.0;

const STEPS_PER_DECADE: f64 = 60.0;

/// These planners keep their colour from one figure to the next; others take the remaining ones in turn.
const KNOWN: [&str; 4] = ["st-rrt-star", "st-rrt-star-paper", "rrt-connect", "rrt-star"];
const COLOURS: [&str; 9] =
    ["#009e73", "#0072b2", "#d1352b", "#e69f00", "#cc79a7", "#56b4e9", "#6a3d9a", "#8c564b", "#444444"];

/// For a planner's time bounds, from the tightest.
const DASHES: [&str; 5] = ["none", "7 3", "2 3", "9 3 2 3", "12 6"];

#[derive(Clone, Copy)]
struct Axis {
    range: (f64, f64),
    pixels: (f64, f64),
}

impl Axis {
    /// A value out of range, infinity included, lands on the edge.
    fn at(self, value: f64) -> f64 {
        let share = ((value - self.range.0) / (self.range.1 - self.range.0)).clamp(0.0, 1.0);
        self.pixels.0 + share * (self.pixels.1 - self.pixels.0)
    }

    /// About five round values, with their labels.
    fn ticks(self) -> impl Iterator<Item = (f64, String)> {
        let rough = (self.range.1 - self.range.0) / 6.0;
        let power = 10_f64.powf(rough.log10().floor());
        let step =
            power * [1.0, 2.0, 5.0].into_iter().find(|multiple| multiple * power >= rough).unwrap_or(10.0);
        let (first, decimals) =
            ((self.range.0 / step).ceil(), (-step.log10() - 1e-9).ceil().clamp(0.0, 12.0) as usize);
        let values = (0..8).map(move |i| (first + f64::from(i)) * step);
        values
            .filter(move |value| *value <= self.range.1)
            .map(move |value| (value, format!("{value:.decimals$}")))
    }
}

struct Curve<'a> {
    entrant: &'a Entrant,
    runs: Vec<&'a Run>,
    colour: &'static str,
    dashes: &'static str,
    /// At each of the figure's times.
    arrivals: Vec<Median>,
}

impl Curve<'_> {
    /// A planner that stops at its first plan is shown as a point with error bars.
    fn is_point(&self) -> bool {
        self.entrant.planner == "rrt-connect"
    }

    fn last(&self) -> Median {
        Median::of(self.runs.iter().map(|run| run.arrival()))
    }

    fn stroke(&self) -> String {
        format!(r#"fill="none" stroke="{}" stroke-dasharray="{}""#, self.colour, self.dashes)
    }
}

struct Figure {
    svg: String,
    times: Vec<f64>,
    /// Over the decimal logarithm of the planning time.
    time: Axis,
    success: Axis,
    arrival: Axis,
}

pub fn svg(experiment: &Experiment) -> Result<String, fmt::Error> {
    let end = experiment.seconds().max(1e-5);
    let soonest = experiment.runs().map(|run| run.first().0).fold(end / 10.0, f64::min);
    let first_decade = soonest.log10().floor().max(-6.0);
    let times = log_spaced(10_f64.powf(first_decade), end, STEPS_PER_DECADE);
    let curves = curves(experiment, &times);
    let mut figure = Figure {
        svg: String::new(),
        times,
        time: Axis { range: (first_decade, end.log10()), pixels: SIDES },
        success: Axis { range: (-4.0, 104.0), pixels: SUCCESS },
        arrival: Axis { range: arrival_range(&curves), pixels: ARRIVAL },
    };
    let height = (ARRIVAL.0 + 50.0).max(SUCCESS.1 + LEGEND_ROW * (curves.len() + 5) as f64);
    figure.frame(experiment, height)?;
    curves.iter().filter(|curve| !curve.is_point()).try_for_each(|curve| figure.band(curve))?;
    // The first entrant is drawn last, on top.
    curves.iter().rev().try_for_each(|curve| figure.curve(curve))?;
    figure.legend(&curves)?;
    Ok(figure.svg + "</svg>\n")
}

fn curves<'a>(experiment: &'a Experiment, times: &[f64]) -> Vec<Curve<'a>> {
    let (mut planners, mut curves) = (KNOWN.to_vec(), Vec::<Curve<'_>>::new());
    for (entrant, runs) in experiment.series() {
        let index = planners.iter().position(|name| *name == entrant.planner).unwrap_or_else(|| {
            planners.push(&entrant.planner);
            planners.len() - 1
        });
        let bound = experiment.setup.time_bounds.iter().position(|bound| Some(*bound) == entrant.time_bound);
        let (colour, dashes) = (COLOURS[index % COLOURS.len()], DASHES[bound.unwrap_or(0) % DASHES.len()]);
        let arrivals =
            times.iter().map(|time| Median::of(runs.iter().map(|run| run.arrival_after(*time)))).collect();
        curves.push(Curve { entrant, runs, colour, dashes, arrivals });
    }
    curves
}

/// From the best arrival to the highest median, with a margin. Early medians far above the final ones
/// are left off, or they would flatten the rest.
fn arrival_range(curves: &[Curve<'_>]) -> (f64, f64) {
    let finals = curves.iter().flat_map(|curve| &curve.runs).map(|run| run.arrival());
    let Some(low) = finals.filter(|t| t.is_finite()).reduce(f64::min) else { return (0.0, 1.0) };
    let highest =
        |medians: Vec<Median>| medians.iter().map(|m| m.value).filter(|t| t.is_finite()).fold(low, f64::max);
    let last = highest(curves.iter().map(Curve::last).collect());
    let lines = curves.iter().filter(|curve| !curve.is_point()).flat_map(|curve| curve.arrivals.clone());
    let high = highest(lines.collect()).clamp(last, last + (last - low).max(low.abs()));
    let span = (high - low).max(1e-2).max(1e-9 * low.abs());
    (low - 0.05 * span, low + 1.15 * span)
}

impl Figure {
    fn x(&self, seconds: f64) -> f64 {
        self.time.at(seconds.log10())
    }

    fn text(&mut self, (x, y): (f64, f64), attributes: &str, text: &str) -> fmt::Result {
        writeln!(self.svg, r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{}</text>"#, escaped(text))
    }

    fn path(&mut self, points: impl IntoIterator<Item = (f64, f64)>, attributes: &str) -> fmt::Result {
        let points: Vec<_> = points.into_iter().map(|(x, y)| format!("{x:.1},{y:.1}")).collect();
        if points.is_empty() {
            Ok(())
        } else {
            writeln!(self.svg, r#"<path d="M{}" {attributes}/>"#, points.join(" "))
        }
    }

    /// The corners of a step function that has each pixel height from its time on.
    fn steps(&self, heights: impl Iterator<Item = Option<f64>>) -> Vec<(f64, f64)> {
        let mut corners: Vec<(f64, f64)> = Vec::new();
        for (x, y) in self.times.iter().zip(heights).filter_map(|(time, y)| Some((self.x(*time), y?))) {
            match corners.last() {
                None => corners.push((x, y)),
                Some(&(_, old)) if (old - y).abs() >= 0.05 => corners.extend([(x, old), (x, y)]),
                Some(_) => {}
            }
        }
        corners.extend(corners.last().map(|(_, y)| (SIDES.1, *y)));
        corners
    }

    fn frame(&mut self, experiment: &Experiment, height: f64) -> fmt::Result {
        const GRID: &str = r##"stroke="#e2e2e2""##;
        const CENTRED: &str = r#"text-anchor="middle""#;
        let name = &experiment.setup.scene;
        writeln!(
            self.svg,
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" height="{height}" font-family="sans-serif" font-size="12" fill="#222">"##
        )?;
        writeln!(
            self.svg,
            r#"<title>{}</title><rect width="100%" height="100%" fill="white"/>"#,
            escaped(name)
        )?;
        self.text((SIDES.0, 26.0), r#"font-size="16" font-weight="bold""#, name)?;
        self.text((SIDES.0, 46.0), "", &experiment.protocol())?;
        self.text((SIDES.0.midpoint(SIDES.1), ARRIVAL.0 + 38.0), CENTRED, "Planning time")?;
        let decades = self.time.range.0 as i32..=(self.time.range.1 + 1e-9).floor() as i32;
        for decade in decades.clone() {
            let (unit, power) =
                [("s", 0), ("ms", -3)].into_iter().find(|unit| decade >= unit.1).unwrap_or(("µs", -6));
            let label = format!("{} {unit}", 10_u64.pow((decade - power) as u32));
            self.text((self.time.at(decade.into()), ARRIVAL.0 + 18.0), CENTRED, &label)?;
        }
        for (axis, label) in [(self.success, "Solved (%)"), (self.arrival, "Median arrival (s)")] {
            let ((bottom, top), (left, right)) = (axis.pixels, SIDES);
            for x in decades.clone().map(|decade| self.time.at(decade.into())).collect::<Vec<_>>() {
                self.path([(x, bottom), (x, top)], GRID)?;
            }
            for (y, label) in axis.ticks().map(|(value, label)| (axis.at(value), label)) {
                self.path([(left, y), (right, y)], GRID)?;
                self.text((left - 6.0, y + 4.0), r#"text-anchor="end""#, &label)?;
            }
            let corners = [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)];
            self.path(corners, r##"fill="none" stroke="#888""##)?;
            self.text(
                (-bottom.midpoint(top), 20.0),
                &format!(r#"{CENTRED} transform="rotate(-90)""#),
                label,
            )?;
        }
        Ok(())
    }

    /// The confidence interval, wherever the median is finite.
    fn band(&mut self, curve: &Curve<'_>) -> fmt::Result {
        let intervals =
            || curve.arrivals.iter().map(|median| median.interval.filter(|_| median.value.is_finite()));
        let lower = self.steps(intervals().map(|interval| Some(self.arrival.at(interval?.0))));
        let upper = self.steps(intervals().map(|interval| Some(self.arrival.at(interval?.1))));
        self.path(
            lower.into_iter().chain(upper.into_iter().rev()),
            &format!(r#"fill="{}" opacity="0.15""#, curve.colour),
        )
    }

    fn curve(&mut self, curve: &Curve<'_>) -> fmt::Result {
        let line = format!(r#"{} stroke-width="2""#, curve.stroke());
        let solved = |time: &f64| curve.runs.iter().filter(|run| run.first().0 <= *time).count();
        let rates = self.times.iter().map(|time| 100.0 * solved(time) as f64 / curve.runs.len() as f64);
        self.path(self.steps(rates.map(|rate| Some(self.success.at(rate)))), &line)?;
        if !curve.is_point() {
            let medians = curve
                .arrivals
                .iter()
                .map(|m| (m.value <= self.arrival.range.1).then(|| self.arrival.at(m.value)));
            return self.path(self.steps(medians), &line);
        }
        let (seconds, arrival) = (Median::of(curve.runs.iter().map(|run| run.first().0)), curve.last());
        if arrival.value.is_finite() {
            let (x, y) = (self.x(seconds.value), self.arrival.at(arrival.value));
            let bar = format!(r#"{} stroke-width="1.5""#, curve.stroke());
            if let Some((when, what)) = seconds.interval.zip(arrival.interval) {
                self.path([(self.x(when.0), y), (self.x(when.1), y)], &bar)?;
                self.path([(x, self.arrival.at(what.0)), (x, self.arrival.at(what.1))], &bar)?;
            }
            self.marker((x, y), curve)?;
        }
        Ok(())
    }

    /// Error bars can be too short to show their dashes, so each time bound has a shape too.
    fn marker(&mut self, (x, y): (f64, f64), curve: &Curve<'_>) -> fmt::Result {
        let corners = [24, 4, 3, 5, 6][DASHES.iter().position(|dashes| *dashes == curve.dashes).unwrap_or(0)];
        let radius = 4.0 + 6.0 / f64::from(corners);
        let angles = (0..corners).map(|i| std::f64::consts::TAU * f64::from(i) / f64::from(corners));
        self.path(
            angles.map(|a| (x + radius * a.sin(), y - radius * a.cos())),
            &format!(r#"fill="{}""#, curve.colour),
        )
    }

    fn legend(&mut self, curves: &[Curve<'_>]) -> fmt::Result {
        let mut y = SUCCESS.1 + 8.0;
        for curve in curves {
            self.path([(LEGEND, y), (LEGEND + 30.0, y)], &format!(r#"{} stroke-width="2""#, curve.stroke()))?;
            if curve.is_point() {
                self.marker((LEGEND + 15.0, y), curve)?;
            }
            let bound = curve.entrant.time_bound.map(|bound| format!(", t ≤ {bound} s")).unwrap_or_default();
            let fails = if curve.last().value.is_finite() { "" } else { " (median ∞)" };
            self.text((LEGEND + 36.0, y + 4.0), "", &format!("{}{bound}{fails}", curve.entrant.planner))?;
            y += LEGEND_ROW;
        }
        for note in ["Shade and bars: 95% confidence interval.", "A run with no plan counts as infinite."] {
            y += 16.0;
            self.text((LEGEND, y), r##"fill="#666""##, note)?;
        }
        Ok(())
    }
}

fn escaped(text: &str) -> String {
    one_line(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_infinity_is_at_the_edge() {
        let axis = |range| Axis { range, pixels: (100.0, 0.0) };
        let labels = |range| axis(range).ticks().map(|tick| tick.1).collect::<Vec<_>>().join(" ");
        assert_eq!(labels((-4.0, 104.0)), "0 20 40 60 80 100");
        assert_eq!(labels((2.98, 3.21)), "3.00 3.05 3.10 3.15 3.20");
        assert_eq!([1.5, f64::INFINITY].map(|value| axis((1.0, 3.0)).at(value)), [75.0, 0.0]);
    }
}
