//! Pictures as rows of eight-bit samples.

use std::io::Cursor;

use png::{Decoder, Transformations};
use strrt_collision::OccupancyMap;
use strrt_tasks::error::{Error, Result};

pub(super) struct Image {
    pub size: [usize; 2],
    /// Of a pixel: grey, grey and alpha, RGB, or RGB and alpha.
    pub channels: usize,
    /// From the top row down.
    pub samples: Vec<u8>,
}

pub(super) fn require_size(size: [usize; 2]) -> Result<()> {
    OccupancyMap::require_size(size).map_err(|error| Error::new(Error::from(error).why()))
}

pub(super) fn from_png(bytes: &[u8]) -> Result<Image> {
    let broken = |error| Error::new(format!("is a broken PNG file: {error}"));
    let mut decoder = Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    decoder.set_ignore_iccp_chunk(true);
    let (width, height) = decoder.read_header_info().map_err(broken)?.size();
    let size = [width as usize, height as usize];
    require_size(size)?;
    let mut reader = decoder.read_info().map_err(broken)?;
    let channels = reader.output_color_type().0.samples();
    let mut samples = vec![0; size[0] * size[1] * channels];
    let frame = reader.next_frame(&mut samples).map_err(broken)?;
    if (frame.width, frame.height) != (width, height) {
        return Err(Error::new("is an animation; save it as one picture"));
    }
    Ok(Image { size, channels, samples })
}
