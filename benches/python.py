"""What calling from Python costs, and what threads gain: python benches/python.py [MASK.png ...]

Without arguments it draws a 512 x 512 mask. Files need Pillow. Every figure compares two timings from this run.
"""

import argparse
import statistics
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

import toposhrink

Masks = list[NDArray[Any]]

LAYOUTS: dict[str, Callable[[NDArray[Any]], NDArray[Any]]] = {
    "uint8": lambda mask: mask,
    "bool": lambda mask: mask != 0,
    "float32": lambda mask: mask.astype(np.float32),
    "int64": lambda mask: mask.astype(np.int64),
    "uint8, Fortran": np.asfortranarray,
}


def drawn() -> NDArray[np.uint8]:
    """A few blobs and thin rings."""
    rows, columns = np.ogrid[:512, :512]
    mask = np.zeros((512, 512), np.uint8)
    for i, (row, column) in enumerate(np.random.default_rng(0).integers(60, 450, (8, 2))):
        radius = np.hypot(rows - row, columns - column)
        mask[(radius < 30) & (radius >= 27 * (i % 2))] = 255
    return mask


def read(path: str) -> NDArray[np.uint8]:
    from PIL import Image

    return np.asarray(Image.open(path).convert("L"))


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def overhead(masks: Masks, factor: int, repeats: int) -> tuple[float, float]:
    """The library's own clock, which starts at the packed mask, and a whole call. Means of each mask's median."""
    medians = []
    for mask in masks:
        call = partial(toposhrink.downsample, mask, factor, threads=1)
        pairs = [(toposhrink.solve(mask, factor, threads=1).seconds, seconds(call)) for _ in range(repeats)]
        medians.append(np.median(pairs, axis=0))
    library, whole = np.mean(medians, axis=0)
    return library, whole


def speedups(masks: Masks, factor: int, repeats: int) -> dict[str, float]:
    """Two threads against one: Python's threads, and those of a batch. Medians of alternating runs."""
    work = [masks[i % len(masks)] for i in range(repeats)]
    batch = np.stack([mask for mask in work if mask.shape == work[0].shape])

    def share(_: int) -> None:
        for mask in work:
            toposhrink.downsample(mask, factor, threads=1)

    def pooled(threads: int) -> None:
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(share, range(2)))

    def batched(threads: int) -> None:
        toposhrink.downsample(batch, factor, threads=threads)

    return {
        name: statistics.median(seconds(partial(run, 1)) / seconds(partial(run, 2)) for _ in range(7))
        for name, run in [("Python threads", pooled), ("threads in a batch", batched)]
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("masks", nargs="*", type=read)
    parser.add_argument("--factor", type=int, default=4)
    parser.add_argument("--repeats", type=int, default=200)
    args = parser.parse_args()
    masks = args.masks or [drawn()]

    print(f"{'array':16}{'library ms':>12}{'call ms':>10}{'extra ms':>10}{'ratio':>8}")
    for name, convert in LAYOUTS.items():
        library, whole = overhead([convert(mask) for mask in masks], args.factor, args.repeats)
        print(f"{name:16}{1e3 * library:12.3f}{1e3 * whole:10.3f}{1e3 * (whole - library):10.3f}{whole / library:8.2f}")
    for name, ratio in speedups(masks, args.factor, args.repeats).items():
        print(f"two {name} against one: {ratio:.2f} times as fast")


if __name__ == "__main__":
    main()
