"""Files, text and grids of cells. Nothing here knows what an instance is."""
