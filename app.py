"""Sandpile Control's dashboard. Run this file, or give `server` to a WSGI server."""

import sys
from collections.abc import Sequence
from pathlib import Path

from dash import Dash

from btw_app.callbacks.server import command, routes
from btw_app.callbacks.server.config import Config
from btw_app.callbacks.server.services import Services
from btw_core import InputError

__all__ = ["app", "main", "server"]

app = Dash(
    __name__,
    title="Sandpile Control",
    update_title="",
    assets_folder=str(Path(__file__).parent / "assets"),
    assets_path_ignore=["^standalone$"],
    suppress_callback_exceptions=True,
)
server = app.server
try:
    _services = Services(server, Config.read())
except InputError as error:
    sys.exit(f"btw-dashboard: {error}")
routes.connect(app, _services)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the `btw-dashboard` command, and return its exit status."""
    return command.run(app, _services, arguments)


if __name__ == "__main__":
    sys.exit(main())
