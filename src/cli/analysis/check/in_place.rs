//! `toposhrink check` under `--keep objects` and `--keep ids`.

use super::args::CheckArgs;
use crate::cli::failure::Failure;
use crate::cli::label_words::LabelWords;
use crate::cli::wording::count;
use crate::cli::{json, print};
use crate::image::labels::grid::LabelGrid;
use crate::image::labels::image::LabelImage;
use crate::pipeline::memory::promise_in_place;
use crate::result::report::Report;
use crate::verify::in_place::kept::Kept;
use crate::verify::in_place::measure::check_in_place;

/// The ids, and the objects, that a person is shown. JSON has them all.
const SHOWN: usize = 50;

/// Prints what `small` keeps of `original`, and says whether that is all, in place and within the budget.
pub fn run(
    args: &CheckArgs,
    words: LabelWords<'_>,
    slice: Option<usize>,
    [original, small]: [&LabelImage; 2],
    grid: Option<&LabelGrid>,
) -> Result<bool, Failure> {
    let Some(grid) = grid else {
        let cause = "it is larger than the original on some side, so its cells have no blocks";
        return Err(Failure::error(cause).about(&args.small));
    };
    let (keep, connectivity) = (args.labels.keep, args.topology.connectivity);
    let _memory = promise_in_place(original, &grid.inner, keep, connectivity)
        .map_err(|error| Failure::from(error).about(&args.original))?;
    let kept = check_in_place(original, small, grid, keep, connectivity)?;
    let budget = args.labels.budget();
    if args.json {
        let report = args.report(slice).and(Report::of_kept(&kept, keep, budget));
        print::stream(|out| json::write_line(&report, out))?;
    } else {
        let image = slice.map_or(String::new(), |slice| format!("image {slice}: "));
        print::out(image + &to_text(words, &kept, budget))?;
    }
    Ok(kept.moved == 0 && kept.is_within(budget) && kept.is_lossless())
}

fn to_text(words: LabelWords<'_>, kept: &Kept, budget: f64) -> String {
    let objects = kept.objects.as_ref();
    let ids = [kept.labels - kept.lost_labels.len() as u64, kept.labels];
    let counts = words.kept(ids, objects.map(|own| [own.whole, own.count]));
    let place = match kept.moved_at {
        Some(place) => format!(
            "{} moved, the first at {place}",
            count(kept.moved as usize, "cell")
        ),
        None => "in place".to_owned(),
    };
    let side = if kept.is_within(budget) {
        "within"
    } else {
        "beyond"
    };
    let mut lines = vec![
        format!("{place}: {counts}"),
        format!(
            "IoU {:.4} of a possible {:.4}, {side} the budget of {budget}",
            kept.overlap.iou(),
            kept.bound
        ),
    ];
    let broken = objects.map_or(&[][..], |own| &own.broken);
    let lost = kept.lost_labels.iter().take(SHOWN);
    lines.extend(lost.map(|&id| format!("  {} has no cell", words.label(id))));
    lines.extend(
        broken
            .iter()
            .take(SHOWN)
            .map(|object| format!("  {}", words.broken(object))),
    );
    let more = [kept.lost_labels.len(), broken.len()].map(|all| all.saturating_sub(SHOWN));
    if more != [0; 2] {
        lines.push(format!(
            "  and {} more, which --json lists",
            more[0] + more[1]
        ));
    }
    lines.join("\n")
}
