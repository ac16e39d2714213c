//! What must hold on masks too large for brute force.

use fastrand::Rng;
use toposhrink::{
    Border, Connectivity, Error, Mask, Objective, Options, Reach, RegionMap, Status, downsample,
};

use crate::case::{Case, seeds};
use crate::oracle::draw::{noise, scribble};

#[test]
fn the_tree_is_kept_and_every_cell_names_its_region() {
    let mut answered = 0;
    for seed in seeds(60) {
        let case = Case::new(&mut Rng::with_seed(seed), 30, 24, 5);
        let shrunk = match downsample(&case.task.input, &case.options) {
            Err(Error::Infeasible(_) | Error::Unknown(_)) => continue,
            other => other.unwrap(),
        };
        let before = case.topology(&case.task.input);
        let after = case.topology(&shrunk.mask);
        assert_eq!(before.shape(), after.shape(), "seed {seed}");

        // The library numbers the input's regions as the oracle does.
        let numbering =
            RegionMap::of(&case.task.input, case.task.border, case.task.connectivity).to_vec();
        let numbering: Vec<usize> = numbering.iter().map(|&id| id as usize).collect();
        assert!(numbering == before.labels, "seed {seed}");

        // Each region of the output has one name, which is that of a region of its colour.
        let mut names: Vec<_> = after
            .labels
            .iter()
            .copied()
            .zip(shrunk.regions.unwrap().to_vec())
            .collect();
        names.sort_unstable();
        names.dedup();
        assert!(
            names.is_sorted_by(|(own, _), (next, _)| own < next),
            "seed {seed}"
        );
        for (own, name) in names {
            assert_eq!(after.foreground[own], before.foreground[name as usize]);
        }
        assert_eq!(shrunk.components, before.components());
        answered += 1;
    }
    assert!(answered > 55, "{answered}");
}

#[test]
fn an_enlarged_mask_comes_back_exactly() {
    for seed in seeds(200) {
        let rng = &mut Rng::with_seed(seed);
        let width = rng.usize(1..40);
        let height = rng.usize(1..40);
        let density = rng.f64();
        let small = noise(rng, width, height, density);
        let a = rng.usize(1..10);
        let b = rng.usize(1..10);
        let large = Mask::from_fn(width * a, height * b, |x, y| small.get(x / a, y / b)).unwrap();

        let scale = if rng.bool() {
            Options::factors(a, b)
        } else {
            Options::size(width, height)
        };
        let options = scale
            .objective(*rng.choice(Objective::ALL).unwrap())
            .border(*rng.choice(Border::ALL).unwrap())
            .connectivity(*rng.choice(Connectivity::ALL).unwrap());
        let shrunk = downsample(&large, &options).unwrap();
        assert_eq!(
            (shrunk.iou(), shrunk.status, shrunk.mask),
            (1.0, Status::Optimal, small),
            "seed {seed}"
        );
    }
}

#[test]
fn flips_and_transposes_give_the_same_value() {
    let mut feasible = 0;
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(seed);
        let a = rng.usize(2..=5);
        let b = rng.usize(2..=5);
        let across = rng.usize(1..3);
        let down = rng.usize(1..3);
        let w = 14 * a;
        let h = 11 * b;
        let objective = [Objective::Iou, Objective::Paper][rng.usize(..2)];
        let mask = scribble(rng, w, h, 5);

        let value = |mask: &Mask, options: &Options| match downsample(
            mask,
            &options.clone().objective(objective).exact(true),
        ) {
            Ok(shrunk) => Some((shrunk.status, shrunk.value)),
            Err(Error::Infeasible(_)) => None,
            Err(error) => panic!("seed {seed}: {error}"),
        };
        let upright = Options::factors(a, b).reach(Reach::Fixed(across, down));
        let sideways = Options::factors(b, a).reach(Reach::Fixed(down, across));
        let mirrored = Mask::from_fn(w, h, |x, y| mask.get(w - 1 - x, y)).unwrap();
        let flipped = Mask::from_fn(w, h, |x, y| mask.get(x, h - 1 - y)).unwrap();
        let transposed = Mask::from_fn(h, w, |x, y| mask.get(y, x)).unwrap();

        let plain = value(&mask, &upright);
        assert_eq!(value(&mirrored, &upright), plain, "seed {seed}");
        assert_eq!(value(&flipped, &upright), plain, "seed {seed}");
        assert_eq!(value(&transposed, &sideways), plain, "seed {seed}");
        feasible += usize::from(plain.is_some());
    }
    assert!(feasible > 40, "{feasible}");
}

#[test]
fn the_thread_count_changes_nothing() {
    // Large enough for both the stages and the clusters to be shared out.
    let tile = scribble(&mut Rng::with_seed(7), 420, 420, 130);
    let mask = Mask::from_fn(2100, 2100, |x, y| tile.get(x % 420, y % 420)).unwrap();
    let run = |threads| downsample(&mask, &Options::factor(3).threads(threads)).unwrap();

    let alone = run(1);
    let statistics = &alone.statistics;
    assert!(
        statistics.clusters > 100 && statistics.sat_calls > 0,
        "{statistics:?}"
    );

    // The pictures are too large to print.
    let shared = run(3);
    assert!(alone.mask == shared.mask);
    assert!(alone.regions == shared.regions);
    assert!(alone.reach == shared.reach);
    assert_eq!(alone.bound, shared.bound);
    assert_eq!(alone.statistics, shared.statistics);
}
