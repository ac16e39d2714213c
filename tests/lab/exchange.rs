//! Export and import: the map's guards, and the forms of an answer. `tests/outside` runs real
//! solvers.

use serde_json::{Value, json};
use toposhrink::lab::{Assignment, Encoding, Export, Family, Language, VariableMap};
use toposhrink::{Error, Mask, Objective, Options, Shrunk, Status};

/// Three cells in a row, each open between the background and one bar. Variable `n` gives cell `n`
/// to the bar.
fn bar() -> Mask {
    "######### ......... .........".parse().unwrap()
}

fn bar_options() -> Options {
    Options::factor(3)
        .objective(Objective::Paper)
        .encoding(Encoding::CornerOrder)
}

/// The variable map of [`bar`], after a trip through its text.
fn map() -> VariableMap {
    let export = Export::new(&bar(), &bar_options(), Language::Wcnf, None).unwrap();
    export.map().to_string().parse().unwrap()
}

fn import(answer: &str) -> Result<Shrunk, Error> {
    map().import(&bar(), &answer.parse::<Assignment>()?)
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, cause: &str) {
    assert!(
        matches!(&result, Err(Error::InvalidOption(text)) if text.contains(cause)),
        "{cause}: {result:?}"
    );
}

#[test]
fn every_form_of_answer_gives_the_same_mask() {
    for answer in [
        "c a comment\no 1\ns OPTIMUM FOUND\nv 1 2 -3 0\n",
        "\u{feff}v 1 2\r\nv -3\r\n",
        "s OPTIMUM FOUND\nv 110\n",
        "v x1 x2 -x3\n",
        "SAT\n1 2 -3 0\n",
        "Model status\nOptimal\n# Columns 3\nx1 1\nx2 0.9999999\nx3 -0\nd0 7\n\
         # Dual solution values\nx1 0.5\n",
        "objective value: 1\nx1  1  (obj:0)\nx2  1  (obj:2)\n",
        "Optimal - objective value 1\n      0 x1    1    0\n      1 x2    1    2\n",
    ] {
        let small = import(answer).unwrap();
        assert_eq!(
            (&small.mask, small.value),
            (&"##.".parse().unwrap(), 12.0),
            "{answer}"
        );
        assert_eq!((small.status, small.bound), (Status::Feasible, 18.0));
    }
}

#[test]
fn an_import_is_optimal_only_if_the_topology_cost_nothing() {
    let options = bar_options().objective(Objective::Iou);
    let export = Export::new(&bar(), &options, Language::Lp, None).unwrap();
    let status = |answer: &str| {
        let answer = answer.parse().unwrap();
        export.map().import(&bar(), &answer).unwrap().status
    };
    assert_eq!(status("v 111"), Status::Optimal);
    assert_eq!(status("v 110"), Status::Feasible);
}

#[test]
fn a_wrong_answer_is_refused_with_its_fault() {
    for (answer, cause) in [
        ("v 101", "has split"),
        ("v 000", "has vanished"),
        ("v 1 2", "stops at variable 2"),
        ("v 1 2 3 999999", "sets variable 999999"),
        ("v 1 2 3 -1", "line 1: variable 1 is both"),
        ("c\nv 1 two 3", "line 2: two is not a literal"),
        ("v 1 2 99999999999", "is not a literal"),
        ("x1 0.5", "neither 0 nor 1"),
        ("s UNSATISFIABLE", "no solution"),
        ("", "gives no values"),
    ] {
        assert_refused(import(answer), cause);
    }
}

#[test]
fn a_map_is_bound_to_its_version_its_mask_and_its_settings() {
    let mut mask = bar();
    let answer = "v 111".parse().unwrap();
    let altered = |pointer: &str, value: Value| {
        let mut record: Value = serde_json::from_str(&map().to_string()).unwrap();
        *record.pointer_mut(pointer).unwrap() = value;
        record
            .to_string()
            .parse::<VariableMap>()?
            .import(&mask, &answer)
    };

    assert_eq!(altered("/version", json!(1)).unwrap().components, 1);
    assert_refused(
        altered("/version", json!(3)),
        "version 3, but this build reads versions 1 and 2",
    );
    assert_refused(altered("/version", json!(2)), "not those of version 2");
    assert_refused(altered("/format", json!("other")), "not a variable map");
    assert_refused(altered("/choices", json!("none")), "a damaged variable map");
    assert_refused(
        altered("/choices/0/3", json!(1)),
        "not those that its settings give",
    );
    assert_refused(
        altered("/settings/scale/factors/0", json!(2)),
        "not those that its settings give",
    );
    assert_refused(altered("/settings/scale/factors/0", json!(0)), "at least 1");
    assert_refused(
        altered("/settings/objective", json!("dice")),
        "the objective must be one of",
    );
    assert_refused("p wcnf".parse::<VariableMap>(), "not a variable map");

    assert_refused(
        map().import(&Mask::new(4, 2).unwrap(), &answer),
        "for a 9x3 mask, not a 4x2 one",
    );
    mask.set(1, 1, true);
    assert_refused(map().import(&mask, &answer), "a mask with other pixels");
}

#[test]
fn a_map_with_demands_is_of_version_2_and_an_answer_must_meet_them() {
    let mask = Mask::from_fn(12, 3, |_, y| y == 1).unwrap();
    let options = Options::factor(3).encoding(Encoding::Tree);
    let import = |options: &Options, answer: &str| {
        let export = Export::new(&mask, options, Language::Wcnf, None).unwrap();
        let text = export.map().to_string();
        let version = serde_json::from_str::<Value>(&text).unwrap()["version"].clone();
        let map: VariableMap = text.parse().unwrap();
        (version, map.import(&mask, &answer.parse().unwrap()))
    };
    let (version, small) = import(&options, "v 1000");
    assert_eq!((version, small.unwrap().max_gap), (json!(1), None));

    let options = options.within(1);
    let (version, small) = import(&options, "v 0110");
    assert_eq!(
        (version, small.unwrap().max_gap.map(|gap| gap.cells)),
        (json!(2), Some(1))
    );
    assert_refused(import(&options, "v 1000").1, "no cell within 1");
}

/// A map that version 1 wrote must stay readable, so this text is never brought up to date.
#[test]
fn a_stored_map_of_version_1_still_imports() {
    let stored: VariableMap = include_str!("bar.map.json").parse().unwrap();
    let small = stored.import(&bar(), &"v 011".parse().unwrap()).unwrap();
    assert_eq!(small.mask, ".##".parse().unwrap());
}

#[test]
fn an_import_removes_what_the_minimum_area_did() {
    let mask: Mask = "#...#### ....####".parse().unwrap();
    let options = Options::factor(2).min_area(2).encoding(Encoding::Tree);
    let export = Export::new(&mask, &options, Language::Opb, None).unwrap();
    let small = export.map().import(&mask, &"v".parse().unwrap()).unwrap();
    assert_eq!(small.components, 1);
    assert_eq!(small.removed.len(), 1);
    assert_eq!(small.regions.unwrap().get(3, 0), Some(2));
}

#[test]
fn an_export_refuses_what_it_cannot_write() {
    let mask = bar();
    let paper = bar_options();
    let export = |options: &Options, ratio| Export::new(&mask, options, Language::Lp, ratio);
    let iou = paper.clone().objective(Objective::Iou);
    assert_refused(
        export(&paper.clone().encoding(Encoding::Lazy), None),
        "no whole formula",
    );
    assert_refused(
        export(&paper.clone().without(Family::Coverage), None),
        "an ablation",
    );
    assert_refused(export(&paper, Some((1, 2))), "only to the iou objective");

    for ratio in [(3, 2), (0, 0), (1, 28)] {
        assert_refused(export(&iou, Some(ratio)), "at most 1");
    }
    assert_eq!(
        export(&iou, Some((5, 12))).unwrap().map().ratio(),
        Some((5, 12))
    );
}
