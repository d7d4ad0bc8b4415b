//! The text of a view's files.

use super::subject::View;
use super::{data, figure};

const HTML: &str = include_str!("page/page.html");
const STYLE: &str = include_str!("page/page.css");
/// Each module comes after those that it imports.
const MODULES: [&str; 13] = [
    include_str!("page/pose.js"),
    include_str!("page/motion.js"),
    include_str!("page/palette.js"),
    include_str!("page/shapes.js"),
    include_str!("page/camera.js"),
    include_str!("page/renderer.js"),
    include_str!("page/viewpoint.js"),
    include_str!("page/solids.js"),
    include_str!("page/flat.js"),
    include_str!("page/charts.js"),
    include_str!("page/legend.js"),
    include_str!("page/timeline.js"),
    include_str!("page/main.js"),
];

impl View<'_> {
    /// One web page that plays the scene and loads nothing. It reads the robots' visual meshes.
    pub fn to_html(&self) -> String {
        self.to_html_with(&mut |_| {})
    }

    /// As [`View::to_html`], and tells `warn` of visuals that could not be read.
    pub fn to_html_with(&self, warn: &mut dyn FnMut(&str)) -> String {
        // With no `<` left in the data, no name can end its element or open another.
        let data = data::of(self, warn).to_string().replace('<', "\\u003c");
        let html = HTML.replacen("/* style */", STYLE, 1).replacen("/* script */", &script(), 1);
        html.replacen("/* data */", &data, 1)
    }

    /// The figure of space against time, if the scene [has one](View::has_figure).
    pub fn to_svg(&self) -> Option<String> {
        self.has_figure().then(|| figure::draw(self))
    }
}

/// The modules as one: a page that is a single file has nothing to import from.
fn script() -> String {
    let lines = MODULES.iter().flat_map(|module| module.lines()).filter(|line| !line.starts_with("import "));
    lines.flat_map(|line| [line.strip_prefix("export ").unwrap_or(line), "\n"]).collect()
}
