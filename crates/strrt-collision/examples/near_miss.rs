//! Judges one swing of a boom against a small, fast ball that sampled checks would miss.

use spacetime_core::Trajectory;
use strrt_collision::{Obstacle, Robot, RobotModel, Shape, World};

const CRANE: &str = r#"
<robot name="crane">
  <link name="mast"/>
  <link name="boom">
    <collision><origin xyz="0.5 0 0"/><geometry><box size="1 0.02 0.02"/></geometry></collision>
  </link>
  <joint name="slew" type="continuous"><parent link="mast"/><child link="boom"/><axis xyz="0 0 1"/></joint>
</robot>"#;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let crane = Robot::builder("crane", &RobotModel::from_urdf_str(CRANE)?).build()?;
    let flight = Trajectory::new([0.9, 1.1], [[0.8, 0.0, -30.0], [0.8, 0.0, 30.0]])?;
    let mut world = World::new();
    world.add_obstacle(Obstacle::builder("ball", Shape::sphere(0.002)?).motion(flight).build()?);
    let checker = world.checker(&crane);
    for duration in [2.0, 2.1] {
        let swing = Trajectory::new([0.0, duration], [[-1.0], [1.0]])?;
        match checker.first_contact(swing.motion()) {
            Some(contact) => println!("in {duration} s: {contact}"),
            None => println!("in {duration} s: proven free"),
        }
    }
    Ok(())
}
