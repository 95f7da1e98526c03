"""Flags, built from the declared parameters."""

import argparse
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, NoReturn

from btw_core.control import AIM, CONTROL_PARAMETERS, Aim, Control
from btw_core.errors import InputError
from btw_core.measures.cost import COSTS, Cost, PowerCost, parse_cost
from btw_core.parameters import (
    ANY_THRESHOLD,
    DROPS,
    EPSILON,
    HORIZON,
    INSPECT,
    NODES,
    SEED,
    THREADS,
    Choice,
    Parameter,
    Text,
    plain,
)


class Parser(argparse.ArgumentParser):
    """Raises its errors as one sentence instead of printing the usage."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**options, allow_abbrev=False)
        # Before Python 3.13, argparse takes -1e-3 and -0,5 for flags.
        self._negative_number_matcher = re.compile(r"-[.,]?\d")

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message[0].upper()}{message[1:].rstrip('.')}.")


def reader(parse: Callable[[str], object]) -> Callable[[str], object]:
    """Wrap a parser so that argparse shows its error message, and not just "invalid value"."""

    def read(text: str) -> object:
        try:
            return parse(text)
        except InputError as error:
            raise argparse.ArgumentTypeError(str(error)) from error

    return read


def add(command: argparse.ArgumentParser, parameter: Parameter, *, optional: bool = False) -> None:
    """Add one parameter's flag. An `optional` one is `None` unless given."""
    if isinstance(parameter, Choice):
        default, metavar = parameter.default, "|".join(parameter.options)
    else:
        default = parameter.default if isinstance(parameter, Text) else plain(parameter.default)
        metavar = parameter.name.upper()
    command.add_argument(
        f"--{parameter.name}",
        type=reader(_typed if parameter is ANY_THRESHOLD else parameter.parse),
        default=None if optional else default,
        metavar=metavar,
        help=parameter.help if optional else f"{parameter.help} Default: {default}.",
    )


def _typed(text: str) -> str:
    """What an amount means depends on `--of`, which may come later, so `threshold_of` reads it."""
    ANY_THRESHOLD.parse(text)
    return text


def threshold_of(flags: argparse.Namespace) -> float | None:
    """The value of `--threshold`, if it has one."""
    if flags.threshold is None:
        return None
    return ANY_THRESHOLD.parse_counting(flags.threshold, flags.of)


def add_pile(command: argparse.ArgumentParser, epsilon: Parameter = EPSILON) -> None:
    """Add the flags for ε and the control."""
    add(command, epsilon)
    for parameter in CONTROL_PARAMETERS.values():
        add(command, parameter, optional=True)


def add_aim(command: argparse.ArgumentParser) -> None:
    """How the control chooses a node, for commands that simulate."""
    add(command, AIM, optional=True)
    add(
        command,
        replace(INSPECT, help=f"{INSPECT.help} With an aim, {INSPECT.default} by default."),
        optional=True,
    )


def control_of(flags: argparse.Namespace) -> Control:
    """The control that the flags of `add_pile` and any of `add_aim` describe."""
    given = {p.name: getattr(flags, p.name) for p in CONTROL_PARAMETERS.values()}
    return Control(**given, **aim_of(getattr(flags, "aim", None), getattr(flags, "inspect", None)))


def aim_of(aim: Aim | None, inspect: int | None) -> dict[str, Any]:
    """Arguments for `Control`. Choosing at random among any number of nodes is no aim at all."""
    return {} if aim is Aim.RANDOM else {"aim": aim or Aim.RANDOM, "inspect": inspect}


def add_run(command: argparse.ArgumentParser) -> None:
    """Add the flags for a simulation's size, length, seed and threads."""
    for parameter in (NODES, DROPS, SEED, THREADS):
        add(command, parameter)


def add_catastrophe(command: argparse.ArgumentParser) -> None:
    """Add the flags for a catastrophe's threshold and horizon."""
    add(command, ANY_THRESHOLD)
    add(command, HORIZON)


def add_cost(command: argparse.ArgumentParser) -> None:
    """Add `--power` and `--tipping`, either of which is stored as `cost`."""
    group = command.add_mutually_exclusive_group()
    default: Cost = PowerCost()
    for name, kind in COSTS.items():
        group.add_argument(
            f"--{name}",
            dest="cost",
            default=default,
            type=reader(partial(parse_cost, name)),
            metavar=",".join(parameter.name.upper() for parameter in kind.parameters),
            help=(kind.__doc__ or "").partition("\n")[0],
        )
