//! The published JSON Schemas are made from the types that read the files.

use std::fs;
use std::path::Path;

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;

use crate::plan::document::PlanDoc;
use crate::scene::document::SceneDoc;

fn require_published<T: JsonSchema>(name: &str) {
    let docs = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs");
    let schema =
        crate::json::to_string(&SchemaSettings::draft07().into_generator().into_root_schema_for::<T>());
    if std::env::var_os("UPDATE_SCHEMA").is_some() {
        fs::write(docs.join(name), &schema).unwrap();
    }
    let published = fs::read_to_string(docs.join(name)).unwrap_or_default().replace("\r\n", "\n");
    assert!(
        published == schema,
        "docs/{name} is stale: UPDATE_SCHEMA=1 cargo test -p strrt-scene --lib schema"
    );
}

#[test]
fn the_scene_schema_is_the_readers() {
    require_published::<SceneDoc>("scene.schema.json");
}

#[test]
fn the_plan_schema_is_the_readers() {
    require_published::<PlanDoc>("plan.schema.json");
}
