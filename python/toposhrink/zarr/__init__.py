"""Write the pyramid of a Zarr array or an OME-Zarr label image, without changing its topology.

It needs `pip install "toposhrink[zarr]"`.
"""

from ._progress import Level
from ._write import write_pyramid

__all__ = ["Level", "write_pyramid"]

for _name in __all__:
    globals()[_name].__module__ = __name__
