"""What buttons send. An edit names a setting's key or a command, and never a button's label."""

from enum import StrEnum


class Command(StrEnum):
    """The commands that several pages have. A page declares any others in its own folder."""

    RUN = "run"  # Its value is a `RunCommand`.
    PRESET = "preset"
    DOWNLOAD = "download"
    USE_SYSTEM = "system"  # The query of the current system, as another page left it.


class RunCommand(StrEnum):
    """What the status bar's button can do to a page's simulations."""

    STOP = "stop"
    RESUME = "resume"
    LONGER = "longer"


# The value of an edit that flips a `Toggle`.
FLIP = "toggle"
