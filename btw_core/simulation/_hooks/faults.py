"""What went wrong in a user's function, as one sentence that names the line."""

import sys
import traceback
from pathlib import Path
from types import FrameType
from typing import Any

import numpy as np

from btw_core.errors import InputError
from btw_core.rules.own import OwnRule
from btw_core.rules.pile import Pile


def is_node(value: Any, nodes: int) -> bool:
    """Whether it is a whole number in range. `True` is not."""
    is_whole = isinstance(value, int | np.integer) and not isinstance(value, bool)
    return is_whole and bool(0 <= value < nodes)


def raised(rule: OwnRule, error: Exception) -> InputError:
    """It names the last line that ran in the function's own file."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == _code(rule).co_filename]
    said = f"{type(error).__name__}: {' '.join(str(error).split())}".rstrip(".: ")
    found = _fault(rule, lines[-1] if lines else None, f"raised {said}")
    found.__cause__ = error
    return found


def replayed(rule: OwnRule, pile: Pile, rng: np.random.Generator) -> InputError:
    """Compiled code keeps no lines, so the choice that failed is made again in Python."""
    code, lines = _code(rule), []

    def note_return(frame: FrameType, event: str, _: object) -> None:
        if event == "return" and frame.f_code is code:
            lines.append(frame.f_lineno)

    before = sys.getprofile()
    sys.setprofile(note_return)
    try:
        value = rule.choose(pile, rng)
    except Exception as error:
        return raised(rule, error)
    finally:
        sys.setprofile(before)
    if is_node(value, pile.nodes):
        return _fault(rule, None, "raised an error or returned no node, but not when tried again")
    shown = " ".join(repr(value.item() if isinstance(value, np.generic) else value).split())[:40]
    wanted = f"a node is a whole number from 0 to {pile.nodes - 1:,}"
    return _fault(rule, lines[-1] if lines else None, f"returned {shown}, but {wanted}")


def _fault(rule: OwnRule, line: int | None, what: str) -> InputError:
    code = _code(rule)
    place = f"line {line or code.co_firstlineno} of {Path(code.co_filename).name}"
    return InputError(f"At {place}, the controller {rule.name} {what}.")


def _code(rule: OwnRule) -> Any:
    """Also of a `partial`, or of an object that can be called."""
    function: Any = getattr(rule.choose, "func", rule.choose)
    own = function if hasattr(function, "__code__") else type(function).__call__
    return getattr(own, "__code__", _code.__code__)
