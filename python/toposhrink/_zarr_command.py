"""The `toposhrink-zarr` command. It loads without the packages that it needs, so that it can name them."""

import argparse
import dataclasses
import json
import sys
from typing import Any

from ._errors import NoResultError

_ERROR, _NO_RESULT, _INTERRUPTED = 1, 4, 130


def factors(text: str) -> list[Any]:
    """Each is one number, or one for x, y and perhaps z."""
    levels = [[int(number) for number in level.split("x")] for level in text.split(",")]
    return [level[0] if len(level) == 1 else dict(zip("xyz"[: len(level)], level, strict=True)) for level in levels]


def ids(text: str) -> list[int]:
    return [] if text == "none" else [int(number) for number in text.split(",")]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="toposhrink-zarr",
        description="Write the pyramid of a label image as OME-Zarr, without changing its topology.",
        epilog="The work is kept in OUTPUT.partial until it is whole. Run the same command again to go on from there.",
        argument_default=argparse.SUPPRESS,
    )
    add = parser.add_argument
    add("source", metavar="SOURCE", help="a Zarr array, or an OME-Zarr 0.4 or 0.5 label image")
    add("output", metavar="OUTPUT", help="a folder that does not exist yet")
    add("-f", "--factors", type=factors, help="of each level, as N or as XxYxZ (default: 2,4,8)")
    add("--tile", type=int, metavar="N", help="pixels along each side of a box (default: 256 in a volume, else 4096)")
    add("--slices", dest="volume", action="store_false", help="shrink each slice of a volume by itself")
    add("--background", type=ids, metavar="ID,...|none", help="the ids that have no guarantee (default: 0)")
    add("--connectivity", type=int, choices=[8, 4, 26, 6], help="whether labels connect at corners (default: 8, or 26)")
    add("--border", choices=["background", "keep"], help="what lies beyond the edge (default: background)")
    add(
        "--allow-loss",
        action="store_true",
        help="force the places that find no room, and count them; --json lists them",
    )
    add("--ome-version", dest="version", choices=["0.4", "0.5"], help="default: the source's")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster (default: local processes)")
    add("--workers", type=int, metavar="N", help="local processes (default: one for each core)")
    add("-q", "--quiet", dest="progress", action="store_false", help="show no progress")
    add("--json", action="store_true", default=False, help="print a line of JSON for each level")
    return parser


def _fail(message: str, code: int) -> int:
    print(f"toposhrink-zarr: {message}", file=sys.stderr)
    return code


def main() -> int:
    arguments = vars(_parser().parse_args())
    as_json = arguments.pop("json")
    try:
        from .zarr import write_pyramid
    except ImportError as error:
        return _fail(f'{error}; run pip install "toposhrink[zarr]"', _ERROR)
    try:
        levels = write_pyramid(**arguments)
    except NoResultError as error:
        message = " ".join([f"{error}.", *getattr(error, "__notes__", [])])
        return _fail(message.replace("allow_loss=True", "--allow-loss"), _NO_RESULT)
    except (ValueError, OSError, RuntimeError) as error:
        return _fail(str(error), _ERROR)
    except KeyboardInterrupt:
        return _fail("interrupted; run the same command again to go on", _INTERRUPTED)
    for number, level in enumerate(levels, 1):
        changed = f"{level.forced} places forced, at {len(level.changed_labels)} labels"
        kept = "nothing more lost" if any(above.forced for above in levels[:number]) else "nothing lost"
        summary = f"level {number}: shape {level.shape}, {changed if level.forced else kept}"
        print(json.dumps({"level": number} | dataclasses.asdict(level)) if as_json else summary)
    return 0


if __name__ == "__main__":
    sys.exit(main())
