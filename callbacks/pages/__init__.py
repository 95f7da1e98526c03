"""Each page's edits and views, a folder a page. Its `page.py` defines `PAGE`."""

from importlib import import_module

from btw_app.callbacks.protocol.page import Page

# In the order of the header.
_FOLDERS = ("explore", "what_if", "watch", "networks", "paper")


def all_pages() -> list[Page]:
    """Every page of the dashboard."""
    return [import_module(f"{__name__}.{folder}.page").PAGE for folder in _FOLDERS]
