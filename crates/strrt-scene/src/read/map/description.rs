//! The map server's YAML file, which says what the pixels of its image mean.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde::de::IgnoredAny;
use strrt_tasks::error::{Error, Result};

use super::image::Image;

/// The grey in which map savers draw what is unknown.
const SAVED_UNKNOWN: u8 = 205;

#[derive(Deserialize)]
#[serde(expecting = "a map's description with `image`, `resolution` and `origin`")]
pub(super) struct Description {
    pub image: String,
    pub resolution: f64,
    origin: Vec<f64>,
    negate: Switch,
    occupied_thresh: f64,
    free_thresh: f64,
    mode: Option<String>,
    /// Other programs add keys, which the map server passes over.
    #[serde(flatten)]
    others: BTreeMap<String, IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "is not 0, 1, false or true")]
enum Switch {
    Number(f64),
    Truth(bool),
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Trinary,
    Scale,
    Raw,
}

#[derive(Clone, Copy, PartialEq)]
enum Occupancy {
    Free,
    Unknown,
    Occupied,
}

/// How to read a pixel.
pub(super) struct Legend {
    mode: Mode,
    is_negated: bool,
    free: f64,
    occupied: f64,
}

impl Description {
    pub fn origin(&self) -> Result<[f64; 3]> {
        let why = || format!("has {} values, but needs 3: x, y and yaw", self.origin.len());
        self.origin[..].try_into().map_err(|_| Error::at("origin", why()))
    }

    pub fn other_keys(&self) -> impl Iterator<Item = &String> {
        self.others.keys()
    }

    pub fn legend(&self) -> Result<Legend> {
        let mode = match self.mode.as_deref().unwrap_or("trinary").to_ascii_lowercase().as_str() {
            "trinary" => Mode::Trinary,
            "scale" => Mode::Scale,
            "raw" => Mode::Raw,
            other => return Err(Error::at("mode", format!("`{other}` is not `trinary`, `scale` or `raw`"))),
        };
        let is_negated = match self.negate {
            Switch::Truth(false) | Switch::Number(0.0) => false,
            Switch::Truth(true) | Switch::Number(1.0) => true,
            Switch::Number(other) => return Err(Error::at("negate", format!("{other} is not 0 or 1"))),
        };
        let (free, occupied) = (self.free_thresh, self.occupied_thresh);
        for (key, value) in [("occupied_thresh", occupied), ("free_thresh", free)] {
            if !(0.0..=1.0).contains(&value) {
                return Err(Error::at(key, format!("{value} is not from 0 to 1")));
            }
        }
        if free > occupied {
            return Err(Error::at("free_thresh", format!("{free} is above `occupied_thresh`, {occupied}")));
        } else if is_negated && mode == Mode::Raw {
            return Err(Error::at(
                "negate",
                "must be 0 with `mode: raw`, where the map servers differ on it",
            ));
        }
        Ok(Legend { mode, is_negated, free, occupied })
    }
}

impl Legend {
    /// `grey` is from 0 to 255.
    fn occupancy(&self, grey: f64) -> Occupancy {
        let chance = match self.mode {
            Mode::Raw if grey.round() > 100.0 => return Occupancy::Unknown,
            Mode::Raw => grey.round() / 100.0,
            _ if self.is_negated => grey / 255.0,
            _ => (255.0 - grey) / 255.0,
        };
        // The map server applies no thresholds to raw values, so they cannot overrule 0 and 100.
        let is_raw = self.mode == Mode::Raw;
        match chance {
            _ if chance > self.occupied || (is_raw && chance == 1.0) => Occupancy::Occupied,
            _ if chance < self.free || (is_raw && chance == 0.0) => Occupancy::Free,
            _ => Occupancy::Unknown,
        }
    }

    /// For each cell, from the bottom row up, whether it is occupied or else as `unknown_is_blocked` says.
    pub fn blocked(&self, image: &Image, unknown_is_blocked: bool) -> Vec<bool> {
        let (colours, has_alpha) = (if image.channels < 3 { 1 } else { 3 }, image.channels.is_multiple_of(2));
        // By the sum of a pixel's colours: if it is opaque, and if it is not.
        let verdicts = Vec::from_iter((0..=255 * colours).map(|sum| {
            let occupancy = self.occupancy(sum as f64 / colours as f64);
            let is_occupied = occupancy == Occupancy::Occupied;
            let opaque = is_occupied || (unknown_is_blocked && occupancy == Occupancy::Unknown);
            [opaque, unknown_is_blocked || (is_occupied && self.mode != Mode::Scale)]
        }));
        let mut blocked = Vec::with_capacity(image.size[0] * image.size[1]);
        for row in image.samples.chunks_exact(image.size[0] * image.channels).rev() {
            if image.channels == 1 {
                blocked.extend(row.iter().map(|grey| verdicts[usize::from(*grey)][0]));
                continue;
            }
            blocked.extend(row.chunks_exact(image.channels).map(|pixel| {
                let sum: usize = pixel[..colours].iter().map(|sample| usize::from(*sample)).sum();
                verdicts[sum][usize::from(has_alpha && pixel[colours] < u8::MAX)]
            }));
        }
        blocked
    }

    /// Says so if the thresholds free what the image's maker probably meant as unknown.
    pub fn doubt(&self, image: &Image) -> Option<String> {
        let is_freed = self.mode == Mode::Trinary
            && !self.is_negated
            && self.occupancy(SAVED_UNKNOWN.into()) == Occupancy::Free;
        (is_freed && image.samples.contains(&SAVED_UNKNOWN)).then(|| {
            format!(
                "with `free_thresh: {}` the grey {SAVED_UNKNOWN}, in which maps are saved where they are unknown, \
                 is free; write 0.196 to block it",
                self.free
            )
        })
    }
}
