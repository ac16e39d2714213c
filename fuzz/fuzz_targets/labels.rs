//! Small label images and volumes under any options, held against the oracle.
#![no_main]

use std::time::Duration;

use arbitrary::{Result, Unstructured};
use libfuzzer_sys::fuzz_target;
use toposhrink::{
    Border, Connectivity, Error, LabelMethod, LabelOptions, Status, downsample_labels,
};
use toposhrink_fuzz::boxes::draw_boxes;
use toposhrink_fuzz::oracle::labels::{Dense, assert_admits, overlap};

fn draw(bytes: &mut Unstructured<'_>) -> Result<Dense> {
    let is_volume = bytes.arbitrary()?;
    let longest = if is_volume { [8, 8, 8] } else { [18, 18, 1] };
    let mut sides = [1; 3];
    for (side, longest) in sides.iter_mut().zip(longest) {
        *side = bytes.int_in_range(1..=longest)?;
    }
    draw_boxes(bytes, sides, is_volume, -1..=3)
}

fn run(bytes: &mut Unstructured<'_>) -> Result<()> {
    let mut factors = [1; 3];
    for factor in &mut factors {
        *factor = bytes.int_in_range(1..=3)?;
    }
    let border = *bytes.choose(Border::ALL)?;
    let connectivity = *bytes.choose(Connectivity::ALL)?;
    let method = *bytes.choose(&[
        LabelMethod::Deform,
        LabelMethod::Deform,
        LabelMethod::Deform,
        LabelMethod::Mode,
    ])?;
    let allow_loss = bytes.arbitrary()?;
    let min_area = *bytes.choose(&[0, 0, 0, 3])?;
    let within = *bytes.choose(&[None, None, Some(1), Some(0), Some(usize::MAX)])?;
    let budget = *bytes.choose(&[None, None, Some(0.0), Some(0.1)])?;
    let input = draw(bytes)?;
    let mut options = LabelOptions::factors(factors[0], factors[1], factors[2])
        .border(border)
        .connectivity(connectivity)
        .method(method)
        .allow_loss(allow_loss)
        .min_area(min_area)
        .time_limit(Duration::from_millis(30));

    if let Some(cells) = within {
        options = options.within(cells);
    }
    if let Some(budget) = budget {
        options = options.budget(budget);
    }
    let small = match downsample_labels(&input.image(), &options) {
        Ok(small) => small,
        Err(
            Error::Infeasible(_) | Error::Stuck(_) | Error::Unknown(_) | Error::OverBudget { .. },
        ) if !allow_loss => {
            return Ok(());
        }
        Err(error) => panic!("{error}: {input:?} under {options:?}"),
    };
    let output = Dense::of(&small.image);
    let case = format!("{input:?} under {options:?}");
    assert_eq!(
        [small.overlap.intersection, small.overlap.union],
        overlap(&input, &output, factors),
        "{case}"
    );
    assert!(small.overlap.iou() <= small.bound, "{case}");
    assert!(allow_loss || small.status != Status::Lossy, "{case}");
    assert!(output.ids.iter().all(|id| input.ids.contains(id)), "{case}");
    let gap = small.max_gap.map(|gap| gap.cells);
    assert!(gap <= within || small.status != Status::Optimal, "{case}");
    if small.removed.is_empty() {
        assert_admits(
            &small.comparison,
            [&input, &output],
            (border, connectivity),
            &case,
        );
    }
    Ok(())
}

fuzz_target!(|data: &[u8]| {
    // Bytes that run out describe no case.
    let _ = run(&mut Unstructured::new(data));
});
