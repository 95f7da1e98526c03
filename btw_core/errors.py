"""Everything that the library refuses, each with one sentence that names the cause."""


class SandpileError(ValueError):
    """The base of all errors that are worth showing to a user."""


class InputError(SandpileError):
    """A value is malformed, out of range, or does not go with the others."""


class NoStationaryStateError(SandpileError):
    """The settings are well formed, but the pile would drain or fill."""


class SolverError(SandpileError):
    """A numerical answer failed its checks and is withheld."""
