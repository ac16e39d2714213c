"""How time and memory grow with the image and fall with threads: python benches/scale.py MASKS [--land]

MASKS holds a folder of PNG files for each set. Needs NumPy, Pillow, GNU time and a release build.
`--land` adds the world's land mask, from the global-land-mask package.
"""

import argparse
import importlib.util
import json
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

BINARY = Path(__file__).resolve().parents[1] / "target/release/toposhrink"
TILED = ["nuclei/bbbc039_A02_s1.png", "vessels/chase_01L.png", "roofs/tile3_image_part_001_2.png"]


@dataclass
class Run:
    reports: list[dict[str, Any]]
    wall: float
    megabytes: float


def run(scratch: Path, *arguments: object, tries: int = 3) -> Run:
    """The quickest of a few runs of the command."""
    runs = []
    for _ in range(tries):
        command = ["time", "-f", "%M", BINARY, *map(str, arguments), "-o", scratch / "out", "--json"]
        start = time.perf_counter()
        done = subprocess.run(command, capture_output=True, text=True, check=True)
        wall = time.perf_counter() - start
        runs.append(Run(list(map(json.loads, done.stdout.splitlines())), wall, int(done.stderr.split()[-1]) / 1024))
    return min(runs, key=lambda one: one.wall)


def save(mask: NDArray[np.bool_], path: Path) -> Path:
    Image.frombytes("1", mask.shape[::-1], np.packbits(mask, axis=1).tobytes()).save(path)
    return path


def tiling(masks: Path, scratch: Path) -> None:
    for name in TILED:
        mask = np.array(Image.open(masks / name).convert("L")) >= 128
        # A margin keeps the copies apart, and on the same grid.
        mask = np.pad(mask, [(8, 8 + -side % 4) for side in mask.shape])
        first = None
        for shape in (1, 1), (2, 5), (10, 10):
            got = run(scratch, save(np.tile(mask, shape), scratch / "tiled.png"), "-f", 4, "--threads", 1)
            area, report = shape[0] * shape[1], got.reports[0]
            first = first or (report["seconds"], got.megabytes)
            print(
                f"{name} x{area}: {report['status']}, {report['seconds'] * 1e3:.1f} ms, {got.megabytes:.0f} MB;"
                f" over the area, time {report['seconds'] / first[0] / area:.2f},"
                f" memory {got.megabytes / first[1] / area:.2f}"
            )


def threads(name: str, scratch: Path, *arguments: object) -> None:
    one, two = (run(scratch, *arguments, "--threads", count).wall for count in (1, 2))
    print(f"{name}: {one:.2f} s on one thread, {two:.2f} s on two, {one / two:.2f} times as fast")


def land(scratch: Path) -> None:
    package = importlib.util.find_spec("global_land_mask")
    if package is None or package.origin is None:
        raise SystemExit("--land needs the global-land-mask package")
    path = save(~np.load(next(Path(package.origin).parent.glob("*.npz")))["mask"], scratch / "land.png")
    for factor in 4, 16:
        got = run(scratch, path, "-f", factor, tries=1)
        report = got.reports[0]
        print(
            f"land -f {factor}: {report['status']}, IoU {report['iou']:.4f} of at most {report['bound']:.4f},"
            f" reach {report['max_reach']}, {got.wall:.1f} s, {got.megabytes:.0f} MB"
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("masks", type=Path)
    parser.add_argument("--land", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        masks, scratch = arguments.masks, Path(folder)
        tiling(masks, scratch)
        threads("a batch of 78 masks", scratch, masks / "vessels", masks / "lung", masks / "nuclei", "-f", "2,4,8")
        threads("the last tiled mask", scratch, scratch / "tiled.png", "-f", 4)
        large = [run(scratch, path, "-f", f, tries=1) for path in (masks / "roofs-large").iterdir() for f in (2, 4, 8)]
        optimal = sum(one.reports[0]["status"] == "optimal" for one in large)
        print(f"roofs-large: {optimal} of {len(large)} optimal, the slowest in {max(one.wall for one in large):.2f} s")
        if arguments.land:
            land(scratch)


if __name__ == "__main__":
    main()
