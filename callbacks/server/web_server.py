"""waitress, set up for a class on one laptop."""

import logging
import socket
import sys
from contextlib import suppress

from flask import Flask
from waitress.channel import HTTPChannel
from waitress.server import BaseWSGIServer, create_server

from .config import Config

_CONNECTIONS = 450  # Windows can watch no more than 512.
_OTHER_FILES = 64
# A simulation waits this long for the interpreter after every call to a kernel. At Python's usual
# 5 ms, a steady stream of replies all but stops it.
_SWITCH_INTERVAL = 0.0005


class _Channel(HTTPChannel):
    def writable(self) -> bool:
        """Leave a reply to the thread that is sending it, which wakes the main loop afterwards.

        Otherwise that loop spins while the sender waits for the interpreter, and in a crowd takes
        a quarter of the time. A sender whose buffer is full does need the loop.
        """
        is_sending = self.requests and self.total_outbufs_len <= self.adj.outbuf_high_watermark
        return self.will_close or (not is_sending and bool(super().writable()))


def serve(app: Flask, listener: socket.socket, config: Config) -> None:
    """Answer requests until Ctrl-C."""
    logging.basicConfig()
    # A short queue is normal while a page loads.
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)
    sys.setswitchinterval(_SWITCH_INTERVAL)
    server = create_server(
        app,
        sockets=[listener],
        threads=8,
        connection_limit=_most_connections(),
        max_request_body_size=max(config.upload_mb * 10**6, config.request_kb * 1000) + 1,
    )
    assert isinstance(server, BaseWSGIServer)  # As it is for a single socket.
    server.channel_class = _Channel
    server.run()


def _most_connections() -> int:
    """Raise the limit on open files, which macOS starts at 256, or else keep within it."""
    if sys.platform == "win32":
        return _CONNECTIONS
    import resource

    # A connection may also hold the file that it is sending or receiving.
    wanted, (soft, hard) = (
        2 * _CONNECTIONS + _OTHER_FILES,
        resource.getrlimit(resource.RLIMIT_NOFILE),
    )
    if soft == resource.RLIM_INFINITY or soft >= wanted:
        return _CONNECTIONS
    with suppress(OSError, ValueError):
        raised = wanted if hard == resource.RLIM_INFINITY else min(wanted, hard)
        resource.setrlimit(resource.RLIMIT_NOFILE, (raised, hard))
        soft = raised
    return max(8, min(_CONNECTIONS, (soft - _OTHER_FILES) * 3 // 4))
