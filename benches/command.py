"""What the comparisons share: finding masks, and timing the release build on them."""

import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

BINARY = Path(__file__).resolve().parents[1] / "target/release/toposhrink"
# A run that takes longer than this many seconds is steady enough not to be repeated.
STEADY = 0.1


def parser(
    description: str | None, factors: list[int], inputs: str = "folders of two-valued PNG masks"
) -> argparse.ArgumentParser:
    """The arguments of every comparison, with `factors` as the default."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path, help=inputs)
    parser.add_argument("--factors", type=numbers, default=factors, help=f"default: {','.join(map(str, factors))}")
    parser.add_argument("--binary", type=Path, default=BINARY, help="default: the release build")
    return parser


def numbers(text: str) -> list[int]:
    return [int(part) for part in text.split(",")]


def masks(folder: Path) -> list[Path]:
    found = sorted(folder.glob("*.png"))
    if not found:
        raise SystemExit(f"{folder} holds no PNG file")
    return found


def read(mask: Path) -> NDArray[np.bool_]:
    """The brighter of the file's two values, as toposhrink takes it."""
    image = Image.open(mask)
    levels = np.array(image if image.mode in ("1", "L", "I;16") else image.convert("L"))
    values = np.unique(levels)
    if len(values) > 2:
        raise SystemExit(f"{mask} has {len(values)} values; the comparisons take masks of two")
    return np.asarray(levels > (values[0] if len(values) == 2 else 0))


def run(binary: Path, *arguments: object) -> subprocess.CompletedProcess[str]:
    if not binary.exists():
        raise SystemExit(f"there is no {binary}; run `cargo build --release`")
    return subprocess.run([binary, *map(str, arguments)], capture_output=True, text=True)


def report(binary: Path, mask: Path, factor: int, output: Path, *flags: object) -> dict[str, Any]:
    """The JSON report of one task. An infeasible or unknown one has a report too."""
    done = run(binary, mask, "-f", factor, "-o", output, "--json", *flags)
    if done.returncode not in (0, 3, 4):
        raise SystemExit(done.stderr.strip() or done.stdout.strip())
    return json.loads(done.stdout)


def shrink(binary: Path, mask: Path, factor: int, *flags: str) -> dict[str, Any]:
    """The JSON report of the quickest of three processes, each on one thread."""
    reports = []
    with tempfile.TemporaryDirectory() as folder:
        for _ in range(3):
            reports.append(report(binary, mask, factor, Path(folder, "small.png"), "--threads", 1, *flags))
            if reports[-1]["seconds"] > STEADY:
                break
    return min(reports, key=lambda found: found["seconds"])


def seconds_and_megabytes(binary: Path, *arguments: object, runs: int = 3) -> tuple[float, float]:
    """The reported time and the peak memory of the quickest of some processes. It needs GNU time."""
    line = ["time", "-f", "%M", binary, *map(str, arguments), "--json"]
    figures = []
    for _ in range(runs):
        done = subprocess.run(line, capture_output=True, text=True)
        if done.returncode:
            raise SystemExit(done.stdout.strip() or done.stderr.strip())
        figures.append((json.loads(done.stdout)["seconds"], int(done.stderr.split()[-1]) / 1024))
    return min(figures)


def print_row(*cells: object) -> None:
    """A row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def print_header(*titles: str) -> None:
    print_row(*titles)
    print_row("---", *["--:"] * (len(titles) - 1))
