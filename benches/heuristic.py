"""What deformation gives away: its mean IoU on binary masks less the exact engine's, where both have an answer."""

import tempfile
from pathlib import Path
from statistics import mean

import command
import numpy as np


def iou(binary: Path, mask: Path, factor: int, *flags: str) -> float | None:
    return command.report(binary, mask, factor, mask.with_name("small.npy"), *flags).get("iou")


def difference(binary: Path, masks: list[Path], factor: int) -> str:
    """In brackets are the masks that only the exact engine answered."""
    gaps = []
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        saved = Path(folder, "mask.npy")
        for mask in masks:
            np.save(saved, command.read(mask).astype(np.uint8))
            exact = iou(binary, saved, factor)
            deformed = iou(binary, saved, factor, "--labels")
            if exact is not None and deformed is not None:
                gaps.append(deformed - exact)
            missed += exact is not None and deformed is None
    return (f"{mean(gaps):+.4f}" if gaps else "") + (f" ({missed})" if missed else "")


def main() -> None:
    args = command.parser(__doc__, [2, 4, 8, 16]).parse_args()
    command.print_header("Masks", *(f"Factor {factor}" for factor in args.factors))
    for folder in args.folders:
        masks = command.masks(folder)
        command.print_row(f"`{folder.name}`", *(difference(args.binary, masks, factor) for factor in args.factors))


if __name__ == "__main__":
    main()
