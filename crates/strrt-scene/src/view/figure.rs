//! Space against time for a ball on a line, as SVG: obstacles, cones, trees and the solution.

use spacetime_core::{Problem, Target, Trajectory};
use strrt_tasks::{Body, CellRobot as SceneRobot};

use super::subject::{View, trajectory_of};

const WIDTH: f64 = 760.0;
const HEIGHT: f64 = 520.0;
/// The edges of the plot within the picture.
const LEFT: f64 = 64.0;
const RIGHT: f64 = 580.0;
const TOP: f64 = 36.0;
const BOTTOM: f64 = 468.0;

const INK: &str = "#1c2430";
const OBSTACLE: &str = "#4b5563";
const START: &str = "#1f6fb5";
const GOAL: &str = "#c4363d";
const SOLUTION: &str = "#f29100";
/// How many straight lines stand for one piece of a spline.
const SPLINE_STEPS: usize = 16;

/// A place, and a time.
type Point = (f64, f64);

struct Figure {
    space: (f64, f64),
    time: (f64, f64),
    svg: String,
    /// Each entry's label, and its symbol about the origin.
    legend: Vec<(&'static str, String)>,
}

pub fn draw(view: &View) -> String {
    let robots = view.scene.robots();
    let found =
        view.search.as_ref().and_then(|search| search.solution.as_ref()).filter(|_| view.plan.is_none());
    let planned =
        robots.iter().filter_map(|robot| Some((robot.problem()?, trajectory_of(robot, view.plan).or(found))));
    let planned: Vec<_> = planned.collect();
    let (space, time) = (space_range(robots), time_range(view, &planned));
    let mut figure = Figure { space, time, svg: String::new(), legend: Vec::new() };

    if let [(problem, solution)] = planned[..] {
        figure.cones(problem, solution);
    }
    // The trees and the solution are of a ball's centre, which stays a radius away.
    let margin = robots.iter().filter(|robot| robot.problem().is_some()).map(radius).reduce(f64::min);
    for obstacle in view.scene.ball_obstacles() {
        let half = obstacle.radius().or_else(|| Some(obstacle.size()?[0] / 2.0)).unwrap_or_default();
        for span in obstacle.active_spans() {
            figure.obstacle(obstacle.name(), obstacle.motion(), *span, half, margin.unwrap_or_default());
        }
    }
    for robot in robots {
        if let Some(known) = robot.trajectory() {
            figure.obstacle(robot.name(), known, time, radius(robot), margin.unwrap_or_default());
        }
    }
    planned.iter().for_each(|(problem, _)| figure.goal(problem));
    figure.trees(view);
    planned.iter().for_each(|(problem, solution)| figure.solution(problem, *solution));
    figure.finish(view)
}

fn radius(robot: &SceneRobot) -> f64 {
    if let Body::Ball { radius, .. } = robot.body() { *radius } else { 0.0 }
}

/// The least and the greatest finite value, made to differ.
fn extent(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let finite = values.into_iter().filter(|value| value.is_finite());
    let (low, high) = finite.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
    if high - low > 1e-9 * low.abs().max(1.0) { (low, high) } else { (low, low + 1.0) }
}

fn space_range(robots: &[SceneRobot]) -> (f64, f64) {
    let bounds = robots.iter().filter_map(|robot| match robot.body() {
        Body::Ball { bounds, .. } => bounds.first(),
        _ => None,
    });
    extent(bounds.flat_map(|range| [range.lower(), range.upper()]))
}

/// Up to the arrival; without one, up to the last thing that happens.
fn time_range(view: &View, planned: &[(&Problem, Option<&Trajectory>)]) -> (f64, f64) {
    let mut times: Vec<_> = planned.iter().map(|(problem, _)| problem.start().t()).collect();
    let begin = times.iter().copied().reduce(f64::min).unwrap_or(f64::NEG_INFINITY);
    times.extend(planned.iter().filter_map(|(_, solution)| solution.map(Trajectory::end_time)));
    times.extend(view.plan.and_then(|plan| view.scene.check(plan).ok()??.time()));
    if planned.iter().all(|(_, solution)| solution.is_none()) {
        let known = view.scene.robots().iter().filter_map(SceneRobot::trajectory);
        let obstacles = view.scene.ball_obstacles();
        let motions = known.chain(obstacles.iter().map(|obstacle| obstacle.motion()));
        times.extend(motions.flat_map(|motion| [motion.start_time(), motion.end_time()]));
        times.extend(obstacles.iter().flat_map(|o| o.active_spans()).flat_map(|(from, to)| [*from, *to]));
        times.extend(
            planned.iter().flat_map(|(problem, _)| [problem.goal().earliest(), problem.goal().latest()]),
        );
        times.extend(view.search.iter().flat_map(|search| &search.nodes).map(|node| node.state.t()));
    }
    let (low, high) = extent(times.into_iter().filter(|t| *t >= begin));
    (low - 0.03 * (high - low), high + 0.1 * (high - low))
}

/// The stretches of the line that meet the goal.
fn targets(problem: &Problem) -> Vec<(f64, f64)> {
    match problem.goal().target() {
        Target::Configurations(all) => all.iter().map(|q| (q[0], q[0])).collect(),
        Target::Region { lower, upper } => vec![(lower[0], upper[0])],
        _ => Vec::new(),
    }
}

/// A motion between two times, as the corners of a line.
fn corners(motion: &Trajectory, from: f64, to: f64) -> Vec<Point> {
    let steps = if motion.velocities().is_some() { SPLINE_STEPS } else { 1 };
    let pieces = motion.times().windows(2);
    let within = pieces
        .flat_map(|ends| (0..steps).map(move |i| ends[0] + (ends[1] - ends[0]) * i as f64 / steps as f64));
    let within = within.chain([motion.end_time()]).filter(|t| from < *t && *t < to);
    [from].into_iter().chain(within).chain([to]).map(|t| (motion.sample(t)[0], t)).collect()
}

/// Round values within a range, with their labels.
fn ticks((low, high): (f64, f64)) -> impl Iterator<Item = (f64, String)> {
    let rough = (high - low) / 7.0;
    let unit = 10f64.powf(rough.log10().floor());
    let step =
        [1.0, 2.0, 5.0].map(|k| k * unit).into_iter().find(|step| *step >= rough).unwrap_or(10.0 * unit);
    let decimals = (-step.log10()).ceil().max(0.0) as usize;
    let all = (0..=8).map(move |i| ((low / step).ceil() + f64::from(i)) * step + 0.0);
    all.filter(move |value| *value <= high + 1e-6 * step)
        .map(move |value| (value, format!("{value:.decimals$}")))
}

/// As XML text. Characters that XML cannot hold are replaced.
fn escaped(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), "\u{fffd}");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

impl Figure {
    fn place(&self, (q, t): Point) -> Point {
        let share = |value: f64, (low, high): (f64, f64)| (value - low) / (high - low);
        (LEFT + (RIGHT - LEFT) * share(q, self.space), BOTTOM - (BOTTOM - TOP) * share(t, self.time))
    }

    fn line(&self, points: impl IntoIterator<Item = Point>) -> String {
        let places = points.into_iter().map(|point| self.place(point)).enumerate();
        places.map(|(i, (x, y))| format!("{}{x:.1} {y:.1}", if i == 0 { 'M' } else { 'L' })).collect()
    }

    /// Draws `path`, and gives its style an entry in the legend.
    fn add(&mut self, label: &'static str, path: &str, style: &str, title: &str) {
        let title = escaped(if title.is_empty() { label } else { title });
        self.svg += &format!("<path d=\"{path}\" {style}><title>{title}</title></path>\n");
        if !self.legend.iter().any(|(known, _)| *known == label) {
            let symbol = if path.ends_with('Z') { "M0 -7h24v14h-24Z" } else { "M0 0h24" };
            self.legend.push((label, format!("<path d=\"{symbol}\" {style}/>")));
        }
    }

    /// What can be reached from the start, and from where the goal can be reached by the arrival.
    fn cones(&mut self, problem: &Problem, solution: Option<&Trajectory>) {
        let space = problem.space();
        let speed = space.max_velocity()[0].min(space.max_speed().unwrap_or(f64::INFINITY));
        let (width, (first, last)) = (self.space.1 - self.space.0, self.time);
        let mut cone = |label, color: &str, (low, high): (f64, f64), tip: f64, edge: f64| {
            // Cut off where it has left the picture, so that no number grows without bound.
            let open = (speed * (edge - tip).abs()).min(width);
            let wide = tip + (edge - tip).signum() * open / speed;
            let (left, right) = (low - open, high + open);
            let outline = [(low, tip), (left, wide), (left, edge), (right, edge), (right, wide), (high, tip)];
            let style = format!(
                r#"fill="{color}" fill-opacity=".08" stroke="{color}" stroke-opacity=".55" stroke-dasharray="5 4""#
            );
            self.add(label, &(self.line(outline) + "Z"), &style, "");
        };
        let (start, beyond) = (problem.start(), 0.1 * (last - first));
        cone("Start cone", START, (start.q()[0], start.q()[0]), start.t(), last + beyond);
        let arrival = solution.map_or(problem.goal().latest(), Trajectory::end_time);
        if (first..=last).contains(&arrival) {
            targets(problem)
                .into_iter()
                .for_each(|target| cone("Goal cone", GOAL, target, arrival, first - beyond));
        }
    }

    fn obstacle(&mut self, name: &str, motion: &Trajectory, span: (f64, f64), half: f64, margin: f64) {
        let (from, to) = (span.0.max(self.time.0), span.1.min(self.time.1));
        if from > to {
            return;
        }
        let centre = corners(motion, from, to);
        let mut band = |label, half: f64, style: String| {
            let left = centre.iter().map(|(q, t)| (q - half, *t));
            let right = centre.iter().rev().map(|(q, t)| (q + half, *t));
            self.add(label, &(self.line(left.chain(right)) + "Z"), &style, name);
        };
        if margin > 0.0 {
            band("Within a radius", half + margin, format!(r#"fill="{OBSTACLE}" fill-opacity=".25""#));
        }
        band("Obstacle", half, format!(r#"fill="{OBSTACLE}" stroke="{OBSTACLE}" stroke-width=".5""#));
    }

    fn goal(&mut self, problem: &Problem) {
        let (from, to) =
            (problem.goal().earliest().max(self.time.0), problem.goal().latest().min(self.time.1));
        for (low, high) in targets(problem).into_iter().filter(|_| from <= to) {
            let path = match low == high {
                true => self.line([(low, from), (low, to)]),
                false => self.line([(low, from), (low, to), (high, to), (high, from)]) + "Z",
            };
            self.add(
                "Goal",
                &path,
                r##"fill="#1b8a5a" fill-opacity=".15" stroke="#1b8a5a" stroke-width="2.5""##,
                "",
            );
        }
    }

    fn trees(&mut self, view: &View) {
        let nodes = view.search.as_ref().map_or(&[][..], |search| &search.nodes);
        let at = |i: usize| (nodes[i].state.q()[0], nodes[i].state.t());
        for (label, color, from_start) in [("Start tree", START, true), ("Goal trees", GOAL, false)] {
            let own = (0..nodes.len()).filter(|i| nodes[*i].in_start_tree == from_start);
            let edges: String =
                own.clone().filter_map(|i| Some(self.line([at(nodes[i].parent?), at(i)]))).collect();
            let dots: String = own.map(|i| self.line([at(i)]) + "h.01").collect();
            if !dots.is_empty() {
                self.add(label, &edges, &format!(r#"fill="none" stroke="{color}" stroke-opacity=".75""#), "");
                self.add(label, &dots, &format!(r#"stroke="{color}" stroke-width="3.5""#), "");
            }
        }
    }

    fn solution(&mut self, problem: &Problem, solution: Option<&Trajectory>) {
        if let Some(solution) = solution {
            let path = self.line(corners(solution, solution.start_time(), solution.end_time()));
            self.svg += &format!("<path d=\"{path}\" fill=\"none\" stroke=\"#fff\" stroke-width=\"5.5\"/>\n");
            self.add(
                "Solution",
                &path,
                &format!(r#"fill="none" stroke="{SOLUTION}" stroke-width="3.5""#),
                "",
            );
        }
        let (x, y) = self.place((problem.start().q()[0], problem.start().t()));
        self.svg +=
            &format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"6\" fill=\"{START}\" stroke=\"#fff\"/>\n");
    }

    fn axes(&self) -> String {
        // Unix times would not fit beside the axis.
        let zero = if self.time.0.abs() > 1e5 { self.time.0.ceil() } else { 0.0 };
        let since = if zero == 0.0 { String::new() } else { format!(" since {zero}") };
        let mut svg = String::new();
        for (q, label) in ticks(self.space) {
            let x = self.place((q, 0.0)).0;
            svg += &format!(r#"<path d="M{x:.1} {BOTTOM}v5" stroke="{INK}"/>"#);
            svg += &format!(
                "<text x=\"{x:.1}\" y=\"{}\" text-anchor=\"middle\">{label}</text>\n",
                BOTTOM + 20.0
            );
        }
        for (t, label) in ticks((self.time.0 - zero, self.time.1 - zero)) {
            let y = self.place((0.0, t + zero)).1;
            svg += &format!(r#"<path d="M{LEFT} {y:.1}h-5" stroke="{INK}"/>"#);
            svg += &format!(
                "<text x=\"{}\" y=\"{:.1}\" text-anchor=\"end\">{label}</text>\n",
                LEFT - 9.0,
                y + 5.0
            );
        }
        let (across, up) = ((LEFT + RIGHT) / 2.0, (TOP + BOTTOM) / 2.0);
        svg += &format!(
            "<text x=\"{across}\" y=\"{}\" text-anchor=\"middle\">Position (m)</text>\n",
            HEIGHT - 10.0
        );
        svg + &format!(
            "<text transform=\"translate(18 {up}) rotate(-90)\" text-anchor=\"middle\">Time (s){since}</text>\n"
        )
    }

    fn finish(self, view: &View) -> String {
        let entries = self.legend.iter().zip(0..).map(|((label, symbol), row)| {
            let (x, y) = (RIGHT + 20.0, TOP + 12.0 + 26.0 * f64::from(row));
            format!("<g transform=\"translate({x} {y})\">{symbol}<text x=\"34\" y=\"5\">{label}</text></g>\n")
        });
        let (legend, axes, plot) = (entries.collect::<String>(), self.axes(), &self.svg);
        let frame = format!(r#"x="{LEFT}" y="{TOP}" width="{}" height="{}""#, RIGHT - LEFT, BOTTOM - TOP);
        let caption = view.search.as_ref().map_or("", |search| &search.caption);
        let (title, (low, high), (first, last)) = (escaped(&view.title), self.space, self.time);
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}" height="{HEIGHT}" font-family="Helvetica, Arial, sans-serif" font-size="14" fill="{INK}">
<title>{title}</title>
<rect width="{WIDTH}" height="{HEIGHT}" fill="#fff"/>
<clipPath id="plot"><rect {frame}/></clipPath>
<g clip-path="url(#plot)" stroke-linecap="round" stroke-linejoin="round">
{plot}</g>
<rect id="frame" {frame} fill="none" stroke="{INK}" data-range="{low} {high} {first} {last}"/>
<text x="{LEFT}" y="24">{caption}</text>
{axes}{legend}</svg>
"##
        )
    }
}
