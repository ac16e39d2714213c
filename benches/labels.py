"""Answers and overlap on label images and volumes, beside mode pooling's. A TIFF is taken for a volume."""

import tempfile
from pathlib import Path
from statistics import mean, median
from typing import Any

import command


def shrink(binary: Path, path: Path, factor: int, *flags: str) -> dict[str, Any]:
    kind = ["--labels", "--volume"] if path.suffix == ".tif" else ["--labels"]
    with tempfile.TemporaryDirectory() as folder:
        return command.report(binary, path, factor, Path(folder, "small.tif"), *kind, *flags)


def print_set(binary: Path, folder: Path, factor: int, flags: list[str]) -> None:
    """The overlaps and the times are of the tasks that have an output."""
    paths = sorted(path for path in folder.iterdir() if path.suffix in (".png", ".tif"))
    ours = [shrink(binary, path, factor, *flags) for path in paths]
    pooled = [shrink(binary, path, factor, "--method", "mode") for path in paths]
    counts = [sum(report.get("same_tree", False) for report in reports) for reports in (ours, pooled)]
    pairs = [(own, mode) for own, mode in zip(ours, pooled, strict=True) if own["output"]]
    figures = [""] * 5
    if pairs:
        times = [own["seconds"] * 1e3 for own, _ in pairs]
        figures = [
            f"{mean(own['iou'] for own, _ in pairs):.4f}",
            f"{mean(mode['iou'] for _, mode in pairs):.4f}",
            f"{max(mode['iou'] - own['iou'] for own, mode in pairs):.4f}",
            f"{median(times):,.0f}",
            f"{max(times):,.0f}",
        ]
    command.print_row(f"`{folder.name}`", factor, len(paths), *counts, *figures)


def main() -> None:
    parser = command.parser(__doc__, [2, 4], "folders of PNG label images or TIFF volumes")
    parser.add_argument("--allow-loss", action="store_true")
    args = parser.parse_args()
    command.print_header(
        "Set", "Factor", "Tasks", "Kept", "by mode", "IoU", "Mode's", "Largest gap", "Median ms", "Slowest ms"
    )
    for folder in args.folders:
        for factor in args.factors:
            print_set(args.binary, folder, factor, ["--allow-loss"] * args.allow_loss)


if __name__ == "__main__":
    main()
