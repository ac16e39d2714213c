//! Label images for unit tests, from text.

use super::image::LabelImage;

/// Rows are apart by blanks, and slices by `/`. `id` gives that of each character but `.`, which is
/// 0.
pub fn drawn_with(text: &str, id: fn(u8) -> u8) -> LabelImage {
    let slices: Vec<Vec<&str>> = text
        .split('/')
        .map(|slice| slice.split_whitespace().collect())
        .collect();
    let pixels: Vec<u8> = slices
        .concat()
        .concat()
        .bytes()
        .map(|byte| if byte == b'.' { 0 } else { id(byte) })
        .collect();
    let width = slices[0][0].len();
    match slices.len() {
        1 => LabelImage::flat(width, slices[0].len(), &pixels).unwrap(),
        depth => LabelImage::volume(width, slices[0].len(), depth, &pixels).unwrap(),
    }
}

/// The same, with digits for ids.
pub fn drawn(text: &str) -> LabelImage {
    drawn_with(text, |digit| digit - b'0')
}
