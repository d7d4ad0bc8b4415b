use nalgebra::{Isometry3, Point3, Vector3};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use spacetime_core::{Motion, Validity};

use super::*;
use crate::{Exemption, World};

const BALL: &str = "sphere radius='0.03'";

fn slide(name: &str, links: [&str; 2], axis: &str) -> String {
    joint(
        name,
        "prismatic",
        links,
        &format!("<axis xyz='{axis}'/><limit lower='-0.5' upper='0.5' velocity='1'/>"),
    )
}

fn first_contact(robot: &Robot, from: &[f64], to: &[f64]) -> Option<f64> {
    let contact =
        World::new().checker(robot).first_contact(Motion::linear(&[0.0, 1.0], &[from, to].concat()));
    contact.map(|contact| contact.time())
}

#[test]
fn a_gantry_cannot_pass_through_its_frame() {
    let parts = [
        link("frame", &[("0 0 0", "box size='0.1 0.5 0.3'")]),
        link("carriage", &[]),
        link("tool", &[("0 0 0", BALL)]),
        slide("x", ["frame", "carriage"], "1 0 0"),
        slide("y", ["carriage", "tool"], "0 1 0"),
    ];
    let hit = |srdf| first_contact(&whole(&model(&parts, srdf)), &[-0.5, 0.0], &[0.5, 0.0]);
    for srdf in [None, Some("")] {
        assert!((hit(srdf).unwrap() - 0.42).abs() < 1e-4);
    }
    assert_eq!(hit(Some("<disable_collisions link1='tool' link2='frame'/>")), None);
}

#[test]
fn a_ball_joint_overlaps_by_design_unless_it_is_enabled() {
    let parts = [
        link("socket", &[("0 0 0", BALL)]),
        link("cross", &[]),
        link("ball", &[("0.01 0 0", BALL)]),
        joint("yaw", "continuous", ["socket", "cross"], "<axis xyz='0 0 1'/>"),
        joint("pitch", "continuous", ["cross", "ball"], "<axis xyz='0 1 0'/>"),
    ];
    for srdf in [None, Some("")] {
        let robot = whole(&model(&parts, srdf)).between([[0.3, 1.0]]).unwrap();
        assert_eq!(Vec::from_iter(robot.skipped_pairs()), [("socket", "ball", Exemption::ByDesign)]);
        assert_says(robot.model().warnings(), "overlap by design");
    }
    let robot = whole(&model(&parts, Some("<enable_collisions link1='ball' link2='socket'/>")));
    assert!(!World::new().checker(&robot).is_free(&[0.0; 2], 0.0));
}

#[test]
fn an_enabled_pair_is_tested_whatever_else_is_said() {
    let parts =
        [link("a", &[("0 0 0", BALL)]), link("b", &[("0 0 0", BALL)]), slide("x", ["a", "b"], "1 0 0")];
    assert_eq!(first_contact(&whole(&model(&parts, Some(""))), &[-0.5], &[0.5]), None);
    for more in ["", "<disable_collisions link1='a' link2='b'/>", "<disable_default_collisions link='a'/>"] {
        let robot = whole(&model(&parts, Some(&format!("<enable_collisions link1='b' link2='a'/>{more}"))));
        assert!((first_contact(&robot, &[-0.5], &[0.5]).unwrap() - 0.44).abs() < 1e-4);
    }
}

#[test]
fn a_pair_that_is_apart_at_an_end_does_not_always_touch() {
    // The pin is free only within half a millimetre of (0.2, 0.2).
    let plate = [
        ("-0.3305 0 0", "box size='1 2 0.1'"),
        ("0.7305 0 0", "box size='1 2 0.1'"),
        ("0 -0.3305 0", "box size='2 1 0.1'"),
        ("0 0.7305 0", "box size='2 1 0.1'"),
    ];
    for bridge in [&[("0 0 1", BALL)][..], &[]] {
        let parts = [
            link("plate", &plate),
            link("bridge", bridge),
            link("pin", &[("0 0 0", BALL)]),
            slide("x", ["plate", "bridge"], "1 0 0"),
            slide("y", ["bridge", "pin"], "0 1 0"),
        ];
        let (robot, slot, solid) = (whole(&model(&parts, None)), [0.2, 0.2], [-0.3, -0.3]);
        assert_eq!(first_contact(&robot.between([solid]).unwrap(), &slot, &solid), None);
        let robot = robot.between([solid, slot]).unwrap();
        assert!(first_contact(&robot, &slot, &solid).unwrap() < 0.002);
        assert!(robot.skipped_pairs().all(|(a, b, _)| (a, b) != ("plate", "pin")));
        assert_says(robot.warnings(), "`plate` and `pin`");
    }
}

/// A joint of a chain, and the link below it: a ball or nothing.
struct Step {
    kind: &'static str,
    origin: Vector3<f64>,
    axis: Vector3<f64>,
    ball: Option<(Point3<f64>, f64)>,
}

fn random_chain(random: &mut Xoshiro256PlusPlus) -> Vec<Step> {
    let step = |i: usize| {
        let spread = if random.random_bool(0.4) { 0.01 } else { 0.3 };
        let [origin, centre, axis] =
            [spread, spread, 1.0].map(|most| Vector3::from_fn(|_, _| random.random_range(-most..most)));
        let kind =
            ["fixed", "revolute", "prismatic", "revolute"][if i < 2 { i } else { random.random_range(0..4) }];
        let ball =
            (i == 0 || random.random_bool(0.5)).then(|| (centre.into(), random.random_range(0.03..0.15)));
        Step { kind, origin, axis: axis.normalize(), ball }
    };
    (0..8).map(step).collect()
}

fn chain_model(chain: &[Step], srdf: Option<&str>) -> RobotModel {
    let text = |v: Vector3<f64>| format!("{} {} {}", v.x, v.y, v.z);
    let parts = chain.iter().enumerate().flat_map(|(i, step)| {
        let (name, parent) = (i.to_string(), i.checked_sub(1).map_or("root".into(), |i| i.to_string()));
        let ball =
            step.ball.map(|(centre, radius)| (text(centre.coords), format!("sphere radius='{radius}'")));
        let (origin, axis) = (text(step.origin), text(step.axis));
        let inner =
            format!("<origin xyz='{origin}'/><axis xyz='{axis}'/><limit lower='-1' upper='1' velocity='1'/>");
        let shapes = Vec::from_iter(ball.iter().map(|(at, shape)| (&**at, &**shape)));
        [link(&name, &shapes), joint(&name, step.kind, [&parent, &name], &inner)]
    });
    model(&Vec::from_iter(parts.chain([link("root", &[])])), srdf)
}

/// The gap between the balls of two links, from the chain's own numbers.
fn gap(chain: &[Step], q: &[f64], (a, b): (usize, usize)) -> f64 {
    let (mut pose, mut values) = (Isometry3::identity(), q.iter());
    let balls = Vec::from_iter(chain.iter().map(|step| {
        let shift = if step.kind == "fixed" { Vector3::zeros() } else { step.axis * *values.next().unwrap() };
        let (slide, turn) =
            if step.kind == "prismatic" { (shift, 0.0 * shift) } else { (0.0 * shift, shift) };
        pose *= Isometry3::new(step.origin + slide, turn);
        step.ball.map(|(centre, radius)| (pose * centre, radius))
    }));
    let [(a, r), (b, s)] = [a, b].map(|link| balls[link].unwrap());
    (a - b).norm() - r - s
}

#[test]
fn chains_with_empty_links_agree_with_an_oracle() {
    const SAMPLES: usize = 50;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(11);
    let (mut free, mut blocked, mut by_design) = (0, 0, 0);
    for case in 0..60 {
        let chain = random_chain(&mut random);
        let whole = whole(&chain_model(&chain, (case % 2 == 0).then_some("")));
        let moving =
            |(a, b): (usize, usize)| chain[a + 1..=b].iter().filter(|step| step.kind != "fixed").count();
        let solid = Vec::from_iter((0..chain.len()).filter(|link| chain[*link].ball.is_some()));
        let neighbours = Vec::from_iter(solid.windows(2).map(|pair| (pair[0], pair[1])));
        for _ in 0..6 {
            let [from, to] = [(); 2]
                .map(|()| Vec::from_iter(whole.coordinates().iter().map(|_| random.random_range(-1.0..1.0))));
            let robot = whole.between([&from, &to]).unwrap();
            let mut tested = Vec::from_iter(solid.iter().flat_map(|&a| solid.iter().map(move |&b| (a, b))));
            tested.retain(|(a, b)| a < b);
            for (a, b, why) in robot.skipped_pairs() {
                let pair = (a.parse().unwrap(), b.parse().unwrap());
                let touch = [&from, &to].iter().all(|q| gap(&chain, q, pair) < 2e-4);
                let is_right = match why {
                    Exemption::Rigid => moving(pair) == 0,
                    Exemption::Adjacent => moving(pair) == 1 && neighbours.contains(&pair),
                    Exemption::ByDesign => touch && neighbours.contains(&pair),
                    Exemption::AlwaysTouching => touch && !robot.model().has_srdf(),
                    _ => false,
                };
                assert!(is_right, "case {case}: {pair:?} is skipped as {why:?}");
                by_design += usize::from(why == Exemption::ByDesign);
                tested.retain(|other| *other != pair);
            }
            let least = |t: f64| {
                let q = Vec::from_iter(from.iter().zip(&to).map(|(a, b)| a + t * (b - a)));
                tested.iter().map(|pair| gap(&chain, &q, *pair)).fold(f64::INFINITY, f64::min)
            };
            let contact = first_contact(&robot, &from, &to);
            let before = (0..=SAMPLES).map(|k| k as f64 / SAMPLES as f64);
            for t in before.filter(|t| contact.is_none_or(|hit| *t < hit - 1e-5)) {
                assert!(least(t) > 0.0, "case {case}: a contact at t={t} was missed");
            }
            assert!(contact.is_none_or(|t| least(t) < 1e-4), "case {case}: nothing touches at {contact:?}");
            *(if contact.is_some() { &mut blocked } else { &mut free }) += 1;
        }
    }
    assert!(
        free > 50 && blocked > 30 && by_design > 5,
        "{free} free, {blocked} blocked, {by_design} by design"
    );
}
