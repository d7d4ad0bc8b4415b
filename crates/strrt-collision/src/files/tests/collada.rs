use approx::assert_relative_eq;

use super::*;

pub(super) const TRIANGLES: &str =
    "<triangles count='1'><input semantic='VERTEX' source='#v' offset='0'/><p>0 1 2</p></triangles>";
pub(super) const PLACED: &str = "<node><instance_geometry url='#g'/></node>";

/// A file with the corners of a 1 × 2 rectangle, the first three of which are [`TRIANGLE`].
pub(super) fn document(head: &str, faces: &str, nodes: &str) -> String {
    format!(
        "<COLLADA xmlns='http://www.collada.org/2005/11/COLLADASchema'>{head}
        <library_geometries><geometry id='g'><mesh>
          <source id='p'><float_array id='a' count='12'>0 0 0 1 0 0 0 2 0 1 2 0</float_array>
            <technique_common><accessor source='#a' count='4' stride='3'/></technique_common></source>
          <vertices id='v'><input semantic='POSITION' source='#p'/></vertices>{faces}
        </mesh></geometry></library_geometries>
        <library_visual_scenes><visual_scene id='s'>{nodes}</visual_scene></library_visual_scenes>
        <scene><instance_visual_scene url='#s'/></scene></COLLADA>"
    )
}

/// Where each instance of the triangle puts its corner (1, 0, 0).
#[track_caller]
fn assert_placed(head: &str, nodes: &str, expected: &[[f64; 3]]) {
    let mesh = load_mesh("a.dae", document(head, TRIANGLES, nodes)).unwrap();
    let corners: Vec<_> = faces(&mesh).iter().flat_map(|face| face[1]).collect();
    assert_relative_eq!(&corners[..], expected.as_flattened(), epsilon = 1e-12);
}

#[test]
fn the_unit_scales_everything_and_the_up_axis_turns_nothing() {
    let head = "<asset><unit meter='0.01'/><up_axis>X_UP</up_axis></asset>";
    assert_placed(head, &format!("<node><translate>0 0 50</translate>{PLACED}</node>"), &[[0.01, 0.0, 0.5]]);
}

#[test]
fn transforms_apply_from_the_innermost_out() {
    let nodes = format!(
        "<node><matrix>1 0 0 10 0 1 0 0 0 0 1 0 0 0 0 1</matrix>
           <node><rotate>0 0 1 90</rotate><translate>1 0 0</translate>
             <node><scale>3 1 1</scale>{PLACED}</node></node></node>"
    );
    assert_placed("", &nodes, &[[10.0, 4.0, 0.0]]);
    assert_placed(
        "",
        &format!("<node><lookat>5 0 0 0 0 0 0 0 1</lookat>{PLACED}</node>"),
        &[[5.0, 1.0, 0.0]],
    );
}

#[test]
fn every_instance_is_placed() {
    let head = format!(
        "<library_nodes><node id='g'><translate>0 1 0</translate>{PLACED}</node></library_nodes>
         <library_controllers><controller id='c'><skin source='#g'/></controller></library_controllers>"
    );
    let nodes = format!(
        "{PLACED}<node><translate>0 0 1</translate><instance_node url='#g'/><instance_controller url='#c'/></node>"
    );
    assert_placed(&head, &nodes, &[[1.0, 0.0, 0.0], [1.0, 1.0, 1.0], [1.0, 0.0, 1.0]]);
}

#[test]
fn every_kind_of_face_covers_the_rectangle() {
    let inputs = "<input semantic='NORMAL' offset='0'/><input semantic='VERTEX' offset='1'/>";
    for (kind, lists) in [
        ("triangles", "<p>9 0 9 1 9 2 9 2 9 1 9 3</p>"),
        ("polylist", "<vcount>2 4</vcount><p>9 0 9 1 9 0 9 1 9 3 9 2</p>"),
        ("polygons", "<p>9 0 9 1 9 2</p><ph><p>9 2 9 1 9 3</p><h/></ph>"),
        ("trifans", "<p>9 0 9 1 9 3 9 2</p>"),
        ("tristrips", "<p>9 0 9 1 9 2 9 3</p>"),
    ] {
        let part = format!("<lines/><triangles count='0'/><{kind}>{inputs}{lists}</{kind}>");
        let mesh = load_mesh("a.dae", document("", &part, PLACED)).unwrap();
        assert_eq!((area(&mesh), mesh.vertices().len()), (2.0, 4), "{kind}");
    }
}

#[test]
fn what_cannot_be_placed_is_refused() {
    let good = document("", TRIANGLES, PLACED);
    for (from, to, expected) in [
        ("url='#g'", "url='other.dae#g'", "a.dae:7: there is no <geometry> `other.dae#g`"),
        ("<geometry id='g'>", "<geometry id='g'/><geometry id='g'>", "several <geometry>"),
        ("<node>", "<node id='n'><instance_node url='#n'/>", "instances of themselves"),
        ("<node>", "<node><skew>45 0 1 0 1 0 0</skew>", "<skew> in a node is not read"),
        ("<node>", "<node><translate>1 2</translate>", "needs 3 numbers"),
        ("<node>", "<node><matrix>1 0 0 0 0 1 0 0 0 0 1 0 5 0 0 1</matrix>", "last row"),
        ("0 1 2</p>", "0 1 7</p>", "uses vertex 7"),
        ("0 1 2</p>", "0 1 2 3</p>", "whole triangles"),
        ("count='1'", "count='2'", "counts 2, but holds 1"),
        ("count='12'", "count='15'", "counts 15 numbers"),
        ("stride='3'", "stride='0'", "leaves no room"),
        ("mesh>", "brep>", "only geometry that is a <mesh>"),
    ] {
        assert_fails(load_mesh("a.dae", good.replace(from, to)), expected);
    }
}

#[test]
fn instances_that_double_at_each_level_are_refused() {
    let twice = |id: usize| {
        format!("<node id='{id}'>{}</node>", format!("<instance_node url='#{}'/>", id + 1).repeat(2))
    };
    let nodes = (0..60).map(twice).collect::<String>() + "<node id='60'/>";
    assert_fails(load_mesh("a.dae", document("", TRIANGLES, &nodes)), "too many others");
}
