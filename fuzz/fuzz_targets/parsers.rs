//! One file's bytes, given to every parser: images, arrays, maps, scenarios, variable maps and
//! answers.
#![no_main]

use std::fmt::{Debug, Display};
use std::str::FromStr;

use libfuzzer_sys::fuzz_target;
use toposhrink::formats::{self, FileError, ReadOptions, Value};
use toposhrink::lab::{Assignment, VariableMap};
use toposhrink::paths::Scenario;
use toposhrink::{Error, Grid, LabelGrid, LabelOptions, Mask, Options};

/// A ROS map's image is looked for beside this name.
const NAME: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/seeds/parsers/input");
const MOST_PIXELS: u64 = 1 << 16;

/// The reader turns a panic in another crate's decoder into an error, so only others are findings.
/// One that it fails to catch still ends the run.
fn let_decoders_unwind() {
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        let is_foreign = panic
            .location()
            .is_some_and(|place| place.file().contains("registry"));
        if !is_foreign {
            abort(panic);
        }
    }));
}

/// Whether this may be a ROS map whose image lies outside the seeds' folder, which must not be
/// opened.
fn may_leave_the_folder(data: &[u8]) -> bool {
    let text: String = data
        .iter()
        .filter(|&&byte| byte != 0)
        .map(|&byte| char::from(byte))
        .collect();
    let has = |word: &str| text.contains(word);
    has("image")
        && (has("resolution") || has("origin") || has("free_thresh"))
        && text.contains(['/', '\\', '~', '%'])
}

fn sizes(masks: &[Mask]) -> Vec<(usize, usize)> {
    masks
        .iter()
        .map(|mask| (mask.width(), mask.height()))
        .collect()
}

/// Whatever is read is within the limit, and can be written in its own format and read again.
fn read(data: &[u8]) {
    let plain = ReadOptions::new().max_pixels(MOST_PIXELS);
    let listed = [Value::Integer(1), Value::Colour([255, 0, 0])];
    for options in [
        plain.clone(),
        plain.clone().threshold(0.5).invert(true),
        plain.clone().foreground(listed),
    ] {
        let Ok(source) = formats::read_bytes(data, NAME, &options) else {
            continue;
        };
        let (width, height) = sizes(&source.slices)[0];
        assert_eq!(
            sizes(&source.slices),
            vec![(width, height); source.slices.len()]
        );
        assert!((width * height * source.slices.len()) as u64 <= MOST_PIXELS);

        let unscaled = Options::factor(1).anchor(source.anchor());
        let grid = Grid::new(&source.slices[0], &unscaled).unwrap();
        let name = format!("output.{}", source.format.extension());
        let Some(bytes) = unless_refused(source.encode(&name, &source.slices, &grid)) else {
            continue;
        };
        // Some values, such as NaN, leave the foreground ambiguous, so one is named. A map has its
        // own.
        let named = if source.format.is_map() {
            plain.clone()
        } else {
            plain.clone().threshold(0.5)
        };
        let again = formats::read_bytes(&bytes, name, &named).unwrap();
        assert_eq!(sizes(&again.slices), sizes(&source.slices));
    }
}

/// A format may be unable to hold an image, but no file may fail the check of what was written.
fn unless_refused<T>(encoded: Result<T, FileError>) -> Option<T> {
    if let Err(error) = &encoded {
        assert!(!error.to_string().contains("internal error"), "{error}");
    }
    encoded.ok()
}

/// Label images and volumes can be written in their own format, and pass the reading back.
fn read_labels(data: &[u8]) {
    for is_volume in [false, true] {
        let options = ReadOptions::new().max_pixels(MOST_PIXELS).volume(is_volume);
        let Ok(source) = formats::read_label_bytes(data, NAME, &options) else {
            continue;
        };
        let grid = LabelGrid::new(&source.images[0], &LabelOptions::factor(1)).unwrap();
        let name = format!("output.{}", source.format.extension());
        if let Some((bytes, _)) = unless_refused(source.encode(&name, &source.images, &grid)) {
            let again = formats::read_label_bytes(&bytes, name, &options).unwrap();
            assert_eq!(again.images.len(), source.images.len());
        }
    }
}

/// Whatever is parsed is displayed as text that gives it back.
fn round_trip<T: FromStr<Err = Error> + Display + Debug + PartialEq>(text: &str) {
    if let Ok(parsed) = text.parse::<T>() {
        assert_eq!(parsed.to_string().parse::<T>(), Ok(parsed));
    }
}

/// The first line is a variable map for the ring among the seeds, and the rest is an answer.
fn import(text: &str) {
    let (map, answer) = text.split_once('\n').unwrap_or((text, text));
    let map = map.parse::<VariableMap>();
    let answer = answer.parse::<Assignment>();
    let (Ok(map), Ok(answer)) = (map, answer) else {
        return;
    };

    let ring = Mask::from_fn(9, 9, |x, y| x.abs_diff(4).max(y.abs_diff(4)) == 3).unwrap();
    match map.import(&ring, &answer) {
        Ok(small) if small.removed.is_empty() => {
            assert_eq!((small.components, small.holes), (1, 1))
        }
        result => assert!(!matches!(result, Err(Error::Internal(_))), "{result:?}"),
    }
}

fuzz_target!(init: let_decoders_unwind(), |data: &[u8]| {
    if !may_leave_the_folder(data) {
        read(data);
        read_labels(data);
    }
    let text = String::from_utf8_lossy(data);
    round_trip::<Mask>(&text);
    import(&text);
    if let Ok(scenario) = text.parse::<Scenario>() {
        assert!(!scenario.queries.is_empty());
    }
    if let Ok(value) = text.parse::<Value>() {
        assert!(value.to_string().parse::<Value>().is_ok());
    }
});
