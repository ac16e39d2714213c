"""The `toposhrink-zarr` command. It loads without the packages that it needs, so that it can name them."""

import argparse
import dataclasses
import json
import logging
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from ._errors import NoResultError
from ._warnings import NoEffectWarning

_ERROR, _NO_RESULT, _INTERRUPTED = 1, 4, 130
_FLAGS = {"volume": "--slices", "workers": "--workers"}
"""By their keywords, those that can have no effect."""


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
    add("--trust-labels", action="store_true", help="read ids that look like a photograph")
    add("--ome-version", dest="version", choices=["0.4", "0.5"], help="default: the source's")
    add("--scheduler", metavar="ADDRESS", help="of a Dask cluster (default: local processes)")
    add("--workers", type=int, metavar="N", help="local processes (default: one for each core)")
    add("-q", "--quiet", dest="progress", action="store_false", help="print only errors, warnings, losses and --json")
    add("--json", action="store_true", default=False, help="print a line of JSON for each level")
    return parser


def _say(message: object) -> None:
    """One line, whatever a library has put into the message."""
    line = "toposhrink-zarr: " + " ".join(filter(None, map(str.strip, str(message).splitlines())))
    if (tqdm := sys.modules.get("tqdm")) is None:
        print(line, file=sys.stderr)
    else:
        # This one keeps clear of a bar.
        tqdm.tqdm.write(line, file=sys.stderr)


def _show_warning(warning: Warning | str, *_: object, **__: object) -> None:
    if isinstance(warning, NoEffectWarning):
        warning = f"{_FLAGS.get(warning.keyword, warning.keyword)} has no effect: {warning.reason}"
    _say(f"warning: {warning}")


def _write(arguments: dict[str, Any]) -> list[Any]:
    """The levels. Of all the warnings on the way, only the package's own are shown."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        from .zarr import PyramidWarning, write_pyramid

        # A library may have set filters as it was imported.
        warnings.simplefilter("ignore")
        warnings.simplefilter("always", NoEffectWarning)
        warnings.simplefilter("always", PyramidWarning)
        warnings.showwarning = _show_warning  # type: ignore[assignment]
        return write_pyramid(**arguments)


def _print(line: str) -> None:
    """A reader that has gone is no error, since the pyramid is whole by now."""
    try:
        print(line, flush=True)
    except OSError as error:
        # The interpreter would try the rest again as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            raise OSError(f"the pyramid is written, but its report cannot be: {error}") from None


def _report(levels: list[Any], as_json: bool, is_quiet: bool) -> None:
    for number, level in enumerate(levels, 1):
        changed = f"{level.forced} places forced, at {len(level.changed_labels)} labels"
        kept = "nothing more lost" if any(above.forced for above in levels[:number]) else "nothing lost"
        if as_json:
            _print(json.dumps({"level": number} | dataclasses.asdict(level)))
        elif level.forced or not is_quiet:
            _print(f"level {number}: shape {level.shape}, {changed if level.forced else kept}")


def _failure(error: BaseException) -> tuple[str, int]:
    """The message and the exit code."""
    if _comes_of_ctrl_c(error):
        return "interrupted; run the same command again to go on", _INTERRUPTED
    if isinstance(error, NoResultError):
        message = " ".join([f"{error}.", *getattr(error, "__notes__", [])])
        return message.replace("allow_loss=True", "--allow-loss"), _NO_RESULT
    if isinstance(error, ImportError):
        # fsspec says which package a kind of URL needs, and that is in no extra.
        is_for_a_url = error.__cause__ is not None and "install" in str(error).lower()
        return f"{error}" if is_for_a_url else f'{error}; run pip install "toposhrink[zarr]"', _ERROR
    if isinstance(error, ValueError | OSError | RuntimeError) and str(error):
        return str(error).replace("trust_labels", "--trust-labels"), _ERROR
    return f"{type(error).__name__}: {error}".removesuffix(": "), _ERROR


def _comes_of_ctrl_c(error: BaseException | None) -> bool:
    """A library that is interrupted may raise an error of its own."""
    return error is not None and (isinstance(error, KeyboardInterrupt) or _comes_of_ctrl_c(error.__context__))


def _interrupt(*_: object) -> None:
    # A second Ctrl-C would break off the ending of the workers.
    if not _comes_of_ctrl_c(sys.exception()):
        raise KeyboardInterrupt


def run(words: Sequence[str]) -> int:
    """The command, less what it does to the whole process."""
    arguments = vars(_parser().parse_args(words))
    as_json = arguments.pop("json")
    try:
        _report(_write(arguments), as_json, is_quiet="progress" in arguments)
    except (Exception, KeyboardInterrupt) as error:
        message, code = _failure(error)
        _say(message)
        return code
    return 0


def main() -> int:
    # Whatever matters reaches `run` as an error or a warning. Dask would log it again, with its traceback.
    logging.disable()
    os.environ.setdefault("PYTHONWARNINGS", "ignore")
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, _interrupt)
    try:
        return run(sys.argv[1:])
    except KeyboardInterrupt:
        return _INTERRUPTED
    finally:
        # Only the libraries' exit handlers are left.
        signal.signal(signal.SIGINT, signal.SIG_IGN)


if __name__ == "__main__":
    sys.exit(main())
