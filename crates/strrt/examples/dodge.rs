//! A two-joint arm and a passing load, built in code with no scene file: `cargo run --example dodge`.

use std::time::Duration;

use strrt::{
    Goal, Obstacle, Planner, Problem, Robot, RobotModel, Settings, Shape, Space, StRrtStar, State,
    Termination, Trajectory, World,
};

const ARM: &str = r#"<robot name="arm">
  <link name="base"/>
  <link name="upper"><collision><origin xyz="0.25 0 0"/><geometry><box size="0.5 0.06 0.06"/></geometry></collision></link>
  <link name="fore"><collision><origin xyz="0.2 0 0"/><geometry><box size="0.4 0.04 0.04"/></geometry></collision></link>
  <joint name="shoulder" type="revolute">
    <parent link="base"/><child link="upper"/><axis xyz="0 0 1"/><limit lower="-3" upper="3" velocity="1" effort="10"/>
  </joint>
  <joint name="elbow" type="revolute">
    <parent link="upper"/><child link="fore"/><origin xyz="0.5 0 0"/><axis xyz="0 0 1"/>
    <limit lower="-2.5" upper="2.5" velocity="1" effort="10"/>
  </joint>
</robot>"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let robot = Robot::builder("arm", &RobotModel::from_urdf_str(ARM)?).build()?;

    let path = Trajectory::new([0.0, 4.0], [[0.6, 0.0, 0.0], [1.4, 0.0, 0.0]])?;
    let mut world = World::new();
    world.add_obstacle(Obstacle::builder("load", Shape::sphere(0.15)?).motion(path).build()?);

    let space = Space::builder(robot.coordinates().iter().copied()).max_velocity([1.0]).build()?;
    let problem = Problem::new(space, State::new([-1.0, 0.0], 0.0), Goal::configuration([1.0, 0.0]))?;
    let mut planner = StRrtStar::new(problem, world.checker(&robot), Settings::default())?;
    let outcome = planner.solve(&Termination::after(Duration::from_millis(200)));

    let trajectory = outcome.trajectory().ok_or_else(|| outcome.status().to_string())?;
    for (t, q) in trajectory.times().iter().zip(trajectory.positions()) {
        println!("t = {t:.3}: {q:.3?}");
    }
    Ok(())
}
