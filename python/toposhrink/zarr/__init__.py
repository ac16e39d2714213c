"""Write the pyramid of a Zarr array or an OME-Zarr label image, without changing its topology.

It needs `pip install "toposhrink[zarr]"`.
"""

from .._dask_version import refuse_old_dask

# An old one may fail as it is imported.
refuse_old_dask("dask", "distributed")

from ._progress import Level  # noqa: E402
from ._warning import PyramidWarning  # noqa: E402
from ._write import write_pyramid  # noqa: E402

__all__ = ["Level", "PyramidWarning", "write_pyramid"]

for _name in __all__:
    globals()[_name].__module__ = __name__
