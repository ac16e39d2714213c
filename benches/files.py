"""What reading each output back costs a batch, and what --json costs a refusal with many regions. Needs GNU time."""

import re
import subprocess
import tempfile
import time
from pathlib import Path

import command
import numpy as np
from PIL import Image

REPEATS = 7
SECONDS = {"ns": 1e-9, "µs": 1e-6, "ms": 1e-3, "s": 1.0}


def read_back(binary: Path, folder: Path, factor: int, scratch: Path) -> tuple[float, float]:
    """The least seconds of a batch on one thread, and of all its reading back."""
    arguments = [folder, "-f", factor, "-o", scratch / "small", "--threads", 1]
    batches, spans = [], []
    for _ in range(REPEATS):
        start = time.perf_counter()
        command.run(binary, *arguments)
        batches.append(time.perf_counter() - start)
        times = re.findall(r"read back: close time.busy=([\d.]+)(\S+)", command.run(binary, *arguments, "-v").stderr)
        if not times:
            raise SystemExit(f"nothing was written for {folder}")
        spans.append(sum(float(number) * SECONDS[unit] for number, unit in times))
    return min(batches), min(spans)


def refusal_megabytes(binary: Path, board: Path, *flags: str) -> float:
    done = subprocess.run(
        ["time", "-f", "%M", binary, board, "-f", "2", *flags], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE
    )
    return int(done.stderr.split()[-1]) / 1024


def main() -> None:
    args = command.parser(__doc__, [2, 4]).parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        command.print_header("Masks", "Factor", "Batch ms", "Reading back", "Adds")
        for folder in args.folders:
            for factor in args.factors:
                batch, back = read_back(args.binary, folder, factor, scratch)
                share = f"{back / (batch - back):.1%}"
                command.print_row(f"`{folder.name}`", factor, f"{batch * 1e3:.1f}", f"{back * 1e3:.1f}", share)

        board = scratch / "board.png"
        Image.fromarray(np.tile(np.eye(2, dtype=bool), (1024, 1024))).save(board)
        plain = refusal_megabytes(args.binary, board)
        with_json = refusal_megabytes(args.binary, board, "--json")
        print(f"\nA checkerboard: {plain:.0f} MB, and {with_json:.0f} MB with --json: {with_json / plain:.2f} times")


if __name__ == "__main__":
    main()
