//! Masks from bytes, in which a small change to the bytes is a small change to the picture.

use arbitrary::{Result, Unstructured};
use toposhrink::Mask;

use crate::oracle::draw::{noise, scribble};

/// A ground, and then strokes for as long as the bytes last.
pub fn draw(bytes: &mut Unstructured, width: usize, height: usize) -> Result<Mask> {
    let (ground, seed): (u8, u16) = bytes.arbitrary()?;
    let random = &mut fastrand::Rng::with_seed(seed.into());
    let mut mask = match ground % 8 {
        0 => noise(random, width, height, f64::from(ground) / 255.0),
        1 => noise(random, width, height, 1.0),
        strokes => scribble(random, width, height, usize::from(strokes) - 2),
    };

    while !bytes.is_empty() {
        stroke(&mut mask, bytes.arbitrary()?);
    }
    Ok(mask)
}

/// Draws a box, its outline, one of its diagonals or its first pixel, in either colour.
fn stroke(mask: &mut Mask, bytes: [u8; 5]) {
    let [kind, x, y, w, h] = bytes.map(usize::from);
    let colour = kind % 2 == 0;
    let left = x % mask.width();
    let top = y % mask.height();
    let w = w % (mask.width() - left) + 1;
    let h = h % (mask.height() - top) + 1;

    let is_drawn = |i: usize, j: usize| match kind / 2 % 5 {
        0 => true,
        1 => i == 0 || j == 0 || i + 1 == w || j + 1 == h,
        2 => i * h / w == j || j * w / h == i,
        3 => (w - 1 - i) * h / w == j,
        _ => i == 0 && j == 0,
    };
    for j in 0..h {
        for i in (0..w).filter(|&i| is_drawn(i, j)) {
            mask.set(left + i, top + j, colour);
        }
    }
}
