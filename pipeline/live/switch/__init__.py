"""Training a switch, and judging it."""
