//! Turns each Rust example of the manual into a function, for `manual/main.rs`.

use std::fmt::Write;
use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=../docs");
    let mut code = String::from("[\n");
    for entry in fs::read_dir("../docs")? {
        let path = entry?.path();
        if path.extension().is_some_and(|extension| extension == "md") {
            for rest in fs::read_to_string(&path)?.split("```rust").skip(1) {
                let body = rest.split("```").next().unwrap_or_default();
                writeln!(code, "({path:?}, || {{ {body} Ok(()) }}),")?;
            }
        }
    }
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("examples.rs"), code + "]")?)
}
