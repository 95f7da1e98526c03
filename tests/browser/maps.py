"""Using a network's map as a person would, with its nodes known by name."""


class Map:
    def __init__(self, board, name):
        self.board, self.page, self.name = board, board.page, name
        self.box = board.page.locator(f"#{name}")
        self.search = self.box.get_by_role("combobox")
        self.menu = self.box.get_by_role("dialog")
        self.legend = self.box.locator(".map-key")

    def ask(self, expression, argument=None):
        """The value of a script's expression in `map` and `argument`."""
        return self.box.evaluate(f"({{ map }}, argument) => {expression}", argument)

    def wait(self, condition="true"):
        """Until the map is painted, and this expression in `map` holds."""
        self.page.wait_for_function(
            f"name => (map => map?.isSharp() && ({condition}))(document.getElementById(name)?.map)",
            arg=self.name,
        )
        self.box.wait_for()
        return self

    def _on_canvas(self, names):
        x, y = zip(*self.wait().ask("argument.map(map.pointOf)", list(names)), strict=True)
        return {"x": sum(x) / len(x), "y": sum(y) / len(y)}

    def point(self, *names):
        """Where in the window a node is, or the middle of the link between two."""
        own = self._on_canvas(names)
        self.box.scroll_into_view_if_needed()
        corner = self.box.locator("canvas").bounding_box()
        return corner["x"] + own["x"], corner["y"] + own["y"]

    def click(self, *names):
        """Click a node, or the link between two."""
        self.box.locator("canvas").click(position=self._on_canvas(names))
        return self

    def find(self, name):
        self.wait().search.fill(name)
        self.search.press("Enter")
        return self

    def press(self, action):
        self.menu.get_by_role("button", name=action, exact=True).click()
        self.board.settle()
        return self
