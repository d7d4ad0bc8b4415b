use std::f64::consts::TAU;

use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::*;

fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn any_tree_in_any_order_keeps_its_parents(
        parents in prop::collection::vec(any::<Index>(), 11),
        order in Just((0..12).collect::<Vec<usize>>()).prop_shuffle(),
    ) {
        let parent = |link: usize| parents[link - 1].index(link).to_string();
        let part = |&link: &usize| {
            let name = link.to_string();
            links(&name) + &if link == 0 { String::new() } else { joint(&name, "fixed", &parent(link), &name, "") }
        };
        let model = load(&order.iter().map(part).collect::<Vec<_>>()).unwrap();
        prop_assert_eq!(model.0.file_order.len(), 11);
        for (&index, &link) in model.0.file_order.iter().zip(order.iter().filter(|link| **link != 0)) {
            let above = model.links()[index].joint.as_ref().unwrap().parent;
            prop_assert!(above < index);
            prop_assert_eq!(&model.links()[index].name, &link.to_string());
            prop_assert_eq!(&model.links()[above].name, &parent(link));
        }
    }

    #[test]
    fn the_triangles_of_a_star_have_its_area(radii in prop::collection::vec(0.1..2.0_f64, 4..40)) {
        let step = TAU / radii.len() as f64;
        let mut text = String::new();
        for (index, radius) in radii.iter().enumerate() {
            let (sin, cos) = (step * index as f64).sin_cos();
            text += &format!("v {} 1 {}\n", radius * cos, radius * sin);
        }
        text += &(1..=radii.len()).fold("f".to_owned(), |face, index| format!("{face} {index}"));
        let products: f64 = radii.iter().zip(radii.iter().cycle().skip(1)).map(|(a, b)| a * b).sum();
        prop_assert!((area(&load_mesh("a.obj", text).unwrap()) - products * step.sin() / 2.0).abs() < 1e-9);
    }

    #[test]
    fn a_mesh_cut_short_is_refused_or_whole(cut in any::<Index>(), kind in 0..3_usize) {
        let (name, bytes) = [
            ("a.stl", meshes::binary_stl("solid", 2, &[TRIANGLE; 2])),
            ("a.stl", meshes::TEXT_STL.into()),
            ("a.dae", collada::document("", collada::TRIANGLES, collada::PLACED).into()),
        ][kind].clone();
        if let Ok(mesh) = load_mesh(name, &bytes[..cut.index(bytes.len())]) {
            prop_assert_eq!(faces(&mesh), faces(&load_mesh(name, &bytes).unwrap()));
        }
    }

    #[test]
    fn a_damaged_urdf_is_a_located_error_or_keeps_its_shape(
        at in any::<Index>(),
        junk in select(&["<", ">", "'", "é", ":", "<!--", "nan ", "-", "&", "x", "<a/>"][..]),
    ) {
        let shape = solid("<box size='1 2 3'/>");
        let mut text = robot(&format!("<link name='a'>{shape}</link>{}{}", links("b"), joint("j", "planar", "a", "b", "")));
        text.insert_str(at.index(text.len()), junk);
        match RobotModel::from_urdf_str(&text) {
            Ok(model) => prop_assert_eq!(model.links()[0].collisions.len(), 1),
            Err(error) => prop_assert!(matches!(error, Error::File { line: Some(_), .. }), "{}", error),
        }
    }
}
