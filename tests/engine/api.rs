//! Errors, explanations and extreme requests.

use std::time::Duration;

use toposhrink::{
    Border, Connectivity, Difference, Error, Mask, Objective, Options, Reach, RegionKind, check,
    downsample,
};

use crate::oracle::draw::noise;
use crate::oracle::topology::Topology;

fn mask(text: &str) -> Mask {
    text.parse().unwrap()
}

#[test]
fn bad_options_are_named() {
    for (options, cause) in [
        (Options::factor(0), "factor"),
        (Options::size(2, 0), "size"),
        (Options::size(4, 1), "above the input's 3x1"),
        (
            Options::factor(2)
                .objective(Objective::Paper)
                .foreground_weight(f64::NAN),
            "weight",
        ),
        (
            Options::factor(2).foreground_weight(2.0),
            "only to the paper",
        ),
        (
            Options::factor(2)
                .objective(Objective::Centerline)
                .skeleton_bonus(-1.0),
            "bonus",
        ),
        (
            Options::factor(2).reach(Reach::Paper).max_reach(3),
            "automatic",
        ),
    ] {
        let message = downsample(&mask("#.#"), &options).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn the_largest_values_of_options_do_not_overflow() {
    for &objective in Objective::ALL {
        for options in [
            Options::factor(usize::MAX),
            Options::factors(1, usize::MAX).reach(Reach::Fixed(usize::MAX, usize::MAX)),
            Options::factor(2)
                .max_reach(usize::MAX)
                .time_limit(Duration::MAX)
                .threads(usize::MAX),
            Options::factors(usize::MAX, 2).min_area(u64::MAX),
        ] {
            let options = options.objective(objective).allow_loss(true);
            let shrunk = downsample(&mask("###. #.#. ###. ...#"), &options).unwrap();
            assert!(shrunk.same_tree && shrunk.value <= shrunk.bound);
        }
    }
}

#[test]
fn an_infeasible_result_names_the_regions_to_blame() {
    let speck = mask("######.. #.####.. ######.. ######.. ######.. ######..");
    let Err(Error::Infeasible(proof)) = downsample(&speck, &Options::factor(2).reach(Reach::Paper))
    else {
        panic!()
    };
    let first = proof.regions[0];
    assert_eq!(
        (first.kind, first.x, first.y, proof.reach_limited),
        (RegionKind::Hole, 1, 1, true)
    );
    assert!(
        proof.to_string().contains("1-pixel hole at (1, 1)"),
        "{proof}"
    );

    let widened = downsample(&speck, &Options::factor(2)).unwrap();
    assert!(widened.reach.widened_cells() > 0);
}

#[test]
fn a_hopeless_request_is_refused_by_counting() {
    let dots = Mask::from_fn(200, 200, |x, y| x % 4 == 0 && y % 4 == 0).unwrap();
    let Err(Error::Infeasible(proof)) = downsample(&dots, &Options::factor(4)) else {
        panic!()
    };
    assert_eq!(
        proof.count.unwrap(),
        "2500 components must stay apart, and 50x50 cells hold at most 625"
    );
}

#[test]
fn a_kept_border_keeps_two_backgrounds_apart() {
    let wall = Mask::from_fn(16, 16, |x, _| x == 7).unwrap();
    let options = Options::factor(4).objective(Objective::Paper);
    let cells = |border| {
        let shrunk = downsample(&wall, &options.clone().border(border)).unwrap();
        shrunk.mask.count()
    };
    assert_eq!(cells(Border::Background), 1);
    assert_eq!(cells(Border::Keep), 4);
}

#[test]
fn check_names_each_kind_of_difference() {
    let differences =
        |a, b, border| check(&mask(a), &mask(b), border, Connectivity::Eight).differences;
    let plain = |a, b| differences(a, b, Border::Background);

    assert_eq!(plain("##.. ...#", "#.#"), []);
    assert!(matches!(plain("##..#", "##...")[..], [Difference::Vanished(region)] if region.x == 4));
    assert!(matches!(
        plain("### ### ###", "### #.# ###")[..],
        [Difference::Appeared(_)]
    ));
    assert!(matches!(
        plain("##.#", "####")[..],
        [Difference::Merged(..)]
    ));
    assert!(matches!(plain("####", "##.#")[..], [Difference::Split(..)]));
    assert!(matches!(
        differences("... .#. ...", "... ##. ...", Border::Keep)[..],
        [Difference::EdgeContact(_)]
    ));

    let inside = "#####.. #...#.. #.#.#.. #...#.. #####..";
    let outside = "###.... #.#.... #.#.#.. #.#.... ###....";
    assert!(matches!(
        plain(inside, outside)[..],
        [
            ..,
            Difference::Moved(..) | Difference::Merged(..) | Difference::Split(..)
        ]
    ));
}

fn small_noise(rng: &mut fastrand::Rng) -> Mask {
    let width = rng.usize(1..8);
    let height = rng.usize(1..8);
    let density = rng.f64();
    noise(rng, width, height, density)
}

#[test]
fn check_agrees_with_the_oracle_and_always_has_something_to_say() {
    let rng = &mut fastrand::Rng::with_seed(3);
    let mut alike = 0;
    for _ in 0..20_000 {
        let a = small_noise(rng);
        let b = small_noise(rng);
        let border = *rng.choice(Border::ALL).unwrap();
        let connectivity = *rng.choice(Connectivity::ALL).unwrap();

        let same = Topology::of(&a, border, connectivity).shape()
            == Topology::of(&b, border, connectivity).shape();
        let comparison = check(&a, &b, border, connectivity);
        assert_eq!(
            (comparison.same_tree, comparison.differences.is_empty()),
            (same, same),
            "{a:?}{b:?}{border}"
        );
        alike += usize::from(same);
    }
    assert!(alike > 1000, "{alike}");
}
