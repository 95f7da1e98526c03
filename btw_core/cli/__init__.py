"""The `btw` command."""

import os
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable, Sequence
from functools import partial

from btw_core import __version__
from btw_core.errors import SandpileError, SlowControllerWarning

from . import fit, loading, network, plans, risk, simulate, sweep, theory
from .flags import Parser, threshold_of
from .report import Report, allow_greek


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. Bad input, or a state that cannot exist, exits with 2 and one sentence."""
    allow_greek()
    parser = Parser(prog="btw", description="The controlled sandpile on networks.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, declare, run in (
        *theory.COMMANDS,
        *risk.COMMANDS,
        *simulate.COMMANDS,
        *plans.COMMANDS,
        *fit.COMMANDS,
        *sweep.COMMANDS,
        *((name, declare, loading.with_progress(run)) for name, declare, run in network.COMMANDS),
    ):
        command = commands.add_parser(name, help=run.__doc__, description=run.__doc__)
        declare(command)
        command.add_argument("--json", action="store_true", help="Print one JSON object.")
        command.set_defaults(run=run)
    try:
        flags = parser.parse_args(arguments)
        if "threshold" in flags:
            flags.threshold = threshold_of(flags)
        report = _report_of(flags)
    except SandpileError as error:
        print(f"btw: {error}", file=sys.stderr)
        return 2
    except MemoryError:
        print("btw: There is not enough memory for a network of this size.", file=sys.stderr)
        return 2
    try:
        if report.sequel and flags.json:
            report = report.followed_by(report.sequel())
        elif report.sequel:
            print(report.as_text(), end="\n\n", flush=True)
            report = report.sequel()
        print(report.as_json() if flags.json else report.as_text(), flush=True)
    except BrokenPipeError:  # A reader such as `head` has seen enough.
        # Python flushes stdout again on exit, which would fail in the same way.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 130 if report.unfinished else 0


def _report_of(flags: Namespace) -> Report:
    """A command that has something to show at Ctrl+C catches that itself."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = partial(_show_warning, warnings.showwarning, set())
            warnings.simplefilter("always", SlowControllerWarning)
            report: Report = flags.run(flags)
    except KeyboardInterrupt:
        return Report({}, []).stopped("There is no result yet.")
    return report


def _show_warning(
    usual: Callable[..., None], said: set[str], message: object, kind: type, *place: object
) -> None:
    """That a controller is slow takes one line, once, however many cells a sweep has."""
    if kind is not SlowControllerWarning:
        usual(message, kind, *place)
    elif str(message) not in said:
        said.add(str(message))
        print(f"btw: {message}", file=sys.stderr)
