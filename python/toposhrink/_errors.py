"""The exceptions of a search that gives no mask, and the warning of one that has lost something."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from . import _native
from ._options import Keywords, is_labelled
from ._region import Region

_PLACES_SHOWN = 3


@dataclass(frozen=True)
class StuckPlace:
    """Two neighbours that had to become one cell, and neither of which could give way."""

    place: tuple[int, ...]
    """Where, as an index into the whole array."""
    labels: tuple[int | None, int | None]
    """What they held. The background is None."""

    def __str__(self) -> str:
        first, second = ("the background" if label is None else f"label {label}" for label in self.labels)
        return f"{second} beside {first} at {self.place}"


class LossWarning(UserWarning):
    """In tiles and under `allow_loss`, some places found no room and were forced."""

    places: tuple[StuckPlace, ...] = ()


class NoResultError(Exception):
    """The input and the options are sound, but no mask was found."""

    index: tuple[int, ...] = ()
    """Where the image lies in its batch, so that `masks[error.index]` is that image."""

    def __str__(self) -> str:
        place = f"image {list(self.index)}: " if self.index else ""
        return place + super().__str__()


class InfeasibleError(NoResultError):
    """It is proven that the topology cannot be kept."""

    regions: tuple[Region, ...] = ()
    """The regions that the proof involves, smallest first."""
    reach_limited: bool = False
    """Whether a larger reach might help."""


class UndecidedError(NoResultError):
    """The search ended with neither a mask nor a proof that there is none."""

    timed_out: bool = False
    """Whether it was the time limit that ended it, rather than the bounded effort."""
    places: tuple[StuckPlace, ...] = ()
    """In tiles, those of one box that found no room."""


def _listed(places: Sequence[StuckPlace]) -> str:
    more = f" and {len(places) - _PLACES_SHOWN} more" if len(places) > _PLACES_SHOWN else ""
    return ", ".join(map(str, places[:_PLACES_SHOWN])) + more


def stuck_error(places: Sequence[StuckPlace], index: tuple[int, ...]) -> UndecidedError:
    error = UndecidedError(
        f"no valid result was found, and none was ruled out: no room for {_listed(places)}; "
        "try allow_loss=True, a larger tile or a smaller factor"
    )
    error.places = tuple(places)
    error.index = index
    return error


def loss_warning(places: Sequence[StuckPlace]) -> LossWarning:
    warning = LossWarning(f"the topology may have changed where there was no room: {_listed(places)}")
    warning.places = tuple(places)
    return warning


def no_result(
    unsolved: _native.Unsolved, batch: tuple[int, ...], keywords: Keywords, *, offers_in_place: bool = True
) -> NoResultError:
    """The public form of a failure in a batch of shape `batch`, with the options that would help."""
    cause, message, position, regions = unsolved.args
    message += "; try " + ", ".join(_remedies(cause, keywords))
    if is_labelled(keywords) and offers_in_place:
        message += '; keep="objects" moves nothing, and always has a result'
    error: NoResultError
    if cause in ("reach", "room"):
        error = InfeasibleError(message)
        error.regions = tuple(Region(*region) for region in regions)
        error.reach_limited = cause == "reach"
    else:
        error = UndecidedError(message)
        error.timed_out = cause == "time"
    error.index = tuple(int(i) for i in np.unravel_index(position, batch))
    return error


def _remedies(cause: str, keywords: Keywords) -> list[str]:
    finer = "a smaller factor" if keywords.get("shape") is None else "a larger shape"
    if is_labelled(keywords):
        first = {"time": ["a longer time_limit"], "budget": ["a larger budget"]}.get(cause, [])
        return [*first, "allow_loss=True", f"a larger min_area or {finer}"]
    if cause == "budget":
        return ["a larger budget", 'keep="objects"']
    is_solver = keywords.get("method") in (None, "sat")
    is_lazy = is_solver and keywords.get("encoding") in (None, "lazy")
    is_auto = isinstance(keywords.get("reach"), str | None) and keywords.get("reach") != "paper"
    remedies = {
        'reach="auto"': cause == "reach" and is_lazy and not is_auto,
        "a larger max_reach": cause == "reach" and is_lazy and is_auto,
        "a larger reach": cause == "reach" and not is_lazy,
        "a larger within": cause == "reach"
        and keywords.get("within") not in (None, "off")
        and not (is_lazy and is_auto),
        "a longer time_limit": cause == "time",
        'method="sat"': cause == "effort" and not is_solver,
        "exact=True": cause == "effort" and is_solver and not keywords.get("exact"),
        "allow_loss=True": is_lazy and not keywords.get("allow_loss"),
    }
    return [*(remedy for remedy, helps in remedies.items() if helps), f"a larger min_area or {finer}"]
