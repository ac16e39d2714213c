//! Tiny label images and volumes in place under any options, held against every output.
#![no_main]

use std::time::Duration;

use arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use toposhrink::{Anchor, Connectivity, Keep, LabelOptions, downsample_labels};
use toposhrink_fuzz::boxes::draw_boxes;
use toposhrink_fuzz::oracle::in_place::{Blocks, assert_best};
use toposhrink_fuzz::oracle::labels::Dense;

const MOST_OUTPUTS: usize = 1000;

fn scale(bytes: &mut Unstructured<'_>, sides: [usize; 3]) -> Result<LabelOptions> {
    let mut numbers = [1; 3];
    for (number, side) in numbers.iter_mut().zip(sides) {
        *number = bytes.int_in_range(1..=side.min(4))?;
    }
    let [x, y, z] = numbers;
    Ok(if bytes.arbitrary()? {
        LabelOptions::factors(x, y, z)
    } else {
        LabelOptions::size(x, y, z)
    })
}

fn run(bytes: &mut Unstructured<'_>) -> Result<()> {
    let is_volume = bytes.arbitrary()?;
    let mut sides = if is_volume { [6, 6, 6] } else { [12, 12, 1] };
    for side in &mut sides {
        *side = bytes.int_in_range(1..=*side)?;
    }
    let connectivity = *bytes.choose(Connectivity::ALL)?;
    let is_hurried = bytes.ratio(1, 8)?;
    let mut options = scale(bytes, sides)?
        .keep(*bytes.choose(&[Keep::Objects, Keep::Objects, Keep::Ids])?)
        .connectivity(connectivity)
        .anchor(*bytes.choose(&[Anchor::TopLeft, Anchor::BottomLeft])?)
        .budget(*bytes.choose(&[0.1, 0.0, 0.01, 0.04, 0.3, 1.0])?)
        .min_area(*bytes.choose(&[0, 0, 0, 0, 3])?)
        .threads(bytes.int_in_range(1..=2)?);
    if is_hurried {
        options = options.time_limit(Duration::ZERO);
    }
    let most_id = bytes.int_in_range(1..=9)?;
    let input = draw_boxes(bytes, sides, is_volume, -1..=most_id)?;

    let case = format!("{input:?} under {options:?}");
    let small = downsample_labels(&input.image(), &options).expect(&case);
    if !small.removed.is_empty() {
        // The promise is then about the image without those, which the oracle does not have.
        assert!(
            Dense::of(&small.image).labels().is_subset(&input.labels()),
            "{case}"
        );
        return Ok(());
    }
    let blocks = Blocks::of(&input, &small.grid, connectivity);
    let score = blocks.assert_reported(&small, &case);
    if let Some(all) = blocks.every_score(MOST_OUTPUTS).filter(|_| !is_hurried) {
        assert_best(&small, &score, &all, &case);
    }
    Ok(())
}

fuzz_target!(|data: &[u8]| {
    // Bytes that run out describe no case.
    let _ = run(&mut Unstructured::new(data));
});
