//! What PLY and PCD share: a header of text lines, and then the points, in binary or a line for each.

use strrt_collision::PointCloud;
use strrt_tasks::error::{Error, Result};

const MAX_POINTS: u64 = PointCloud::MOST_POINTS as u64;

pub(super) const AXES: [&str; 3] = ["x", "y", "z"];

/// The points of a file, and what it says that is not heeded.
#[derive(Debug)]
pub(crate) struct Cloud {
    pub points: Vec<[f64; 3]>,
    pub doubt: Option<&'static str>,
}

pub(super) fn require_count(count: u64) -> Result<usize> {
    if count > MAX_POINTS {
        return Err(Error::new(format!("has {count} points; the limit is {MAX_POINTS}")));
    }
    Ok(count as usize)
}

pub(super) fn ends_early(count: usize) -> Error {
    Error::new(format!("ends before the {count} points that its header states"))
}

pub(super) fn lacks(axis: &str) -> Error {
    Error::new(format!("its points need one number called `{axis}`"))
}

/// The header, whose last line begins with the word `last`, and the rest. Comments may be in any code page.
pub(super) fn split<'a>(bytes: &'a [u8], last: &str) -> Result<(String, &'a [u8])> {
    let mut end = 0;
    for line in bytes.split_inclusive(|byte| *byte == b'\n') {
        end += line.len();
        let word = line.trim_ascii_start().split(u8::is_ascii_whitespace).next().unwrap_or_default();
        if word.eq_ignore_ascii_case(last.as_bytes()) {
            return Ok((String::from_utf8_lossy(&bytes[..end]).into_owned(), &bytes[end..]));
        }
    }
    Err(Error::new(format!("has no line `{last}` to end its header")))
}

/// Where a text file has its points. They are read here, because the PLY library takes no `nan` and the
/// PCD library names no line.
pub(super) struct TextRows {
    /// How many rows of other things come first.
    pub skipped: usize,
    pub count: usize,
    pub width: usize,
    /// The columns of x, y and z.
    pub columns: [usize; 3],
    /// Whether rows of other things may follow.
    pub has_more: bool,
}

impl TextRows {
    pub fn read(&self, header: &str, body: &[u8]) -> Result<Vec<[f64; 3]>> {
        let body = String::from_utf8_lossy(body);
        let lines = (header.lines().count() + 1..).zip(body.trim_end_matches('\u{1A}').lines());
        let mut rows = lines.filter(|(_, row)| !row.trim().is_empty()).skip(self.skipped);
        let points = rows.by_ref().take(self.count);
        let points = points.map(|(line, row)| self.point(row).map_err(|error| error.on_line(Some(line))));
        let points = points.collect::<Result<Vec<_>>>()?;
        match rows.next() {
            _ if points.len() < self.count => Err(ends_early(self.count)),
            Some((line, _)) if !self.has_more => {
                let why = format!("goes on after the {} points that its header states", self.count);
                Err(Error::new(why).on_line(Some(line)))
            }
            _ => Ok(points),
        }
    }

    fn point(&self, row: &str) -> Result<[f64; 3]> {
        let (mut point, mut width) = ([0.0; 3], 0);
        for word in row.split_ascii_whitespace() {
            if let Some(axis) = self.columns.iter().position(|column| *column == width) {
                point[axis] = number(word)?;
            }
            width += 1;
        }
        if width != self.width {
            return Err(Error::new(format!("has {width} values, but the header states {}", self.width)));
        }
        Ok(point)
    }
}

fn number(word: &str) -> Result<f64> {
    // Microsoft's C library prints NaN as `-nan(ind)`, and once did as `1.#QNAN` or `-1.#IND`.
    let is_nan = || word.contains("nan(") || word.contains("1.#");
    word.parse()
        .ok()
        .or_else(|| is_nan().then_some(f64::NAN))
        .ok_or_else(|| Error::new(format!("`{}` is not a number", String::from_iter(word.chars().take(60)))))
}
