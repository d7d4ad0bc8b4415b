//! The pairs of a model's links that touch however its joints are set.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use spacetime_core::{Coordinate, Motion};

use super::pass::PLANNING;
use crate::model::semantics::Pairs;
use crate::rigid::Rigid;
use crate::robot::RobotData;
use crate::robot::part::SelfPair;
use crate::{Checker, Exemption, Robot, RobotModel, World};

const CONFIGURATIONS: usize = 1000;
/// A ball joint's halves may part in a corner of its range: in so many of those configurations, but not at rest.
const PARTINGS_BY_DESIGN: usize = CONFIGURATIONS / 10;
/// Tests in the first round, times the parts that each must place. Pairs beyond it stay tested, which is safe.
const MOST_WORK: usize = 20_000_000;
/// How far a joint is moved from its rest at most, in metres or radians.
const FURTHEST: f64 = 100.0;

/// The pairs of links that touch in every configuration tried, or nearly every one for an overlap by design,
/// of those that would be exempt for it.
/// The joints take their whole ranges, so that no contact caused by a scene's choice is excused.
pub fn always_touching(model: &RobotModel) -> Pairs {
    let solid = model.solid_links();
    let may_be_exempt =
        |a: usize, b: usize| model.exemption(a, b).is_none() && model.exemption_if_touching(a, b).is_some();
    // Most models with an SRDF have no such pair, and need not be prepared here.
    if !solid.iter().enumerate().any(|(i, &b)| solid[..i].iter().any(|&a| may_be_exempt(a, b))) {
        return Pairs::default();
    }
    // What stops this robot from being built stops the user's too, with a message.
    let Ok(robot) = Robot::builder("", model).build() else { return Pairs::default() };
    let (mut checker, data) = (World::new().checker(&robot), &*robot.0);
    let links = |pair: &SelfPair| (solid[pair.parts[0]], solid[pair.parts[1]]);
    let (mut pairs, mut frames) = (Vec::new(), Vec::new());
    for pair in &data.self_pairs {
        let (a, b) = links(pair);
        let is_joint = model.exemption_if_touching(a, b) == Some(Exemption::ByDesign);
        pairs.extend(may_be_exempt(a, b).then_some((*pair, if is_joint { PARTINGS_BY_DESIGN } else { 0 })));
    }
    let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
    for round in 0..CONFIGURATIONS {
        if pairs.is_empty() {
            break;
        }
        let q = Vec::from_iter(data.coordinates.iter().map(|range| value(range, round, &mut random)));
        data.chain.frames(&q, &mut frames);
        pairs.retain(|(pair, partings_left)| {
            (round > 0 && *partings_left > 0) || may_touch(data, pair, &frames)
        });
        // Most pairs drop out in the first rounds, so those get more of the work.
        pairs.truncate(MOST_WORK / (round + 1) / (frames.len() + data.parts.len()));
        pairs.retain_mut(|(pair, partings_left)| {
            touches(&mut checker, pair, &q)
                || (round > 0
                    && partings_left.checked_sub(1).inspect(|left| *partings_left = *left).is_some())
        });
    }
    pairs.iter().map(|(pair, _)| links(pair)).collect()
}

/// The pairs of links that were taken to always touch, but are apart at one of `configurations`.
pub fn seen_apart(robot: &Robot, configurations: &[&[f64]]) -> Vec<(usize, usize)> {
    let (data, solid, mut checker) = (&*robot.0, robot.model().solid_links(), None);
    let is_apart = |&(a, b): &(usize, usize)| {
        let [a, b] = [a, b].map(|link| solid.partition_point(|other| *other < link));
        let checker = checker.get_or_insert_with(|| World::new().checker(robot));
        let pair = SelfPair::new(&data.parts, a, b);
        data.parts[a].frame != data.parts[b].frame
            && configurations.iter().any(|q| !touches(checker, &pair, q))
    };
    robot.model().0.touching.iter().filter(is_apart).collect()
}

fn touches(checker: &mut Checker, pair: &SelfPair, q: &[f64]) -> bool {
    checker.setting.self_pairs = vec![*pair];
    checker.prove(Motion::standing(q, 0.0, 0.0), PLANNING, &[]).is_err_and(|hit| hit.pair.is_some())
}

/// The rest pose comes first. Links often part only at the end of a range, so the ends are favoured.
fn value(range: &Coordinate, round: usize, random: &mut Xoshiro256PlusPlus) -> f64 {
    let rest = 0f64.max(range.lower()).min(range.upper());
    let (lower, upper) = (range.lower().max(rest - FURTHEST), range.upper().min(rest + FURTHEST));
    let share: f64 = random.random_range(-0.25..1.25);
    if round == 0 { rest } else { lower + share.clamp(0.0, 1.0) * (upper - lower) }
}

fn may_touch(robot: &RobotData, pair: &SelfPair, frames: &[Rigid]) -> bool {
    let [a, b] = pair.parts.map(|part| &robot.parts[part]);
    let distance = frames[a.frame].apply(a.centre).distance(frames[b.frame].apply(b.centre));
    distance <= f64::from(a.radius + b.radius) + PLANNING.contact
}

#[cfg(test)]
mod tests {
    use spacetime_core::Validity;

    use crate::{Exemption, Robot, RobotModel, World};

    /// Three balls of radius 0.1 in a row; the last slides from `lower` to `upper`, measured from the first.
    fn urdf(lower: f64, upper: f64) -> String {
        let ball = "<collision><geometry><sphere radius='0.1'/></geometry></collision>";
        format!(
            "<robot name='r'><link name='a'>{ball}</link><link name='b'>{ball}</link><link name='c'>{ball}</link>
             <joint name='turn' type='continuous'><parent link='a'/><child link='b'/></joint>
             <joint name='slide' type='prismatic'><parent link='b'/><child link='c'/>
               <limit lower='{lower}' upper='{upper}' velocity='1' effort='1'/></joint></robot>"
        )
    }

    fn is_free(model: &RobotModel, slide: f64) -> bool {
        World::new().checker(&Robot::builder("r", model).build().unwrap()).is_free(&[0.0, slide], 0.0)
    }

    #[test]
    fn links_that_never_part_are_skipped_and_named() {
        let model = RobotModel::from_urdf_str(&urdf(0.0, 0.19)).unwrap();
        assert!(model.warnings()[0].ends_with("are not tested against each other: `a` and `c`"));
        assert!(is_free(&model, 0.1));
        let robot = Robot::builder("r", &model).build().unwrap();
        assert_eq!(
            Vec::from_iter(robot.skipped_pairs()),
            [
                ("a", "b", Exemption::Adjacent),
                ("a", "c", Exemption::AlwaysTouching),
                ("b", "c", Exemption::Adjacent)
            ]
        );
    }

    #[test]
    fn links_that_part_only_at_a_limit_are_tested() {
        let model = RobotModel::from_urdf_str(&urdf(-0.2, 0.2002)).unwrap();
        assert_eq!(model.warnings(), [] as [String; 0]);
        assert!(!is_free(&model, 0.1) && is_free(&model, 0.2002));
    }

    #[test]
    fn an_overlap_across_several_joints_is_by_design_only_if_it_seldom_parts() {
        // Two balls of radius 0.1 on crossed slides, which part where both slides are near their ends.
        let model = |reach: f64| {
            let slide = |name: &str, parent: &str, axis: &str| {
                format!(
                    "<joint name='{name}' type='prismatic'><parent link='{parent}'/><child link='{name}'/>
                       <axis xyz='{axis}'/><limit lower='0' upper='{reach}' velocity='1' effort='1'/></joint>"
                )
            };
            let ball = "<collision><geometry><sphere radius='0.1'/></geometry></collision>";
            let links = format!("<link name='a'>{ball}</link><link name='b'/><link name='c'>{ball}</link>");
            let joints = slide("b", "a", "1 0 0") + &slide("c", "b", "0 1 0");
            RobotModel::from_urdf_str(&format!("<robot name='r'>{links}{joints}</robot>")).unwrap()
        };
        let [seldom, often] = [0.145, 0.3].map(|reach| Robot::builder("r", &model(reach)).build().unwrap());
        assert_eq!(Vec::from_iter(seldom.skipped_pairs()), [("a", "c", Exemption::ByDesign)]);
        assert_eq!(seldom.between([[0.145; 2]]).unwrap().skipped_pairs().count(), 0);
        assert_eq!(often.skipped_pairs().count(), 0);
    }

    #[test]
    fn a_contact_that_a_scene_locks_in_is_not_excused() {
        let model = RobotModel::from_urdf_str(&urdf(0.0, 1.0)).unwrap();
        let robot = Robot::builder("r", &model).lock("slide", 0.1).build().unwrap();
        assert!(!World::new().checker(&robot).is_free(&[0.0], 0.0));
    }

    #[test]
    fn an_srdf_has_the_last_word() {
        let model =
            RobotModel::loader_from_str(&urdf(0.0, 0.19)).srdf_str("<robot name='r'/>").load().unwrap();
        assert!(!is_free(&model, 0.1));
    }
}
