//! The check of outputs against wrong files, one defect each.

use std::path::Path;

use super::*;
use crate::formats::output::cells::labelled;
use crate::formats::pixels::layout::Layout;

/// The verdict on a PNG of `levels`, in rows of three, that should hold `#.# ..#`.
fn verdict(levels: &[u8], marked: Option<&str>) -> Result<(), String> {
    let meaning = Meaning::Contrast {
        label: 1,
        is_dark: false,
    };
    verdict_by(meaning, levels, marked)
}

fn verdict_by(meaning: Meaning<'_>, levels: &[u8], marked: Option<&str>) -> Result<(), String> {
    let shape = Shape {
        width: 3,
        height: levels.len() / 3,
        slices: 1,
    };
    let row = |_, y: usize| levels[3 * y..][..3].to_vec();
    let destination = Destination::new(Path::new("small.png")).unwrap();
    let encoded = destination
        .encode(Picture::new(shape, Layout::grey(255), &row))
        .unwrap();
    let marked = marked.map(|marked| marked.parse().unwrap());
    let images = [labelled(&"#.# ..#".parse().unwrap(), 1, marked.as_ref())];
    let expected = Expected {
        stack: Stack::flat(&images),
        stand_in: MISSING,
        meaning,
    };
    check(&destination, &encoded, &expected).map_err(|fault| fault.to_string())
}

#[test]
fn any_two_values_in_the_right_order_pass() {
    assert_eq!(verdict(&[255, 0, 255, 0, 0, 255], None), Ok(()));
    assert_eq!(verdict(&[2, 1, 2, 9, 1, 2], Some("... #..")), Ok(()));
}

#[test]
fn each_wrong_file_is_refused() {
    let cases: [(&[u8], _, _); 7] = [
        (&[1, 0, 1, 0, 1, 1], None, "row 1 of slice 0"),
        (&[1, 0, 2, 0, 0, 1], None, "row 0 of slice 0"),
        (&[1, 1, 1, 1, 1, 1], None, "does not stand out"),
        (&[0, 1, 0, 1, 1, 0], None, "does not stand out"),
        (&[1, 0, 1], None, "another size"),
        (&[1, 0, 1, 0, 0, 1], Some("... #.."), "count as missing"),
        (&[1, 0, 1, 1, 0, 1], Some("... #.."), "count as missing"),
    ];
    for (levels, marked, cause) in cases {
        let message = verdict(levels, marked).unwrap_err();
        assert!(message.contains(cause), "{levels:?}: {message}");
    }
}

#[test]
fn ids_must_read_as_themselves() {
    let verdict = |levels: &[u8]| {
        let meaning = Meaning::Ids {
            stored: Box::new(|id| id),
            missing: Some(vec![9]),
        };
        verdict_by(meaning, levels, Some("... #.."))
    };
    assert_eq!(verdict(&[1, 0, 1, 9, 0, 1]), Ok(()));
    for levels in [[2, 0, 2, 9, 0, 2], [1, 0, 1, 8, 0, 1]] {
        assert!(verdict(&levels).unwrap_err().contains("other ids"));
    }
}

#[test]
fn a_map_with_other_obstacles_is_refused() {
    let map = b"type octile\nheight 1\nwidth 2\nmap\n@.\n";
    assert!(check_moving_ai(map, &"#.".parse().unwrap(), false).is_ok());
    assert!(check_moving_ai(map, &"#.".parse().unwrap(), true).is_err());
}
