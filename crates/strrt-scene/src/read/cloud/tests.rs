use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn read(name: &str, bytes: impl AsRef<[u8]>) -> Result<Cloud> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    read_cloud(&folder.path().join(name))
}

/// Each encoding of both formats, with another value between x and y, and for PLY an element on either side.
fn encodings(points: &[[f32; 3]]) -> Vec<(&'static str, Vec<u8>)> {
    let (count, rows) = (points.len(), || points.iter().map(|&[x, y, z]| [x, 7.0, y, z]));
    let ply = |format: &str| {
        format!(
            "ply\nformat {format} 1.0\nelement sensor 1\nproperty uchar id\nelement vertex {count}\nproperty float x\n\
             property float intensity\nproperty float y\nproperty float z\nelement camera 1\nproperty uchar id\nend_header\n"
        )
    };
    let pcd = |data: &str, name: &str| {
        format!(
            "# .PCD v0.7\nVERSION 0.7\nFIELDS x {name} y z\nSIZE 4 4 4 4\nTYPE F F F F\nCOUNT 1 1 1 1\nWIDTH {count}\n\
             HEIGHT 1\nVIEWPOINT 0 0 0 1 0 0 0\nPOINTS {count}\nDATA {data}\n"
        )
    };
    let text = String::from_iter(rows().map(|row| row.map(|x| f64::from(x).to_string()).join(" ") + "\n"));
    let binary = |encode: fn(f32) -> [u8; 4]| Vec::from_iter(rows().flatten().flat_map(encode));
    let (little, big) = (binary(f32::to_le_bytes), binary(f32::to_be_bytes));
    // By column, in LZF's literal runs.
    let columns = Vec::from_iter((0..4).flat_map(|i| rows().flat_map(move |row| row[i].to_le_bytes())));
    let packed = Vec::from_iter(columns.chunks(32).flat_map(|run| [&[run.len() as u8 - 1], run].concat()));
    let sizes = [packed.len(), columns.len()].map(|size| (size as u32).to_le_bytes()).concat();
    let windows = format!("\u{FEFF}{}{text}", pcd("ascii", "rgb")).replace('\n', "\r\n");
    vec![
        ("a.ply", format!("{}1\n{text}2\n", ply("ascii")).into()),
        ("a.ply", [ply("binary_little_endian").as_bytes(), &[1], &little, &[2]].concat()),
        ("a.PLY", [ply("binary_big_endian").as_bytes(), &[1], &big, &[2]].concat()),
        ("a.pcd", (pcd("ascii", "intensity") + &text).into()),
        ("a.pcd", windows.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("a.pcd", windows.into()),
        ("a.pcd", [pcd("binary", "_").as_bytes(), &little, &[0; 5]].concat()),
        ("a.pcd", [pcd("binary_compressed", "rgb").as_bytes(), &sizes, &packed].concat()),
    ]
}

const FEW: [[f32; 3]; 3] = [[1.0, 2.0, 3.0], [f32::NAN; 3], [-0.5, 0.25, 1e-3]];

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..Default::default() })]

    #[test]
    fn every_encoding_gives_the_same_points(points in prop::collection::vec(prop::array::uniform3(prop::num::f32::ANY), 0..9)) {
        let expected = Vec::from_iter(points.iter().map(|point| point.map(f64::from)));
        for (name, bytes) in encodings(&points) {
            let cloud = read(name, bytes).unwrap();
            prop_assert_eq!((format!("{:?}", cloud.points), cloud.doubt), (format!("{expected:?}"), None));
        }
    }

    #[test]
    fn a_damaged_file_has_all_its_points_or_is_refused(place: prop::sample::Index, byte: u8) {
        for (name, mut bytes) in encodings(&FEW) {
            *place.get_mut(&mut bytes) = byte;
            // Other elements follow a PLY file's vertices, so it cannot show that their count is too low.
            let lowest = if name == "a.pcd" { FEW.len() } else { 0 };
            prop_assert!(read(name, bytes).map_or(FEW.len(), |cloud| cloud.points.len()) >= lowest);
        }
    }
}

#[test]
fn a_file_that_is_cut_short_is_refused() {
    for (name, bytes) in encodings(&FEW) {
        // The last number of a text file cannot be seen to be cut, and some files go on after their points.
        for length in 0..bytes.len() - 52 {
            assert!(read(name, &bytes[..length]).is_err(), "{:?}", String::from_utf8_lossy(&bytes[..length]));
        }
    }
}

#[test]
fn a_fault_is_named_with_its_line() {
    let all = encodings(&FEW);
    for (which, from, to, line, why) in [
        (0, "1 7 2 3", "1 7 2,5 3", Some(14), "`2,5` is not a number"),
        (0, "1 7 2 3", "1 7 2", Some(14), "has 3 values, but the header states 4"),
        (0, "float y", "real y", Some(8), "`property real y` has no place here"),
        (0, "float intensity", "float x", Some(7), "repeats the name `x`"),
        (0, "float z", "float depth", None, "need one number called `z`"),
        (0, "vertex 3", "vertex 20000001", None, "the limit is 20000000"),
        (3, "1 7 2 3", "1 7 2 3\n4 7 5 6", Some(15), "goes on after the 3 points"),
        (3, "WIDTH 3", "WIDTH 4", None, "not its WIDTH times its HEIGHT"),
        (6, "COUNT 1 1", "COUNT 1 18446744073709551615", None, "ends before the 3 points"),
        (7, "COUNT 1 1", "COUNT 1 99999999999", None, "the limit of 1024 MiB"),
    ] {
        let (name, bytes) = &all[which];
        let error = read(name, String::from_utf8_lossy(bytes).replacen(from, to, 1)).unwrap_err();
        assert!(error.why().contains(why) && error.line() == line && error.path().is_some(), "{error}");
    }
}

#[test]
fn what_is_not_heeded_is_said() {
    let all = encodings(&FEW);
    let doubt = |which: usize, from, to| {
        read(all[which].0, str::from_utf8(&all[which].1).unwrap().replace(from, to)).unwrap().doubt.unwrap()
    };
    assert!(doubt(0, "camera", "face").contains("not the faces"));
    assert!(doubt(3, "VIEWPOINT 0", "VIEWPOINT 1").contains("does not move the points"));
}
