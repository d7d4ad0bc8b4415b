use super::*;

pub(super) const TEXT_STL: &str = "solid vertex of a part\nfacet normal 0 0 1\nouter loop\n\
    vertex 0 0 0\nvertex 1 0 0\nvertex 0 2e0 0\nendloop\nendfacet\nendsolid part\n";

pub(super) fn binary_stl(header: &str, count: u32, faces: &[[[f64; 3]; 3]]) -> Vec<u8> {
    let mut bytes = format!("{header:80}").into_bytes();
    bytes.extend(count.to_le_bytes());
    for face in faces {
        bytes.extend([0; 12]);
        bytes.extend(face.as_flattened().iter().flat_map(|x| (*x as f32).to_le_bytes()));
        bytes.extend([0; 2]);
    }
    bytes
}

#[test]
fn every_spelling_of_a_triangle_reads_the_same() {
    let spellings: [(&str, Vec<u8>); 12] = [
        ("a.stl", binary_stl("", 1, &[TRIANGLE])),
        ("a.STL", binary_stl("solid part\nfacet", 1, &[TRIANGLE])),
        ("a.stl", binary_stl("solid part", 0, &[TRIANGLE])),
        ("a.stl", [binary_stl("", 1, &[TRIANGLE]), b"\r\n".into()].concat()),
        ("a.stl", TEXT_STL.into()),
        ("a.stl", TEXT_STL.to_uppercase().replace('\n', "\r").into()),
        ("a.stl", format!("\u{FEFF}solid é\r\nendsolid\r\n{}", TEXT_STL.replace("2e0", "2,0")).into()),
        ("a.stl", TEXT_STL.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("a.OBJ", TRIANGLE_OBJ.into()),
        ("a.obj", TRIANGLE_OBJ.replace("f 1 2 3", "mtllib gone\\\n  f -3/1 -2//1 \\\n -1 # face").into()),
        ("a.obj", TRIANGLE_OBJ.replace(" 0\n", " 0 0.5 0.5 0.5\r\n").into()),
        ("a.Dae", collada::document("", collada::TRIANGLES, collada::PLACED).into()),
    ];
    for (index, (name, bytes)) in spellings.into_iter().enumerate() {
        assert_eq!(faces(&load_mesh(name, bytes).unwrap()), [TRIANGLE], "spelling {index}");
    }
}

#[test]
fn a_damaged_mesh_is_refused() {
    let damaged: [(&str, Vec<u8>, &str); 13] = [
        ("a.stl", binary_stl("solid", 2, &[TRIANGLE]), "counts 2 triangles, but it holds 1"),
        ("a.stl", binary_stl("", 1, &[TRIANGLE; 2]), "counts 1 triangles, but it holds 2"),
        ("a.stl", binary_stl("", 0, &[]), "has no triangles"),
        ("a.stl", binary_stl("", 1, &[[[f64::NAN; 3]; 3]]), "a.stl: vertex [NaN"),
        ("a.stl", TEXT_STL.replace("endsolid part\n", "").into(), "a.stl:8: ends without `endsolid`"),
        ("a.stl", TEXT_STL.replace("2e0", "two").into(), "a.stl:6: \"two\" is not a finite number"),
        ("a.stl", TEXT_STL.replace("vertex 1 0 0", "").into(), "needs three vertices"),
        ("a.stl", "<html>".into(), "is not an STL file"),
        ("a.stl", "version https://git-lfs.github.com/spec/v1".into(), "git lfs pull"),
        ("a.obj", TRIANGLE_OBJ.replace("f 1", "f 4").into(), "a.obj:4: a face uses vertex \"4\""),
        ("a.obj", TRIANGLE_OBJ.replace("f 1", "f 0").into(), "uses vertex \"0\""),
        ("a.obj", format!("{TRIANGLE_OBJ}surf 0 1").into(), "free-form surfaces"),
        ("a.ply", "ply".into(), "convert it"),
    ];
    for (name, bytes, expected) in damaged {
        assert_fails(load_mesh(name, bytes), expected);
    }
}

#[test]
fn a_concave_face_keeps_its_notch() {
    let corners = ["0 0", "3 0", "3 3", "2 3", "2 1", "1 1", "1 3", "0 3"];
    let vertices = corners.map(|corner| format!("v 5 {corner}\n")).concat();
    for face in ["1 2 3 4 5 6 7 8", "4 5 6 7 8 1 2 3", "8 7 6 5 4 3 2 1"] {
        assert_eq!(area(&load_mesh("u.obj", format!("{vertices}f {face}")).unwrap()), 7.0);
    }
}

#[test]
fn a_mirror_keeps_faces_outward() {
    let folder = tempfile::tempdir().unwrap();
    let path = write(folder.path(), "a.obj", TRIANGLE_OBJ);
    let mirrored = Mesh::load(&path, [-2.0, 1.0, 1.0]).unwrap();
    assert_eq!(faces(&mirrored), [[[0.0; 3], [0.0, 2.0, 0.0], [-2.0, 0.0, 0.0]]]);
    assert_fails(Mesh::load(&path, [1.0, 0.0, 1.0]), "scale: ");
}

#[test]
fn a_file_used_twice_is_one_mesh() {
    let folder = tempfile::tempdir().unwrap();
    let mesh = write(folder.path(), "a.obj", TRIANGLE_OBJ);
    let uses =
        ["", "scale='1 1 1'", "scale='3'"].map(|scale| solid(&format!("<mesh filename='a.obj' {scale}/>")));
    let urdf = write(folder.path(), "r.urdf", robot(&format!("<link name='a'>{}</link>", uses.concat())));
    let model = RobotModel::load(&urdf).unwrap();
    let [first, second, scaled] = [0, 1, 2].map(|index| mesh_of(&model.links()[0].collisions[index].shape));
    assert!(first.is_same(second));
    assert_eq!(area(scaled), 9.0);
    assert_eq!(model.files(), [urdf, mesh]);
}

#[test]
fn obj_faces_that_are_lines_or_points_are_skipped() {
    assert_eq!(faces(&load_mesh("a.obj", format!("{TRIANGLE_OBJ}f 1 2\nf 3\n")).unwrap()), [TRIANGLE]);
}
