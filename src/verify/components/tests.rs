//! The verifier's labelling against a flood from each pixel in turn.

use super::*;

/// The component of each pixel, in reading order, and whether each component is on the edge.
fn flood(mask: &Mask, border: Border, connectivity: Connectivity) -> (Vec<u32>, Vec<bool>) {
    let width = mask.width();
    let height = mask.height();
    let pixels = || (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
    let is_on_edge =
        |&(x, y): &(usize, usize)| x == 0 || y == 0 || x + 1 == width || y + 1 == height;
    let mut numbers = vec![None; width * height];
    let mut on_edge = Vec::new();

    let outer = pixels()
        .filter(is_on_edge)
        .filter(|&(x, y)| !mask.get(x, y))
        .collect();
    let first = (border == Border::Background).then_some(outer);
    for (turn, mut stack) in first
        .into_iter()
        .chain(pixels().map(|pixel| vec![pixel]))
        .enumerate()
    {
        let is_outer = turn == 0 && border == Border::Background;
        if !is_outer && stack.iter().all(|&(x, y)| numbers[y * width + x].is_some()) {
            continue;
        }
        let mut touches_edge = is_outer;
        while let Some((x, y)) = stack.pop() {
            if numbers[y * width + x].is_some() {
                continue;
            }
            numbers[y * width + x] = Some(on_edge.len() as u32);
            touches_edge |= is_on_edge(&(x, y));
            let colour = mask.get(x, y);
            let is_diagonal = colour == (connectivity == Connectivity::Eight);
            for row in y.saturating_sub(1)..height.min(y + 2) {
                for column in x.saturating_sub(1)..width.min(x + 2) {
                    if mask.get(column, row) == colour && (is_diagonal || column == x || row == y) {
                        stack.push((column, row));
                    }
                }
            }
        }
        on_edge.push(touches_edge);
    }
    (numbers.into_iter().flatten().collect(), on_edge)
}

fn assert_agrees(mask: &Mask) {
    for &border in Border::ALL {
        for &connectivity in Connectivity::ALL {
            let components = Components::of(mask, border, connectivity);
            let mut numbers = Vec::new();
            for y in 0..mask.height() {
                for stretch in components.row(y) {
                    numbers.resize(y * mask.width() + stretch.end as usize, stretch.component);
                }
            }
            let on_edge = components
                .all
                .iter()
                .map(|component| component.on_edge)
                .collect();
            assert_eq!(
                (numbers, on_edge),
                flood(mask, border, connectivity),
                "{mask:?}"
            );

            // Neighbours differ in colour, and the links to parents make a tree.
            for (id, component) in components.all.iter().enumerate().skip(1) {
                let parent = component.parent as usize;
                assert!(parent < id, "{mask:?}");
                assert_ne!(
                    components.all[parent].foreground, component.foreground,
                    "{mask:?}"
                );
            }
        }
    }
}

#[test]
fn every_mask_of_up_to_four_by_four_is_labelled_as_by_a_flood() {
    for width in 1..=4 {
        for height in 1..=4 {
            for bits in 0..1_u32 << (width * height) {
                let pixel = |x, y| (bits >> (y * width + x)) & 1 == 1;
                assert_agrees(&Mask::from_fn(width, height, pixel).unwrap());
            }
        }
    }
}

#[test]
fn rows_of_several_words_are_labelled_as_by_a_flood() {
    let mut rng = fastrand::Rng::with_seed(1);
    for width in [63, 64, 65, 127, 128, 129, 200] {
        for density in 1..10 {
            assert_agrees(&Mask::from_fn(width, 9, |_, _| rng.u8(..10) < density).unwrap());
        }
    }
}
