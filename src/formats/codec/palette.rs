//! Palettes of red, green, blue and alpha, as several formats have them.

use crate::formats::options::ReadOptions;
use crate::formats::pixels::layout::Layout;
use crate::formats::pixels::raster::Raster;
use crate::formats::pixels::shape::Shape;

/// The alpha of an entry that hides what is behind it.
pub const OPAQUE: u8 = 255;

/// A raster of palette indices. GIF and BMP have no other way to store grey, so if every colour in
/// use is one, the raster holds those greys and not their places in the palette.
pub fn indexed_or_grey<'a>(
    shape: Shape,
    palette: Vec<[u8; 4]>,
    mut indices: Vec<u8>,
    options: &ReadOptions,
) -> Raster<'a> {
    let greys: [Option<u8>; 256] = std::array::from_fn(|index| palette.get(index).and_then(grey));
    let is_grey = |&index: &u8| greys[usize::from(index)].is_some();
    if options.keeps_indices || !indices.iter().all(is_grey) {
        return Raster::buffered(shape, Layout::indexed(palette), indices);
    }

    for index in &mut indices {
        *index = greys[usize::from(*index)].unwrap_or(0);
    }
    Raster::buffered(shape, Layout::grey(255), indices)
}

/// The level of an entry that is an opaque grey.
fn grey(&[red, green, blue, alpha]: &[u8; 4]) -> Option<u8> {
    (red == green && green == blue && alpha == OPAQUE).then_some(red)
}

/// The colours of a palette without their alpha.
pub fn colours(palette: &[[u8; 4]]) -> Vec<[u8; 3]> {
    palette.iter().map(|&[colour @ .., _]| colour).collect()
}
