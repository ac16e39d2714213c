//! The verifier on wrong answers, with one defect each.

use toposhrink_encodings::RegionId;

use super::claim::check_claim;
use super::compare::check_labels;
use super::invariants::Invariants;
use crate::image::labels::drawn::drawn_with;
use crate::options::choices::{Border, Connectivity};

/// The verdict on `after`, with the claim that each letter stands for the same letter in `before`.
/// Each letter is one region, and its two cases are two regions of one label.
fn verdict(before: &str, after: &str, border: Border) -> Result<(), String> {
    let [old, new] =
        [before, after].map(|text| drawn_with(text, |letter| letter.to_ascii_lowercase()));
    let mut order: Vec<u8> = vec![0];
    for letter in before.bytes().filter(u8::is_ascii_alphabetic) {
        if !order.contains(&letter) {
            order.push(letter);
        }
    }
    let letters = drawn_with(after, |letter| letter);
    let claim = letters.runs.map(|_, value| {
        let is_letter = |&letter: &u8| i128::from(letter) == letters.id_at(value);
        RegionId(order.iter().position(is_letter).unwrap_or(0) as u32)
    });
    let [old, new] = [&old, &new].map(|image| Invariants::of(image, border, Connectivity::Eight));
    check_claim(&old, &new, &claim).map(drop)
}

#[test]
fn a_right_answer_passes() {
    assert_eq!(
        verdict(
            "aaaa.bb a..a.bb aaaa.cc",
            ".a..b a.a.b .a..c",
            Border::Background
        ),
        Ok(())
    );
}

#[test]
fn each_kind_of_wrong_answer_is_rejected() {
    let cases = [
        ("a label vanishes", "a.b", "a..", "labels"),
        ("a region splits", "aaa", "a.a", "number of regions"),
        ("two regions merge", "a.A", "aaa", "number of regions"),
        ("one splits and another vanishes", "aaa.A", "a.a..", "split"),
        ("a hole closes", "aaa a.a aaa", "aaa aaa aaa", "holes"),
        ("a hole opens", "aaa aaa aaa", "aaa a.a aaa", "holes"),
        (
            "a hole moves to another region",
            "aaa.AAA a.a.AAA aaa.AAA",
            "aaa.AAA aaa.A.A aaa.AAA",
            "holes",
        ),
        (
            "an island leaves its lake",
            "aaaaa.. a...a.. a.A.a.. a...a.. aaaaa..",
            "aaaaa.. a...a.. a...a.A a...a.. aaaaa..",
            "holes",
        ),
        ("a new face", "a.b", "ab.", "come to touch"),
        ("a corner becomes a face", "a. .b", "ab ..", "come to touch"),
        ("a new corner", "a.. ..b", "a.. .b.", "come to touch"),
        ("a lost face", "ab ..", "a. .b", "no longer"),
        (
            "a contact moves to another region",
            "ab.A",
            "a.bA",
            "come to touch",
        ),
        (
            "a new face with the background",
            "aaaa abba aaaa",
            "aaaa ab.a aaaa",
            "come to touch",
        ),
        (
            "a tunnel closes",
            "aaa a.a aaa / ... ... ...",
            "aaa aaa aaa / ... ... ...",
            "tunnels",
        ),
        (
            "a cavity opens",
            "aaa aaa aaa / aaa a.a aaa / aaa aaa aaa",
            "aaa a.a aaa / aaa a.a aaa / aaa aaa aaa",
            "tunnels",
        ),
    ];
    for (name, before, after, cause) in cases {
        let verdict = verdict(before, after, Border::Background);
        assert!(
            verdict
                .as_ref()
                .is_err_and(|message| message.contains(cause)),
            "{name}: {verdict:?}"
        );
    }
}

#[test]
fn a_kept_border_holds_regions_and_walls_to_the_edge() {
    for (before, after) in [
        ("a.. ... ...", "... .a. ..."),
        (".a. .a. .a.", ".a. .a. ..."),
    ] {
        assert_eq!(verdict(before, after, Border::Background), Ok(()));
        assert!(verdict(before, after, Border::Keep).is_err(), "{before}");
    }
}

#[test]
fn a_contact_that_moves_within_a_label_is_found_without_a_claim() {
    let is_same = |before: &str, after: &str| {
        let [before, after] = [before, after].map(|text| drawn_with(text, |letter| letter));
        let found = check_labels(&before, &after, Border::Background, Connectivity::Eight);
        found.unwrap().is_same()
    };
    assert!(is_same("bac.a", "a.caab"));
    assert!(!is_same("bac.a", "ba.ac"));
    assert!(!is_same("ababa.ab.a", "abab.aba.a"));
}
