"""Charts: their geometry, which the terminal and SVG share, and the SVG drawings."""
