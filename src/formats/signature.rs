//! Knowing a file's format by how it starts, whatever its name says.

use super::codec::{metaimage, nifti};
use super::error::{Result, refuse};
use super::file::data::Data;
use super::file::text;
use super::foreign;
use super::format::Format;

/// Enough of a file's start to know its format by, even after a page of comments.
const HEAD: u64 = 1 << 13;

/// The format of `data`.
pub fn identify(data: &mut Data<'_>) -> Result<Format> {
    let head = data.head(HEAD)?;
    Ok(match head[..] {
        [] => refuse!("the file is empty"),
        [0x89, b'P', b'N', b'G', ..] => Format::Png,
        [b'I', b'I', 42 | 43, 0, ..] | [b'M', b'M', 0, 42 | 43, ..] => Format::Tiff,
        // Text can start with BM too, but lacks the zero high bytes of the header's length.
        [b'B', b'M', ..] if head.get(15..18) == Some(&[0; 3]) => Format::Bmp,
        [b'G', b'I', b'F', b'8', ..] => Format::Gif,
        [0xff, 0xd8, 0xff, ..] => Format::Jpeg,
        [b'R', b'I', b'F', b'F', ..] if head.get(8..12) == Some(b"WEBP") => Format::WebP,
        [b'P', b'1'..=b'7', b' ' | b'\t' | b'\r' | b'\n' | b'#', ..] => Format::Pnm,
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Format::Npy,
        [b'N', b'R', b'R', b'D', b'0', ..] => Format::Nrrd,
        [b'P', b'K', 3, 4, ..] => Format::Npz,
        _ if nifti::is_at(&head) => Format::Nifti,
        _ => identify_other(&head)?,
    })
}

fn identify_other(head: &[u8]) -> Result<Format> {
    let text = &text::decode(head);
    if text.trim_start().starts_with("NRRD0") {
        return Ok(Format::Nrrd);
    }
    if metaimage::is_at(text) {
        return Ok(Format::MetaImage);
    }
    if is_moving_ai_map(text) {
        return Ok(Format::MovingAi);
    }
    if is_ros_map(text) {
        return Ok(Format::Ros);
    }
    if let Some(advice) = foreign::advice(head) {
        refuse!("this is {advice}");
    }
    refuse!(
        "the content is not PNG, TIFF, BMP, GIF, JPEG, WebP, PNM, .npy, NIfTI, NRRD, MetaImage, \
         a Moving AI map or a ROS map"
    )
}

/// Whether the first word is one of a Moving AI header.
fn is_moving_ai_map(text: &str) -> bool {
    let first = text.split_whitespace().next().unwrap_or_default();
    ["type", "height", "width"]
        .iter()
        .any(|key| first.eq_ignore_ascii_case(key))
}

/// Whether `text` has the keys of a ROS map. It need not parse, so that a damaged yaml is still
/// reported as one.
pub fn is_ros_map(text: &str) -> bool {
    let has = |key: &str| {
        text.match_indices(key).any(|(at, _)| {
            let after = &text[at + key.len()..];
            after.trim_start_matches(['"', '\'', ' ']).starts_with(':')
        })
    };
    has("image") && (has("resolution") || has("origin") || has("free_thresh"))
}
