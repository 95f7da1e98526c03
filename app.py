"""Sandpile Control's dashboard. Run this file, or give `server` to a WSGI server."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from dash import Dash

from btw_core import InputError

# In a checkout this file stands at the top; installed, it is part of `btw_app`.
if TYPE_CHECKING or not __package__:
    from callbacks import routes, serving
    from callbacks.config import Config
    from callbacks.services import Services
else:
    from .callbacks import routes, serving
    from .callbacks.config import Config
    from .callbacks.services import Services

__all__ = ["app", "main", "server"]

app = Dash(
    __name__,
    title="Sandpile Control",
    update_title="",
    assets_folder=str(Path(__file__).parent / "assets"),
    suppress_callback_exceptions=True,
)
server = app.server
try:
    _services = Services(server, Config.read())
except InputError as error:
    sys.exit(f"btw-dashboard: {error}")
routes.connect(app, _services)


def main(arguments: Sequence[str] | None = None) -> int:
    """The `btw-dashboard` command."""
    return serving.run(app, _services, arguments)


if __name__ == "__main__":
    sys.exit(main())
