//! PGM files and their coloured kin, PPM, as text or binary.

use strrt_tasks::error::{Error, Result};

use super::image::{Image, require_size};

/// `bytes` begin with `P2`, `P3`, `P5` or `P6`.
pub(super) fn parse(mut bytes: Vec<u8>) -> Result<Image> {
    let (channels, is_text) = (if b"36".contains(&bytes[1]) { 3 } else { 1 }, b"23".contains(&bytes[1]));
    let mut words = Words { bytes: &bytes, at: 2 };
    let size = [words.number("its width")?, words.number("its height")?];
    require_size(size)?;
    let (white, count) = (words.number("the value of white")?, size[0] * size[1] * channels);
    if !(1..=usize::from(u16::MAX)).contains(&white) {
        return Err(words.blame(format!("has {white} as the value of white, which is not from 1 to 65535")));
    }
    let scaled = |value: usize| match value <= white {
        true => Ok(((value * 255 + white / 2) / white) as u8),
        false => Err(format!("has a pixel of {value}, but says that white is {white}")),
    };
    let misfit = |how: &str| Error::new(format!("{how} its {} × {} pixels", size[0], size[1]));
    if is_text {
        let mut samples = Vec::new();
        while samples.len() < count && words.skip_blanks() {
            samples.push(scaled(words.number("a pixel")?).map_err(|why| words.blame(why))?);
        }
        return match (samples.len() == count, words.skip_blanks()) {
            (true, false) => Ok(Image { size, channels, samples }),
            (true, true) => Err(misfit("has more than")),
            (false, _) => Err(misfit("ends before the last of")),
        };
    }
    let length = count * if white > 255 { 2 } else { 1 };
    // One blank ends the header, but Windows writes two.
    let start = words.at
        + if bytes[words.at..].starts_with(b"\r\n") && bytes.len() > words.at + 1 + length { 2 } else { 1 };
    let rest = bytes.get(start + length..).ok_or_else(|| misfit("ends before the last of"))?;
    if !rest.trim_ascii().is_empty() {
        return Err(misfit("has more than"));
    }
    bytes.truncate(start + length);
    bytes.drain(..start);
    let samples = match white {
        255 => Ok(bytes),
        ..255 => bytes.into_iter().map(|value| scaled(value.into())).collect(),
        _ => bytes.as_chunks().0.iter().map(|value| scaled(u16::from_be_bytes(*value).into())).collect(),
    };
    Ok(Image { size, channels, samples: samples.map_err(Error::new)? })
}

/// Whole numbers between blanks and comments.
struct Words<'a> {
    bytes: &'a [u8],
    at: usize,
}

impl Words<'_> {
    fn skip(&mut self, is_skipped: impl Fn(&u8) -> bool) {
        self.at += self.bytes[self.at..].iter().take_while(|byte| is_skipped(byte)).count();
    }

    /// Whether anything else follows.
    fn skip_blanks(&mut self) -> bool {
        self.skip(u8::is_ascii_whitespace);
        while self.bytes.get(self.at) == Some(&b'#') {
            self.skip(|byte| !b"\r\n".contains(byte));
            self.skip(u8::is_ascii_whitespace);
        }
        self.at < self.bytes.len()
    }

    fn number(&mut self, what: &str) -> Result<usize> {
        self.skip_blanks();
        let start = self.at;
        self.skip(|byte| !byte.is_ascii_whitespace() && *byte != b'#');
        let number = str::from_utf8(&self.bytes[start..self.at]).ok().and_then(|word| word.parse().ok());
        number.ok_or_else(|| self.blame(format!("needs a whole number as {what}")))
    }

    fn blame(&self, why: String) -> Error {
        Error::new(why).on_line(Some(self.bytes[..self.at].split(|byte| *byte == b'\n').count()))
    }
}
