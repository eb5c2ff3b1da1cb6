"""A cued run under way, and where it is kept."""
