//! The proof at the ends of its range: thin, fast, far, long and malformed.

use nalgebra::{Isometry3, Quaternion, UnitQuaternion};
use rand::{RngExt, SeedableRng};
use spacetime_core::{Motion, Trajectory, Validity};

use super::fixtures::*;
use super::random::{Random, rotation};
use crate::soundness::UNSOUND;
use crate::{Mesh, Obstacle, Payload, Robot, RobotModel, Shape, World};

#[test]
fn nothing_is_too_thin_too_fast_or_too_brief() {
    let speck = Obstacle::builder("speck", Shape::sphere(0.0).unwrap());
    let shot = Trajectory::new([5000.0, 5000.001], [[0.8, 0.0, -500.0], [0.8, 0.0, 500.0]]).unwrap();
    let wait = Motion::standing(&[0.0], 0.0, f64::INFINITY);
    let contact = world_of(speck.clone().motion(shot)).checker(&boom()).first_contact(wait).unwrap();
    assert_eq!((contact.body(), contact.other()), ("crane/boom", "speck"));
    approx::assert_abs_diff_eq!(contact.time(), 5000.0005, epsilon = 2e-6);

    let flash = world_of(speck.position([0.8, 0.0, 0.0]).active([(1e6, 1e6)])).checker(&boom());
    assert_eq!(flash.check(wait).unwrap_err().time(), Some(1e6));
    assert!(flash.check(wait.during(0.0, 999_999.999)).is_ok());
}

#[test]
fn a_tenth_of_a_millimetre_is_contact() {
    for (gap, is_free) in [(3e-5, false), (1.3e-4, true)] {
        let floor = Obstacle::builder("floor", Shape::cuboid([9.0, 9.0, 1.0]).unwrap()).position([
            0.0,
            0.0,
            -0.51 - gap,
        ]);
        let (checker, swing) = (world_of(floor).checker(&boom()), Motion::linear(&[0.0, 9.0], &[0.0, 30.0]));
        assert_eq!(checker.check(swing).is_ok(), is_free);
        assert_eq!(checker.first_contact(swing), None);
    }
}

#[test]
fn a_mesh_is_its_triangles() {
    let corners = [[9.0, 0.0, -3.0], [-9.0, 9.0, -3.0], [-9.0, -9.0, -3.0], [0.0, 0.0, 9.0]];
    let tent = Mesh::new(&corners, &[[0, 1, 3], [1, 2, 3], [2, 0, 3], [2, 1, 0]]).unwrap();
    let checker = world_of(Obstacle::builder("tent", Shape::mesh(tent))).checker(&boom());
    assert!(checker.check(Motion::linear(&[0.0, 1.0], &[0.0, 6.0])).is_ok());
}

#[test]
fn allowed_pairs_may_touch_and_blockers_tell_how_long_they_stay() {
    let post = Obstacle::builder("post", Shape::sphere(0.1).unwrap()).position([0.5, 0.0, 0.0]);
    let mut world = world_of(post.active([(1.0, 4.0)]));
    assert_eq!(world.checker(&boom()).blocked_until(&[0.0], 2.0), 4.0);
    world.allow_contact("post", "crane/mast");
    assert!(!world.checker(&boom()).is_free(&[0.0], 2.0));
    world.allow_contact("post", "crane/boom");
    assert!(world.checker(&boom()).is_free(&[0.0], 2.0));
}

#[test]
fn malformed_motions_are_blocked() {
    let checker = World::new().checker(&boom());
    assert!(checker.is_free(&[0.0], 0.0));
    assert!(
        !checker.is_free(&[f64::NAN], 0.0)
            && !checker.is_free(&[0.0], f64::NAN)
            && !checker.is_free(&[0.0, 0.0], 0.0)
    );
    assert!(checker.check(Motion::linear(&[1.0, 0.0], &[0.0, 1.0])).is_err());
    let spin = |radians: f64| checker.check(Motion::linear(&[0.0, 1.0], &[0.0, radians]));
    assert!(spin(1e3).is_ok() && spin(1e7).unwrap_err().is_unproven());
    // Knots elsewhere earn a wild piece no more patience.
    let times = Vec::from_iter((0..10_000).map(f64::from));
    let angles = Vec::from_iter(times.iter().map(|t| if *t < 5.0 { 0.0 } else { 1e7 }));
    let contact = checker.first_contact(Motion::linear(&times, &angles)).unwrap();
    assert_eq!((contact.other(), contact.time()), (UNSOUND, 4.0));
}

#[test]
fn a_time_that_stands_for_never_can_still_be_judged() {
    let post = Obstacle::builder("post", Shape::sphere(0.1).unwrap()).position([0.5, 0.0, 0.0]);
    let checker = world_of(post.active([(0.0, 1e18)])).checker(&boom());
    assert!(checker.check(Motion::standing(&[1.0], 0.0, f64::INFINITY)).is_ok());
    assert!(checker.is_free(&[0.0], checker.settles_at()) && !checker.is_free(&[0.0], 1e18));
}

#[test]
fn a_geared_joint_does_not_wrap_and_a_locked_robot_still_blocks() {
    let gears = |ratio: f64| {
        let urdf = format!(
            r#"<robot name="gears"><link name="a"/><link name="b"/>
               <link name="c"><collision><geometry><sphere radius="0.3"/></geometry></collision></link>
               <joint name="drive" type="continuous"><parent link="a"/><child link="b"/></joint>
               <joint name="gear" type="continuous"><parent link="a"/><child link="c"/>
               <mimic joint="drive" multiplier="{ratio}"/></joint></robot>"#
        );
        Robot::builder("gears", &RobotModel::from_urdf_str(&urdf).unwrap())
    };
    assert_eq!(
        [-2.0, 0.5].map(|ratio| gears(ratio).build().unwrap().coordinates()[0].wraps()),
        [true, false]
    );
    let mut world = World::new();
    world.add_fixed_links(&gears(1.0).lock("drive", 0.0).build().unwrap());
    assert!(!world.checker(&boom()).is_free(&[0.0], 0.0));
}

#[test]
fn joint_frames_may_lie_far_from_their_links() {
    let random = &mut Random::seed_from_u64(1);
    for case in 0..40 {
        let (far, off) = (10f64.powi(3 + case % 4), random.random_range(0.0..0.01));
        let kind = ["prismatic", "revolute"][case as usize / 4 % 2];
        let urdf = format!(
            "<robot name='r'><link name='floor'/><link name='ball'><collision><origin xyz='-{far} 0 0'/>
             <geometry><sphere radius='0.05'/></geometry></collision></link><joint name='j' type='{kind}'>
             <parent link='floor'/><child link='ball'/><origin xyz='{} 0 0'/><axis xyz='1 0 0'/>
             <limit lower='0' upper='1' velocity='1' effort='1'/></joint></robot>",
            far + off
        );
        let robot = Robot::builder("r", &RobotModel::from_urdf_str(&urdf).unwrap()).build().unwrap();
        for gap in [-2e-5, 2e-5] {
            let wall = Obstacle::builder("wall", Shape::cuboid([0.2, 1.0, 1.0]).unwrap());
            let wall = wall.position([0.15 + off + gap, 0.0, 0.0]);
            let (mut beside, still) = (world_of(wall.clone()), Motion::standing(&[0.0], 0.0, 1.0));
            for world in [&beside, &world_of(wall.active([(0.0, 9.0)]))] {
                assert_eq!(world.checker(&robot).first_contact(still).is_none(), gap > 0.0, "case {case}");
            }
            beside.remove("wall");
            beside.add_robot(robot.clone(), Trajectory::new([0.0, 1.0], [[0.0], [0.0]]).unwrap()).unwrap();
            let (probe, at) = (gantry_with(Shape::sphere(0.05).unwrap()), [0.1 + off + gap, 0.0, 0.0]);
            assert_eq!(
                beside.checker(&probe).first_contact(Motion::standing(&at, 0.0, 1.0)).is_none(),
                gap > 0.0
            );
        }
    }
}

#[test]
fn round_shapes_of_any_size_pass_at_ten_micrometres() {
    let turn = Quaternion::new(-0.579_393_435_5, 0.397_478_013_0, -0.367_781_776_3, -0.609_139_590_8);
    let grain = Obstacle::builder("grain", Shape::capsule(7.980_629e-5, 2.960_743e-4).unwrap())
        .position([5.018_059e-4, -1.125_238_2e-3, 1.073_709e-3])
        .orientation(UnitQuaternion::new_normalize(turn));
    let (pin, still) = (gantry_with(Shape::cylinder(1.007_088e-3, 2.257_469e-3).unwrap()), [0.0; 3]);
    assert_eq!(world_of(grain).checker(&pin).first_contact(Motion::standing(&still, 0.0, 0.0)), None);

    let random = &mut Random::seed_from_u64(2);
    for case in 0..600 {
        // Two cylinders whose extreme points along z are a known gap apart, one above the other.
        let [(own, own_turn, low), (other, other_turn, high)] = [-1.0, 1.0].map(|up: f64| {
            let (size, turn) = (10f64.powf(random.random_range(-4.0..2.0)), rotation(random));
            let (radius, half) = (size * random.random_range(0.1..1.0), size * random.random_range(0.1..1.0));
            let way = turn.inverse() * nalgebra::Vector3::z() * up;
            let extreme = (way.xy().normalize() * radius).push(half.copysign(way.z));
            (Shape::cylinder(radius, 2.0 * half).unwrap(), turn, turn * extreme)
        });
        let origin = Isometry3::from_parts((-low).into(), own_turn);
        let robot = gantry().carrying(Payload { origin, ..Payload::new("part", "tool", own) }).unwrap();
        let world =
            world_of(Obstacle::builder("other", other).position((-high).into()).orientation(other_turn));
        let contact =
            |z: f64| world.checker(&robot).first_contact(Motion::standing(&[0.0, 0.0, z], 0.0, 0.0));
        assert_eq!(contact(1e-5), None, "case {case}");
        assert_eq!(contact(0.0).unwrap().other(), "other", "case {case}");
    }
}

#[test]
fn a_small_tip_may_slide_any_distance() {
    let tip = gantry_with(Shape::sphere(0.002).unwrap());
    for length in [100.0, 1e5] {
        let path = Trajectory::new([0.0, length], [[0.0; 3], [length, 0.0, 0.0]]).unwrap();
        assert_eq!(World::new().checker(&tip).first_contact(path.motion()), None);
        for (y, is_free) in [(0.0041, true), (0.0039, false)] {
            let post =
                Obstacle::builder("post", Shape::sphere(0.002).unwrap()).position([0.7 * length, y, 0.0]);
            for post in [post.clone(), post.active([(1.0, f64::INFINITY)])] {
                let contact = world_of(post).checker(&tip).first_contact(path.motion());
                assert_eq!(contact.as_ref().map(|contact| contact.other()), (!is_free).then_some("post"));
            }
        }
    }
}
