"""Every page's settings, found from the pages' folders so that a new page is tested too."""

from importlib import import_module

from btw_app.callbacks.pages import all_pages
from btw_app.layouts.pages.what_if.settings import WhatIfScenario
from btw_app.layouts.settings.declaration import Settings


def _settings_class(name):
    module = import_module(f"btw_app.layouts.pages.{name.replace('-', '_')}.settings")
    kind = getattr(module, f"{name.title().replace('-', '')}Settings")
    assert issubclass(kind, Settings)
    return kind


SETTINGS = {page.name: _settings_class(page.name) for page in all_pages()}
# Each page's settings by key. What if has a pile in each scenario.
PAGES = {name: dict(kind.declared()) for name, kind in SETTINGS.items()}
PAGES["what-if"] |= WhatIfScenario.declared()
