"""Each page's settings, layout, sentences and figures, a folder a page."""
