use toposhrink_encodings::RegionId;

use super::check_in_rim;
use crate::image::labels::drawn::drawn;
use crate::image::labels::image::LabelImage;
use crate::image::labels::numbers::Label;
use crate::options::choices::Connectivity;

fn verdict(before: &LabelImage, after: &LabelImage, outside: Option<Label>) -> Result<(), String> {
    let claim = after.regions(Connectivity::Eight).runs;
    let claim = claim.map(|_, number| RegionId(number.0));
    check_in_rim(before, after, &claim, outside, Connectivity::Eight)
}

#[test]
fn a_line_may_bend_but_not_change_its_rim() {
    let line = drawn("00000 00000 11111 00000 00000");
    assert_eq!(
        verdict(&line, &drawn("00000 01110 10001 00000 00000"), None),
        Ok(())
    );
    assert!(verdict(&line, &drawn("00000 00000 11011 00000 00000"), None).is_err());
    assert!(verdict(&line, &drawn("00000 00000 11110 00000 00000"), None).is_err());
}

#[test]
fn pieces_may_not_trade_their_ends() {
    let across = drawn("0100010 0111110 0000000 0000000 0111110 0100010");
    let down = drawn("0100010 0100010 0100010 0100010 0100010 0100010");
    assert!(
        verdict(&across, &down, None)
            .unwrap_err()
            .contains("joined in another way")
    );
}

#[test]
fn a_piece_on_the_rim_may_not_come_to_touch_the_background() {
    let apart = drawn("11222 11222 11220");
    let fault = verdict(&apart, &drawn("11222 11022 11220"), None).unwrap_err();
    assert!(fault.contains("come to touch"), "{fault}");
}

#[test]
fn a_door_may_move_along_its_wall_but_not_to_another() {
    // Two walls cross, and make four chambers that are open to the rim.
    let with_door = |door: [usize; 3]| {
        let is_wall = |at @ [x, y, _]: [usize; 3]| (x == 5 || y == 5) && at != door;
        let ids: Vec<u8> = (0..11 * 11 * 5)
            .map(|at| is_wall([at % 11, at / 11 % 11, at / 121]).into())
            .collect();
        LabelImage::volume(11, 11, 5, &ids).unwrap()
    };
    let before = with_door([5, 2, 2]);
    assert_eq!(verdict(&before, &with_door([5, 3, 2]), None), Ok(()));
    let fault = verdict(&before, &with_door([5, 8, 2]), None).unwrap_err();
    assert!(fault.contains("divides the rim"), "{fault}");
}

#[test]
fn a_label_may_not_meet_a_kept_border_in_a_second_place() {
    let before = drawn("9999999 0100000 0111110 0000000");
    let after = drawn("9999999 0100010 0111110 0000000");
    assert_eq!(verdict(&before, &after, None), Ok(()));
    assert!(verdict(&before, &after, Some(Label(2))).is_err());
}

#[test]
fn an_island_may_not_cross_a_wall_of_its_label() {
    let before = drawn("000010000 010010000 000010000 000010000");
    let lower = drawn("000010000 000010000 010010000 000010000");
    assert_eq!(verdict(&before, &lower, None), Ok(()));
    let across = drawn("000010000 000010010 000010000 000010000");
    assert!(
        verdict(&before, &across, None)
            .unwrap_err()
            .contains("divides the rim")
    );
}
