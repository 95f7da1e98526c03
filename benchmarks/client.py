"""A visitor over real HTTP on loopback, which can talk to this version and to earlier ones."""

import gzip
import http.client
import json
import re
from urllib.parse import urlsplit


def callback_body(page, output, data):
    """The earlier releases answer through a Dash callback, the first with several outputs."""
    parts = [part.split(".") for part in output.strip(".").split("...")]
    outputs = [{"id": name, "property": prop} for name, prop in parts]
    return {
        "output": output,
        "outputs": outputs if output.startswith("..") else outputs[0],
        "inputs": [{"id": f"{page}-request", "property": "data", "value": data}],
        "changedPropIds": [f"{page}-request.data"],
    }


class Client:
    """It holds as many connections as a browser does."""

    def __init__(self, address, page, name):
        port = urlsplit(address).port
        self.links = [http.client.HTTPConnection("127.0.0.1", port, timeout=60) for _ in range(6)]
        self.page, self.visitor, self.state, self.errors = page, name, {}, []
        self.output, self.look = None, {}

    def load_files(self):
        """What a first visit fetches, over all six connections. Later requests use one."""
        for path in re.findall(r'(?:src|href)="(/[^"]+)"', self.fetch("/").decode()):
            self.links.append(self.links.pop(0))
            self.fetch(path)

    def fetch(self, path, content=None):
        link = self.links[0]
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
        request |= {"id": 1, "visitor": self.visitor, "state": self.state} | self.look
        request["unseen"] = ["sensitivity", "map"]  # As at the top of What if.
        if self.output is None:
            outputs = (c["output"] for c in json.loads(self.fetch("/_dash-dependencies")))
            self.output = next((o for o in outputs if f"{self.page}-reply.data" in o), "")
        if not self.output:
            return json.loads(self.fetch(f"/api/pages/{self.page}", request))
        data = self.fetch("/_dash-update-component", callback_body(self.page, self.output, request))
        return json.loads(data)["response"][f"{self.page}-reply"]["data"]

    def ask(self, *edits, resting=True):
        self.reply = reply = self.post(edits=edits, resting=resting)
        self.errors += reply["remarks"] + [text for text in reply["errors"].values() if text]
        self.state = reply["state"]
