"""`--controller`. This is the only place where code is loaded from a file."""

import sys
import traceback
from dataclasses import replace
from pathlib import Path
from typing import Any

from btw_core.errors import InputError
from btw_core.parameters import quoted
from btw_core.rules import RULES
from btw_core.rules.own import OwnRule
from btw_core.rules.rule import Rule

HELP = (
    f"A rule that places each grain: {', '.join(str(Rule(name)) for name in RULES)}, or your own "
    "function choose(pile, rng) as FILE.py:FUNCTION."
)


def rule_of(text: str) -> Rule | OwnRule:
    """A built-in rule, or a function from a file, which is run as Python would run it."""
    if text.endswith(".py"):
        raise InputError(f"Name the function too, as in {text}:choose.")
    file, _, name = text.rpartition(":")
    if not file.endswith(".py"):
        return Rule.parse(text)
    try:
        source = (path := Path(file)).read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {file}: {error.strerror or error}.") from error
    if not callable(function := _names_in(source, path).get(name)):
        raise InputError(f"{path.name} has no function called {quoted(name)}.")
    return replace(OwnRule.of(function, source), name=name)


def _names_in(source: bytes, path: Path) -> dict[str, Any]:
    # No module has this name, so Dask sends its functions whole, and workers need no file.
    names = {"__name__": "__controller__", "__file__": str(path)}
    sys.path.insert(0, folder := str(path.resolve().parent))
    try:
        exec(compile(source, path, "exec"), names)
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        line = lines[-1] if lines else getattr(error, "lineno", None) or 1
        cause = error.msg if isinstance(error, SyntaxError) else " ".join(str(error).split())
        said = f"{type(error).__name__}: {cause}".rstrip(".: ")
        raise InputError(f"At line {line}, {path.name} raised {said}.") from error
    finally:
        sys.path.remove(folder)
    return names
