"""The `packbay` command."""

import signal
import sys

from ._native import command


def main() -> int:
    """Runs the command line of this process, and returns its exit code."""
    # Python's own handler would not be heard until the command had ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return command(["packbay", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
