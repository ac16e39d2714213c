//! The paper's claims, on real masks and maps. They are not part of the repository.

use std::path::Path;

use toposhrink::formats::{self, ReadOptions};
use toposhrink::metrics::Diagram;
use toposhrink::paths::{Benchmark, Planner, Query, Scenario, Survey, Terrain, Walk};
use toposhrink::{Connectivity, Mask, Options};

use crate::binary::run;
use crate::data::shared;

fn read(path: impl AsRef<Path>) -> Mask {
    formats::read(path, &ReadOptions::new())
        .unwrap()
        .slices
        .remove(0)
}

/// Surveys `queries` at each factor, and asserts that no route is invented, lost or illegal.
fn survey<const N: usize>(
    mask: &Mask,
    walk: Walk,
    queries: Vec<Query>,
    factors: [usize; N],
) -> [Survey; N] {
    let mut terrain = Terrain::new(mask, walk, Connectivity::Eight).unwrap();
    let benchmark = Benchmark::new(&mut terrain, queries).unwrap();
    factors.map(|factor| {
        let mut planner = Planner::new(mask, walk, &Options::factor(factor)).unwrap();
        let survey = benchmark.survey(&mut planner, true).unwrap();
        for score in [survey.coarse, survey.refined.unwrap()] {
            assert_eq!(score.false_positives, 0, "{survey:?}");
            assert_eq!(score.false_negatives, 0, "{survey:?}");
        }
        assert_eq!(survey.illegal_routes, 0, "{survey:?}");
        survey
    })
}

/// This takes every eighth query. `scripts/results.py` takes them all.
#[test]
fn routes_on_game_maps_match_their_scenarios() {
    let Some(maps) = shared("formats/maps") else {
        return;
    };
    for name in ["Aftershock", "Berlin_0_512", "den520d"] {
        let scenario: Scenario = formats::read_text(maps.join(format!("{name}.map.scen")))
            .unwrap()
            .parse()
            .unwrap();
        let queries = scenario.queries.into_iter().step_by(8).collect();
        let map = read(maps.join(format!("{name}.map")));
        let [one, _, four, _] = survey(&map, Walk::Background, queries, [1, 2, 4, 8]);
        assert!(
            one.connected == one.queries && one.coarse.max_stated_error.unwrap() <= 0.001,
            "{name}: {one:?}"
        );
        assert!(
            four.refined.unwrap().mean_relative_error <= 0.02,
            "{name}: {four:?}"
        );
    }
}

#[test]
fn routes_in_lung_masks_are_neither_invented_nor_lost() {
    let Some(lung) = shared("masks/lung") else {
        return;
    };
    let mut connected = 0;
    let mut apart = 0;
    for entry in std::fs::read_dir(lung).unwrap() {
        let mask = read(entry.unwrap().path());
        let terrain = Terrain::new(&mask, Walk::Foreground, Connectivity::Eight).unwrap();
        let queries = terrain.random_queries(0).take(200).collect();
        let [first, ..] = survey(&mask, Walk::Foreground, queries, [2, 4, 8]);
        connected += first.connected;
        apart += first.queries - first.connected;
    }
    assert!(connected > 1000 && apart > 1000, "{connected} {apart}");
}

#[test]
fn the_solver_beats_the_careful_baselines_and_keeps_the_topology() {
    let Some(masks) = shared("masks") else { return };
    for (set, scales) in [("cncb", "2,4,8"), ("lung", "4,8"), ("roofs", "4")] {
        let methods = "dilation,homotopic,paper,iou";
        let line = format!("compare {set} -f {scales} --methods {methods} --format csv");
        let table = run(&masks, &line);
        let context = format!("{set}\n{}", table.out);

        for scale in scales.split(',') {
            let mean = |method, column| table.row(scale, method)[column].parse::<f64>().unwrap();
            for method in methods.split(',') {
                assert_eq!(mean(method, "betti_error"), 0.0, "{context}");
                assert_eq!(mean(method, "same_tree"), 1.0, "{context}");
                assert!(mean("iou", "iou") >= mean(method, "iou"), "{context}");
            }
        }
    }
}

#[test]
fn the_persistence_diagram_fits_the_plot_in_the_paper() {
    let Some(cncb) = shared("masks/cncb") else {
        return;
    };
    let diagram = Diagram::of(&read(cncb.join("27_72.png"))).unwrap();
    let births = |intervals: &[(f64, f64)]| -> Vec<String> {
        intervals
            .iter()
            .filter(|(birth, death)| death - birth > 0.1)
            .map(|(birth, _)| format!("{birth:.3}"))
            .collect()
    };
    assert_eq!(births(&diagram.components), ["0.000", "0.626", "0.670"]);
    assert_eq!(births(&diagram.loops), ["0.600", "0.822", "0.922", "0.944"]);
}
