"""Makes a checkout importable under the name that the installed dashboard has.

Installed, `app.py`, `layouts/` and `callbacks/` live inside the package `btw_app`, so that such
common names stay out of site-packages. Here they stand one folder up, and `__path__` points there.
The symbolic links beside this file say the same to mypy and to editors; Python does not need them.
"""

from pathlib import Path

__path__ = [str(Path(__file__).parents[1])]
