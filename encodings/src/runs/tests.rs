//! Runs against a plain array.

use fastrand::Rng;

use super::*;

type Dense = Vec<Vec<RegionId>>;

fn random(rng: &mut Rng, width: usize, height: usize) -> Dense {
    let mut row = || (0..width).map(|_| RegionId(rng.u32(..5) / 2)).collect();
    (0..height).map(|_| row()).collect()
}

fn encode(dense: &Dense) -> Runs {
    let mut runs = Runs::default();
    for row in dense {
        for (end, &region) in (1..).zip(row) {
            runs.push(end, region);
        }
        runs.end_row();
    }
    runs
}

fn row_of(ends: &[u32]) -> Vec<Run> {
    ends.iter()
        .map(|&end| Run {
            end,
            region: RegionId::OUTER,
        })
        .collect()
}

#[test]
fn pushing_joins_equal_neighbours_but_never_across_rows() {
    let [a, b] = [RegionId(0), RegionId(1)];
    let runs = encode(&vec![vec![a, a, b], vec![b, b, b]]);
    assert_eq!(runs.spans(0).collect::<Vec<_>>(), [(0..2, a), (2..3, b)]);
    assert_eq!(runs.spans(1).collect::<Vec<_>>(), [(0..3, b)]);
    assert_eq!([runs.width(), runs.height()], [3, 2]);
    assert_eq!(runs.map(|_| a).all().len(), 2);
}

#[test]
fn every_window_reads_as_the_array_does() {
    let dense = random(&mut Rng::with_seed(1), 9, 20);
    let runs = encode(&dense);
    for (y, row) in dense.iter().enumerate() {
        for start in 0..9 {
            assert_eq!(runs.get(start, y), row[start]);
            for end in start..=9 {
                let mut read = Vec::new();
                for (span, region) in runs.spans_in(y, start..end) {
                    assert_eq!(span.start, start + read.len());
                    read.extend(span.map(|_| region));
                }
                assert_eq!(read, row[start..end]);
            }
        }
    }
}

#[test]
fn patching_gives_the_runs_of_the_patched_array() {
    let mut rng = Rng::with_seed(2);
    // It is reused, so whatever it held must not show.
    let mut patched = Runs::default();
    for _ in 0..500 {
        let width = rng.usize(1..8);
        let height = rng.usize(1..6);
        let mut dense = random(&mut rng, width, height);
        let before = encode(&dense);

        let mut changes = Vec::new();
        let mut changed = Vec::new();
        for (y, row) in dense.iter_mut().enumerate() {
            for (x, held) in row.iter_mut().enumerate() {
                let region = RegionId(rng.u32(..12));
                if region.0 < 3 {
                    changes.push((Cell::new(x, y), region));
                    if *held != region {
                        changed.push(Cell::new(x, y));
                    }
                    *held = region;
                }
            }
        }
        before.patch(&changes, &mut patched);
        assert_eq!(patched, encode(&dense));
        assert_eq!(patched.differences(&before), changed);
    }
}

#[test]
fn rows_align_only_if_each_run_shares_an_edge_with_its_counterpart() {
    let align = |a: &[u32], b: &[u32]| Run::rows_align(&row_of(a), &row_of(b));
    assert!(align(&[2, 4, 9], &[3, 5, 9]));
    // The middle runs meet at a vertex only.
    assert!(!align(&[2, 4, 9], &[4, 5, 9]));
    assert!(!align(&[4, 5, 9], &[2, 4, 9]));
    assert!(!align(&[2, 4, 9], &[2, 9]));
}
