//! Bytes to text, in the encodings that editors and exporters write.

use std::borrow::Cow;

/// Windows-1252 from 0x80 to 0x9F; elsewhere it is Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}', '\u{90}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and otherwise Windows-1252.
///
/// The bytes outrank a declared encoding, which editors leave stale when they convert a file.
pub(crate) fn decode(bytes: &[u8]) -> Result<Cow<'_, str>, String> {
    if let Some(text) = decode_wide(bytes) {
        return text.map(Cow::Owned);
    }
    let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
    if let Ok(text) = str::from_utf8(bytes) {
        return Ok(Cow::Borrowed(text));
    }
    let western = |byte: &u8| match byte {
        0x80..0xA0 => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(*byte),
    };
    let text: String = bytes.iter().map(western).collect();
    match declared_encoding(&text) {
        Some(name) if !is_western(name) && !only_comments_differ(&text) => {
            Err(format!("is in the encoding {}, which is not read; save it as UTF-8", super::excerpt(name)))
        }
        _ => Ok(Cow::Owned(text)),
    }
}

/// The lines, numbered from 1, whether they end in LF, CRLF or CR.
pub(super) fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r')))
}

fn decode_wide(bytes: &[u8]) -> Option<Result<String, String>> {
    let (width, little) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..0x80, 0, 0, 0, ..] => (4, true),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..0x80, ..] => (4, false),
        [0xFF, 0xFE, ..] | [1..0x80, 0, ..] => (2, true),
        [0xFE, 0xFF, ..] | [0, 1..0x80, ..] => (2, false),
        _ => return None,
    };
    let push = |unit: u32, byte: &u8| unit << 8 | u32::from(*byte);
    let units = bytes
        .chunks_exact(width)
        .map(|unit| if little { unit.iter().rfold(0, push) } else { unit.iter().fold(0, push) });
    let text: Option<String> = match width {
        2 => char::decode_utf16(units.map(|unit| unit as u16)).map(Result::ok).collect(),
        _ => units.map(char::from_u32).collect(),
    };
    Some(
        text.filter(|_| bytes.len().is_multiple_of(width))
            .map(|text| text.trim_start_matches('\u{FEFF}').to_owned())
            .ok_or_else(|| format!("begins as UTF-{} text, but is damaged or is not text", 8 * width)),
    )
}

fn declared_encoding(text: &str) -> Option<&str> {
    let declaration = text.trim_start().strip_prefix("<?xml")?.split_once("?>")?.0;
    declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)
}

/// A file that claims UTF-8 or ASCII and is neither was saved in an editor's own code page.
fn is_western(encoding: &str) -> bool {
    let name = encoding.to_ascii_lowercase().replace(['-', '_'], "");
    ["utf8", "ascii", "usascii", "latin1", "iso88591", "iso885915", "windows1252", "cp1252"].contains(&&*name)
}

/// Whether all that is not ASCII lies in comments, where the encoding does not matter.
fn only_comments_differ(text: &str) -> bool {
    let mut parts = text.split("<!--");
    parts.next().is_some_and(str::is_ascii)
        && parts.all(|part| part.split_once("-->").is_none_or(|(_, rest)| rest.is_ascii()))
}
