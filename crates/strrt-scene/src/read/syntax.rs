//! JSON and YAML into document types.

use std::marker::PhantomData;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::{DeserializeOwned, DeserializeSeed};
use serde_path_to_error::Track;

use super::locate::Locator;
use super::text::{MAX_FILE_BYTES, read_text, require_size, tidy};
use strrt_tasks::error::{Error, Result, nearest};

/// The version of the scene and plan formats that this release reads and writes.
pub(crate) const VERSION: f64 = 1.0;

const MAX_YAML_DEPTH: usize = 32;
/// Values that aliases may repeat, in all.
const MAX_YAML_REPEATS: usize = 1_000_000;
const OVER_A_LIMIT: &str = "is over a limit";

/// The text of a scene or a plan.
pub(crate) struct Source {
    path: Option<PathBuf>,
    text: String,
    is_json: bool,
    /// Whether YAML may tag a number as `!degrees` or `!radians`.
    has_angles: bool,
}

impl Source {
    pub fn read(path: &Path) -> Result<Self> {
        let text = read_text(path)?;
        let extension = path.extension().and_then(|name| name.to_str()).map(str::to_ascii_lowercase);
        let is_json = match extension.as_deref() {
            Some("json") => true,
            Some("yaml" | "yml") => false,
            _ => looks_like_json(&text),
        };
        Ok(Self { path: Some(path.to_owned()), text, is_json, has_angles: false })
    }

    pub fn from_text(text: &str) -> Result<Self> {
        require_size(text.len() as u64)?;
        let text = tidy(text.to_owned());
        Ok(Self { path: None, is_json: looks_like_json(&text), text, has_angles: false })
    }

    /// Reads angles as xacro's YAML does.
    pub fn with_angles(self) -> Self {
        Self { has_angles: true, ..self }
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T> {
        if self.text.trim().is_empty() {
            return Err(Error::new("is empty").in_file(self.path.as_deref()));
        }
        // Tracking the place costs time, so only a failure pays for it, in a second pass.
        self.run(PhantomData::<T>).map_err(|error| self.explain::<T>(&error))
    }

    /// Gives an error about a place in this text its file and line.
    pub fn blame(&self, error: Error) -> Error {
        let line = Locator::line_of(error.place(), |locator| self.run(locator).err()?.line());
        error.on_line(line).in_file(self.path.as_deref())
    }

    fn explain<T: DeserializeOwned>(&self, error: &Error) -> Error {
        #[derive(Deserialize)]
        struct Versioned {
            version: f64,
        }
        // Another pass would take as long again, and stop at the same place.
        if error.why().starts_with(OVER_A_LIMIT) {
            return error.clone().in_file(self.path.as_deref());
        }
        // A newer file has keys that this release does not know; its version is the real cause.
        if let Ok(Err(error)) = self.run(PhantomData::<Versioned>).map(|file| require_version(file.version)) {
            return self.blame(error);
        }
        let mut track = Track::new();
        let _ = self.run(Tracked(&mut track, |reader| T::deserialize(reader).map(drop)));
        let place = track.path().to_string();
        let place = place.trim_end_matches(['.', '?']);
        let line = error.line().and_then(|line| self.text.lines().nth(line - 1)).unwrap_or_default();
        Error::at(place, reword(error.why(), line, self.is_json))
            .on_line(error.line())
            .in_file(self.path.as_deref())
    }

    fn run<'a, S: DeserializeSeed<'a>>(&'a self, seed: S) -> Result<S::Value> {
        if self.is_json {
            let mut reader = serde_json::Deserializer::from_str(&self.text);
            return seed.deserialize(&mut reader).and_then(|value| reader.end().map(|()| value)).map_err(
                |error| {
                    let (why, at) = (error.to_string(), format!(" at line {} column", error.line()));
                    let why = why.rsplit_once(&at).map_or(&why[..], |(why, _)| why);
                    let why = match error.is_data() {
                        true => why.to_owned(),
                        false => format!("is not valid JSON at column {}: {why}", error.column()),
                    };
                    Error::new(why).on_line(Some(error.line()).filter(|line| *line > 0))
                },
            );
        }
        serde_saphyr::with_deserializer_from_str_with_options(&self.text, yaml_options(self.has_angles), |reader| {
            seed.deserialize(reader)
        })
        .map_err(|error| {
            use serde_saphyr::MessageFormatter;
            let cause = error.original_error();
            let line = cause.location().or(error.location()).map(|at| at.line() as usize);
            let why = serde_saphyr::UserMessageFormatter.format_message(cause);
            let why = match why.starts_with("YAML document too large") {
                true => format!(
                    "{OVER_A_LIMIT}: YAML may nest {MAX_YAML_DEPTH} deep, and its aliases may repeat {MAX_YAML_REPEATS} values"
                ),
                false => why.into_owned(),
            };
            Error::new(why).on_line(line.filter(|line| *line > 0))
        })
    }
}

pub(crate) fn require_version(version: f64) -> Result<()> {
    match version {
        VERSION => Ok(()),
        newer if newer > VERSION => Err(Error::at(
            "version",
            format!(
                "{newer} is newer than this release of strrt, which reads version {VERSION}; update strrt"
            ),
        )),
        other => {
            Err(Error::at("version", format!("{other} is not a version of this format; write {VERSION}")))
        }
    }
}

fn looks_like_json(text: &str) -> bool {
    text.trim_start().strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'))
}

fn yaml_options(has_angles: bool) -> serde_saphyr::Options {
    let unbounded = MAX_FILE_BYTES as usize;
    serde_saphyr::options! {
        with_snippet: false,
        angle_conversions: has_angles,
        // A tag such as `!include` must not be passed over.
        reject_unsupported_tags: true,
        budget: serde_saphyr::budget! {
            max_depth: MAX_YAML_DEPTH,
            max_aliases: MAX_YAML_REPEATS,
            max_anchors: MAX_YAML_REPEATS,
            max_merge_keys: MAX_YAML_REPEATS,
            max_recorded_anchor_events: MAX_YAML_REPEATS,
            enforce_alias_anchor_ratio: false,
            max_events: unbounded,
            max_nodes: unbounded,
            max_total_scalar_bytes: unbounded,
        },
        alias_limits: serde_saphyr::alias_limits! { max_total_replayed_events: MAX_YAML_REPEATS },
    }
}

/// Reads a document only to find the place of its fault. The reader's type is erased, because a copy of
/// every document type's code for each tracked parser doubled the time that this crate takes to compile.
struct Tracked<'a>(&'a mut Track, fn(&mut dyn erased_serde::Deserializer<'_>) -> erased_serde::Result<()>);

impl<'de> DeserializeSeed<'de> for Tracked<'_> {
    type Value = ();

    fn deserialize<D: serde::Deserializer<'de>>(self, reader: D) -> std::result::Result<(), D::Error> {
        let reader = serde_path_to_error::Deserializer::new(reader, self.0);
        self.1(&mut <dyn erased_serde::Deserializer>::erase(reader)).map_err(serde::de::Error::custom)
    }
}

/// A parser's message in the words of the manual. `line` is the text that it is about.
fn reword(why: &str, line: &str, is_json: bool) -> String {
    for (prefix, noun) in [("unknown field `", "key"), ("unknown variant `", "value")] {
        if let Some((word, known)) =
            why.strip_prefix(prefix).and_then(|rest| rest.rsplit_once("`, expected "))
        {
            let known = known.split([' ', ',', '`']).filter(|name| !["", "one", "of", "or"].contains(name));
            return match nearest(word, known.clone()) {
                Some(meant) => format!("unknown {noun} `{word}`; did you mean `{meant}`?"),
                None => {
                    format!("unknown {noun} `{word}`; known here: {}", known.collect::<Vec<_>>().join(", "))
                }
            };
        }
    }
    let mut why = why.to_owned();
    if line.contains('\u{A0}') {
        why.push_str("; this line holds a no-break space, which does not count as a space");
    }
    for (parser, manual) in [
        ("missing field", "needs the key"),
        ("duplicate field", "repeats the key"),
        ("invalid type: ", "found "),
        ("found sequence", "found a list"),
        ("found map", "found keys and values"),
        ("expected f64", "expected a number"),
        ("expected a sequence", "expected a list"),
        ("invalid floating point", "is not a number; write one such as 0.5 or 1e-3, without quotes"),
        ("expected mapping start", "expected keys and values, as `key: value`"),
        ("expected sequence start", "expected a list"),
    ] {
        why = why.replacen(parser, manual, 1);
    }
    if is_json && why.starts_with("is not valid JSON") {
        let hints: [(&[&str], &str); 4] = [
            (&["NaN", "Infinity"], "NaN and Infinity are not JSON numbers, and an open end is null"),
            (&["// ", "/*", "# "], "JSON has no comments, but YAML has"),
            (&["“", "”", "'"], "JSON needs straight double quotes"),
            (&["\\"], "write a path with / or with \\\\"),
        ];
        if let Some((_, hint)) = hints.iter().find(|(signs, _)| signs.iter().any(|sign| line.contains(sign)))
        {
            why = format!("{why}; {hint}");
        }
    }
    why
}
