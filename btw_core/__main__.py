"""`python -m btw_core` is `btw`."""

import sys

from .cli import main

sys.exit(main())
