//! Real masks, with optima that the paper's integer program proved. They are not part of the
//! repository.

use toposhrink::formats::{self, ReadOptions};
use toposhrink::{Error, Mask, Objective, Options, Reach, Status, downsample};

use crate::oracle::shared::shared;
use crate::oracle::topology::Topology;

fn read(path: &std::path::Path) -> Mask {
    formats::read(path, &ReadOptions::default())
        .unwrap()
        .slices
        .remove(0)
}

#[test]
fn every_proven_status_score_and_iou_is_reached() {
    let Some(folder) = shared("masks") else {
        return;
    };
    let table = std::fs::read_to_string(folder.join("optima.tsv")).unwrap();
    assert!(table.lines().count() > 100);

    for line in table.lines().skip(1) {
        let [name, factor, reach, status, score, iou] = line.split('\t').collect::<Vec<_>>()[..]
        else {
            panic!("{line}")
        };
        let mask = read(&folder.join(name));
        let reach = reach.parse().unwrap();
        let options = Options::factor(factor.parse().unwrap())
            .reach(Reach::Fixed(reach, reach))
            .exact(true);

        for (objective, expected) in [(Objective::Paper, score), (Objective::Iou, iou)] {
            let result = downsample(&mask, &options.clone().objective(objective));
            if status == "infeasible" {
                assert!(matches!(result, Err(Error::Infeasible(_))), "{line}");
            } else if expected != "-" {
                let shrunk = result.unwrap();
                let (p, q) = expected.split_once('/').unwrap_or((expected, "1"));
                let expected = p.parse::<f64>().unwrap() / q.parse::<f64>().unwrap();
                assert_eq!(
                    (shrunk.status, shrunk.value),
                    (Status::Optimal, expected),
                    "{line}"
                );
            }
        }
    }
}

#[test]
fn dense_specks_and_crowded_text_get_an_answer() {
    let Some(folder) = shared("masks") else {
        return;
    };
    for (name, factor) in [
        ("robotmaps/f1tenth_torino.png", 16),
        ("robotmaps/turtlebot_willow-2010-02-18-0.10.png", 4),
        ("documents/DIBCO2009_H01_target.png", 16),
        ("roofs/tile3_image_part_003_0.png", 8),
    ] {
        let mask = read(&folder.join(name));
        let shrunk = downsample(&mask, &Options::factor(factor)).unwrap();
        let shape = |mask| Topology::of(mask, Default::default(), Default::default()).shape();
        assert!(shape(&mask) == shape(&shrunk.mask), "{name}");
    }
}
