"""A label volume in tiles on two workers of 1 GB: python benches/tiles.py VOLUME.tif

The volume is mirrored to twice its sides, as a Zarr array, and gets levels at factors 2, 4 and 8. Times are wall times,
and those in tiles include reading and writing. The untiled engine shrinks the volume as it was, in memory.
Needs the package with its zarr extra, tifffile and ome-zarr.
"""

import argparse
import itertools
import math
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import command
import dask.array as da
import tifffile
import zarr
from distributed import Client, LocalCluster
from numpy.typing import NDArray
from ome_zarr.writer import write_labels

import toposhrink
from toposhrink.zarr import write_pyramid

FACTORS = [2, 4, 8]


def mirrored(volume: NDArray[Any], path: Path) -> None:
    array = zarr.create_array(path, shape=[2 * side for side in volume.shape], dtype=volume.dtype, chunks=(128,) * 3)
    for corner in itertools.product([0, 1], repeat=3):
        place = tuple(slice(at * side, (at + 1) * side) for at, side in zip(corner, volume.shape, strict=True))
        array[place] = volume[tuple(slice(None, None, 1 - 2 * at) for at in corner)]


def untiled(volume: NDArray[Any], levels: int) -> None:
    for _ in range(levels):
        volume = toposhrink.downsample(volume, 2, labels=True, volume=True, allow_loss=True, time_limit=math.inf)


def lazily(source: Path, output: Path, tile: int) -> None:
    toposhrink.downsample(da.from_zarr(source), 2, tile=tile, labels=True, volume=True).to_zarr(output)


def by_nearest(source: Path, output: Path) -> None:
    factors = [dict.fromkeys("zyx", factor) for factor in FACTORS]
    write_labels(da.from_zarr(source), zarr.create_group(output), scaler=None, scale_factors=factors, axes="zyx")


def timed(name: str, voxels: int, run: Callable[[], object]) -> None:
    start = time.perf_counter()
    run()
    seconds = time.perf_counter() - start
    command.print_row(name, f"{seconds:.1f}", f"{1e9 * seconds / voxels:.1f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("volume", type=Path)
    parser.add_argument("--tile", type=int, default=256)
    parser.add_argument("--runs", default="untiled,pyramid,lazy,nearest", help="default: %(default)s")
    parser.add_argument("--folder", type=Path, help="where to keep the stores; by default they are deleted")
    arguments = parser.parse_args()
    volume = tifffile.imread(arguments.volume)
    voxels = 8 * volume.size
    tile = arguments.tile
    runs = arguments.runs.split(",")

    command.print_header("Run", "Seconds", "ns for each voxel")
    if "untiled" in runs:
        timed("untiled, factor 2", volume.size, lambda: untiled(volume, 1))
        timed("untiled, three levels", volume.size, lambda: untiled(volume, len(FACTORS)))
    cluster = LocalCluster(
        n_workers=2, threads_per_worker=1, memory_limit="1GB", host="127.0.0.1", dashboard_address=None
    )
    with tempfile.TemporaryDirectory() as temporary, cluster, Client(cluster) as client:
        folder = arguments.folder or Path(temporary)
        source = folder / "source.zarr"
        if not source.exists():
            mirrored(volume, source)

        def pyramid() -> None:
            levels = write_pyramid(source, folder / "pyramid.zarr", tile=tile, allow_loss=True, scheduler=client)
            print("Places forced at each level:", [level.forced for level in levels])

        tiled = {
            "pyramid": ("`write_pyramid`, three levels", pyramid),
            "lazy": ("`downsample` with `tile`, factor 2", lambda: lazily(source, folder / "lazy.zarr", tile)),
            "nearest": ("ome-zarr's nearest, three levels", lambda: by_nearest(source, folder / "nearest.zarr")),
        }
        for name, run in (tiled[run] for run in runs if run in tiled):
            timed(name, voxels, run)


if __name__ == "__main__":
    main()
