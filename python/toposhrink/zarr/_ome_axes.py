"""A source's axes as OME-Zarr has them: time, then one other, and then two or three of space."""

import re
from dataclasses import dataclass
from typing import Any

from .._axes import SPACE, letters_of
from .._source import refuse_channels
from .._warnings import warn
from ._warning import PyramidWarning

_KINDS = {"t": "time", "c": "channel", "z": "space", "y": "space", "x": "space"}
_RANKS = {"time": 0, "space": 2}
"""Any other type comes between."""


@dataclass(frozen=True)
class Axis:
    stored: int
    """Its place among the source's axes."""
    fields: dict[str, Any]
    """What the output says of it."""
    letter: str
    """Which of t, c, z, y and x it is, or "" if that is not known."""
    former_name: str = ""
    """Its name in the source, if the output has another."""

    @property
    def name(self) -> str:
        return str(self.fields["name"])

    @property
    def is_space(self) -> bool:
        return self.fields.get("type") == "space"


def axes_of_array(names: list[str], shape: tuple[int, ...]) -> list[Axis]:
    """Those that are known take their letters for names, since many readers know no others."""
    if not 2 <= len(shape) <= len(_KINDS):
        raise ValueError(f"labels have two to five axes, but the shape is {shape}")
    if not names:
        refuse_channels(shape)
        names = list(_KINDS)[-len(shape) :]
    letters = letters_of(names)
    hinted = [letter or _space_in(name) for name, letter in zip(names, letters, strict=True)]
    space = "".join(sorted(letter for letter in hinted if letter in SPACE))
    if {"x", "y"}.isdisjoint(letters) and space in ("xy", "xyz"):
        letters = hinted
    if {"x", "y"}.isdisjoint(letters) and letters[-2:] == ["", ""]:
        refuse_channels(shape)
        letters[-2:] = "y", "x"
        if len(shape) > 2 and any(names[-2:]):
            warn(PyramidWarning(f"of the axes {_listed(names)}, the last two are taken for rows and columns"))
    axes = []
    for stored, (name, letter) in enumerate(zip(names, letters, strict=True)):
        if letter in SPACE and letter in letters[:stored]:
            raise ValueError(f"two of its axes, {_listed(names)}, stand for {letter}")
        # OME-Zarr has one time, so the months after the years are the other axis.
        own = letter if letter and letter not in letters[:stored] else "c"
        axes.append(Axis(stored, {"name": own, "type": _KINDS[own]}, own, "" if name == own else name))
    return _in_order(axes, names)


def _space_in(name: str) -> str:
    """The axis of space that the words of a name such as `grid_y` or `y0` point to, if they point to nothing else."""
    letters = {letters_of([word])[0] for word in re.findall("[a-z]+", name.lower())} - {""}
    return letters.pop() if len(letters) == 1 and letters <= set(SPACE) else ""


def axes_of_image(stated: list[Any], names: list[str]) -> list[Axis]:
    """`stated` are a multiscale's, which before OME-Zarr 0.4 are only names. `names` are the array's own."""
    given = [{"name": axis} if isinstance(axis, str) else dict(axis) for axis in stated]
    letters = letters_of([axis["name"] for axis in given])
    axes = []
    for stored, (fields, letter) in enumerate(zip(given, letters, strict=True)):
        kind = str(fields.pop("type", None) or _KINDS.get(letter, ""))
        kind = kind.lower() if kind.lower() in _KINDS.values() else kind
        axes.append(Axis(stored, ({"type": kind} if kind else {}) | fields, letter))
    for axis, name, letter in zip(axes, names, letters_of(names), strict=False):
        if axis.is_space and letter in ("t", "c") and name != axis.name:
            raise ValueError(f"its group says that the axis {axis.name} is space, but the array calls it {name}")
    return _in_order(axes, [axis.name for axis in axes])


def _in_order(axes: list[Axis], names: list[str]) -> list[Axis]:
    def rank(axis: Axis) -> int:
        return _RANKS.get(axis.fields.get("type", ""), 1)

    ranks = [rank(axis) for axis in axes]
    if ranks.count(_RANKS["space"]) not in (2, 3):
        raise ValueError(
            f"two or three of its axes must be those of space, such as y and x, but it has {_listed(names)}"
        )
    if ranks.count(0) > 1 or ranks.count(1) > 1:
        raise ValueError(f"besides space, OME-Zarr has one axis for time and one other, but it has {_listed(names)}")
    return sorted(axes, key=rank)


def _listed(names: list[str]) -> str:
    return ", ".join(name or "?" for name in names)
