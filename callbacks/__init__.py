"""What happens: one file a page, plus the cache and the simulation jobs."""

from typing import TYPE_CHECKING

# In a checkout this package stands at the top; installed, it is part of `btw_app`.
if TYPE_CHECKING or __package__ == "callbacks":
    import layouts
else:
    from .. import layouts

__all__ = ["layouts"]
