"""Makes a checkout importable under the name that the installed dashboard has.

Installed, `app.py`, `layouts/` and `callbacks/` live inside the package `btw_app`, so that such
common names stay out of site-packages. In a checkout, this module stands for that package.
"""

from pathlib import Path

__path__ = [str(Path(__file__).parent)]
