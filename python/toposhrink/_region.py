"""A region, described so that a person can find it."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, slots=True)
class Region:
    """A connected piece of the input's foreground or background."""

    id: int
    """Its number in `label(mask)`."""
    kind: Literal["component", "hole", "background"]
    row: int
    """The row of its first pixel in reading order."""
    column: int
    """The column of that pixel."""
    area: int
    """Its pixels, without those of the regions that it encloses."""
