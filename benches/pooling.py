"""Time on label images and volumes over that of mode pooling and one labelling, and how it grows with the area.

A TIFF is taken for a volume. Needs tinybrain, connected-components-3d, tifffile and GNU time.
"""

import tempfile
import timeit
from pathlib import Path
from statistics import median
from typing import Any

import cc3d
import command
import numpy as np
import tifffile
import tinybrain
from numpy.typing import NDArray
from PIL import Image


def ours(binary: Path, labels: NDArray[Any], factor: int) -> tuple[float, float]:
    """The least seconds of three processes, and their megabytes."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "labels.npy")
        np.save(path, labels)
        return command.seconds_and_megabytes(binary, path, "--labels", "-f", "x".join([str(factor)] * labels.ndim))


def theirs(labels: NDArray[Any], factor: int) -> float:
    # Both libraries are quickest with x as the first axis, in Fortran's order.
    turned = np.atleast_3d(labels.T)
    factors = (factor, factor, factor if labels.ndim == 3 else 1)

    def pool_and_label() -> None:
        tinybrain.downsample_segmentation(turned, factors)
        cc3d.connected_components(turned)

    return min(timeit.repeat(pool_and_label, number=1, repeat=3))


def print_set(binary: Path, place: Path, factor: int) -> None:
    ratios, times, memory, slower, larger = [], [], [], [], []
    for path in sorted(place.iterdir()) if place.is_dir() else [place]:
        labels = tifffile.imread(path) if path.suffix == ".tif" else np.array(Image.open(path))
        seconds, megabytes = ours(binary, labels, factor)
        ratios.append(seconds / theirs(labels, factor))
        times.append(seconds * 1e3)
        memory.append(megabytes)
        if labels.ndim == 2:
            # A margin keeps the copies apart, and on the same grid.
            tile = np.pad(labels, [(factor, factor + -side % factor) for side in labels.shape])
            tiled_seconds, tiled_megabytes = ours(binary, np.tile(tile, (2, 5)), factor)
            slower.append(tiled_seconds / seconds)
            larger.append(tiled_megabytes / megabytes)
    growth = [f"{median(figures):.1f}, {max(figures):.1f}" if figures else "" for figures in (slower, larger)]
    figures = [f"{median(times):,.1f}", f"{median(ratios):.1f}", f"{max(ratios):.1f}", f"{max(memory):.0f}"]
    command.print_row(f"`{place.stem}`", factor, *figures, *growth)


def main() -> None:
    args = command.parser(__doc__, [2], "PNG label images, TIFF volumes, or folders of them").parse_args()
    command.print_header(
        "Set", "Factor", "Median ms", "Median ratio", "Greatest", "Most MB", "Time at 10 times the area", "Memory"
    )
    for place in args.folders:
        for factor in args.factors:
            print_set(args.binary, place, factor)


if __name__ == "__main__":
    main()
