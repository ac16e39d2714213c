//! Seeded masks.

use fastrand::Rng;
use toposhrink::Mask;

/// Rectangles, rings, lines and specks of both colours, drawn over each other.
pub fn scribble(rng: &mut Rng, width: usize, height: usize, strokes: usize) -> Mask {
    let mut mask = Mask::new(width, height).unwrap();
    for _ in 0..strokes {
        let x = rng.usize(..width);
        let y = rng.usize(..height);
        let w = rng.usize(1..=width.min(40));
        let h = rng.usize(1..=height.min(40));
        let colour = !mask.get(x, y);
        let left = x.saturating_sub(w / 2);
        let top = y.saturating_sub(h / 2);
        let kind = rng.u8(..6);

        for (i, j) in (0..w).flat_map(|i| (0..h).map(move |j| (i, j))) {
            let drawn = match kind {
                0 | 1 => true,
                2 => i == 0 || j == 0 || i + 1 == w || j + 1 == h,
                3 => i * h / w == j || j * w / h == i,
                4 => (i + j) * 2 == (w + h) / 2 * 2,
                _ => (i, j) == (w / 2, h / 2),
            };
            if drawn {
                mask.set(left + i, top + j, colour);
            }
        }
    }
    mask
}

/// Pixels that are each foreground with probability `density`.
pub fn noise(rng: &mut Rng, width: usize, height: usize, density: f64) -> Mask {
    Mask::from_fn(width, height, |_, _| rng.f64() < density).unwrap()
}
