//! A Panda in a control loop, among spheres that change course unannounced: the replanner against planning afresh.

use std::time::{Duration, Instant};

use rand::{RngExt, SeedableRng};
use strrt::nalgebra::Vector3;
use strrt::scene::SceneBuilder;
use strrt::{
    Checker, CycleStatus, GoalSpec, Obstacle, ObstacleSpec, PlanOptions, ReplanOptions, Replanner, Robot,
    RobotSpec, Scene, Shape, ShapeSpec, Space, Termination, Trajectory, Validity, World,
};

use crate::worlds::{PANDA, Random, configuration, panda, wander};
use crate::{Result, percentile};

const EPISODES: u64 = 200;
const SPHERES: usize = 50;
const RADIUS: f64 = 0.05;
/// Seconds: a cycle, which is also the commitment; and an episode, after which the spheres stand still.
const PERIOD: f64 = 0.05;
const EPISODE: f64 = 15.0;
const BUDGET: Duration = Duration::from_millis(5);
const MAX_ACCELERATION: f64 = 8.0;
/// A sphere strays from its prediction at up to this speed, and by up to this distance.
const RATE: f64 = 0.1;
const CAP: f64 = 0.05;
/// It changes course at these intervals, which divide the seconds between a prediction's waypoints.
const SWERVE: f64 = 0.25;
const WAYPOINT: f64 = 0.5;
/// The start is free for this long, so that there is time to react.
const GRACE: f64 = 1.0;

/// What is known of a sphere's way, and how far it really is from that.
struct Sphere {
    course: Trajectory,
    offset: Trajectory,
}

impl Sphere {
    /// One that keeps clear of the robot's base, which cannot dodge.
    fn new(random: &mut Random) -> Result<Self> {
        let course = loop {
            let way = wander::<3>(random, 0.75, 0.4, 1 + (30.0 / WAYPOINT) as usize)?;
            let raised = Vec::from_iter(way.positions().map(|p| [p[0], p[1], p[2] + 0.4]));
            if !raised.iter().any(|p| p[0].hypot(p[1]) < 0.35 && (-0.15..0.7).contains(&p[2])) {
                let count = 1 + (EPISODE / WAYPOINT) as usize;
                break Trajectory::new(&way.times()[..count], &raised[..count])?;
            }
        };
        let times = Vec::from_iter((0..=(EPISODE / SWERVE) as u32).map(|k| SWERVE * f64::from(k)));
        let mut offset = Vector3::zeros();
        let offsets = times.iter().map(|_| {
            let heading = Vector3::from_fn(|_, _| random.random_range(-1.0..1.0)).normalize();
            offset = (offset + RATE * SWERVE * heading).cap_magnitude(CAP / 2.0);
            <[f64; 3]>::from(offset)
        });
        Ok(Self { course, offset: Trajectory::new(times.clone(), offsets)? })
    }

    /// The course at `times`, each with the offset of the time that `seen` gives for it.
    fn way(&self, times: Vec<f64>, seen: impl Fn(f64) -> f64) -> Result<Trajectory> {
        let at = |t: &f64| {
            let (course, offset) = (self.course.sample(*t), self.offset.sample(seen(*t)));
            [0, 1, 2].map(|i| course[i] + offset[i])
        };
        Ok(Trajectory::new(times.clone(), times.iter().map(at))?)
    }

    fn truth(&self) -> Result<Obstacle> {
        let way = self.way(self.offset.times().to_vec(), |t| t)?;
        Ok(Obstacle::builder("sphere", Shape::sphere(RADIUS)?).motion(way).build()?)
    }

    fn prediction(&self, now: f64) -> Result<Trajectory> {
        let later = self.course.times().iter().copied().filter(|t| *t > now - WAYPOINT);
        self.way(later.collect(), |_| now)
    }
}

struct Episode {
    spheres: Vec<Sphere>,
    truth: Checker,
    scene: Scene,
    start: Vec<f64>,
}

impl Episode {
    fn new(seed: u64, (robot, space): &(Robot, Space)) -> Result<Self> {
        let (random, mut world) = (&mut Random::seed_from_u64(seed), World::new());
        let spheres = (0..SPHERES).map(|_| Sphere::new(random)).collect::<Result<Vec<_>>>()?;
        let alone = world.checker(robot);
        spheres.iter().try_for_each(|sphere| sphere.truth().map(|truth| world.add_obstacle(truth)))?;
        let truth = world.checker(robot);
        world.set_clearance(2.0 * CAP)?;
        let roomy = world.checker(robot);
        let mut draw = |is_free: &dyn Fn(&[f64]) -> bool| {
            std::iter::repeat_with(|| configuration(space, random)).take(100_000).find(|q| is_free(q))
        };
        let start =
            draw(&|q| roomy.check(strrt::Motion::standing(q, 0.0, GRACE)).is_ok()).ok_or("no start")?;
        let goal = draw(&|q| alone.is_free(q, 0.0) && roomy.is_free(q, EPISODE)).ok_or("no goal")?;
        let arm = RobotSpec::urdf("panda", format!("{PANDA}/panda.urdf")).srdf(format!("{PANDA}/panda.srdf"));
        let arm = arm.lock("panda_finger_joint1", 0.04).max_acceleration([MAX_ACCELERATION]);
        let arm = arm.start(start.clone()).goal(GoalSpec::configuration(goal).hold(false));
        let ball = |k: usize| ObstacleSpec::new(k.to_string(), ShapeSpec::sphere(RADIUS)).at([9.0; 3]);
        let scene =
            (0..SPHERES).map(ball).fold(Scene::builder().robot(arm), SceneBuilder::obstacle).build()?;
        Ok(Self { spheres, truth, scene, start })
    }

    /// Follows what `cycle` returns, until the robot arrives or is hit.
    fn run(
        &self,
        tally: &mut Tally,
        mut cycle: impl FnMut(f64, Vec<Trajectory>) -> Result<Answer>,
    ) -> Result {
        let mut arrival = None;
        for now in (0..(EPISODE / PERIOD) as u32).map(|tick| PERIOD * f64::from(tick)) {
            let predictions =
                self.spheres.iter().map(|sphere| sphere.prediction(now)).collect::<Result<_>>()?;
            let began = Instant::now();
            let Answer { motion, proven, arrives } = cycle(now, predictions)?;
            tally.calls.push(began.elapsed().div_duration_f64(BUDGET));
            let touches =
                |from: f64, to: f64| self.truth.first_contact(motion.motion().during(from, to)).is_some();
            // A proven stretch ends at a contact with a margin, which may be a true one.
            let (from, to) = (proven.0.max(now), proven.1.min(EPISODE) - 1e-3);
            tally.false_proofs += usize::from(from < to && touches(from, to));
            let end = arrives.map_or(now + PERIOD, |t| t.clamp(now, now + PERIOD));
            if touches(now, end) {
                tally.hits += 1;
                break;
            } else if end < now + PERIOD {
                arrival = Some(end);
                break;
            }
        }
        tally.arrivals.push(arrival);
        Ok(())
    }

    fn replan(&self, seed: u64, tally: &mut Tally) -> Result {
        let options = ReplanOptions::default().commitment(PERIOD).planning(PlanOptions::default().seed(seed));
        let mut replanner = Replanner::new(&self.scene, options)?;
        self.run(tally, |now, predictions| {
            let cycle =
                replanner.update(now, |scene| seen(scene, now, predictions), &Termination::after(BUDGET))?;
            let is_proven = cycle.status != CycleStatus::Unproven;
            Ok(Answer {
                motion: cycle.robots[0].trajectory().clone(),
                proven: (now, if is_proven { cycle.proven_until } else { now }),
                arrives: cycle.arrival_time,
            })
        })
    }

    /// Plans from where the robot will be a cycle later, and keeps to the old plan if none is found.
    fn plan_afresh(&self, seed: u64, tally: &mut Tally) -> Result {
        let rest = Trajectory::new([0.0], [&self.start])?.with_velocities([vec![0.0; self.start.len()]])?;
        let (mut motion, mut arrives) = (rest, None::<f64>);
        self.run(tally, |now, predictions| {
            let (began, later, mut proven) = (Instant::now(), now + PERIOD, (now, now));
            let (q, v) = (motion.sample(later), motion.sample_velocity(later));
            let scene = seen(self.scene.edit(), now, predictions);
            let scene =
                scene.edit_robot("panda", |arm| arm.start(q).start_velocity(v).start_time(later)).build()?;
            let budget = Termination::after(BUDGET.saturating_sub(began.elapsed()));
            let plan = scene.plan(&PlanOptions::default().seed(seed ^ now.to_bits()), &budget)?;
            if let Some(new) = plan.robots().first().filter(|_| arrives.is_none_or(|t| t > later)) {
                motion = motion.cut(now, later)?.join(new.trajectory())?;
                (arrives, proven) = (Some(motion.end_time()), (later, motion.end_time()));
            }
            Ok(Answer { motion: motion.clone(), proven, arrives })
        })
    }
}

fn seen(scene: SceneBuilder, now: f64, predictions: Vec<Trajectory>) -> SceneBuilder {
    predictions.into_iter().enumerate().fold(scene, |scene, (k, way)| {
        scene.edit_obstacle(&k.to_string(), |sphere| sphere.motion(way).uncertainty(now, RATE, CAP))
    })
}

/// What one cycle gives the robot.
struct Answer {
    motion: Trajectory,
    proven: (f64, f64),
    arrives: Option<f64>,
}

#[derive(Default)]
struct Tally {
    /// Each call's time, in budgets.
    calls: Vec<f64>,
    false_proofs: usize,
    hits: usize,
    arrivals: Vec<Option<f64>>,
}

pub fn run() -> Result {
    let (robot, mut tallies) = (panda()?, [Tally::default(), Tally::default()]);
    for seed in 0..EPISODES {
        let episode = Episode::new(seed, &robot)?;
        episode.replan(seed, &mut tallies[0])?;
        episode.plan_afresh(seed, &mut tallies[1])?;
    }
    let pairs = tallies[0].arrivals.iter().zip(&tallies[1].arrivals);
    let both = Vec::from_iter(pairs.filter_map(|(a, b)| Some([(*a)?, (*b)?])));
    println!(
        "| | Arrives, of {EPISODES} | Mean arrival where both do, s | Is hit | Contacts in a proven stretch | Calls \
         | Median call, in budgets | 99th percentile | Longest |\n| --- |{}",
        " ---: |".repeat(8)
    );
    for (k, (name, tally)) in ["Replanner", "Planning afresh"].into_iter().zip(&tallies).enumerate() {
        let [median, tail, longest] = [0.5, 0.99, 1.0].map(|share| percentile(tally.calls.clone(), share));
        println!(
            "| {name} | {} | {:.2} | {} | {} | {} | {median:.2} | {tail:.2} | {longest:.2} |",
            tally.arrivals.iter().flatten().count(),
            both.iter().map(|pair| pair[k]).sum::<f64>() / both.len() as f64,
            tally.hits,
            tally.false_proofs,
            tally.calls.len(),
        );
    }
    Ok(())
}
