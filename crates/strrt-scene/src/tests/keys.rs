//! Code can say all that a file can.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use schemars::generate::SchemaSettings;
use serde_json::Value;

use crate::scene::document::SceneDoc;

/// `version` is set for every scene, and `$schema` is for editors.
const NOT_SET: [&str; 2] = ["$schema", "version"];

/// The names of the fields that hold keys, where they differ.
fn field(key: &str) -> &str {
    if key == "type" { "kind" } else { key }
}

/// A reminder for whoever adds a key: it counts as set if the code mentions its field.
#[test]
fn every_key_of_the_scene_file_has_a_method() {
    let schema = SchemaSettings::draft07().into_generator().into_root_schema_for::<SceneDoc>().to_value();
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src/build")).unwrap();
    let files = folder.map(|entry| entry.unwrap().path()).filter(|path| !path.ends_with("paths.rs"));
    let code = String::from_iter(files.map(|path| fs::read_to_string(path).unwrap()));
    let code = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let words =
        BTreeSet::from_iter(code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')));

    let kinds = schema["definitions"].as_object().unwrap().values().chain([&schema]);
    let keys =
        Vec::from_iter(kinds.filter_map(|kind| kind.get("properties").and_then(Value::as_object)).flatten());
    assert!(keys.len() > 70);
    for (key, _) in keys.into_iter().filter(|(key, _)| !NOT_SET.contains(&key.as_str())) {
        assert!(words.contains(field(key)), "nothing in src/build sets `{key}`");
    }
}
