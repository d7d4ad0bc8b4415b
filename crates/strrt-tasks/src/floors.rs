//! The standing world as a guide, for discs and for robots on a planar base.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use spacetime_core::{Space, Validity};
use strrt_collision::{BallObstacle, Obstacle, Robot, ShapeKind};
use strrt_planner::{Floor, Footprint};

use crate::body::Body;
use crate::cell::Cell;
use crate::error::Result;
use crate::job::Job;
use crate::robot::CellRobot;
use crate::stage::Stage;

const ALWAYS: [(f64, f64); 1] = [(f64::NEG_INFINITY, f64::INFINITY)];
/// A robot travels in its start's posture, unless one of this many others is at most this share as wide.
const POSTURES: usize = 32;
const NARROWER: f64 = 0.7;
/// A base is taken to have this share of the radius that its robot can sweep in turning.
const BASE_SHARE: f64 = 0.3;

/// For each robot to plan, its floor if it has one. Robots that are alike share theirs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Floors(Vec<Option<Arc<Floor>>>);

impl Floors {
    pub fn new(cell: &Cell) -> Result<Self> {
        let (members, mut floors) = (cell.members()?, Vec::<Option<Arc<Floor>>>::new());
        let has_walls = solids(cell).next().is_some() || balls(cell).next().is_some();
        let mut walls = None;
        for (k, (robot, job)) in members.iter().enumerate() {
            let floor = match members[..k].iter().position(|other| is_alike(*other, (robot, job))) {
                Some(other) => floors[other].clone(),
                None if has_walls && is_on_floor(robot.body()) => {
                    let walls = walls.get_or_insert_with(|| Arc::new(standing(cell))).clone();
                    let (space, robot) = (job.problem.space().clone(), (*robot).clone());
                    Some(Arc::new(Floor::new(space, move || footprint(walls.as_ref().as_ref()?, &robot))))
                }
                None => None,
            };
            floors.push(floor);
        }
        Ok(Self(floors))
    }

    pub fn of(&self, member: usize) -> Option<&Arc<Floor>> {
        self.0.get(member)?.as_ref()
    }

    pub fn has_any(&self) -> bool {
        self.0.iter().any(Option::is_some)
    }

    /// Whether the robot's way has proved too hard to find without.
    pub fn serves(&self, member: usize) -> bool {
        self.of(member).is_some_and(|floor| floor.has_served())
    }

    /// The same for two cells whose walls stand in the same places. It may miss a change of shape, which costs
    /// only guidance.
    pub fn layout(cell: &Cell) -> u64 {
        let mut hasher = DefaultHasher::new();
        let mut add = |name: &str, place: &[f64], points: usize| {
            (name, points).hash(&mut hasher);
            place.iter().for_each(|value| value.to_bits().hash(&mut hasher));
        };
        for obstacle in solids(cell) {
            let points = match obstacle.shape().kind() {
                ShapeKind::Points(cloud) => cloud.points().as_ptr().addr(),
                _ => 0,
            };
            add(obstacle.name(), obstacle.pose(0.0).to_matrix().as_slice(), points);
        }
        balls(cell).for_each(|obstacle| add(obstacle.name(), obstacle.motion().motion().knot(0), 0));
        hasher.finish()
    }
}

fn is_on_floor(body: &Body) -> bool {
    match body {
        Body::Urdf(robot) => robot.joint_names().first().is_some_and(|name| name == "base/x"),
        Body::Ball { bounds, .. } => bounds.len() == 2,
    }
}

fn is_alike((a, job): (&CellRobot, &Job), (b, other): (&CellRobot, &Job)) -> bool {
    let space = job.problem.space();
    space == other.problem.space()
        && match (a.body(), b.body()) {
            (Body::Ball { radius: a, .. }, Body::Ball { radius: b, .. }) => a == b,
            (Body::Urdf(a), Body::Urdf(b)) => {
                let q = job.problem.start().q();
                is_on_floor(&Body::Urdf(a.clone()))
                    && a.model().name() == b.model().name()
                    && a.link_poses(q) == b.link_poses(q)
            }
            _ => false,
        }
}

/// What stands for ever, and is known for sure.
fn solids(cell: &Cell) -> impl Iterator<Item = &Obstacle> {
    let stands = |obstacle: &&Obstacle| obstacle.stands() && obstacle.active_spans() == ALWAYS;
    cell.inventory.others.iter().filter(stands).filter(|obstacle| obstacle.uncertainty().is_none())
}

fn balls(cell: &Cell) -> impl Iterator<Item = &BallObstacle> {
    let stands =
        |obstacle: &&BallObstacle| obstacle.motion().times().len() == 1 && obstacle.active_spans() == ALWAYS;
    cell.ball_obstacles().iter().filter(stands).filter(|obstacle| obstacle.uncertainty().is_none())
}

fn standing(cell: &Cell) -> Option<Stage> {
    let mut stage = cell.vacant.clone();
    match &mut stage {
        Stage::Solids(world) => solids(cell).for_each(|obstacle| world.add_obstacle(obstacle.clone())),
        Stage::Balls(world) => balls(cell).try_for_each(|obstacle| world.add(obstacle.clone())).ok()?,
    }
    Some(stage)
}

fn footprint(walls: &Stage, robot: &CellRobot) -> Option<Footprint> {
    let (standing, problem) = (walls.checker(robot).ok()?.boxed(), robot.problem()?);
    let start = problem.start().q();
    let (posture, radius) = match robot.body() {
        Body::Ball { radius, .. } => (start.to_vec(), *radius),
        Body::Urdf(body) => {
            (narrow_posture(body, problem.space(), start, &*standing), BASE_SHARE * standing.levers()?[2])
        }
    };
    Some(Footprint { standing, posture, radius })
}

/// One that is free where the robot starts.
fn narrow_posture(robot: &Robot, space: &Space, start: &[f64], standing: &dyn Validity) -> Vec<f64> {
    let width = |q: &Vec<f64>| {
        let links = robot.link_poses(q);
        links
            .iter()
            .map(|link| (link.translation.vector - links[0].translation.vector).xy().norm())
            .fold(0.0, f64::max)
    };
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    let drawn = (0..POSTURES).map(|_| {
        let arm =
            space.coordinates()[3..].iter().map(|range| random.random_range(range.lower()..=range.upper()));
        Vec::from_iter(start[..3].iter().copied().chain(arm))
    });
    let most = NARROWER * width(&start.to_vec());
    let narrow = drawn.map(|q| (width(&q), q)).filter(|(width, q)| *width < most && standing.is_free(q, 0.0));
    narrow.min_by(|a, b| a.0.total_cmp(&b.0)).map_or_else(|| start.to_vec(), |(_, q)| q)
}
