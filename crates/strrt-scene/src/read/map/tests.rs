use std::fs;

use png::{BitDepth, ColorType};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

const KEYS: &str = "image: map.img\nresolution: 0.05\norigin: [-1, 2, 0.5]\nnegate: 0\n\
                    occupied_thresh: 0.65\nfree_thresh: 0.196\n";
/// The chances of 89 and 90 lie on either side of 0.65, and those of 205 and 206 of 0.196.
const GREYS: [u8; 8] = [0, 89, 90, 205, 206, 254, 255, 0];

fn load(keys: &str, image: &[u8], unknown_is_blocked: bool) -> Result<(OccupancyMap, Vec<String>)> {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("map.yaml"), keys).unwrap();
    fs::write(folder.path().join("map.img"), image).unwrap();
    let file = MapFile::read(&folder.path().join("map.yaml"))?;
    file.load(&folder.path().join(file.image()), unknown_is_blocked)
}

/// The cells as the image shows them: `#` occupied, `?` unknown and `.` free.
fn drawn(keys: &str, image: &[u8]) -> String {
    let [strict, lax] = [true, false].map(|blocks| load(keys, image, blocks).unwrap().0);
    let cells = (0..strict.size()[1]).rev().flat_map(|y| (0..strict.size()[0]).map(move |x| [x, y]));
    cells
        .map(|cell| ['.', '?', '#'][usize::from(strict.is_blocked(cell)) + usize::from(lax.is_blocked(cell))])
        .collect()
}

fn binary(header: &str, samples: &[u8]) -> Vec<u8> {
    [header.as_bytes(), samples].concat()
}

fn png_of(colour: ColorType, depth: BitDepth, samples: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 4, 2);
    encoder.set_color(colour);
    encoder.set_depth(depth);
    if colour == ColorType::Indexed {
        encoder.set_palette(GREYS.map(|grey| [grey; 3]).concat());
    }
    encoder.write_header().unwrap().write_image_data(samples).unwrap();
    bytes
}

fn images() -> Vec<Vec<u8>> {
    let (wide, coloured) = (GREYS.map(|grey| [grey; 2]).concat(), GREYS.map(|grey| [grey; 3]).concat());
    let text = "P2\n# by hand\n4 2\n255\n0 89 90 205 # top\n206 254 255 0\n";
    vec![
        binary("P5\n# CREATOR: a saver 0.050 m/pix\n4 2\n255\n", &GREYS),
        binary("P5\r\n4 2\r\n255\r\n", &GREYS),
        binary("P5 4 2 65535 ", &wide),
        binary("P6\n4 2\n255\n", &coloured),
        text.into(),
        format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        b"P2 4 2 15 0 5 6 12 13 14 15 0".into(),
        png_of(ColorType::Grayscale, BitDepth::Eight, &GREYS),
        png_of(ColorType::Grayscale, BitDepth::Sixteen, &wide),
        png_of(ColorType::GrayscaleAlpha, BitDepth::Eight, &GREYS.map(|grey| [grey, 255]).concat()),
        png_of(
            ColorType::Rgb,
            BitDepth::Eight,
            &[&[0, 12, 0, 255, 12, 0, 255, 15, 0], &coloured[9..]].concat(),
        ),
        png_of(ColorType::Rgba, BitDepth::Eight, &GREYS.map(|grey| [grey, grey, grey, 255]).concat()),
        png_of(ColorType::Indexed, BitDepth::Four, &[0x01, 0x23, 0x45, 0x67]),
    ]
}

#[test]
fn every_form_of_an_image_gives_the_same_cells() {
    for (i, image) in images().iter().enumerate() {
        assert_eq!(drawn(KEYS, image), "##??...#", "image {i}");
    }
    let (map, doubts) = load(KEYS, &images()[0], true).unwrap();
    assert_eq!(
        (map.size(), map.resolution(), map.origin(), doubts.len()),
        ([4, 2], 0.05, [-1.0, 2.0, 0.5], 0)
    );
    assert_eq!(drawn(KEYS, &binary("P5 3 1 255\n", b"\n #")), "###");
}

#[test]
fn negate_and_the_modes_change_what_a_pixel_means() {
    for negate in ["negate: 1", "negate: true"] {
        assert_eq!(drawn(&KEYS.replace("negate: 0", negate), &images()[0]), ".??####.");
    }
    let percents = binary("P5 4 2 255\n", &[0, 19, 20, 65, 66, 100, 101, 255]);
    assert_eq!(drawn(&format!("{KEYS}mode: raw"), &percents), "..??##??");
    let veiled = [[0, 255], [128, 255], [255, 255], [205, 255], [0, 0], [128, 0], [255, 254], [205, 0]];
    let veiled = png_of(ColorType::GrayscaleAlpha, BitDepth::Eight, &veiled.concat());
    assert_eq!(drawn(&format!("{KEYS}mode: Scale"), &veiled), "#?.?????");
    assert_eq!(drawn(&format!("{KEYS}mode: trinary"), &veiled), "#?.?#???");
}

#[test]
fn a_threshold_that_frees_the_unknown_and_a_strange_key_get_warnings() {
    let keys = KEYS.replace("0.196", "0.25") + "mdoe: raw";
    assert_eq!(drawn(&keys, &images()[0]), "##?....#");
    let doubts = load(&keys, &images()[0], true).unwrap().1;
    assert!(matches!(&doubts[..], [key, grey] if key.contains("`mdoe`") && grey.contains("write 0.196")));
}

#[test]
fn faults_name_the_file_the_place_and_the_cause() {
    for (good, bad, why) in [
        ("resolution: 0.05", "resolution: 0", "map.yaml:2: resolution: 0 is not from 0.001"),
        ("resolution: 0.05", "", "`resolution`"),
        (", 0.5]", "]", "map.yaml:3: origin: has 2 values, but needs 3"),
        ("0.5]", ".nan]", "map.yaml:3: origin"),
        ("negate: 0", "negate: 2", "map.yaml:4: negate: 2 is not 0 or 1"),
        ("negate: 0", "negate: maybe", "negate: is not 0, 1, false or true"),
        ("negate: 0", "negate: 1\nmode: raw", "map.yaml:4: negate: must be 0"),
        ("negate: 0", "negate: 0\nmode: fuzzy", "map.yaml:5: mode: `fuzzy` is not"),
        ("0.65", "65", "map.yaml:5: occupied_thresh: 65 is not from 0 to 1"),
        ("0.196", "0.7", "map.yaml:6: free_thresh: 0.7 is above"),
    ] {
        let error = load(&KEYS.replace(good, bad), &images()[0], true).unwrap_err();
        assert!(error.to_string().contains(why), "{error}");
    }
    for (image, why) in [
        (&b""[..], "map.img: is empty"),
        (b"BM\xFF\xFF", "is no PGM or PNG image"),
        (b"P5 2 2 255\nabc", "ends before the last of its 2 × 2 pixels"),
        (b"P5 1 2 255\nabc", "has more than its 1 × 2 pixels"),
        (b"P2 1 1 255 0 0", "has more than"),
        (b"P2\n2 1\n15\n3 16", "map.img:4: has a pixel of 16"),
        (b"P5\n2 x\n", "map.img:2: needs a whole number as its height"),
        (b"P5 1 1 0\na", "the value of white"),
        (b"P5 60000 60000 255\n", "at most 100000000"),
        (&images()[7][..50], "is a broken PNG file"),
    ] {
        let error = load(KEYS, image, true).unwrap_err();
        assert!(error.to_string().contains(why), "{error}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(0), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn a_damaged_image_is_refused_or_whole(mut bytes in prop::sample::select(images()), at: prop::sample::Index, byte: Option<u8>) {
        let at = at.index(bytes.len());
        match byte {
            Some(byte) => bytes[at] = byte,
            None => bytes.truncate(at),
        }
        if let Ok(Image { size, channels, samples }) = parse(bytes) {
            prop_assert_eq!(samples.len(), size[0] * size[1] * channels);
        }
    }
}
