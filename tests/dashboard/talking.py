"""Talk to the server as assets/core/live.js does, without a browser."""

import time
import uuid

from hypothesis import strategies as st

JUNK = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=5), inner),
    max_leaves=4,
)


def words(content):
    """The text of words with emphasis, as the server sent them."""
    if isinstance(content, list):
        return "".join(map(words, content))
    return words(content["words"]) if isinstance(content, dict) else content


def output_of(callbacks, page):
    """Dash's name for the callback that answers a page."""
    return next(c["output"] for c in callbacks if f"{page}-reply.data" in c["output"])


def callback_body(page, output, data):
    # The first release, which the benchmarks also talk to, has several outputs.
    parts = [part.split(".") for part in output.strip(".").split("...")]
    outputs = [{"id": name, "property": prop} for name, prop in parts]
    return {
        "output": output,
        "outputs": outputs if output.startswith("..") else outputs[0],
        "inputs": [{"id": f"{page}-request", "property": "data", "value": data}],
        "changedPropIds": [f"{page}-request.data"],
    }


class Visitor:
    def __init__(self, server, page, state=None):
        self.client, self.page, self.state = server.test_client(), page, state or {}
        self.name, self.shown, self.sheets, self.drawings = uuid.uuid4().hex, {}, {}, {}
        self.output = output_of(self.client.get("/_dash-dependencies").json, page)

    def post(self, data):
        """Send anything as the request; return what the server set, by component."""
        body = callback_body(self.page, self.output, data)
        response = self.client.post("/_dash-update-component", json=body)
        assert response.status_code == 200
        return {name: next(iter(p.values())) for name, p in response.json["response"].items()}

    def send(self, *edits, failing=False, **options):
        """Send edits once the server is ready, and keep the new state."""
        request = {"id": 1, "visitor": self.name, "state": self.state, "edits": edits, **options}
        while not (self.reply_to(request))["ready"]:
            pass
        self.state = self.reply["state"]
        assert failing or not any("went wrong" in remark for remark in self.reply["remarks"])
        return self.reply

    def reply_to(self, request):
        self.reply = self.post(request)[f"{self.page}-reply"]
        for kind in ("figures", "tables", "texts", "children"):
            self.shown |= self.reply.get(kind, {})
        self.drawings |= self.reply.get("drawings", {})
        self.sheets |= self.reply.get("sheets", {})
        return self.reply

    def wait(self):
        """Poll until the server has no more news."""
        while self.send()["poll"] is not None:
            time.sleep(0.02)
        return self.reply
