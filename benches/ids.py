"""How the time of comparing two label images grows with their ids. Every id is a square, and three in four vanish."""

import argparse
import math
import tempfile
from pathlib import Path

import command
import numpy as np

SQUARE = 3
"""The pixels along each side of an id."""


def seconds(binary: Path, ids: int, is_shuffled: bool) -> float:
    """The least of three runs of mode pooling, which is nearly all comparing."""
    side = math.isqrt(ids)
    numbers = np.arange(1, side * side + 1, dtype=np.uint32)
    if is_shuffled:
        np.random.default_rng(0).shuffle(numbers)
    with tempfile.TemporaryDirectory() as folder:
        image, small = Path(folder, "ids.npy"), Path(folder, "small.npy")
        np.save(image, numbers.reshape(side, side).repeat(SQUARE, 0).repeat(SQUARE, 1))
        flags = ["--labels", "--trust-labels", "--method", "mode", "--threads", 1]
        return min(command.report(binary, image, 2 * SQUARE, small, *flags)["seconds"] for _ in range(3))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--ids", type=int, default=250_000)
    parser.add_argument("--binary", type=Path, default=command.BINARY, help="default: the release build")
    args = parser.parse_args()
    command.print_header("Ids", f"ms for {args.ids:,}", "Growth from a tenth", "Growth to ten times")
    for name, is_shuffled in ("in reading order", False), ("shuffled", True):
        few, some, many = (seconds(args.binary, ids, is_shuffled) for ids in (args.ids // 10, args.ids, args.ids * 10))
        command.print_row(name, f"{some * 1e3:,.0f}", f"{some / few:.1f}", f"{many / some:.1f}")


if __name__ == "__main__":
    main()
