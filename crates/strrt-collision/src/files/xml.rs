//! XML as robot tools write it, with faults that name their line.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::Path;

use roxmltree::{Document, Node, ParsingOptions};

use super::fault;
use crate::Error;

/// How deeply elements may nest. The parser recurses, so this is checked before it runs.
pub(super) const MAX_DEPTH: usize = 128;
/// The parser compares each attribute of an element with every other.
const MAX_ATTRIBUTES: usize = 256;
const MAX_NODES: u32 = 4_000_000;

/// A parsed file.
pub(crate) struct Xml<'a> {
    pub path: &'a Path,
    document: Document<'a>,
    /// Where the lines end; found at the first fault.
    breaks: OnceCell<Vec<usize>>,
}

impl Xml<'_> {
    /// Parses `text`, whose top element must be `top`, and hands it to `read`.
    pub fn read<T>(
        path: &Path,
        text: &str,
        top: &str,
        read: impl FnOnce(&Xml) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let text = mend(text).map_err(|(at, why)| fault(path, Some(line_at(text, at)), why))?;
        let options = ParsingOptions { nodes_limit: MAX_NODES, ..Default::default() };
        let document = Document::parse_with_options(&text, options).map_err(|error| {
            use roxmltree::Error::{
                NodesLimitReached, UnclosedRootNode, UnexpectedEndOfStream, UnknownToken,
            };
            match error {
                NodesLimitReached => fault(path, None, format!("has more than {MAX_NODES} XML nodes")),
                UnclosedRootNode | UnexpectedEndOfStream => fault(
                    path,
                    Some(line_at(&text, text.len())),
                    "ends before its last element is closed; is it cut short?",
                ),
                UnknownToken(at) => fault(
                    path,
                    Some(at.row as usize),
                    "is not well-formed XML: there is stray text, or a broken tag",
                ),
                _ => fault(path, Some(error.pos().row as usize), format!("is not well-formed XML: {error}")),
            }
        })?;
        let xml = Xml { path, document, breaks: OnceCell::new() };
        match tag(xml.root()) {
            found if found == top => read(&xml),
            found => Err(xml.fault(xml.root(), format!("the top element is <{found}>, not <{top}>"))),
        }
    }

    pub fn root(&self) -> Node<'_, '_> {
        self.document.root_element()
    }

    /// A fault at `node`, which names the link, joint or other top-level thing that holds it.
    pub fn fault(&self, node: Node, why: impl AsRef<str>) -> Error {
        let owner = node.ancestors().find(|above| above.parent() == Some(self.root()));
        let owner = owner.and_then(|owner| Some(format!("{} `{}`: ", tag(owner), owner.attribute("name")?)));
        let breaks = || self.document.input_text().match_indices('\n').map(|(at, _)| at).collect();
        let line = 1 + self.breaks.get_or_init(breaks).partition_point(|at| *at < node.range().start);
        fault(self.path, Some(line), owner.unwrap_or_default() + why.as_ref())
    }

    pub fn required<'a>(&self, node: Node<'a, '_>, name: &str) -> Result<&'a str, Error> {
        let value = node.attribute(name).filter(|value| !value.trim().is_empty());
        value.ok_or_else(|| self.fault(node, format!("<{}> has no `{name}`", tag(node))))
    }
}

/// What was odd but could be read. Only the first hundred are kept.
#[derive(Default)]
pub(crate) struct Warnings {
    kept: Vec<String>,
    dropped: usize,
}

impl Warnings {
    pub fn add(&mut self, warning: impl FnOnce() -> Error) {
        if self.kept.len() < 100 {
            self.kept.push(warning().to_string());
        } else {
            self.dropped += 1;
        }
    }

    pub fn into_lines(mut self) -> Vec<String> {
        self.kept.extend((self.dropped > 0).then(|| format!("and {} more warnings", self.dropped)));
        self.kept
    }
}

pub(super) fn tag<'a>(node: Node<'a, '_>) -> &'a str {
    node.tag_name().name()
}

pub(super) fn elements<'a, 'x>(node: Node<'a, 'x>) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children().filter(Node::is_element)
}

pub(super) fn children<'a, 'x>(node: Node<'a, 'x>, name: &str) -> impl Iterator<Item = Node<'a, 'x>> {
    elements(node).filter(move |child| tag(*child) == name)
}

pub(super) fn child<'a, 'x>(node: Node<'a, 'x>, name: &str) -> Option<Node<'a, 'x>> {
    children(node, name).next()
}

fn line_at(text: &str, at: usize) -> usize {
    1 + text.as_bytes()[..at].iter().filter(|byte| **byte == b'\n').count()
}

/// Checks the limits, and mends what ROS's XML parser lets pass and a strict one does not: a
/// declaration that is not first, `--` within a comment, and undeclared prefixes. Lines keep their numbers.
fn mend(text: &str) -> Result<Cow<'_, str>, (usize, String)> {
    let (mut at, mut depth, mut top) = (0, 0_usize, None);
    let mut blanks = Vec::new();
    let mut prefixes = BTreeSet::new();
    while let Some(start) = text[at..].find('<').map(|ahead| at + ahead) {
        let rest = &text[start..];
        let past = |from: usize, end: &str| rest[from..].find(end).map(|ahead| from + ahead + end.len());
        let length = if rest.starts_with("<!--") || rest.starts_with("<?") {
            let length = if rest.starts_with("<?") { past(2, "?>") } else { past(4, "-->") };
            blanks.extend(length.map(|length| start..start + length));
            length
        } else if rest.starts_with("<![CDATA[") {
            past(9, "]]>")
        } else if rest.starts_with("<!DOCTYPE") {
            let subset = rest.find(['[', '>']).is_some_and(|end| rest[end..].starts_with('['));
            let length = if subset { past(0, "]").and_then(|end| past(end, ">")) } else { past(0, ">") };
            if rest[..length.unwrap_or(0)].contains("<!ENTITY") {
                return Err((start, "XML entities are not read; write their values in place".into()));
            }
            blanks.extend(length.map(|length| start..start + length));
            length
        } else if rest.starts_with("</") {
            depth = depth.saturating_sub(1);
            Some(2)
        } else {
            let length = start_tag(rest, &mut prefixes).map_err(|why| (start, why))?;
            top = top.or(length.map(|length| start..start + length));
            depth += usize::from(length.is_some_and(|length| !rest[..length].ends_with("/>")));
            length
        };
        if depth > MAX_DEPTH {
            return Err((start, format!("elements nest more than {MAX_DEPTH} deep")));
        }
        at = length.map_or(text.len(), |length| start + length);
    }
    let Some(top) = top else { return Ok(Cow::Borrowed(text)) };
    let mut edits: Vec<_> = blanks
        .into_iter()
        .map(|span| ("\n".repeat(text[span.clone()].matches('\n').count()), span))
        .collect();
    prefixes.retain(|prefix| {
        let mut declared = text[top.clone()].split("xmlns:").skip(1).filter_map(|rest| rest.split_once('='));
        !["xml", "xmlns"].contains(prefix) && !declared.any(|(name, _)| name.trim_end() == *prefix)
    });
    let end = top.end - if text[top].ends_with("/>") { 2 } else { 1 };
    edits.push((prefixes.iter().map(|prefix| format!(" xmlns:{prefix}='{prefix}'")).collect(), end..end));
    edits.sort_by_key(|(_, span)| span.start);
    let (mut mended, mut at) = (String::with_capacity(text.len()), 0);
    for (replacement, span) in &edits {
        mended.extend([&text[at..span.start], replacement]);
        at = span.end;
    }
    mended.push_str(text[at..].trim_end_matches(['\0', '\u{1A}']));
    Ok(Cow::Owned(mended))
}

/// The length of the tag that begins `text`, if it ends. Notes the prefixes of its names.
fn start_tag<'a>(text: &'a str, prefixes: &mut BTreeSet<&'a str>) -> Result<Option<usize>, String> {
    let (mut quote, mut word, mut attributes) = (None, 1, 0);
    for (at, byte) in text.bytes().enumerate() {
        match (quote, byte) {
            (Some(open), _) if open == byte => quote = None,
            (Some(_), _) => {}
            (None, b'"' | b'\'') => (quote, attributes) = (Some(byte), attributes + 1),
            (None, b'>') => return Ok(Some(at + 1)),
            (None, b':') => drop(prefixes.insert(&text[word..at])),
            (None, _) if byte.is_ascii_whitespace() => word = at + 1,
            _ => {}
        }
        if attributes.max(prefixes.len()) > MAX_ATTRIBUTES {
            return Err(format!("there are more than {MAX_ATTRIBUTES} attributes or prefixes"));
        }
    }
    Ok(None)
}
