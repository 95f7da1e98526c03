"""The page `/paper`: every computed result of the paper, recomputed."""

from . import figures, page, sections, tables

__all__ = ["figures", "page", "sections", "tables"]
