"""Talk to the server as assets/core/live.js does, without a browser."""

import json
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


class Visitor:
    def __init__(self, server, page, state=None):
        self.client, self.page, self.state = server.test_client(), page, state or {}
        self.name, self.shown, self.sheets, self.drawings = uuid.uuid4().hex, {}, {}, {}
        self.undoable = []

    def post(self, data):
        """Send anything as the request, and return the reply."""
        response = self.client.post(
            f"/api/pages/{self.page}", data=json.dumps(data), mimetype="application/json"
        )
        assert response.status_code == 200
        return response.json

    def send(self, *edits, failing=False, **options):
        """Send edits once the server is ready, and keep the new state."""
        request = {"id": 1, "visitor": self.name, "state": self.state, "edits": edits, **options}
        while not (self.reply_to(request))["ready"]:
            pass
        self.state = self.reply["state"]
        assert failing or not any("went wrong" in remark for remark in self.reply["remarks"])
        return self.reply

    def reply_to(self, request):
        self.reply = self.post(request)
        for kind in ("figures", "tables", "texts", "children"):
            self.shown |= self.reply.get(kind, {})
        self.drawings |= self.reply.get("drawings", {})
        for name, state in self.reply.get("maps", {}).items():
            self.shown[name] = self.shown.get(name, {}) | state
        self.undoable += [
            query for query, _ in (self.reply.get("script") or {}).get("undoable", [])
        ]
        self.sheets |= self.reply.get("sheets", {})
        return self.reply

    def marks(self, name):
        """A map's marks, by label."""
        return {mark["label"]: mark for mark in self.shown[name]["marks"]}

    def undo(self):
        """Take back the last edit, as assets/pages/what-if/undo.js would."""
        return self.send(("undo", self.undoable.pop()), resting=False)

    def wait(self, until=None):
        """Poll until the server has no more news, or a reply is enough.

        Replies take time from the runs, so it asks less and less often, unless a passing state may
        be what it awaits.
        """
        pause = 0.02
        while self.send()["poll"] is not None and not (until and until(self.reply)):
            time.sleep(pause)
            pause = pause if until else min(1.2 * pause, 0.15)
        return self.reply
