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
        let numbering =
            RegionMap::of(&case.task.input, case.task.border, case.task.connectivity).to_vec();
        assert!(
            numbering
                .iter()
                .map(|&id| id as usize)
                .eq(before.labels.iter().copied()),
            "seed {seed}"
        );

        let mut names: Vec<_> = after
            .labels
            .iter()
            .copied()
            .zip(shrunk.regions.unwrap().to_vec())
            .collect();
        names.sort_unstable();
        names.dedup();
        assert!(
            names.windows(2).all(|pair| pair[0].0 != pair[1].0),
            "seed {seed}"
        );
        assert!(
            names
                .iter()
                .all(|&(own, name)| after.foreground[own] == before.foreground[name as usize])
        );
        assert_eq!(
            shrunk.components,
            before
                .foreground
                .iter()
                .filter(|&&foreground| foreground)
                .count()
        );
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
        let options = (if rng.bool() {
            Options::factors(a, b)
        } else {
            Options::size(width, height)
        })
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
        let reach = (rng.usize(1..3), rng.usize(1..3));
        let w = 14 * a;
        let h = 11 * b;
        let objective = [Objective::Iou, Objective::Paper][rng.usize(..2)];
        let mask = scribble(rng, w, h, 5);
        let value = |mask: Result<Mask, Error>, (a, b), (across, down)| {
            let options = Options::factors(a, b)
                .reach(Reach::Fixed(across, down))
                .objective(objective)
                .exact(true);
            match downsample(&mask.unwrap(), &options) {
                Err(Error::Infeasible(_)) => None,
                other => other
                    .map(|shrunk| Some((shrunk.status, shrunk.value)))
                    .unwrap(),
            }
        };
        let plain = value(Ok(mask.clone()), (a, b), reach);
        assert_eq!(
            value(
                Mask::from_fn(w, h, |x, y| mask.get(w - 1 - x, y)),
                (a, b),
                reach
            ),
            plain,
            "seed {seed}"
        );
        assert_eq!(
            value(
                Mask::from_fn(w, h, |x, y| mask.get(x, h - 1 - y)),
                (a, b),
                reach
            ),
            plain,
            "seed {seed}"
        );
        assert_eq!(
            value(
                Mask::from_fn(h, w, |x, y| mask.get(y, x)),
                (b, a),
                (reach.1, reach.0)
            ),
            plain,
            "seed {seed}"
        );
        feasible += usize::from(plain.is_some());
    }
    assert!(feasible > 40, "{feasible}");
}

#[test]
fn the_thread_count_changes_nothing() {
    // Large enough for both the stages and the clusters to be shared out.
    let tile = scribble(&mut Rng::with_seed(7), 420, 420, 130);
    let mask = Mask::from_fn(2100, 2100, |x, y| tile.get(x % 420, y % 420)).unwrap();
    let run = |threads| {
        let shrunk = downsample(&mask, &Options::factor(3).threads(threads)).unwrap();
        (
            shrunk.mask,
            shrunk.regions,
            shrunk.reach,
            shrunk.bound,
            shrunk.statistics,
        )
    };
    let alone = run(1);
    assert!(
        alone.4.clusters > 100 && alone.4.sat_calls > 0,
        "{:?}",
        alone.4
    );
    assert!(alone == run(3));
}
