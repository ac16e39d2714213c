"""Refusing a Dask that is too old, before it fails in some way of its own."""

import importlib
import re

_OLDEST = (2024, 1)
"""As in pyproject.toml."""


def refuse_old_dask(*packages: str) -> None:
    """Each of `packages`, which are `dask` and `distributed`, is imported only if those before it will do."""
    for package in packages:
        version = importlib.import_module(package).__version__
        # A checkout that has no tags calls itself 0+unknown.
        found = re.match(r"([1-9]\d*)\.(\d+)", version)
        if found and (int(found[1]), int(found[2])) < _OLDEST:
            raise ImportError(
                f"Dask is too old: {package} is {version}, and must be {_OLDEST[0]}.{_OLDEST[1]} or later"
            )
