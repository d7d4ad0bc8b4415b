use std::sync::Arc;

use spacetime_core::Trajectory;

use crate::body::{Body, KnownRobot};
use crate::index::memo::Memo;
use crate::leaving::Start;
use crate::names::Names;
use crate::presence::Presence;
use crate::robot::RobotData;
use crate::robot::chain::Chain;
use crate::shape::{LARGEST, size_of};
use crate::{Error, Obstacle, Payload, Robot, Uncertainty};

/// Obstacles and robots whose motions are known. Cloning is cheap, and a change to a world neither
/// reloads anything nor affects the checkers already made from it. A new checker keeps the index of the
/// meshes, clouds and standing obstacles that did not change.
///
/// The gap that a link must keep from another body is the first of these that applies: none, if the two
/// [may touch](World::allow_contact); what was last [set for the pair](World::set_pair_clearance); the
/// body's [own clearance](crate::ObstacleBuilder::clearance), or the greater of two; the world's. The
/// margin of an [uncertain](Uncertainty) body comes on top.
///
/// See the [crate documentation](crate) for an example.
#[derive(Clone, Debug, Default)]
pub struct World {
    pub(crate) bodies: Arc<Vec<Body>>,
    pub(crate) clearance: f64,
    pub(crate) allowed: Vec<Arc<[Names; 2]>>,
    /// Clearances for pairs, in the order given. A negative one is how deep the two may overlap.
    pub(crate) rules: Vec<(Arc<[Names; 2]>, f64)>,
    pub(crate) starts: Vec<Arc<Start>>,
    /// Each robot's index of standing obstacles.
    pub(crate) memo: Memo,
}

impl World {
    /// An empty world with no clearance.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the least gap to obstacles and other robots. It does not apply to self-collision.
    pub fn set_clearance(&mut self, clearance: f64) -> Result<(), Error> {
        self.clearance = size_of("clearance", clearance)?;
        Ok(())
    }

    /// Sets the least gap between each of `these` and each of `those`, named as in
    /// [`World::allow_contact`]. It does not apply to self-collision.
    pub fn set_pair_clearance(
        &mut self,
        these: impl IntoIterator<Item = impl Into<String>>,
        those: impl IntoIterator<Item = impl Into<String>>,
        clearance: f64,
    ) -> Result<(), Error> {
        let clearance = size_of("clearance", clearance)?;
        self.rules.push((Arc::new([Names::new(these), Names::new(those)]), clearance));
        Ok(())
    }

    /// Lets each of `parts` rest on each of `supports`, named as in [`World::allow_contact`]: the two need no
    /// clearance, and may overlap so far that a shift by `depth` metres would part them.
    ///
    /// [`Checker::first_contact`](crate::Checker::first_contact) finds every overlap that is 0.03 mm deeper
    /// than that. Planning finds every one that is deeper at all, and may be 0.1 mm stricter. Between concave
    /// meshes a lesser overlap can count too, unless a shift upwards or along a face's normal parts them.
    pub fn allow_resting(
        &mut self,
        parts: impl IntoIterator<Item = impl Into<String>>,
        supports: impl IntoIterator<Item = impl Into<String>>,
        depth: f64,
    ) -> Result<(), Error> {
        let depth = size_of("depth", depth)?.max(f64::from(f32::MIN_POSITIVE));
        self.rules.push((Arc::new([Names::new(parts), Names::new(supports)]), -depth));
        Ok(())
    }

    /// Adds an obstacle. Several may share a name.
    pub fn add_obstacle(&mut self, obstacle: Obstacle) {
        Arc::make_mut(&mut self.bodies).push(Body::Obstacle(obstacle));
    }

    /// Adds obstacles in place of all the obstacles and robots that have their names.
    pub fn replace_obstacles(&mut self, obstacles: impl IntoIterator<Item = Obstacle>) {
        let (obstacles, bodies) = (Vec::from_iter(obstacles), Arc::make_mut(&mut self.bodies));
        let names = Names::new(obstacles.iter().map(Obstacle::name));
        bodies.retain(|body| !names.has(body.name()));
        bodies.extend(obstacles.into_iter().map(Body::Obstacle));
    }

    /// Sets the uncertainty of every obstacle and robot of this name that is in the world now, and tells whether
    /// there was one. A robot's applies to its moving links and payloads: one that may run late by up to `d`
    /// seconds needs a cap of `d` times the speed of its fastest point.
    pub fn set_uncertainty(&mut self, name: &str, uncertainty: Uncertainty) -> bool {
        let named = Arc::make_mut(&mut self.bodies).iter_mut().filter(|body| body.name() == name);
        named.fold(false, |_, body| {
            body.set_uncertainty(uncertainty);
            true
        })
    }

    /// Lets `robot` leave a `start` that is inside the clearance at `time`, in place of any start given before.
    ///
    /// Each pair of a link and a body that is too close then, but more than 0.1 mm apart, may stay too close while
    /// its gap, less any [margin](Uncertainty), never shrinks by more than about 0.1 mm. Once the pair has regained
    /// its clearance it must keep it, as all others do throughout. So a motion may be free whose reverse is not.
    ///
    /// Fails unless the time is finite, and the start has a finite value for each coordinate.
    pub fn allow_leaving(&mut self, robot: &Robot, start: &[f64], time: f64) -> Result<(), Error> {
        Start::new(robot.name(), (start, time), robot.joint_names().len())?.replace_in(&mut self.starts);
        Ok(())
    }

    /// Adds a robot on a known trajectory. Fails unless that has the robot's coordinates.
    pub fn add_robot(&mut self, robot: Robot, trajectory: Trajectory) -> Result<(), Error> {
        self.add_robot_until(robot, trajectory, f64::INFINITY)
    }

    /// As [`World::add_robot`], for a robot that is gone after `gone_at`.
    pub fn add_robot_until(
        &mut self,
        robot: Robot,
        trajectory: Trajectory,
        gone_at: f64,
    ) -> Result<(), Error> {
        require_coordinates(&robot, &trajectory)?;
        let presence = Presence::new([(f64::NEG_INFINITY, gone_at)])?;
        self.add_known(KnownRobot::new(robot, trajectory, presence));
        Ok(())
    }

    /// Adds what a robot carries between two times of a known trajectory, as a body called `name`. The robot
    /// itself is not added, and its own checker leaves this body out.
    pub fn add_carried(
        &mut self,
        name: impl Into<String>,
        robot: &Robot,
        payload: Payload,
        trajectory: Trajectory,
        span: (f64, f64),
    ) -> Result<(), Error> {
        require_coordinates(robot, &trajectory)?;
        let (parts, payloads) = (vec![robot.0.placed(&payload)?], vec![payload]);
        let robot = Robot(Arc::new(RobotData { payloads, ..robot.0.with_only(parts) }));
        let presence = Presence::new([span])?;
        self.add_known(KnownRobot {
            alias: Some(name.into()),
            ..KnownRobot::new(robot, trajectory, presence)
        });
        Ok(())
    }

    /// Adds only those links of a robot that none of its coordinates move, for all time.
    ///
    /// A robot's own checker leaves these links out. So when robots are planned one after another,
    /// the earlier ones must keep off the fixed links of the later ones.
    pub fn add_fixed_links(&mut self, robot: &Robot) {
        let parts = Vec::from_iter(robot.0.parts.iter().filter(|part| part.is_fixed()).cloned());
        // A trajectory needs a coordinate, even where the robot has none.
        let chain = Chain { dimension: robot.0.chain.dimension.max(1), ..robot.0.chain.clone() };
        if let (Ok(trajectory), false) =
            (Trajectory::new([0.0], [vec![0.0; chain.dimension]]), parts.is_empty())
        {
            let robot = Robot(Arc::new(RobotData { chain, ..robot.0.with_only(parts) }));
            self.add_known(KnownRobot::new(robot, trajectory, Presence::always()));
        }
    }

    fn add_known(&mut self, known: KnownRobot) {
        Arc::make_mut(&mut self.bodies).push(Body::Robot(Arc::new(known)));
    }

    /// Removes every obstacle and robot of this name, and tells whether there was one.
    pub fn remove(&mut self, name: &str) -> bool {
        let before = self.bodies.len();
        Arc::make_mut(&mut self.bodies).retain(|body| body.name() != name);
        self.bodies.len() < before
    }

    /// Lets two things touch. Each is an obstacle's name, a robot's name (all of that robot), or
    /// `robot/link` for one link or payload. A name that matches nothing allows nothing.
    pub fn allow_contact(&mut self, a: impl Into<String>, b: impl Into<String>) {
        self.allowed.push(Arc::new([Names::new([a]), Names::new([b])]));
    }
}

fn require_coordinates(robot: &Robot, trajectory: &Trajectory) -> Result<(), Error> {
    let (given, needed) = (trajectory.dimension(), robot.joint_names().len());
    let why = if given != needed {
        format!("have {given} values, but `{}` has {needed} coordinates", robot.name())
    } else if let Some(far) = trajectory.positions().flatten().find(|x| x.abs() > LARGEST) {
        format!("{far} is too large for a joint's value")
    } else {
        return Ok(());
    };
    Err(Error::value("trajectory.positions", why))
}
