"""A visitor over real HTTP on loopback, which can talk to this version and to the first release."""

import gzip
import http.client
import json
from urllib.parse import urlsplit

from tests.dashboard.talking import callback_body, output_of


class Client:
    """It holds as many connections as a browser does."""

    def __init__(self, address, page, name):
        port = urlsplit(address).port
        self.links = [http.client.HTTPConnection("127.0.0.1", port, timeout=60) for _ in range(6)]
        self.page, self.visitor, self.state, self.errors = page, name, {}, []
        self.output = None

    def fetch(self, path, content=None):
        self.links.append(link := self.links.pop(0))
        headers = {"Accept-Encoding": "gzip", "Content-Type": "application/json"}
        link.request("POST" if content else "GET", path, content and json.dumps(content), headers)
        response = link.getresponse()
        data = response.read()
        if response.status != 200:
            raise OSError(f"{path}: {response.status}")
        # Unpacking the scripts would take the processor from the server.
        is_packed = response.getheader("Content-Encoding") and not path.count(".js")
        return gzip.decompress(data) if is_packed else data

    def post(self, **request):
        self.output = self.output or output_of(
            json.loads(self.fetch("/_dash-dependencies")), self.page
        )
        request |= {"id": 1, "visitor": self.visitor, "state": self.state}
        request["unseen"] = ["sensitivity", "map"]  # As at the top of What if.
        data = self.fetch("/_dash-update-component", callback_body(self.page, self.output, request))
        return json.loads(data)["response"][f"{self.page}-reply"]["data"]

    def ask(self, *edits, resting=True):
        self.reply = reply = self.post(edits=edits, resting=resting)
        self.errors += reply["remarks"] + [text for text in reply["errors"].values() if text]
        self.state = reply["state"]
