"""What happens to every response: errors without tracebacks, compression and caching."""

import gzip
import logging
from functools import lru_cache

from flask import Flask, Response, request
from werkzeug.exceptions import HTTPException

from .config import Config

_COMPRESSIBLE = ("text/", "application/javascript", "application/json", "image/svg")
# Python asks the system for these, and some Windows registries give types that browsers refuse.
_TYPES = {"css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}
_YEAR, _HOUR = 365 * 24 * 3600, 3600


def connect(server: Flask, config: Config) -> None:
    """Install the limit on requests and the handlers."""
    server.config["MAX_CONTENT_LENGTH"] = config.request_kb * 1000
    server.register_error_handler(Exception, _explain)
    server.after_request(_finish)


def _explain(error: Exception) -> tuple[dict[str, str], int]:
    if not isinstance(error, HTTPException):
        logging.getLogger(__name__).error("A request failed.", exc_info=error)
        return {"error": "The server could not answer this request."}, 500
    if error.code == 413:
        return {"error": f"A request may hold at most {request.max_content_length:,} bytes."}, 413
    return {"error": f"{error.name}."}, error.code or 500


def _finish(response: Response) -> Response:
    is_file = any(part in request.path for part in ("/assets/", "/vendor/", "/_dash-component-"))
    if is_file and response.status_code == 200:
        response.mimetype = _TYPES.get(request.path.rpartition(".")[2], response.mimetype or "")
    if is_file and response.status_code in (200, 304) and not response.cache_control.max_age:
        # A query string here is the file's version, so such an address never changes its content.
        response.headers["Cache-Control"] = f"max-age={_YEAR if request.args else _HOUR}"
    if response.status_code != 200 or not (response.mimetype or "").startswith(_COMPRESSIBLE):
        return response
    response.vary.add("Accept-Encoding")
    if request.accept_encodings["gzip"]:
        response.direct_passthrough = False
        body = response.get_data()
        if is_file or len(body) > 500:
            response.set_data(_packed_file(body) if is_file else gzip.compress(body, 1))
            response.content_encoding = "gzip"
        if is_file:
            _close_after(response)
    return response


def _close_after(response: Response) -> None:
    """Without a length, waitress closes the connection once the body is sent.

    A browser opens six to fetch the files and then needs one. A class's idle ones would use up the
    server's limit, and slow every reply, since waitress looks at each of them each time.
    """
    response.response = iter([response.get_data()])
    del response.headers["Content-Length"]


# Plotly alone takes a tenth of a second to compress, and a whole class asks for it at once.
@lru_cache(maxsize=48)
def _packed_file(body: bytes) -> bytes:
    return gzip.compress(body, 3)
