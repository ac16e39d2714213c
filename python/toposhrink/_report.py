"""From the fields that the library reports to the classes that give them their types."""

import dataclasses
from typing import Any, TypeVar

Declared = TypeVar("Declared")


def declared(kind: type[Declared], report: dict[str, Any], **converted: Any) -> Declared:
    """A `kind` of dataclass with its own fields of `report`. The others, such as the width, its arrays show."""
    names = [field.name for field in dataclasses.fields(kind)]  # type: ignore[arg-type]
    return kind(**{name: converted[name] if name in converted else report[name] for name in names})
