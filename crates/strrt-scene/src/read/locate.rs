//! The line of a place such as `robots[0].start`. The parsers give lines only with their errors, so
//! this walks to the place and fails there on purpose.

use std::fmt;

use serde::de::{DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

#[derive(Clone, Copy)]
pub(super) struct Locator<'a>(&'a [&'a str]);

impl Locator<'_> {
    /// The line of `place`, or else of the nearest place around it that the text has. `walk` runs a
    /// locator over the text, and gives the line at which it failed.
    pub fn line_of(place: &str, walk: impl Fn(Locator<'_>) -> Option<usize>) -> Option<usize> {
        let steps: Vec<_> = place.split(['.', '[', ']']).filter(|step| !step.is_empty()).collect();
        (1..=steps.len()).rev().find_map(|length| walk(Locator(&steps[..length])))
    }
}

impl<'de> DeserializeSeed<'de> for Locator<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<(), D::Error> {
        reader.deserialize_any(self)
    }
}

/// Any single value fails too: the place is that value, or has no line of its own inside it.
impl<'de> Visitor<'de> for Locator<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("another place")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        let (step, rest) = self.0.split_first().ok_or_else(|| serde::de::Error::custom("found"))?;
        let wanted = step.parse::<usize>().ok();
        for index in 0.. {
            let more = match wanted == Some(index) {
                true => list.next_element_seed(Locator(rest))?.is_some(),
                false => list.next_element::<IgnoredAny>()?.is_some(),
            };
            if !more {
                break;
            }
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let (step, rest) = self.0.split_first().ok_or_else(|| serde::de::Error::custom("found"))?;
        while let Some(key) = map.next_key::<String>()? {
            if key == *step {
                map.next_value_seed(Locator(rest))?;
            } else {
                map.next_value::<IgnoredAny>()?;
            }
        }
        Ok(())
    }
}
