//! Clearances of single bodies and pairs, held and resting parts, and the arms of one machine.

use nalgebra::{Isometry3, UnitQuaternion, Vector3};
use rand::SeedableRng;
use spacetime_core::{Trajectory, Validity};

use super::fixtures::*;
use super::random::{Random, numbers, random_robot, rotation};
use crate::{Obstacle, Payload, Robot, RobotModel, Shape, World};

fn ball(name: &str) -> crate::ObstacleBuilder {
    Obstacle::builder(name, Shape::sphere(0.1).unwrap())
}

#[test]
fn the_most_particular_clearance_applies() {
    let keeps = |world: &World, robot: &Robot, gap: f64| {
        let is_free = |gap: f64| world.checker(robot).is_free(&[0.2 + gap, 0.0, 0.0], 1.0);
        is_free(gap + 2e-4) && !is_free(gap - 1e-4)
    };
    let plain = gantry_with(Shape::sphere(0.1).unwrap());
    let holding = |clearance: f64| {
        let part = ball("egg").clearance(clearance).build().unwrap();
        gantry().carrying(Payload::of_obstacle(&part, "tool", Isometry3::identity())).unwrap()
    };
    for post in [ball("post"), ball("post").active([(0.0, 2.0)])] {
        let [mut world, mut own] = [post.clone(), post.clearance(0.7)].map(world_of);
        world.set_clearance(0.05).unwrap();
        assert!(keeps(&world, &plain, 0.05) && keeps(&world, &holding(0.01), 0.01));
        assert!(
            keeps(&own, &plain, 0.7) && keeps(&own, &holding(0.01), 0.7) && keeps(&own, &holding(0.9), 0.9)
        );
        own.set_pair_clearance(["post", "other"], ["gantry/part", "egg"], 0.002).unwrap();
        assert!(keeps(&own, &plain, 0.002) && keeps(&own, &holding(0.9), 0.002));
        own.set_pair_clearance(["gantry"], ["post"], 2.0).unwrap();
        assert!(keeps(&own, &plain, 2.0));
    }
    assert!(
        world_of(ball("egg")).checker(&holding(0.0)).is_free(&[0.0; 3], 0.0),
        "a part is not in its own way"
    );
}

#[test]
fn a_part_may_rest_half_a_millimetre_deep_whatever_the_shapes() {
    let random = &mut Random::seed_from_u64(4);
    let tipped = UnitQuaternion::rotation_between(&Vector3::repeat(1.0), &Vector3::z()).unwrap();
    let (level, lying) =
        (UnitQuaternion::identity(), UnitQuaternion::from_euler_angles(0.5f64.acos() * 1.5, 0.0, 0.0));
    // Each with how far it reaches below its origin.
    let parts = [
        (Shape::cuboid([0.04; 3]).unwrap(), level, 0.02),
        (Shape::cuboid([0.04; 3]).unwrap(), tipped, 0.02 * 3f64.sqrt()),
        (Shape::cylinder(0.02, 0.06).unwrap(), level, 0.03),
        (Shape::cylinder(0.02, 0.06).unwrap(), lying, 0.02),
        (Shape::sphere(0.02).unwrap(), level, 0.02),
        (Shape::capsule(0.02, 0.06).unwrap(), lying, 0.02),
        (Shape::mesh(blocks(0.02, &[[0, 0, 0], [1, 0, 0], [1, 0, 1], [1, 1, 0]])), level, 0.01),
    ];
    let tiles = blocks(0.2, &Vec::from_iter((0..9).map(|i| [i % 3 - 1, i / 3 - 1, 0])));
    let supports = [
        Shape::cuboid([1.0, 1.0, 0.2]).unwrap(),
        Shape::cylinder(0.5, 0.2).unwrap(),
        Shape::mesh(tiles.clone()),
        Shape::mesh(tiles.solid().unwrap()),
    ];
    for ((shape, turn, below), support) in
        parts.iter().flat_map(|part| supports.iter().map(move |s| (part, s)))
    {
        for slope in [level, rotation(random)] {
            let origin = Isometry3::from_parts(Default::default(), slope * turn);
            let robot =
                gantry().carrying(Payload { origin, ..Payload::new("part", "tool", shape.clone()) }).unwrap();
            let mut world = world_of(Obstacle::builder("table", support.clone()).orientation(slope));
            world.set_clearance(0.01).unwrap();
            world.allow_resting(["gantry/part"], ["table"], 5e-4).unwrap();
            let (checker, case) = (world.checker(&robot), format!("{shape:?} on {support:?} at {slope}"));
            let lowering = |depth: f64| {
                let at =
                    |height: f64| <[f64; 3]>::from(slope * Vector3::new(0.09, 0.1, 0.1 + below + height));
                Trajectory::new([0.0, 1.0, 2.0], [at(0.1), at(-depth), at(-depth)]).unwrap()
            };
            for (depth, is_planned, is_valid) in [
                (0.0, true, true),
                (4e-4, true, true),
                (5e-4, false, true),
                (5.3e-4, false, false),
                (0.03, false, false),
            ] {
                let contact = checker.first_contact(lowering(depth).motion());
                assert_eq!(
                    contact.as_ref().map(|c| c.other()),
                    (!is_valid).then_some("table"),
                    "{depth}: {case}"
                );
                assert_eq!(checker.check(lowering(depth).motion()).is_ok(), is_planned, "{depth}: {case}");
            }
        }
    }
}

#[test]
fn a_carried_part_is_a_body_only_in_its_span() {
    let (mut world, swing) = (World::new(), Trajectory::new([0.0, 2.0], [[0.0], [2.0]]).unwrap());
    let part =
        Payload::of_obstacle(&ball("egg").build().unwrap(), "boom", Isometry3::translation(2.0, 0.0, 0.0));
    world.add_carried("egg", &boom(), part, swing, (0.5, 1.5)).unwrap();
    let checker = world.checker(&gantry_with(Shape::sphere(0.01).unwrap()));
    let met = |t: f64| checker.contact(&[2.0 * t.cos(), 2.0 * t.sin(), 0.0], t).map(|c| c.other().to_owned());
    assert_eq!([0.4, 1.0, 1.6].map(met), [None, Some("egg".into()), None]);
    assert!(checker.is_free(&[0.5 * 1f64.cos(), 0.5 * 1f64.sin(), 0.0], 1.0), "the carrier is not added");
    assert!(boom().carrying(Payload::new("boom", "boom", Shape::sphere(0.1).unwrap())).is_err());
}

#[test]
fn a_rider_follows_its_carrier_whether_that_turns_or_not() {
    let random = &mut Random::seed_from_u64(5);
    let path = Trajectory::new([0.0, 2.0], [[0.0; 3], [1.0, 0.0, 0.5]]).unwrap();
    let belt = ball("belt").motion(path).orientation(rotation(random));
    let offset = Isometry3::from_parts([0.5, -0.7, 0.2].into(), rotation(random));
    for carrier in [belt.clone(), belt.orientations([rotation(random), rotation(random)])] {
        let (carrier, bar) =
            (carrier.build().unwrap(), Obstacle::builder("bar", Shape::cuboid([0.4, 0.02, 0.02]).unwrap()));
        let tray = bar.clone().build().unwrap().riding_on(&carrier, &offset, 0.0).unwrap();
        let rider = bar.build().unwrap().riding_on(&tray, &offset, 0.5).unwrap().during(0.0, 1.8).unwrap();
        assert_eq!(rider.active_spans(), [(0.5, 1.8)]);
        let mut world = World::new();
        world.add_obstacle(rider.clone());
        let checker = world.checker(&gantry_with(Shape::sphere(0.001).unwrap()));
        for t in [0.6, 1.1, 1.7] {
            let pose = carrier.pose(t) * offset * offset;
            approx::assert_abs_diff_eq!(rider.pose(t).to_matrix(), pose.to_matrix(), epsilon = 1e-12);
            let is_free =
                |x: f64| checker.is_free((pose * nalgebra::Point3::new(x, 0.0, 0.0)).coords.as_slice(), t);
            assert!(!is_free(0.2005) && is_free(0.2015));
        }
        assert!(!rider.stands() && rider.resting_at(&offset, 3.0).unwrap().stands());
    }
}

#[test]
fn arms_of_one_body_meet_each_other_but_not_their_copies() {
    let arm = |name: &str, parent: &str, y: f64| {
        format!(
            "<link name='{name}'><collision><origin xyz='0.5 0 0'/><geometry><box size='0.8 0.05 0.05'/></geometry></collision></link>
             <joint name='{name}' type='continuous'><parent link='{parent}'/><child link='{name}'/><origin xyz='0 {y} 0'/><axis xyz='0 0 1'/></joint>"
        )
    };
    let torso =
        "<link name='torso'><collision><geometry><box size='0.1 1.4 0.2'/></geometry></collision></link>";
    let urdf = format!(
        "<robot name='r'>{torso}{}{}{}</robot>",
        arm("l", "torso", 0.3),
        arm("r", "torso", -0.3),
        arm("tip", "r", 9.0)
    );
    let arms = |srdf: &str, joints: [&str; 2]| {
        let srdf = format!("<robot name='r'>{srdf}</robot>");
        let model = RobotModel::loader_from_str(&urdf).srdf_str(&srdf).load().unwrap();
        Robot::arms_of_one_body(
            &joints.map(|joint| Robot::builder(joint, &model).joints([joint]).build().unwrap()),
        )
    };
    let contact = |srdf: &str, left: f64, right: f64| {
        let (arms, mut world) = (arms(srdf, ["l", "r"]).unwrap(), World::new());
        assert_eq!([0, 1, 2].map(|link| arms[1].owns_link(link)).iter().filter(|owns| **owns).count(), 1);
        world.set_clearance(0.7).unwrap();
        world.add_robot(arms[1].clone(), Trajectory::new([0.0], [[right]]).unwrap()).unwrap();
        world.checker(&arms[0]).contact(&[left], 0.0).map(|contact| contact.other().to_owned())
    };
    assert_eq!(contact("", 0.0, 0.0), None);
    assert_eq!(contact("", -1.0, -1.0), None);
    assert_eq!(contact("", -1.0, 0.0), Some("r/r".into()));
    assert_eq!(contact("<disable_collisions link1='r' link2='l'/>", -1.0, 0.0), None);
    assert!(arms("", ["r", "tip"]).unwrap_err().to_string().contains("both move the link `tip`"));
}

#[test]
fn a_mutual_checker_sees_what_two_robots_see_of_each_other() {
    let (random, mut counts) = (&mut Random::seed_from_u64(6), [0; 2]);
    for _ in 0..20 {
        let (robots, mut world) = (["a", "b"].map(|name| random_robot(random, name, 0.3)), World::new());
        world.set_clearance(0.03).unwrap();
        world.allow_contact("a/load", "b");
        let mutual = world.mutual_checker(&robots);
        for _ in 0..20 {
            let [a, b] = robots.each_ref().map(|robot| {
                Vec::from_iter(robot.joint_names().iter().map(|_| numbers::<1>(random, -0.5, 0.5)[0]))
            });
            let mut world = world.clone();
            let moving = robots[1].0.parts.iter().filter(|part| part.moves()).cloned().collect();
            let other = Robot(std::sync::Arc::new(robots[1].0.with_only(moving)));
            world.add_robot(other, Trajectory::new([0.0], [b.clone()]).unwrap()).unwrap();
            let nearest =
                world.checker(&robots[0]).least_distance(spacetime_core::Motion::standing(&a, 0.0, 0.0));
            let (gap, is_free) = (nearest.unwrap().metres(), mutual.is_free(&[a, b].concat(), 0.0));
            assert!(is_free == (gap > 0.03) || (gap - 0.03).abs() < 2e-4, "{gap}");
            counts[usize::from(is_free)] += 1;
        }
    }
    assert!(counts[0] > 40 && counts[1] > 40, "{counts:?}");
}
