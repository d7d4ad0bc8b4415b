//! The points of a PCD file, as the Point Cloud Library writes it.

use std::io::Read;

use pcd_rs::{DataKind, DynReader, Field, PcdMeta, ViewPoint};
use strrt_tasks::error::{Error, Result};

use super::layout::{AXES, Cloud, TextRows, ends_early, lacks, require_count, split};

/// What a compressed file may unpack to, and so the most that the library allocates.
const MAX_UNPACKED_BYTES: u128 = 1 << 30;

const VIEWPOINT: &str = "as in PCL, its VIEWPOINT does not move the points; \
                         if they are in the sensor's frame, give the obstacle that pose";

pub(super) fn parse(bytes: &[u8]) -> Result<Cloud> {
    let (text, body) = split(bytes, "DATA")?;
    let header = PcdMeta::from_reader(text.as_bytes()).map_err(|error| match error {
        pcd_rs::Error::ParseError { desc, .. } => Error::new(format!("has no PCD header: {desc}")),
        other => Error::new(format!("has no PCD header: {other}")),
    })?;
    let (count, fields) = (require_count(header.num_points)?, &header.field_defs.fields);
    if header.width.checked_mul(header.height) != Some(header.num_points) {
        return Err(Error::new(format!("states {count} POINTS, which is not its WIDTH times its HEIGHT")));
    }
    let [x, y, z] = AXES.map(|axis| {
        fields.iter().position(|field| field.name == axis && field.count == 1).ok_or_else(|| lacks(axis))
    });
    let places = [x?, y?, z?];
    let points = if header.data == DataKind::Ascii {
        let column =
            |place| fields[..place].iter().fold(0, |sum, field| field.count.saturating_add(sum)) as usize;
        let (width, columns) = (column(fields.len()), places.map(column));
        TextRows { skipped: 0, count, width, columns, has_more: false }.read(&text, body)?
    } else {
        require_data(&header, body)?;
        // The library leaves padding out of a record.
        let places = places.map(|place| fields[..place].iter().filter(|field| !field.is_padding()).count());
        let damaged = |_| Error::new("its binary data is damaged");
        let records = DynReader::from_reader(text.as_bytes().chain(body)).map_err(damaged)?;
        let points = records.map(|record| record.map(|record| places.map(|place| number(&record.0[place]))));
        points.collect::<pcd_rs::Result<_>>().map_err(damaged)?
    };
    Ok(Cloud { points, doubt: (header.viewpoint != ViewPoint::default()).then_some(VIEWPOINT) })
}

/// The library trusts the sizes that a file states.
fn require_data(header: &PcdMeta, body: &[u8]) -> Result<()> {
    let fields = header.field_defs.fields.iter();
    let record: u128 = fields.map(|field| u128::from(field.count) * field.kind.byte_size() as u128).sum();
    let needed = record.saturating_mul(header.num_points.into());
    let stored = match (header.data, body.as_chunks().0) {
        (DataKind::Binary, _) => needed,
        _ if needed > MAX_UNPACKED_BYTES => {
            return Err(Error::new(format!(
                "unpacks to more than the limit of {} MiB",
                MAX_UNPACKED_BYTES >> 20
            )));
        }
        (_, [packed, unpacked, ..]) if u128::from(u32::from_le_bytes(*unpacked)) == needed => {
            8 + u128::from(u32::from_le_bytes(*packed))
        }
        _ => return Err(Error::new("its compressed data does not have the size that its header states")),
    };
    if stored > body.len() as u128 { Err(ends_early(header.num_points as usize)) } else { Ok(()) }
}

fn number(field: &Field) -> f64 {
    match field {
        Field::F32(values) => values[0].into(),
        Field::F64(values) => values[0],
        Field::I8(values) => values[0].into(),
        Field::I16(values) => values[0].into(),
        Field::I32(values) => values[0].into(),
        Field::I64(values) => values[0] as f64,
        Field::U8(values) => values[0].into(),
        Field::U16(values) => values[0].into(),
        Field::U32(values) => values[0].into(),
        Field::U64(values) => values[0] as f64,
    }
}
