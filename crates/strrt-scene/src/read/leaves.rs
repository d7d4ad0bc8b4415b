//! A document of any shape, as the single values at the ends of its keys.

use std::fmt;

use serde::de::{Deserialize, DeserializeSeed, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Leaf {
    Number(f64),
    Flag(bool),
    /// Null, or a key with nothing under it.
    Empty,
    /// Text or a list.
    Other,
}

/// Each value with its keys joined by dots, in the file's order. As in a ROS 2 parameter file, `a.b: 1`
/// is the same as `a: {b: 1}`.
pub(crate) struct Leaves(pub Vec<(String, Leaf)>);

impl<'de> Deserialize<'de> for Leaves {
    fn deserialize<D: Deserializer<'de>>(reader: D) -> Result<Self, D::Error> {
        let mut leaves = Vec::new();
        Walk { place: String::new(), leaves: &mut leaves }.deserialize(reader)?;
        Ok(Self(leaves))
    }
}

/// Every leaf repeats the keys above it, so long ones would take memory beyond any file's size.
const MAX_PLACE_BYTES: usize = 1000;

struct Walk<'a> {
    place: String,
    leaves: &'a mut Vec<(String, Leaf)>,
}

impl Walk<'_> {
    fn end<E>(self, leaf: Leaf) -> Result<(), E> {
        self.leaves.push((self.place, leaf));
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Walk<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, reader: D) -> Result<(), D::Error> {
        reader.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Walk<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("keys and values")
    }

    fn visit_bool<E>(self, flag: bool) -> Result<(), E> {
        self.end(Leaf::Flag(flag))
    }

    fn visit_f64<E>(self, number: f64) -> Result<(), E> {
        self.end(Leaf::Number(number))
    }

    fn visit_i64<E>(self, number: i64) -> Result<(), E> {
        self.end(Leaf::Number(number as f64))
    }

    fn visit_u64<E>(self, number: u64) -> Result<(), E> {
        self.end(Leaf::Number(number as f64))
    }

    fn visit_str<E>(self, text: &str) -> Result<(), E> {
        self.end(match text {
            ".inf" => Leaf::Number(f64::INFINITY),
            "-.inf" => Leaf::Number(f64::NEG_INFINITY),
            _ => Leaf::Other,
        })
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        self.end(Leaf::Empty)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while list.next_element::<IgnoredAny>()?.is_some() {}
        self.end(Leaf::Other)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let before = self.leaves.len();
        while let Some(key) = map.next_key::<String>()? {
            let place = if self.place.is_empty() { key } else { format!("{}.{key}", self.place) };
            if place.len() > MAX_PLACE_BYTES {
                return Err(serde::de::Error::custom(format!("keys are over {MAX_PLACE_BYTES} bytes long")));
            }
            map.next_value_seed(Walk { place, leaves: self.leaves })?;
        }
        if self.leaves.len() == before { self.end(Leaf::Empty) } else { Ok(()) }
    }
}
