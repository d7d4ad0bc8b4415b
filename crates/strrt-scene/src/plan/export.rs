//! A robot's part of a plan, in the forms that plotting tools and controllers take.

use std::fmt::Write;

use spacetime_core::Trajectory;
use strrt_tasks::{Event, PlanStatus, RobotPlan};

use super::result::Plan;
use crate::read::{EVENT_COLUMNS, as_text};
use strrt_tasks::error::{Error, Result, unknown};

const MOST_SAMPLES: f64 = 2e6;
/// The share of a plan's greatest acceleration by which it may change at a knot, and count as continuous.
const NO_JUMP: f64 = 1e-3;
/// Less acceleration than this is the rounding of a plan's positions.
const NO_ACCELERATION: f64 = 1e-8;
const NANOSECONDS: i64 = 1_000_000_000;

/// One robot's trajectory, ready to be written for other tools.
///
/// ```
/// use spacetime_core::Trajectory;
/// use strrt_scene::{Plan, RobotPlan};
///
/// let plan = Plan::new([RobotPlan::new("cart", ["x"], Trajectory::new([0.0, 1.0], [[0.0], [2.0]])?)]);
/// assert_eq!(plan.export(None)?.to_csv(), "time,x\n0.0,0.0\n1.0,2.0\n");
/// assert_eq!(plan.export(None)?.at_rate(2.0)?.to_csv(), "time,x\n0.0,0.0\n0.5,1.0\n1.0,2.0\n");
/// # Ok::<(), strrt_scene::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Export<'a> {
    robot: &'a RobotPlan,
    /// When the plan's first robot starts. All robots count from it, so that they stay in step.
    begin: f64,
    /// The rate in hertz, and the trajectory sampled at it.
    sampled: Option<(f64, Trajectory)>,
    /// Whether a ROS message says when the plan starts.
    is_stamped: bool,
    /// Whether the plan's acceleration is continuous, as under a jerk limit.
    has_accelerations: bool,
}

impl Plan {
    /// The trajectory of the robot of this name, or of the only one. Every knot is kept, so the
    /// exported curve is the proven one.
    pub fn export(&self, robot: Option<&str>) -> Result<Export<'_>> {
        let names = self.robots.iter().map(RobotPlan::name);
        let robot = match (robot, &self.robots[..]) {
            (_, all) if all.is_empty() || self.status != PlanStatus::Solved => {
                return Err(Error::new(format!(
                    "has no trajectory to export; its status is {}",
                    self.status
                )));
            }
            (Some(name), all) => {
                all.iter().find(|robot| robot.name() == name).ok_or_else(|| unknown("robot", name, names))?
            }
            (None, [only]) => only,
            (None, _) => {
                let names = names.collect::<Vec<_>>().join(", ");
                return Err(Error::new(format!("moves several robots; name one of {names}")));
            }
        };
        let begin =
            self.robots.iter().map(|robot| robot.trajectory().start_time()).fold(f64::INFINITY, f64::min);
        Ok(Export {
            robot,
            begin,
            sampled: None,
            is_stamped: false,
            has_accelerations: is_smooth(robot.trajectory()),
        })
    }
}

impl Export<'_> {
    /// Evenly spaced samples in place of the knots, up to the first one at or after the arrival.
    /// Each lies on the proven curve, but what joins them is another curve, which is not proven.
    pub fn at_rate(self, hertz: f64) -> Result<Self> {
        let curve = self.robot.trajectory();
        let steps = ((curve.end_time() - self.begin) * hertz).ceil();
        if !((1e-6..=1e6).contains(&hertz) && steps <= MOST_SAMPLES) {
            let why =
                format!("{hertz} Hz is not a rate from 1e-6 to 1e6 that gives at most {MOST_SAMPLES} rows");
            return Err(Error::new(why));
        }
        let times: Vec<_> = (0..=steps as u32).map(|i| self.begin + f64::from(i) / hertz).collect();
        let mut sampled = Trajectory::new(&times[..], times.iter().map(|t| curve.sample(*t)))?;
        if curve.velocities().is_some() {
            sampled = sampled.with_velocities(times.iter().map(|t| curve.sample_velocity(*t)))?;
        }
        Ok(Self { sampled: Some((hertz, sampled)), ..self })
    }

    /// Puts the plan's start time in the header of [`Export::to_ros`], so that a controller starts it then and
    /// not on receipt. Fails unless that time is after 0 and within what a ROS time can say.
    pub fn stamped(self) -> Result<Self> {
        if !(1e-9..f64::from(i32::MAX)).contains(&self.begin) {
            let why = format!(
                "the plan starts at t={}, but a stamp must be after 0, which means \"now\", and before 2038",
                self.begin
            );
            return Err(Error::new(why).hint("give the scene's times on the controller's clock"));
        }
        Ok(Self { is_stamped: true, ..self })
    }

    /// How a controller that is sent [`Export::to_ros`] may move otherwise than the plan does.
    pub fn ros_warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if self.begin != 0.0 && !self.is_stamped {
            warnings.push(format!(
                "the plan starts at t={}, but a controller starts a message without a stamp on receipt, which is \
                 another plan; send it at that time, or use --stamp start",
                self.begin
            ));
        }
        if self.robot.trajectory().velocities().is_none() {
            warnings.push(
                "the plan has no velocities: its speed jumps at each knot, which no motor can follow, and a \
                 controller that smooths it leaves the proven curve; plan with `max_acceleration`"
                    .to_owned(),
            );
        }
        warnings
    }

    /// A table with the columns `time`, each joint and, for a spline, each `JOINT_velocity`; where the
    /// acceleration is continuous, each `JOINT_acceleration` too. Times are on the scene's clock. A scene reads it back as a `trajectory`. A name that a spreadsheet
    /// would take for a formula or a number is led by an apostrophe.
    ///
    /// A robot that picks has three more: `event`, such as `attach cup`, with `event_begin` and `event_end`. They are
    /// filled in the first row at or after an event's beginning; several in one row are joined by semicolons.
    pub fn to_csv(&self) -> String {
        let (names, curve, mut events) = (self.joint_names(), self.curve(), self.robot.events());
        let orders = [("velocity", curve.velocities().is_some()), ("acceleration", self.has_accelerations)];
        let orders = orders.into_iter().filter(|order| order.1);
        let rates = orders.flat_map(|(order, _)| names.iter().map(move |name| format!("{name}_{order}")));
        let cues = if events.is_empty() { 0 } else { EVENT_COLUMNS.len() };
        let header = ["time".to_owned()].into_iter().chain(names.iter().cloned()).chain(rates);
        let header = header.chain(EVENT_COLUMNS.map(String::from).into_iter().take(cues));
        let rows = self.rows().map(|(t, q, v, a)| {
            let begun = events.iter().take_while(|event| event.begin() <= t || t == curve.end_time()).count();
            let due = events.split_off(..begun).unwrap_or_default();
            let joined = |cell: fn(&Event) -> String| Vec::from_iter(due.iter().map(cell)).join("; ");
            let cells = [
                joined(|event| format!("{} {}", event.action(), event.part())),
                joined(|event| number(&event.begin())),
                joined(|event| number(&event.end())),
            ];
            [t].iter().chain(q).chain(v).chain(&a).map(number).chain(cells.into_iter().take(cues)).collect()
        });
        table([header.map(|name| as_text(&name)).collect()].into_iter().chain(rows))
    }

    /// The cues for the robot's gripper, as a table with the columns `action`, `part`, `begin` and `end` on the
    /// scene's clock, and `begin_from_start` and `end_from_start` on that of [`Export::to_ros`].
    pub fn events_to_csv(&self) -> String {
        let header = ["action", "part", "begin", "end", "begin_from_start", "end_from_start"];
        let rows = self.robot.events().iter().map(|event| {
            let times = [event.begin(), event.end(), event.begin() - self.begin, event.end() - self.begin];
            [event.action().to_string(), as_text(event.part())]
                .into_iter()
                .chain(times.iter().map(number))
                .collect()
        });
        table([header.map(String::from).into()].into_iter().chain(rows))
    }

    /// YAML in the shape of ROS 2's `trajectory_msgs/JointTrajectory`. Times count from the start of
    /// the plan, to the nanosecond. It has accelerations only where they are continuous: a controller joins those
    /// by quintics, which are then the plan's own cubics. The message has no place for a gripper's events, so they are comments above it.
    /// Fails for a plan that is longer than such a message can say.
    pub fn to_ros(&self) -> Result<String> {
        if self.curve().end_time() - self.begin >= f64::from(i32::MAX) {
            return Err(Error::new("lasts longer than a ROS duration can say"));
        }
        let joined = if self.curve().velocities().is_some() { "cubic splines" } else { "straight lines" };
        let mut text = match self.sampled {
            Some((hertz, _)) => {
                format!("# Samples at {hertz} Hz. What joins them is not proven collision-free.\n")
            }
            None => format!("# Every knot of the plan. Joined by {joined}, they give the planned curve.\n"),
        };
        for event in self.robot.events() {
            let [begin, end] = [event.begin(), event.end()].map(|t| number(&(t - self.begin)));
            let (action, part) = (event.action(), serde_json::Value::from(event.part()));
            let _ = writeln!(
                text,
                "# event: {{action: {action}, part: {part}, begin_from_start: {begin}, end_from_start: {end}}}"
            );
        }
        let names = serde_json::Value::from(self.joint_names());
        let stamp = if self.is_stamped { self.begin } else { 0.0 };
        let stamp = ros_time(stamp as i64 * NANOSECONDS + (stamp.fract() * 1e9).round() as i64);
        let _ = write!(text, "header:\n  stamp: {stamp}\n  frame_id: ''\njoint_names: {names}\npoints:\n");
        let list = |values: &[f64]| values.iter().map(number).collect::<Vec<_>>().join(", ");
        let mut previous = -1;
        for (t, q, v, a) in self.rows() {
            // A controller refuses times that do not rise.
            let nanoseconds = (((t - self.begin) * 1e9).round() as i64).max(previous + 1);

            previous = nanoseconds;
            let _ = writeln!(text, "  - positions: [{}]", list(q));
            if !v.is_empty() {
                let _ = writeln!(text, "    velocities: [{}]", list(v));
            }
            if !a.is_empty() {
                let _ = writeln!(text, "    accelerations: [{}]", list(&a));
            }
            let _ = writeln!(text, "    time_from_start: {}", ros_time(nanoseconds));
        }
        Ok(text)
    }

    fn curve(&self) -> &Trajectory {
        self.sampled.as_ref().map_or(self.robot.trajectory(), |(_, sampled)| sampled)
    }

    fn rows(&self) -> impl Iterator<Item = (f64, &[f64], &[f64], Vec<f64>)> {
        let motion = self.curve().motion();
        let row = move |(k, t): (usize, &f64)| {
            let a = if self.has_accelerations {
                let sampled = self.robot.trajectory().sample_acceleration(*t);
                sampled.into_iter().map(|a| if a.abs() < NO_ACCELERATION { 0.0 } else { a }).collect()
            } else {
                Vec::new()
            };
            (*t, motion.knot(k), motion.knot_velocity(k).unwrap_or_default(), a)
        };
        motion.times().iter().enumerate().map(row)
    }

    fn joint_names(&self) -> Vec<String> {
        match self.robot.joint_names() {
            [] => (1..=self.curve().dimension()).map(|i| format!("q{i}")).collect(),
            names => names.to_vec(),
        }
    }
}

/// Whether a curve accelerates, but never all at once after its start.
fn is_smooth(curve: &Trajectory) -> bool {
    let (mut most, mut jump) = (0.0f64, 0.0f64);
    for t in &curve.times()[1..] {
        for (before, after) in
            curve.sample_acceleration(t.next_down()).iter().zip(curve.sample_acceleration(*t))
        {
            (most, jump) = (most.max(before.abs()), jump.max((after - before).abs()));
        }
    }
    jump < NO_JUMP * most
}

fn table(rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut table = csv::Writer::from_writer(Vec::new());
    for row in rows {
        table.write_record(row).expect("rows are of one length, and memory takes every write");
    }
    String::from_utf8(table.into_inner().expect("memory takes every write")).expect("cells are UTF-8")
}

fn ros_time(nanoseconds: i64) -> String {
    format!("{{sec: {}, nanosec: {}}}", nanoseconds / NANOSECONDS, nanoseconds % NANOSECONDS)
}

/// Reads back exactly, and as a real number in every YAML reader: with a point, and no exponent.
fn number(value: &f64) -> String {
    if value.fract() == 0.0 { format!("{value:.1}") } else { value.to_string() }
}
