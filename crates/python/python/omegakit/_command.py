"""The `omegakit` command."""

import signal
import sys

from ._omegakit import _run_command


def main() -> int:
    # Python's own handler would only run once the command has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _run_command(sys.argv)
