"""What a store says about its labels, and what their pyramid is to say."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ._array import StoredArray
from ._folder import Folder
from ._ome_axes import Axis

ZARR_FORMATS: dict[str, Any] = {"0.4": 2, "0.5": 3}
"""By the version of OME-Zarr."""


@dataclass(frozen=True)
class LabelStore:
    """Whatever it has for each axis is in the output's order."""

    folder: Folder
    """That of the group, or of an array that has none."""
    dataset: str
    """The path in it of the array that is read."""
    array: StoredArray
    dtype: np.dtype[Any]
    version: str
    axes: list[Axis]
    scale: list[float]
    translation: list[float]
    multiscale: dict[str, Any] = field(default_factory=dict)
    """The name, and the transformations that all levels share."""
    image_label: dict[str, Any] = field(default_factory=dict)
    other_attributes: dict[str, Any] = field(default_factory=dict)
    is_marked: bool = False
    """Whether the metadata says that it is labels."""

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(self.array.stored_shape[axis.stored] for axis in self.axes)

    @property
    def space_axes(self) -> int:
        return sum(axis.is_space for axis in self.axes)

    def pyramid_attributes(self, factors: Sequence[Sequence[int]], version: str, output: Path) -> dict[str, Any]:
        """For a group at `output` whose arrays 0, 1, ... have these `factors` along every axis."""
        datasets = [
            {"path": str(level), "coordinateTransformations": self._placement(along)}
            for level, along in enumerate(factors)
        ]
        multiscale = {"name": output.name.split(".")[0], **self.multiscale}
        multiscale |= {"axes": [axis.fields for axis in self.axes], "datasets": datasets, "type": "toposhrink"}
        label = {name: value for name, value in self.image_label.items() if name not in ("version", "source")}
        source = self.image_label.get("source")
        image = source.get("image") if isinstance(source, dict) else None
        if isinstance(image, str) and self.folder.is_local:
            label["source"] = {"image": Path(os.path.relpath(Path(self.folder.path, image), output)).as_posix() + "/"}
        if version == "0.4":
            stamp = {"version": version}
            return self.other_attributes | {"multiscales": [multiscale | stamp], "image-label": label | stamp}
        return self.other_attributes | {"ome": {"version": version, "multiscales": [multiscale], "image-label": label}}

    def _placement(self, factors: Sequence[int]) -> list[dict[str, Any]]:
        """A translation is that of the first pixel's centre, which moves to the middle of its block."""
        axes = list(zip(self.scale, self.translation, factors, strict=True))
        return [
            {"type": "scale", "scale": [size * factor for size, _, factor in axes]},
            {"type": "translation", "translation": [start + size * (factor - 1) / 2 for size, start, factor in axes]},
        ]
