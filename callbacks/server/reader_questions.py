"""The reader's questions about a file, and the visitor's answers, as the dialog holds them."""

from collections.abc import Mapping
from typing import Any

from btw_core.networks.reading import AmbiguousFileError, Options
from btw_core.networks.reading.options import LAYOUTS, layout_named


def options_from(given: Mapping[str, str]) -> Options:
    return Options(
        (given["first"], given["second"]) if {"first", "second"} <= given.keys() else None,
        given["header"] == "yes" if "header" in given else None,
        given.get("sheet"),
        layout_named(given.get("layout")),
        given.get("member"),
        as_is="as_is" in given,
        review="review" in given,
    )


def question_for(error: AmbiguousFileError) -> dict[str, Any]:
    """A table may be given any layout, and the likely ones come first."""
    meanings = {str(layout): meaning for layout, meaning in LAYOUTS.items()}
    offered = dict.fromkeys([*error.choices, *(meanings if error.rows else ())])
    is_open = error.needs in ("layout", "columns", "as_is")
    layouts = [(name, meanings[name]) for name in offered] if is_open else []
    if error.needs == "as_is":
        layouts.insert(0, ("as_is", "what was read, in spite of this doubt"))
    return {"error": str(error), "needs": error.needs, "rows": error.rows, "layouts": layouts}
