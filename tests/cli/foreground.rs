//! The procedure that decides what is foreground.

use png::{BitDepth, ColorType};
use toposhrink::Mask;
use toposhrink::formats::{ReadOptions, Rule, Sample, Value, binarize, read_bytes};

use crate::drawn::{self, HEIGHT, WIDTH, depth, in_values, paint, shapes};

/// Checks that `samples` are read as [`shapes`], and by `rule`.
#[track_caller]
fn finds_shapes<T: Sample>(samples: &[T], options: &ReadOptions, rule: Rule) {
    let found = binarize(samples, WIDTH, HEIGHT, options).unwrap();
    assert_eq!((found.slices, found.reading.rule), (vec![shapes()], rule));
}

/// The message with which `samples` are refused.
#[track_caller]
fn refusal<T: Sample + std::fmt::Debug>(samples: &[T]) -> String {
    binarize(samples, WIDTH, HEIGHT, &ReadOptions::new())
        .unwrap_err()
        .to_string()
}

/// [`shapes`] with each pixel given a value.
fn filled<T: Default>(value: impl Fn(usize, usize) -> T) -> Vec<T> {
    paint(|x, y| {
        if depth(x, y) > 0.0 {
            value(x, y)
        } else {
            T::default()
        }
    })
}

/// [`shapes`] with edges that take `width` pixels to go from 0 to 1.
fn softened(width: f64) -> Vec<f64> {
    paint(|x, y| (0.5 + depth(x, y) / width).clamp(0.0, 1.0))
}

fn bytes(shares: &[f64]) -> Vec<u8> {
    shares
        .iter()
        .map(|share| (share * 255.0).round() as u8)
        .collect()
}

#[test]
fn of_two_values_the_brighter_is_foreground_and_both_are_returned() {
    fn check<T: Sample + PartialEq + std::fmt::Debug>(dark: T, bright: T) {
        finds_shapes(
            &in_values(dark, bright),
            &ReadOptions::new(),
            Rule::Brighter,
        );

        let inverted = ReadOptions::new().invert(true);
        let found = binarize(&in_values(bright, dark), WIDTH, HEIGHT, &inverted).unwrap();
        assert_eq!(
            (found.slices, found.background, found.foreground),
            (vec![shapes()], bright, dark)
        );
    }

    check(false, true);
    check(0_u8, 1);
    check(-3_i8, 0);
    check(255_u16, 256);
    check(-9999_i32, 1);
    check(u64::MAX - 1, u64::MAX);
    check(0.25_f32, 0.2500001);
    check(f64::NEG_INFINITY, f64::INFINITY);
}

#[test]
fn one_value_is_empty_only_if_it_is_zero() {
    for (value, count) in [(0_i16, 0), (1, 6), (-1, 6)] {
        let found = binarize(&[value; 6], 3, 2, &ReadOptions::new()).unwrap();
        assert_eq!(
            (found.slices[0].count(), found.reading.rule),
            (count, Rule::OneValue)
        );
        let returned = if count == 0 {
            found.background
        } else {
            found.foreground
        };
        assert_eq!(returned, value);
    }

    let zeros = binarize(&[0.0, -0.0], 2, 1, &ReadOptions::new()).unwrap();
    assert_eq!(zeros.slices[0].count(), 0);
}

#[test]
fn the_decision_is_made_once_for_all_slices() {
    let found = binarize(&[3_u8, 3, 3, 9, 9, 9], 2, 1, &ReadOptions::new()).unwrap();
    assert_eq!(
        found.slices.iter().map(Mask::count).collect::<Vec<_>>(),
        [0, 1, 2]
    );
}

#[test]
fn anti_aliasing_and_ringing_are_cut_in_the_middle() {
    let automatic = ReadOptions::new();
    finds_shapes(&bytes(&softened(1.5)), &automatic, Rule::UpperHalf);
    finds_shapes(&softened(2.0), &automatic, Rule::UpperHalf);

    let ringing = paint(|x, y| {
        let noise = if depth(x, y).abs() < 4.0 {
            ((x * 7 + y * 13) % 31) as u8
        } else {
            0
        };
        if depth(x, y) > 0.0 {
            255 - noise
        } else {
            noise
        }
    });
    finds_shapes(&ringing, &automatic, Rule::UpperHalf);
}

#[test]
fn labels_are_merged_even_where_their_values_look_like_fringes() {
    let is_outline = |x, y| depth(x, y) < 1.0;
    let cases = [
        filled(|x, _| if x < 40 { 1 } else { 2 }),
        filled(|x, _| if x < 40 { 128 } else { 255 }),
        filled(|x, _| if x < 40 { 1 } else { 255 }),
        filled(|x, y| if is_outline(x, y) { 1 } else { 2 }),
        filled(|x, y| if is_outline(x, y) { 255 } else { 1 }),
        filled(|x, y| 1 + 1000 * (x / 12 + 6 * (y / 12)) as u16),
    ];
    for case in cases {
        finds_shapes(&case, &ReadOptions::new(), Rule::Labels);
    }

    let two_ids = filled(|x, _| 1 + u8::from(x < 40));
    let found = binarize(&two_ids, WIDTH, HEIGHT, &ReadOptions::new()).unwrap();
    assert_eq!((found.background, found.foreground), (0, 255));
    assert!(found.reading.to_string().contains("2 label ids merged"));
}

#[test]
fn ambiguous_pictures_are_refused_with_their_values_and_the_options() {
    let mut rng = fastrand::Rng::with_seed(1);
    let photograph: Vec<u8> = in_values(40, 180)
        .iter()
        .map(|value| value + rng.u8(..40))
        .collect();
    let cone = paint(|x, y| (20.0 - (x as f64 - 33.0).hypot(y as f64 - 21.0)).max(0.0) as u8);
    let messages = [
        refusal(&photograph),
        refusal(&cone),
        refusal(&softened(14.0)),
        refusal(&bytes(&softened(14.0))),
        refusal(&paint(|x, y| 1.0 / (1.0 + (-depth(x, y)).exp()))),
        refusal(&paint(|x, y| {
            if x < 3 {
                -9999
            } else {
                i32::from(depth(x, y) > 0.0)
            }
        })),
    ];
    for message in messages {
        assert!(
            message.contains("--foreground") && message.contains("--threshold"),
            "{message}"
        );
    }
    assert!(
        refusal(&paint(|x, _| [7_u8, 9, 200][x / 30]))
            .contains("none is zero. It has the 3 values 7, 9, 200")
    );
    assert!(refusal(&paint(|x, _| [0_u8, 205, 254][x / 30])).contains("ROS map without its yaml"));
}

#[test]
fn nan_is_refused_unless_the_values_are_named() {
    let samples = in_values(f32::NAN, 0.1);
    assert!(refusal(&samples).contains("NaN"));
    assert!(binarize(&samples, WIDTH, HEIGHT, &ReadOptions::new().threshold(0.0)).is_err());
    finds_shapes(
        &samples,
        &ReadOptions::new().foreground([Value::Real(0.1)]),
        Rule::Values,
    );
}

#[test]
fn options_settle_what_is_ambiguous() {
    finds_shapes(
        &softened(14.0),
        &ReadOptions::new().threshold(0.5),
        Rule::Threshold,
    );
    finds_shapes(
        &in_values(7_u8, 8),
        &ReadOptions::new().threshold(7.0),
        Rule::Threshold,
    );

    let ids = filled(|x, _| (1_u64 << 60) + u64::from(x < 40));
    let named =
        |ids: &[i128]| ReadOptions::new().foreground(ids.iter().map(|&id| Value::Integer(id)));
    finds_shapes(&ids, &named(&[1 << 60, (1 << 60) + 1]), Rule::Values);
    let count = |options| binarize(&ids, WIDTH, HEIGHT, &options).unwrap().slices[0].count();
    assert_eq!(
        count(named(&[1 << 60])),
        ids.iter().filter(|&&id| id == 1 << 60).count() as u64
    );

    let absent = binarize(&in_values(1_u8, 2), WIDTH, HEIGHT, &named(&[5])).unwrap();
    assert_eq!((absent.slices[0].count(), absent.background), (0, 0));
    assert!(absent.reading.notes[0].contains("no pixel is 5"));
}

#[test]
fn alpha_decides_when_all_that_is_visible_has_one_colour() {
    let read = |pixels: Vec<[u8; 4]>, options: ReadOptions| {
        let png = drawn::png(ColorType::Rgba, BitDepth::Eight, &[], pixels.as_flattened());
        read_bytes(&png, "a.png", &options)
    };
    let soft = bytes(&softened(1.5))
        .into_iter()
        .map(|alpha| [0, 0, 0, alpha])
        .collect();
    let hidden = paint(|x, y| {
        if depth(x, y) > 0.0 {
            [0, 0, 0, 255]
        } else {
            [x as u8, 255, 255, 0]
        }
    });
    for pixels in [in_values([9, 9, 9, 0], [9, 9, 9, 255]), soft, hidden] {
        let source = read(pixels, ReadOptions::new()).unwrap();
        assert_eq!(
            (source.slices, source.reading.rule),
            (vec![shapes()], Rule::Alpha)
        );
    }

    let invisible = read(paint(|_, _| [255, 255, 255, 0]), ReadOptions::new()).unwrap();
    assert_eq!(invisible.slices[0].count(), 0);

    let two_inks = filled(|x, _| [if x < 40 { 0 } else { 255 }, 0, 0, 255]);
    let error = read(two_inks.clone(), ReadOptions::new()).unwrap_err();
    assert!(error.to_string().contains("--foreground opaque"));
    let opaque = ReadOptions::new().foreground([Value::Opaque]);
    assert_eq!(read(two_inks, opaque).unwrap().slices, [shapes()]);
}

#[test]
fn a_palette_is_read_by_its_colours_and_named_by_either() {
    let read = |palette: &[u8], indices: &[u8], value: Option<&str>| {
        let mut options = ReadOptions::new();
        if let Some(value) = value {
            options = options.foreground([value.parse().unwrap()]);
        }
        let png = drawn::png(ColorType::Indexed, BitDepth::Eight, palette, indices);
        read_bytes(&png, "a.png", &options)
    };
    for value in [None, Some("0"), Some("255"), Some("#ffFFff")] {
        let source = read(&[255, 255, 255, 0, 0, 0], &in_values(1, 0), value).unwrap();
        assert_eq!(source.slices, [shapes()]);
    }

    let ids = filled(|x, _| if x < 40 { 1 } else { 2 });
    assert_eq!(read(&[0; 9], &ids, None).unwrap().slices, [shapes()]);
    let error = read(&[0, 0, 0, 9, 9, 9], &ids, None).unwrap_err();
    assert!(error.to_string().contains("colour of index 0"));
}

#[test]
fn samples_must_make_whole_images() {
    for (width, height) in [(0, 1), (2, 2), (usize::MAX, 2)] {
        assert!(binarize(&[0_u8; 6], width, height, &ReadOptions::new()).is_err());
    }
    assert!(binarize::<u8>(&[], 1, 1, &ReadOptions::new()).is_err());
}
