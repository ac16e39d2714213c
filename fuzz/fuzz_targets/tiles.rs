//! Label images and volumes of several boxes, through every stage of a tiling, held against the
//! oracle.
#![no_main]

use std::time::Duration;

use arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use toposhrink::internal::Tiling;
use toposhrink::{Border, Connectivity, Error, LabelOptions};
use toposhrink_fuzz::boxes::draw_boxes;
use toposhrink_fuzz::oracle::labels::{Dense, unexcused};

/// The id that is background beside 0.
const MISSING: i128 = -1;

/// The sides of an image, and its size in cells. The least box has twelve cells a side.
fn shape(bytes: &mut Unstructured<'_>, is_volume: bool) -> Result<[[usize; 3]; 2]> {
    // The oracle is slow, so a volume is thin along one axis.
    let thin = bytes.int_in_range(0..=2)?;
    let mut sides = [1; 3];
    let mut size = [1; 3];
    for axis in 0..2 + usize::from(is_volume) {
        let cells = match is_volume {
            true if axis == thin => 1..=2,
            true => 11..=15,
            false => 8..=27,
        };
        size[axis] = bytes.int_in_range(cells)?;
        let most = if is_volume { 2 } else { 3 };
        sides[axis] = bytes.int_in_range(size[axis]..=most * size[axis])?;
    }
    Ok([sides, size])
}

/// `image` with one id for all its background.
fn merged(image: &Dense) -> Dense {
    let id = |pixel| Some(image.at(pixel)).filter(|&id| id != MISSING);
    Dense::draw(image.sides, image.is_volume, |pixel| id(pixel).unwrap_or(0))
}

fn run(bytes: &mut Unstructured<'_>) -> Result<()> {
    let is_volume = bytes.ratio(1, 3)?;
    let [sides, size] = shape(bytes, is_volume)?;
    let [x, y, z] = [0, 1, 2].map(|axis| sides[axis].div_ceil(size[axis]));
    let scales = [
        LabelOptions::size(size[0], size[1], size[2]),
        LabelOptions::factors(x, y, z),
    ];
    let border = *bytes.choose(Border::ALL)?;
    let connectivity = *bytes.choose(Connectivity::ALL)?;
    let allow_loss = bytes.arbitrary()?;
    // With no time at all, whatever one flip cannot equalise is forced.
    let milliseconds = *bytes.choose(&[20, 20, 0])?;
    let options = (bytes.choose(&scales)?.clone())
        .border(border)
        .connectivity(connectivity)
        .allow_loss(allow_loss)
        .time_limit(Duration::from_millis(milliseconds));
    let tile = bytes.int_in_range(1..=40)?;
    let input = draw_boxes(bytes, sides, is_volume, -1..=6)?;

    let case = format!("{input:?} in tiles of {tile} under {options:?}");
    let tiling = Tiling::new(sides, is_volume, tile, &options).expect(&case);
    let (small, forced) = match tiling.shrink(&input.image().with_background([0, MISSING])) {
        Ok(shrunk) => shrunk,
        Err(Error::Stuck(_) | Error::Unknown(_)) if !allow_loss => return Ok(()),
        Err(error) => panic!("{error}: {case}"),
    };
    let output = Dense::of(&small);
    assert!(output.ids.iter().all(|id| input.ids.contains(id)), "{case}");
    assert!(allow_loss || forced.is_empty(), "{case}");
    let images = [&merged(&input), &merged(&output)];
    let faults = unexcused(images, &forced, border, connectivity);
    assert_eq!(faults, Default::default(), "{case}");
    Ok(())
}

fuzz_target!(|data: &[u8]| {
    // Bytes that run out describe no case.
    let _ = run(&mut Unstructured::new(data));
});
