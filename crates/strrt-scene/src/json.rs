//! JSON laid out for reading: a line for each key, and for each row of numbers.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::ser::{Formatter, Serializer};

/// Every number is written so that it reads back as the same bits.
pub fn to_string(document: &impl Serialize) -> String {
    let mut bytes = Vec::new();
    document
        .serialize(&mut Serializer::with_formatter(&mut bytes, Rows::default()))
        .expect("documents have string keys, and memory takes every write");
    bytes.push(b'\n');
    String::from_utf8(bytes).expect("JSON is UTF-8")
}

#[derive(Default)]
struct Rows {
    open: Vec<Container>,
}

struct Container {
    is_list: bool,
    spans_lines: bool,
}

impl Rows {
    fn new_line(&mut self, out: &mut (impl Write + ?Sized)) -> io::Result<()> {
        if let Some(innermost) = self.open.last_mut() {
            innermost.spans_lines = true;
        }
        write!(out, "\n{:1$}", "", 2 * self.open.len())
    }

    fn begin(&mut self, out: &mut (impl Write + ?Sized), is_list: bool) -> io::Result<()> {
        if self.open.last().is_some_and(|parent| parent.is_list) {
            self.new_line(out)?;
        }
        self.open.push(Container { is_list, spans_lines: false });
        out.write_all(if is_list { b"[" } else { b"{" })
    }

    fn end(&mut self, out: &mut (impl Write + ?Sized), bracket: &[u8]) -> io::Result<()> {
        if self.open.pop().is_some_and(|closed| closed.spans_lines) {
            self.new_line(out)?;
        }
        out.write_all(bracket)
    }
}

impl Formatter for Rows {
    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin(out, true)
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.end(out, b"]")
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        match self.open.last() {
            _ if first => Ok(()),
            Some(list) if list.spans_lines => out.write_all(b","),
            _ => out.write_all(b", "),
        }
    }

    fn begin_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.begin(out, false)
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.end(out, b"}")
    }

    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        if !first {
            out.write_all(b",")?;
        }
        self.new_line(out)
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn rows_of_numbers_stay_on_one_line() {
        let text = super::to_string(&serde_json::json!({"a": [[1, 2], [3, 4]], "b": []}));
        assert_eq!(text, "{\n  \"a\": [\n    [1, 2],\n    [3, 4]\n  ],\n  \"b\": []\n}\n");
    }
}
