"""The `toposhrink` command."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's handler would wait for the command to return. The command sets its own when it starts to search.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(sys.argv)


if __name__ == "__main__":
    sys.exit(main())
