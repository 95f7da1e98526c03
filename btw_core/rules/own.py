"""A user's own function, as a frozen value that is known by its content."""

import hashlib
import inspect
import marshal
import pickle
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from types import CodeType, FunctionType, ModuleType
from typing import Any, Self

from btw_core.errors import InputError


@dataclass(frozen=True, repr=False)
class OwnRule:
    """`choose(pile, rng) -> int`. It has those properties of a `Rule` that need no declaration."""

    name: str
    digest: str
    choose: Callable[..., Any] = field(compare=False)

    is_local = is_idle = False
    work = 10.0  # A guess. The simulator times it.

    @classmethod
    def of(cls, function: Callable[..., Any], source: bytes | None = None) -> Self:
        """It is known by the `source` of its file, or else by its code and the values it uses."""
        function = plain_function(function)
        name = getattr(function, "__name__", type(function).__name__)
        try:
            inspect.signature(function).bind(None, None)
        except (TypeError, ValueError):
            raise InputError(f"The controller {name} must take two arguments: pile, rng.") from None
        content = b"".join(_content(function, set())) if source is None else source
        return cls(name, hashlib.sha256(content).hexdigest()[:16], function)

    @property
    def words(self) -> str:
        """What to do, to follow "to"."""
        return f"follow the controller {self.name}"

    def __str__(self) -> str:
        return f"{self.name} ({self.digest})"

    def __repr__(self) -> str:
        return f"<function {self}>"


def plain_function(value: Any) -> Any:
    """The Python behind a function that numba has wrapped. Anything else is returned as it is."""
    return getattr(value, "py_func", value) if callable(value) else value


def globals_used(function: FunctionType) -> dict[str, Any]:
    """The globals that it, or a function inside it, may read."""
    codes, known = [function.__code__], function.__globals__
    for code in codes:
        codes += (own for own in code.co_consts if isinstance(own, CodeType))
    return {name: known[name] for code in codes for name in code.co_names if name in known}


def _content(value: Any, seen: set[int]) -> Iterator[bytes]:
    """numba freezes the globals that a function reads, so a change in one makes another rule."""
    if not isinstance(value := plain_function(value), FunctionType):
        try:
            yield pickle.dumps(value.__name__ if isinstance(value, ModuleType) else value)
        except Exception:
            yield str(id(value)).encode()
    elif id(value) not in seen:
        seen.add(id(value))
        yield marshal.dumps(value.__code__, 2)  # Later versions depend on reference counts.
        enclosed = (cell.cell_contents for cell in value.__closure__ or ())
        defaults = value.__defaults__, value.__kwdefaults__
        for used in (*globals_used(value).values(), *enclosed, defaults):
            yield from _content(used, seen)
