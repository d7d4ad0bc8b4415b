//! What lies wholly inside a closed mesh.

use rand::{RngExt, SeedableRng};
use spacetime_core::{Motion, Trajectory, Validity};

use super::fixtures::*;
use super::random::{Random, numbers};
use crate::{Mesh, Obstacle, Shape, World};

const HOME: [f64; 3] = [0.0; 3];

#[test]
fn a_speck_touches_a_closed_link_exactly_where_it_is_inside() {
    let random = &mut Random::seed_from_u64(3);
    let (mut inside, mut outside) = (0, 0);
    for case in 0..12 {
        let grid = (0..125).map(|i| [i % 5 - 2, i / 5 % 5 - 2, i / 25 - 2]);
        let cells = Vec::from_iter(grid.clone().filter(|_| random.random_bool([0.3, 0.8, 1.0][case % 3])));
        let link = gantry_with(Shape::mesh(blocks(0.1, &cells)));
        let mut beside_link = World::new();
        beside_link.add_robot(link.clone(), Trajectory::new([0.0, 1.0], [HOME; 2]).unwrap()).unwrap();
        let solid = world_of(Obstacle::builder("solid", Shape::mesh(blocks(0.1, &cells).solid().unwrap())));
        let shape =
            if case % 2 == 0 { Shape::sphere(0.001).unwrap() } else { Shape::mesh(blocks(0.002, &[[0; 3]])) };
        let mut probe = gantry_with(shape.clone());
        std::sync::Arc::make_mut(&mut probe.0).name = "probe".into();
        for cell in grid {
            let off = numbers::<3>(random, -0.045, 0.045);
            let (at, is_free) =
                ([0, 1, 2].map(|i| 0.1 * f64::from(cell[i]) + off[i]), !cells.contains(&cell));
            let speck = Obstacle::builder("speck", shape.clone()).position(at).active([(2.0, 3.0)]);
            let wait = |q| Motion::standing(q, 0.0, 9.0);
            assert_eq!(world_of(speck).checker(&link).check(wait(&HOME)).is_ok(), is_free, "case {case}");
            assert_eq!(beside_link.checker(&probe).check(wait(&at)).is_ok(), is_free, "case {case}");
            assert_eq!(solid.checker(&probe).check(wait(&at)).is_ok(), is_free, "case {case}");
            *(if is_free { &mut outside } else { &mut inside }) += 1;
        }
    }
    assert!(inside > 200 && outside > 200);
}

#[test]
fn only_a_closed_mesh_can_be_solid_however_its_triangles_turn() {
    let cube = blocks(1.0, &[[0; 3]]);
    let error = Mesh::new(cube.vertices(), &cube.triangles()[1..]).unwrap().solid().unwrap_err();
    assert!(error.to_string().starts_with("solid: needs a closed mesh"), "{error}");
    let mut triangles = cube.triangles().to_vec();
    triangles.iter_mut().step_by(3).for_each(|triangle| triangle.reverse());
    let mixed = Mesh::new(cube.vertices(), &triangles).unwrap().solid().unwrap();
    let checker = world_of(Obstacle::builder("cube", Shape::mesh(mixed)))
        .checker(&gantry_with(Shape::sphere(0.1).unwrap()));
    assert!(!checker.is_free(&HOME, 0.0) && checker.is_free(&[0.61, 0.0, 0.0], 0.0));
}

#[test]
fn a_crate_that_appears_around_a_robot_is_told_or_touched() {
    let (cube, robot) = (blocks(1.0, &[[0; 3]]), gantry_with(Shape::cuboid([0.3; 3]).unwrap()));
    let path = Trajectory::new([0.0, 2.0], [[-2.0, 0.0, 0.0], HOME]).unwrap();
    let motion = path.motion().during(0.0, f64::INFINITY);
    let [hollow, solid] = [cube.clone(), cube.solid().unwrap()].map(|mesh| {
        world_of(Obstacle::builder("crate", Shape::mesh(mesh)).active([(5.0, 6.0)])).checker(&robot)
    });
    assert_eq!(hollow.first_contact(motion), None);
    assert_eq!(hollow.enclosures(motion), [spacetime_core::Contact::new("gantry/part", "crate", 5.0)]);
    assert_eq!(hollow.enclosures(path.motion()), []);
    approx::assert_abs_diff_eq!(solid.first_contact(motion).unwrap().time(), 5.0, epsilon = 1e-5);
}
