"""What a worker does for one box. Boxes pass from stage to stage as files, so any task can be done again."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
import zarr

from .._tiles import ORIGINAL, Index, Packed, Plan
from ._array import StoredArray
from ._progress import whole_file


@dataclass(frozen=True)
class LevelJob:
    plan: Plan
    source: StoredArray
    """The level above."""
    copy: Path | None
    """The array that is to hold a copy of that."""
    output: Path
    scratch: Path

    def folder(self, stage: int) -> Path:
        return self.scratch / ("original" if stage == ORIGINAL else str(stage))

    def file(self, stage: int, index: Index) -> Path:
        """It is there once the box is done."""
        return self.folder(stage) / ("-".join(map(str, index)) + ".npy")

    def losses(self, stage: int, index: Index) -> Path:
        return self.file(stage, index).with_suffix(".json")

    def read(self, index: Index, pixels: tuple[slice, ...]) -> None:
        self._check_folder(ORIGINAL)
        box = self.source.read(pixels)
        packed = self.plan.read(index, box)
        if self.copy is not None:
            zarr.open_array(self.copy, mode="r+")[pixels] = box
        self._save(ORIGINAL, index, packed)

    def compare(self, pixels: tuple[slice, ...], folder: Path) -> None:
        """Refuse to go on in `folder` unless these pixels of the source are those that were copied."""
        if self.copy is not None and not np.array_equal(
            self.source.read(pixels), zarr.open_array(self.copy, mode="r")[pixels]
        ):
            raise ValueError(
                f"the source has changed since {folder} was begun, in the box at "
                f"{tuple(span.start for span in pixels)}; delete that folder to start again"
            )

    def step(
        self, stage: int, index: Index, before: list[Index], original: list[Index], cells: tuple[slice, ...] | None
    ) -> None:
        """The last stage writes its `cells` of the output."""
        self._check_folder(stage)
        packed, forced = self.plan.step(stage, index, self._load(stage - 1, before), self._load(ORIGINAL, original))
        if forced:
            with whole_file(self.losses(stage, index)) as file:
                file.write(json.dumps([asdict(place) for place in forced]).encode())
        if cells is not None:
            self._check_folder(stage)
            zarr.open_array(self.output, mode="r+")[cells] = self.plan.paint(packed)
            packed = packed[:0]
        self._save(stage, index, packed)

    def _check_folder(self, stage: int) -> None:
        if not self.folder(stage).is_dir():
            raise FileNotFoundError(f"a worker cannot see {self.scratch}; the output must be on a disk that all share")

    def _load(self, stage: int, boxes: list[Index]) -> list[Packed]:
        # A task reads only a corner of most of them.
        return [np.load(self.file(stage, index), mmap_mode="r") for index in boxes]

    def _save(self, stage: int, index: Index, packed: Packed) -> None:
        with whole_file(self.file(stage, index)) as file:
            np.save(file, packed)
