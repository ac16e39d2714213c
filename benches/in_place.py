"""How the time and the memory of shrinking in place grow with ten times the area, on images that it draws."""

import argparse
import math
import tempfile
from collections.abc import Callable
from pathlib import Path

import command
import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

FACTOR = 4
RUNS = 3
Image = NDArray[np.integer]


def own_ids(side: int) -> Image:
    return np.arange(1, side * side + 1).reshape(side, side)


def shuffled_ids(side: int) -> Image:
    return np.random.default_rng(0).permutation(side * side).reshape(side, side) + 1


def squares(side: int) -> Image:
    """Each is as large as a block, and lies evenly in four."""
    start = FACTOR // 2
    return (
        shuffled_ids(side // FACTOR + 2).repeat(FACTOR, 0).repeat(FACTOR, 1)[start : start + side, start : start + side]
    )


def mosaic(side: int, area: int) -> Image:
    """Each pixel has the id of the nearest seed, of which there is one for so much `area`."""
    seeds = shuffled_ids(side)
    nearest = ndimage.distance_transform_edt(seeds > side * side // area, return_distances=False, return_indices=True)
    return seeds[tuple(nearest)]


def blobs(side: int) -> Image:
    return (ndimage.gaussian_filter(np.random.default_rng(0).random((side, side)), 2) > 0.5).astype(np.uint8)


IMAGES: dict[str, Callable[[int], Image]] = {
    "an id for each pixel, in order": own_ids,
    "an id for each pixel, shuffled": shuffled_ids,
    "squares across the grid": squares,
    "a mosaic of an id for four blocks": lambda side: mosaic(side, 4 * FACTOR**2),
    "a mosaic of an id for each block": lambda side: mosaic(side, FACTOR**2),
    "blobs of one label": blobs,
}


def measure(binary: Path, image: Path, keep: str, runs: int) -> tuple[float, float]:
    flags = ["--labels", "--trust-labels", "--keep", keep, "--threads", 1]
    output = image.with_name("small.npy")
    return command.seconds_and_megabytes(binary, image, "-f", FACTOR, "-o", output, *flags, runs=runs)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pixels", type=int, default=100_000, help="of the smaller image")
    parser.add_argument("--runs", type=int, default=RUNS, help="of which the quickest counts")
    parser.add_argument("--binary", type=Path, default=command.BINARY, help="default: the release build")
    args = parser.parse_args()
    command.print_header("Image", "`--keep`", "ms", "Growth", "MB", "Growth")
    for name, draw in IMAGES.items():
        with tempfile.TemporaryDirectory() as folder:
            paths = [Path(folder, "one.npy"), Path(folder, "ten.npy")]
            for path, pixels in zip(paths, (args.pixels, 10 * args.pixels), strict=True):
                np.save(path, draw(math.isqrt(pixels)).astype(np.uint32))
            for keep in "ids", "objects":
                one, ten = (measure(args.binary, path, keep, args.runs) for path in paths)
                time, memory = (f"{large / small:.1f}" for small, large in zip(one, ten, strict=True))
                command.print_row(name, keep, f"{one[0] * 1e3:,.0f}", time, f"{one[1]:,.0f}", memory)


if __name__ == "__main__":
    main()
