//! Numbers from a CSV file, by column name.

use std::cmp::Reverse;

use csv::{ReaderBuilder, StringRecord, Trim};

use strrt_tasks::error::{Error, Result, nearest};

const TIME_NAMES: [&str; 7] = ["time", "t", "times", "seconds", "timestamp", "stamp", "time_from_start"];
/// What a header may give in brackets after a name.
const UNITS: [&str; 14] = [
    "s", "sec", "seconds", "m", "metres", "meters", "rad", "radians", "m/s", "rad/s", "m/s^2", "rad/s^2",
    "-", "",
];
/// What an exported plan has beside its motion, and is no surprise to find unused.
pub(crate) const EVENT_COLUMNS: [&str; 3] = ["event", "event_begin", "event_end"];
/// How many rows above the header are passed over.
const MAX_TITLE_ROWS: usize = 100;

/// The rows under the first row that names a time column.
pub(crate) struct Table {
    columns: Vec<Column>,
    header_line: usize,
    rows: Vec<Row>,
    delimiter: u8,
    marks: DecimalMarks,
}

struct Column {
    /// The whole cell, which is a name only if a coordinate has just that name.
    written: String,
    header: String,
    /// The header in lower case, without its unit.
    name: String,
    unit: Option<String>,
    used: bool,
}

struct Row {
    line: usize,
    cells: StringRecord,
}

/// The first cells, with their lines, that show which decimal mark the file uses.
#[derive(Default)]
struct DecimalMarks {
    point: Option<(usize, String)>,
    comma: Option<(usize, String)>,
    /// Some comma cannot be a thousands separator.
    certain_comma: bool,
}

impl Column {
    fn new(header: &str) -> Self {
        let written = unmarked(header).to_owned();
        let header = written.trim_start_matches(['#', '%']).trim().trim_matches('"');
        let lower = header.to_lowercase();
        let split = lower.strip_suffix([')', ']']).and_then(|rest| rest.rsplit_once(['(', '[']));
        let (name, unit) =
            split.map_or((&lower[..], None), |(name, unit)| (name, Some(unit.trim().to_owned())));
        Self { header: header.to_owned(), name: plain(name), unit, used: false, written }
    }

    fn is_just(&self, name: &str) -> bool {
        self.header == name || self.written.trim() == name.trim()
    }

    fn is_time(&self) -> bool {
        TIME_NAMES.contains(&&self.name[..])
    }
}

impl Row {
    fn require_width(&self, width: usize, delimiter: u8) -> Result<()> {
        let too_wide = self.cells.iter().skip(width).any(|cell| !cell.is_empty());
        if self.cells.len() >= width && !too_wide {
            return Ok(());
        }
        let error = Error::new(format!("has {} cells, but the header names {width}", self.cells.len()));
        let error = error.on_line(Some(self.line));
        Err(if too_wide && delimiter == b',' {
            error.hint("with decimal commas, split the cells by semicolons")
        } else {
            error
        })
    }

    /// Whether it has no number, and a unit of time.
    fn holds_units(&self) -> bool {
        let mut cells = self.cells.iter().map(|cell| cell.trim_matches(['(', ')', '[', ']']));
        cells.clone().all(|cell| !is_numeric(cell))
            && cells.any(|cell| ["s", "sec", "seconds", "ms"].contains(&cell))
    }
}

fn is_numeric(cell: &str) -> bool {
    cell.trim_start_matches(['"', '-', '+', '−', '.']).starts_with(|c: char| c.is_ascii_digit())
}

/// `name` as a cell that a spreadsheet takes for text: led by an apostrophe if it would be a formula or a number.
pub(crate) fn as_text(name: &str) -> String {
    if needs_mark(name) { format!("'{name}") } else { name.to_owned() }
}

fn needs_mark(name: &str) -> bool {
    let bare = name.trim_start_matches('\'').trim();
    bare.starts_with(['=', '+', '-', '@']) || is_numeric(bare) && bare.parse::<f64>().is_ok()
}

/// The inverse of [`as_text`].
fn unmarked(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|name| needs_mark(name)).unwrap_or(cell)
}

/// A name as it is compared: without case, and with `_` for a space or a hyphen.
fn plain(name: &str) -> String {
    name.trim().to_lowercase().replace([' ', '\u{A0}', '-'], "_")
}

fn rows(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let mut reader = ReaderBuilder::new();
    reader.delimiter(delimiter).has_headers(false).flexible(true).trim(Trim::All);
    // With valid UTF-8 in memory and rows of any length, no record fails.
    let records = reader.from_reader(text.as_bytes()).into_records().map_while(|record| record.ok());
    records.filter(|cells| cells.iter().any(|cell| !cell.is_empty())).map(|cells| {
        // A record's position is before the blank lines that lead up to it.
        let line = cells.position().map_or(0, |at| {
            at.line() as usize + text.bytes().skip(at.byte() as usize).take_while(|c| *c == b'\n').count()
        });
        Row { line, cells }
    })
}

/// The first row that names a time column. A title may hold that word too, so one with a number under
/// it is preferred.
fn header(text: &str, delimiter: u8) -> Option<Row> {
    let mut top: Vec<_> = rows(text, delimiter).take(MAX_TITLE_ROWS + 2).collect();
    let candidates = top.iter().enumerate().filter(|(_, row)| row.cells.len() > 1).filter_map(|(i, row)| {
        let column = row.cells.iter().position(|cell| Column::new(cell).is_time())?;
        let under = top.get(i + 1).and_then(|next| next.cells.get(column)).unwrap_or_default();
        Some((!is_numeric(under), i))
    });
    let (_, first) = candidates.min()?;
    Some(top.swap_remove(first))
}

impl Table {
    pub fn parse(text: &str) -> Result<Self> {
        let headers = [b',', b';', b'\t', b'|'].into_iter().filter_map(|by| Some((by, header(text, by)?)));
        let (delimiter, header) =
            headers.min_by_key(|(_, row)| Reverse(row.cells.len())).ok_or_else(|| {
                Error::new("has no header row with a `time` column, split by commas, semicolons or tabs")
            })?;
        let is_comment = |row: &Row| row.cells[0].starts_with('#') && row.cells[0].chars().any(|c| c == ' ');
        let body = rows(text, delimiter).filter(|row| row.line > header.line && !is_comment(row));
        let mut rows: Vec<_> = body.filter(|row| row.cells != header.cells).collect();
        let mut columns: Vec<_> = header.cells.iter().map(Column::new).collect();
        while columns.pop_if(|column| column.header.is_empty()).is_some() {}
        rows.iter().try_for_each(|row| row.require_width(columns.len(), delimiter))?;
        // Data loggers put the units in a row of their own.
        if rows.first().is_some_and(Row::holds_units) {
            for (column, cell) in columns.iter_mut().zip(&rows.remove(0).cells) {
                column.unit.get_or_insert_with(|| cell.trim_matches(['(', ')', '[', ']']).to_lowercase());
            }
        }
        if rows.is_empty() {
            return Err(Error::new("has no rows under its header").on_line(Some(header.line)));
        }
        Ok(Self { columns, header_line: header.line, rows, delimiter, marks: DecimalMarks::default() })
    }

    /// The line of a row of values.
    pub fn line(&self, row: usize) -> Option<usize> {
        self.rows.get(row).map(|row| row.line)
    }

    /// Call this last, so that a joint named `t` is not taken for the time.
    pub fn times(&mut self) -> Result<Vec<f64>> {
        let column = self.only("time", |column| column.is_time() && !column.used)?;
        let column = column.ok_or_else(|| self.header_error("has no `time` column".into()))?;
        (0..self.rows.len()).map(|row| self.number(row, column)).collect()
    }

    /// For each row, the values of all these columns; `None` if the file has none of them.
    pub fn optional(&mut self, names: &[impl AsRef<str>]) -> Result<Option<Vec<Vec<f64>>>> {
        let has =
            |name: &str| self.columns.iter().any(|column| column.is_just(name) || column.name == plain(name));
        if names.iter().any(|name| has(name.as_ref())) { self.required(names).map(Some) } else { Ok(None) }
    }

    /// For each row, the values of all these columns.
    pub fn required(&mut self, names: &[impl AsRef<str>]) -> Result<Vec<Vec<f64>>> {
        let mut columns = Vec::new();
        for name in names.iter().map(AsRef::as_ref) {
            let (exact, loose) = (self.columns.iter().any(|column| column.is_just(name)), plain(name));
            let found =
                self.only(name, |column| if exact { column.is_just(name) } else { column.name == loose });
            columns.push(found?.ok_or_else(|| self.missing(name, names))?);
        }
        (0..self.rows.len())
            .map(|row| columns.iter().map(|column| self.number(row, *column)).collect())
            .collect()
    }

    /// The headers of the columns that were not asked for, once the numbers are known to be plain.
    pub fn finish(&self) -> Result<Vec<&str>> {
        match &self.marks {
            DecimalMarks { point: Some((other, point)), comma: Some((line, comma)), .. } => {
                let why = format!(
                    "`{comma}` has a comma, but `{point}` on line {other} has a point; \
                     use one decimal mark and no thousands separators"
                );
                Err(Error::new(why).on_line(Some(*line)))
            }
            DecimalMarks { comma: Some((line, comma)), certain_comma: false, .. }
                if self.delimiter != b';' =>
            {
                let why = format!(
                    "`{comma}` may have a decimal comma or a thousands separator; use decimal points"
                );
                Err(Error::new(why).on_line(Some(*line)))
            }
            _ => Ok(self
                .columns
                .iter()
                .filter(|c| !c.used && !c.header.is_empty() && !EVENT_COLUMNS.contains(&&*c.header))
                // They follow from the positions and velocities.
                .filter(|c| !c.header.ends_with("_acceleration"))
                .map(|c| &c.header[..])
                .collect()),
        }
    }

    fn header_error(&self, why: String) -> Error {
        Error::new(why).on_line(Some(self.header_line))
    }

    fn missing(&self, name: &str, wanted: &[impl AsRef<str>]) -> Error {
        let error = self.header_error(format!("has no column `{name}`"));
        let headers = self.columns.iter().map(|column| &column.header[..]);
        let spare =
            headers.clone().filter(|header| wanted.iter().all(|name| plain(name.as_ref()) != plain(header)));
        match nearest(name, spare) {
            Some(near) => error.hint(format_args!("is `{near}` misspelt?")),
            None => error.hint(format_args!("it has {}", headers.take(40).collect::<Vec<_>>().join(", "))),
        }
    }

    /// The one column that fits, now marked as used.
    fn only(&mut self, name: &str, fits: impl Fn(&Column) -> bool) -> Result<Option<usize>> {
        let mut found = self.columns.iter().enumerate().filter(|(_, column)| fits(column));
        let Some((index, column)) = found.next() else { return Ok(None) };
        if let Some((_, second)) = found.next() {
            let why = format!("has two columns for `{name}`: `{}` and `{}`", column.header, second.header);
            return Err(self.header_error(why));
        }
        // Brackets that are part of the name hold no unit.
        let is_in_name = column.is_just(name) && name.ends_with([')', ']']);
        if let Some(unit) = column.unit.as_deref().filter(|unit| !UNITS.contains(unit) && !is_in_name) {
            let why = format!("column `{name}` is in `{unit}`; convert it to seconds, metres or radians");
            return Err(self.header_error(why));
        }
        self.columns[index].used = true;
        Ok(Some(index))
    }

    fn number(&mut self, row: usize, column: usize) -> Result<f64> {
        let Row { line, cells } = &self.rows[row];
        // After ", " a quote does not open a CSV field, so it is still there.
        let cell = cells[column].trim_matches('"');
        if let Some((whole, fraction)) = cell.split_once(',') {
            let whole = whole.trim_start_matches(['-', '+', '−']);
            self.marks.certain_comma |= fraction.len() != 3 || whole.len() > 3 || whole.starts_with('0');
            self.marks.comma.get_or_insert_with(|| (*line, cell.to_owned()));
        } else if cell.contains('.') {
            self.marks.point.get_or_insert_with(|| (*line, cell.to_owned()));
        }
        let value = cell.parse().or_else(|_| cell.replacen(',', ".", 1).replacen('−', "-", 2).parse::<f64>());
        value.ok().filter(|value| value.is_finite()).ok_or_else(|| {
            let why = if cell.is_empty() {
                "is empty".into()
            } else {
                format!("`{cell:.40}` is not a finite number such as -1234.5")
            };
            Error::at(format!("column `{}`", self.columns[column].header), why).on_line(Some(*line))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<(Vec<f64>, Vec<Vec<f64>>)> {
        let mut table = Table::parse(text)?;
        let (rows, times) = (table.required(&["x", "lift_joint"])?, table.times()?);
        table.finish()?;
        Ok((times, rows))
    }

    #[test]
    fn ordinary_variants_give_the_same_numbers() {
        for text in [
            "time,x,lift_joint\n0,0.5,-1\n1.25,0.001,2\n",
            "lift_joint,note,t,x\n-1,\"a, b\",0,.5\n+2,,1.25,1e-3",
            "sep=;\nRun 4; time; morning\n\nTime (s);X [m];Lift Joint;;\n0;0,5;−1;;\n;;\n1,25;1,0E-03;2;;\n",
            "time,x,lift_joint\n[s],[m],-\n0,0.5,-1\n1.25,0.001,2\n",
            "# time\tx\tlift_joint\n0\t0.5\t-1\n# a remark\n1.25\t0.001\t2\n\n",
            "time, \"x\", lift_joint\n\"0\",\"0,5\",-1\n\"1,25\",\"0,001\", \"2\"\n",
        ] {
            assert_eq!(read(text), Ok((vec![0.0, 1.25], vec![vec![0.5, -1.0], vec![0.001, 2.0]])), "{text}");
        }
    }

    #[test]
    fn doubt_is_an_error_with_its_line() {
        for (text, line, why) in [
            ("time,x,lift_joint\n0,0,5,1\n", 2, "decimal commas"),
            ("time,x,lift_joint\n0,0\n", 2, "has 2 cells"),
            ("time,x,lift_joint\n\n\n0,,1\n", 4, "is empty"),
            ("time,x,lift_joint\n0,NaN,1\n", 2, "not a finite number"),
            ("time;x;lift_joint\n0;1.234;1\n1;0,5;1\n", 3, "one decimal mark"),
            ("time\tx\tlift_joint\n0\t1,234\t1\n", 2, "thousands separator"),
            ("time,x [mm],lift_joint\n0,1,1\n", 1, "metres"),
            ("time,x,lift_joint\ns,m,deg\n0,1,1\n", 1, "is in `deg`"),
            ("time,x,x,lift_joint\n0,1,1,1\n", 1, "two columns"),
            ("time,x,lift_jiont\n0,1,1\n", 1, "is `lift_jiont` misspelt"),
            ("title\ntime,x,lift_joint\n", 2, "no rows"),
        ] {
            let error = read(text).unwrap_err();
            assert!(error.line() == Some(line) && error.why().contains(why), "{text}: {error}");
        }
    }
}
