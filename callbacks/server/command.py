"""The `btw-dashboard` command: open the port and serve."""

import errno
import ipaddress
import socket
import sys
import threading
import webbrowser
from collections.abc import Sequence

import ifaddr
from dash import Dash

from btw_core.cli.flags import Parser, add
from btw_core.cli.report import allow_greek
from btw_core.errors import InputError, SandpileError
from btw_core.parameters import Whole

from . import export_command
from .services import Services
from .web_server import serve

_PORT = Whole(
    "port", "The port", "Port", "The port to serve on; 0 takes a free one.", 8050, 0, 65535
)


def run(app: Dash, services: Services, arguments: Sequence[str] | None) -> int:
    """Serve until Ctrl-C, or export a figure."""
    allow_greek()
    parser = Parser(prog="btw-dashboard", description="Serve the Sandpile Control dashboard.")
    parser.add_argument("--host", default="127.0.0.1", help="The address to serve on.")
    add(parser, _PORT)
    parser.add_argument("--no-browser", action="store_true", help="Do not open a browser.")
    export_command.add_flags(parser)
    try:
        flags = parser.parse_args(arguments)
        if export_command.is_wanted(flags):
            return export_command.run(services, flags)
        listener = _listen(flags.host, flags.port)
    except SandpileError as error:
        print(f"btw-dashboard: {error}", file=sys.stderr)
        return 2

    services.warm_up.has_solver()
    host, port = listener.getsockname()[:2]
    root = app.config.routes_pathname_prefix
    address = _address({"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host), port, root)
    print(
        f"Sandpile Control is at {address} (Ctrl-C stops it)",
        *sharing(host, port, root),
        sep="\n",
        flush=True,
    )
    if not flags.no_browser:
        threading.Thread(target=webbrowser.open, args=(address,), daemon=True).start()
    serve(app.server, listener, services.config)
    return 0


def sharing(host: str, port: int, root: str) -> list[str]:
    """What to tell someone who serves beyond their own machine."""
    bound = ipaddress.ip_address(host)
    if bound.is_loopback:
        return []
    hosts = [host]
    if bound.is_unspecified:
        found = (ip.ip for adapter in ifaddr.get_adapters() for ip in adapter.ips)
        # An IPv6 address comes with two more numbers.
        own = (ipaddress.ip_address(ip if isinstance(ip, str) else ip[0]) for ip in found)
        hosts = [
            str(ip)
            for ip in own
            if ip.version == bound.version and not (ip.is_loopback or ip.is_link_local)
        ]
    lines = [f"Address to share: {_address(host, port, root)}" for host in hosts]
    warning = "Anyone on that network can use the dashboard; it has no login."
    return [*(lines or [f"This machine is on no IPv{bound.version} network yet."]), warning]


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


def _address(host: str, port: int, root: str) -> str:
    return f"http://[{host}]:{port}{root}" if ":" in host else f"http://{host}:{port}{root}"
