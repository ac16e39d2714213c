//! The last steps of a box, and the verifier on each of them with one fault planted.

use super::super::canvas::Canvas;
use super::super::mosaic::Mosaic;
use super::super::packed::pack;
use super::super::tiling::{Slabs, Tiling};
use super::super::window::BoxState;
use super::Step;
use crate::base::error::Error;
use crate::base::place::Side;
use crate::image::labels::drawn::drawn;
use crate::image::labels::image::LabelImage;
use crate::options::labels::LabelOptions;

/// The stages of an image of one box that is halved along x.
const DROP: usize = 0;
const REPAINT: usize = 2;

fn with_two_backgrounds(text: &str) -> LabelImage {
    drawn(text).with_background([0, 9])
}

/// Finishes `stage` of an `original` that has become `equalised`. Returns what is handed on, and the
/// verifier's verdict on that once it has been `tampered` with.
fn finish(
    stage: usize,
    [original, equalised]: [&str; 2],
    tamper: impl FnOnce(&mut Step),
) -> (LabelImage, Result<(), Error>) {
    let [original, equalised] = [original, equalised].map(with_two_backgrounds);
    let options = LabelOptions::factors(2, 1, 1).allow_loss(true);
    let tiling = Tiling::new(original.sides(), false, 100, &options).unwrap();
    let slabs = Slabs::after(&tiling.grid, tiling.stages[stage].passes);
    let packed = pack(&original, [0; 3]);
    let original = Mosaic::new(&[&packed], false).unwrap();
    let own = tiling.all_cells();
    let state = || BoxState {
        tiling: &tiling,
        slabs: &slabs,
        original: &original,
        stop: options.shared.start_clock(),
        canvas: Canvas::new(&equalised, slabs.of(&own)),
    };

    let step = state().finish(stage, &own).unwrap();
    let written = tiling.unpack(&step.packed).unwrap();
    (written, state().finish_and(stage, &own, tamper).map(drop))
}

fn write(text: &str) -> impl FnOnce(&mut Step) {
    move |step| step.packed = pack(&with_two_backgrounds(text), [0; 3])
}

#[track_caller]
fn assert_rejected((_, verdict): (LabelImage, Result<(), Error>), cause: &str) {
    assert!(
        matches!(&verdict, Err(Error::Internal(fault)) if fault.contains(cause)),
        "{verdict:?}"
    );
}

/// Only the pair of 2 and 3 is unequal.
const STUCK: [&str; 2] = ["112344 112200"; 2];

#[test]
fn a_stuck_pair_spares_the_last_pixel_of_a_label_and_is_named() {
    let (written, verdict) = finish(DROP, STUCK, |step| {
        let pairs = &step.stuck.as_ref().unwrap().pairs;
        let named = Vec::from_iter(pairs.iter().map(|pair| (pair.sides, pair.place.x)));
        assert_eq!(named, [([Side::Label(2), Side::Label(3)], 2)]);
    });
    assert_eq!((written, verdict), (drawn("134 120"), Ok(())));
}

#[test]
fn a_fault_in_forcing_is_caught() {
    let rejected =
        |tamper: fn(&mut Step), cause| assert_rejected(finish(DROP, STUCK, tamper), cause);
    // The place goes unreported, or is reported elsewhere, or with another label.
    rejected(|step| step.stuck = None, "label 2 and label 3");
    rejected(
        |step| step.stuck.as_mut().unwrap().pairs[0].place.y = 1,
        "label 2 and label 3",
    );
    rejected(
        |step| step.stuck.as_mut().unwrap().pairs[0].sides[0] = Side::Label(1),
        "label 2 and label 3",
    );
    // A label that is at no forced place gains the cell, or loses one.
    rejected(|step| write("114 120")(step), "label 1 and label 2");
    rejected(|step| write("133 120")(step), "label 3 and label 4");

    let equal = ["112244 112200"; 2];
    let invent = |step: &mut Step| {
        let _ = finish(DROP, STUCK, |other| step.stuck = other.stuck.take());
    };
    assert_rejected(finish(DROP, equal, invent), "nothing changed");
}

#[test]
fn a_fault_in_dropping_is_caught() {
    let equal = ["1122330 0022440"; 2];
    assert_eq!(finish(DROP, equal, |_| {}), (drawn("1230 0240"), Ok(())));
    // The wrong slabs go, or too many, or the box is put down elsewhere.
    assert_rejected(finish(DROP, equal, write("1130 0040")), "confused");
    assert_rejected(finish(DROP, equal, write("123 024")), "slabs");
    let shift = |step: &mut Step| step.packed = pack(&drawn("1230 0240"), [1, 0, 0]);
    assert_rejected(finish(DROP, equal, shift), "place");
}

#[test]
fn a_fault_in_repainting_is_caught() {
    let images = ["00119919 00111199", "0100 0110"];
    let repainted = with_two_backgrounds("0199 0119");
    assert_eq!(finish(REPAINT, images, |_| {}), (repainted, Ok(())));
    // It is left out, or paints over a label, or paints a label.
    let rejected = |tamper, cause| assert_rejected(finish(REPAINT, images, tamper), cause);
    rejected(write("0100 0110"), "0 lies where it never was");
    rejected(write("0199 0199"), "confused");
    rejected(write("0119 0119"), "confused");

    let stranger = |step: &mut Step| {
        step.packed = pack(&drawn("0177 0117").with_background([0, 7]), [0; 3]);
    };
    assert_rejected(finish(REPAINT, images, stranger), "7 has become");
}
