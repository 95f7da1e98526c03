"""The library's exceptions. Each message is one sentence that names the cause."""


class SandpileError(ValueError):
    """The base class of the library's errors, whose messages are fit to show to a user.

    Examples
    --------
    >>> from btw_core import SandpileError, solve
    >>> try:
    ...     solve(0.05, mu=0.2, force=-1)
    ... except SandpileError as error:
    ...     print(error)
    Give μ or a force, not both: each fixes the other.
    """


class InputError(SandpileError):
    """A value is malformed, is out of range, or conflicts with another.

    Examples
    --------
    >>> from btw_core import InputError, solve
    >>> try:
    ...     solve(epsilon=2)
    ... except InputError as error:
    ...     print(error)
    ε must be between 1e-09 and 0.999, not 2.
    """


class NoStationaryStateError(SandpileError):
    """The settings are valid, but the pile would drain or fill instead of settling.

    It drains if μ ≥ 1/(3ε). It can fill if ε > 1/2 and μ is small. The message gives the limit.

    Examples
    --------
    >>> from btw_core import NoStationaryStateError, solve
    >>> try:
    ...     solve(0.5, mu=0.9)
    ... except NoStationaryStateError as error:
    ...     print(error)
    No stationary state exists: at ε = 0.5 the pile drains unless μ is below 1/(3ε) = 0.666667, ...
    """


class SolverError(SandpileError):
    """A numerical method did not converge, or its answer is infinite or failed a check.

    Examples
    --------
    >>> from btw_core import SolverError, solve
    >>> critical = solve(0.5, mu=0.5, phi22=1, model="empirical").law("area")
    >>> try:
    ...     critical.expectation(lambda area: area**2)
    ... except SolverError as error:
    ...     print(error)
    This law is exactly critical, so its moments diverge.
    """


class SlowControllerWarning(UserWarning):
    """numba cannot compile a controller, so it runs as plain Python."""
