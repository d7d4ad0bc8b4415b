//! Finds the robot files that are built into the generators.

fn main() {
    // `robots` is a link to the repository's, which `cargo package` turns into a copy, and which Git on
    // Windows may check out as a plain file.
    let folder = if std::path::Path::new("robots").is_dir() { "robots" } else { "../../assets/robots" };
    println!("cargo::rustc-env=STRRT_ROBOTS={folder}");
    println!("cargo::rerun-if-changed=build.rs");
}
