"""Make a mask, a label image or a volume smaller without changing its topology.

    small = toposhrink.downsample(mask, factor=4)
    small = toposhrink.downsample(organs, factor=2, labels=True, volume=True)
    levels = toposhrink.pyramid(cells, [2, 4, 8, 16], labels=True, keep="objects")

Every tuple is in NumPy's order: rows, then columns. Axes before those of one image are a batch.
"""

from ._errors import InfeasibleError, LossWarning, NoResultError, StuckPlace, UndecidedError
from ._in_place import BrokenObject, Kept
from ._label_result import LabelComparison, LabelRegion, LabelResult
from ._native import VERSION as _VERSION
from ._options import Options
from ._paths import Planner, Route, shortest_path
from ._region import Region
from ._result import Result
from ._shrink import downsample, pyramid, solve
from ._topology import Betti, Comparison, VolumeBetti, betti, check, label
from ._warnings import BudgetWarning, MergedIdsWarning, NoEffectWarning

__version__: str = _VERSION

__all__ = [
    "Betti",
    "BrokenObject",
    "BudgetWarning",
    "Comparison",
    "InfeasibleError",
    "Kept",
    "LabelComparison",
    "LabelRegion",
    "LabelResult",
    "LossWarning",
    "MergedIdsWarning",
    "NoEffectWarning",
    "NoResultError",
    "Options",
    "Planner",
    "Region",
    "Result",
    "Route",
    "StuckPlace",
    "UndecidedError",
    "VolumeBetti",
    "betti",
    "check",
    "downsample",
    "label",
    "pyramid",
    "shortest_path",
    "solve",
]

# Tracebacks and pickles then use the public names, which outlast the private modules.
for _name in __all__:
    globals()[_name].__module__ = __name__
