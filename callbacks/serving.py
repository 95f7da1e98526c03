"""The `btw-dashboard` command: open the port and serve."""

import errno
import logging
import socket
import sys
import threading
import webbrowser
from collections.abc import Sequence

from flask import Flask
from waitress import serve

from btw_core.cli.flags import Parser, add
from btw_core.cli.report import allow_greek
from btw_core.errors import InputError
from btw_core.networks.reading.limits import MOST_BYTES
from btw_core.parameters import Whole

from .services import Services

_PORT = Whole(
    "port", "The port", "Port", "The port to serve on; 0 takes a free one.", 8050, 0, 65535
)


def run(server: Flask, services: Services, arguments: Sequence[str] | None) -> int:
    """Serve until Ctrl-C."""
    allow_greek()
    parser = Parser(prog="btw-dashboard", description="Serve the Sandpile Control dashboard.")
    parser.add_argument("--host", default="127.0.0.1", help="The address to serve on.")
    add(parser, _PORT)
    parser.add_argument("--no-browser", action="store_true", help="Do not open a browser.")
    try:
        flags = parser.parse_args(arguments)
        listener = _listen(flags.host, flags.port)
    except InputError as error:
        print(f"btw-dashboard: {error}", file=sys.stderr)
        return 2

    services.ready()
    address = _address(flags.host, listener.getsockname()[1])
    print(f"Sandpile Control is at {address} (Ctrl-C stops it)", flush=True)
    if not flags.no_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    # A short queue is normal while a page loads. Each browser holds six connections.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    serve(
        server,
        sockets=[listener],
        threads=8,
        connection_limit=450,
        max_request_body_size=MOST_BYTES + 1,
    )
    return 0


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is already in use; stop what is using it, or choose another "
                f"with --port {port % 65535 + 1}."
            ) from error
        raise InputError(f"Cannot serve on {host}, port {port}: {error.strerror}.") from error


def _address(host: str, port: int) -> str:
    host = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"
