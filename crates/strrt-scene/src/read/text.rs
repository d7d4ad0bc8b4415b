//! Files as text, in the encodings that editors and spreadsheets save.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use strrt_tasks::error::{Error, Result};

pub(crate) const MAX_FILE_BYTES: u64 = 256 << 20;

/// The text of a file, without a byte-order mark and with `\n` for every line end.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    read_bytes(path).and_then(decode).map(tidy).map_err(|error| error.in_file(Some(path)))
}

pub(super) fn require_size(bytes: u64) -> Result<()> {
    if bytes > MAX_FILE_BYTES {
        return Err(Error::new(format!("is larger than the limit of {} MiB", MAX_FILE_BYTES >> 20)));
    }
    Ok(())
}

pub(super) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let unreadable = |error| Error::new(format!("cannot be read: {error}"));
    let file = File::open(path).map_err(unreadable)?;
    let stated = file.metadata().map_err(unreadable)?.len();
    require_size(stated)?;
    // A pipe states no length.
    let mut bytes = Vec::with_capacity(stated as usize + 1);
    file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    require_size(bytes.len() as u64)?;
    Ok(bytes)
}

pub(super) fn decode(bytes: Vec<u8>) -> Result<String> {
    // Without a mark, the zero bytes of a first ASCII character give the encoding away.
    match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => utf32(&bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).map_err(|error| {
            let (good, bad) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
            let why = format!(
                "byte 0x{:02X} is not UTF-8, and the file does not name its code page; save it as UTF-8",
                bad[0]
            );
            Error::new(why).on_line(Some(good.split(|byte| *byte == b'\n').count()))
        }),
    }
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String> {
    let (units, rest) = bytes.as_chunks();
    let text = char::decode_utf16(units.iter().copied().map(unit)).map(|c| c.ok()).collect::<Option<_>>();
    text.filter(|_| rest.is_empty()).ok_or_else(|| Error::new("is broken UTF-16; save it as UTF-8"))
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String> {
    let (units, rest) = bytes.as_chunks();
    let text = units.iter().map(|bytes| char::from_u32(unit(*bytes))).collect::<Option<_>>();
    text.filter(|_| rest.is_empty()).ok_or_else(|| Error::new("is broken UTF-32; save it as UTF-8"))
}

pub(super) fn tidy(mut text: String) -> String {
    text.drain(..text.len() - text.trim_start_matches('\u{FEFF}').len());
    // DOS tools end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\u{1A}').len());
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unicode_encoding_gives_the_same_text() {
        for mark in ["", "\u{FEFF}"] {
            let text = format!("{mark}name: Kränchen 🏗\r\nend\r");
            let encodings: [Vec<u8>; 5] = [
                text.bytes().collect(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            ];
            for bytes in encodings {
                assert_eq!(decode(bytes).map(tidy).unwrap(), "name: Kränchen 🏗\nend\n");
            }
        }
    }

    #[test]
    fn a_code_page_is_not_guessed() {
        let error = decode(b"version: 1\nname: Kr\xE4nchen".to_vec()).unwrap_err();
        assert_eq!(error.line(), Some(2));
        assert!(error.why().contains("save it as UTF-8"));
    }

    #[test]
    fn a_huge_file_is_refused_unread() {
        let file = tempfile::NamedTempFile::new().unwrap();
        file.as_file().set_len(MAX_FILE_BYTES + 1).unwrap();
        assert!(read_text(file.path()).unwrap_err().why().contains("256 MiB"));
    }
}
